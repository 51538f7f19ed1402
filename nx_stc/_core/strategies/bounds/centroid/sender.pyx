"""Flows from each vertex to its nearest mass, by shortest paths where busy arcs count as long."""

import numpy as np

from libc.math cimport INFINITY, expf
from libc.stdint cimport int64_t
from libcpp.pair cimport pair

from nx_stc._core.kernels.containers cimport priority_queue, vector


cdef struct Entry:
    int edge
    int64_t amount  # from its tail to its head


cdef class Sender:
    """For a connected graph with positive weights. A sender serves the nearest `reach` of mass.

    Arc 2e runs along edge e, and arc 2e + 1 against it; `load` is the total flow over each. An
    arc's length is exp(sharpness * its usage / the highest usage) / its weight.
    """

    cdef readonly object load
    cdef readonly object crowding  # the mean exponential on each sender's last paths
    cdef int64_t reach, work
    cdef int64_t[::1] loads
    cdef const int64_t[::1] masses
    cdef const int[::1] offsets, neighbors, arcs
    cdef const double[::1] thinness
    cdef double[::1] costs
    cdef double steepness
    cdef vector[vector[Entry]] flows
    cdef vector[float] length, distance
    cdef vector[int] order, reached, way_in, above
    cdef vector[int64_t] below, amounts

    def __init__(self, graph, masses, int64_t reach):
        self.offsets, self.neighbors, edges = graph.adjacency
        self.arcs = 2 * edges + (graph.tails[edges] == self.neighbors).astype(np.int32)
        self.masses, self.reach, self.thinness = masses, reach, graph.w1.max() / graph.w1
        self.loads = self.load = np.zeros(2 * graph.m, np.int64)
        self.costs = self.crowding = np.zeros(graph.n)
        self.flows.resize(graph.n)
        self.length.resize(2 * graph.m)
        self.distance.assign(graph.n, INFINITY)
        self.way_in.resize(graph.n)
        self.above.resize(graph.n)
        self.below.resize(graph.n)
        self.amounts.resize(graph.m)

    def send(self, const int[::1] senders, const int64_t[::1] rates, double sharpness):
        """Add what brings each of the nearest vertices its mass times the rate; return the work."""
        cdef int i, arc
        cdef double peak = 1e-300
        self.work = 10 * self.loads.shape[0]
        with nogil:
            for arc in range(self.loads.shape[0]):
                peak = max(peak, self.loads[arc] * self.thinness[arc >> 1])
            self.steepness = sharpness / peak if peak > 1e-300 else 0
            for arc in range(self.loads.shape[0]):
                self._add_load(arc, 0, sharpness)
            for i in range(senders.shape[0]):
                self._search(senders[i])
                self._add_flow(senders[i], rates[i], sharpness)
        return self.work

    def flow_of(self, int sender):
        """A row for each edge that it uses: the edge, and the amount."""
        result = np.empty((self.flows[sender].size(), 2), np.int64)
        cdef int64_t[:, ::1] rows = result
        cdef int i
        for i in range(rows.shape[0]):
            rows[i, 0], rows[i, 1] = self.flows[sender][i].edge, self.flows[sender][i].amount
        return result

    cdef inline void _add_load(self, int arc, int64_t amount, double sharpness) noexcept nogil:
        self.loads[arc] += amount
        cdef double thinness = self.thinness[arc >> 1]
        # Shifted and capped so that no length, and no sum of them, is too large for a float.
        cdef float exponent = min(10.0, self.steepness * self.loads[arc] * thinness - sharpness)
        self.length[arc] = expf(exponent) * thinness

    cdef int _search(self, int root) except -1 nogil:
        """Dijkstra's tree as far as the reach, with what each vertex takes in `below`."""
        cdef priority_queue[pair[float, int]] nearest  # negated distances, and their vertices
        cdef int64_t left = self.reach
        cdef int v, u, arc
        cdef float far, further
        self.order.clear()
        self.reached.assign(1, root)
        self.distance[root] = 0
        nearest.push(pair[float, int](0, root))
        while left:
            far, v = -nearest.top().first, nearest.top().second
            nearest.pop()
            if far > self.distance[v]:
                continue
            self.order.push_back(v)
            self.below[v] = min(left, self.masses[v])
            left -= self.below[v]
            self.work += 80 + 8 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u, further = self.neighbors[arc], far + self.length[self.arcs[arc]]
                if further < self.distance[u]:
                    self.reached.push_back(u)
                    self.distance[u], self.way_in[u], self.above[u] = further, self.arcs[arc], v
                    nearest.push(pair[float, int](-further, u))
        for v in self.reached:
            self.distance[v] = INFINITY

    cdef int _add_flow(self, int root, int64_t rate, double sharpness) except -1 nogil:
        """Along the search's tree. Opposite amounts of one sender cancel."""
        cdef vector[Entry]* flow = &self.flows[root]
        cdef int i, v, arc, kept = 0
        cdef int64_t old, new, sign
        cdef double busy = 0, plain = 1e-300
        for i in range(<int>flow.size()):
            self.amounts[flow[0][i].edge] = flow[0][i].amount
        for i in range(<int>self.order.size() - 1, 0, -1):
            v = self.order[i]
            if not self.below[v]:
                continue
            self.below[self.above[v]] += self.below[v]
            arc = self.way_in[v]
            busy += self.below[v] * <double>self.length[arc]
            plain += self.below[v] * self.thinness[arc >> 1]
            sign = -1 if arc & 1 else 1
            old = sign * self.amounts[arc >> 1]
            new = old + rate * self.below[v]
            self.amounts[arc >> 1] = sign * new
            self._add_load(arc, max(new, 0) - max(old, 0), sharpness)
            if old < 0:
                self._add_load(arc ^ 1, max(-new, 0) + old, sharpness)
            elif old == 0:
                flow.push_back(Entry(arc >> 1, 0))
            self.work += 25
        for i in range(<int>flow.size()):
            arc = flow[0][i].edge
            flow[0][kept] = Entry(arc, self.amounts[arc])
            kept += self.amounts[arc] != 0
            self.amounts[arc] = 0
        self.work += 6 * flow.size()
        flow.resize(kept)
        self.costs[root] = busy / plain
