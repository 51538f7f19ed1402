from libc.stdint cimport uint8_t, uint16_t

from nx_stc._core.kernels.containers cimport vector


cdef enum:
    MOST_VERTICES = 14  # beyond that the general search is as fast, and it polls the budget


cdef class SmallSearch:
    cdef int n, limit, tabled_for
    cdef unsigned int[MOST_VERTICES] neighbors  # the graph
    cdef unsigned int[MOST_VERTICES] tree  # in the same form
    cdef vector[uint8_t] cuts, sizes, excess
    cdef vector[uint16_t] asked, hangs, light
    cdef int[MOST_VERTICES + 1] first_light

    cdef int solve(self, int low, int high) except -1 nogil
    cdef int _fill_cuts(self) except -1 nogil
    cdef int _centroid(self, unsigned int component) except -2 nogil
    cdef int _list_light(self) noexcept nogil
    cdef bint _hangs(self, unsigned int region, int parent) noexcept nogil
    cdef int _root(self, unsigned int part, int parent) noexcept nogil
    cdef unsigned int _first_part(self, unsigned int region, int parent) noexcept nogil
    cdef void _read_tree(self, unsigned int region, int parent) noexcept nogil
