"""Moving whole faces between the parts of a mesh, which single moves do very slowly."""

from collections.abc import Generator
from typing import Any

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Ids, Mask

_LEAST_EDGES = 100  # single moves flatten a smaller face
_DEPTH = 3  # of the band on each side of a face


def eroded(graph: ArrayGraph, parts: Ids, gives: Mask, takes: Mask) -> Ids:
    """The parts that give lose their vertices beside those that take."""
    across = graph.ends()[parts[graph.tails] != parts[graph.heads]]
    inner, outer = np.r_[across, across[:, ::-1]].T
    moved, is_moved = parts.copy(), gives[parts[inner]] & takes[parts[outer]]
    moved[inner[is_moved]] = parts[outer[is_moved]]
    return moved


def flattened(graph: ArrayGraph, parts: Ids) -> Generator[int, None, Ids]:
    """Each face between two parts becomes a minimum cut of the band around it."""
    from scipy.sparse import csr_array

    offsets, neighbors, edges = graph.adjacency
    unit = 1 + graph.w1.sum() // 2**29  # SciPy's flows have 32 bits
    weights = (-(-graph.w1 // unit)).astype(np.int32)[edges]
    matrix = csr_array((weights, neighbors, offsets), (graph.n, graph.n))
    across, parts = graph.ends()[parts[graph.tails] != parts[graph.heads]], parts.copy()
    faces, face_of = np.unique(np.sort(parts[across]), axis=0, return_inverse=True)
    face_of = face_of.ravel()
    yield 100_000 + 30 * graph.m
    for face in np.flatnonzero(np.bincount(face_of) >= _LEAST_EDGES):
        pair, reached = faces[face], across[face_of == face].ravel()
        is_free, layers = np.isin(parts, pair), []
        for _ in range(_DEPTH):
            layers.append(np.unique(reached[is_free[reached]]))
            is_free[layers[-1]] = False
            reached = matrix[layers[-1]].indices
        band = np.concatenate(layers)
        parts[band] = np.where(_first_side(matrix, band, parts, pair), *pair)
        yield 1_500_000 + 5 * graph.n + 150 * len(band) * graph.m // graph.n
    return parts


def _first_side(matrix: Any, band: Ids, parts: Ids, pair: Ids) -> Mask:
    """Of a minimum cut through the `band`, between the rest of the two parts."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    source, sink = len(band), len(band) + 1
    node_of = np.select([parts == pair[0], parts == pair[1]], [source, sink], -1).astype(np.int32)
    node_of[band] = np.arange(len(band))
    arcs = matrix[band].tocoo()
    is_kept = node_of[arcs.col] >= 0
    ends = np.array([arcs.row, node_of[arcs.col]], np.int32)[:, is_kept]
    tails, heads = np.where(ends[1] == source, ends[::-1], ends)
    network = csr_array((arcs.data[is_kept], (tails, heads)), (sink + 1, sink + 1))
    room = (network - maximum_flow(network, source, sink).flow) > 0
    return np.isin(np.arange(len(band)), breadth_first_order(room, source)[0])
