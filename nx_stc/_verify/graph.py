"""The checker's own graph in exact numbers, and its own evaluation of a tree."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.format import fingerprint, name_key, name_keys
from nx_stc._verify.reading import plain_weights, read_edges

#: For each vertex, the total weight to each neighbour.
Network: TypeAlias = dict[int, dict[int, int]]


class PlainGraph:
    """`edges` maps each edge's name to (u, v, w1, w2), with weights in multiples of `unit`."""

    def __init__(self, G: Any, weight: Any, tree_weight: Any, version: int) -> None:
        require(not G.is_directed(), "the graph is directed")
        nodes, rows = read_edges(G, weight, tree_weight)
        self.keys = name_keys(nodes)
        self.index = {key: v for v, key in enumerate(self.keys)}
        self.edge_count = len(rows)
        rows, self.is_float = plain_weights([row for row in rows if row[1] != row[2]], version)
        self.fingerprint = fingerprint(self.keys, (row[1:] for row in rows))
        # A float stands for the decimal that it prints as, so 0.1 + 0.2 is 0.3.
        ratios = {
            w: Decimal(f"{w:.14g}" if self.is_float else w).as_integer_ratio()
            for w in {w for row in rows for w in row[3:]}
        }
        self.unit = Fraction(1, math.lcm(*{bottom for _, bottom in ratios.values()}))
        units = {w: top * (self.unit.denominator // bottom) for w, (top, bottom) in ratios.items()}
        self.edges = {name: (u, v, units[w1], units[w2]) for name, u, v, w1, w2 in rows}
        self.network: Network = {v: defaultdict(int) for v in range(len(nodes))}
        for u, v, w1, _ in self.edges.values():
            self.network[u][v] += w1
            self.network[v][u] += w1

    def vertex(self, name: Any) -> int:
        require(name_key(name) in self.index, f"the graph has no node {name!r}")
        return self.index[name_key(name)]

    def edge(self, name: Any) -> tuple[int, int, int, int]:
        key = name
        if isinstance(name, list | tuple):
            key = (*sorted(map(self.vertex, name[:2])), *map(name_key, name[2:]))
        edge = self.edges.get(key) or self._edges_by_ends.get(key)
        if edge is None:
            raise VerificationError(f"the graph has no edge {name!r}")
        return edge

    @cached_property
    def _edges_by_ends(self) -> dict[Any, tuple[int, int, int, int]]:
        """An igraph graph's edges by the names that they get when it is converted to NetworkX."""
        named: dict[Any, tuple[int, int, int, int]] = {}
        count: Counter[tuple[int, ...]] = Counter()
        for name, edge in self.edges.items():
            if isinstance(name, int):
                ends = tuple(sorted(edge[:2]))
                named.setdefault(ends, edge)
                named[*ends, str(count[ends])] = edge
                count[ends] += 1
        return named

    def congestion(self, tree: list[Any]) -> int:
        edges = list(map(self.edge, tree))
        forest: Network = {v: {} for v in self.network}
        for u, v, w1, w2 in edges:
            forest[u][v] = forest[v][u] = w2 - w1
        parts = list(components(forest))
        require(len(edges) == len(forest) - len(parts), "the tree's edges hold a cycle")
        require(len(parts) == len(list(components(self.network))), "the tree does not span")
        return max(_busiest(self.network, forest, part[0]) for part in parts)


def _busiest(network: Network, forest: Network, root: int) -> int:
    """The congestion of one tree, by Tarjan's offline lowest common ancestors."""
    load: dict[int, int] = defaultdict(int)
    joined: dict[int, int] = {}  # finished vertices, each pointing to an ancestor
    stack, busiest = [(root, root, iter(forest[root]))], 0
    while True:
        v, parent, children = stack[-1]
        child = next((u for u in children if u != parent), None)
        if child is not None:
            stack.append((child, v, iter(forest[child])))
            continue
        if v == root:
            return busiest
        for u, weight in network[v].items():
            load[v] += weight
            if u in joined:
                ancestor = u
                while ancestor in joined:
                    joined[ancestor] = joined.get(joined[ancestor], joined[ancestor])
                    ancestor = joined[ancestor]
                load[ancestor] -= 2 * weight
        busiest = max(busiest, load[v] + forest[v][parent])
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
