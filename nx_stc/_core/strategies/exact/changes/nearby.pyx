"""Going through the trees within a few changes, by mending one overloaded edge after another.

A tree that has no new edge across the cut of an overloaded edge has that edge, with that cut. So
each edge across the cut is tried as a new one, and for it each edge of its cycle as the one that
goes. A choice that has been tried is ruled out for the later ones, so no tree comes twice.

An exchange changes only the loads on its cycle. Each vertex hangs from one *place* on the cycle, so
those loads follow from the traffic between the places.

A norm has no overloaded edge to start from, so there every edge is tried as a new one.
"""

import numpy as np

from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.power cimport raised
from nx_stc._core.kernels.resumable cimport Resumable


cdef enum:
    FREE = 0
    FIXED = 1
    BANNED = 2
    MOST_COMPARED = 6  # overloaded edges


cdef struct Vertex:
    int parent
    int edge  # to it
    int first  # its subtree is the vertices with this number and the next, up to `end`
    int end
    int place


cdef struct Link:  # an edge of a cycle, from its own place to the next
    int edge
    int status  # these two from before the exchange
    int64_t load
    int64_t left_over  # the culprit's load if this edge goes


cdef struct Pair:  # a row of the traffic, with the places of its ends
    int row
    int tail
    int head


cdef struct Level:  # the candidates, links and pairs from these places on are its own
    size_t candidates
    size_t links
    size_t pairs
    size_t closing  # the place of the candidate that is being tried
    int opening  # the place on its cycle of the edge that has gone, or -1
    int culprit  # if this is the last change, an edge that it must mend; or -1


cdef class NearbySearch(Resumable):
    """It has `overflowed` while it holds a tree that is good enough, until `take_tree`.

    A *lane* is a scenario in one direction. A load is the largest of its lanes.
    """

    cdef const int[::1] tails, heads
    cdef const int64_t[:, ::1] amounts  # in each lane, if a row goes the way that the places rise
    cdef const int64_t[::1] rooms, surcharge
    cdef const double[::1] factors
    cdef const unsigned char[::1] is_initial
    cdef unsigned char[::1] in_tree, status
    cdef int64_t[::1] loads
    cdef int m, lanes, turn, spare
    cdef double power
    cdef bint is_fresh, was_taken
    cdef vector[Vertex] vertices
    cdef vector[Level] levels
    cdef vector[Link] links
    cdef vector[Pair] pairs
    cdef vector[int] candidates, order, pending, overloaded
    cdef vector[int64_t] sums

    def __init__(self, graph, tree):
        """`tree` has all the initial edges."""
        super().__init__(graph)
        self.tails, self.heads, self.m = graph.traffic.tails, graph.traffic.heads, graph.m
        amounts = graph.amounts
        if graph.is_duplex:  # against the places, a row's lanes are turned by half
            self.turn, amounts = amounts.shape[1], np.c_[2 * amounts, 0 * amounts]
        self.lanes, self.surcharge = amounts.shape[1], graph.surcharge
        self.amounts = np.r_[np.repeat(graph.w1[:, None], self.lanes, axis=1), amounts]
        self.is_initial, self.spare = graph.changes.initial.view(np.uint8), graph.changes.most
        status, loads = BANNED * graph.capacities.is_excluded, np.zeros(graph.m, np.int64)
        status[False if graph.included is None else graph.included] = FIXED
        loads[tree], self.status = graph.carried(tree), status.astype(np.uint8)
        self.loads, self.in_tree = loads, np.isin(np.arange(graph.m), tree).view(np.uint8)
        self.power, self.is_fresh = graph.p if graph.p < np.inf else 0, True
        self.vertices.resize(graph.n)

    @property
    def byte_count(self):
        return self.pairs.size() * sizeof(Pair) + self.links.size() * sizeof(Link)

    def tighten(self, rooms):
        """Good trees have their cuts within these, which may only fall."""
        self.rooms = rooms

    def weigh(self, factors):
        """Good trees have a norm below 1, of their loads times these, which may only rise."""
        self.factors = factors

    def take_tree(self):
        if not self.overflowed:
            return None
        self.overflowed, self.was_taken = False, True
        return np.flatnonzero(self.in_tree).astype(np.int32)

    cdef int take_step(self) except -1 nogil:
        if self.is_fresh:
            self.overflowed = self._is_good() and not (self.power and self.was_taken)
            if not self.overflowed:
                self.is_fresh = self.was_taken = False
                self._branch()
        elif self.levels.empty():
            self.finished = True
        elif not self._open_next(&self.levels.back()):
            self._close_next(&self.levels.back())

    cdef bint _is_good(self) except -1 nogil:
        cdef double total = 0
        cdef int e
        self.overloaded.clear()
        for e in range(self.m):
            if self.in_tree[e] and self.power:
                total += raised((self.loads[e] + self.surcharge[e]) * self.factors[e], self.power)
            elif self.in_tree[e] and self.loads[e] > self.rooms[e]:
                self.overloaded.push_back(e)
        self.work += 30 + 2 * self.m
        return total < 1 and self.overloaded.empty()

    cdef int _branch(self) except -1 nogil:
        """On the overloaded edge with the fewest new edges across. The last must mend them all."""
        cdef int left = self.spare, chosen = 0, fewest = self.m + 1, count, i, e
        cdef int compared = min(<int>self.overloaded.size(), <int>MOST_COMPARED)
        for e in range(self.m):  # one that has replaced a failed edge may go for nothing
            if self.in_tree[e] and self.status[e] == FREE and not self.is_initial[e]:
                left += 1
        if not left:
            return 0
        self._root()
        for i in range(compared if left > 1 else 0):
            count = 0
            for e in range(self.m):
                if self._is_new(e) and self._crosses(e, self.overloaded[i]):
                    count += 1
            if count < fewest:
                chosen, fewest = i, count
        e = self.overloaded[0] if compared and left == 1 else -1
        self.levels.push_back(
            Level(self.candidates.size(), self.links.size(), self.pairs.size(), 0, -1, e)
        )
        for e in range(self.m):
            if self._is_new(e):
                for i in range(compared):
                    if (left == 1 or i == chosen) and not self._crosses(e, self.overloaded[i]):
                        break
                else:
                    self.candidates.push_back(e)
        self.levels.back().closing = self.candidates.size()
        self.work += 3 * self.m * (1 + compared)

    cdef inline bint _is_new(self, int e) noexcept nogil:
        return self.status[e] == FREE and not self.in_tree[e]

    cdef inline bint _crosses(self, int e, int tree_edge) noexcept nogil:
        cdef int v = self.tails[tree_edge]
        v = v if self.vertices[v].edge == tree_edge else self.heads[tree_edge]
        return self._is_below(self.tails[e], v) != self._is_below(self.heads[e], v)

    cdef inline bint _is_below(self, int u, int v) noexcept nogil:
        return self.vertices[v].first <= self.vertices[u].first < self.vertices[v].end

    cdef int _root(self) except -1 nogil:
        """Fill in the `vertices` but for their places, and their `order`, parents first."""
        cdef int n = self.vertices.size(), root, v, arc, i
        for v in range(n):
            self.vertices[v] = Vertex(v, -1, -1, 0, 0)
        self.order.clear()
        for root in range(n):
            if self.vertices[root].first < 0:
                self.pending.push_back(root)
            while not self.pending.empty():
                v = self.pending.back()
                self.pending.pop_back()
                self.vertices[v].first = self.order.size()
                self.order.push_back(v)
                for arc in range(self.offsets[v], self.offsets[v + 1]):
                    if self.in_tree[self.edges[arc]] and self.edges[arc] != self.vertices[v].edge:
                        self.vertices[self.neighbors[arc]].parent = v
                        self.vertices[self.neighbors[arc]].edge = self.edges[arc]
                        self.pending.push_back(self.neighbors[arc])
        for i in range(n - 1, -1, -1):
            v = self.order[i]
            self.vertices[v].end = max(self.vertices[v].end, i + 1)
            root = self.vertices[v].parent
            self.vertices[root].end = max(self.vertices[root].end, self.vertices[v].end)
        self.work += 15 * n + 4 * self.m

    cdef int _close_next(self, Level* level) except -1 nogil:
        """Be done with the candidate that was tried, and take the next or leave the level."""
        cdef size_t i
        for i in range(level.links, self.links.size()):
            self.status[self.links[i].edge] = self.links[i].status
        self.links.resize(level.links)
        self.pairs.resize(level.pairs)
        if level.closing < self.candidates.size():
            self.status[self.candidates[level.closing]] = BANNED
        if level.closing > level.candidates:
            level.closing, level.opening = level.closing - 1, -1
            self._trace(self.candidates[level.closing])
            return self._screen(level)
        for i in range(level.candidates, self.candidates.size()):
            self.status[self.candidates[i]] = FREE
        self.candidates.resize(level.candidates)
        self.levels.pop_back()

    cdef int _trace(self, int closing) except -1 nogil:
        """List its cycle, from its tail to its head and back over it, and the pairs."""
        cdef size_t first = self.links.size()
        cdef int v = self.tails[closing], u = self.heads[closing], top_place, row
        self._root()
        for row in self.order:
            self.vertices[row].place = -1
        while not self._is_below(u, v):
            self.vertices[v].place = self.links.size() - first
            self._add_link(self.vertices[v].edge)
            v = self.vertices[v].parent
        top_place = self.vertices[v].place = self.links.size() - first
        while u != v:
            self.pending.push_back(u)
            u = self.vertices[u].parent
        while not self.pending.empty():
            self._add_link(self.vertices[self.pending.back()].edge)
            self.vertices[self.pending.back()].place = self.links.size() - first
            self.pending.pop_back()
        self._add_link(closing)
        self.status[closing] = FIXED
        for v in self.order:
            if self.vertices[v].place < 0:
                u = self.vertices[v].parent
                self.vertices[v].place = top_place if u == v else self.vertices[u].place
        for row in range(self.tails.shape[0]):
            u, v = self.vertices[self.tails[row]].place, self.vertices[self.heads[row]].place
            if u != v:
                self.pairs.push_back(Pair(row, u, v))
        self.work += 4 * self.tails.shape[0]

    cdef inline int _add_link(self, int edge) except -1 nogil:
        self.links.push_back(Link(edge, self.status[edge], self.loads[edge], 0))

    cdef int _screen(self, Level* level) except -1 nogil:
        """Without the culprit, an edge of the cycle has the cut that the culprit has without it."""
        cdef int size = self.links.size() - level.links, i, j
        cdef Link* cycle = self.links.data() + level.links
        for i in range(size):
            if cycle[i].edge == level.culprit:
                self._load(cycle, size, i, level)
                for j in range(size):
                    cycle[j].left_over = self.loads[cycle[j].edge] if j != i else 0
                    self.loads[cycle[j].edge] = cycle[j].load

    cdef bint _open_next(self, Level* level) except -1 nogil:
        """Take back the level's exchange, and make its next one if there is any."""
        cdef int size = self.links.size() - level.links, i, e
        cdef Link* cycle = self.links.data() + level.links
        if level.opening >= 0:
            self._exchange(cycle[level.opening].edge, cycle[size - 1].edge)
            self.status[cycle[level.opening].edge] = FIXED
            for i in range(size):
                self.loads[cycle[i].edge] = cycle[i].load
        for i in range(level.opening + 1, size):
            e = cycle[i].edge
            if cycle[i].left_over and cycle[i].left_over > self.rooms[level.culprit]:
                continue
            if self.status[e] == FREE and self.is_initial[e] <= self.spare:
                self._exchange(cycle[size - 1].edge, e)
                self.status[e], self.is_fresh, level.opening = BANNED, True, i
                self._load(cycle, size, i, level)
                return True
        return False

    cdef inline void _exchange(self, int closing, int opening) noexcept nogil:
        self.in_tree[closing], self.in_tree[opening] = True, False
        self.spare += self.is_initial[closing] - self.is_initial[opening]

    cdef int _load(self, Link* cycle, int size, int opening, Level* level) except -1 nogil:
        """The cycle is now a path that begins after the opening. Sum the traffic along it."""
        cdef int lanes = self.lanes, start = opening + 1, u, v, lane, turn
        cdef int64_t amount
        cdef size_t i
        self.sums.assign(<size_t>size * lanes, 0)
        cdef int64_t* sums = self.sums.data()
        for i in range(level.pairs, self.pairs.size()):
            u, v, turn = self.pairs[i].tail - start, self.pairs[i].head - start, 0
            u, v = u + size * (u < 0), v + size * (v < 0)
            if u > v:
                u, v, turn = v, u, self.turn
            for lane in range(lanes):
                amount = self.amounts[self.pairs[i].row, turn]
                turn = turn + 1 if turn + 1 < lanes else 0
                sums[u * lanes + lane] += amount
                sums[v * lanes + lane] -= amount
        for u in range(size - 1):
            amount = 0
            for lane in range(u * lanes, (u + 1) * lanes):
                amount = max(amount, sums[lane])
                sums[lane + lanes] += sums[lane]
            self.loads[cycle[(start + u) % size].edge] = amount
        self.work += (3 + 2 * lanes) * (self.pairs.size() - level.pairs + size)
