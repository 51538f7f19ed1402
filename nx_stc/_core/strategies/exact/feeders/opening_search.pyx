"""Going through a feeder's trees by opening one line after another.

With some lines open and the rest closed, no flow loses less than the electrical one, so no tree
with those lines open does. Every other flow adds ``basis @ y`` to it, and |y|² to the loss. So to
move a chain's flow by d costs exactly |d|² over the squared length of its row of the basis. After
that only the y at right angles to this row are left: a reflection turns it to the last
coordinate, which is dropped.

An opening that would reach the ceiling is ruled out. Some line of each cycle must open, so the
search takes the cycle whose cheapest opening is dearest, tries each opening on it, and rules that
one out afterwards. Cycles come from the graph and not from the numbers, so rounding can never
make a tree out of something else.

A rating that the electrical flow breaks must move that flow, at a cost found in the same way. So
the row of a rated chain is kept even once the chain must stay closed.
"""

import numpy as np

from libc.math cimport INFINITY, copysign, fabs, sqrt

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.union_find cimport find


cdef struct Row:  # a chain that may still open, or has ratings
    int chain
    int tail  # with the chains that must stay closed contracted
    int head
    bint is_closed
    size_t basis  # where its row begins, right after its flow
    double square  # of its row's length


cdef struct Choice:
    double cost
    int row
    int opening


cdef struct Level:  # the rows, choices and ruled-out openings from these places on are its own
    double loss
    int changes
    int closed_ties  # lines that were open at first, and are now sure to be closed
    size_t rows
    size_t bases
    size_t choices
    size_t ruled_out
    int opening  # the choice that is being tried, or -1


cdef inline int insert(vector[Choice]& choices, size_t first, Choice new) except -1 nogil:
    """Keep those from `first` on in the order of falling cost."""
    cdef size_t i = choices.size()
    choices.push_back(new)
    while i > first and choices[i - 1].cost < new.cost:
        choices[i] = choices[i - 1]
        i -= 1
    choices[i] = new


cdef inline double squared_distance(const double* a, const double* b) noexcept nogil:
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])


cdef class OpeningSearch(Resumable):
    """It has `overflowed` while it holds a tree below the `ceiling`, until `take_tree`."""

    cdef public double ceiling
    cdef const int[::1] starts, disc_starts
    cdef const double[:, ::1] settings, centres
    cdef const double[::1] radii
    cdef const unsigned char[::1] is_change
    cdef int cycle_count, max_changes, most_closed, width
    cdef bint is_limited, is_rated
    cdef vector[Level] levels
    cdef vector[Row] rows
    cdef vector[double] bases, shift
    cdef vector[Choice] choices, by_cost
    cdef vector[int] ruled_out, tree, leader, degree, last_row
    cdef vector[char] is_ruled_out

    def __init__(self, chains, flow):
        graph = chains.graph
        cdef const int[::1] tails = graph.tails, heads = graph.heads
        cdef const double[::1] basis = np.c_[flow.flows, flow.basis].ravel()
        cdef const double[::1] squares = (flow.basis**2).sum(axis=1)
        cdef int c
        cdef size_t first
        self.width, self.is_rated = flow.flows.shape[1], len(chains.discs.radii) > 0
        self.disc_starts, self.centres, radii = chains.discs
        self.radii = radii + 2 * flow.error * chains.most_flow
        self.shift.resize(self.width)
        self.starts, self.settings = chains.starts, chains.settings
        self.is_change, self.cycle_count = chains.is_change.view(np.uint8), chains.cycle_count
        self.is_limited = chains.max_changes is not None
        self.max_changes = min(chains.max_changes, graph.m) if self.is_limited else graph.m
        self.most_closed = min(chains.most_closed, 2**30)
        self.is_ruled_out.assign(<size_t>len(chains.settings), 0)
        self.leader.resize(graph.n)
        self.degree.resize(graph.n)
        self.last_row.resize(graph.n)
        self.bases.assign(&basis[0], &basis[0] + basis.shape[0])
        for c in range(tails.shape[0]):
            first = <size_t>c * (self.width + self.cycle_count) + self.width
            self.rows.push_back(Row(c, tails[c], heads[c], False, first, squares[c]))
        self.ceiling = INFINITY
        self.levels.push_back(Level(flow.loss, 0, 0, 0, 0, 0, 0, -1))
        self._branch()

    def take_tree(self):
        """Its openings, if there is a new one."""
        tree = np.array(self.tree, np.int32) if self.overflowed else None
        self.overflowed = False
        return tree

    cdef int take_step(self) except -1 nogil:
        cdef Level* level = &self.levels.back()
        cdef Choice choice
        cdef size_t i
        cdef bint is_kept
        self.work += 20
        if level.opening >= 0:
            self._rule_out(level.opening)
        if self.choices.size() == level.choices or level.closed_ties > self.most_closed:
            return self._retreat()
        choice = self.choices.back()
        self.choices.pop_back()
        level.opening = choice.opening
        if level.loss + choice.cost >= self.ceiling:
            return self._retreat()  # the other choices are dearer
        if self.is_rated and self._distance(
            self.rows[choice.row].chain, &self.settings[choice.opening, 0]
        ):
            return 0
        if <int>self.levels.size() < self.cycle_count:
            self._open(choice)
            return self._branch()
        if self.is_rated:  # the last opening fixes all flows
            self._open(choice)
            is_kept = self._may_keep_ratings()
            self._retreat()
            if not is_kept:
                return 0
        self.tree.clear()
        for i in range(self.levels.size()):
            self.tree.push_back(self.levels[i].opening)
        self.overflowed = True

    cdef inline int _rule_out(self, int opening) except -1 nogil:
        self.is_ruled_out[opening] = True
        self.ruled_out.push_back(opening)
        self.levels.back().closed_ties += self.is_limited and not self.is_change[opening]

    cdef int _retreat(self) except -1 nogil:
        cdef Level* level = &self.levels.back()
        while self.ruled_out.size() > level.ruled_out:
            self.is_ruled_out[self.ruled_out.back()] = False
            self.ruled_out.pop_back()
        self.rows.resize(level.rows)
        self.choices.resize(level.choices)
        self.levels.pop_back()
        self.finished = self.levels.empty()

    cdef int _open(self, Choice choice) except -1 nogil:
        """Add the level at which this opening is made."""
        cdef Level above = self.levels.back()
        cdef Row opened = self.rows[choice.row], row
        cdef int size = self.cycle_count - self.levels.size(), width = self.width, j  # of the rows
        cdef size_t end = self.rows.size(), place = self.rows.back().basis + size + 1, i
        self.levels.push_back(
            Level(
                above.loss + choice.cost, above.changes + self.is_change[choice.opening],
                above.closed_ties, end, place, self.choices.size(), self.ruled_out.size(), -1,
            )
        )
        if self.is_limited:
            for j in range(self.starts[opened.chain], self.starts[opened.chain + 1]):
                if j != choice.opening and not self.is_ruled_out[j]:
                    self._rule_out(j)
        if self.bases.size() < place + (end - above.rows) * (width + size):
            self.bases.resize(place + (end - above.rows) * (width + size))

        cdef double* mirror = &self.bases[opened.basis]
        cdef double* old
        cdef double* new
        cdef double length = copysign(sqrt(opened.square), mirror[size]), dot, turn
        cdef double scale = 1 / (opened.square + fabs(length * mirror[size]))
        cdef double* shift = self.shift.data()
        for j in range(width):
            shift[j] = (self.settings[choice.opening, j] - mirror[j - width]) / opened.square
        for i in range(above.rows, end):
            if <int>i == choice.row:
                continue
            row = self.rows[i]
            old, new, dot = &self.bases[row.basis], &self.bases[place] + width, 0
            for j in range(size + 1):
                dot += old[j] * mirror[j]
            turn, row.square = (dot + length * old[size]) * scale, 0
            for j in range(size):
                new[j] = old[j] - turn * mirror[j]
                row.square += new[j] * new[j]
            j = -width
            while j < 0:
                new[j] = old[j] + dot * shift[j + width]
                new[j + 1] = old[j + 1] + dot * shift[j + width + 1]
                j += 2
            row.basis, place = place + width, place + width + size
            self.rows.push_back(row)
        self.work += (end - above.rows) * (8 + width + size)

    cdef inline double _cost(self, Row* row, int opening) noexcept nogil:
        """0 if rounding has left no number, since a low cost rules nothing out."""
        cdef const double* flow = &self.bases[row.basis - self.width]
        cdef const double* setting = &self.settings[opening, 0]
        cdef double cost = squared_distance(flow, setting)
        cdef int j
        for j in range(2, self.width, 2):
            cost += squared_distance(flow + j, setting + j)
        cost /= row.square
        return cost if cost < INFINITY else 0

    cdef double _distance(self, int chain, const double* flow) noexcept nogil:
        """At most the square of how far this flow must move to keep the chain's ratings."""
        cdef double total = 0, farthest, square
        cdef int j, i
        for j in range(0, self.width, 2):
            farthest = 0
            for i in range(self.disc_starts[chain], self.disc_starts[chain + 1]):
                square = squared_distance(flow + j, &self.centres[i, j])
                if square > self.radii[i] * self.radii[i]:
                    farthest = max(farthest, sqrt(square) - self.radii[i])
            total += farthest * farthest
        self.work += self.width * (1 + self.disc_starts[chain + 1] - self.disc_starts[chain])
        return total

    cdef bint _may_keep_ratings(self) noexcept nogil:
        """Whether each row of the last level can, below the ceiling."""
        cdef double spare = self.ceiling - self.levels.back().loss, distance
        cdef size_t i
        cdef Row* row
        for i in range(self.levels.back().rows, self.rows.size()):
            row = &self.rows[i]
            distance = self._distance(row.chain, &self.bases[row.basis - self.width])
            if distance > 0 and spare * row.square <= distance < INFINITY:
                return False
        return True

    cdef int _branch(self) except -1 nogil:
        """Give the last level its choices; none if it has no tree below the ceiling."""
        cdef Level* level = &self.levels.back()
        cdef size_t i, kept = level.rows
        cdef int* leader = self.leader.data()
        cdef int opening, tail, head
        cdef bint may_change = level.changes < self.max_changes
        cdef double cost, cheapest
        cdef Row* row
        if self.is_rated and not self._may_keep_ratings():
            return 0
        self._separate()
        self.by_cost.clear()
        for i in range(level.rows, self.rows.size()):
            row, cheapest = &self.rows[i], INFINITY
            if row.is_closed:
                self.rows[kept] = row[0]
                kept += 1
                continue
            for opening in range(self.starts[row.chain], self.starts[row.chain + 1]):
                if not self.is_ruled_out[opening]:
                    cost = self._cost(row, opening)
                    if level.loss + cost >= self.ceiling or (
                        self.is_change[opening] and not may_change
                    ):
                        self._rule_out(opening)
                    else:
                        cheapest = min(cheapest, cost)
            self.work += (1 + self.width) * (self.starts[row.chain + 1] - self.starts[row.chain])
            self.work += 30
            if cheapest < INFINITY:
                self.rows[kept] = row[0]
                insert(self.by_cost, 0, Choice(cheapest, kept, -1))
                kept += 1
                continue
            tail, head = find(leader, row.tail), find(leader, row.head)
            if tail == head:
                return 0  # a cycle stays closed
            leader[tail] = head
            if self.disc_starts[row.chain] < self.disc_starts[row.chain + 1]:
                row.is_closed = True
                self.rows[kept] = row[0]
                kept += 1
        self.rows.resize(kept)
        for i in range(level.rows, kept):
            row = &self.rows[i]
            row.tail, row.head = find(leader, row.tail), find(leader, row.head)
        self._choose_on_dearest_cycle()

    cdef void _separate(self) noexcept nogil:
        """Make each end of the last level's rows a set of its own, without edges."""
        cdef size_t i
        cdef int side, v
        for i in range(self.levels.back().rows, self.rows.size()):
            for side in range(2):
                v = self.rows[i].head if side else self.rows[i].tail
                self.leader[v], self.degree[v], self.last_row[v] = v, 0, 0

    cdef int _choose_on_dearest_cycle(self) except -1 nogil:
        """Add the rows, dearest first, until they hold a cycle. Then peel off all that is not it.

        `last_row` is the XOR of a vertex's rows, so at a leaf it is the only one.
        """
        cdef int* leader = self.leader.data()
        cdef int count = 0, tail = 0, head = 1, i, side, v, r, opening
        cdef Row* row
        while tail != head:
            r = self.by_cost[count].row
            row, count = &self.rows[r], count + 1
            tail, head = find(leader, row.tail), find(leader, row.head)
            leader[tail] = head
            for side in range(2):
                v = row.head if side else row.tail
                self.degree[v] += 1
                self.last_row[v] ^= r
        for i in range(2 * count):
            row = &self.rows[self.by_cost[i // 2].row]
            v = row.head if i % 2 else row.tail
            while self.degree[v] == 1:
                r, self.degree[v] = self.last_row[v], 0
                v ^= self.rows[r].tail ^ self.rows[r].head
                self.degree[v] -= 1
                self.last_row[v] ^= r
        for i in range(count):
            r = self.by_cost[i].row
            row = &self.rows[r]
            if self.degree[row.tail] and self.degree[row.head]:
                for opening in range(self.starts[row.chain], self.starts[row.chain + 1]):
                    if not self.is_ruled_out[opening]:
                        insert(
                            self.choices,
                            self.levels.back().choices,
                            Choice(self._cost(row, opening), r, opening),
                        )
        self.work += 30 * count + 20 * (self.choices.size() - self.levels.back().choices)
