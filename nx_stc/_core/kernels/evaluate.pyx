"""The load on every edge of a spanning forest, in O(n + m log n) time.

An edge uv crosses the cut above x when exactly one of u, v is below x. So add its weight at u and
at v, subtract it twice at their lowest common ancestor, and sum upward.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t

from nx_stc._core.kernels.containers cimport vector

from nx_stc._core.kernels.forests import root_forest


cdef struct Place:  # of a vertex in the heavy-path decomposition
    int size
    int top
    int top_size
    int above_top
    uint64_t load  # it may wrap on the way to a cut's weight


def cut_weights(graph, tree, const int64_t[::1] weights):
    """The total of `weights` over the cut of each edge of the spanning forest `tree`."""
    cdef const int[::1] tails = graph.tails, heads = graph.heads
    cdef int n = graph.n, i, e, u, v
    cdef int[::1] order, parent, parent_edge
    order, parent, parent_edge = root_forest(n, graph.tails[tree], graph.heads[tree])
    if order.shape[0] != len(tree):
        raise ValueError("the edges hold a cycle")
    result = np.empty(len(tree), np.int64)
    cdef int64_t[::1] cuts = result
    cdef vector[Place] places = vector[Place](n)
    cdef Place* place = places.data()
    with nogil:
        _find_heavy_paths(place, n, order, parent)
        for e in range(tails.shape[0]):
            u, v = tails[e], heads[e]
            place[u].load += weights[e]
            place[v].load += weights[e]
            while place[u].top != place[v].top:
                if place[u].top_size > place[v].top_size:
                    u, v = v, u
                u = place[u].above_top
                if u < 0:
                    raise ValueError("the edges do not span the graph")
            place[u if place[u].size > place[v].size else v].load -= 2 * <uint64_t>weights[e]
        for i in range(order.shape[0]):
            v = order[i]
            cuts[parent_edge[v]] = place[v].load
            place[parent[v]].load += place[v].load
    return result


def net_flows(graph, tree, excess):
    """What each edge of the forest carries from tail to head, if each vertex sends its `excess`."""
    cdef const int[::1] tails = graph.tails[tree], order, parent, parent_edge
    order, parent, parent_edge = root_forest(graph.n, tails, graph.heads[tree])
    result = np.empty(len(tree), np.int64)
    cdef int64_t[::1] flows = result, below = excess.copy()
    cdef int i, v
    for i in range(order.shape[0]):
        v = order[i]
        flows[parent_edge[v]] = below[v] if tails[parent_edge[v]] == v else -below[v]
        below[parent[v]] += below[v]
    return result


cdef void _find_heavy_paths(Place* place, int n, int[::1] order, int[::1] parent) noexcept nogil:
    cdef int i, v, up
    for v in range(n):
        place[v].size = 1
    for i in range(order.shape[0]):
        place[parent[order[i]]].size += place[order[i]].size
    for v in range(n):
        place[v].top, place[v].top_size, place[v].above_top = v, place[v].size, parent[v]
    for i in range(order.shape[0] - 1, -1, -1):
        v = order[i]
        up = parent[v]
        if 2 * place[v].size >= place[up].size:
            place[v].top = place[up].top
            place[v].top_size = place[up].top_size
            place[v].above_top = place[up].above_top
