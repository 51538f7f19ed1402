from nx_stc._core.budget import Budget
from nx_stc._core.exact.clause_learning.clauses import ClauseSolver
from nx_stc._core.graph import ArrayGraph, Ids

class SideSearch(ClauseSolver):
    refuted: bool
    overflowed: bool
    tree: Ids | None
    def __init__(self, graph: ArrayGraph, tree: Ids, byte_limit: int) -> None: ...
    def run(self, work: int, limit: int, budget: Budget) -> int: ...
