"""Guessing the few edges that a graph lacks to be a product.

With them, each cut is heavier by at most their weight. So a wrong guess only costs time.
"""

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Indices, Weights

_MOST_PATHS = 30_000_000


def _short_of_edges(graph: ArrayGraph) -> Indices:
    """The vertices with fewer edges than a neighbour, if they are few."""
    offsets, neighbors, _ = graph.adjacency
    counts = np.diff(offsets)
    short = np.flatnonzero(counts < np.maximum.reduceat(counts[neighbors], offsets[:-1]))
    is_few = 3 * len(short) <= graph.n and len(short) * int(counts.max()) ** 3 <= _MOST_PATHS
    return short if is_few else short[:0]


def missing_edges(graph: ArrayGraph) -> Weights:
    """Rows of two vertices and a weight, for each edge that would close two squares.

    Two steps from u that lie in no square lead to a vertex with only one path from u.
    """
    if not len(short := _short_of_edges(graph)):
        return np.zeros((0, 3), np.int64)
    from scipy.sparse import csr_array, triu

    offsets, neighbors, edges = graph.adjacency
    matrix = csr_array((np.ones(len(neighbors), np.int32), neighbors, offsets))
    beside = matrix[short][:, short]
    squares = ((matrix[short] @ matrix) == 1).astype(np.int32) @ matrix[short].T
    is_missing = (squares.minimum(squares.T) >= 2) > beside
    first, second = (short[ends] for ends in triu(is_missing, 1).nonzero())
    return np.c_[first, second, np.maximum.reduceat(graph.w1[edges], offsets[:-1])[first]]
