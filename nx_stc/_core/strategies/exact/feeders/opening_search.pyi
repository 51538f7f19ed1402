from nx_stc._core.kernels.resumable import Resumable
from nx_stc._core.model.graph import Ids
from nx_stc._core.strategies.exact.feeders.chains import Chains
from nx_stc._core.strategies.exact.feeders.electrical import ElectricalFlow

class OpeningSearch(Resumable):
    ceiling: float
    def __init__(self, chains: Chains, flow: ElectricalFlow) -> None: ...
    def take_tree(self) -> Ids | None: ...
