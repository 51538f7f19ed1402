from nx_stc._core.graph import ArrayGraph

class Catalogue:
    graph: ArrayGraph
    byte_count: int
    def __init__(self, graph: ArrayGraph, root: int) -> None: ...
    def __len__(self) -> int: ...
