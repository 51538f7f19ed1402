from nx_stc._core.bounds.pursuit.game import Pursuit
from nx_stc._core.graph import ArrayGraph, Ids

class DualPursuit(Pursuit):
    def __init__(self, dual: ArrayGraph, labels: Ids, limit: int, most_cells: int) -> None: ...
