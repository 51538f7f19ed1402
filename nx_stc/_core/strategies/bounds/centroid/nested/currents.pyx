"""An electrical flow for each part, from the tokens of its first half to those of its second.

The potentials come from conjugate gradients, started at the last ones. The vertices are numbered so
that each run of them is compact, and the preconditioner adds a correction for runs of 4, 16, 64 and
so on. What the potentials leave unbalanced is sent along a spanning tree, in whole numbers.
"""

import numpy as np

from libc.math cimport fabs, llround
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort

from nx_stc._core.kernels.budget cimport Budget
from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.union_find cimport find

cdef int MOST_ITERATIONS = 400
cdef double RUN_TRUST = 0.7  # the runs overlap, so together they would correct too much


cdef struct Wire:  # an edge of the domain, with its ends' places there
    int tail
    int head
    double conductance


cdef class Currents:
    """For the `tokens` and `domains` of a `Splitter`. Each token sends or takes 1.

    A flow that is sent adds its size to `load` on each edge, and to each token's `strain` how far
    its potential is from the mean.
    """

    cdef readonly object load, strain
    cdef const int[::1] tails, heads, tokens, starts, edges
    cdef float[::1] amounts
    cdef double[::1] loads, strains
    cdef int64_t work
    cdef vector[int] place, vertices, first_potential, leader, degree, neighbor, wire_to
    cdef vector[float] potentials
    cdef vector[Wire] wires
    cdef vector[double] supply, x, residual, direction, product, sums, scales
    cdef vector[int64_t] surplus

    def __init__(self, graph, tokens, domains):
        self.tails, self.heads, self.tokens = graph.tails, graph.heads, tokens
        self.starts, self.edges = domains
        self.amounts = np.zeros(self.edges.shape[0], np.float32)
        self.loads = self.load = np.zeros(graph.m)
        self.strains = self.strain = np.zeros(len(tokens))
        self.place.assign(graph.n, -1)
        self.first_potential.push_back(0)

    def send(
        self, int part, int64_t work, const double[::1] conductances, double tolerance,
        Budget budget,
    ):
        """From `part` on, for about `work` units. Return the next part, and the units used."""
        self.work = 0
        with nogil:
            while self.work < work and part < self.starts.shape[0] - 1:
                self._enter(part)
                self._wire(part, conductances)
                if self.wires.size():
                    self._solve(part, tolerance, budget)
                    self._keep(part)
                self._leave()
                part += 1
        return part, self.work

    cdef int _enter(self, int part) except -1 nogil:
        """Number the domain's vertices, and find what each supplies."""
        cdef int i, e, v, first, count
        self.vertices.clear()
        for i in range(2 * self.starts[part], 2 * self.starts[part + 1]):
            e = self.edges[i // 2]
            v = self.heads[e] if i % 2 else self.tails[e]
            if self.place[v] < 0:
                self.place[v] = 0
                self.vertices.push_back(v)
        sort(self.vertices.begin(), self.vertices.end())
        for i in range(<int>self.vertices.size()):
            self.place[self.vertices[i]] = i
        if <int>self.first_potential.size() == part + 1:
            self.potentials.resize(self.potentials.size() + self.vertices.size())
            self.first_potential.push_back(self.potentials.size())
        self.supply.assign(self.vertices.size(), 0)
        first, count = self._tokens_of(part)
        for i in range(count if self.vertices.size() else 0):
            self.supply[self.place[self.tokens[first + i]]] += 1 if 2 * i < count else -1
        self.work += 100 + 40 * (self.starts[part + 1] - self.starts[part])

    cdef inline (int, int) _tokens_of(self, int part) noexcept nogil:
        """The first, and how many."""
        cdef int width = 1
        while 2 * width <= part + 1:
            width *= 2
        return (part + 1 - width) * (self.tokens.shape[0] // width), self.tokens.shape[0] // width

    cdef void _leave(self) noexcept nogil:
        cdef int v
        for v in self.vertices:
            self.place[v] = -1

    cdef int _wire(self, int part, const double[::1] conductances) except -1 nogil:
        cdef int i, e
        self.wires.clear()
        for i in range(self.starts[part], self.starts[part + 1]):
            e = self.edges[i]
            self.wires.push_back(
                Wire(self.place[self.tails[e]], self.place[self.heads[e]], conductances[e])
            )

    cdef int _solve(self, int part, double tolerance, Budget budget) except -1 nogil:
        cdef int n = self.vertices.size(), i, _
        cdef float* kept = &self.potentials[self.first_potential[part]]
        self._scale_runs()
        self.x.assign(kept, kept + n)
        self.residual.assign(self.supply.begin(), self.supply.end())
        self.product.resize(n)
        self.direction.assign(n, 0)
        cdef double* x = self.x.data()
        cdef double* residual = self.residual.data()
        cdef double* direction = self.direction.data()
        cdef double* product = self.product.data()
        cdef double enough = tolerance * tolerance * self._precondition(), size, last = 1, step
        self._multiply(x)
        for i in range(n):
            residual[i] -= product[i]
        for _ in range(MOST_ITERATIONS):
            size = self._precondition()
            if not size > enough or (n > 1000 and budget.expired()):
                break
            for i in range(n):
                direction[i] = self.sums[i] + size / last * direction[i]
            step, last = self._multiply(direction), size
            if not step > 0:
                break
            step = size / step
            for i in range(n):
                x[i] += step * direction[i]
                residual[i] -= step * product[i]
            self.work += 30 + 3 * self.wires.size() + 5 * n
        step = 0
        for i in range(n):
            step += x[i] / n
        for i in range(n):
            kept[i] = x[i] - step

    cdef double _multiply(self, const double* x) noexcept nogil:
        """Put what the potentials `x` send out of each vertex in `product`; return their energy."""
        cdef double* product = self.product.data()
        cdef double energy = 0, drop, current
        cdef Wire wire
        cdef int i
        for i in range(<int>self.product.size()):
            product[i] = 0
        for wire in self.wires:
            drop = x[wire.tail] - x[wire.head]
            current = drop * wire.conductance
            product[wire.tail] += current
            product[wire.head] -= current
            energy += current * drop
        return energy

    cdef int _scale_runs(self) except -1 nogil:
        """`scales` is about 1 over the conductance out of each vertex, each run of 4, and so on."""
        cdef int n, start, a, b, i
        cdef Wire wire
        self.scales.assign(2 * self.vertices.size() + 32, 0)
        self.sums.resize(self.scales.size())
        for wire in self.wires:
            a, b, start, n = wire.tail, wire.head, 0, self.vertices.size()
            while a != b:
                self.scales[start + a] += wire.conductance
                self.scales[start + b] += wire.conductance
                a, b, start, n = a >> 2, b >> 2, start + n, (n + 3) >> 2
        n = self.vertices.size()
        for i in range(<int>self.scales.size()):
            if self.scales[i]:
                self.scales[i] = (RUN_TRUST if i >= n else 1) / self.scales[i]

    cdef double _precondition(self) noexcept nogil:
        """Put a guess at the potentials for `residual` in `sums`; return their product."""
        cdef double* sums = self.sums.data()
        cdef const double* scales = self.scales.data()
        cdef int starts[18]
        cdef int n = self.vertices.size(), depth = 0, i, low, high
        cdef double size = 0
        for i in range(n):
            sums[i] = self.residual[i]
        starts[0], starts[1] = 0, n
        while n > 4:
            low, high, n = starts[depth], starts[depth + 1], (n + 3) >> 2
            depth += 1
            starts[depth + 1] = high + n
            for i in range(n - 1):
                sums[high + i] = (
                    sums[low + 4 * i] + sums[low + 4 * i + 1]
                    + (sums[low + 4 * i + 2] + sums[low + 4 * i + 3])
                )
            sums[high + n - 1] = 0
            for i in range(low + 4 * n - 4, high):
                sums[high + n - 1] += sums[i]
        for i in range(starts[depth + 1]):
            size += sums[i] * sums[i] * scales[i]
            sums[i] *= scales[i]
        while depth:
            depth -= 1
            low, high = starts[depth], starts[depth + 1]
            for i in range(high - low):
                sums[low + i] += sums[high + (i >> 2)]
        return size

    cdef void _keep(self, int part) noexcept nogil:
        cdef int first = self.starts[part], i, count
        cdef double middle = 0
        cdef Wire wire
        for i in range(<int>self.wires.size()):
            wire = self.wires[i]
            self.amounts[first + i] = (self.x[wire.tail] - self.x[wire.head]) * wire.conductance
            self.loads[self.edges[first + i]] += fabs(self.amounts[first + i])
        first, count = self._tokens_of(part)
        for i in range(count):
            middle += self.x[self.place[self.tokens[first + i]]] / count
        for i in range(count):
            self.strains[first + i] += fabs(self.x[self.place[self.tokens[first + i]]] - middle)

    def round_off(self, int part, int64_t work, int64_t rate, int64_t[::1] whole):
        """The same for filling `whole` with flows in which each token has exactly `rate`."""
        self.work = 0
        with nogil:
            while self.work < work and part < self.starts.shape[0] - 1:
                self._enter(part)
                if self.vertices.size():
                    self._round(part, rate, &whole[self.starts[part]])
                self._leave()
                part += 1
        return part, self.work

    cdef int _round(self, int part, int64_t rate, int64_t* whole) except -1 nogil:
        """The tree is Kruskal's, so the edges should go from heavy to light."""
        cdef int n = self.vertices.size(), first = self.starts[part], i, e, a, b, v
        cdef double amount
        self.surplus.resize(n)
        self.leader.resize(n)
        self.degree.assign(n, 0)
        self.neighbor.assign(n, 0)  # this and the next are XORs over a vertex's tree edges
        self.wire_to.assign(n, 0)
        for i in range(n):
            self.leader[i], self.surplus[i] = i, rate * <int64_t>self.supply[i]
        for i in range(self.starts[part + 1] - first):
            e, amount = self.edges[first + i], self.amounts[first + i]
            a, b = self.place[self.tails[e]], self.place[self.heads[e]]
            whole[i] = llround(amount * rate) if fabs(amount) <= self.tokens.shape[0] else 0
            self.surplus[a] -= whole[i]
            self.surplus[b] += whole[i]
            if find(self.leader.data(), a) != find(self.leader.data(), b):
                self.leader[find(self.leader.data(), b)] = find(self.leader.data(), a)
                self._link(a, b, i, 1)
                self._link(b, a, i, 1)
        for v in range(n):
            while self.degree[v] == 1:
                b, i, self.degree[v] = self.neighbor[v], self.wire_to[v], 0
                a = self.place[self.tails[self.edges[first + i]]]
                whole[i] += self.surplus[v] if v == a else -self.surplus[v]
                self.surplus[b] += self.surplus[v]
                self._link(b, v, i, -1)
                v = b

    cdef inline void _link(self, int v, int u, int wire, int change) noexcept nogil:
        self.degree[v] += change
        self.neighbor[v] ^= u
        self.wire_to[v] ^= wire
