from nx_stc._core.budget import Budget
from nx_stc._core.graph import ArrayGraph

class LocalFlow:
    def __init__(self, graph: ArrayGraph, budget: Budget) -> None: ...
