"""Replaying clauses that every tree of the kernel satisfies, until the empty one.

The first variables say that an edge, or a demand, is in the tree. Each *watched* edge adds one for
each vertex: the edge is in the tree, and the vertex is on the side of its first end. Variable x has
the literals 2x (true) and 2x + 1 (false).
"""

from collections import defaultdict

from nx_stc._verify.errors import require
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.words import MOST_MEMORY, Words


class Clauses:
    def __init__(self, kernel: Kernel) -> None:
        self.is_refuted = False
        self._kernel = kernel
        self._links = [edge[:3] for edge in kernel.edges] + kernel.traffic
        self._first_variable: dict[int, int] = {}  # of each watched edge
        self._true: set[int] = set()
        self._watchers: dict[int, list[list[int]]] = defaultdict(list)
        self._memory = 0
        for e in range(len(self._links)):
            if e >= len(kernel.edges) or kernel.rooms[e] < kernel.weights[e]:
                self._add([2 * e + 1])
        for e, is_included in enumerate(kernel.is_included):
            if is_included:
                self._add([2 * e])

    def replay(self, step: int, words: Words) -> None:
        if step == steps.WATCH:
            self._watch(words.take())
        elif step == steps.SPAN:  # the tree has an edge that leaves these vertices
            inside = words.take_set()
            require(0 < inside.bit_count() < words.n, "a cut needs two sides")
            ends = enumerate(self._kernel.edges)
            self._add([2 * e for e, (u, v, *_) in ends if (inside >> u ^ inside >> v) & 1])
        elif step == steps.OVERLOAD:
            self._add(self._overload(words))
        else:  # assuming the opposite leads to a conflict
            require((size := words.take()) <= self._variable_count, "a clause is too long")
            clause, assumed = [words.take() for _ in range(size)], list[int]()
            is_consistent = not self.is_refuted and self._propagate(
                [x ^ 1 for x in clause], assumed
            )
            require(not is_consistent, "a clause does not follow")
            self._true.difference_update(assumed)
            self._add(clause)

    @property
    def _variable_count(self) -> int:
        return len(self._links) + self._kernel.n * len(self._first_variable)

    def _watch(self, e: int) -> None:
        require(e not in self._first_variable, "an edge is watched twice")
        self._first_variable[e] = first = self._variable_count
        tail, head, *_ = self._kernel.edges[e]
        self._add([2 * e + 1, 2 * (first + tail)])
        self._add([2 * (first + head) + 1])
        for v in range(self._kernel.n):
            self._add([2 * e, 2 * (first + v) + 1])
        for f, (u, v, *_) in enumerate(self._kernel.edges):
            for a, b in ((u, v), (v, u)) if f != e else ():  # other tree edges stay on one side
                self._add([2 * f + 1, 2 * (first + a) + 1, 2 * (first + b)])

    def _overload(self, words: Words) -> list[int]:
        """Paths that together carry more than an edge's room cannot all cross its cut."""
        e, load = words.take(), 0
        first, clause = self._first_variable[e], [2 * e + 1]
        flow: dict[int, int] = defaultdict(int)  # from the first end to the second
        while load <= self._kernel.rooms[e]:
            v, path = words.take_vertex(), {}
            clause.append(2 * (first + v))  # the path is walked back from its end
            for _ in range(words.take_vertex()):
                tail, head, _ = self._links[f := words.take()]
                require(v in (tail, head) and f not in path, "a path is broken")
                v, path[f] = (tail, 1) if v == head else (head, -1)
            clause.append(2 * (first + v) + 1)
            amount = min(self._links[f][2] - sign * flow[f] for f, sign in path.items())
            require(amount, "a path is full")
            for f, sign in path.items():
                flow[f] += sign * amount
            load += amount
        return clause

    def _add(self, clause: list[int]) -> None:
        if self._true.isdisjoint(clause):
            clause = [x for x in dict.fromkeys(clause) if x ^ 1 not in self._true]
            self._memory += 100 + 40 * len(clause)
            require(self._memory <= MOST_MEMORY, "the proof has more clauses than may be kept")
            if len(clause) > 1:
                self._watchers[clause[0]].append(clause)
                self._watchers[clause[1]].append(clause)
            elif not clause or not self._propagate(clause, []):
                self.is_refuted = True

    def _propagate(self, literals: list[int], trail: list[int]) -> bool:
        """Make them true, and the last literal of any clause that has no other left; False if that
        cannot be. A clause is looked at when one of its first two literals becomes false."""
        true, watchers = self._true, self._watchers
        for x in literals:
            if x ^ 1 in true:
                return False
            if x not in true:
                true.add(x)
                trail.append(x)
        for x in trail:
            false, is_consistent = x ^ 1, True
            clauses, watchers[false] = watchers[false], []
            for clause in clauses:
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                if is_consistent and clause[0] not in true:
                    for i in range(2, len(clause)):
                        if clause[i] ^ 1 not in true:
                            clause[1], clause[i] = clause[i], false
                            break
                    else:
                        if is_consistent := clause[0] ^ 1 not in true:
                            true.add(clause[0])
                            trail.append(clause[0])
                watchers[clause[1]].append(clause)
            if not is_consistent:
                return False
        return True
