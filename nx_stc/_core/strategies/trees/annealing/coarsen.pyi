from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance

def coarsen(graph: Instance, seed: int) -> tuple[Instance, Ids, Ids, Ids]: ...
