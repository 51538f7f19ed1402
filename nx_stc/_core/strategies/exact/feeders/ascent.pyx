"""A lower bound on a feeder's loss from potentials and prices, and the search for the best ones.

In a tree, the flows meet each junction's demand, and just one chain feeds each junction. Drop both
rules, and charge for them instead: each junction pays twice its *potential* for the power that it
takes, and a *price* to each chain that feeds it. In a tree these payments cancel. Now each chain
can choose its state and flow alone, so the sum of their cheapest choices is a lower bound. A limit
on changes gets a price in the same way.

The bound is concave, but has a corner wherever two states tie. So the ascent replaces each minimum
by a soft one, -t log Σ exp(-cost / t), and climbs that by L-BFGS. The soft minimum mixes a chain's
states, in proportion to the terms of that sum.
"""

import numpy as np

from libc.math cimport INFINITY, copysign, exp, fabs, log, log1p

from nx_stc._core.kernels.resumable cimport Resumable


cdef enum:
    MEMORY = 8  # steps
    STRETCH = 10  # steps between two looks at the progress
    MOST_HALVINGS = 30

cdef double NEGLIGIBLE = 16  # in the softness; such a state is left out of the mixture
cdef double ROUNDING = 2.0**-50


cdef inline double dot(const double* a, const double* b, int size) noexcept nogil:
    cdef double first = 0, second = 0, third = 0
    cdef int i
    for i in range(size // 3):  # three sums, so that no addition waits for the last
        first += a[3 * i] * b[3 * i]
        second += a[3 * i + 1] * b[3 * i + 1]
        third += a[3 * i + 2] * b[3 * i + 2]
    for i in range(size - size % 3, size):
        first += a[i] * b[i]
    return first + second + third


cdef inline void add(double* a, double factor, const double* b, int size) noexcept nogil:
    cdef int i
    for i in range(size):
        a[i] += factor * b[i]


cdef class Ascent(Resumable):
    """A *point* has a row for each quota: a potential for each part of a power, and a price.

    The ground's row is 0, and the last has only the price of a change, which counts negative.
    """

    cdef const int[::1] tails, heads, starts, quotas, order, parents
    cdef const double[::1] resistances, stiffness
    cdef const double[:, ::1] demands
    cdef const double[:, :, ::1] ranges
    cdef int[::1] live, live_starts  # the allowed states
    cdef double[::1] point, slope, direction, costs, weights, step_sizes, curvatures
    cdef double[::1] flow, drop  # of one chain
    cdef double[:, ::1] flows, moves, turns
    cdef double fixed_loss, max_changes, flow_error, least_resistance
    cdef double softness, ceiling, precision, soft_value, hard_value, earlier_value, gain
    cdef int n, width, size, steps, remembered
    cdef object states

    def __init__(self, states, double least_resistance):
        """A chain counts with `least_resistance` during the ascent, to round off its corners."""
        chains = states.chains
        self.states, (self.n, self.width) = states, chains.demands.shape
        self.size = (self.n + 1) * (self.width + 1)
        self.flow, self.drop = np.zeros((2, self.width))
        self.tails, self.heads = chains.graph.tails, chains.graph.heads
        self.resistances, self.demands = chains.resistances, chains.demands
        self.starts, self.quotas, self.ranges = states.starts, states.quotas, states.ranges
        self.fixed_loss, self.flow_error = chains.fixed_loss, chains.flow_error
        self.max_changes, self.least_resistance = chains.max_changes or 0, least_resistance
        self.slope, self.direction = np.zeros((2, self.size))
        self.costs, self.weights = np.zeros((2, len(states.quotas)))
        self.flows = np.zeros((len(states.quotas), self.width))
        self.moves, self.turns = np.zeros((2, MEMORY, self.size))
        self.step_sizes, self.curvatures = np.zeros((2, MEMORY))

    def place(self, point, is_allowed, double softness):
        """Every chain must have an allowed state. A `softness` of 0 leaves all chains closed, with
        any flow: the best potentials are then those of the electrical flow."""
        self.point, self.softness = point.flatten(), softness
        live = np.flatnonzero(is_allowed).astype(np.int32)
        self.live = live
        self.live_starts = np.searchsorted(live, self.starts).astype(np.int32)
        self.weights[:] = 0
        self._evaluate()

    def aim(self, order, parents, stiffness, double ceiling, double precision):
        """Climb until the `ceiling`, or until a stretch gains less than the share `precision` of
        the way there. The steps are scaled by a tree in which ``order[i]``, children last, hangs
        from ``parents[i]`` by a chain of this `stiffness`."""
        self.order, self.parents, self.stiffness = order, parents, stiffness
        self.ceiling, self.precision, self.earlier_value = ceiling, precision, self.soft_value
        self.steps = self.remembered = 0
        self.gain, self.finished = 1, False

    def mixture(self):
        """Each state's weight and flow, and how fast each chain's flow follows its potentials."""
        weights, flows = np.array(self.weights), np.array(self.flows)
        result = np.maximum(self.resistances, self.least_resistance) ** -1
        cdef double[::1] stiffness = result
        cdef double closed, mean, spread
        cdef int c, i, j, s
        for c in range(self.tails.shape[0] if self.softness else 0):
            closed = self.weights[self.starts[c]] + self.weights[self.starts[c + 1] - 1]
            spread = 0
            for j in range(self.width):
                mean = 0
                for i in range(self.live_starts[c], self.live_starts[c + 1]):
                    s = self.live[i]
                    mean += self.weights[s] * self.flows[s, j]
                    spread += self.weights[s] * self.flows[s, j] ** 2
                spread -= mean * mean
            spread = max(0, spread) * 2 / self.width
            stiffness[c] = closed * stiffness[c] + spread / self.softness
        return weights, flows, result

    def bound(self):
        """The bound, less its rounding errors; what each state would add to it; and the point."""
        point = np.array(self.point)
        cdef double[::1] at = point
        result = np.full(self.quotas.shape[0], INFINITY)
        cdef double[::1] extra = result
        cdef double total = self.fixed_loss, size = total, least, cost, own
        cdef double[::1] flow = self.flow, drop = self.drop
        cdef int width = self.width, row = width + 1, c, i, j, s, v
        at[row * self.n + width] = min(0, at[row * self.n + width])  # a change earns nothing
        total += self.max_changes * at[row * self.n + width]
        size -= self.max_changes * at[row * self.n + width]
        for v in range(1, self.n):
            total += at[row * v + width]
            size += fabs(at[row * v + width])
            for j in range(width):
                total += 2 * at[row * v + j] * self.demands[v, j]
                total -= 4 * fabs(at[row * v + j]) * self.flow_error
                size += 2 * fabs(at[row * v + j] * self.demands[v, j])
        for c in range(self.tails.shape[0]):
            least = INFINITY
            for j in range(width):
                drop[j] = at[row * self.heads[c] + j] - at[row * self.tails[c] + j]
            for i in range(self.live_starts[c], self.live_starts[c + 1]):
                s = self.live[i]
                cost = -at[row * self.quotas[s] + width]
                own = fabs(cost)
                for j in range(width):
                    flow[j] = copysign(INFINITY, drop[j])
                    if self.resistances[c] > 0:
                        flow[j] = drop[j] / self.resistances[c]
                    flow[j] = min(max(flow[j], self.ranges[s, 0, j]), self.ranges[s, 1, j])
                    cost += flow[j] * (self.resistances[c] * flow[j] - 2 * drop[j])
                    cost -= 2 * fabs(drop[j]) * self.flow_error
                    own += self.resistances[c] * flow[j] * flow[j] + 2 * fabs(drop[j] * flow[j])
                extra[s] = cost - 2 * width * ROUNDING * own
                least = min(least, extra[s])
            for i in range(self.live_starts[c], self.live_starts[c + 1]):
                extra[self.live[i]] = (extra[self.live[i]] - least) * (1 - ROUNDING)
            total += least
            size += fabs(least)
        total -= ROUNDING * (self.n * width // 2 + self.tails.shape[0]) * size
        return total, result, point.reshape(-1, row)

    cdef void _evaluate(self) noexcept nogil:
        """One case is spelt out, so that the compiler can unroll its loops."""
        cdef double[2] flow, drop
        if self.width == 2:
            self._evaluate_in(2, flow, drop)
        else:
            self._evaluate_in(self.width, &self.flow[0], &self.drop[0])

    cdef inline void _evaluate_in(self, int width, double* flow, double* drop) noexcept nogil:
        """The soft and the hard bound at the point, and the slope of the soft one."""
        cdef double* at = &self.point[0]
        cdef double* slope = &self.slope[0]
        cdef double total = self.fixed_loss, softened = 0, price, rest
        cdef int row = width + 1, c, j, v
        for v in range(self.n):
            for j in range(width):
                slope[row * v + j] = 2 * self.demands[v, j]
            slope[row * v + width] = self.softness > 0
        total += dot(at, slope, row * self.n)
        slope[row * self.n + width] = 0
        if self.softness and self.max_changes:  # the soft minimum of all changes and none
            price = self.max_changes * at[row * self.n + width] / self.softness
            total, rest = total + self.softness * min(price, 0), exp(-fabs(price))
            softened += log1p(rest)
            slope[row * self.n + width] = self.max_changes * (rest if price > 0 else 1) / (1 + rest)
        for c in range(self.tails.shape[0]):
            for j in range(width):
                drop[j] = at[row * self.heads[c] + j] - at[row * self.tails[c] + j]
                flow[j] = drop[j] / max(self.resistances[c], self.least_resistance)
            if self.softness:
                total += self._mix(c, width, drop, flow, &softened)
            else:
                total -= dot(drop, flow, width)
            for j in range(width):
                slope[row * self.heads[c] + j] -= 2 * flow[j]
                slope[row * self.tails[c] + j] += 2 * flow[j]
        for j in range(row):
            slope[j] = 0
        self.hard_value, self.soft_value = total, total - self.softness * softened
        self.work += 100 + (25 * self.tails.shape[0] + 10 * self.live.shape[0]) * (width // 2)

    cdef inline double _mix(
        self, int c, int width, double* drop, double* flow, double* softened
    ) noexcept nogil:
        """Return the chain's least cost. Its `flow` goes from the free one to the mixture's."""
        cdef double least = INFINITY, total = 0, cost, x
        cdef double resistance = max(self.resistances[c], self.least_resistance)
        cdef int row = width + 1, i, j, s
        for i in range(self.live_starts[c], self.live_starts[c + 1]):
            s = self.live[i]
            cost = -self.point[row * self.quotas[s] + width]
            for j in range(width):
                x = min(max(flow[j], self.ranges[s, 0, j]), self.ranges[s, 1, j])
                self.flows[s, j], cost = x, cost + x * (resistance * x - 2 * drop[j])
            self.costs[s], least = cost, min(least, cost)
        for i in range(self.live_starts[c], self.live_starts[c + 1]):
            s = self.live[i]
            x = (self.costs[s] - least) / self.softness
            self.weights[s] = 1 if x == 0 else exp(-x) if x < NEGLIGIBLE else 0
            total += self.weights[s]
        for j in range(width):
            flow[j] = 0
        for i in range(self.live_starts[c], self.live_starts[c + 1]):
            s = self.live[i]
            if self.weights[s]:
                self.weights[s] /= total
                for j in range(width):
                    flow[j] += self.weights[s] * self.flows[s, j]
                self.slope[row * self.quotas[s] + width] -= self.weights[s]
        if total > 1:
            softened[0] += log(total)
        return least

    cdef void _scale(self, double* x) noexcept nogil:
        """From a slope to a step: the potentials at which the tree alone would carry it."""
        cdef int width = self.width, row = width + 1, i, j, v, up
        for i in range(self.order.shape[0] - 1, -1, -1):
            for j in range(width):
                x[row * self.parents[i] + j] += x[row * self.order[i] + j]
        for j in range(width):
            x[j] = 0
        for i in range(self.order.shape[0]):
            v, up = self.order[i], self.parents[i]
            for j in range(width):
                x[row * v + j] = x[row * up + j] + x[row * v + j] / (2 * self.stiffness[i])
            x[row * v + width] *= 4 * self.softness
        x[row * self.n + width] *= self.softness / max(1, self.max_changes)

    cdef void _choose_direction(self) noexcept nogil:
        """The two loops of L-BFGS."""
        cdef double* direction = &self.direction[0]
        cdef int first = max(0, self.remembered - <int>MEMORY), size = self.size, i, k
        cdef double back
        self.direction[:] = 0
        add(direction, 1, &self.slope[0], size)
        for i in range(self.remembered - 1, first - 1, -1):
            k = i % MEMORY
            self.step_sizes[k] = dot(&self.moves[k, 0], direction, size) / self.curvatures[k]
            add(direction, -self.step_sizes[k], &self.turns[k, 0], size)
        self._scale(direction)
        for i in range(size):
            direction[i] *= self.gain
        for i in range(first, self.remembered):
            k = i % MEMORY
            back = dot(&self.turns[k, 0], direction, size) / self.curvatures[k]
            add(direction, self.step_sizes[k] - back, &self.moves[k, 0], size)
        self.work += size * (8 + 2 * (self.remembered - first))

    cdef int take_step(self) except -1 nogil:
        self._choose_direction()
        cdef int k = self.remembered % MEMORY, size = self.size, i
        cdef double* move = &self.moves[k, 0]
        cdef double* turn = &self.turns[k, 0]
        cdef double* direction = &self.direction[0]
        cdef double before = self.soft_value, rise = dot(direction, &self.slope[0], size)
        cdef double length = 1
        self.finished = True
        if not 0 < rise < INFINITY:
            return 0
        for i in range(size):
            move[i], turn[i] = self.point[i], self.slope[i]
        for _ in range(MOST_HALVINGS):
            for i in range(size):
                self.point[i] = move[i] + length * direction[i]
            self._evaluate()
            if before + 1e-4 * length * rise <= self.soft_value < INFINITY:
                break
            length /= 4
        else:
            for i in range(size):
                self.point[i] = move[i]
            self._evaluate()
            return 0
        for i in range(size):
            move[i], turn[i] = length * direction[i], turn[i] - self.slope[i]
            direction[i] = turn[i]
        self.curvatures[k] = dot(move, turn, size)
        self._scale(direction)
        if self.curvatures[k] > 1e-9 * length * rise:
            self.gain = self.curvatures[k] / dot(turn, direction, size)
            self.remembered += 1
        else:  # the slope has not changed, so the next step may be far longer
            self.gain, self.remembered = 4 * self.gain, 0
        self.steps += 1
        self.finished = self.hard_value >= self.ceiling
        if self.steps % STRETCH == 0:
            rise, self.earlier_value = self.soft_value - self.earlier_value, self.soft_value
            self.finished |= not rise > self.precision * (self.ceiling - self.soft_value)
