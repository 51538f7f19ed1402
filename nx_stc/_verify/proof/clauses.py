"""Replaying clauses about a solution of the kernel, until the empty one.

The first variables say that an edge, or a demand, is in the tree. Each *watched* edge adds one for
each vertex: the edge is in the tree, and the vertex is on the side of its first end.

Invariant: each solution satisfies each clause.
"""

from collections import defaultdict

from nx_stc._verify.errors import require
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.propagation import Formula
from nx_stc._verify.proof.words import Words


class Clauses:
    def __init__(self, kernel: Kernel, meter: Meter) -> None:
        self.formula = Formula(meter)
        self.first_variable: dict[int, int] = {}  # of each watched edge
        self._kernel, self._meter = kernel, meter
        self._links = [edge[:3] for edge in kernel.edges] + kernel.traffic
        for e in range(len(self._links)):
            if e >= len(kernel.edges) or kernel.rooms[e] < kernel.weights[e]:
                self.formula.add([2 * e + 1])
        for e, is_included in enumerate(kernel.is_included):
            if is_included:
                self.formula.add([2 * e])

    def replay(self, step: int, words: Words) -> None:
        if step == steps.WATCH:
            self._watch(words.take_below(len(self._kernel.edges), "an unknown edge"))
        elif step == steps.SPAN:
            self.formula.add(self._span(words.take_set()))
        elif step == steps.OVERLOAD:
            self.formula.add(self._overload(words))
        else:
            self.formula.add(self._learn(words))

    def _variable_count(self) -> int:
        return len(self._links) + self._kernel.n * len(self.first_variable)

    def _watch(self, e: int) -> None:
        require(e not in self.first_variable, "an edge is watched twice")
        self._meter.spend(self._kernel.pass_work)
        self.first_variable[e] = first = self._variable_count()
        (tail, head, *_), add = self._kernel.edges[e], self.formula.add
        add([2 * e + 1, 2 * (first + tail)])
        add([2 * (first + head) + 1])
        for v in range(self._kernel.n):
            add([2 * e, 2 * (first + v) + 1])
        for f, (u, v, *_) in enumerate(self._kernel.edges):
            for a, b in ((u, v), (v, u)) if f != e else ():  # other tree edges stay on one side
                add([2 * f + 1, 2 * (first + a) + 1, 2 * (first + b)])

    def _span(self, inside: int) -> list[int]:
        """The tree has an edge that leaves these vertices."""
        kernel = self._kernel
        require(inside not in (0, kernel.everything), "a cut needs two sides")
        self._meter.spend(kernel.pass_work * kernel.set_work)
        ends = enumerate(kernel.edges)
        return [2 * e for e, (u, v, *_) in ends if (inside >> u ^ inside >> v) & 1]

    def _overload(self, words: Words) -> list[int]:
        """Paths that together carry more than an edge's room cannot all cross its cut."""
        require((e := words.take()) in self.first_variable, "an edge is not watched")
        first, clause, load = self.first_variable[e], {2 * e + 1: None}, 0
        flow: dict[int, int] = defaultdict(int)  # from the first end to the second
        while load <= self._kernel.rooms[e]:
            end = v = words.take_vertex()
            path = {}
            for _ in range(words.take_below(self._kernel.n, "too long a path")):
                f = words.take_below(len(self._links), "an unknown edge")
                tail, head, _ = self._links[f]
                require(v in (tail, head) and f not in path, "a path is broken")
                v, path[f] = (tail, 1) if v == head else (head, -1)  # it is walked back
            clause[2 * (first + end)] = clause[2 * (first + v) + 1] = None
            spares = (self._links[f][2] - sign * flow[f] for f, sign in path.items())
            require(amount := min(spares, default=0), "a path is full or empty")
            for f, sign in path.items():
                flow[f] += sign * amount
            load += amount
        return list(clause)

    def _learn(self, words: Words) -> list[int]:
        count = self._variable_count()
        size = words.take_below(count + 1, "too long a clause")
        clause = [words.take_below(2 * count, "an unknown literal") for _ in range(size)]
        require(self.formula.implies(clause), "a clause does not follow")
        return clause
