import numpy as np
from numpy.typing import NDArray

from nx_stc._core.cuts.local_flow import LocalFlow
from nx_stc._core.graph import Ids

class Sweep(LocalFlow):
    def run(self, order: Ids, value: int) -> int: ...
    def tree(self) -> tuple[Ids, Ids, NDArray[np.bool_], Ids]: ...

def preorder(parent: Ids, rank: Ids) -> tuple[Ids, Ids]: ...
