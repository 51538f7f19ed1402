"""The checker's own graph in exact numbers, and its own evaluation of a tree."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from operator import le
from typing import Any, NamedTuple, TypeAlias

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.format import fingerprint, name_key, name_keys
from nx_stc._verify.reading import (
    Terms,
    plain_capacities,
    plain_numbers,
    plain_status,
    read_column,
    read_edges,
)

#: For each vertex, the total weight to each neighbour.
Network: TypeAlias = dict[int, dict[int, int]]


class Edge(NamedTuple):
    u: int
    v: int
    w1: int
    w2: int
    capacity: Fraction | int | None = 1  # None for no limit, and 0 if no tree may use it
    is_included: bool = False


class PlainGraph:
    """Loads are in multiples of `unit`. `network` has the edges' weights, `demands` the rest."""

    def __init__(self, G: Any, terms: Terms, version: int) -> None:
        require(not G.is_directed(), "the graph is directed")
        nodes, rows = read_edges(G, terms)
        self.keys = name_keys(nodes)
        self.index = {key: v for v, key in enumerate(self.keys)}
        self.edge_count, self.has_capacities = len(rows), terms.capacity is not None
        self.is_plain = all(term is None for term in terms[2:])
        kept = [e for e, row in enumerate(rows) if row[1] != row[2]]
        weights, self.is_float = plain_numbers([w for e in kept for w in rows[e][3:]], version)
        light, heavy = weights[::2], weights[1::2]
        require(all(map(le, light, heavy)), "a tree weight is below its weight")
        columns = [[rows[e][1] for e in kept], [rows[e][2] for e in kept], light, heavy]

        capacities, statuses = [1] * len(kept), ["open"] * len(kept)
        if terms.capacity is not None:
            given = read_column(G, terms.capacity, [None] * len(rows))
            columns.append(capacities := plain_capacities([given[e] for e in kept], version))
        if terms.partition is not None:
            given = read_column(G, terms.partition, [None] * len(rows))
            columns.append(statuses := [plain_status(given[e]) for e in kept])
        self.fingerprint = fingerprint(self.keys, zip(*columns, strict=True))

        triples = terms.demands or []
        amounts, has_float_amounts = plain_numbers([x for _, _, x in triples], version)
        self.is_float |= has_float_amounts
        units = self._set_unit({*weights, *amounts})
        exact = {x: Fraction(repr(x)) if x else x for x in set(capacities)}
        self.edges: dict[Any, Edge] = {}
        self.network: Network = {v: defaultdict(int) for v in range(len(nodes))}
        for e, w1, w2, limit, status in zip(kept, light, heavy, capacities, statuses, strict=True):
            name, u, v = rows[e][:3]
            capacity = 0 if status == "excluded" else exact[limit]
            self.edges[name] = Edge(u, v, units[w1], units[w2], capacity, status == "included")
            join(self.network, u, v, units[w1])
        self.demands = [
            (self.vertex(u), self.vertex(v), units[amount])
            for (u, v, _), amount in zip(triples, amounts, strict=True)
        ]

    def _set_unit(self, values: set[Any]) -> dict[Any, int]:
        """A float stands for the decimal that it prints as, so 0.1 + 0.2 is 0.3."""
        ratios = {
            w: Decimal(f"{w:.14g}" if self.is_float else w).as_integer_ratio() for w in values
        }
        self.unit = Fraction(1, math.lcm(*{bottom for _, bottom in ratios.values()}))
        return {w: top * (self.unit.denominator // bottom) for w, (top, bottom) in ratios.items()}

    def vertex(self, name: Any) -> int:
        require(name_key(name) in self.index, f"the graph has no node {name!r}")
        return self.index[name_key(name)]

    def edge(self, name: Any) -> Edge:
        key = name
        if isinstance(name, list | tuple):
            key = (*sorted(map(self.vertex, name[:2])), *map(name_key, name[2:]))
        edge = self.edges.get(key) or self._edges_by_ends.get(key)
        if edge is None:
            raise VerificationError(f"the graph has no edge {name!r}")
        return edge

    @cached_property
    def _edges_by_ends(self) -> dict[Any, Edge]:
        """An igraph graph's edges by the names that they get when it is converted to NetworkX."""
        named: dict[Any, Edge] = {}
        count: Counter[tuple[int, ...]] = Counter()
        for name, edge in self.edges.items():
            if isinstance(name, int):
                ends = tuple(sorted(edge[:2]))
                named.setdefault(ends, edge)
                named[*ends, str(count[ends])] = edge
                count[ends] += 1
        return named

    def rated_edges(self, tree: list[Any]) -> list[tuple[Edge, Fraction | int]]:
        """Each edge of `tree` with its congestion, if it is an allowed spanning forest."""
        edges = list(map(self.edge, tree))
        forest = self._forest(edges)
        parts = list(components(forest))
        require(len(edges) == len(forest) - len(parts), "the tree's edges hold a cycle")
        require(len(parts) == len(list(components(self.network))), "the tree does not span")
        require(all(edge.capacity != 0 for edge in edges), "the tree has an excluded edge")
        included = [sum(edge.is_included for edge in some) for some in (edges, self.edges.values())]
        require(included[0] == included[1], "the tree lacks an included edge")

        traffic = self.network
        if self.demands:
            traffic = {v: defaultdict(int, row) for v, row in self.network.items()}
            part_of = {v: i for i, part in enumerate(parts) for v in part}
            for u, v, amount in self.demands:
                require(part_of[u] == part_of[v] or not amount, "a demand joins two components")
                join(traffic, u, v, amount)
        cuts = (pair for part in parts for pair in _cuts(traffic, forest, part[0]))
        loads = ((edges[i], cut + edges[i].w2 - edges[i].w1) for i, cut in cuts)
        if not self.has_capacities:
            return list(loads)
        return [(e, Fraction(load) / e.capacity if e.capacity else 0) for e, load in loads]

    def _forest(self, tree: list[Edge]) -> Network:
        """With each edge's place in `tree` for its weight."""
        forest: Network = {v: {} for v in self.network}
        for i, edge in enumerate(tree):
            forest[edge.u][edge.v] = forest[edge.v][edge.u] = i
        return forest

    def bridges(self, tree: list[Edge]) -> set[tuple[int, int]]:
        """The ends of those edges of a spanning forest that are alone in their cuts."""
        forest = self._forest(tree)
        counts: Network = {v: defaultdict(int) for v in self.network}
        for edge in self.edges.values():
            join(counts, edge.u, edge.v, 1)
        cuts = (pair for part in components(forest) for pair in _cuts(counts, forest, part[0]))
        return {tree[i][:2] for i, count in cuts if count == 1}


def join(network: Network, u: int, v: int, weight: int) -> None:
    if u != v:
        network[u][v] += weight
        network[v][u] += weight


def _cuts(network: Network, forest: Network, root: int) -> Iterator[tuple[int, int]]:
    """Each edge of one tree with its cut's weight, by Tarjan's offline lowest common ancestors."""
    load: dict[int, int] = defaultdict(int)
    joined: dict[int, int] = {}  # finished vertices, each pointing to an ancestor
    stack = [(root, root, iter(forest[root]))]
    while True:
        v, parent, children = stack[-1]
        child = next((u for u in children if u != parent), None)
        if child is not None:
            stack.append((child, v, iter(forest[child])))
            continue
        if v == root:
            return
        for u, weight in network[v].items():
            load[v] += weight
            if u in joined:
                ancestor = u
                while ancestor in joined:
                    joined[ancestor] = joined.get(joined[ancestor], joined[ancestor])
                    ancestor = joined[ancestor]
                load[ancestor] -= 2 * weight
        yield forest[v][parent], load[v]
        load[parent] += load[v]
        joined[v] = parent
        stack.pop()


def components(network: Network, without: Iterable[int] = ()) -> Iterator[list[int]]:
    seen = set(without)
    for start in network:
        if start not in seen:
            seen.add(start)
            part = [start]
            for v in part:
                fresh = [u for u in network[v] if u not in seen]
                seen.update(fresh)
                part += fresh
            yield part
