"""Rechecking the bound `dual`, from distances to stretches of one face."""

from bisect import bisect
from collections import defaultdict
from itertools import pairwise
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import Evidence, wholes
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import edge_count, faces_of, kernel_of
from nx_stc._verify.limits import require_passes
from nx_stc._verify.paths import least_values


def dual_by_stretches(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    kernel = kernel_of(graph, evidence["nodes"])
    face = faces_of(kernel, evidence["rotation"])
    first = tuple(wholes(evidence["outer"], range(len(kernel)), "`outer`"))
    require(first in face, "`outer` is no arc")
    outer = face[first]
    starts = wholes(evidence["stretches"], range(len(outer)), "the stretches")
    require(all(a < b for a, b in pairwise(starts)), "the stretches must be in order")
    require_passes(len(starts), edge_count(kernel))
    links = defaultdict(list)  # between inner faces, each named by its first arc
    for (u, v), walk in face.items():
        if outer is not walk is not face[v, u] is not outer:
            links[walk[0]].append((face[v, u][0], kernel[u][v]))
    exits, bridges = defaultdict(list), [0]
    start = outer.index(first)
    for place, (u, v) in enumerate(outer[start:] + outer[:start]):
        if face[v, u] is outer:  # it is in every tree, and no face leaves by it
            bridges.append(kernel[u][v])
        else:
            exits[bisect(starts, place)].append((face[v, u][0], kernel[u][v]))
    inner = {walk[0] for walk in face.values() if walk is not outer}

    def distances(ways_out: list[Any]) -> dict[Any, int]:
        found = least_values(graph.allowance, links, [(length, f) for f, length in ways_out])
        require(len(found) == len(inner), "a face cannot reach two stretches")
        return found

    def bounds(stretch: int) -> dict[Any, int]:
        others = [way for s, ways in exits.items() if s != stretch for way in ways]
        within, beyond = distances(exits[stretch]), distances(others)
        return least_values(  # negated, so that the widest path comes first
            graph.allowance,
            links,
            [(-within[f] - length, f) for f, length in others],
            lambda value, g, f, length: max(value, -(within[f] + length + beyond[g])),
        )

    least: dict[Any, int] = {}
    for stretch in exits:
        least = {f: min(-x, least.get(f, -x)) for f, x in bounds(stretch).items()}
    return max([*bridges, *least.values()])
