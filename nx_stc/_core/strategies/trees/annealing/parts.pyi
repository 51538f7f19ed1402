from numpy.typing import ArrayLike

from nx_stc._core.model.graph import ArrayGraph, Ids, Weights

class PartAnnealer:
    def __init__(
        self,
        graph: ArrayGraph,
        sizes: Weights,
        start: Ids,
        count: int,
        least: float,
        pinned: ArrayLike,
        seed: int,
    ) -> None: ...
    def parts(self) -> Ids: ...
    def cuts(self) -> Weights: ...
    def anneal(self, work: int, temperature: float) -> int: ...
