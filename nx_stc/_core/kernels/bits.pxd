from libc.stdint cimport uint64_t


cdef extern from * nogil:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static inline int lowest_bit(unsigned long long word) {
        unsigned long place;
        _BitScanForward64(&place, word);
        return place;
    }
    static inline int highest_bit(unsigned long long word) {
        unsigned long place;
        _BitScanReverse64(&place, word);
        return place;
    }
    #else
    #define highest_bit(word) (63 - __builtin_clzll(word))
    #define lowest_bit(word) __builtin_ctzll(word)
    #endif
    """
    int lowest_bit(uint64_t word)  # the place of the lowest 1, which must exist
    int highest_bit(uint64_t word)
