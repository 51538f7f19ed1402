"""Deciding stc <= K by the largest branch at each hub.

If a region R hangs from a hub with d edges into it, one of its branches has at least |R| / d
vertices. So it is enough to list those shores, and to ask of each whether the rest of R hangs from
the hub, and its own inside from a neighbour. At the centroid of a sparse expander, few shores are
both light and large, and the rest seldom splits: the countless small shores are never listed.
"""

import numpy as np

from nx_stc._core.exact.attempts import Attempt
from nx_stc._core.exact.largest_part.large_shores import LargeShoreLister
from nx_stc._core.exact.nesting import Subproblem, solved
from nx_stc._core.exact.proof_log import MOST_WORDS, ProofLog, Step, set_words
from nx_stc._core.exact.symmetry import Symmetry
from nx_stc._core.graph import ArrayGraph
from nx_stc._core.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.reduce.restriction import cut_rooms, restricted

_LEAST_FLOOR, _MOST_VERTICES = 6, 1000
_TURN = 2_000_000
_ANSWER_BYTES = 400


def must_have_large_branch(graph: ArrayGraph) -> bool:
    """At its centroid. With demands, centroids are not by size."""
    if graph.demands is not None or graph.included is not None or graph.n > _MOST_VERTICES:
        return False
    return graph.n > _LEAST_FLOOR * np.diff(graph.adjacency.offsets).max()


class LargestPartAttempt(Attempt):
    """For one worker. Sets of vertices are the bits of integers."""

    def __init__(self, problem: Problem, limit: int, allowance: float, symmetry: Symmetry) -> None:
        super().__init__(problem, limit, allowance, symmetry)
        self._restriction = restricted(problem.graph, limit)
        graph = self._graph = self._restriction.graph
        self._rooms = cut_rooms(graph, self._restriction.limit).tolist()
        offsets, neighbors, edges = (array.tolist() for array in graph.adjacency)
        links = list(zip(neighbors, edges, strict=True))
        self._links = [links[offsets[v] : offsets[v + 1]] for v in range(graph.n)]
        self._neighbors = [sum(1 << u for u, _ in row) for row in self._links]
        self._answers: dict[tuple[int, int], list[int] | None] = {}
        if problem.question.needs_proof:
            self._log = ProofLog(self._restriction)

    def steps(self) -> Steps:
        n = self._graph.n
        search = solved(self._split(2**n - 1, list(range(n))))
        try:
            while True:
                yield self._charge(next(search))
        except StopIteration as finished:
            if finished.value is None:
                self._refute()
            else:
                self._succeed(self._restriction, np.array(finished.value, np.int32))

    def _hang(self, hub: int, region: int) -> Subproblem:
        """The edges of a tree by which `region` hangs from `hub`, or None."""
        if not region:
            return []
        if (hub, region) not in self._answers:
            self._answers[hub, region] = yield self._split(region, [hub])
            self.overflowed |= _ANSWER_BYTES * len(self._answers) > BYTE_LIMIT // 2
        return self._answers[hub, region]

    def _split(self, region: int, hubs: list[int]) -> Subproblem:
        """The same for any one of the `hubs`, which is then no part of the region."""
        floors = {hub: self._floor(hub, region & ~(1 << hub)) for hub in hubs}
        floor, is_logging = min(floors.values()), self._log is not None
        lister = LargeShoreLister(self._graph, region, floor, self._restriction.limit, is_logging)
        yield 15_000 + 30 * self._graph.m
        dropped: dict[int, list[int]] = {hub: [] for hub in hubs}
        while not lister.finished:
            used, shore, weight = lister.next_shore(_TURN)
            self.overflowed |= lister.word_count > MOST_WORDS // 4
            yield used + 2000
            for hub in hubs if shore else ():
                if shore >> hub & 1 or shore.bit_count() < floors[hub]:
                    continue
                links = self._links[hub]
                ways = [(v, e) for v, e in links if shore >> v & 1 and weight <= self._rooms[e]]
                yield 1500
                if not ways:
                    continue
                rest = yield self._hang(hub, region & ~shore & ~(1 << hub))
                for root, edge in ways if rest is not None else ():
                    if (inside := (yield self._hang(root, shore ^ 1 << root))) is not None:
                        return [edge, *rest, *inside]
                if is_logging:
                    dropped[hub] += Step.DROP, *set_words(shore)
        if self._log is not None:
            words: list[int] = []
            for hub in hubs:
                words += Step.LEMMA, hub, *set_words(region & ~(1 << hub)), *dropped[hub], Step.END
            self._log.open_list(region, is_mirrored=False, floor=floor)
            yield self._write(lister.take_log()) + self._write(words)
        return None

    def _floor(self, hub: int, region: int) -> int:
        degree = (self._neighbors[hub] & region).bit_count()
        return -(-region.bit_count() // degree) if degree else self._graph.n
