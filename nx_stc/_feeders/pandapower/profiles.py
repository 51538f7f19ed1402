"""The cases of a network: for each, new values in some columns of its tables."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Floats
from nx_stc._feeders.pandapower.settings import unsupported

if TYPE_CHECKING:
    from pandapower import pandapowerNet
    from pandas import DataFrame

Frames: TypeAlias = Mapping[tuple[str, str], "DataFrame"]

_COLUMNS = {
    **dict.fromkeys(("load", "sgen", "storage"), ("p_mw", "q_mvar", "scaling")),
    "ext_grid": ("vm_pu",),
    "gen": ("p_mw", "vm_pu"),
}
_LEAST_SHARE = 1e-7  # of the largest singular value; its square is what a smaller one adds


class Profiles:
    """Without any frames there is one case, the network as it is. `labels` name the cases."""

    def __init__(self, net: "pandapowerNet", frames: Frames | None) -> None:
        if not (frames is None or isinstance(frames, Mapping)):
            raise TypeError(f"profiles must be a dict of frames, not {type(frames).__name__}")
        self._frames = {key: x for key, x in (frames or {}).items() if _is_used(net, key, x)}
        indices = [frame.index for frame in self._frames.values()]
        if not all(len(index) and index.equals(indices[0]) for index in indices):
            raise ValueError("the profiles need the same rows, one for each case")
        self.labels = indices[0].tolist() if indices else []
        self.count = max(1, len(self.labels))

    def of(self, table: str, index: int) -> dict[str, Floats]:
        """An element's values in each case, by column."""
        frames = ((key[1], x) for key, x in self._frames.items() if key[0] == table)
        return {column: x[index].to_numpy(float) for column, x in frames if index in x.columns}

    def apply(self, net: "pandapowerNet", case: int) -> None:
        for (table, column), frame in self._frames.items():
            net[table].loc[frame.columns, column] = frame.iloc[case].to_numpy(float)


def _is_used(net: "pandapowerNet", key: tuple[str, str], frame: "DataFrame") -> bool:
    if not (isinstance(key, tuple) and len(key) == 2 and hasattr(frame, "columns")):
        raise TypeError(f"profiles map a table and a column to a frame, but one is for {key!r}")
    if not len(frame.columns):
        return False
    if key[1] not in _COLUMNS.get(key[0], ()):
        raise unsupported(f"a profile for {key!r}", "leave it out")
    for index in frame.columns[~frame.columns.isin(net[key[0]].index) | frame.columns.duplicated()]:
        raise ValueError(f"the profile {key!r} has the column {index!r} twice, or for no {key[0]}")
    for row, column in np.argwhere(~np.isfinite(frame.to_numpy(float)))[:1].tolist():
        place = f"{key[0]} {frame.columns[column]} in the case {frame.index[row]}"
        raise ValueError(f"the profile {key!r} has no number for {place}")
    return True


def fewest_cases(powers: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Rows of loads that give every tree the same mean loss as these rows do.

    That loss only has sums of |flow|² over the cases, which no unitary mixing of the cases changes.
    One such mixing leaves as many as the rank, and a second spreads the largest over all of them.
    """
    _, sizes, shapes = np.linalg.svd(np.linalg.qr(powers, "r"), full_matrices=False)
    rank = int((sizes > _LEAST_SHARE * sizes[0]).sum()) or 1
    if 2 * rank > len(powers):  # the cases themselves say more
        return powers
    return np.fft.fft(sizes[:rank, None] * shapes[:rank], axis=0) / np.sqrt(len(powers))
