from nx_stc._core.kernels.resumable import Resumable
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._core.strategies.supply import Supply

class Exchanger(Resumable):
    heat: float
    def __init__(self, graph: ArrayGraph, supply: Supply, tree: Ids, seed: int) -> None: ...
    def best_tree(self) -> Ids: ...
