"""The clock that every long computation polls.

Work is scheduled in counted units, each about a nanosecond, so that a run does the same thing on
every machine. The clock only ever ends a run.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY


cdef extern from "pythread.h" nogil:
    unsigned long PyThread_get_thread_ident()


cdef extern from * nogil:
    """
    #include <chrono>
    static double now() {
        using namespace std::chrono;
        return duration<double>(steady_clock::now().time_since_epoch()).count();
    }
    """
    double now()


cdef double TICK_SECONDS = 0.05


class OutOfTime(Exception):
    """The budget ran out in a computation that has no partial answer."""


cdef class Budget:
    """A deadline shared by all workers, which also lets Ctrl-C into code without the GIL.

    `on_tick` is called now and then in the thread that made the budget.
    """

    def __init__(self, seconds=None, on_tick=None):
        self.deadline = INFINITY if seconds is None else now() + seconds
        self.next_tick = now() + TICK_SECONDS
        self.owner = PyThread_get_thread_ident()
        self.on_tick = on_tick

    cdef int expired(self) except -1 nogil:
        """Whether to stop. Costs a clock reading: call it about once a millisecond."""
        cdef double time = now()
        if time >= self.next_tick and PyThread_get_thread_ident() == self.owner:
            self.next_tick = time + TICK_SECONDS
            with gil:
                PyErr_CheckSignals()
                if self.on_tick is not None:
                    self.on_tick()
        return self.cancelled or time >= self.deadline

    def is_spent(self):
        return bool(self.expired())

    def check(self):
        if self.expired():
            raise OutOfTime

    def cancel(self):
        self.cancelled = True

    def seconds_left(self):
        return max(0.0, self.deadline - now())
