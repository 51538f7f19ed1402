"""Rechecking that no node can be the centroid of a tree below the claim.

Root a tree at its centroid by mass, so that no edge has over half of the mass below it. A profile
bounds the cut of each such mass, so below the claim each edge *holds* only so much. All mass
outside a set around the centroid hangs below the set's neighbours, each by one edge from the set.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from nx_stc._verify.errors import require
from nx_stc._verify.fields import Evidence, wholes
from nx_stc._verify.graph import Network, PlainGraph
from nx_stc._verify.kernel import cut_step, kernel_of
from nx_stc._verify.limits import require_passes
from nx_stc._verify.routing import Block


class Profile(NamedTuple):
    """A set with the mass x, at most half of all, has a cut of `rate` times `shape(x)` or more.

    The masses are not negative, nor is the rate, and the shape rises from 0 and never falls.
    """

    masses: Sequence[int]
    rate: Fraction
    shape: Callable[[int], int | Fraction]


def require_no_centroid(
    graph: PlainGraph,
    evidence: Evidence,
    claim: Fraction,
    profile_of: Callable[[Network, Evidence], Profile],
) -> None:
    traffic, links = _terms(graph, evidence["nodes"], claim)
    masses, rate, shape = profile_of(traffic, evidence)
    total, step = sum(masses), cut_step(traffic)

    @cache
    def holding(room: int | None) -> int:
        """The most mass below an edge with a load of at most `room`."""
        low, high = 0, total // 2
        while low < high:
            middle = (low + high + 1) // 2
            fits = room is None or rate * shape(middle) <= room - room % step
            low, high = (middle, high) if fits else (low, middle - 1)
        return low

    held: Network = {v: {} for v in traffic}
    for a, b, room in links:
        for u, v in (a, b), (b, a):
            if masses[v] <= holding(room):
                held[u][v] = max(holding(room), held[u].get(v, 0))

    def is_enclosure(inside: set[int]) -> bool:
        beyond: dict[int, int] = {}
        for u in inside:
            graph.allowance.spend(1 + len(held[u]))
            for v, mass in held[u].items():
                if v not in inside:
                    beyond[v] = max(mass, beyond.get(v, 0))
        return sum(beyond.values()) + sum(masses[u] for u in inside) < total

    sets = _enclosures(evidence, range(len(traffic)))
    if not claim:
        return
    require_passes(sum(len(held[v]) for inside in sets for v in inside) // len(links), len(links))
    require(all(map(is_enclosure, sets)), "a centroid could lie in an enclosure")
    others = traffic.keys() - {v for inside in sets for v in inside}
    require(all(is_enclosure({v}) for v in others), "a node could be the centroid of a better tree")


def _terms(
    graph: PlainGraph, names: Any, claim: Fraction
) -> tuple[Network, list[tuple[int, int, int | None]]]:
    """What loads the cuts, and each usable edge with its largest load below `claim`, if any."""
    if graph.is_plain:
        kernel, room = kernel_of(graph, names), math.ceil(claim) - 1
        return kernel, [(u, v, room) for u in kernel for v in kernel[u] if u < v]
    block = Block(graph, names)
    rooms = {x: None if x is None else block.room(claim, x) for *_, x in block.links}
    return block.traffic, [(u, v, rooms[limit]) for u, v, limit in block.links]


def _enclosures(evidence: Evidence, vertices: range) -> list[set[int]]:
    sizes = wholes(evidence.get("enclosure_sizes", []), vertices, "the sizes of the enclosures")
    members = wholes(evidence.get("enclosures", []), vertices, "the enclosures")
    require(sum(sizes) == len(members), "the enclosures do not have those sizes")
    return [set(members[start:end]) for start, end in pairwise(accumulate(sizes, initial=0))]
