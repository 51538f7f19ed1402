// Bit counting without a compiler flag that ties the build to one processor.
#pragma once
#include <cstdint>

#if defined(_MSC_VER)
#include <intrin.h>
inline int lowest_bit(uint64_t x) {
    unsigned long index;
    _BitScanForward64(&index, x);
    return static_cast<int>(index);
}
#else
inline int lowest_bit(uint64_t x) { return __builtin_ctzll(x); }
#endif

#if defined(__x86_64__) && defined(__GNUC__)
static const bool has_popcnt = (__builtin_cpu_init(), __builtin_cpu_supports("popcnt"));
#endif

inline int popcount(uint64_t x) {
#if defined(__x86_64__) && defined(__GNUC__)
    if (__builtin_expect(has_popcnt, 1)) {
        __asm__ volatile("popcntq %0, %0" : "+r"(x) : : "cc");
        return static_cast<int>(x);
    }
#endif
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return static_cast<int>((((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56);
}
