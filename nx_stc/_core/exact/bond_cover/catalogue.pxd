from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector


cdef struct Crossing:  # an edge of a cut; -1 ends the cut
    int edge
    int inner
    int outer


cdef struct Shore:
    uint64_t sketch
    int64_t weight  # of its cut
    int first  # its runs are bounds[first:end], as pairs of start and stop
    int end


cdef class Catalogue:
    cdef readonly object graph
    cdef readonly int64_t byte_count
    cdef int n
    cdef vector[int] position, stop, tree_edge
    cdef vector[int] bounds, runs
    cdef vector[Shore] shores
    cdef vector[vector[int]] beside
    cdef const int64_t[::1] w1

    cdef void add(self, vector[Crossing]& cuts) except *
    cdef void _add_cut(self, Crossing* first, Crossing* end) except *
    cdef void _store(self, Crossing* first, Crossing* end, bint is_inner) except *
    cdef uint64_t sketch(self, const int* first, const int* end) noexcept nogil


cdef inline void toggle(vector[int]& bounds, size_t first, int bound) noexcept nogil:
    """Add `bound` to the sorted bounds[first:], or take it out if it is there."""
    cdef size_t i = bounds.size()
    while i > first and bounds[i - 1] > bound:
        i -= 1
    if i > first and bounds[i - 1] == bound:
        bounds.erase(bounds.begin() + (i - 1))
    else:
        bounds.insert(bounds.begin() + i, bound)
