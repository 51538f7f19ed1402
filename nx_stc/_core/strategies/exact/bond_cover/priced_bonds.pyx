"""Listing the bonds of a graph whose cuts carry demands too.

Flows through many demands would be slow, and say little more than their first two steps: a free
vertex will cost the lesser of its demands to the inside and to the outside, whichever it joins.

That only stops a shore once both sides are heavy. So each vertex has its traffic for a mass, the
centroid is taken by mass, and only the shores with at most half of it are grown. Those may hold any
vertex, so the seeds start at position 0; it pays to take the heaviest first.

That half is a knapsack too: most free vertices must stay outside, and then pay their demands to the
inside. The heaviest vertices are decided first, wherever they are, since they move the price most.

Where directions count, the demands out of the shore and those into it each have such a price. So
has each scenario, and the highest counts.
"""

import numpy as np

from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.strategies.exact.bond_cover.bonds cimport FREE, INSIDE, OUTSIDE, BondLister
from nx_stc._core.strategies.exact.steps cimport ENCLOSED, HEAVY


cdef int MOST_SCATTERED = 12
cdef double HEAVIER = 1.3  # among vertices of like masses, it is better to walk along the cut


cdef struct Pull:
    int64_t to[2][3]  # a vertex's demands with each side; in `is_duplex`, outwards and inwards


cdef class PricedBondLister(BondLister):
    cdef const int[::1] demand_start, partners
    cdef const int64_t[::1] masses
    cdef const int64_t[:, ::1] amounts  # in each case, for each arc of the demands
    cdef const unsigned char[::1] is_received  # for each arc of the demands, if `is_duplex`
    cdef bint is_duplex
    cdef int scattered  # the first vertices of the order
    cdef int n, cases
    cdef vector[Pull] pulls  # for one case after another
    cdef vector[int64_t] prices  # two for each case; each is at most the demand across the cut
    cdef int64_t spare_mass

    def __init__(self, graph, order, seeds, int64_t limit, bint is_logging=False):
        super().__init__(graph, order, seeds, limit, is_logging)
        self.demand_start, self.partners, demands = graph.demands.adjacency
        self.is_duplex, self.masses = graph.is_duplex, graph.traffic.degrees
        self.amounts = np.ascontiguousarray(graph.amounts[demands].T * (1 + self.is_duplex))
        self.n, self.cases = graph.n, self.amounts.shape[0]
        self.is_received = (graph.demands.tails[demands] == self.partners).view(np.uint8)
        self.spare_mass = graph.traffic.w1.sum()
        masses = graph.traffic.degrees
        self.scattered = min(MOST_SCATTERED, (masses > HEAVIER * masses.mean()).sum())
        self.pulls.resize(graph.n * self.cases)
        self.prices.resize(2 * self.cases)
        self.has_empty_edges = True

    cdef void make_early(self, int v) noexcept nogil:
        BondLister.make_early(self, v)
        self._pull(v, OUTSIDE, 1)

    cdef bint decide(self, int v, int side, bint is_last) except -1 nogil:
        cdef bint is_alive = BondLister.decide(self, v, side, is_last)
        self._pull(v, side, 1)
        cdef int64_t price = 0, own
        for own in self.prices:
            price = max(price, own)
        if is_alive and (self.spare_mass < 0 or self.flow + price > self.limit):
            return self.give_up(HEAVY)
        return is_alive

    cdef int branch(self) except -1 nogil:
        cdef int lead = self.next_lead(), torn_at = -1, case, way
        for case in range(self.cases):
            for way in range(1 + self.is_duplex):
                if self._is_crowded_out(case, way):
                    return self.give_up(HEAVY)
        if not self.crossings.empty():
            if self._is_torn(self.crossings[0].inner, self.inside_count):
                torn_at = self.crossings[0].inner
            elif self._is_torn(self.crossings[0].outer, self.outside_count):
                torn_at = self.crossings[0].outer
        if torn_at >= 0:
            self.give_up(ENCLOSED, torn_at)
        elif lead < 0:
            self.record()
        else:
            self.assume(self._heaviest(lead), OUTSIDE, False)

    cdef bint _is_crowded_out(self, int case, int way) noexcept nogil:
        """A free vertex that would rather be inside saves that much only by using up spare mass.

        So charge each half of its mass for it, and refund half of all that is spare.
        """
        cdef int64_t price = self.flow + self.prices[2 * case + way] - self.spare_mass // 2, saving
        cdef Pull* pulls = &self.pulls[case * self.n]
        cdef int v
        for v in range(self.n):
            saving = pulls[v].to[way][INSIDE] - pulls[v].to[way][OUTSIDE]
            price += min(max(saving, 0), self.masses[v] // 2) * (self.vertices[v].side == FREE)
        self.work += 2 * self.n
        return price > self.limit

    cdef bint _is_torn(self, int start, int count) noexcept nogil:
        """Whether the other side parts `start` from some of the `count` vertices on its own."""
        cdef int i
        for i in range(self.flood(start)):
            count -= self.vertices[self.queue[i]].side != FREE
        return count > 0

    cdef int _heaviest(self, int lead) noexcept nogil:
        """Of the free vertices that are first in the order, or else of those beside the inside."""
        cdef int i, v
        for i in range(self.scattered):
            if self.vertices[self.order[i]].side == FREE:
                return self.order[i]
        i = self.top_lead
        while i >= 0:
            v, i = self.leads[i].vertex, self.leads[i].below
            if self.vertices[v].side == FREE and self.masses[v] > HEAVIER * self.masses[lead]:
                lead = v
            self.work += 2
        return lead

    cdef int undo(self) except -1 nogil:
        self._pull(self.decisions.back().vertex, self.decisions.back().side, -1)
        BondLister.undo(self)

    cdef void _pull(self, int v, int side, int sign) noexcept nogil:
        """Book v on `side`, or with the `sign` -1 take that back."""
        cdef int case
        for case in range(self.cases):
            self._pull_in(case, v, side, sign)
        self.spare_mass -= sign * self.masses[v] * (side == INSIDE)

    cdef inline void _pull_in(self, int case, int v, int side, int sign) noexcept nogil:
        cdef Pull* pulls = &self.pulls[case * self.n]
        cdef const int64_t* amounts = &self.amounts[case, 0]
        cdef int other = INSIDE + OUTSIDE - side, arc, u, way
        cdef int64_t* to
        cdef int64_t before
        cdef int64_t[2] changes = [0, 0]
        for arc in range(self.demand_start[v], self.demand_start[v + 1]):
            u = self.partners[arc]
            way = self.is_duplex and self.is_received[arc] == (side == INSIDE)
            to = pulls[u].to[way]
            before = min(to[side], to[other])
            to[side] += sign * amounts[arc]
            changes[way] += (min(to[side], to[other]) - before) * (self.vertices[u].side == FREE)
        for way in range(2):
            to = pulls[v].to[way]
            self.prices[2 * case + way] += changes[way] + sign * max(0, to[other] - to[side])
        self.work += 2 * (self.demand_start[v + 1] - self.demand_start[v])

    cdef int record(self) except -1 nogil:
        """The free vertices are outside now."""
        cdef int64_t demand = 0, outwards, inwards
        cdef int case, v
        for case in range(self.cases):
            outwards = inwards = 0
            for v in range(self.n):
                if self.vertices[v].side != INSIDE:
                    outwards += self.pulls[case * self.n + v].to[0][INSIDE]
                    inwards += self.pulls[case * self.n + v].to[1][INSIDE]
            demand = max(demand, outwards, inwards)
        self.work += self.pulls.size()
        if self.flow + demand > self.limit:
            self.give_up(ENCLOSED, self.decisions[0].vertex)
        else:
            BondLister.record(self)
            self.found_demands.push_back(demand)
