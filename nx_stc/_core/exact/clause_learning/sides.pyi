from nx_stc._core.budget import Budget
from nx_stc._core.exact.clause_learning.clauses import ClauseSolver
from nx_stc._core.graph import ArrayGraph, Ids, Weights

class SideSearch(ClauseSolver):
    refuted: bool
    overflowed: bool
    tree: Ids | None
    def __init__(self, graph: ArrayGraph, tree: Ids, byte_limit: int) -> None: ...
    def tighten(self, rooms: Weights) -> None: ...
    def run(self, work: int, budget: Budget) -> int: ...
