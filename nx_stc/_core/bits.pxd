from libc.stdint cimport uint64_t


cdef extern from "bits.h" nogil:
    int popcount(uint64_t x) noexcept
    int lowest_bit(uint64_t x) noexcept
