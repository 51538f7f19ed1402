"""Listing the light bonds that have a large shore within a region.

The flow alone cannot tell that a shore will stay small. A *packing* can, as in the bisection method
of Delling, Goldberg, Razenshteyn and Werneck: grow disjoint trees from the outside, over arcs that
the flow leaves room on. A cut weighs the flow plus the room on its arcs, so the inside pays for
each tree that it enters, and can afford only a few. If those and the vertices in no tree are too
few, the branch ends. The same holds with the sides swapped: the outside keeps half of the vertices.

Both the flow and the number of trees grow fastest if the search decides scattered vertices. Once
the cut's place is known, it walks along that instead, as the plain lister does.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from nx_stc._core.exact.bond_cover.bonds cimport FREE, INSIDE, OUTSIDE, BondLister
from nx_stc._core.exact.steps cimport ENCLOSED, HEAVY, PACKING


cdef struct Tree:
    int size
    int64_t toll  # the least room on its arcs
    int scanned  # the member whose arcs are being tried, or -1 when all have been
    int arc
    int newest


cdef struct Member:
    int tree  # or -1
    int arc  # towards the root
    int following  # in its tree
    int distance  # from the nearest decided vertex
    int tree_size  # of those from the outside


cdef bint is_better_value(const Tree& a, const Tree& b) noexcept nogil:
    return <double>a.size * b.toll > <double>b.size * a.toll


cdef class LargeShoreLister(BondLister):
    """Lists the shores within the set `region` that have from `floor` to n/2 vertices.

    With a `hub`, only those beside it. Sets of vertices are the bits of Python integers.
    """

    cdef size_t walks_from  # the depth of decisions beyond which only leads are followed
    cdef int n, floor, hub
    cdef vector[Tree] trees, ranked
    cdef vector[Member] members
    cdef vector[int] growing, joined
    cdef vector[unsigned char] shore
    cdef int64_t shore_weight  # or -1 once it is taken

    def __init__(self, graph, region, hub, int floor, int64_t limit, bint is_logging=False):
        super().__init__(graph, graph.vertices(), None, limit, is_logging)
        self.n, self.floor, self.hub = graph.n, floor, -1 if hub is None else hub
        self.walks_from = self.n
        self.members.resize(self.n)
        self.shore = region.to_bytes(self.n // 8 + 1, "little")
        self.shore_weight, self.alive, self.is_flow_maximal = -1, True, True
        cdef int v
        for v in range(self.n):
            if not self.shore[v // 8] >> v % 8 & 1:
                self.make_early(v)
        with nogil:
            self.branch()

    def next_shore(self, int64_t work):
        """Search for about `work` units; return those used, a shore or 0, and its cut's weight."""
        self.work = 0
        with nogil:
            while self.work < work and self.shore_weight < 0 and not self.decisions.empty():
                self.explore(self.work + 1)
        self.finished = self.decisions.empty()
        if self.shore_weight < 0:
            return self.work, 0, 0
        shore = int.from_bytes((<char*>self.shore.data())[:self.shore.size()], "little")
        weight, self.shore_weight = self.shore_weight, -1
        return self.work, shore, weight

    @property
    def word_count(self):
        return self.log.size()

    cdef void branch(self) noexcept nogil:
        cdef int lead = self.next_lead(), spare = self.n - self.outside_count
        if min(self.n // 2, spare) < max(self.floor, self.inside_count):
            self.give_up(HEAVY)
        elif self.hub >= 0 and self._enters_from_hub():
            pass
        elif lead < 0 and not self.crossings.empty():
            self.record()
        elif lead >= 0 and (self.decisions.size() > self.walks_from or spare == self.floor):
            self.assume(lead, OUTSIDE, False)
        elif not self._is_packed():
            if lead >= 0 and self._is_placed():
                self.walks_from = self.decisions.size()
            else:
                self.walks_from, lead = self.n, self._farthest()
            self.assume(lead, OUTSIDE, False)

    cdef bint _is_packed(self) noexcept nogil:
        cdef int v
        for v in range(self.n):
            self.members[v].tree_size = 0
        if 2 * self.outside_count < self.n and self._is_cramped(INSIDE, (self.n + 1) // 2):
            return True
        return self.inside_count < self.floor and self._is_cramped(OUTSIDE, self.floor)

    cdef bint _is_placed(self) noexcept nogil:
        """Whether the flow has found a cut that packings could no longer rule out."""
        cdef int beyond_trees = self.n - self.outside_count - self.joined.size()
        return (
            self.flow == self.limit
            or self.inside_count >= self.floor
            or self.floor <= beyond_trees <= self.n // 2
        )

    cdef bint _enters_from_hub(self) noexcept nogil:
        """Put a neighbour of the hub inside, or give up; return False if one is there already."""
        cdef int free = -1, arc, v
        for arc in range(self.vertices[self.hub].first_arc, self.vertices[self.hub].end_arc):
            v = self.arcs[arc].head
            if self.vertices[v].side == INSIDE:
                return False
            free = v if self.vertices[v].side == FREE else free
        if free < 0:
            self.give_up(HEAVY)
        else:
            self.assume(free, INSIDE, False)
        return True

    cdef bint _is_cramped(self, int side, int needed) noexcept nogil:
        """Whether trees from `side` keep the other one below `needed` vertices."""
        cdef int v
        self._grow_trees(side)
        if side == OUTSIDE:
            for v in self.joined:
                self.members[v].tree_size = self.trees[self.members[v].tree].size
        if self._reach(side) >= needed:
            return False
        self.give_up(PACKING, side)
        if self.is_logging:
            for v in range(self.n):
                if self.vertices[v].side == FREE:
                    self.log.push_back(self.members[v].arc - self.vertices[v].first_arc)
        return True

    cdef int _reach(self, int side) noexcept nogil:
        """The most vertices that the other side can have: a fractional knapsack of trees."""
        cdef int reach = self.n - self.joined.size()
        cdef int64_t slack = self.limit - self.flow
        cdef Tree tree
        reach -= self.outside_count if side == OUTSIDE else self.inside_count
        self.ranked = self.trees
        sort(self.ranked.begin(), self.ranked.end(), is_better_value)
        for tree in self.ranked:
            if tree.toll > slack:
                return reach + <int>(tree.size * (<double>slack / tree.toll) + 1e-6)
            reach, slack = reach + tree.size, slack - tree.toll
        return reach

    cdef void _grow_trees(self, int side) noexcept nogil:
        """One from each arc at `side`. They take a vertex in turn, so that none gets large."""
        cdef int against = side == OUTSIDE, v, arc, t
        cdef size_t i, kept
        self.trees.clear()
        self.growing.clear()
        self.joined.clear()
        for v in range(self.n):
            self.members[v].tree, self.members[v].arc = -1, self.vertices[v].first_arc - 1
        for v in range(self.n):
            if self.vertices[v].side == side:
                for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                    if self._is_open(arc, against):
                        self.growing.push_back(self.trees.size())
                        self.trees.push_back(Tree(0, self.arcs[arc].room[against], -1, 0, -1))
                        self._join(self.growing.back(), arc, against)
        while not self.growing.empty():
            kept = 0
            for i in range(self.growing.size()):
                t = self.growing[i]
                if self._extend(t, against):
                    self.growing[kept] = t
                    kept += 1
            self.growing.resize(kept)
        self.work += 5 * self.n + 3 * self.arc_store.size()

    cdef inline bint _is_open(self, int arc, int against) noexcept nogil:
        cdef int u = self.arcs[arc].head
        return (
            self.members[u].tree < 0
            and self.vertices[u].side == FREE
            and self.arcs[arc].room[against] > 0
        )

    cdef inline bint _extend(self, int t, int against) noexcept nogil:
        cdef Tree* tree = &self.trees[t]
        while tree.scanned >= 0:
            while tree.arc < self.vertices[tree.scanned].end_arc:
                tree.arc += 1
                if self._is_open(tree.arc - 1, against):
                    self._join(t, tree.arc - 1, against)
                    return True
            tree.scanned = self.members[tree.scanned].following
            if tree.scanned >= 0:
                tree.arc = self.vertices[tree.scanned].first_arc
        return False

    cdef inline void _join(self, int t, int arc, int against) noexcept nogil:
        cdef Tree* tree = &self.trees[t]
        cdef int u = self.arcs[arc].head
        self.members[u].tree, self.members[u].arc = t, self.arcs[arc].reverse
        self.members[u].following = -1
        self.joined.push_back(u)
        if tree.size:
            self.members[tree.newest].following = u
        else:
            tree.scanned, tree.arc = u, self.vertices[u].first_arc
        tree.size, tree.newest = tree.size + 1, u
        tree.toll = min(tree.toll, self.arcs[arc].room[against])

    cdef int _farthest(self) noexcept nogil:
        """A free vertex far from the decided ones, in a large tree."""
        cdef int* queue = self.queue.data()
        cdef int done = 0, count = 0, best = -1, v, u, arc
        cdef int64_t top = -1, score
        for v in range(self.n):
            self.members[v].distance = -1
            if self.vertices[v].side != FREE:
                self.members[v].distance, queue[count] = 0, v
                count += 1
        while done < count:
            v = queue[done]
            done += 1
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                u = self.arcs[arc].head
                if self.members[u].distance < 0:
                    self.members[u].distance, queue[count] = self.members[v].distance + 1, u
                    count += 1
        for v in range(self.n):
            if self.vertices[v].side == FREE:
                score = 0
                for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                    score += self.members[self.arcs[arc].head].distance + 2
                score *= self.members[v].tree_size + 1
                if score > top:
                    best, top = v, score
        self.work += 3 * self.arc_store.size()
        return best

    cdef void record(self) noexcept nogil:
        cdef int inner = self.crossings[0].inner, outer = self.crossings[0].outer, i
        cdef int outer_size = self.flood(outer), size = self.flood(inner)
        if size + outer_size < self.n:  # no bond; name a side that is not connected
            for i in range(self.n):
                if self.vertices[i].side == INSIDE and self.vertices[i].seen != self.clock:
                    self.give_up(ENCLOSED, inner)
                    return
            self.give_up(ENCLOSED, outer)
            return
        self.give_up(ENCLOSED, inner)
        if self.floor <= size <= self.n // 2:
            self.shore.assign(self.shore.size(), 0)
            for i in range(size):
                self.shore[self.queue[i] // 8] |= 1 << self.queue[i] % 8
            self.shore_weight = self.flow
