"""Annealing a feeder: close an open line, and open one on the cycle that this makes.

That sends a flow round the cycle, as large as the flow f of the line that opens. Let R be the
cycle's resistance, and D the sum of resistance times flow along it, in the direction of f. Then
the loss changes by R|f|² - 2 f·D. So one walk round the cycle prices every line on it, and one is
drawn with the odds exp(-change / heat).
"""

import numpy as np

from libc.math cimport exp
from libc.stdint cimport int64_t, uint64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.rng cimport random_below, random_unit


cdef double NEGLIGIBLE = 12  # in the heat


cdef struct Bus:  # and the line that feeds it
    int64_t real
    int64_t reactive
    int64_t seen  # the last step that came by
    int parent
    int line


cdef class Exchanger(Resumable):
    """Under a limit on changes it may pass the limit, at a price that rises while it does."""

    cdef public double heat
    cdef const int[::1] tails, heads
    cdef const double[::1] resistances
    cdef const unsigned char[::1] is_fixed, is_initial
    cdef vector[Bus] buses
    cdef vector[int] open_lines, best_open_lines, cycle, other_side
    cdef vector[double] odds
    cdef double loss, least, price  # the losses count from that of the first tree
    cdef int source, changes, max_changes
    cdef int64_t steps
    cdef uint64_t random
    cdef bint is_best
    cdef object is_usable

    def __init__(self, graph, supply, tree, uint64_t seed):
        feeder = supply.feeder
        self.tails, self.heads, self.resistances = graph.tails, graph.heads, feeder.resistances
        self.is_fixed, self.is_usable = supply.is_fixed.view(np.uint8), supply.is_usable
        self.source, self.random, self.is_best = feeder.source, seed, True
        is_initial = np.ones(graph.m, bool) if feeder.initial is None else feeder.initial
        self.is_initial, self.changes = is_initial.view(np.uint8), (~is_initial[tree]).sum()
        self.max_changes = feeder.max_changes or 0

        places, vertices, amounts = feeder.flows(graph, tree)
        cdef const int[::1] lines = tree[places], fed = vertices
        cdef const int64_t[:, ::1] flows = amounts
        cdef int i, parent
        self.buses.assign(<size_t>graph.n, Bus(0, 0, 0, -1, -1))
        for i in range(fed.shape[0]):
            parent = self.tails[lines[i]] ^ self.heads[lines[i]] ^ fed[i]
            self.buses[fed[i]] = Bus(flows[i, 0], flows[i, 1], 0, parent, lines[i])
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
        cdef double resistance = self.resistances[closing], real = 0, reactive = 0, r
        cdef Bus* bus
        for i in range(size):
            bus = &self.buses[self.cycle[i]]
            r = self.resistances[bus.line]
            resistance += r
            r = r if i < near else -r
            real, reactive = real + r * bus.real, reactive + r * bus.reactive
        self.odds.resize(size)
        for i in range(size):
            self.odds[i] = self._change(i, near, resistance, real, reactive)
        self.work += 40 + 12 * size
        if self.max_changes:
            r = self.heat / self.open_lines.size()
            self.price = max(0, self.price + (r if self.changes > self.max_changes else -r))
        i = self._draw(closing)
        if i < 0:
            return 0

        opening = self.buses[self.cycle[i]].line
        self.loss += self._change(i, near, resistance, real, reactive)
        self.changes += self.is_initial[opening] - self.is_initial[closing]
        if self.loss < self.least and self.changes <= self.max_changes:
            self.least, self.is_best = self.loss, True
        elif self.is_best:
            self.best_open_lines.assign(self.open_lines.begin(), self.open_lines.end())
            self.is_best = False
        self.open_lines[place] = opening
        self._exchange(closing, i, near)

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

    cdef inline double _change(
        self, int i, int near, double resistance, double real, double reactive
    ) noexcept nogil:
        cdef Bus* bus = &self.buses[self.cycle[i]]
        cdef double p = bus.real, q = bus.reactive, twice = 2 if i < near else -2
        return resistance * (p * p + q * q) - twice * (p * real + q * reactive)

    cdef int _draw(self, int closing) noexcept nogil:
        """Turn the changes in `odds` into odds. Return a place on the cycle, or -1 to stay."""
        cdef int size = self.cycle.size(), i, line
        cdef double least = 0, total, x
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
        cdef Bus moved = self.buses[self.cycle[place]], old
        cdef Bus new = Bus(moved.real, moved.reactive, 0, parent, closing)
        cdef Bus* bus
        for i in range(<int>self.cycle.size()):
            bus = &self.buses[self.cycle[i]]
            if (i < near) != (place < near):
                bus.real, bus.reactive = bus.real + moved.real, bus.reactive + moved.reactive
            elif i > place:
                bus.real, bus.reactive = bus.real - moved.real, bus.reactive - moved.reactive
        for i in range(first, place + 1):
            old = self.buses[self.cycle[i]]
            self.buses[self.cycle[i]] = new
            new = Bus(
                moved.real - old.real, moved.reactive - old.reactive, 0, self.cycle[i], old.line
            )
        self.work += 6 * self.cycle.size()
