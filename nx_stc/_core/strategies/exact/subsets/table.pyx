"""Exact search over all vertex sets of a small graph, in 3^n steps whatever the weights.

Root the tree at the last vertex. A set X is a *branch* at a vertex v outside it if it hangs from v
by one edge vr; that costs the cut of X plus the edge's surcharge, or what X - r costs at r if that
is more. A set R hangs from v by splitting into the branch that holds its first vertex, and a rest.
Sets are taken in rising order, so their subsets are done.

Costs are kept as *grades* of 15 bits, so that one vector instruction serves many v. The grade never
falls as the load rises, so the least grade of any tree is that of the optimum.
"""

from functools import reduce

import numpy as np

from libc.stdint cimport int16_t, int64_t, uint32_t

from nx_stc._core.kernels.bits cimport lowest_bit
from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable


cdef enum:
    LANES = 24  # at least the vertices, and a multiple of 8
    TOO_MUCH = 32767


cdef struct Grades:
    int16_t at[LANES]


def all_cuts(graph, const int64_t[::1] weights):
    """The total of `weights` over the cut of each set without the last vertex."""
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    result = np.zeros(1 << graph.n - 1, np.int64)
    cdef int64_t[::1] cut = result
    cdef int X, v, arc
    for X in range(1, cut.shape[0]):
        v = lowest_bit(X)
        cut[X] = cut[X ^ 1 << v]
        for arc in range(offsets[v], offsets[v + 1]):
            cut[X] += -weights[edges[arc]] if X >> neighbors[arc] & 1 else weights[edges[arc]]
    return result


def _carried(graph):
    nets = np.zeros(1, np.int64)
    for v in range(graph.n - 1 if graph.is_duplex else 0):
        nets = np.r_[nets, nets + graph.excess[v]]
    return all_cuts(graph.traffic, graph.traffic.w1) + np.abs(nets)


cdef class SubsetSearch(Resumable):
    """Loads up to `floor` have grade 0, and those above `limit` are too much.

    It ends `finished`. Then stc >= `lower`, and `tree` has the least grade unless that is too much.
    """

    cdef readonly int64_t lower
    cdef readonly object tree
    cdef const int64_t[::1] cut, surcharge
    cdef const unsigned char[::1] is_included, included_count  # the latter of each set's cut
    cdef int n
    cdef uint32_t done, count  # of the sets
    cdef int64_t floor, limit, step
    cdef vector[Grades] branch, cost
    cdef vector[uint32_t] is_branch, hangs  # a bit for each grade that is not too much
    cdef Grades nowhere

    def __init__(self, graph, int64_t floor, int64_t limit):
        super().__init__(graph)
        self.n, self.surcharge = graph.n, graph.surcharge
        included = np.zeros(graph.m, bool) if graph.included is None else graph.included
        self.cut = reduce(np.maximum, map(_carried, graph.cases))
        self.is_included = included.view(np.uint8)
        self.included_count = all_cuts(graph, included.astype(np.int64)).astype(np.uint8)
        self.floor, self.limit, self.step = floor, limit, (limit - floor) // (TOO_MUCH - 1) + 1
        self.done, self.count = 1, 1 << graph.n - 1
        self.branch.resize(self.count)
        self.cost.resize(self.count)
        self.is_branch.resize(self.count)
        self.hangs.assign(self.count, (1 << graph.n) - 1)
        self.finished = graph.n == 1
        for v in range(LANES):
            self.nowhere.at[v] = TOO_MUCH

    cdef int take_step(self) except -1 nogil:
        self._find_branches(self.done)
        self._split(self.done)
        self.done += 1
        self.finished = self.done == self.count

    cdef conclude(self):
        cdef int grade = self.cost.back().at[self.n - 1]
        if grade == TOO_MUCH:
            self.lower = self.limit + 1
        else:
            self.tree = self._read_tree()
            self.lower = self.floor + (grade - 1) * self.step + 1 if grade else 0

    cdef inline int _grade(self, uint32_t X, int r, int edge) noexcept nogil:
        """Of the branch X, entered at r by `edge`."""
        if self.cut[X] > self.limit - self.surcharge[edge]:
            return TOO_MUCH
        if self.included_count[X] > self.is_included[edge]:  # a cut has one tree edge
            return TOO_MUCH
        cdef int64_t load = self.cut[X] + self.surcharge[edge]
        cdef int own = 0 if load <= self.floor else (load - self.floor - 1) // self.step + 1
        return max(own, self.cost[X ^ 1 << r].at[r])

    cdef void _find_branches(self, uint32_t X) noexcept nogil:
        cdef int r, v, arc
        cdef uint32_t roots = X
        cdef Grades* best = &self.branch[X]
        best[0] = self.nowhere
        self.work += 60
        while roots and self.cut[X] <= self.limit:
            r = lowest_bit(roots)
            roots &= roots - 1
            if self.hangs[X ^ 1 << r] >> r & 1:
                self.work += 4 * (self.offsets[r + 1] - self.offsets[r])
                for arc in range(self.offsets[r], self.offsets[r + 1]):
                    v = self.neighbors[arc]
                    if not X >> v & 1:
                        best.at[v] = min(best.at[v], self._grade(X, r, self.edges[arc]))
        self.is_branch[X] = self._within_limit(best)

    cdef inline uint32_t _within_limit(self, Grades* grades) noexcept nogil:
        cdef uint32_t bits = 0
        cdef int v
        for v in range(self.n):
            bits |= (grades.at[v] < TOO_MUCH) << v
        return bits

    cdef void _split(self, uint32_t R) noexcept nogil:
        cdef const uint32_t* is_branch = self.is_branch.data()
        cdef const uint32_t* hangs = self.hangs.data()
        cdef const Grades* branch = self.branch.data()
        cdef const Grades* cost = self.cost.data()
        cdef uint32_t others = R & (R - 1), rest = others
        cdef Grades best = self.nowhere
        cdef int16_t grade
        cdef int64_t work = 0
        cdef int v
        while True:
            work += 1
            if is_branch[R ^ rest] & hangs[rest]:
                work += 3
                for v in range(LANES):
                    grade = max(branch[R ^ rest].at[v], cost[rest].at[v])
                    best.at[v] = min(best.at[v], grade)
            if not rest:
                break
            rest = (rest - 1) & others
        self.cost[R], self.hangs[R] = best, self._within_limit(&best)
        self.work += work

    cdef _read_tree(self):
        cdef uint32_t R, X
        cdef int v, r, arc
        tree, pending = [], [(self.count - 1, self.n - 1)]
        while pending:
            R, v = pending.pop()
            if not R:
                continue
            X = R
            while max(self.branch[X].at[v], self.cost[R ^ X].at[v]) > self.cost[R].at[v]:
                X = (X - 1) & R
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                r = self.neighbors[arc]
                if X >> r & 1 and self._grade(X, r, self.edges[arc]) == self.branch[X].at[v]:
                    break
            tree.append(self.edges[arc])
            pending += [(R ^ X, v), (X ^ 1 << r, r)]
        return np.array(tree, np.int32)
