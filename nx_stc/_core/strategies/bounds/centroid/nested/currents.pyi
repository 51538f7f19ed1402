from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights

class Currents:
    load: Floats
    strain: Floats
    def __init__(self, graph: ArrayGraph, tokens: Ids, domains: tuple[Ids, Ids]) -> None: ...
    def send(
        self, part: int, work: int, conductances: Floats, tolerance: float, budget: Budget
    ) -> tuple[int, int]: ...
    def round_off(self, part: int, work: int, rate: int, whole: Weights) -> tuple[int, int]: ...
