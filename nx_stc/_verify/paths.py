"""The checker's own shortest paths."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from nx_stc._verify.limits import Allowance

#: For each node, its neighbours with the value of the link to each.
Links = dict[Any, list[tuple[Any, Any]]]


def both_ways(links: Iterable[Any]) -> Links:
    """From rows of two ends and a value."""
    neighbors = defaultdict(list)
    for u, v, value in links:
        neighbors[u].append((v, value))
        neighbors[v].append((u, value))
    return neighbors


def least_values(
    allowance: Allowance,
    links: Links,
    starts: list[tuple[Any, Any]],
    extend: Callable[..., Any] = lambda value, v, u, length: value + length,
) -> dict[Any, Any]:
    """Dijkstra's algorithm: the least value of a path to each node, from (value, node) pairs."""
    allowance.spend(2 * (len(starts) + sum(map(len, links.values()))))
    heap, best = sorted(starts), {}
    while heap:
        value, v = heapq.heappop(heap)
        if v not in best:
            best[v] = value
            for u, length in links[v]:
                if u not in best:
                    heapq.heappush(heap, (extend(value, v, u, length), u))
    return best
