from nx_stc._core.kernels.resumable import Resumable
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids

class Splitter(Resumable):
    tokens: Ids
    def __init__(
        self, graph: ArrayGraph, tokens: Ids, margins: Floats, most_edges: int
    ) -> None: ...
    def domains(self) -> tuple[Ids, Ids]: ...
