from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef enum Outcome:
    UNDECIDED
    SATISFIED
    REFUTED


cdef struct Variable:
    int level
    int reason  # a clause, or -1
    int heap_position  # or -1
    char was_true
    char seen
    double activity


cdef struct Watch:
    int clause
    int blocker  # a literal of the clause: if it is true there is no need to look


cdef class ClauseSolver:
    cdef vector[Variable] variables
    cdef vector[signed char] truth  # of each literal: 1, -1, or 0 if unassigned
    cdef vector[vector[Watch]] watches
    cdef vector[int] store  # each clause as its size, its glue (0 if permanent) and its literals
    cdef vector[int] trail, level_start, heap, conflict, learned, marked
    cdef size_t propagated, checked
    cdef double bump
    cdef int64_t work, conflicts, restarts, next_restart, learned_count, learned_limit
    cdef bint is_refuted, is_logging
    cdef vector[int] log

    cdef int add_variable(self, bint preferred) noexcept nogil
    cdef void require(self, int a, int b=*, int c=*) noexcept nogil
    cdef Outcome search(self, int64_t until) noexcept nogil
    cdef void backtrack(self, int level) noexcept nogil
    cdef bint theory_holds(self) noexcept nogil

    cdef void _assign(self, int literal, int reason) noexcept nogil
    cdef int _attach(self, vector[int]& literals, int glue) noexcept nogil
    cdef bint _propagate(self) noexcept nogil
    cdef void _learn(self) noexcept nogil
    cdef bint _is_implied(self, int literal) noexcept nogil
    cdef bint _decide(self) noexcept nogil
    cdef void _restart(self) noexcept nogil
    cdef void _forget(self) noexcept nogil
    cdef void _raise_activity(self, int v) noexcept nogil
    cdef void _sift_up(self, int v) noexcept nogil
    cdef int _pop_most_active(self) noexcept nogil
