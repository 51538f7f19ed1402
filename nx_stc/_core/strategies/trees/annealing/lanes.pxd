# What a tree edge carries beyond its cut, with scenarios or where directions count.
#
# Its *row* has the demands across its cut in each scenario, and then the *net* traffic of the
# subtree below it in each, which adds up like the subtree's size. Either part may be empty.

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs


cdef struct Lanes:  # the lengths of the two parts
    int cuts
    int nets


cdef inline int64_t extra(Lanes lanes, const int64_t* row) noexcept nogil:
    cdef int64_t worst = 0 if lanes.cuts else llabs(row[0])
    cdef int s
    for s in range(lanes.cuts):
        worst = max(worst, row[s] + (llabs(row[lanes.cuts + s]) if lanes.nets else 0))
    return worst


cdef inline void moved_along(
    Lanes lanes, const int64_t* old, const int64_t* moved, const int64_t* beyond, int way,
    int64_t* new,
) noexcept nogil:
    """The row of an edge after a subtree has `moved` below it (`way` 1) or away from there (-1).

    For the way 0, the edge is inside that subtree, and turns round.
    """
    cdef int s
    for s in range(lanes.cuts):
        new[s] = old[s] + (moved[s] - beyond[s] - beyond[s])
    for s in range(lanes.cuts, lanes.cuts + lanes.nets):
        new[s] = old[s] + way * moved[s] if way else moved[s] - old[s]
