"""Lightening the branches at one root, by moving vertices between them.

Each neighbour of the root is the *head* of a branch. A step takes a vertex from a branch whose cut
is above the limit, and weighs all its moves at once: to each other branch, and in exchange for each
other vertex. The excess so passes from branch to branch, as along the augmenting path of a
matching, until it reaches one with room. Swaps of tree edges need two steps for an exchange, and
the tree between them is far worse.
"""

import numpy as np

from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.rng cimport random_below, random_unit

cdef enum:
    NOBODY = -1


cdef class Regrouper(Resumable):
    """`branches` has a number from 0 for each vertex, but -1 for the root. Each must be connected.

    Once all cuts are within `limit`, the branches are kept as `best`, and the limit drops.
    """

    cdef public int64_t limit
    cdef double heat
    cdef readonly object best
    cdef readonly int64_t best_cut
    cdef const int64_t[:, ::1] weights
    cdef const int64_t[::1] degrees
    cdef int[::1] branch_of, best_view
    cdef int root
    cdef uint64_t seed
    cdef vector[vector[int]] members
    cdef vector[int64_t] cuts, to_mover, to_rest
    cdef vector[int64_t] adds  # what each vertex adds to the cut of its branch
    cdef vector[int] scratch
    cdef double least  # the change in excess of the best move so far, with its luck
    cdef int target, partner

    def __init__(self, graph, weights, branches, int64_t limit, double heat, uint64_t seed):
        cdef int v, b
        self.weights, self.degrees, self.branch_of = weights, graph.degrees, branches.copy()
        self.root, self.limit, self.heat, self.seed = branches.argmin(), limit, heat, seed
        self.best_view = self.best = np.array(branches)
        self.best_cut = 2**62
        self.members.resize(branches.max() + 1)
        self.cuts.resize(self.members.size())
        self.to_mover.resize(self.members.size())
        self.to_rest.resize(graph.n)
        self.adds.resize(graph.n)
        for v in range(graph.n):
            if v != self.root:
                self.members[self.branch_of[v]].push_back(v)
        for b in range(<int>self.members.size()):
            self._weigh(b)

    cdef int take_step(self) except -1 nogil:
        cdef int b, own, mover
        cdef int64_t largest = 0
        self.scratch.clear()
        for b in range(<int>self.cuts.size()):
            largest = max(largest, self.cuts[b])
            if self.cuts[b] > self.limit:
                self.scratch.push_back(b)
        self.work += 100 + 2 * self.cuts.size()
        if largest < self.best_cut:
            self.best_cut, self.limit = largest, min(self.limit, largest - 1)
            self.best_view[:] = self.branch_of
            return 0
        own = self.scratch[random_below(&self.seed, self.scratch.size())]
        mover = self.members[own][random_below(&self.seed, self.members[own].size())]
        self._choose_move(own, mover)
        if self.target != NOBODY:
            self._move(mover, self.target)
            if self.partner != NOBODY:
                self._move(self.partner, own)
            self._weigh(own)
            self._weigh(self.target)

    cdef int _choose_move(self, int own, int mover) except -1 nogil:
        """Each move, or none, with odds that fall by e for each `heat` of excess."""
        cdef int n = self.weights.shape[0], v, b
        cdef const int64_t* near = &self.weights[mover, 0]
        cdef const int64_t* heads = &self.weights[self.root, 0]
        cdef const int64_t* row
        cdef int64_t* to_rest = self.to_rest.data()
        cdef int64_t rest = self.cuts[own] - self.adds[mover], other
        cdef double now = self._excess(self.cuts[own]), change
        cdef bint is_head = heads[mover] > 0
        self.to_mover.assign(self.cuts.size(), 0)
        self.to_rest.assign(n, 0)
        for b in self.members[own]:
            row = &self.weights[b, 0]
            for v in range(n if b != mover else 0):
                to_rest[v] += row[v]
        for v in range(n):
            if v != self.root:
                self.to_mover[self.branch_of[v]] += near[v]
        self.least, self.target = self._luck(), NOBODY
        for v in range(n):
            b = self.branch_of[v]
            if to_rest[v] and v != self.root and b != own and (heads[v] > 0) == is_head:
                other = self.degrees[mover] - 2 * (self.to_mover[b] - near[v]) - self.adds[v]
                change = self._excess(rest + self.degrees[v] - 2 * to_rest[v]) - now
                self._consider(change, other, mover, b, v)
        for b in range(0 if is_head else <int>self.cuts.size()):
            if self.to_mover[b] and b != own:
                other = self.degrees[mover] - 2 * self.to_mover[b]
                self._consider(self._excess(rest) - now, other, mover, b, NOBODY)
        self.work += n * (6 + self.members[own].size() // 3)

    cdef inline int _consider(
        self, double change, int64_t growth, int mover, int target, int partner
    ) except -1 nogil:
        """The own branch's excess would `change`, and the target's cut have this `growth`."""
        cdef double key = change + self._excess(self.cuts[target] + growth)
        key -= self._excess(self.cuts[target])
        if key < self.least + 8 * self.heat:  # more luck than that is too rare to draw for
            key += self._luck()
            self.work += 20
            if key < self.least and self._stays_connected(target, partner, mover):
                if self._stays_connected(self.branch_of[mover], mover, partner):
                    self.least, self.target, self.partner = key, target, partner

    cdef inline int64_t _excess(self, int64_t cut) noexcept nogil:
        return max(0, cut - self.limit)

    cdef inline double _luck(self) noexcept nogil:
        return self.heat * log(1e-12 - log(1 - random_unit(&self.seed)))

    cdef bint _stays_connected(self, int branch, int leaving, int coming) except -1 nogil:
        """The reached vertices gather at the front of the list."""
        cdef int reached = 1, i = 0, j, v
        self.scratch.clear()
        for v in self.members[branch]:
            if v != leaving:
                self.scratch.push_back(v)
        if coming != NOBODY:
            self.scratch.push_back(coming)
        while i < reached:
            for j in range(reached, <int>self.scratch.size()):
                if self.weights[self.scratch[i], self.scratch[j]]:
                    self.scratch[reached], self.scratch[j] = self.scratch[j], self.scratch[reached]
                    reached += 1
            self.work += 10 + 3 * (self.scratch.size() - reached)
            i += 1
        return reached == <int>self.scratch.size()

    cdef int _move(self, int v, int target) except -1 nogil:
        cdef vector[int]* old = &self.members[self.branch_of[v]]
        cdef int i = 0
        while old[0][i] != v:
            i += 1
        old[0][i] = old.back()
        old.pop_back()
        self.members[target].push_back(v)
        self.branch_of[v] = target

    cdef void _weigh(self, int branch) noexcept nogil:
        cdef int u, v
        cdef int64_t inside
        self.cuts[branch] = 0
        for v in self.members[branch]:
            inside = 0
            for u in self.members[branch]:
                inside += self.weights[v, u]
            self.adds[v] = self.degrees[v] - 2 * inside
            self.cuts[branch] += self.degrees[v] - inside
            self.work += 3 * self.members[branch].size()
