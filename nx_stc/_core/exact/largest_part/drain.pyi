from nx_stc._core.graph import ArrayGraph

class Drain:
    def __init__(self, graph: ArrayGraph) -> None: ...
