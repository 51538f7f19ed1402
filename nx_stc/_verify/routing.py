"""Rechecking the bounds of the general model, on one block."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import chain
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, rows, wholes
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import Network, PlainGraph, components, is_connected, join
from nx_stc._verify.limits import require_passes
from nx_stc._verify.paths import both_ways, least_values


class Block:
    """The graph on some nodes, numbered from 0, with each other part shrunk into its only one.

    `links` has (u, v, capacity) for each edge that a tree may use. `traffic` loads the cuts.
    Where directions count, `sent` has the demands from each node to each other; otherwise none.
    """

    def __init__(self, graph: PlainGraph, names: object) -> None:
        self.allowance = graph.allowance
        self.allowance.spend(graph.size)
        own = graph.positions(names)
        gate = dict(own)
        for part in components(graph.network, without=own):
            ends = {own[u] for v in part for u in graph.network[v] if u in own}
            require(len(ends) <= 1, "the certificate's nodes are not a block")
            gate |= dict.fromkeys(part, min(ends, default=0))
        edges = [edge for edge in graph.edges if edge.u in own and edge.v in own]
        self.ends = {edge[:2] for edge in edges}
        self.edges = [edge._replace(u=own[edge.u], v=own[edge.v]) for edge in edges]
        self.links = [(e.u, e.v, e.capacity) for e in self.edges if e.capacity != 0]
        self.traffic: Network = {v: defaultdict(int) for v in own.values()}
        for u, v, amount in [*graph.demands, *(edge[:3] for edge in edges)]:
            join(self.traffic, gate[u], gate[v], amount)
        usable: Network = {v: defaultdict(int) for v in self.traffic}
        for u, v, _ in self.links:
            join(usable, u, v, 1)
        require(is_connected(usable), "the certificate's nodes are not connected")
        self.vertices = range(len(own))
        amounts: Iterable[int] = (
            amount for row in self.traffic.values() for amount in row.values()
        )
        self.sent: Counter[tuple[int, int]] = Counter()
        if graph.is_duplex:
            for u, v, amount in graph.demands:
                self.sent[gate[u], gate[v]] += amount * (gate[u] != gate[v])
            amounts = chain((2 * x for x in self.sent.values()), (edge.w1 for edge in edges))
        self._step = math.gcd(*amounts, *(edge.w2 - edge.w1 for edge in edges)) or 1

    def room(self, claim: Fraction, limit: Fraction | int) -> int:
        """The largest load that an edge with the capacity `limit` can have below `claim`."""
        return self._step * (math.ceil(claim * limit / self._step) - 1)

    def rounded_up(self, ratio: Fraction) -> Fraction:
        """Some edge here has at least this congestion, and its load is a multiple of the step."""
        limits = {limit for _, _, limit in self.links if limit is not None}
        loads = ((self._step * math.ceil(ratio * limit / self._step), limit) for limit in limits)
        return min((Fraction(load) / limit for load, limit in loads), default=Fraction(0))

    def whole_load(self, load: Fraction) -> int:
        return self._step * math.ceil(load / self._step)

    def least_load(self, claim: Fraction) -> int:
        """The least bound on the largest load that would prove `claim`."""
        limits = {limit for _, _, limit in self.links if limit is not None}
        below = (self.room(claim, x) / Fraction(x) for x in limits)
        return math.floor(max(below, default=0) * max(limits, default=0)) + 1

    def over_widest(self, load: int | Fraction) -> Fraction:
        """What a bound on the largest load says."""
        return _over(load, [limit for _, _, limit in self.links], max)


def _over(load: Any, limits: list[Any], combine: Callable[[list[Any]], Any]) -> Fraction:
    return Fraction(0) if None in limits or not limits else Fraction(load) / combine(limits)


def cut(block: Block, evidence: Evidence) -> Fraction:
    inside = set(wholes(evidence["inside"], block.vertices, "`inside`"))
    crossing = (x for v in inside for u, x in block.traffic[v].items() if u not in inside)
    limits = [limit for u, v, limit in block.links if (u in inside) != (v in inside)]
    net = sum(x * ((u in inside) - (v in inside)) for (u, v), x in block.sent.items())
    return _over(sum(crossing) + abs(net), limits, sum)


def pair(block: Block, evidence: Evidence) -> Fraction:
    ends = wholes(evidence["ends"], block.vertices, "the ends")
    require(len(ends) == 2 and ends[0] != ends[1], "the flow needs two nodes")
    source, sink = ends
    negated = [(u, v, -math.inf if limit is None else -limit) for u, v, limit in block.links]
    start = [(-math.inf, source)]
    found = least_values(block.allowance, both_ways(negated), start, lambda x, v, u, y: max(x, y))
    widest = None if found[sink] == -math.inf else -found[sink]
    return _over(maximum_flow(None, block.traffic, source, sink), [widest], max)


def routing(block: Block, evidence: Evidence) -> Fraction:
    return _over(*travel(block, evidence), sum)


def travel(block: Block, evidence: Evidence) -> tuple[int, list[Any]]:
    """The least total distance of the traffic, and each edge's length times its capacity."""
    edges = rows(evidence["edges"], [block.vertices] * 2, "the edges")
    lengths = wholes(evidence["lengths"], WHOLE, "the lengths")
    are_usable = sorted(map(sorted, edges)) == sorted(sorted(link[:2]) for link in block.links)
    require(are_usable and len(lengths) == len(edges), "each usable edge needs a length")
    given = defaultdict(list)  # parallel edges may differ in length: the widest is the shortest
    for (u, v), length in zip(edges, lengths, strict=True):
        given[min(u, v), max(u, v)].append(length)
    for parallel in given.values():
        parallel.sort(reverse=True)
    widest_first = sorted(block.links, key=lambda link: -(link[2] or math.inf))
    measured = [(u, v, given[min(u, v), max(u, v)].pop(), limit) for u, v, limit in widest_first]
    volumes = [
        None if limit is None else length * limit for *_, length, limit in measured if length
    ]
    neighbors = both_ways(link[:3] for link in measured)

    deliveries, done = {}, set()
    for v in sorted(block.traffic, key=lambda v: -len(block.traffic[v])):
        done.add(v)
        if sent := [(u, x) for u, x in block.traffic[v].items() if x and u not in done]:
            deliveries[v] = sent
    require_passes(len(deliveries), len(edges))
    travelled = 0
    for v, sent in deliveries.items():
        distance = least_values(block.allowance, neighbors, [(0, v)])
        travelled += sum(amount * distance[u] for u, amount in sent)
    return travelled, volumes
