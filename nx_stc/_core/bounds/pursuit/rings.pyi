from nx_stc._core.bounds.pursuit.game import Pursuit
from nx_stc._core.graph import ArrayGraph, Ids

class RingPursuit(Pursuit):
    def __init__(
        self,
        graph: ArrayGraph,
        cycles: tuple[Ids, Ids],
        fires: list[int],
        labels: Ids,
        limit: int,
        most_cells: int,
    ) -> None: ...
