from collections.abc import Iterable

from nx_stc._core.model.graph import ArrayGraph, Weights
from nx_stc._core.strategies.exact.bond_cover.bonds import BondLister

class LargeShoreLister(BondLister):
    word_count: int
    def __init__(
        self,
        graph: ArrayGraph,
        masses: Weights,
        region: int,
        parent: int | None,
        floor: int,
        limit: int,
        is_logging: bool = ...,
        is_trial: bool = ...,
        piece: Iterable[int] = ...,
    ) -> None: ...
    def plant(self, piece: Iterable[int]) -> None: ...
    def pieces(self) -> list[list[int]]: ...
    def weigh(self, masses: Weights, floor: int) -> None: ...
    def next_shore(self, work: int) -> tuple[int, int, int]: ...
