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


def even_branches(graph, int centre, uint64_t seed, paths=()):
    """Return a spanning tree of the component of `centre`.

    The `paths` are lists of arcs, with no vertex in common but their start, the centre.
    """
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    cdef const int64_t[::1] w1 = graph.w1
    result = np.empty(graph.n - 1, np.int32)
    cdef int[::1] tree = result
    cdef vector[int] branch_of = vector[int](graph.n, FREE)
    cdef vector[vector[int]] exits  # for each branch, arcs that led to a free vertex
    cdef priority_queue[pair[int64_t, int]] lightest  # negated cuts, and their branches
    cdef int first = offsets[centre], size = 0, branch, arc, v, i
    cdef vector[int64_t] cuts = vector[int64_t](offsets[centre + 1] - first, 0)
    cdef vector[int] planted  # a stack of pairs: an arc, and its branch
    for path in paths:
        for arc in reversed(path):
            planted.push_back(path[0] - first)
            planted.push_back(arc)
    exits.resize(cuts.size())
    with nogil:
        branch_of[centre] = CENTRE
        for branch in range(<int>exits.size()):
            exits[branch].push_back(first + branch)
            lightest.push(pair[int64_t, int](0, branch))
        while not lightest.empty():
            if planted.empty():
                branch, v = lightest.top().second, centre
                if -lightest.top().first == cuts[branch]:
                    while branch_of[v] != FREE and not exits[branch].empty():
                        i = random_below(&seed, exits[branch].size())
                        arc, exits[branch][i] = exits[branch][i], exits[branch].back()
                        exits[branch].pop_back()
                        v = neighbors[arc]
                lightest.pop()
                if branch_of[v] != FREE:
                    continue
            else:
                arc, branch = planted.back(), planted[planted.size() - 2]
                planted.resize(planted.size() - 2)
                v = neighbors[arc]
            branch_of[v], tree[size] = branch, edges[arc]
            size += 1
            for arc in range(offsets[v], offsets[v + 1]):
                cuts[branch] += w1[edges[arc]] * (-1 if branch_of[neighbors[arc]] == branch else 1)
                if branch_of[neighbors[arc]] == FREE:
                    exits[branch].push_back(arc)
            lightest.push(pair[int64_t, int](-cuts[branch], branch))
    return result[:size]
