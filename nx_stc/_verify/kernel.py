"""The part of a graph that a certificate is about, and its faces."""

import math
from fractions import Fraction
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import Network, PlainGraph, components


def kernel_of(graph: PlainGraph, names: list[Any]) -> Network:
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


def rounded_up(kernel: Network, bound: Fraction) -> int:
    """Every cut is a multiple of the weights' greatest common divisor."""
    step = math.gcd(*(weight for row in kernel.values() for weight in row.values())) or 1
    return step * math.ceil(bound / step)


def require_whole(values: list[Any], what: str) -> None:
    require(all(type(x) is int and x >= 0 for x in values), f"{what} must be whole numbers")


def faces_of(kernel: Network, rotation: list[list[int]]) -> dict[tuple[int, int], list[Any]]:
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
