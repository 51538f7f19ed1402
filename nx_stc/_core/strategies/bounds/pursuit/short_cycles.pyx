"""A cycle basis of about the least length, taken greedily from Horton's candidates.

igraph has a minimum one, but cannot be interrupted, and takes minutes on a city's roads.

Each edge carries a vector, and a cycle's vectors sum to zero exactly if the cycles taken so far
generate it. At first the edges outside a spanning tree have the unit vectors. Taking a cycle with
sum z adds z to every vector that has one chosen place of z: the place that fewest have, which keeps
them sparse in a graph that is nearly planar. A random linear hash of each vector lets a
breadth-first search see which candidates are new.
"""

import numpy as np

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport binary_search
from libcpp.pair cimport pair

from nx_stc._core.kernels.containers cimport priority_queue, vector
from nx_stc._core.kernels.resumable cimport Resumable
from nx_stc._core.kernels.rng cimport random_word

from nx_stc._core.kernels.paths import breadth_first


cdef size_t FIRST_ENTRIES = 1_000_000, ENTRIES_PER_EDGE = 100  # of the vectors, ever


cdef struct Visit:
    int search
    int depth
    int way_in
    uint64_t hash  # of the path from the root


cdef class CycleBasis(Resumable):
    """The cycles come shortest first. It has `overflowed` if the vectors fill up."""

    cdef const int[::1] tails, heads
    cdef int lacking, searches
    cdef size_t entries
    cdef vector[int] queue, starts, members, total, summed
    cdef vector[vector[int]] vectors, holders  # sorted places; and for each, edges that had it
    cdef vector[uint64_t] hashes
    cdef vector[Visit] visits
    cdef priority_queue[pair[int, int]] roots  # by a bound on their shortest new cycle, negated

    def __init__(self, graph, uint64_t seed):
        cdef const int[::1] chords = np.setdiff1d(
            np.arange(graph.m, dtype=np.int32), breadth_first(graph, 0)[0]
        )
        cdef int place, v
        super().__init__(graph)
        self.tails, self.heads = graph.tails, graph.heads
        self.lacking = chords.shape[0]
        self.vectors.resize(graph.m)
        self.holders.resize(self.lacking)
        self.hashes.resize(graph.m)
        self.visits.resize(graph.n)
        self.starts.push_back(0)
        for place in range(self.lacking):
            self.hashes[chords[place]] = random_word(&seed)
            self.vectors[chords[place]].push_back(place)
            self.holders[place].push_back(chords[place])
        for v in range(graph.n):
            self.roots.push(pair[int, int](0, v))
        self.finished = not self.lacking

    def cycles(self):
        """Return (offsets, edges)."""
        return np.array(self.starts, np.int32), np.array(self.members, np.int32)

    cdef int take_step(self) except -1 nogil:
        cdef int length = -self.roots.top().first, root = self.roots.top().second
        self.roots.pop()
        if self._may_start_new_cycle(root):
            self.roots.push(pair[int, int](-self._search(root, length), root))
        self.finished = not self.lacking
        self.overflowed = self.lacking and (
            self.entries > FIRST_ENTRIES + ENTRIES_PER_EDGE * self.hashes.size()
        )

    cdef bint _may_start_new_cycle(self, int root) noexcept nogil:
        cdef int arc
        for arc in range(self.offsets[root], self.offsets[root + 1]):
            if self.hashes[self.edges[arc]]:
                return True
        return False

    cdef int _search(self, int root, int longest) except -1 nogil:
        """Return the length of the root's shortest new cycle, and take it if within `longest`."""
        cdef size_t done = 0
        cdef int best = -1, length = 2 * self.visits.size(), v, u, e, arc
        cdef Visit here
        cdef uint64_t hash
        self.searches += 1
        self.visits[root] = Visit(self.searches, 0, -1, 0)
        self.queue.assign(1, root)
        while done < self.queue.size() and 2 * self.visits[self.queue[done]].depth + 1 < length:
            v = self.queue[done]
            here = self.visits[v]
            done += 1
            self.work += 6 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u, e = self.neighbors[arc], self.edges[arc]
                hash = here.hash ^ self.hashes[e]
                if self.visits[u].search != self.searches:
                    self.visits[u] = Visit(self.searches, here.depth + 1, e, hash)
                    self.queue.push_back(u)
                elif hash != self.visits[u].hash:
                    if here.depth + self.visits[u].depth + 1 < length:
                        best, length = e, here.depth + self.visits[u].depth + 1
        if length <= longest:
            self._take(best)
        self.work += 100
        return length

    cdef int _take(self, int closing) except -1 nogil:
        cdef int u = self.tails[closing], v = self.heads[closing], e, place, pivot
        cdef uint64_t hash = 0
        cdef size_t i
        self.members.push_back(closing)
        while u != v:
            if self.visits[u].depth < self.visits[v].depth:
                u, v = v, u
            e = self.visits[u].way_in
            self.members.push_back(e)
            u ^= self.tails[e] ^ self.heads[e]
        self.total.clear()
        for i in range(self.starts.back(), self.members.size()):
            hash ^= self.hashes[self.members[i]]
            self._add(self.total, self.vectors[self.members[i]], -1)
        self.starts.push_back(self.members.size())
        self.lacking -= 1

        pivot = self.total[0]
        for place in self.total:
            if self.holders[place].size() < self.holders[pivot].size():
                pivot = place
        for e in self.holders[pivot]:
            if binary_search(self.vectors[e].begin(), self.vectors[e].end(), pivot):
                self.hashes[e] ^= hash
                self._add(self.vectors[e], self.total, e)
        self.holders[pivot].clear()
        self.holders[pivot].shrink_to_fit()

    cdef int _add(self, vector[int]& own, vector[int]& other, int holder) except -1 nogil:
        """Add `other` to `own`, which is the vector of the edge `holder` unless that is -1."""
        cdef size_t i = 0
        cdef int place
        self.summed.clear()
        for place in other:
            while i < own.size() and own[i] < place:
                self.summed.push_back(own[i])
                i += 1
            if i < own.size() and own[i] == place:
                i += 1
                continue
            self.summed.push_back(place)
            if holder >= 0:
                self.holders[place].push_back(holder)
                self.entries += 1
        self.summed.insert(self.summed.end(), own.begin() + i, own.end())
        own.assign(self.summed.begin(), self.summed.end())
        self.work += 30 + 2 * (own.size() + other.size())
