"""Rechecking the bound `dual`, from distances to stretches of one face."""

from bisect import bisect
from collections import defaultdict
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import faces_of, kernel_of
from nx_stc._verify.paths import least_values


def dual_by_stretches(graph: PlainGraph, evidence: dict[str, Any], claim: int) -> float:
    kernel = kernel_of(graph, evidence["nodes"])
    face = faces_of(kernel, evidence["rotation"])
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

    def distances(ways_out: list[Any]) -> dict[Any, float]:
        found = least_values(links, [(length, f) for f, length in ways_out])
        require(len(found) == len(links), "the faces are not connected")
        return found

    def bounds(stretch: int) -> dict[Any, float]:
        others = [way for s, ways in exits.items() if s != stretch for way in ways]
        within, beyond = distances(exits[stretch]), distances(others)
        return least_values(  # negated, so that the widest path comes first
            links,
            [(-within[f] - length, f) for f, length in others],
            lambda value, g, f, length: max(value, -(within[f] + length + beyond[g])),
        )

    by_stretch = list(map(bounds, exits))
    return max(min(-found[f] for found in by_stretch) for f in links)
