"""Rechecking a pursuit in the dual, where distances tell which edges are far."""

import heapq
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import Evidence
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import faces_of, kernel_of
from nx_stc._verify.pursuit import Board, board_of, require_escape


def dual_pursuit(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    kernel = kernel_of(graph, evidence["nodes"])
    walks = faces_of(kernel, evidence["rotation"])
    arcs = [(v, u) for v, u, _ in evidence["rotation"]]
    require(
        all(a == b[::-1] for a, b in zip(arcs[::2], arcs[1::2], strict=True)),
        "the rotation must list the two arcs of each edge together",
    )
    number: dict[Any, int] = {}
    faces = [number.setdefault(walks[arc][0], len(number)) for arc in arcs]
    edges = list(zip(faces[::2], faces[1::2], strict=True))
    require(all(f != g for f, g in edges), "the graph has a bridge")
    lengths = [2 * kernel[v][u] for v, u in arcs[::2]]  # doubled, so that halves are whole
    rows = [(f, g, length) for (f, g), length in zip(edges, lengths, strict=True)]
    board = board_of(len(number), edges)
    links = [[(g, lengths[e]) for g, e in around] for around in board]

    def far_from(posts: list[int]) -> list[bool]:
        graph.allowance.spend(2 * len(edges))
        if len(posts) > 1:
            midpoints = [(f, lengths[e] // 2) for e in posts for f in edges[e]]
            d = _distances(links, midpoints, None, claim)  # beyond that, all is far
            return [d[f] + length + d[g] >= 2 * claim for f, g, length in rows]
        tail, head, own = rows[posts[0]]
        needed = max(0, 2 * claim - own)  # a post may be heavy enough alone
        a = _distances(links, [(tail, 0)], head, needed)
        b = _distances(links, [(head, 0)], tail, needed)
        return [min(a[f] + b[g], b[f] + a[g]) + length >= needed for f, g, length in rows]

    require_escape(graph.allowance, board, edges, evidence, faces, far_from, passes=1)
    return claim


def _distances(
    links: Board, sources: list[tuple[int, int]], avoided: int | None, enough: int
) -> list[int]:
    """Dijkstra's algorithm, with a list of faces for each distance. None is above `enough`."""
    distance = [enough] * len(links)
    if avoided is not None:
        distance[avoided] = 0
    levels: dict[int, list[int]] = {}
    for face, reach in sources:
        if reach < distance[face]:
            distance[face] = reach
            levels.setdefault(reach, []).append(face)
    heap = sorted(levels)
    while heap:
        reach = heapq.heappop(heap)
        for f in levels[reach]:
            if distance[f] == reach:
                for g, length in links[f]:
                    further = reach + length
                    if further < distance[g]:
                        distance[g] = further
                        if further not in levels:
                            levels[further] = []
                            heapq.heappush(heap, further)
                        levels[further].append(g)
    return distance
