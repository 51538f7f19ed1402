from collections.abc import Iterable

from nx_stc._core.model.graph import ArrayGraph, Ids, Indices

def even_branches(
    graph: ArrayGraph, centre: int, seed: int, paths: Iterable[Indices] = ()
) -> Ids: ...
