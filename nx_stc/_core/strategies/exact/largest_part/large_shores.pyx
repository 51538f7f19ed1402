"""Listing the light bonds that have a large shore within a region.

The flow alone cannot tell that a shore will stay small. A `ParametricFlow` into the outside can,
and one into the inside tells that the outside cannot keep its half of the mass.

Both the flow and the parametric flows grow fastest if the search decides scattered vertices of high
degree. Once the cut's place is known, it walks along that instead, as the plain lister does.
"""

from libc.math cimport powf
from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.strategies.exact.bond_cover.bonds cimport (
    FREE, INSIDE, OUTSIDE, BondLister, Decision
)
from nx_stc._core.strategies.exact.largest_part.parametric_flow cimport STUCK, ParametricFlow
from nx_stc._core.strategies.exact.steps cimport PARAMETRIC, ENCLOSED, HEAVY

# A vertex is worth deciding by its degree, times these powers of its distance and the mass near it.
cdef float DISTANCE_POWER = 0.3, MASS_POWER = 0.15
cdef enum:
    FAR = 64  # in eighths of an edge; further is no better

cdef float REMOTENESS[FAR + 1]
REMOTENESS = [powf(0.5 + eighths / 8.0, DISTANCE_POWER) for eighths in range(FAR + 1)]


cdef class LargeShoreLister(BondLister):
    """Lists the shores within the set `region` whose mass is from `floor` to half of `masses`.

    With a `parent`, only those beside it. Sets of vertices are the bits of Python integers.
    One that `is_trial` also reports such sets that it comes upon, whether connected or not.
    """

    cdef size_t walks_from  # the depth of decisions beyond which only leads are followed
    cdef int n, parent
    cdef bint is_trial
    cdef const int64_t[::1] masses, w1
    cdef int64_t floor, total
    cdef int64_t side_mass[3]
    cdef ParametricFlow parametric
    cdef vector[int] region, free, distance
    cdef vector[float] prominence
    cdef vector[char] is_doubtful, is_taken
    cdef vector[unsigned char] shore
    cdef int64_t shore_weight  # or -1 once it is taken

    def __init__(
        self, graph, masses, region, parent, int64_t floor, int64_t limit,
        bint is_logging=False, bint is_trial=False, piece=(),
    ):
        super().__init__(graph, graph.vertices(), None, limit, is_logging)
        self.n, self.parent = graph.n, -1 if parent is None else parent
        self.w1, self.is_trial = graph.w1, is_trial
        self.parametric = ParametricFlow(graph)
        self.parametric.attach(self.vertices, self.arcs)
        self.distance.resize(self.n)
        self.prominence.resize(self.n)
        self.is_doubtful.resize(self.n)
        self.is_taken.resize(self.n)
        self.shore.resize(self.n // 8 + 1)
        cdef const unsigned char[::1] is_within = region.to_bytes(self.shore.size(), "little")
        self.shore_weight = -1
        cdef int v
        for v in range(self.n):
            if is_within[v // 8] >> v % 8 & 1:
                self.region.push_back(v)
            else:
                self.make_early(v)
        self.weigh(masses, floor)
        self.plant(piece)

    def plant(self, piece):
        """Once it has finished, list the shores that have each v of `piece`, and no ~v."""
        cdef int v, side
        self.finished, self.alive, self.is_flow_maximal = False, True, True
        self.walks_from = self.n
        for v in piece:
            side = INSIDE if v >= 0 else OUTSIDE
            with nogil:
                if self.alive and self.flow <= self.limit:
                    self.assume(max(v, ~v), side, True)
                while self.alive and self.flow <= self.limit and not self.is_flow_maximal:
                    self.is_flow_maximal = not self._augment(max(v, ~v), side == OUTSIDE)
        if self.decisions.empty():
            with nogil:
                self.branch()

    def pieces(self):
        """What is left: the other side of each decision that has one, and the present branch."""
        cdef Decision decision
        left, made = [], []
        for decision in self.decisions:
            made.append(decision.vertex if decision.side == INSIDE else ~decision.vertex)
            if not decision.is_last:
                left.append([*made[:len(made) - 1], ~made[len(made) - 1]])
        return [*left, made] if made and self.alive else left

    def weigh(self, masses, int64_t floor):
        """Go on under other terms. The branches that have been given up are not tried again."""
        self.masses, self.parametric.masses = masses, masses  # Cython 3.1 fails on `a = b = masses`
        self.floor, self.total, self.side_mass, self.walks_from = floor, 0, [0, 0, 0], self.n
        cdef int64_t nearby
        cdef int v, arc
        for v in range(self.n):
            self.total += self.masses[v]
            self.side_mass[<int>self.vertices[v].side] += self.masses[v]
        for v in self.region:
            nearby = self.masses[v]
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                nearby += self.masses[self.arcs[arc].head]
            self.prominence[v] = powf(nearby, MASS_POWER)

    def next_shore(self, int64_t work):
        """Search for about `work` units; return those used, a shore or 0, and its cut's weight."""
        with nogil:
            while self.work < work and self.shore_weight < 0 and not self.decisions.empty():
                self.explore(self.work + 1)
        self.finished = self.decisions.empty()
        used, self.work = self.work, 0
        if self.shore_weight < 0:
            return used, 0, 0
        shore = int.from_bytes((<char*>self.shore.data())[:self.shore.size()], "little")
        weight, self.shore_weight = self.shore_weight, -1
        return used, shore, weight

    @property
    def word_count(self):
        return self.log.size()

    cdef bint decide(self, int v, int side, bint is_last) except -1 nogil:
        self.side_mass[side] += self.masses[v]
        return BondLister.decide(self, v, side, is_last)

    cdef int undo(self) except -1 nogil:
        self.side_mass[self.decisions.back().side] -= self.masses[self.decisions.back().vertex]
        BondLister.undo(self)

    cdef int branch(self) except -1 nogil:
        cdef int lead = self.next_lead()
        cdef int64_t spare = self.total - self.side_mass[<int>OUTSIDE]
        if min(self.total // 2, spare) < max(self.floor, self.side_mass[<int>INSIDE]):
            self.give_up(HEAVY)
        elif self.parent >= 0 and self._enters_from_parent():
            pass
        elif lead < 0 and not self.crossings.empty():
            self.record()
        elif lead >= 0 and (self.decisions.size() > self.walks_from or spare == self.floor):
            self.assume(lead, OUTSIDE, False)
        else:
            self._prune_or_scatter(lead)

    cdef int _prune_or_scatter(self, int lead) except -1 nogil:
        cdef int64_t lacking = self.floor - self.side_mass[<int>INSIDE], half = self.total // 2
        cdef int64_t mass = self.total, need
        cdef int side, v
        self.free.clear()
        for v in self.region:
            self.is_doubtful[v] = True
            if self.vertices[v].side == FREE:
                self.free.push_back(v)
        for side in range(OUTSIDE, FREE, -1):
            need = lacking if side == OUTSIDE else self.total - half - self.side_mass[<int>OUTSIDE]
            if mass > half and self._may_price_out(side, need):
                if self._is_priced_out(side, need):
                    return 0
                mass = self._take_stuck(side)
                self._report_taken(mass)
        if self.is_trial and lacking <= 0:
            self._report_taken(self._take_nearest())
        if lead >= 0 and (lacking <= 0 or self.flow == self.limit) and not self.is_trial:
            self.walks_from = self.decisions.size()
        else:
            self.walks_from, lead = self.n, self._most_telling()
        self.assume(lead, OUTSIDE, False)

    cdef bint _enters_from_parent(self) except -1 nogil:
        """Put a neighbour of the parent inside, or give up; False if one is there already."""
        cdef int free = -1, arc, v
        for arc in range(self.vertices[self.parent].first_arc, self.vertices[self.parent].end_arc):
            v = self.arcs[arc].head
            if self.vertices[v].side == INSIDE:
                return False
            free = v if self.vertices[v].side == FREE else free
        if free < 0:
            self.give_up(HEAVY)
        else:
            self.assume(free, INSIDE, False)
        return True

    cdef bint _may_price_out(self, int side, int64_t need) noexcept nogil:
        """Not if the free vertices, all together, are a bargain."""
        cdef double room = 0
        cdef int v, arc
        if need <= 0:
            return False
        for v in self.free:
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                if self.vertices[self.arcs[arc].head].side == side:
                    room += self.arcs[arc].room[side == INSIDE]
        self.work += 5 * self.free.size()
        cdef double free_mass = self.total - self.side_mass[1] - self.side_mass[2]
        return room * need > (self.limit - self.flow) * free_mass

    cdef bint _is_priced_out(self, int side, int64_t need) except -1 nogil:
        self.parametric.work = 0
        if self.parametric.rules_out(self.free, side, self.limit - self.flow, need):
            self.give_up(PARAMETRIC, side)
            if self.is_logging:
                self.parametric.write(self.free, self.log)
        self.work += self.parametric.work
        return not self.alive

    cdef int64_t _take_stuck(self, int side) noexcept nogil:
        """Mark the shore that the flow into `side` could not rule out; return its mass."""
        cdef bint is_stuck
        cdef int64_t mass = 0
        cdef int v
        for v in self.region:
            self.is_taken[v] = self.vertices[v].side == INSIDE
            if self.vertices[v].side == FREE:
                is_stuck = self.parametric.level[v] == STUCK
                self.is_taken[v] = is_stuck == (side == OUTSIDE)
                self.is_doubtful[v] = is_stuck and not self.parametric.is_cheap[v]
            mass += self.masses[v] * self.is_taken[v]
        return mass

    cdef int64_t _take_nearest(self) noexcept nogil:
        """Mark the least shore of a minimum cut; return its mass."""
        cdef int* queue = self.queue.data()
        cdef int64_t mass = 0
        cdef int done = 0, count = 0, v, u, arc
        for v in self.region:
            self.is_taken[v], queue[count] = self.vertices[v].side == INSIDE, v
            count += self.is_taken[v]
        while done < count:
            v = queue[done]
            done += 1
            mass += self.masses[v]
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                u = self.arcs[arc].head
                if self.arcs[arc].room[0] and not self.is_taken[u]:
                    self.is_taken[u], queue[count] = True, u
                    count += 1
        return mass

    cdef int _report_taken(self, int64_t mass) except -1 nogil:
        cdef int64_t weight = 0
        cdef int v, arc
        if not (self.is_trial and self.floor <= mass <= self.total // 2):
            return 0
        for v in self.region:
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                if self.is_taken[v] and not self.is_taken[self.arcs[arc].head]:
                    weight += self.w1[self.arcs[arc].edge]
        if weight <= self.limit:
            self.shore.assign(self.shore.size(), 0)
            for v in self.region:
                self.shore[v // 8] |= self.is_taken[v] << v % 8
            self.shore_weight = weight

    cdef int _most_telling(self) noexcept nogil:
        """A free vertex that the parametric flows left in doubt, far from the decided ones."""
        cdef int* distance = self.distance.data()
        cdef int best = -1, v, u, arc, away, degree
        cdef float top = -1, score
        self._find_distances()
        for v in self.free:
            score = away = 0
            degree = self.vertices[v].end_arc - self.vertices[v].first_arc
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                u = self.arcs[arc].head
                score += self.w1[self.arcs[arc].edge] * (1.0 if distance[u] else 0.3)
                away += distance[u]
            score *= self.prominence[v] * REMOTENESS[<int>(8.0 * away / degree)]
            score *= 1 if self.is_doubtful[v] else 1e-4
            if score > top:
                best, top = v, score
            self.work += 8 * degree
        return best

    cdef void _find_distances(self) noexcept nogil:
        """From the decided vertices, as far as they matter."""
        cdef int* queue = self.queue.data()
        cdef int* distance = self.distance.data()
        cdef int done = 0, count = 0, v, u, arc
        for v in self.region:
            distance[v] = FAR // 8 if self.vertices[v].side == FREE else 0
        for v in self.free:
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                if not distance[self.arcs[arc].head]:
                    distance[v], queue[count] = 1, v
                    count += 1
                    break
        while done < count:
            v = queue[done]
            done += 1
            for arc in range(self.vertices[v].first_arc, self.vertices[v].end_arc):
                u = self.arcs[arc].head
                if distance[u] > distance[v] + 1:
                    distance[u], queue[count] = distance[v] + 1, u
                    count += 1

    cdef int record(self) except -1 nogil:
        cdef int inner = self.crossings[0].inner, outer = self.crossings[0].outer, i
        cdef int outer_size = self.flood(outer), size = self.flood(inner)
        cdef int64_t mass = 0
        if size + outer_size < self.n:  # no bond; name a side that is not connected
            for i in range(self.n):
                if self.vertices[i].side == INSIDE and self.vertices[i].seen != self.clock:
                    self.give_up(ENCLOSED, inner)
                    return 0
            self.give_up(ENCLOSED, outer)
            return 0
        self.give_up(ENCLOSED, inner)
        for i in range(size):
            mass += self.masses[self.queue[i]]
        if self.floor <= mass <= self.total // 2:
            self.shore.assign(self.shore.size(), 0)
            for i in range(size):
                self.shore[self.queue[i] // 8] |= 1 << self.queue[i] % 8
            self.shore_weight = self.flow
