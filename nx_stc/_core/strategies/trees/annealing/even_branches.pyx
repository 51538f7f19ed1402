"""A tree whose branches at a vertex of high degree have even cuts, in one pass with a heap.

Start a branch at each neighbour of the centre. Then, again and again, the branch with the lightest
cut takes a vertex by a random edge that leaves it. Shortest paths would instead give most of the
graph to the few neighbours of highest degree.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair

from nx_stc._core.kernels.containers cimport priority_queue, vector
from nx_stc._core.kernels.rng cimport random_below

cdef enum:
    FREE = -1
    CENTRE = -2


def even_branches(graph, int centre, uint64_t seed):
    """Return a spanning tree of the component of `centre`."""
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    cdef const int64_t[::1] w1 = graph.w1
    result = np.empty(graph.n - 1, np.int32)
    cdef int[::1] tree = result
    cdef vector[int] branch_of = vector[int](graph.n, FREE)
    cdef vector[vector[int]] exits  # for each branch, arcs that led to a free vertex
    cdef priority_queue[pair[int64_t, int]] lightest  # negated cuts, and their branches
    cdef int size = 0, branch, arc, v, i
    cdef int64_t cut
    exits.resize(offsets[centre + 1] - offsets[centre])
    with nogil:
        branch_of[centre] = CENTRE
        for branch in range(<int>exits.size()):
            exits[branch].push_back(offsets[centre] + branch)
            lightest.push(pair[int64_t, int](0, branch))
        while not lightest.empty():
            cut, branch, v = -lightest.top().first, lightest.top().second, centre
            lightest.pop()
            while branch_of[v] != FREE and not exits[branch].empty():
                i = random_below(&seed, exits[branch].size())
                arc, exits[branch][i] = exits[branch][i], exits[branch].back()
                exits[branch].pop_back()
                v = neighbors[arc]
            if branch_of[v] != FREE:
                continue
            branch_of[v], tree[size] = branch, edges[arc]
            size += 1
            for arc in range(offsets[v], offsets[v + 1]):
                cut += -w1[edges[arc]] if branch_of[neighbors[arc]] == branch else w1[edges[arc]]
                if branch_of[neighbors[arc]] == FREE:
                    exits[branch].push_back(arc)
            lightest.push(pair[int64_t, int](-cut, branch))
    return result[:size]
