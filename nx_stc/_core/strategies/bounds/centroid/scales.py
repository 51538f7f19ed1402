"""Large sets of a graph without a bottleneck have heavy cuts, by flows between nearby pairs.

Give the vertices masses. Suppose that each s sends r * mass(s) * mass(t) units to each t in a set
with the mass B, its *reach*, and that no arc carries more than C times its weight. Then a set with
the mass x sends out r x (B - x) units or more, so its cut weighs at least that over C.

That is best for x near B / 3. So small branches take a short reach, and larger sets take further
*scales*.
"""

from fractions import Fraction

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Weights
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.region import usage
from nx_stc._core.strategies.bounds.centroid.sender import Sender

_LUMP = 2  # times the mean mass; a heavier vertex sends in pieces, by different paths
_LEAST_BATCHES = 16  # in a round; the lengths are scaled afresh for each


def ranges_from(least: int, total: int, span: int = 2) -> list[tuple[int, int, int]]:
    """For masses from `least` to a half: the first and last that a scale serves, and its reach."""
    half = total // 2
    if 3.1 * least >= total:
        return [(least, half, total)]
    if 1.25 * span * least >= half:
        return [(least, half, least + half)]
    last = span * least
    return [(least, last, least + last), *ranges_from(last + 1, total, span=4)]


class Scale:
    """The flows of one reach, for the sets with masses from `first` to `last`.

    They are built by multiplicative weights. Floats only steer: `cut` is from the integer flows.
    """

    def __init__(
        self, region: ArrayGraph, masses: Weights, first: int, last: int, reach: int
    ) -> None:
        self.first, self.last, self.reach = first, last, reach
        self.rounds, self.rate, self.cut = 0, 0, Fraction(0)
        self.sender, self._region = Sender(region, masses, reach), region
        self._is_everywhere = reach == masses.sum()
        senders = np.flatnonzero(masses).astype(np.int32)
        counts = np.ceil(masses[senders] / (_LUMP * masses[senders].mean())).astype(int)
        self._senders, each = np.repeat(senders, counts), np.repeat(counts, counts)
        places = np.arange(len(each)) - np.repeat(counts.cumsum() - counts, counts)
        self._pieces = (masses[self._senders] + places) // each

    def round_steps(self, problem: Problem, sharpness: float, rng: np.random.Generator) -> Steps:
        """Route everything once more. Later rounds count for more."""
        self.rounds += 1
        self.rate += self.rounds
        order, region = rng.permutation(len(self._senders)), self._region
        size = max(4, min(len(order) // _LEAST_BATCHES, problem.quantum // (50 * region.m)))
        for some in np.split(order, range(size, len(order), size)):
            rates = self._pieces[some] * self.rounds
            yield 20_000 + self.sender.send(self._senders[some], rates, sharpness)
        # Between all pairs, as much enters a set as leaves it, so the two directions can be pooled.
        loads = self.sender.load.reshape(-1, 2)
        twice = loads.sum(axis=1) if self._is_everywhere else 2 * loads.max(axis=1)
        sent = min(x * (self.reach - x) for x in (self.first, self.last))
        self.cut = 2 * self.rate * sent / usage(twice, region.w1) if twice.any() else Fraction(0)
