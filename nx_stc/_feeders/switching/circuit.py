"""A feeder with all that decides its voltages and currents."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Indices

#: The lines that are open, in rising order. The others must be a forest.
State = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Circuit:
    """All is per unit, on a base of 1 MVA. The vertex `source` stands for all sources, and is at 1.

    Attributes
    ----------
    impedances, charging
        Each line's series impedance, and its admittance to earth at each end.
    idle_at
        The bus that keeps an open line energised, or -1.
    taps, gains
        At its end i, line e has the square of its bus's voltage times ``gains[case, taps[e, i]]``.
        That is how transformers and the voltages of the sources come in.
    powers
        What each bus draws, with a row for each case.
    weights
        Of the cases, in the loss.
    low, high, currents
        The limits on each bus's voltage, and on each line's current.
    """

    graph: ArrayGraph
    source: int
    impedances: NDArray[np.complex128]
    charging: NDArray[np.complex128]
    idle_at: Ids
    taps: Ids
    gains: Floats
    powers: NDArray[np.complex128]
    weights: Floats
    low: Floats
    high: Floats
    currents: Floats

    def in_cases(self, cases: Indices | list[int], weights: Floats | None = None) -> "Circuit":
        weights = np.full(len(cases), 1 / len(cases)) if weights is None else weights
        return replace(self, gains=self.gains[cases], powers=self.powers[cases], weights=weights)


class Flows(NamedTuple):
    """With a row for each case. It has NaN where that does not converge, and for a dark bus."""

    voltages: Floats
    currents: Floats
    losses: Floats
