"""Exact search on a simple, unweighted graph whose vertex sets are machine words.

A region hangs from a parent if it is empty, or if its last vertex is in a part that hangs by one
edge and the rest hangs too. Such a part has a cut within the limit, and but for a root next to the
parent it hangs from that root. The tree is rooted at a centroid, so no part has over half of the
vertices. Limits are tried from below, where few parts are light.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from nx_stc._core.kernels.bits cimport highest_bit, lowest_bit

cdef uint8_t TOO_LARGE = 64  # more than any cut
cdef uint64_t ONES = 0x0101010101010101ULL


def small_optimum(graph):
    """stc and an optimal forest, or None if the graph is not one for this search."""
    if graph.n > MOST_VERTICES or not graph.is_plain:
        return None
    cdef SmallSearch search = SmallSearch()
    cdef const int[::1] tails = graph.tails, heads = graph.heads
    cdef const int64_t[::1] w1 = graph.w1, w2 = graph.w2
    cdef int m = graph.m, e
    search.n = graph.n
    for e in range(m):
        if w1[e] != 1 or w2[e] != 1 or search.neighbors[tails[e]] >> heads[e] & 1:
            return None
        search.neighbors[tails[e]] |= 1 << heads[e]
        search.neighbors[heads[e]] |= 1 << tails[e]
    with nogil:
        search.solve(0, TOO_LARGE - 1)
    tree = [e for e in range(m) if search.tree[tails[e]] >> heads[e] & 1]
    return search.limit, np.array(tree, np.int32)


cdef inline void _shifted(uint8_t* to, const uint8_t* of, int count, uint8_t by) noexcept nogil:
    cdef int i
    for i in range(count):
        to[i] = of[i] + by


cdef inline void _add(uint8_t* to, const uint8_t* more, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        to[i] += more[i]


cdef class SmallSearch:
    """Set `n` and `neighbors`, and call `solve`, as often as you like."""

    cdef int solve(self, int low, int high) except -1 nogil:
        """Return stc, but at least `low`, and leave such a forest in `tree`; or else `high` + 1."""
        cdef unsigned int unseen = (1 << self.n) - 1, component, fresh
        cdef int v, degree, root
        self._fill_cuts()
        self.hangs.assign(unseen + 1, 0)
        self.limit = low
        while unseen:
            component = fresh = 1 << lowest_bit(unseen)
            degree = self.n
            while fresh:
                v = lowest_bit(fresh)
                fresh = (fresh ^ 1 << v) | (self.neighbors[v] & ~component)
                component |= fresh
                degree, self.tree[v] = min(degree, self.sizes[self.neighbors[v]]), 0
            unseen ^= component
            self.limit, root = max(self.limit, degree) - 1, -1  # some vertex is a leaf
            while root < 0:
                self.limit += 1
                if self.limit > min(high, TOO_LARGE - 1):
                    return high + 1
                root = self._centroid(component)
            self._read_tree(component ^ 1 << root, root)
        return self.limit

    cdef int _fill_cuts(self) except -1 nogil:
        """Of each set; TOO_LARGE is added beyond a half. The loops double, so they vectorise."""
        cdef unsigned int count = max(8, 1 << self.n), X
        cdef int v, u
        if self.tabled_for != self.n or self.cuts.empty():
            self.sizes.assign(count, 0)
            self.excess.assign(count, TOO_LARGE)
            self.cuts.assign(count, 0)
            self.light.resize(count)
            self.tabled_for = self.n
            for X in range(1, 1U << self.n):
                self.sizes[X] = self.sizes[X >> 1] + (X & 1)
                self.excess[X] = TOO_LARGE * (2 * self.sizes[X] > self.n)
        cdef uint8_t* cuts = self.cuts.data()
        cdef uint8_t* upper
        cuts[0] = 0
        for v in range(self.n):
            upper = cuts + (1 << v)
            upper[0] = self.sizes[self.neighbors[v]]
            for u in range(v):
                _shifted(upper + (1 << u), upper, 1 << u, -2 * (self.neighbors[v] >> u & 1))
            _add(upper, cuts, 1 << v)
        for X in range(1U << self.n, count):
            cuts[X] = 0
        _add(cuts, self.excess.data(), count)

    cdef int _centroid(self, unsigned int component) except -2 nogil:
        """One from which the rest hangs, or -1. What hung at a lower limit still does."""
        cdef int largest = self._list_light(), v
        cdef unsigned int left = component
        self.asked.assign(self.hangs.begin(), self.hangs.end())
        while left:
            v = highest_bit(left)
            left ^= 1 << v
            if self.sizes[self.neighbors[v]] * largest + 1 >= self.sizes[component]:
                if self._hangs(component ^ 1 << v, v):
                    return v
        return -1

    cdef int _list_light(self) noexcept nogil:
        """By their last vertices, eight at a look; return the size of the largest."""
        cdef uint64_t word, tops = ONES << 7, limits = ONES * (128 + self.limit)
        cdef int count = 0, largest = 0, v = 0, first, X
        for first in range(0, <int>self.cuts.size(), 8):
            memcpy(&word, &self.cuts[first], 8)  # as on all our platforms, the low byte is first
            word = (limits - word) & tops
            while word:
                X = first + (lowest_bit(word) >> 3)
                word &= word - 1
                while X >> v:
                    self.first_light[v], v = count, v + 1
                self.light[count], largest = X, max(largest, self.sizes[X])
                count += 1
        while v <= self.n:
            self.first_light[v], v = count, v + 1
        return largest

    cdef bint _hangs(self, unsigned int region, int parent) noexcept nogil:
        if not region:
            return True
        if not self.asked[region] >> parent & 1:
            self.asked[region] |= 1 << parent
            if self._first_part(region, parent):
                self.hangs[region] |= 1 << parent
        return self.hangs[region] >> parent & 1

    cdef unsigned int _first_part(self, unsigned int region, int parent) noexcept nogil:
        """One that serves, or 0."""
        cdef int v = highest_bit(region), i
        cdef unsigned int part
        for i in range(self.first_light[v], self.first_light[v + 1]):
            part = self.light[i]
            if not part & ~region and self._root(part, parent) >= 0:
                if self._hangs(region ^ part, parent):
                    return part
        return 0

    cdef int _root(self, unsigned int part, int parent) noexcept nogil:
        """One that serves, or -1."""
        cdef unsigned int roots = part & self.neighbors[parent]
        while roots:
            if self._hangs(part ^ (roots & -roots), lowest_bit(roots)):
                return lowest_bit(roots)
            roots &= roots - 1
        return -1

    cdef void _read_tree(self, unsigned int region, int parent) noexcept nogil:
        cdef unsigned int part
        cdef int root
        while region:
            part = self._first_part(region, parent)
            root = self._root(part, parent)
            self.tree[parent] |= 1 << root
            self.tree[root] |= 1 << parent
            self._read_tree(part ^ 1 << root, root)
            region ^= part
