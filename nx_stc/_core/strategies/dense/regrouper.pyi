from nx_stc._core.kernels.resumable import Resumable
from nx_stc._core.model.graph import ArrayGraph, Ids, Weights

class Regrouper(Resumable):
    limit: int
    best: Ids
    best_cut: int
    def __init__(
        self, graph: ArrayGraph, weights: Weights, branches: Ids, limit: int, heat: float, seed: int
    ) -> None: ...
