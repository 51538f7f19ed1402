"""The AC power flow of a radial state, by backward and forward sweeps.

Going towards the source, each line adds what it loses at the present voltages to the power beyond
it. Going back out, that power gives the line's drop in voltage. In a tree no angles are needed:
with u = |V|², a line that sends S through the impedance z ends at u - 2 Re(z̄ S) + |z I|².
"""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt

from nx_stc._core.kernels.containers cimport vector


cdef int MOST_SWEEPS = 100
cdef double PRECISION = 1e-8, COLLAPSED = 0.04  # of u
cdef double SLACK = 5e-7  # a source may sit exactly at its bus's limit
cdef double DIVERGED = 1000  # an excess beyond any other


cdef struct Bus:  # and the line that feeds it
    int vertex
    int parent  # its place in the order
    int line
    int near  # the taps of the line's two ends
    int far
    double r, x, g, b
    double idle_g, idle_b  # of the open lines that it energises
    double u
    double p, q  # what the bus passes on, and then what enters the line's impedance
    double square  # of the current there
    double peak  # the square of the larger current at the line's ends


cdef class Sweep:
    cdef const int[::1] offsets, neighbors, edges, tails, heads, idle_at
    cdef const int[:, ::1] taps
    cdef const double[::1] impedances, charging, weights, low, high, currents
    cdef const double[:, ::1] gains, powers
    cdef int source
    cdef vector[Bus] buses  # those with a supply, parents first
    cdef vector[int] place
    cdef vector[char] is_open
    cdef vector[double] lowest, highest, heaviest

    def __init__(self, circuit):
        graph = circuit.graph
        self.offsets, self.neighbors, self.edges = graph.adjacency
        self.tails, self.heads, self.source = graph.tails, graph.heads, circuit.source
        self.impedances = circuit.impedances.view(float)
        self.charging = circuit.charging.view(float)
        self.idle_at, self.taps, self.gains = circuit.idle_at, circuit.taps, circuit.gains
        self.powers, self.weights = circuit.powers.view(float), circuit.weights
        self.low, self.high, self.currents = circuit.low, circuit.high, circuit.currents

    def judge(self, tuple state):
        """The *excess*, which adds up how far each limit is broken at worst; and the loss."""
        self._switch(state)
        cdef size_t n = self.buses.size(), i
        cdef double loss = 0, own, excess = 0
        cdef int case
        cdef Bus* bus
        self.lowest.assign(n, INFINITY)
        self.highest.assign(n, 0)
        self.heaviest.assign(n, 0)
        for case in range(self.weights.shape[0]):
            own = self._solve(case)
            if own == INFINITY:
                return DIVERGED, self._first_loss(case)
            loss += self.weights[case] * own
            for i in range(1, n):
                self.lowest[i] = min(self.lowest[i], self.buses[i].u)
                self.highest[i] = max(self.highest[i], self.buses[i].u)
                self.heaviest[i] = max(self.heaviest[i], self.buses[i].peak)
        for i in range(1, n):
            bus = &self.buses[i]
            excess += max(0, self.low[bus.vertex] - sqrt(self.lowest[i]) - SLACK)
            excess += max(0, sqrt(self.highest[i]) - self.high[bus.vertex] - SLACK)
            excess += max(0, sqrt(self.heaviest[i]) / self.currents[bus.line] - 1 - SLACK)
        return min(excess, DIVERGED / 2), loss

    def flows(self, tuple state):
        """The fields of `Flows`."""
        self._switch(state)
        cdef int cases = self.weights.shape[0], case
        cdef size_t i
        arrays = [np.full((cases, size), np.nan) for size in (len(self.low), len(self.currents), 1)]
        cdef double[:, ::1] voltages = arrays[0], currents = arrays[1], losses = arrays[2]
        cdef double loss
        for case in range(cases):
            loss = self._solve(case)
            if loss < INFINITY:
                losses[case, 0], voltages[case, self.source] = loss, 1
                for i in range(1, self.buses.size()):
                    voltages[case, self.buses[i].vertex] = sqrt(self.buses[i].u)
                    currents[case, self.buses[i].line] = sqrt(self.buses[i].peak)
        return arrays[0], arrays[1], arrays[2][:, 0]

    def cycle(self, tuple state, int line):
        """The closed lines that make a cycle with this one; None unless it has two supplies."""
        self._switch(state)
        cdef int i = self.place[self.tails[line]], j = self.place[self.heads[line]]
        if i < 0 or j < 0:
            return None
        lines = []
        while i != j:
            if i < j:  # the later one is no ancestor of the other
                i, j = j, i
            lines.append(self.buses[i].line)
            i = self.buses[i].parent
        return lines

    cdef int _switch(self, tuple state) except -1:
        cdef size_t i = 0
        cdef int v, u, e, arc, side
        cdef Bus bus
        self.is_open.assign(<size_t>self.tails.shape[0], 0)
        for e in state:
            self.is_open[e] = True
        self.place.assign(<size_t>self.low.shape[0], -1)
        self.buses.clear()
        bus.vertex, bus.idle_g, bus.idle_b, self.place[self.source] = self.source, 0, 0, 0
        self.buses.push_back(bus)
        while i < self.buses.size():
            v = self.buses[i].vertex
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u, e = self.neighbors[arc], self.edges[arc]
                if self.is_open[e] and self.idle_at[e] == v:
                    self.buses[i].idle_g += 2 * self.charging[2 * e]
                    self.buses[i].idle_b += 2 * self.charging[2 * e + 1]
                elif not self.is_open[e] and self.place[u] < 0:
                    side, self.place[u] = self.tails[e] != v, self.buses.size()
                    bus.vertex, bus.parent, bus.line = u, i, e
                    bus.near, bus.far = self.taps[e, side], self.taps[e, 1 - side]
                    bus.r, bus.x = self.impedances[2 * e], self.impedances[2 * e + 1]
                    bus.g, bus.b = self.charging[2 * e], self.charging[2 * e + 1]
                    self.buses.push_back(bus)
            i += 1

    cdef double _solve(self, int case) noexcept:
        """The loss, or infinity if the sweeps do not converge."""
        cdef double loss
        cdef int outcome = 0
        self._first_loss(case)
        for _ in range(MOST_SWEEPS):
            outcome = self._forward(&self.gains[case, 0])
            if outcome < 0:
                break
            loss = self._backward(&self.gains[case, 0], &self.powers[case, 0])
            if outcome:
                return loss
        return INFINITY

    cdef double _first_loss(self, int case) noexcept:
        """At the nominal voltage."""
        cdef size_t i
        for i in range(self.buses.size()):
            self.buses[i].u = 1
        return self._backward(&self.gains[case, 0], &self.powers[case, 0])

    cdef double _backward(self, const double* gains, const double* powers) noexcept:
        cdef Bus* bus
        cdef Bus* parent
        cdef double loss = 0, near, far, p, q
        cdef int i
        for i in range(<int>self.buses.size()):
            bus = &self.buses[i]
            bus.p = powers[2 * bus.vertex] + bus.idle_g * bus.u
            bus.q = powers[2 * bus.vertex + 1] - bus.idle_b * bus.u
        for i in range(<int>self.buses.size() - 1, 0, -1):
            bus = &self.buses[i]
            parent = &self.buses[bus.parent]
            near, far = parent.u * gains[bus.near], bus.u * gains[bus.far]
            bus.peak = (bus.p * bus.p + bus.q * bus.q) / far
            p, q = bus.p + bus.g * far, bus.q - bus.b * far
            bus.square = (p * p + q * q) / far
            bus.p, bus.q = p + bus.r * bus.square, q + bus.x * bus.square
            p, q = bus.p + bus.g * near, bus.q - bus.b * near
            bus.peak = max(bus.peak, (p * p + q * q) / near)
            parent.p, parent.q = parent.p + p, parent.q + q
            loss += bus.r * bus.square + bus.g * (near + far)
        return loss

    cdef int _forward(self, const double* gains) noexcept:
        """1 if the voltages have settled, and -1 if one has collapsed."""
        cdef Bus* bus
        cdef double u, change = 0
        cdef size_t i
        for i in range(1, self.buses.size()):
            bus = &self.buses[i]
            u = self.buses[bus.parent].u * gains[bus.near] - 2 * (bus.r * bus.p + bus.x * bus.q)
            u = (u + (bus.r * bus.r + bus.x * bus.x) * bus.square) / gains[bus.far]
            if not COLLAPSED < u < 1 / COLLAPSED:
                return -1
            change, bus.u = max(change, fabs(u - bus.u)), u
        return change < PRECISION
