"""Annealing a partition, one vertex at a time, so that the heaviest cut of a part gets light.

The cost is the sum of the cuts' 16th powers, each times a factor, and a little of their plain sum
to keep light parts smooth. The factor of a part grows while it stays heavy, so the cuts even out,
though the sizes need not. The parts need not be connected.
"""

import numpy as np

from libc.math cimport expf
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.rng cimport random_below, random_unit

cdef double HOPELESS = 12  # a move that costs this many temperatures is never made
cdef double SMOOTHING = 0.15
cdef double ZEAL = 4  # the power of its cut by which a part's factor changes
cdef int SWEEPS_TO_TIDY = 8
cdef int FITS_IN_CACHE = 20_000  # vertices


cdef class PartAnnealer:
    """From the partition `start` of vertices with these `sizes`. Those that are `pinned` stay.

    The parts are numbered below `count`. A pinned vertex with that number is in none. No part
    grows beyond a half, or shrinks much below `least` times an even size.
    """

    cdef const int[::1] offsets, neighbors
    cdef const int64_t[::1] weights, degrees, sizes
    cdef int[::1] part_of
    cdef int64_t[::1] cut_of, size_of
    cdef int64_t least_size, most_size
    cdef unsigned char[::1] is_known  # to be pinned, or in `border`
    cdef vector[int] border  # has every free vertex with a neighbour in another part
    cdef int position, sweeps
    cdef double per_cut
    cdef double[::1] factor_of
    cdef uint64_t rng

    def __init__(self, graph, sizes, start, int count, double least, pinned, uint64_t seed):
        self.offsets, self.neighbors, edges = graph.adjacency
        self.weights = graph.w1[edges]  # by arc
        self.degrees, self.sizes, self.rng = graph.degrees, sizes, seed
        self.part_of = np.array(start, np.int32)
        between = np.flatnonzero(start[graph.tails] != start[graph.heads])
        ends = np.r_[graph.tails[between], graph.heads[between]]
        cuts, totals = np.zeros((2, count + 1), np.int64)
        np.add.at(cuts, start[ends], np.tile(graph.w1[between], 2))
        np.add.at(totals, start, sizes)
        self.least_size = int(least * sizes.sum() / count) - sizes.max()
        self.most_size = sizes.sum() // 2
        totals[count] = self.most_size + 1
        is_known = np.zeros(graph.n, np.uint8)
        is_known[pinned] = True
        for v in np.unique(ends[is_known[ends] == 0]).tolist():
            self.border.push_back(v)
        is_known[ends] = True
        self.factor_of = np.ones(count)
        self.cut_of, self.size_of, self.is_known = cuts, totals, is_known

    def parts(self):
        return np.array(self.part_of, np.int32)

    def cuts(self):
        return np.array(self.cut_of[:self.cut_of.shape[0] - 1])

    def anneal(self, int64_t work, double temperature):
        """For about `work` units; return those used. The temperature is a weight of an edge."""
        cdef int64_t used = 0
        cuts = self.cuts() + 1.0
        self.per_cut = 1 / cuts.max()
        factors = self.factor_of * (cuts * self.per_cut) ** ZEAL
        factors = np.maximum(factors / factors.max(), 0.1)
        self.factor_of = factors / np.mean(factors * (cuts * self.per_cut) ** 15)
        cdef double coldness = 1 / (2 * (1 + SMOOTHING) * temperature * self.per_cut)
        with nogil:
            while used < work and not self.border.empty():
                if self.position < <int>self.border.size():
                    used += self._try_to_move(self.border[self.position], coldness)
                    self.position += 1
                else:
                    self.position, self.sweeps = 0, self.sweeps + 1
                    if self.sweeps % SWEEPS_TO_TIDY == 0:
                        used += self._tidy_border()
        return used

    cdef int64_t _tidy_border(self) except -1 nogil:
        cdef int kept = 0, i, v, arc
        cdef int64_t work = 0
        for i in range(<int>self.border.size()):
            v = self.border[kept] = self.border[i]
            self.is_known[v] = False
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                self.is_known[v] |= self.part_of[self.neighbors[arc]] != self.part_of[v]
            kept += self.is_known[v]
            work += 4 + self.offsets[v + 1] - self.offsets[v]
        self.border.resize(kept)
        if self.part_of.shape[0] > FITS_IN_CACHE:
            sort(self.border.data(), self.border.data() + kept)
        return work

    cdef inline double _cost(self, int part, int64_t cut) noexcept nogil:
        cdef double x = cut * self.per_cut, power = x * x
        power *= power
        power *= power
        return self.factor_of[part] * power * power / 16 + SMOOTHING * x

    cdef inline int _try_to_move(self, int v, double coldness) except -1 nogil:
        """To the part of a random neighbour; return the work."""
        cdef int* part_of = &self.part_of[0]
        cdef int first = self.offsets[v], degree = self.offsets[v + 1] - first, arc, other
        cdef int old = part_of[v]
        cdef int new = part_of[self.neighbors[first + random_below(&self.rng, degree)]]
        if new == old or self.size_of[new] + self.sizes[v] > self.most_size:
            return 8
        if self.size_of[old] - self.sizes[v] < self.least_size:
            return 8
        cdef int64_t to_old = 0, to_new = 0
        for arc in range(first, first + degree):
            other = part_of[self.neighbors[arc]]
            to_old += self.weights[arc] * (other == old)
            to_new += self.weights[arc] * (other == new)
        cdef int64_t old_cut = self.cut_of[old] + to_old - (self.degrees[v] - to_old)
        cdef int64_t new_cut = self.cut_of[new] - to_new + (self.degrees[v] - to_new)
        cdef double cost = self._cost(old, old_cut) - self._cost(old, self.cut_of[old])
        cost = coldness * (cost + self._cost(new, new_cut) - self._cost(new, self.cut_of[new]))
        if cost > 0 and (cost > HOPELESS or random_unit(&self.rng) >= expf(-cost)):
            return 20 + 2 * degree
        part_of[v], self.cut_of[old], self.cut_of[new] = new, old_cut, new_cut
        self.size_of[old] -= self.sizes[v]
        self.size_of[new] += self.sizes[v]
        for arc in range(first, first + degree):
            other = self.neighbors[arc]
            if not self.is_known[other]:
                self.is_known[other] = True
                self.border.push_back(other)
        return 30 + 4 * degree
