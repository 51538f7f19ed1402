"""The checker's own graph in exact numbers, and its own evaluation of a tree."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain, compress, islice
from operator import le, ne
from typing import Any, NamedTuple, TypeAlias

from nx_stc._verify.errors import VerificationError, require, shown
from nx_stc._verify.fields import WHOLE, Evidence, listed, whole
from nx_stc._verify.format import fingerprint, name_key, spellings
from nx_stc._verify.limits import Allowance
from nx_stc._verify.reading import (
    Terms,
    plain_capacities,
    plain_numbers,
    plain_status,
    read_column,
    read_edges,
    read_nodes,
)

#: For each vertex, the total weight to each neighbour.
Network: TypeAlias = dict[int, dict[int, int]]

_WORK_PER_EDGE = 10  # in evaluating a tree


class Edge(NamedTuple):
    u: int
    v: int
    w1: int
    w2: int
    capacity: Fraction | int | None = 1  # None for no limit, and 0 if no tree may use it
    is_included: bool = False


class PlainGraph:
    """Loads are in multiples of `unit`. `network` has the edges' weights, `demands` the rest.

    Each of the `scenarios` has more demands, and a load is the largest that any gives. So a bound
    holds if it does for the `demands` alone, or with those of one scenario.

    A pass over all of it is `size` units of work, which rules charge to `allowance`.

    If it `is_duplex`, the unit is halved, and an edge has its weights twice, for both directions.
    Twice the heavier direction is then the cut plus the net traffic, so no less than the cut.
    """

    unit: Fraction

    def __init__(self, G: Any, terms: Terms, version: int, wanted: object = None) -> None:
        """The nodes go by the spelling that gives the fingerprint `wanted`, if one does."""
        require(not G.is_directed(), "the graph is directed")
        edges = read_edges(G, nodes := read_nodes(G), terms)
        self.edge_count, self.has_capacities = len(edges.names), terms.capacity is not None
        self.is_plain = all(term is None for term in terms[2:])
        is_kept = list(map(ne, edges.tails, edges.heads))
        names, tails, heads, light, heavy = (list(compress(x, is_kept)) for x in edges)
        is_double = terms.tree_weight is not None
        weights, self.is_float = plain_numbers(light + heavy if is_double else light, version)
        parts = [() if terms.demands is None else listed(terms.demands, "the demands")]
        if terms.scenarios is not None:
            parts += (listed(x, "a scenario") for _, x in listed(terms.scenarios, "the scenarios"))
            require(len(parts) > 1, "the list of scenarios is empty")
        triples = list(chain.from_iterable(parts))
        amounts, has_floats = plain_numbers([x for _, _, x in triples], version)
        if not any(x and name_key(u) != name_key(v) for u, v, x in triples):
            amounts = [0] * len(amounts)  # a result stores none of these, so their type is moot
        elif has_floats:
            weights, self.is_float = list(map(float, weights)), True
        light = weights[: len(names)]
        heavy = weights[len(names) :] if is_double else light
        require(all(map(le, light, heavy)), "a tree weight is below its weight")
        columns = [tails, heads, light, heavy]

        capacities, statuses = [1] * len(names), ["open"] * len(names)
        if terms.capacity is not None:
            given = compress(read_column(G, terms.capacity, [None] * len(is_kept)), is_kept)
            columns.append(capacities := plain_capacities(list(given), version))
        if terms.partition is not None:
            given = compress(read_column(G, terms.partition, [None] * len(is_kept)), is_kept)
            columns.append(statuses := list(map(plain_status, given)))
        self._set_names(nodes, columns, wanted)
        self._own_size = len(nodes) + len(names)
        self.size = self._own_size + len(triples)
        self.allowance = Allowance(self.size)

        units = self._set_unit(weights + amounts)
        light, amounts = units[: len(names)], units[len(weights) :]
        heavy = units[len(names) : len(weights)] if is_double else light
        self.is_duplex = bool(terms.duplex)
        if self.is_duplex:
            self.unit, light, heavy = self.unit / 2, [2 * w for w in light], [2 * w for w in heavy]
        exact = {x: Fraction(repr(x)) if x else x for x in set(capacities)}
        pairs = zip(capacities, statuses, strict=True)
        limits = [0 if status == "excluded" else exact[limit] for limit, status in pairs]
        self._names, self._places = names, {name: e for e, name in enumerate(names)}
        self._is_included = [status == "included" for status in statuses]
        self._fields = tails, heads, light, heavy, limits, self._is_included
        rows: list[dict[int, int]] = [defaultdict(int) for _ in nodes]
        for u, v, weight in zip(tails, heads, light, strict=True):
            rows[u][v] = rows[v][u] = rows[u].get(v, 0) + weight
        self.network: Network = dict(enumerate(rows))
        pairs_sent = zip(triples, amounts, strict=True)
        sent = ((self.vertex(u), self.vertex(v), amount) for (u, v, _), amount in pairs_sent)
        self.demands, *self.scenarios = (list(islice(sent, len(part))) for part in parts)

    def _set_names(self, nodes: list[Any], columns: list[list[Any]], wanted: object) -> None:
        """`index` also has the nodes' own keys, for demands that the caller gives."""
        named = ((keys, fingerprint(keys, zip(*columns, strict=True))) for keys in spellings(nodes))
        own = next(named)
        self.keys, self.fingerprint = next((x for x in chain([own], named) if x[1] == wanted), own)
        self.index = {key: v for v, key in enumerate(own[0])}
        if self.keys is not own[0]:
            self.index |= {key: v for v, key in enumerate(self.keys)}

    def _set_unit(self, values: list[Any]) -> list[int]:
        """The values in units. A float stands for the decimal it prints as, so 0.1 + 0.2 is 0.3."""
        if not self.is_float:
            self.unit = Fraction(1)
            return values
        ratios = list(map(lru_cache(2**12)(_decimal_ratio), values))
        scale = math.lcm(*{bottom for _, bottom in ratios})
        self.unit = Fraction(1, scale)
        return [top * (scale // bottom) for top, bottom in ratios]

    @cached_property
    def edges(self) -> list[Edge]:
        """Most checks need only those of the tree."""
        return list(map(Edge, *self._fields))

    def vertex(self, name: object) -> int:
        if (v := self.index.get(name_key(name))) is None:
            raise VerificationError(f"the graph has no node {shown(name)}")
        return v

    def positions(self, names: Any) -> dict[int, int]:
        """For each of a certificate's nodes, its place among them."""
        position = {self.vertex(name): i for i, name in enumerate(listed(names, "`nodes`"))}
        require(len(position) == len(names) > 1, "the certificate needs two or more distinct nodes")
        return position

    def edge(self, name: object) -> Edge:
        e = self.place(name)
        return Edge._make([field[e] for field in self._fields])

    def place(self, name: object) -> int:
        key = name
        if isinstance(name, list | tuple):
            key = (*sorted(map(self.vertex, name[:2])), *map(name_key, name[2:]))
        if (e := self._places.get(key)) is None and (e := self._places_by_ends.get(key)) is None:
            hint = "; such ids hold only in the igraph graph that was solved" * (type(name) is int)
            raise VerificationError(f"the graph has no edge {shown(name)}{hint}")
        return e

    @cached_property
    def _places_by_ends(self) -> dict[Any, int]:
        """An igraph graph's edges by the names that they get when it is converted to NetworkX."""
        places: dict[Any, int] = {}
        count: Counter[tuple[int, ...]] = Counter()
        for e, (name, edge) in enumerate(zip(self._names, self.edges, strict=True)):
            if isinstance(name, int):
                ends = tuple(sorted(edge[:2]))
                places.setdefault(ends, e)
                places[*ends, str(count[ends])] = e
                count[ends] += 1
        return places

    def rated_edges(self, tree: Sequence[Any]) -> list[tuple[Edge, Fraction | int]]:
        """Each edge of `tree` with its congestion, if it is an allowed spanning forest."""
        edges = list(map(self.edge, tree))
        forest = self._forest(edges)
        parts = list(components(forest))
        require(len(edges) == len(forest) - len(parts), "the tree's edges hold a cycle")
        spans = len(parts) == 1 or len(parts) == len(list(components(self.network)))
        require(spans, "the tree does not span")
        require(all(edge.capacity != 0 for edge in edges), "the tree has an excluded edge")
        included = sum(edge.is_included for edge in edges)
        require(included == sum(self._is_included), "the tree lacks an included edge")

        carried = [0] * len(edges)
        for more in self.scenarios or [[]]:
            if self.scenarios:
                self.allowance.spend(
                    _WORK_PER_EDGE * (self._own_size + len(self.demands) + len(more))
                )
            for i, cut in self._carried(self.demands + more, forest, parts):
                carried[i] = max(carried[i], cut)
        loads = ((edge, cut + edge.w2 - edge.w1) for edge, cut in zip(edges, carried, strict=True))
        if not self.has_capacities:
            return list(loads)
        return [(e, Fraction(load) / e.capacity if e.capacity else 0) for e, load in loads]

    def _carried(
        self, demands: list[tuple[int, int, int]], forest: Network, parts: list[list[int]]
    ) -> Iterator[tuple[int, int]]:
        traffic = self.network
        if demands:
            traffic = {v: defaultdict(int, row) for v, row in self.network.items()}
            part_of = {v: i for i, part in enumerate(parts) for v in part}
            for u, v, amount in demands:
                require(part_of[u] == part_of[v] or not amount, "a demand joins two components")
                join(traffic, u, v, amount)
        cuts = _cuts(traffic, forest, (part[0] for part in parts))
        nets = _net_traffic(demands, forest, parts) if self.is_duplex else None
        return cuts if nets is None else ((i, cut + nets[i]) for i, cut in cuts)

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
        for edge in self.edges:
            join(counts, edge.u, edge.v, 1)
        cuts = _cuts(counts, forest, (part[0] for part in components(forest)))
        return {tree[i][:2] for i, count in cuts if count == 1}


def initial_edges(graph: PlainGraph, stated: Evidence) -> tuple[set[int], int]:
    """Their places, and how many of them a tree may lack. Any edges would make sense here."""
    most = whole(stated["max_changes"], WHOLE, "the limit on changes")
    return set(map(graph.place, listed(stated["initial_tree"], "the initial tree"))), most


def _decimal_ratio(value: float) -> tuple[int, int]:
    return Decimal(f"{value:.14g}").as_integer_ratio()


def join(network: Network, u: int, v: int, weight: int) -> None:
    if u != v:
        network[u][v] += weight
        network[v][u] += weight


def _cuts(network: Network, forest: Network, roots: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Each forest edge with its cut's weight, by Tarjan's offline lowest common ancestors."""
    load = [0] * len(network)
    joined = list(range(len(network)))  # a finished vertex points to an ancestor, others to self
    stack = [(root, root, iter(forest[root])) for root in roots][::-1]
    while stack:
        v, parent, children = stack[-1]
        if (child := next(children, None)) is not None:
            if child != parent:
                stack.append((child, v, iter(forest[child])))
            continue
        stack.pop()
        if v == parent:
            continue
        load[v] += sum(network[v].values())
        for u, weight in network[v].items():
            if (ancestor := joined[u]) != u:
                while (above := joined[ancestor]) != ancestor:
                    joined[u] = above  # shortens later walks
                    u, ancestor = ancestor, above
                load[ancestor] -= 2 * weight
        yield forest[v][parent], load[v]
        load[parent] += load[v]
        joined[v] = parent


def _net_traffic(
    demands: list[tuple[int, int, int]], forest: Network, parts: list[list[int]]
) -> dict[int, int]:
    """By how much the two directions of each forest edge differ. Each part has parents first."""
    sent, nets = Counter[int](), {}
    for u, v, amount in demands:
        sent[u] += amount
        sent[v] -= amount
    for v in (v for part in parts for v in part[:0:-1]):
        ((parent, i),) = ((u, i) for u, i in forest[v].items() if i not in nets)
        nets[i] = abs(sent[v])
        sent[parent] += sent[v]
    return nets


def is_connected(network: Network) -> bool:
    return len(next(components(network))) == len(network)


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
