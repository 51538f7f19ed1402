"""The checker's own search for the shortest way around each edge."""

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import islice

from nx_stc._verify.limits import Allowance

_WORK_PER_STEP = 3


class Detours:
    """A search starts at the end of lower degree, and settles vertices as Dijkstra's does.

    It gives up at its `reach`-th vertex, or at one with more than `reach` edges. A settled
    vertex has only its shortest untried edge in the heap, so most of a dense graph is not seen.
    """

    def __init__(
        self,
        allowance: Allowance,
        size: int,
        ends: Sequence[tuple[int, int]],
        lengths: Sequence[float],
        reach: int,
    ) -> None:
        self._allowance, self._ends, self._reach = allowance, ends, reach
        self._links: list[list[tuple[float, int, int]]] = [[] for _ in range(size)]
        for e, ((u, v), length) in enumerate(zip(ends, lengths, strict=True)):
            self._links[u].append((length, v, e))
            self._links[v].append((length, u, e))
        #: From each vertex to each neighbour, the edges between them, shortest first.
        self._bundles: list[dict[int, list[tuple[float, int]]]] = [{} for _ in range(size)]
        for links, bundles in zip(self._links, self._bundles, strict=True):
            links.sort()
            for length, u, e in links:
                bundles.setdefault(u, []).append((length, e))

    def around(self, avoided: int) -> float:
        """At most the length of any other path between the ends of this edge.

        Invariant: no vertex that is not settled is nearer than `far`, and `best` is the shortest
        path whose last edge leaves a settled vertex. Any other path ends with an edge of at least
        `last`, from a vertex that is not settled.
        """
        links = self._links
        start, goal = sorted(self._ends[avoided], key=lambda v: (len(links[v]), v))
        last = next((length for length, _, e in links[goal] if e != avoided), math.inf)
        settled: dict[int, float] = {}
        heap: list[tuple[float, int, int, int]] = [(0.0, start, start, -1)]
        far, best, steps = 0.0, math.inf, 0
        while heap and heap[0][0] < math.inf:
            distance, v, before, place = heappop(heap)
            steps += 1
            if v not in settled and v != goal:
                settled[v] = far = distance
                for length, e in islice(self._bundles[goal].get(v, ()), 2):
                    best = min(best, far + length) if e != avoided else best
                if best <= far + last or max(len(settled), len(links[v]) - 1) >= self._reach:
                    break
                self._offer(heap, settled, v, 0)
            if place >= 0:
                self._offer(heap, settled, before, place + 1)
        else:
            last = math.inf  # all that can be reached is settled
        self._allowance.spend(_WORK_PER_STEP * steps)
        # Without a detour the edge is in every tree, and any finite length will do.
        return bound if (bound := min(best, far + last)) < math.inf else far

    def _offer(
        self, heap: list[tuple[float, int, int, int]], settled: dict[int, float], v: int, place: int
    ) -> None:
        if place < len(self._links[v]):
            length, u, _ = self._links[v][place]
            heappush(heap, (settled[v] + length, u, v, place))
