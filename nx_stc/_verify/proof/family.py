"""Checking that a family of sets has every branch of any tree, and yet never spans the graph.

Root a tree anywhere. A subtree is its root with the disjoint subtrees below that. So if the family
has each such union that could hang from a neighbour, it has all subtrees, from the leaves up; and
then some union is the whole graph.
"""

from functools import cached_property, reduce
from operator import or_

from nx_stc._verify.errors import require
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.words import MOST_MEMORY, Words

#: A set of vertices, and the arcs that leave it.
Branch = tuple[int, list[int]]


class Family:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self._memory = kernel, 0
        self._branches: list[Branch] = []
        self._at: list[dict[int, list[int]]] = [{} for _ in range(kernel.n)]  # by their hubs

    def replay_branch(self, words: Words) -> None:
        root, hub = words.take_vertex(), words.take_vertex()
        branch = 1 << root, self._kernel.arcs[root]
        for _ in range(words.take_vertex()):
            part = self._branches[words.take()]
            require(not branch[0] & part[0], "the parts of a branch overlap")
            branch = _union(branch, part)
        require(not branch[0] >> hub & 1, "a branch holds its hub")
        self._memory += 300 + branch[0].bit_length() // 7 + 8 * len(branch[1])
        require(self._memory <= MOST_MEMORY, "the proof has more branches than may be kept")
        self._branches.append(branch)
        self._at[hub][branch[0]] = branch[1]

    def check_closed(self) -> None:
        """Each vertex next to a union stays out of it, or is in one of the branches."""
        heads, weights, limit = self._kernel.heads, self._kernel.weights, max(self._kernel.rooms)
        for hub, arcs in enumerate(self._kernel.arcs):
            pending = [((1 << hub, arcs), list(self._at[hub].items()))]
            while pending:
                union, parts = pending.pop()
                covered = reduce(or_, (part[0] for part in parts), 0)
                open_arcs = [arc for arc in union[1] if covered >> heads[arc] & 1]
                weight = sum(weights[arc >> 1] for arc in union[1] if arc not in open_arcs)
                if weight > limit:
                    continue
                if not open_arcs:
                    self._check_union(hub, union, weight)
                    continue
                vertex = 1 << heads[open_arcs[-1]]
                others = [part for part in parts if not part[0] & vertex]
                pending.append((union, others))
                for part in parts:
                    if part[0] & vertex:
                        apart = [other for other in others if not other[0] & part[0]]
                        pending.append((_union(union, part), apart))

    def _check_union(self, root: int, union: Branch, weight: int) -> None:
        kernel, (vertices, cut) = self._kernel, union
        require(cut, "the family spans the graph")
        for arc in kernel.arcs[root]:
            if arc in cut and weight <= kernel.rooms[arc >> 1]:
                is_known = vertices in self._at[kernel.heads[arc]]
                require(is_known or self._has_smaller_cut(cut), "the family lacks a branch")

    def _has_smaller_cut(self, cut: list[int]) -> bool:
        """A tree edge's cut has none. Edges form a cut if they meet each cycle an even number of
        times, which elimination shows."""
        basis: list[int] = []
        for arc in cut[1:]:
            cycles = self._cycles_through[arc >> 1]
            for other in basis:
                cycles = min(cycles, cycles ^ other)
            basis.append(cycles)
        return 0 in basis

    @cached_property
    def _cycles_through(self) -> list[int]:
        """For each edge, the fundamental cycles of a breadth-first tree that it is on."""
        kernel = self._kernel
        require(len(kernel.edges) ** 2 <= 7 * MOST_MEMORY, "the proof has too many edges")
        order, upward = [0], {0: -1}
        for v in order:
            for arc in kernel.arcs[v]:
                if kernel.heads[arc] not in upward:
                    upward[kernel.heads[arc]] = arc >> 1
                    order.append(kernel.heads[arc])
        through = [1 << e for e in range(len(kernel.edges))]
        for v in reversed(order[1:]):
            through[upward[v]] = 0
            for arc in kernel.arcs[v]:
                if arc >> 1 != upward[v]:
                    through[upward[v]] ^= through[arc >> 1]
        return through


def _union(first: Branch, second: Branch) -> Branch:
    arcs = first[1] + second[1]
    return first[0] | second[0], [arc for arc in arcs if arc ^ 1 not in arcs]
