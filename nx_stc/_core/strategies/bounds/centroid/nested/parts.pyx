"""Splitting tokens in halves again and again, and choosing where each part's flow may run.

A part is split across its longest way, between two tokens that are far apart. Its *domain* is what
lies near its tokens: enough to join them, and a margin more, by which a flow can pass a neck.
"""

import numpy as np

from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.union_find cimport find

cdef int SMOOTHINGS = 4  # of the distances, which have many ties


cdef class Splitter(Resumable):
    """Puts a copy of `tokens`, 2^k vertices of a connected graph, in order.

    The parts go level by level. The domain of one on level i has `margins[i]` times the vertices
    that join its tokens. It has `overflowed` if all domains have over `most_edges`.
    """

    cdef readonly object tokens
    cdef int[::1] order
    cdef const double[::1] margins
    cdef int part, level
    cdef size_t most_edges
    cdef vector[int] place, domain, leader, queue, starts, chosen, first_arc, beside, distance
    cdef vector[float] key
    cdef vector[pair[float, int]] keyed

    def __init__(self, graph, tokens, margins, most_edges):
        super().__init__(graph)
        self.order = self.tokens = tokens.copy()
        self.margins, self.most_edges, self.part = margins, most_edges, 1
        self.place.assign(graph.n, -1)
        self.starts.push_back(0)

    def domains(self):
        """Return (offsets, edges), with each part's edges in order."""
        edges = np.empty(0, np.int32)
        if not self.chosen.empty():
            edges = np.array(<int[:self.chosen.size()]>self.chosen.data())
        return np.array(<int[:self.starts.size()]>self.starts.data()), edges

    cdef int take_step(self) except -1 nogil:
        cdef int count = self.order.shape[0] >> self.level, v
        cdef int* tokens = &self.order[(self.part - (1 << self.level)) * count]
        self._grow(tokens, count)
        self._list_edges()
        if self.domain.size() > 1 and count > 2:
            self._split(tokens, count)
        for v in self.domain:
            self.place[v] = -1
        self.part += 1
        self.level += self.part == 2 << self.level
        self.finished = self.part == self.order.shape[0]
        self.overflowed = self.chosen.size() > self.most_edges

    cdef inline int _add(self, int v) except -1 nogil:
        self.place[v] = self.domain.size()
        self.leader.push_back(self.place[v])
        self.domain.push_back(v)

    cdef int _grow(self, int* tokens, int count) except -1 nogil:
        """Breadth first from all the tokens."""
        cdef size_t done = 0, enough = self.place.size()
        cdef int i, v, u, arc
        self.domain.clear()
        self.leader.clear()
        for i in range(count):
            if self.place[tokens[i]] < 0:
                self._add(tokens[i])
        cdef int own = self.domain.size(), pieces = own
        if own == 1:
            return 0
        for i in range(own):
            for arc in range(self.offsets[self.domain[i]], self.offsets[self.domain[i] + 1]):
                if self.place[self.neighbors[arc]] > i:
                    pieces -= self._join(i, self.place[self.neighbors[arc]])
        while done < self.domain.size():
            if pieces == 1:
                enough = min(enough, <size_t>(self.margins[self.level] * self.domain.size()))
                if self.domain.size() >= enough:
                    break
            v = self.domain[done]
            self.work += 10 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbors[arc]
                if self.place[u] < 0:
                    self._add(u)
                    self.leader[self.place[u]] = self.leader[done]
                elif pieces > 1:
                    pieces -= self._join(done, self.place[u])
            done += 1
        self.work += 10 * count

    cdef inline bint _join(self, int a, int b) noexcept nogil:
        a, b = find(self.leader.data(), a), find(self.leader.data(), b)
        self.leader[max(a, b)] = min(a, b)
        return a != b

    cdef int _list_edges(self) except -1 nogil:
        cdef int v, arc, u
        self.first_arc.assign(1, 0)
        self.beside.clear()
        for v in self.domain:
            self.work += 20 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbors[arc]
                if self.place[u] >= 0:
                    self.beside.push_back(self.place[u])
                    if u > v:
                        self.chosen.push_back(self.edges[arc])
            self.first_arc.push_back(self.beside.size())
        sort(self.chosen.begin() + self.starts.back(), self.chosen.end())
        self.starts.push_back(self.chosen.size())

    cdef int _split(self, int* tokens, int count) except -1 nogil:
        cdef int pole = self._farthest(self.place[tokens[0]], tokens, count), i, j, sign, _
        cdef float total
        self.key.assign(self.domain.size(), 0)
        for sign in range(-1, 2, 2):
            pole = self._farthest(pole, tokens, count)
            for i in range(<int>self.key.size()):
                self.key[i] += sign * self.distance[i]
        for _ in range(SMOOTHINGS):
            for i in range(<int>self.key.size()):
                total = self.key[i]
                for j in range(self.first_arc[i], self.first_arc[i + 1]):
                    total += self.key[self.beside[j]]
                self.key[i] = total / (1 + self.first_arc[i + 1] - self.first_arc[i])
        self.keyed.clear()
        for i in range(count):
            self.keyed.push_back(pair[float, int](self.key[self.place[tokens[i]]], tokens[i]))
        sort(self.keyed.begin(), self.keyed.end())
        for i in range(count):
            tokens[i] = self.keyed[i].second
        self.work += 25 * self.beside.size() + 50 * count

    cdef int _farthest(self, int start, int* tokens, int count) except -1 nogil:
        """Fill `distance` within the domain; return the place of the farthest token."""
        cdef size_t done = 0
        cdef int i, j
        self.distance.assign(self.domain.size(), -1)
        self.distance[start] = 0
        self.queue.assign(1, start)
        while done < self.queue.size():
            i = self.queue[done]
            done += 1
            for j in range(self.first_arc[i], self.first_arc[i + 1]):
                if self.distance[self.beside[j]] < 0:
                    self.distance[self.beside[j]] = self.distance[i] + 1
                    self.queue.push_back(self.beside[j])
        for i in range(count):
            if self.distance[self.place[tokens[i]]] > self.distance[start]:
                start = self.place[tokens[i]]
        return start
