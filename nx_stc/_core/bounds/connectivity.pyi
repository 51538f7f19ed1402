from nx_stc._core.budget import Budget
from nx_stc._core.graph import ArrayGraph

class ConnectivityBound:
    value: int
    source: int
    sink: int
    finished: bool
    def __init__(self, graph: ArrayGraph) -> None: ...
    def run(self, work: int, known: int, budget: Budget) -> int: ...
