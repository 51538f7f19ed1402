"""The largest local edge connectivity.

Any tree edge between two vertices separates them, so it carries at least their maximum flow.

The vertices are taken by falling degree, as in Gusfield's algorithm. Each is in a group with a
leader, and sends a maximum flow to it; those of the group on its side of the cut then follow it
instead. Vertices of different groups are separated by a cut already seen, and a vertex of degree
at most the best value cannot beat it.
"""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from nx_stc._core.budget cimport Budget


cdef class ConnectivityBound:
    """A resumable search for the pair. A flow of `value` joins `source` and `sink`."""

    cdef readonly int64_t value
    cdef readonly int source, sink
    cdef readonly bint finished
    cdef const int[::1] offsets, neighbors, edges, order
    cdef const int64_t[::1] capacity, degree
    cdef vector[int64_t] flow  # from the smaller end to the larger
    cdef vector[int] leader, level, next_arc, reached, used_edges, path
    cdef int position
    cdef int64_t sent, work

    def __init__(self, graph):
        self.offsets, self.neighbors, self.edges = graph.adjacency
        self.capacity, self.degree = graph.w1, graph.degrees
        self.order = np.argsort(-graph.degrees, kind="stable").astype(np.int32)
        self.flow.resize(graph.m)
        self.leader.assign(graph.n, self.order[0])
        self.level.assign(graph.n, -1)
        self.next_arc.resize(graph.n)
        self.position = 1

    def run(self, int64_t work, int64_t known, Budget budget):
        """Look for a flow above `known` for about `work` units; return the units used."""
        cdef int v, u
        cdef int64_t next_poll = 0
        self.work = 0
        with nogil:
            while self.work < work:
                if self.work >= next_poll:
                    next_poll = self.work + 1_000_000
                    if budget.expired():
                        break
                if (
                    self.position == self.order.shape[0]
                    or self.degree[self.order[self.position]] <= max(known, self.value)
                ):
                    self.finished = True
                    break
                v = self.order[self.position]
                if self._find_levels(v, self.leader[v]):
                    self._send_blocking_flow(v, self.leader[v])
                    if self.sent > self.value:
                        self.value, self.source, self.sink = self.sent, v, self.leader[v]
                else:
                    self._split_group(v)
                for u in self.reached:
                    self.level[u] = -1
        return self.work

    cdef inline int64_t _residual(self, int v, int arc) noexcept nogil:
        cdef int e = self.edges[arc]
        return self.capacity[e] - (self.flow[e] if v < self.neighbors[arc] else -self.flow[e])

    cdef bint _find_levels(self, int source, int sink) noexcept nogil:
        cdef size_t i = 0
        cdef int v, u, arc
        self.reached.assign(1, source)
        self.level[source], self.next_arc[source] = 0, self.offsets[source]
        while i < self.reached.size() and self.level[sink] < 0:
            v = self.reached[i]
            i += 1
            self.work += 15 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbors[arc]
                if self.level[u] < 0 and self._residual(v, arc) > 0:
                    self.level[u], self.next_arc[u] = self.level[v] + 1, self.offsets[u]
                    self.reached.push_back(u)
        return self.level[sink] >= 0

    cdef void _send_blocking_flow(self, int source, int sink) noexcept nogil:
        """One phase of Dinic's algorithm."""
        cdef int v, u, arc
        cdef int64_t amount
        self.path.clear()
        v = source
        while True:
            if v == sink:
                amount = INT64_MAX
                for u in self.path:
                    amount = min(amount, self._residual(u, self.next_arc[u]))
                for u in self.path:
                    arc = self.next_arc[u]
                    self.flow[self.edges[arc]] += amount if u < self.neighbors[arc] else -amount
                    self.used_edges.push_back(self.edges[arc])
                self.sent += amount
                self.path.clear()
                v = source
            elif self.next_arc[v] == self.offsets[v + 1]:
                if self.path.empty():
                    return
                v = self.path.back()
                self.path.pop_back()
                self.next_arc[v] += 1
            else:
                u = self.neighbors[self.next_arc[v]]
                if self.level[u] == self.level[v] + 1 and self._residual(v, self.next_arc[v]) > 0:
                    self.path.push_back(v)
                    v = u
                else:
                    self.next_arc[v] += 1

    cdef void _split_group(self, int v) noexcept nogil:
        cdef int old_leader = self.leader[v], u, e
        for u in self.reached:
            if self.leader[u] == old_leader:
                self.leader[u] = v
        for e in self.used_edges:
            self.flow[e] = 0
        self.used_edges.clear()
        self.sent = 0
        self.position += 1
