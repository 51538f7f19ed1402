from nx_stc._core.exact.bond_cover.bonds import BondLister
from nx_stc._core.graph import ArrayGraph

class LargeShoreLister(BondLister):
    word_count: int
    def __init__(
        self,
        graph: ArrayGraph,
        region: int,
        hub: int | None,
        floor: int,
        limit: int,
        is_logging: bool = ...,
    ) -> None: ...
    def next_shore(self, work: int) -> tuple[int, int, int]: ...
