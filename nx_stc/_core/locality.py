"""Numbering a large graph so that what is close in it is close in memory."""

import numpy as np

from nx_stc._core.graph import ArrayGraph, Ids
from nx_stc._core.paths import breadth_first

_FITS_IN_CACHE = 50_000  # edges


def localized(graph: ArrayGraph) -> tuple[ArrayGraph, Ids]:
    """The graph with the same edge ids, and the new id of each vertex."""
    new_id = np.arange(graph.n, dtype=np.int32)
    if graph.m < _FITS_IN_CACHE:
        return graph, new_id
    new_id[breadth_first(graph, 0)[1]] = new_id.copy()
    return ArrayGraph(graph.n, new_id[graph.tails], new_id[graph.heads], graph.w1, graph.w2), new_id


def local_edge_order(graph: ArrayGraph) -> Ids:
    if graph.m < _FITS_IN_CACHE:
        return np.arange(graph.m, dtype=np.int32)
    graph, _ = localized(graph)
    return np.argsort(np.minimum(graph.tails, graph.heads), kind="stable").astype(np.int32)
