"""The small problem that a proof is about, and why it is no harder to meet than the graph's."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from nx_stc._verify.errors import require
from nx_stc._verify.graph import Network, PlainGraph, components, join
from nx_stc._verify.kernel import require_whole
from nx_stc._verify.proof.words import MOST_VERTICES
from nx_stc._verify.routing import Block


class Kernel:
    """Is there a spanning tree with the included edges, whose cuts are each within their `rooms`?

    Edge e has the arcs 2e and 2e + 1. A tree's *centroid* is a vertex at which no branch has more
    than half of the mass. A set's *size* is its mass too, unless there are demands.
    """

    def __init__(self, evidence: dict[str, Any]) -> None:
        self.n, self.edges = evidence["size"], list(map(tuple, evidence["edges"]))
        require(1 < self.n <= MOST_VERTICES, f"a proof has 2 to {MOST_VERTICES:,} vertices")
        self.arcs: list[list[int]] = [[] for _ in range(self.n)]
        self.heads: list[int] = []
        self.network: Network = {v: defaultdict(int) for v in range(self.n)}
        for u, v, weight, room, is_included in self.edges:
            require_whole(
                [u, v, weight, room + 1, is_included, 1 - is_included], "the proof's edges"
            )
            require(u != v and v not in self.network[u], "the proof repeats an edge")
            join(self.network, u, v, weight)
            self.arcs[u].append(len(self.heads))
            self.arcs[v].append(len(self.heads) + 1)
            self.heads += v, u
        require(len(list(components(self.network))) == 1, "the proof's graph is not connected")
        _, _, self.weights, self.rooms, self.is_included = zip(*self.edges, strict=True)

        self.demands: Network = {v: defaultdict(int) for v in range(self.n)}
        self.traffic = list(map(tuple, evidence["traffic"]))
        for u, v, amount in self.traffic:
            require_whole([u, v, amount], "the proof's demands")
            join(self.demands, u, v, amount)
        self.has_demands = any(self.demands.values())
        degrees = [
            sum([*self.network[v].values(), *self.demands[v].values()]) for v in self.network
        ]
        self.total = sum(degrees) // 2
        self.sizes: list[int] = evidence.get("masses", [1] * self.n)
        is_positive = all(type(size) is int and 0 < size < 2**32 for size in self.sizes)
        require(is_positive, "the proof's masses must be positive words")
        require(len(self.sizes) == self.n, "the proof needs a mass for each vertex")
        self._digits = [
            int("".join(str(size >> i & 1) for size in reversed(self.sizes)), 2)
            for i in range(max(self.sizes).bit_length())
        ]
        self.masses = degrees if self.has_demands else self.sizes
        self.mass = sum(self.masses)
        self.half_mass = self.mass // 2

    def size(self, vertices: int) -> int:
        return sum((vertices & digit).bit_count() << i for i, digit in enumerate(self._digits))


class _Link(NamedTuple):
    weight: int
    spare: int  # the most that all else may add to its cut, if it is a tree edge
    is_included: bool


def check_relaxation(
    graph: PlainGraph, evidence: dict[str, Any], kernel: Kernel, claim: Fraction
) -> None:
    """Any tree of the graph with congestion below `claim` gives a tree of the kernel."""
    block = Block(graph, evidence["nodes"])
    top, bottom = map(int, evidence["unit"])
    require(top > 0 < bottom and claim > 0, "the proof's unit and bound must be positive")
    unit = Fraction(top, bottom) / graph.unit

    demands = block.traffic
    total = sum(sum(row.values()) for row in demands.values())
    links: dict[int, dict[int, _Link]] = {v: {} for v in demands}
    for u, v, w1, w2, capacity, is_included in block.edges:
        join(demands, u, v, -w1)
        spare = total if capacity is None else math.ceil(claim * capacity) - 1 - w2
        _add(links, u, v, _Link(w1, spare, is_included))
    _merge_series(links, {v for v in links if v >= kernel.n and not any(demands[v].values())})

    require(links.keys() == kernel.network.keys(), "the block does not reduce to the proof's graph")
    for u, row in links.items():
        require(row.keys() == kernel.network[u].keys(), "the proof is about other edges")
        for v, amount in kernel.demands[u].items():
            require(amount * unit <= demands[u][v], "the proof overstates a demand")
    for u, v, weight, room, is_included in kernel.edges:
        link = links[u][v]
        require(weight * unit <= link.weight, "the proof overstates a weight")
        require(link.is_included or not is_included, "the proof includes an open edge")
        require(
            link.spare < 0 or room >= min(kernel.total, (link.weight + link.spare) // unit),
            "the proof is for a lower bound than the result claims",
        )


def _add(links: dict[int, dict[int, _Link]], u: int, v: int, new: _Link) -> None:
    """Parallel edges cross the same cuts, and a tree has at most one of them."""
    if (old := links[u].get(v)) is not None:
        choices = [(x.is_included, x.spare - y.weight) for x, y in ((old, new), (new, old))]
        is_included, spare = max(choices)
        new = _Link(old.weight + new.weight, spare, is_included)
    links[u][v] = links[v][u] = new


def _merge_series(links: dict[int, dict[int, _Link]], removable: set[int]) -> None:
    """A cut between a vertex's two neighbours has one of its edges. A tree path has both."""
    pending = list(removable)
    while pending:
        v = pending.pop()
        if v in removable and len(links.get(v, ())) == 2:
            (a, first), (b, second) = links.pop(v).items()
            del links[a][v], links[b][v]
            _add(links, a, b, _Link._make(map(min, first, second)))
            pending += a, b
