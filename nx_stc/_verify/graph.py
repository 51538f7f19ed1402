"""The checker's own reading of a graph, and its own tree evaluation and maximum flow."""

import math
import numbers
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from nx_stc._verify.format import fingerprint, name_key, name_keys

#: For each vertex, the total weight to each neighbour.
Network: TypeAlias = dict[int, dict[int, int]]


class VerificationError(nx.NetworkXError, ValueError):
    """A result does not hold for the graph."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise VerificationError(message)


class PlainGraph:
    """`edges` maps each edge's name to (u, v, w1, w2), with weights in multiples of `unit`."""

    def __init__(self, G: Any, weight: Any, tree_weight: Any) -> None:
        require(not G.is_directed(), "the graph is directed")
        nodes, rows = _read(G, weight, tree_weight)
        self.keys = name_keys(nodes)
        self.index = {key: v for v, key in enumerate(self.keys)}
        self.edge_count = len(rows)
        rows = [row for row in rows if row[1] != row[2]]
        values = [w for row in rows for w in row[3:]]
        self.is_float = not all(
            issubclass(kind, numbers.Integral) or kind.__name__ == "bool"
            for kind in set(map(type, values))
        )
        plain = float if self.is_float else int
        self.fingerprint = fingerprint(
            self.keys, ((u, v, plain(w1), plain(w2)) for _, u, v, w1, w2 in rows)
        )
        # A float stands for the decimal that it prints as, so 0.1 + 0.2 is 0.3.
        exact = {w: Fraction(f"{float(w):.14g}" if self.is_float else int(w)) for w in set(values)}
        self.unit = Fraction(1, math.lcm(*(w.denominator for w in exact.values())))
        units = {w: int(value / self.unit) for w, value in exact.items()}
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
        require(key in self.edges, f"the graph has no edge {name!r}")
        return self.edges[key]

    def congestion(self, tree: list[Any]) -> int:
        edges = list(map(self.edge, tree))
        forest: Network = {v: {} for v in self.network}
        for u, v, w1, w2 in edges:
            forest[u][v] = forest[v][u] = w2 - w1
        parts = list(components(forest))
        require(len(edges) == len(forest) - len(parts), "the tree's edges hold a cycle")
        require(len(parts) == len(list(components(self.network))), "the tree does not span")
        return max(_busiest(self.network, forest, part[0]) for part in parts)


def _read(G: Any, weight: Any, tree_weight: Any) -> tuple[list[Any], list[tuple[Any, ...]]]:
    """The nodes, and each edge as (name, u, v, w1, w2)."""
    if hasattr(G, "get_edgelist"):
        light = _igraph_column(G, weight, [1] * G.ecount())
        columns = G.get_edgelist(), light, _igraph_column(G, tree_weight, light)
        rows = [(e, *ends, w1, w2) for e, (ends, w1, w2) in enumerate(zip(*columns, strict=True))]
        return list(range(G.vcount())), rows
    if not isinstance(G, nx.Graph):
        cells = zip(*(column.tolist() for column in G.matrix.to_coo()), strict=True)
        rows = [((u, v), u, v, *[1 if weight is None else w] * 2) for u, v, w in cells if u <= v]
        return [G.id_to_key[v] for v in range(G.matrix.nrows)], rows
    weight, tree_weight = (
        tuple(name) if type(name) is list else name for name in (weight, tree_weight)
    )
    index, rows = {node: v for v, node in enumerate(G)}, []
    for a, b, *key, data in G.edges(keys=True, data=True) if G.is_multigraph() else G.edges.data():
        u, v = sorted((index[a], index[b]))
        w1 = 1 if weight is None else data.get(weight, 1)
        w2 = w1 if tree_weight is None else data.get(tree_weight, w1)
        rows.append(((u, v, *map(name_key, key)), u, v, w1, w2))
    return list(index), rows


def _igraph_column(G: Any, weights: Any, default: list[Any]) -> list[Any]:
    if isinstance(weights, list):
        return weights
    return G.es[weights] if weights in G.edge_attributes() else default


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


def maximum_flow(network: Network, source: int, sink: int) -> int:
    """By augmenting along each way into the sink from a breadth-first tree, until there is none."""
    room = {v: dict(neighbors) for v, neighbors in network.items()}
    value = 0
    while True:
        previous, reached = {source: source, sink: sink}, [source]
        for v in reached:
            fresh = [u for u, capacity in room[v].items() if capacity and u not in previous]
            previous.update(dict.fromkeys(fresh, v))
            reached += fresh
        lasts = [v for v in reached if room[v].get(sink)]
        if not lasts:
            return value
        for v in lasts:
            path = [(v, sink)]
            while v != source:
                path.append((previous[v], v))
                v = previous[v]
            amount = min(room[a][b] for a, b in path)
            for a, b in path:
                room[a][b] -= amount
                room[b][a] += amount
            value += amount
