from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance

class Annealer:
    best: int
    root: int
    easy_size: int
    focus_odds: float
    heat_line: float
    trunk_share: float
    def __init__(self, graph: Instance, seed: int, factors: Floats | None = None) -> None: ...
    def start(self, tree: Ids) -> None: ...
    def anneal_sum(
        self, work: int, hot: float, cold: float, power: float, unit: float, budget: Budget
    ) -> int: ...
    def best_tree(self) -> Ids: ...
    def anneal(
        self, work: int, hot: float, cold: float, squarings: int, goal: int, budget: Budget
    ) -> int: ...
