"""Simulated annealing over spanning trees, in linear memory.

A move cuts off a subtree S and joins it back by any edge f of its cut. Only the edges of that cut
are rerouted, and only the tree edges g on the cycle of f notice. If the cut has weight c, of which
c(g) ends beyond g as seen from the edge removed, then the cut of g changes by c - 2 c(g), whichever
f it is. So one pass over S and over the tree paths to the cut's outer ends prices every f at once,
and f is drawn from the Boltzmann distribution of the cost, which is the sum of level^p.

An edge's *level* is its load, or in the general model its load times a factor for its capacity.
Demands and excluded edges are rerouted like any edge of the cut, but are never drawn. With
scenarios, or where directions count, a load also has an *extra*: see `lanes.pxd`.

Under a limit on changes no move passes it. New edges have a price that rises while the limit is
reached, so that the least useful change is soon undone.

A move only relieves a busy edge if it reroutes part of that edge's cut. So with `focus_odds`, a
move is drawn near the cuts that are within `heat_line` of the peak. In a large graph that is
nearly always a small subtree, so `trunk_share` of the work goes to moving large ones.

The best tree is the one with the lowest peak; or, in `anneal_sum`, the one of least cost.
"""

from dataclasses import replace

import numpy as np

from libc.math cimport expf, pow
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from nx_stc._core.kernels.budget cimport Budget
from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.power cimport raised
from nx_stc._core.kernels.rng cimport random_below, random_unit
from nx_stc._core.strategies.trees.annealing.lanes cimport Lanes, extra, moved_along

from nx_stc._core.kernels.evaluate import cut_weights, net_flows
from nx_stc._core.kernels.forests import root_forest


cdef struct Vertex:  # and the tree edge above it
    int parent
    int edge
    int size
    int step  # its place among the steps of the current move, if that step names it back
    int64_t cut
    int64_t surcharge


cdef struct Step:  # a vertex, reached over the tree from the removed edge
    int vertex
    int previous
    int lower_end  # of the tree edge to the previous step
    int64_t beyond  # c(g) for that edge
    double change  # in cost, if the new cycle runs up to here


cdef struct Option:  # an edge of the cut
    int inner
    int outer
    int edge
    double change
    double odds


cdef double HOPELESS = 12  # a move that costs this many temperatures more is never drawn
cdef double PRICE_STEP = 0.02
cdef int64_t FOCUS_WORK_PER_EDGE = 200  # after which the focus is found again
cdef double TRUNK_RANGE = 100  # the trunk is the edges with at least about 1/100 of the graph below


cdef inline int64_t cut_change(int64_t cut, Step* step) noexcept nogil:
    """c - 2 c(g), in an order that cannot overflow."""
    return cut - step.beyond - step.beyond


cdef class Annealer:
    """Anneals trees of one connected graph; the highest level in `best_tree()` is `best`.

    `factors` is needed exactly if the graph is not plain, and is negative for an excluded edge.
    """

    cdef readonly int64_t best
    cdef const int[::1] offsets, neighbors, edges
    cdef const int64_t[::1] w1, surcharge
    cdef const double[::1] factors
    cdef const unsigned char[::1] is_included, is_initial
    cdef Lanes lanes
    cdef int width  # of a row of the lanes; without any it is 0
    cdef const int64_t[:, ::1] amounts  # of each edge, in each scenario
    cdef int64_t[:, ::1] rows, beyond  # for each vertex, and then two to spare; and for each step
    cdef int64_t[::1] extras
    cdef bint is_general, is_limited
    cdef int spare_changes
    cdef double change_price  # in temperatures
    cdef int choice_count, priced_count  # the options that may be drawn, and the steps to them
    cdef public int easy_size
    cdef object graph, instance
    cdef readonly int root  # near the centroid
    cdef int n, overloaded, squarings, step_count, option_count
    cdef double per_load
    cdef double power, excess  # in `anneal_sum`: p, and the cost above the best tree's
    cdef double change  # in cost, of the option drawn
    cdef int64_t work, recorded_at
    cdef uint64_t rng
    cdef vector[Vertex] vertex_store
    cdef vector[Step] step_store
    cdef vector[Option] option_store
    cdef Vertex* vertices
    cdef Step* steps
    cdef Option* options
    cdef vector[int] climbed, best_edges, focus
    cdef public double heat_line, focus_odds, trunk_share
    cdef int64_t focused_at

    def __init__(self, graph, uint64_t seed, factors=None):
        self.instance, self.is_general = graph, factors is not None
        self.lanes.cuts = 0 if graph.scenarios is None else len(graph.cases)
        self.lanes.nets = max(1, self.lanes.cuts) if graph.is_duplex else 0
        self.width = self.lanes.cuts + self.lanes.nets
        if graph.changes is not None:
            self.is_limited, self.is_initial = True, graph.changes.initial.view(np.uint8)
        if self.is_general:
            included = np.zeros(graph.m, bool) if graph.included is None else graph.included
            graph, self.is_included = graph.traffic, included.view(np.uint8)
            self.factors = np.r_[factors, np.full(graph.m - len(factors), -1.0)]
        if self.lanes.cuts:  # then all demands are in the lanes
            own = self.instance.w1
            self.amounts = np.pad(self.instance.amounts, ((len(own), 0), (0, 0)))
            self.beyond = np.zeros((graph.n, self.lanes.cuts), np.int64)
            w1 = np.pad(own, (0, graph.m - len(own)))
            graph = replace(graph, w1=w1, w2=w1 + graph.surcharge)
        self.graph, self.n, self.rng, self.easy_size = graph, graph.n, seed, 16
        self.offsets, self.neighbors, self.edges = graph.adjacency
        self.w1, self.surcharge = graph.w1, graph.surcharge
        self.vertex_store.resize(graph.n)
        self.step_store.resize(graph.n)
        self.option_store.resize(graph.m)
        self.climbed.resize(graph.n)
        self.best_edges.resize(graph.n - 1)
        self.vertices = self.vertex_store.data()
        self.steps = self.step_store.data()
        self.options = self.option_store.data()

    def start(self, tree):
        """Begin at `tree`, forgetting earlier trees."""
        cdef const int[::1] ids = tree, order, parent, position
        cdef const int64_t[::1] cuts = cut_weights(self.graph, tree, self.graph.w1)
        tails, heads = self.graph.tails[tree], self.graph.heads[tree]
        order, parent, position = root_forest(self.n, tails, heads)
        cdef int i, v, e
        for v in range(self.n):
            if parent[v] < 0:
                self.root, self.vertices[v] = v, Vertex(-1, -1, 1, 0, 0, 0)
            else:
                e = ids[position[v]]
                self.vertices[v] = Vertex(parent[v], e, 1, 0, cuts[position[v]], self.surcharge[e])
        for i in range(self.n - 1):
            self.vertices[parent[order[i]]].size += self.vertices[order[i]].size
        if self.width:
            self._start_lanes(tree, np.asarray(order), np.asarray(position))
        if self.is_limited:
            self.spare_changes = self.instance.changes.most - self.instance.changes.made_by(tree)
        self.excess, self.focused_at = 0, -2**62
        self._record()

    cdef _start_lanes(self, tree, order, position):
        rows, places = np.zeros((self.n + 2, self.width), np.int64), position[order]
        signs = np.where(self.graph.tails[tree[places]] == order, 1, -1)
        for i, case in enumerate(self.instance.cases):
            if self.lanes.cuts:
                amounts = np.ascontiguousarray(self.amounts[:, i])
                rows[order, i] = cut_weights(self.graph, tree, amounts)[places]
            if self.lanes.nets:
                nets = net_flows(case, tree, case.excess)
                rows[order, self.lanes.cuts + i] = signs * nets[places]
        self.rows, self.extras = rows, np.zeros(self.n, np.int64)
        cdef int v
        for v in range(self.n):
            self.extras[v] = extra(self.lanes, &self.rows[v, 0])

    def best_tree(self):
        return np.array(<int[:self.n - 1]>self.best_edges.data())

    def anneal(
        self, int64_t work, double hot, double cold, int squarings, int64_t goal, Budget budget
    ):
        """Cool from `hot` to `cold` over `work` units, or until `best <= goal`.

        The cost has p = 2^squarings. Temperatures are in units of level on the busiest edge.
        """
        cdef int64_t begin = self.work, stage_end, next_poll = self.work + 1_000_000
        cdef int64_t trunk_work = 0
        cdef int64_t stage = min(max(work // 32, 2_000), 1_000_000)
        cdef double temperature
        cdef int v
        self.squarings, self.power = squarings, 0
        with nogil:
            while self.work - begin < work and self.best > goal:
                if self.work >= next_poll:
                    next_poll = self.work + 1_000_000
                    if budget.expired():
                        break
                self.per_load = 1.0 / max(self.best, 1)
                temperature = hot * pow(cold / hot, <double>(self.work - begin) / work)
                temperature *= (1 << squarings) * self.per_load
                stage_end = self.work + stage
                while self.work < stage_end and self.best > goal:
                    if trunk_work < self.trunk_share * (self.work - begin):
                        trunk_work += self._move_trunk(temperature)
                    else:
                        v = self._next_vertex()
                        if v == self.root or not self._is_due(v):
                            continue
                        self._move(v, temperature)
                    # Recording takes O(n) time, so it waits its turn on large graphs.
                    if not self.overloaded and self.work - self.recorded_at > 20 * self.n:
                        self._record()
            if not self.overloaded:
                self._record()
        return self.work - begin

    def anneal_sum(
        self, int64_t work, double hot, double cold, double power, double unit, Budget budget
    ):
        """The same for the sum of (level / `unit`)^`power`, with temperatures in its terms.

        `power` and `unit` must stay the same until the next `start`.
        """
        cdef int64_t begin = self.work, next_poll = self.work
        cdef double temperature = hot
        cdef int v
        self.power, self.per_load = power, 1 / unit
        with nogil:
            while self.work - begin < work:
                if self.work >= next_poll:
                    next_poll = self.work + min(work // 32, 1_000_000)
                    temperature = hot * pow(cold / hot, <double>(self.work - begin) / work)
                    if budget.expired():
                        break
                v = random_below(&self.rng, self.n)
                self.work += 5
                if v != self.root and self._is_due(v):
                    self._move(v, temperature)
                    self.excess += self.change
                    if self.excess < 0 and self.work - self.recorded_at > 10 * self.n:
                        self.excess = 0
                        self._record()
            if self.excess < 0:
                self.excess = 0
                self._record()
        return self.work - begin

    cdef inline int _next_vertex(self) except -1 nogil:
        """Any; or one a short walk from the focus, and a few steps up the tree from there."""
        self.work += 5
        if not self.focus_odds or random_unit(&self.rng) >= self.focus_odds:
            return random_below(&self.rng, self.n)
        if self.work - self.focused_at > FOCUS_WORK_PER_EDGE * self.w1.shape[0]:
            self._refocus()
        cdef int v = self.focus[random_below(&self.rng, self.focus.size())], degree
        while random_below(&self.rng, 2):
            degree = self.offsets[v + 1] - self.offsets[v]
            v = self.neighbors[self.offsets[v] + random_below(&self.rng, degree)]
            self.work += 10
        while random_below(&self.rng, 3) and v != self.root:
            v = self.vertices[v].parent
            self.work += 8
        return v

    cdef int64_t _move_trunk(self, double temperature) except -1 nogil:
        """Move a large subtree, each scale about as much as any other; return the work."""
        cdef int64_t begin = self.work
        cdef int v = self._next_vertex()
        cdef double least_size = self.n / (2 + TRUNK_RANGE * random_unit(&self.rng))
        while v != self.root and self.vertices[v].size < least_size:
            if self.vertices[v].parent == self.root:
                break
            v = self.vertices[v].parent
            self.work += 8
        if v != self.root and self._may_move(v):
            self._move(v, temperature)
        return self.work - begin

    cdef int _refocus(self) except -1 nogil:
        """On the ends of the edges that cross a cut within `heat_line` of the busiest."""
        cdef int* part = self.climbed.data()  # of the tree without the edges of those cuts
        cdef int64_t peak = 0
        cdef int v, u, top, arc
        for v in range(self.n):
            if v != self.root:
                peak = max(peak, self._level_above(&self.vertices[v]))
        peak = <int64_t>(min(peak, self.best) * self.heat_line)
        for v in range(self.n):
            part[v] = v if v == self.root or self._level_above(&self.vertices[v]) >= peak else -1
        for v in range(self.n):
            top = v
            while part[top] < 0:
                top = self.vertices[top].parent
            u = v
            while part[u] < 0:
                part[u], u = part[top], self.vertices[u].parent
        self.focus.clear()
        for v in range(self.n):
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                if part[self.neighbors[arc]] != part[v]:
                    self.focus.push_back(v)
        self.work += 10 * self.n + 5 * self.w1.shape[0]
        self.focused_at = self.work

    cdef inline bint _is_due(self, int v) noexcept nogil:
        """Subtrees above `easy_size` are dear to move, so are drawn less often."""
        cdef int size = self.vertices[v].size
        if not self._may_move(v):
            return False
        return size <= self.easy_size or random_below(&self.rng, size) < self.easy_size

    cdef inline bint _may_move(self, int v) noexcept nogil:
        if 2 * self.vertices[v].size > self.n:
            self._move_root_towards(v)
            return False
        return not (self.is_general and self.is_included[self.vertices[v].edge])

    cdef void _move_root_towards(self, int v) noexcept nogil:
        """Keep the root near the centroid, so that the side of a cut to be scanned is small."""
        while self.vertices[v].parent != self.root:
            v = self.vertices[v].parent
            self.work += 3
        self.vertices[self.root] = self.vertices[v]
        self.vertices[self.root].parent = v
        self.vertices[self.root].size = self.n - self.vertices[v].size
        cdef int i
        for i in range(self.width):
            self.rows[self.root, i] = self.rows[v, i] if i < self.lanes.cuts else -self.rows[v, i]
            self.extras[self.root] = self.extras[v]
        self.root, self.vertices[v] = v, Vertex(-1, -1, self.n, 0, 0, 0)

    cdef void _record(self) noexcept nogil:
        cdef int v
        cdef int64_t level
        self.best, self.overloaded, self.recorded_at = 0, 0, self.work
        for v in range(self.n):
            if v == self.root:
                continue
            self.best_edges[v - (v > self.root)] = self.vertices[v].edge
            level = self._level_above(&self.vertices[v])
            if level >= self.best:
                self.overloaded = 1 if level > self.best else self.overloaded + 1
                self.best = level

    cdef inline int64_t _level(self, int64_t load, int edge) noexcept nogil:
        return <int64_t>min(load * self.factors[edge], 4e18) if self.is_general else load

    cdef inline int64_t _level_above(self, Vertex* v) noexcept nogil:
        return self._level(v.cut + v.surcharge + self._extra(v), v.edge)

    cdef inline int64_t _extra(self, Vertex* v) noexcept nogil:
        return self.extras[v - self.vertices] if self.width else 0

    cdef inline int64_t* _row_after(self, int top, int i, int spare) noexcept nogil:
        """Of the edge to step i, once the subtree of `top` has moved along it; in a spare row."""
        cdef Step* step = &self.steps[i]
        cdef int way = 1 if step.lower_end == step.vertex else -1
        way = 0 if i < self.vertices[top].size else way
        cdef int64_t* row = &self.rows[self.n + spare, 0]
        cdef int64_t* beyond = &self.beyond[i, 0] if self.lanes.cuts else NULL
        moved_along(self.lanes, &self.rows[step.lower_end, 0], &self.rows[top, 0], beyond, way, row)
        return row

    cdef inline double _cost(self, int64_t level) noexcept nogil:
        cdef double x = min(level * self.per_load, 100.0)  # the cap keeps x^p finite
        cdef int _
        if self.power:
            return raised(level * self.per_load, self.power)
        for _ in range(self.squarings):
            x *= x
        return x

    cdef inline int _step_of(self, int v) noexcept nogil:
        cdef int i = self.vertices[v].step
        return i if i < self.step_count and self.steps[i].vertex == v else -1

    cdef inline int _add_step(self, int v, int previous, int lower_end) noexcept nogil:
        self.vertices[v].step = self.step_count
        self.steps[self.step_count] = Step(v, previous, lower_end, 0, 0)
        self.step_count += 1
        return self.step_count - 1

    cdef void _move(self, int top, double temperature) noexcept nogil:
        """Redraw the edge that joins the subtree of `top` to the rest."""
        self._scan_subtree(top)
        self._reach_outer_ends(top)
        if self.lanes.cuts:
            self._sum_scenarios()
        self._price_steps(top)
        self.work += 14 * self.step_count + 12 * self.option_count
        cdef Option* choice = self._draw(top, temperature)
        self.change = 0
        if self.is_limited:
            self.spare_changes += self.is_initial[choice.edge]
            self.spare_changes -= self.is_initial[self.vertices[top].edge]
            self.change_price *= 1 - PRICE_STEP if self.spare_changes else 1 + PRICE_STEP
            self.change_price = min(max(self.change_price, 0.01), 1e9)
        if choice.edge != self.vertices[top].edge:
            if self.power:
                self.change = choice.change - self._cost(self._level_above(&self.vertices[top]))
            self._rejoin(top, choice)

    cdef inline void _scan_subtree(self, int top) noexcept nogil:
        """Make a step of each vertex below `top`, and an option of each edge that leaves."""
        cdef int i = 0, found = 0, v, u, arc
        self.step_count = 0
        self._add_step(top, -1, -1)
        while i < self.step_count:
            v = self.steps[i].vertex
            self.work += 4 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbors[arc]
                if self.vertices[u].edge == self.edges[arc]:
                    self._add_step(u, i, u)
                elif self._step_of(u) < 0:
                    self.options[found] = Option(i, u, self.edges[arc], 0, 0)
                    found += 1
            i += 1
        self.option_count = 0
        for i in range(found):
            if self._step_of(self.options[i].outer) < 0:
                self.options[self.option_count] = self.options[i]
                self.option_count += 1
        self.choice_count = 0 if self.is_general else self.option_count
        cdef Option option
        cdef bint is_free = not (
            self.is_limited and self.is_initial[self.vertices[top].edge] > self.spare_changes
        )
        for i in range(self.choice_count, self.option_count):
            option = self.options[i]
            if self.factors[option.edge] >= 0 and (is_free or self.is_initial[option.edge]):
                self.options[i] = self.options[self.choice_count]
                self.options[self.choice_count] = option
                self.choice_count += 1

    cdef inline void _reach_outer_ends(self, int top) noexcept nogil:
        """Add the steps from the parent of `top` to each option's outer end."""
        cdef int summit = self.vertices[top].parent, i, v, step, length
        cdef int* climbed = self.climbed.data()
        self._add_step(summit, -1, -1)
        for i in range(self.option_count):
            v, length = self.options[i].outer, 0
            step = self._step_of(v)
            while step < 0:
                # Of two vertices, the one with the smaller subtree is not the other's ancestor.
                if self.vertices[v].size <= self.vertices[summit].size:
                    climbed[length] = v
                    length += 1
                    v = self.vertices[v].parent
                else:
                    self._add_step(self.vertices[summit].parent, self.vertices[summit].step, summit)
                    summit = self.vertices[summit].parent
                step = self._step_of(v)
            while length:
                length -= 1
                step = self._add_step(climbed[length], step, climbed[length])
            self.options[i].outer = step
            if i < self.choice_count:
                self.priced_count = self.step_count
            self.steps[step].beyond += self.w1[self.options[i].edge]
            self.steps[self.options[i].inner].beyond += self.w1[self.options[i].edge]

    cdef void _sum_scenarios(self) noexcept nogil:
        """Each step's `beyond`, for each of them."""
        cdef int count = self.lanes.cuts, i, s
        cdef Option* option
        memset(&self.beyond[0, 0], 0, self.step_count * count * sizeof(int64_t))
        for i in range(self.option_count):
            option = &self.options[i]
            for s in range(count):
                self.beyond[option.inner, s] += self.amounts[option.edge, s]
                self.beyond[option.outer, s] += self.amounts[option.edge, s]
        for i in range(self.step_count - 1, 0, -1):
            for s in range(count if self.steps[i].previous >= 0 else 0):
                self.beyond[self.steps[i].previous, s] += self.beyond[i, s]
        self.work += count * (4 * self.step_count + 2 * self.option_count)

    cdef inline void _price_steps(self, int top) noexcept nogil:
        cdef int64_t cut = self.vertices[top].cut
        cdef Step* step
        cdef Vertex* v
        cdef int64_t load
        cdef int i
        for i in range(self.step_count - 1, 0, -1):
            if self.steps[i].previous >= 0:
                self.steps[self.steps[i].previous].beyond += self.steps[i].beyond
        for i in range(1, self.priced_count):
            step = &self.steps[i]
            if step.previous >= 0:
                v = &self.vertices[step.lower_end]
                load = v.cut + v.surcharge + cut_change(cut, step)
                if self.width:
                    load += extra(self.lanes, self._row_after(top, i, 0))
                step.change = self.steps[step.previous].change + (
                    self._cost(self._level(load, v.edge)) - self._cost(self._level_above(v))
                )

    cdef inline Option* _draw(self, int top, double temperature) noexcept nogil:
        cdef int64_t cut = self.vertices[top].cut + self._extra(&self.vertices[top]), level
        cdef double least = 1e300, total = 0, coldness = 1 / temperature, excess
        cdef Option* option
        cdef int i
        for i in range(self.choice_count):
            option = &self.options[i]
            option.odds = self.steps[option.inner].change + self.steps[option.outer].change
            if self.is_general:
                level = self._level(cut + self.surcharge[option.edge], option.edge)
                option.odds += self._cost(level)
            elif self.surcharge[option.edge]:
                option.odds += self._cost(cut + self.surcharge[option.edge]) - self._cost(cut)
            option.change = option.odds
            if self.is_limited and not self.is_initial[option.edge]:
                option.odds += self.change_price * temperature
            least = min(least, option.odds)
        for i in range(self.choice_count):
            excess = (self.options[i].odds - least) * coldness
            total += 1 if excess == 0 else expf(-excess) if excess < HOPELESS else 0
            self.options[i].odds = total
        total *= random_unit(&self.rng)
        for i in range(self.choice_count - 1):
            if self.options[i].odds > total:
                return &self.options[i]
        return &self.options[self.choice_count - 1]

    cdef inline void _set_edge(
        self, Vertex* v, int edge, int64_t cut, int64_t surcharge, const int64_t* row
    ) noexcept nogil:
        self.overloaded -= self._level_above(v) >= self.best
        v.edge, v.cut, v.surcharge = edge, cut, surcharge
        if self.width and row != &self.rows[v - self.vertices, 0]:
            memcpy(&self.rows[v - self.vertices, 0], row, self.width * sizeof(int64_t))
            self.extras[v - self.vertices] = extra(self.lanes, row)
        self.overloaded += self._level_above(v) >= self.best

    cdef void _rejoin(self, int top, Option* choice) noexcept nogil:
        cdef int64_t cut = self.vertices[top].cut
        cdef int size = self.vertices[top].size, spare = 0
        cdef int64_t* row = NULL
        cdef Step* step = &self.steps[choice.outer]
        cdef Vertex* v
        while step.previous >= 0:
            v = &self.vertices[step.lower_end]
            if self.width:
                row = self._row_after(top, step - self.steps, 0)
            self._set_edge(v, v.edge, v.cut + cut_change(cut, step), v.surcharge, row)
            v.size += size if step.lower_end == step.vertex else -size
            step = &self.steps[step.previous]
            self.work += 4

        # Inside the subtree the path turns round, so each edge's record passes to its other end.
        cdef Vertex above = Vertex(
            self.steps[choice.outer].vertex, choice.edge, size, 0, cut, self.surcharge[choice.edge]
        )
        cdef Vertex old
        cdef int64_t* row_above = &self.rows[top, 0] if self.width else NULL
        step = &self.steps[choice.inner]
        while True:
            v = &self.vertices[step.vertex]
            old, row, spare = v[0], row_above, 1 - spare
            if self.width and step.previous >= 0:
                row_above = self._row_after(top, step - self.steps, spare)
            self._set_edge(v, above.edge, above.cut, above.surcharge, row)
            v.parent, v.size = above.parent, above.size
            if step.previous < 0:
                return
            above = Vertex(
                step.vertex, old.edge, size - old.size, 0, old.cut + cut_change(cut, step),
                old.surcharge,
            )
            step = &self.steps[step.previous]
