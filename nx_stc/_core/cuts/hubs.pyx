"""Algorithms 1 and 2 of the paper, with the corrections in docs/tight-trees.md.

A vertex w at the cut of a basic shore Z is a *hub* for Z if some tree on Z + w, rooted at w, has
only minimum cuts below its edges. The hubs H(Z) follow from those of Z's children, and stc = K
exactly when the root vertex is a hub for all children of the root.

H(Z) is kept as two lists. `exits` has the edges that leave Z from its in-hubs, and so gives both
the in-hubs and the paper's N(in-hubs) - Z. `shared` has the out-hubs that need not come in by a
single edge. An in-hub of Z is one of the child that holds it, so exits are only ever filtered: no
adjacency is scanned twice, and no whole cut is listed.

Each edge of the tree is an exit. One with a surcharge would carry more than its cut, so is none.
"""

import numpy as np

from libc.stdint cimport int64_t

from nx_stc._core.kernels.budget cimport Budget
from nx_stc._core.kernels.containers cimport vector


cdef struct Exit:
    int hub
    int neighbor
    int edge


cdef struct Spine:  # the longest one that ends at a vertex w of Z_i
    int stamp  # the vertex is in U_i if this is Z_{i-1}
    int start  # S(w)
    Exit last  # the edge from w_{i-1}


cdef struct Goal:
    int shore
    int hub


cdef enum:
    BACK = 0
    FRONT = 1


cdef class Hubs:
    """For a graph whose cactus has at most one vertex in each node."""

    cdef const int[::1] offsets, neighbors, edges, end, node_of, vertex_of
    cdef const unsigned char[::1] is_cycle
    cdef const int64_t[::1] surcharge
    cdef vector[vector[Exit]] exits
    cdef vector[vector[int]] shared
    cdef vector[int] children, hubs, agreed, tree
    cdef vector[Spine] back, front
    cdef vector[Goal] goals
    cdef size_t scanned

    def __init__(self, graph, cuts):
        self.offsets, self.neighbors, self.edges = graph.adjacency
        self.end, self.node_of, self.is_cycle = cuts.end, cuts.node_of, cuts.is_cycle.view(np.uint8)
        vertex_of = np.full(len(cuts.end), -1, np.int32)
        vertex_of[cuts.node_of] = np.arange(graph.n)
        self.vertex_of, self.surcharge = vertex_of, graph.surcharge
        self.exits.resize(len(cuts.end))
        self.shared.resize(len(cuts.end))
        self.agreed.resize(graph.n)

    def tight_tree(self, Budget budget):
        """The edges of a tree whose cuts are all minimum, or None."""
        cdef int Z
        for Z in range(self.end.shape[0] - 1, 0, -1):
            self._poll(budget)
            if self.is_cycle[Z]:
                self._hubs_of_cycle(Z)
            elif self.vertex_of[Z] >= 0:
                self._hubs_of_type_1(Z, self.vertex_of[Z])
            else:
                self._hubs_of_type_0(Z)
            if self.exits[Z].empty() and self.shared[Z].empty():
                return None
        self._intersect_children(0)
        if not self._is_common_hub(self.vertex_of[0]):
            return None
        self._build(0, self.vertex_of[0], budget)
        return np.array(<int[:self.tree.size()]>self.tree.data())

    cdef void _poll(self, Budget budget) except *:
        self.scanned += 100
        if self.scanned > 100_000:
            self.scanned = 0
            budget.check()

    cdef inline bint _holds(self, int Z, int v) noexcept:
        return Z <= self.node_of[v] < self.end[Z]

    cdef int _list_children(self, int Z) except -1:
        cdef int child = Z + 1
        self.children.clear()
        while child < self.end[Z]:
            self.children.push_back(child)
            child = self.end[child]

    cdef int _list_hubs(self, int Z) except -1:
        """Put H(Z) in `hubs`, perhaps with repeats."""
        cdef Exit exit
        self.hubs.assign(self.shared[Z].begin(), self.shared[Z].end())
        self.scanned += self.shared[Z].size() + self.exits[Z].size()
        for exit in self.exits[Z]:
            self.hubs.push_back(exit.hub)
            self.hubs.push_back(exit.neighbor)

    # Algorithm 1

    cdef int _intersect_children(self, int Z) except -1:
        """Find the hubs common to the children of Z: `agreed` is how far along them each got."""
        cdef int previous = -1, child, w
        self._list_children(Z)
        for child in self.children:
            self._list_hubs(child)
            for w in self.hubs:
                if previous < 0 or self.agreed[w] == previous:
                    self.agreed[w] = child
            previous = child

    cdef inline bint _is_common_hub(self, int w) noexcept:
        return self.agreed[w] == self.children.back()

    cdef int _hubs_of_type_1(self, int Z, int w) except -1:
        """Lines 6 to 11. If w has no edge out of Z it is no hub, though the paper makes it one."""
        cdef int arc
        self._intersect_children(Z)
        if self.children.empty() or self._is_common_hub(w):
            for arc in range(self.offsets[w], self.offsets[w + 1]):
                if not (self._holds(Z, self.neighbors[arc]) or self.surcharge[self.edges[arc]]):
                    self.exits[Z].push_back(Exit(w, self.neighbors[arc], self.edges[arc]))

    cdef int _hubs_of_type_0(self, int Z) except -1:
        """Lines 12 to 15."""
        cdef Exit exit
        cdef int child, w
        self._intersect_children(Z)
        for child in self.children:
            for exit in self.exits[child]:
                if self._is_common_hub(exit.hub) and not self._holds(Z, exit.neighbor):
                    self.exits[Z].push_back(exit)
        for w in self.hubs:
            if self._is_common_hub(w) and not self._holds(Z, w):
                self.shared[Z].push_back(w)
                self.agreed[w] = 0  # to list it once

    # Algorithm 2. Front spines are the back spines of the reversed cycle: S+ = l - start.

    cdef inline int _part(self, int direction, int i) noexcept:
        """Z_i, for 0 < i < l."""
        return self.children[i - 1 if direction == BACK else self.children.size() - i]

    cdef inline Spine* _spine(self, int direction, int w) noexcept:
        return &self.back[w] if direction == BACK else &self.front[w]

    cdef int _find_spines(self, int Z) except -1:
        """Lines 3 to 12."""
        if self.back.empty():
            self.back.assign(self.agreed.size(), Spine(-1, 0, Exit(0, 0, 0)))
            self.front.assign(self.back.begin(), self.back.end())
        self._list_children(Z)
        cdef int length = self.children.size() + 1, direction, i, w, previous, part, start
        cdef Spine* spine
        cdef Exit exit
        for direction in range(2):
            for i in range(2, length + 1):
                previous = self._part(direction, i - 1)
                part = self._part(direction, i) if i < length else Z  # Z_l is all outside Z
                self._list_hubs(previous)
                for w in self.hubs:
                    if self._holds(part, w) == (i < length):
                        spine = self._spine(direction, w)
                        spine.stamp, spine.start = previous, i
                for exit in self.exits[previous]:
                    spine = self._spine(direction, exit.neighbor)
                    start = self._start(direction, i - 1, exit.hub)
                    if spine.stamp == previous and start < spine.start:
                        # The paper's line 7 has max here, but the longest spine starts earliest.
                        spine.start, spine.last = start, exit

    cdef inline int _start(self, int direction, int i, int w) noexcept:
        """S(w) for w in U_i, and more than any start otherwise."""
        if i >= 2 and self._spine(direction, w).stamp == self._part(direction, i - 1):
            return self._spine(direction, w).start
        return self.children.size() + 3

    cdef int _hubs_of_cycle(self, int Z) except -1:
        """Lines 13 to 16."""
        self._find_spines(Z)
        cdef int length = self.children.size() + 1, direction, w
        cdef Exit exit
        for direction in range(2):
            for exit in self.exits[self._part(direction, length - 1)]:
                if self._start(direction, length - 1, exit.hub) == 2:
                    if not self._holds(Z, exit.neighbor):
                        self.exits[Z].push_back(exit)
        for w in self.hubs:  # those of Z_1
            if self._start(BACK, length, w) + self._start(FRONT, length, w) <= length + 3:
                self.shared[Z].push_back(w)
                self.back[w].stamp = -1  # to list it once

    # The witness tree

    cdef void _build(self, int Z, int w, Budget budget) except *:
        cdef int child
        self.goals.assign(1, Goal(Z, w))
        while not self.goals.empty():
            Z, w = self.goals.back().shore, self.goals.back().hub
            self.goals.pop_back()
            self.scanned += self.exits[Z].size()
            self._poll(budget)
            if not self._holds(Z, w):
                w = self._enter(Z, w)
            if self.is_cycle[Z]:
                self._build_cycle(Z, w)
            else:
                self._list_children(Z)
                for child in self.children:
                    self.goals.push_back(Goal(child, w))

    cdef int _enter(self, int Z, int w) except -1:
        """Step from the out-hub w to an in-hub, if there is one next to it."""
        cdef Exit exit
        for exit in self.exits[Z]:
            if exit.neighbor == w:
                self.tree.push_back(exit.edge)
                return exit.hub
        return w

    cdef int _build_cycle(self, int Z, int w) except -1:
        self._find_spines(Z)
        cdef int length = self.children.size() + 1, gap
        if self._holds(Z, w):
            self._walk(BACK if self._holds(self.children.back(), w) else FRONT, w, length - 1, 2)
        else:
            gap = max(2, self.back[w].start - 1)
            self._walk(BACK, w, length, gap + 1)
            self._walk(FRONT, w, length, length - gap + 2)

    cdef int _walk(self, int direction, int w, int i, int last) except -1:
        """Follow the spine from w = w_i to w_last, which also serves the part after it."""
        while True:
            if i <= <int>self.children.size():
                self.goals.push_back(Goal(self._part(direction, i), w))
            if i == last:
                self.goals.push_back(Goal(self._part(direction, i - 1), w))
                return 0
            self.tree.push_back(self._spine(direction, w).last.edge)
            w, i = self._spine(direction, w).last.hub, i - 1
