"""Annealing a feeder: close an open line, and open one on the cycle that this makes.

That sends a flow round the cycle, as large as the flow f of the line that opens. Let R be the
cycle's resistance, and D the sum of resistance times flow along it, in the direction of f. Then
the loss changes by R|f|² - 2 f·D. So one walk round the cycle prices every line on it, and one is
drawn with the odds exp(-change / heat).

A price on |f|² is just more resistance. So a line that is found above its rating gets some more,
and loses it again while it is not. That keeps the search near the edge of what the ratings allow.
"""

import numpy as np

from libc.math cimport exp
from libc.stdint cimport int64_t, uint64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.rng cimport random_below, random_unit


cdef double NEGLIGIBLE = 12  # in the heat
cdef double RISE = 1.3, FALL = 0.95  # of the added resistance, at each look at a line


cdef struct Bus:  # and the line that feeds it
    int64_t seen  # the last step that came by
    int parent
    int line


cdef class Exchanger(Resumable):
    """Under a limit on changes it may pass the limit, at a price that rises while it does."""

    cdef public double heat
    cdef const int[::1] tails, heads
    cdef const double[::1] resistances, limits  # the latter on |f|², if it `is_rated`
    cdef double[::1] felt  # the resistances with what was added
    cdef int64_t[:, ::1] flows  # into each bus
    cdef const unsigned char[::1] is_fixed, is_initial
    cdef vector[Bus] buses
    cdef vector[int] open_lines, best_open_lines, cycle, other_side
    cdef vector[double] changes_in_loss, odds
    cdef double loss, least, price  # the losses count from that of the first tree
    cdef double overload, least_overload, most_added
    cdef int source, changes, max_changes, width, overloaded
    cdef int64_t steps
    cdef uint64_t random
    cdef bint is_best, is_rated
    cdef object is_usable

    def __init__(self, graph, supply, tree, uint64_t seed):
        feeder = supply.feeder
        self.tails, self.heads, self.resistances = graph.tails, graph.heads, feeder.resistances
        self.is_fixed, self.is_usable = supply.is_fixed.view(np.uint8), supply.is_usable
        self.source, self.random, self.is_best = feeder.source, seed, True
        is_initial, self.max_changes = supply.changes or (np.zeros(graph.m, bool), 0)
        self.is_initial, self.changes = is_initial.view(np.uint8), np.delete(is_initial, tree).sum()

        places, vertices, amounts = feeder.flows(graph, tree)
        flows = np.zeros_like(feeder.loads)
        flows[vertices] = amounts
        self.flows, self.width, self.felt = flows, flows.shape[1], feeder.resistances.copy()
        if feeder.ratings is not None:
            self.is_rated, self.limits = True, feeder.ratings**2
            self.most_added = 1000 * (feeder.resistances.sum() or feeder.penalty)
        cdef const int[::1] lines = tree[places], fed = vertices
        cdef int i, parent
        self.buses.assign(<size_t>graph.n, Bus(0, -1, -1))
        for i in range(fed.shape[0]):
            parent = self.tails[lines[i]] ^ self.heads[lines[i]] ^ fed[i]
            self.buses[fed[i]] = Bus(0, parent, lines[i])
            if self.is_rated:
                self._book(fed[i], 1)
        self.loss, self.least_overload = 0, self.overload
        is_open = supply.is_usable.copy()
        is_open[tree] = False
        for i in np.flatnonzero(is_open).tolist():
            self.open_lines.push_back(i)
        self.finished = self.open_lines.empty()

    def best_tree(self):
        is_closed = self.is_usable.copy()
        if self.is_best:
            self.best_open_lines.assign(self.open_lines.begin(), self.open_lines.end())
        is_closed[self.best_open_lines] = False
        return np.flatnonzero(is_closed).astype(np.int32)

    cdef int take_step(self) except -1 nogil:
        cdef int place = random_below(&self.random, self.open_lines.size())
        cdef int closing = self.open_lines[place], near = self._walk(closing), i, opening
        cdef int size = self.cycle.size()
        cdef double r
        if self.is_rated:
            self._adapt(closing)
        self._price(closing, near)
        self.work += 40 + 6 * self.width * size
        if self.max_changes:
            r = self.heat / self.open_lines.size()
            self.price = max(0, self.price + (r if self.changes > self.max_changes else -r))
        i = self._draw(closing)
        if i < 0:
            return 0

        opening = self.buses[self.cycle[i]].line
        self.changes += self.is_initial[opening] - self.is_initial[closing]
        if self.is_rated:
            self._book_cycle(-1)
        else:
            self.loss += self.changes_in_loss[i]
        self._exchange(closing, i, near)
        if self.is_rated:
            self._book_cycle(1)
        if self.changes <= self.max_changes and (
            self.overload < self.least_overload
            or (self.overload == self.least_overload and self.loss < self.least)
        ):
            self.least, self.least_overload, self.is_best = self.loss, self.overload, True
        elif self.is_best:
            self.best_open_lines.assign(self.open_lines.begin(), self.open_lines.end())
            self.is_best = False
        self.open_lines[place] = opening

    cdef int _walk(self, int line) except -1 nogil:
        """List the buses fed along the cycle, up from the tail and then up from the head; return
        how many are on the tail's side. Both sides climb in turns, until one meets the other."""
        cdef int u = self.tails[line], v = self.heads[line], top
        cdef Bus* buses = self.buses.data()
        self.steps += 1
        buses[u].seen = buses[v].seen = self.steps
        while True:
            if u != self.source:
                u = buses[u].parent
                if buses[u].seen == self.steps:
                    break
                buses[u].seen = self.steps
            u, v = v, u
        top = u
        self.cycle.clear()
        self._climb(self.tails[line], top)
        cdef int near = self.cycle.size()
        self._climb(self.heads[line], top)
        return near

    cdef inline int _climb(self, int v, int top) except -1 nogil:
        while v != top:
            self.cycle.push_back(v)
            v = self.buses[v].parent

    cdef inline int _price(self, int closing, int near) except -1 nogil:
        """For each line on the cycle, the change in the felt loss if it opens."""
        cdef int size = self.cycle.size(), i, j
        cdef double resistance, real, reactive, r, p, q
        cdef int64_t* flow
        self.changes_in_loss.assign(<size_t>size, 0)
        for j in range(0, self.width, 2):
            resistance, real, reactive = self.felt[closing], 0, 0
            for i in range(size):
                flow, r = &self.flows[self.cycle[i], j], self.felt[self.buses[self.cycle[i]].line]
                resistance += r
                r = r if i < near else -r
                real, reactive = real + r * flow[0], reactive + r * flow[1]
            for i in range(size):
                p, q = self.flows[self.cycle[i], j], self.flows[self.cycle[i], j + 1]
                r = (2 if i < near else -2) * (p * real + q * reactive)
                self.changes_in_loss[i] += resistance * (p * p + q * q) - r

    cdef inline double _peak(self, int v, double* total) noexcept nogil:
        """The largest |f|² of any case into bus v; and their `total`."""
        cdef double peak = 0, p, q
        cdef int j
        total[0] = 0
        for j in range(0, self.width, 2):
            p, q = self.flows[v, j], self.flows[v, j + 1]
            peak, total[0] = max(peak, p * p + q * q), total[0] + p * p + q * q
        return peak

    cdef void _adapt(self, int closing) noexcept nogil:
        cdef double total, added
        cdef int line
        self.felt[closing] += (1 - FALL) * (self.resistances[closing] - self.felt[closing])
        for v in self.cycle:
            line = self.buses[v].line
            added = FALL * (self.felt[line] - self.resistances[line])
            if self._peak(v, &total) > self.limits[line]:
                added = min(RISE * added + self.heat / total, self.most_added)
            self.felt[line] = self.resistances[line] + added
        self.work += 4 * self.width * self.cycle.size()

    cdef void _book_cycle(self, int sign) noexcept nogil:
        for v in self.cycle:
            self._book(v, sign)
        self.work += 3 * self.width * self.cycle.size()

    cdef inline void _book(self, int v, int sign) noexcept nogil:
        """Count the loss and the overload of the line into v, or with `sign` -1 take it back."""
        cdef double total, peak = self._peak(v, &total)
        cdef int line = self.buses[v].line
        self.loss += sign * self.resistances[line] * total
        if peak > self.limits[line]:
            self.overloaded += sign
            self.overload += sign * (2 - self.limits[line] / peak)
            self.overload *= self.overloaded > 0  # without what rounding has left

    cdef int _draw(self, int closing) except -2 nogil:
        """Return a place on the cycle, or -1 to stay."""
        cdef int size = self.cycle.size(), i, line
        cdef double least = 0, total, x
        self.odds.assign(self.changes_in_loss.begin(), self.changes_in_loss.end())
        for i in range(size):
            line = self.buses[self.cycle[i]].line
            self.odds[i] += self.price * (self.is_initial[line] - self.is_initial[closing])
            if not self.is_fixed[line]:
                least = min(least, self.odds[i])
        total = exp(least / self.heat)
        for i in range(size):
            x, self.odds[i] = (self.odds[i] - least) / self.heat, 0
            if x < NEGLIGIBLE and not self.is_fixed[self.buses[self.cycle[i]].line]:
                self.odds[i] = exp(-x)
                total += self.odds[i]
        total *= random_unit(&self.random)
        for i in range(size):
            total -= self.odds[i]
            if total < 0:
                return i
        return -1

    cdef void _exchange(self, int closing, int place, int near) noexcept nogil:
        """The buses below the one at `place` are now fed from the other side."""
        cdef int first = 0 if place < near else near, i
        cdef int parent = self.heads[closing] if place < near else self.tails[closing]
        cdef Bus new = Bus(0, parent, closing), old
        cdef int64_t moved, carried
        cdef int j
        for j in range(self.width):
            carried = moved = self.flows[self.cycle[place], j]
            for i in range(<int>self.cycle.size()):
                if (i < near) != (place < near):
                    self.flows[self.cycle[i], j] += moved
                elif i > place:
                    self.flows[self.cycle[i], j] -= moved
            for i in range(first, place + 1):
                carried, self.flows[self.cycle[i], j] = (
                    moved - self.flows[self.cycle[i], j], carried
                )
        for i in range(first, place + 1):
            old = self.buses[self.cycle[i]]
            self.buses[self.cycle[i]], new = new, Bus(0, self.cycle[i], old.line)
        self.work += 3 * self.width * self.cycle.size()
