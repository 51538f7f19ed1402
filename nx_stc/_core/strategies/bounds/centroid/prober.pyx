"""Estimating the load of a flow between all pairs, from the shortest paths of a few senders."""

import numpy as np

from libc.math cimport INFINITY, expf
from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.dijkstra cimport dijkstra


cdef class Prober:
    """For a connected graph with positive weights. `load` is the total flow over each edge.

    An edge's length is exp(sharpness * its usage / the highest usage) / its weight.
    """

    cdef public object load
    cdef int64_t[::1] loads
    cdef const int[::1] offsets, neighbors, edges, tails, heads
    cdef const double[::1] thinness
    cdef float[::1] length
    cdef vector[float] distance
    cdef vector[int] order, way_in, hops
    cdef vector[double] moments

    def __init__(self, graph):
        self.offsets, self.neighbors, self.edges = graph.adjacency
        self.tails, self.heads = graph.tails, graph.heads
        self.thinness = graph.w1.max() / graph.w1
        self.loads = self.load = np.zeros(graph.m, np.int64)
        self.length = np.empty(graph.m, np.float32)
        self.way_in.resize(graph.n)

    def probe(self, const int[::1] senders, const int64_t[::1] masses, double sharpness):
        """Add to the load what brings each t its mass; return its total distance from `senders`.

        A few senders stand for all here, and would crowd their own edges. Every path has a twin
        the other way, so it counts with a weight that rises smoothly from 0 to 1 along it.
        """
        result = np.zeros(masses.shape[0])
        cdef double[::1] total = result
        cdef int i, j, v, above
        cdef double middle, steps
        with nogil:
            self.hops.resize(masses.shape[0])
            self.moments.resize(2 * masses.shape[0])
            for i in range(senders.shape[0]):
                self._search(senders[i], sharpness)
                self.hops[senders[i]] = 0
                for j in range(1, <int>self.order.size()):
                    v = self.order[j]
                    steps = self.hops[v] = self.hops[self._above(v)] + 1
                    self.moments[2 * v] = 3 * masses[v] / (steps * steps)
                    self.moments[2 * v + 1] = 2 * masses[v] / (steps * steps * steps)
                    total[v] += self.distance[v]
                for j in range(<int>self.order.size() - 1, 0, -1):
                    v = self.order[j]
                    above, middle = self._above(v), self.hops[v] - 0.5
                    self.loads[self.way_in[v]] += <int64_t>(
                        middle * middle * (self.moments[2 * v] - middle * self.moments[2 * v + 1])
                    )
                    self.moments[2 * above] += self.moments[2 * v]
                    self.moments[2 * above + 1] += self.moments[2 * v + 1]
        return result

    cdef inline int _above(self, int v) noexcept nogil:
        return v ^ self.tails[self.way_in[v]] ^ self.heads[self.way_in[v]]

    cdef int _search(self, int root, double sharpness) except -1 nogil:
        """Dijkstra's tree in `order` and `way_in`."""
        cdef double peak = 1e-300
        cdef float exponent
        cdef int e
        for e in range(self.loads.shape[0]):
            peak = max(peak, self.loads[e] * self.thinness[e])
        for e in range(self.loads.shape[0]):
            # Shifted so that no length, and no sum of them, is too large for a float.
            exponent = sharpness * (self.loads[e] * self.thinness[e] / peak - 1)
            self.length[e] = expf(exponent) * self.thinness[e]
        self.distance.assign(self.way_in.size(), INFINITY)
        self.order.resize(self.way_in.size())
        cdef int count = dijkstra(
            self.offsets, self.neighbors, self.edges, self.length, root,
            self.distance.data(), self.way_in.data(), self.order.data(), NULL,
        )
        self.order.resize(count)
