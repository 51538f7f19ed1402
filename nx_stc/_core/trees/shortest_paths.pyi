import numpy as np
from numpy.typing import NDArray

from nx_stc._core.graph import ArrayGraph, Ids

def breadth_first(graph: ArrayGraph, root: int) -> tuple[Ids, Ids, Ids]: ...
def shortest_path_tree(graph: ArrayGraph, root: int, lengths: NDArray[np.float64]) -> Ids: ...
