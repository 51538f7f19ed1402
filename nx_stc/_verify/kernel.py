"""The part of a graph that a certificate is about, and its faces."""

import math
from fractions import Fraction
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import rows
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import Network, PlainGraph, components, is_connected


def kernel_of(graph: PlainGraph, names: list[Any]) -> Network:
    """The network on these nodes, numbered from 0, whose stc is at most the graph's.

    A part of the graph that hangs from one of them is dropped. A part between two acts as an edge
    at least as heavy as its maximum flow.
    """
    network, position = graph.network, graph.positions(names)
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
            kernel[a][b] = kernel[b][a] = kernel[a].get(b, 0) + maximum_flow(None, between, *ends)
    require(is_connected(kernel), "the certificate's nodes are not connected")
    return kernel


def cut_step(network: Network) -> int:
    """Every cut is a multiple of the weights' greatest common divisor."""
    return math.gcd(*(weight for row in network.values() for weight in row.values())) or 1


def rounded_up(kernel: Network, bound: Fraction) -> int:
    step = cut_step(kernel)
    return step * math.ceil(bound / step)


def edge_count(kernel: Network) -> int:
    return sum(map(len, kernel.values())) // 2


def faces_of(kernel: Network, rotation: object) -> dict[tuple[int, ...], list[Any]]:
    """For each arc, the walk round its face; after checking that the embedding is planar."""
    turns = rows(rotation, [range(len(kernel))] * 3, "the rotation")
    arcs = [(v, u) for v in kernel for u in kernel[v]]
    require(sorted(turn[:2] for turn in turns) == sorted(arcs), "the rotation needs each arc once")
    following = {(v, u): w for v, u, w in turns}
    for v, row in kernel.items():
        ring = [next(iter(row))]
        for _ in row:
            ring.append(following.get((v, ring[-1]), v))
        require(ring[0] == ring[-1] and set(ring) == set(row), "the rotation is not a cyclic order")
    face: dict[tuple[int, ...], list[Any]] = {}
    count = 0
    for arc in arcs:
        walk: list[Any] = []
        while arc not in face:
            face[arc] = walk
            walk.append(arc)
            arc = arc[1], following[arc[1], arc[0]]
        count += bool(walk)
    require(len(kernel) - len(face) // 2 + count == 2, "the embedding is not planar")
    return face
