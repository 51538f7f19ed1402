"""Paths from a root: breadth-first, shortest, and within a set."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.dijkstra cimport dijkstra


def breadth_first(graph, int root):
    """Return (tree, order, distance) of a search from `root`, continued in other components."""
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    cdef int n = graph.n, count = 0, size = 0, unseen = 0, i, v, u, arc
    arrays = np.empty(n, np.int32), np.empty(n, np.int32), np.full(n, -1, np.int32)
    cdef int[::1] tree = arrays[0], order = arrays[1], distance = arrays[2]
    with nogil:
        for i in range(n):
            if i == count:
                while distance[root] >= 0:
                    root = unseen
                    unseen += 1
                order[count], distance[root] = root, 0
                count += 1
            v = order[i]
            for arc in range(offsets[v], offsets[v + 1]):
                u = neighbors[arc]
                if distance[u] < 0:
                    order[count], distance[u], tree[size] = u, distance[v] + 1, edges[arc]
                    count += 1
                    size += 1
    return arrays[0][:size], arrays[1], arrays[2]


def component_labels(graph):
    _, order, distance = breadth_first(graph, 0)
    labels = np.empty(graph.n, np.int32)
    labels[order] = np.cumsum(distance[order] == 0) - 1
    return labels


def loads_along(graph, const int[::1] tree, const int[::1] order, amounts):
    """The load on each edge of a search's `tree`, when its root sends each vertex its amount."""
    cdef const int[::1] tails = graph.tails, heads = graph.heads
    result = np.array(amounts, float)
    cdef double[::1] below = result
    cdef int i, v
    for i in range(tree.shape[0] - 1, -1, -1):
        v = order[i + 1]
        below[v ^ tails[tree[i]] ^ heads[tree[i]]] += below[v]
    return result[order[1:]]


def sums_below(graph, const int[::1] tree, const int[::1] order, rows):
    """For each vertex, the exact sum of the `rows` of those below it in a search's `tree`."""
    cdef const int[::1] tails = graph.tails, heads = graph.heads
    result = np.array(rows, np.int64, order="C")
    cdef int64_t[:, ::1] below = result
    cdef int i, j, v
    for i in range(tree.shape[0] - 1, -1, -1):
        v = order[i + 1]
        for j in range(below.shape[1]):
            below[v ^ tails[tree[i]] ^ heads[tree[i]], j] += below[v, j]
    return result


def shortest_paths(graph, int root, const double[::1] lengths):
    """Return (tree, order, distance) of Dijkstra's search in a connected graph.

    As in `breadth_first`, ``tree[i]`` is the edge above ``order[i + 1]``.
    """
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    arrays = np.empty(graph.n, np.int32), np.empty(graph.n, np.int32), np.full(graph.n, INFINITY)
    cdef int[::1] tree = arrays[0], order = arrays[1]
    cdef double[::1] distance = arrays[2]
    cdef vector[int] way_in = vector[int](graph.n, 0)
    cdef int count, i
    with nogil:
        count = dijkstra(
            offsets, neighbors, edges, lengths, root, &distance[0], way_in.data(), &order[0], NULL
        )
        for i in range(count):
            tree[i] = way_in[order[i]]
    return arrays[0][1:], arrays[1], arrays[2]


def reachable(graph, int root, within):
    """Which vertices a path from `root` reaches without leaving the mask `within`."""
    cdef const int[::1] offsets, neighbors
    offsets, neighbors, _ = graph.adjacency
    result = np.zeros(graph.n, bool)
    cdef unsigned char[::1] is_reached = result.view(np.uint8), is_allowed = within.view(np.uint8)
    cdef vector[int] pending = vector[int](1, root)
    cdef int v, arc
    is_reached[root] = True
    while not pending.empty():
        v = pending.back()
        pending.pop_back()
        for arc in range(offsets[v], offsets[v + 1]):
            if is_allowed[neighbors[arc]] and not is_reached[neighbors[arc]]:
                is_reached[neighbors[arc]] = True
                pending.push_back(neighbors[arc])
    return result
