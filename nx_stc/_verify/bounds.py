"""Recomputing each kind of lower bound from its evidence. docs/certificates.md has the proofs."""

import heapq
import math
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import Network, PlainGraph, components


def _kernel(graph: PlainGraph, names: list[Any]) -> Network:
    """The network on these nodes, numbered from 0, whose stc is at most the graph's.

    A part of the graph that hangs from one of them is dropped. A part between two acts as an edge
    at least as heavy as its maximum flow.
    """
    network = graph.network
    position = {graph.vertex(name): i for i, name in enumerate(names)}
    require(len(position) == len(names) > 1, "the certificate needs two or more distinct nodes")
    kernel = {
        i: {position[u]: weight for u, weight in network[v].items() if u in position}
        for v, i in position.items()
    }
    for part in components(network, without=position):
        ends = {u for v in part for u in network[v] if u in position}
        require(len(ends) <= 2, "the certificate's nodes are not a reduced block")
        if len(ends) == 2:
            between: Network = {v: network[v] for v in part}
            between |= {
                end: {v: network[v][end] for v in part if end in network[v]} for end in ends
            }
            a, b = (position[end] for end in ends)
            kernel[a][b] = kernel[b][a] = kernel[a].get(b, 0) + maximum_flow(between, *ends)
    require(len(list(components(kernel))) == 1, "the certificate's nodes are not connected")
    return kernel


def _degree(graph: PlainGraph, evidence: dict[str, Any]) -> int:
    network = _kernel(graph, evidence["nodes"]) if "nodes" in evidence else graph.network
    return min((sum(row.values()) for row in network.values() if row), default=0)


def _flow(graph: PlainGraph, evidence: dict[str, Any]) -> int:
    source, sink = map(graph.vertex, evidence["nodes"])
    require(source != sink, "the flow needs two nodes")
    return maximum_flow(graph.network, source, sink)


def _centroid(graph: PlainGraph, evidence: dict[str, Any]) -> int:
    kernel = _kernel(graph, evidence["nodes"])
    masses, rate = evidence["masses"], evidence["rate"]
    require(len(masses) == len(kernel), "each node needs a mass")
    require(all(type(x) is int and x >= 0 for x in [*masses, rate]), "masses must be whole numbers")
    senders = [v for v in kernel if masses[v]]
    require(sorted(evidence["senders"]) == senders, "each node with mass must send")
    load: Counter[tuple[int, int]] = Counter()
    for sender, flow in zip(evidence["senders"], evidence["flows"], strict=True):
        received = dict.fromkeys(kernel, 0)
        for (u, v), amount in zip(evidence["edges"], flow, strict=True):
            require(type(amount) is int, "flows must be whole numbers")
            received[u] -= amount
            received[v] += amount
            load[min(u, v), max(u, v)] += abs(amount)
        require(
            all(received[v] >= rate * masses[sender] * masses[v] for v in kernel if v != sender),
            "a flow does not meet its demands",
        )
    usage = max(Fraction(amount, kernel[u][v]) for (u, v), amount in load.items())
    total = sum(masses)
    branch = min(
        total // 2, *(math.ceil(Fraction(total - masses[v], len(kernel[v]))) for v in kernel)
    )
    step = math.gcd(*(weight for row in kernel.values() for weight in row.values()))
    return step * math.ceil(2 * rate * branch * (total - branch) / usage / step)


def _faces(kernel: Network, rotation: list[list[int]]) -> dict[tuple[int, int], list[Any]]:
    """For each arc, the walk round its face; after checking that the embedding is planar."""
    following = {(v, u): w for v, u, w in rotation}
    for v, row in kernel.items():
        ring = [next(iter(row))]
        for _ in row:
            ring.append(following[v, ring[-1]])
        require(ring[0] == ring[-1] and set(ring) == set(row), "the rotation is not a cyclic order")
    face: dict[tuple[int, int], list[Any]] = {}
    count = 0
    for arc in ((v, u) for v in kernel for u in kernel[v]):
        walk: list[Any] = []
        while arc not in face:
            face[arc] = walk
            walk.append(arc)
            arc = arc[1], following[arc[1], arc[0]]
        count += bool(walk)
    require(len(kernel) - len(face) // 2 + count == 2, "the embedding is not planar")
    return face


def _dual(graph: PlainGraph, evidence: dict[str, Any]) -> float:
    kernel = _kernel(graph, evidence["nodes"])
    face = _faces(kernel, evidence["rotation"])
    first = tuple(evidence["outer"])
    outer = face[first]
    links = defaultdict(list)  # between inner faces, each named by its first arc
    for (u, v), walk in face.items():
        if outer is not walk is not face[v, u] is not outer:
            links[walk[0]].append((face[v, u][0], kernel[u][v]))
    exits = defaultdict(list)
    start = outer.index(first)
    for place, (u, v) in enumerate(outer[start:] + outer[:start]):
        require(face[v, u] is not outer, "the outer face has a bridge")
        exits[bisect(evidence["stretches"], place)].append((face[v, u][0], kernel[u][v]))

    def settle(starts: list[Any], extend: Callable[..., float]) -> dict[Any, float]:
        """Dijkstra's algorithm: the least value of each face."""
        heap, best = sorted(starts), {}
        while heap:
            value, f = heapq.heappop(heap)
            if f not in best:
                best[f] = value
                for g, length in links[f]:
                    if g not in best:
                        heapq.heappush(heap, (extend(value, f, g, length), g))
        return best

    def distances(ways_out: list[Any]) -> dict[Any, float]:
        found = settle([(length, f) for f, length in ways_out], lambda d, f, g, length: d + length)
        require(len(found) == len(links), "the faces are not connected")
        return found

    def bounds(stretch: int) -> dict[Any, float]:
        others = [way for s, ways in exits.items() if s != stretch for way in ways]
        within, beyond = distances(exits[stretch]), distances(others)
        return settle(  # negated, so that the widest path comes first
            [(-within[f] - length, f) for f, length in others],
            lambda value, g, f, length: max(value, -(within[f] + length + beyond[g])),
        )

    by_stretch = list(map(bounds, exits))
    return max(min(-found[f] for found in by_stretch) for f in links)


#: The kinds of bound that can be rechecked.
CHECKS: dict[str, Callable[[PlainGraph, dict[str, Any]], float]] = {
    "none": lambda graph, evidence: 0,
    "degree": _degree,
    "flow": _flow,
    "dual": _dual,
    "centroid": _centroid,
}
