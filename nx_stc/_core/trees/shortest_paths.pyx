"""Breadth-first and shortest-path trees."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector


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


def shortest_path_tree(graph, int root, const double[::1] lengths):
    """Dijkstra's tree of a connected graph."""
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    cdef vector[double] distance = vector[double](graph.n, INFINITY)
    cdef priority_queue[pair[double, int]] nearest
    result = np.empty(graph.n, np.int32)
    cdef int[::1] way_in = result
    cdef int v, u, arc
    cdef double reach
    with nogil:
        distance[root] = 0
        nearest.push(pair[double, int](0, root))
        while not nearest.empty():
            reach, v = -nearest.top().first, nearest.top().second
            nearest.pop()
            if reach > distance[v]:
                continue
            for arc in range(offsets[v], offsets[v + 1]):
                u = neighbors[arc]
                if reach + lengths[edges[arc]] < distance[u]:
                    distance[u], way_in[u] = reach + lengths[edges[arc]], edges[arc]
                    nearest.push(pair[double, int](-distance[u], u))
    return np.delete(result, root)
