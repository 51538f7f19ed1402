"""Adjacency arrays and greedy spanning forests."""

import numpy as np

from libcpp.vector cimport vector

from nx_stc._core.union_find cimport find


def adjacency_arrays(int n, const int[::1] tails, const int[::1] heads):
    """Return (offsets, neighbors, edges), each vertex's arcs in the order of the edges."""
    cdef int m = tails.shape[0], e, v, arc
    arrays = np.zeros(n + 1, np.int32), np.empty(2 * m, np.int32), np.empty(2 * m, np.int32)
    cdef int[::1] offsets = arrays[0], neighbors = arrays[1], edges = arrays[2]
    with nogil:
        for e in range(m):
            offsets[tails[e]] += 1
            offsets[heads[e]] += 1
        for v in range(n):
            offsets[v + 1] += offsets[v]
        for e in range(m - 1, -1, -1):
            offsets[tails[e]] -= 1
            arc = offsets[tails[e]]
            neighbors[arc], edges[arc] = heads[e], e
            offsets[heads[e]] -= 1
            arc = offsets[heads[e]]
            neighbors[arc], edges[arc] = tails[e], e
    return arrays


def greedy_forest(int n, const int[::1] tails, const int[::1] heads, const int[::1] order):
    """Kruskal's forest: the edges of `order` that close no cycle with earlier ones."""
    cdef int[::1] leader = np.arange(n, dtype=np.int32)
    cdef vector[int] size = vector[int](n, 1)
    forest = np.empty(n, np.int32)
    cdef int[::1] taken = forest
    cdef int count = 0, i, a, b
    with nogil:
        for i in range(order.shape[0]):
            a, b = find(&leader[0], tails[order[i]]), find(&leader[0], heads[order[i]])
            if a != b:
                if size[a] > size[b]:
                    a, b = b, a
                leader[a] = b
                size[b] += size[a]
                taken[count] = order[i]
                count += 1
    return forest[:count]
