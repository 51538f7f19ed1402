"""Listing the bonds of a graph whose cuts carry demands too.

Flows through many demands would be slow, and say little more than their first two steps: a free
vertex will cost the lesser of its demands to the inside and to the outside, whichever it joins.

That only stops a shore once both sides are heavy. So each vertex has its traffic for a mass, the
centroid is taken by mass, and only the shores with at most half of it are grown. Those may hold any
vertex, so the seeds start at position 0; it pays to take the heaviest first.

Where directions count, the demands out of the shore and those into it each have such a price.
"""

import numpy as np

from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.strategies.exact.bond_cover.bonds cimport FREE, INSIDE, OUTSIDE, BondLister
from nx_stc._core.strategies.exact.steps cimport ENCLOSED, HEAVY


cdef struct Pull:
    int64_t to[2][3]  # a vertex's demands with each side; in `is_duplex`, outwards and inwards


cdef class PricedBondLister(BondLister):
    cdef const int[::1] demand_start, partners
    cdef const int64_t[::1] amounts, masses
    cdef const unsigned char[::1] is_received  # for each arc of the demands, if `is_duplex`
    cdef bint is_duplex
    cdef vector[Pull] pulls
    cdef int64_t prices[2]  # each is at most the demand across the cut
    cdef int64_t spare_mass

    def __init__(self, graph, order, seeds, int64_t limit, bint is_logging=False):
        super().__init__(graph, order, seeds, limit, is_logging)
        self.demand_start, self.partners, demands = graph.demands.adjacency
        self.is_duplex, self.masses = graph.is_duplex, graph.traffic.degrees
        self.amounts = graph.demands.w1[demands] * (2 if self.is_duplex else 1)
        self.is_received = (graph.demands.tails[demands] == self.partners).view(np.uint8)
        self.spare_mass = graph.traffic.w1.sum()
        self.pulls.resize(graph.n)
        self.has_empty_edges = True

    cdef void make_early(self, int v) noexcept nogil:
        BondLister.make_early(self, v)
        self._pull(v, OUTSIDE, 1)

    cdef bint decide(self, int v, int side, bint is_last) except -1 nogil:
        cdef bint is_alive = BondLister.decide(self, v, side, is_last)
        self._pull(v, side, 1)
        cdef int64_t price = max(self.prices[0], self.prices[1])
        if is_alive and (self.spare_mass < 0 or self.flow + price > self.limit):
            return self.give_up(HEAVY)
        return is_alive

    cdef int undo(self) except -1 nogil:
        self._pull(self.decisions.back().vertex, self.decisions.back().side, -1)
        BondLister.undo(self)

    cdef void _pull(self, int v, int side, int sign) noexcept nogil:
        """Book v on `side`, or with the `sign` -1 take that back."""
        cdef Pull* pulls = self.pulls.data()
        cdef int other = INSIDE + OUTSIDE - side, arc, u, way
        cdef int64_t* to
        cdef int64_t before
        cdef int64_t[2] changes = [0, 0]
        for arc in range(self.demand_start[v], self.demand_start[v + 1]):
            u, way = self.partners[arc], self.is_duplex and self.is_received[arc] == (side == INSIDE)
            to = pulls[u].to[way]
            before = min(to[side], to[other])
            to[side] += sign * self.amounts[arc]
            changes[way] += (min(to[side], to[other]) - before) * (self.vertices[u].side == FREE)
        for way in range(2):
            to = pulls[v].to[way]
            self.prices[way] += changes[way] + sign * max(0, to[other] - to[side])
        self.spare_mass -= sign * self.masses[v] * (side == INSIDE)
        self.work += 2 * (self.demand_start[v + 1] - self.demand_start[v])

    cdef int record(self) except -1 nogil:
        """The free vertices are outside now, and the outside has to be connected."""
        cdef int64_t outwards = 0, inwards = 0
        cdef int v
        for v in range(<int>self.pulls.size()):
            if self.vertices[v].side != INSIDE:
                outwards += self.pulls[v].to[0][INSIDE]
                inwards += self.pulls[v].to[1][INSIDE]
        cdef int64_t demand = max(outwards, inwards)
        self.work += self.pulls.size()
        if self.flow + demand > self.limit:
            self.give_up(ENCLOSED, self.decisions[0].vertex)
        elif self.flood(self.crossings[0].outer) + self.inside_count < <int>self.queue.size():
            self.give_up(ENCLOSED, self.crossings[0].outer)
        else:
            BondLister.record(self)
            self.found_demands.push_back(demand)
