"""Deciding stc <= K by the largest branch at each hub.

If a region R hangs from a hub with d edges into it, one of its branches has at least |R| / d
vertices. So it is enough to list those shores, and to ask of each whether the rest of R hangs from
the hub, and its own inside from a neighbour. At the centroid of a sparse expander, few shores are
both light and large, and the rest seldom splits: the countless small shores are never listed.
"""

from typing import NamedTuple

import numpy as np

from nx_stc._core.exact.attempts import Attempt
from nx_stc._core.exact.largest_part.large_shores import LargeShoreLister
from nx_stc._core.exact.nesting import Subproblem, solved
from nx_stc._core.exact.proof_log import MOST_WORDS, ProofLog, Step, set_words
from nx_stc._core.exact.symmetry import Symmetry
from nx_stc._core.graph import ArrayGraph
from nx_stc._core.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.reduce.restriction import cut_rooms, restricted

# Tuned on cubic graphs of 100 to 200 vertices, and on power networks.
_LEAST_FLOOR, _MOST_VERTICES = 6, 20_000
_EARLY_WORK = 800_000_000
_TURN = 2_000_000


def must_have_large_branch(graph: ArrayGraph) -> bool:
    """At its centroid. With demands, centroids are not by size."""
    if graph.demands is not None or graph.included is not None or graph.n > _MOST_VERTICES:
        return False
    return graph.n > _LEAST_FLOOR * np.diff(graph.adjacency.offsets).max()


class Part(NamedTuple):
    """A shore beside a hub, with each neighbour and edge that it could hang by."""

    size: int
    vertices: int
    ways: list[tuple[int, int]]


class Listing(NamedTuple):
    """The shores of `floor` or more vertices with their weights, and the lister's log."""

    region: int
    hub: int | None
    floor: int
    shores: list[tuple[int, int]]
    log: list[bytes]


class LargestPartAttempt(Attempt):
    """For one worker. Sets of vertices are the bits of integers."""

    def __init__(self, problem: Problem, limit: int, allowance: float, symmetry: Symmetry) -> None:
        super().__init__(problem, limit, allowance, symmetry)
        self._restriction = restricted(problem.graph, limit).in_preorder()
        graph = self._graph = self._restriction.graph
        self._symmetry = Symmetry(graph)
        self._rooms = cut_rooms(graph, self._restriction.limit).tolist()
        offsets, neighbors, edges = (array.tolist() for array in graph.adjacency)
        links = list(zip(neighbors, edges, strict=True))
        self._links = [links[offsets[v] : offsets[v + 1]] for v in range(graph.n)]
        self._answers: dict[tuple[int, int], list[int] | None] = {}
        if problem.question.needs_proof:
            self._log = ProofLog(self._restriction)

    @staticmethod
    def early_work(graph: ArrayGraph) -> float:
        return _EARLY_WORK

    def steps(self) -> Steps:
        search = solved(self._any_centroid())
        try:
            while True:
                yield self._charge(next(search))
        except StopIteration as finished:
            if finished.value is None:
                self._refute()
            else:
                self._succeed(self._restriction, np.array(finished.value, np.int32))

    def _any_centroid(self) -> Subproblem:
        """One list serves them all."""
        n = self._graph.n
        everything = 2**n - 1
        listing = Listing(everything, None, -(-(n - 1) // max(map(len, self._links))), [], [])
        yield self._fill(listing)
        beside: list[list[tuple[int, int]]] = [[] for _ in range(n)]
        for shore in listing.shores:
            yield 5000 + 10 * n
            for hub in self._around(shore[0]):
                beside[hub].append(shore)
        words: list[int] = []
        for hub in range(n):
            if beside[hub] and not self._is_new_centroid(hub, self._graph.vertices()):
                continue
            own = listing._replace(shores=beside[hub])
            if tree := (yield self._lemma(hub, everything ^ 1 << hub, own, words)):
                return tree
        yield self._write_down(listing, words)
        return None

    def _hang(self, hub: int, region: int) -> Subproblem:
        """The edges of a tree by which `region` hangs from `hub`, or None."""
        if not region:
            return []
        if (hub, region) not in self._answers:
            listing, words = Listing(region, hub, self._need(hub, region), [], []), list[int]()
            tree = yield self._fill(listing)
            if tree is None:
                tree = yield self._lemma(hub, region, listing, words)
            self._answers[hub, region] = tree
            self.overflowed |= (400 + self._graph.n // 7) * len(self._answers) > BYTE_LIMIT // 2
            if tree is None:
                yield self._write_down(listing, words)
        return self._answers[hub, region]

    def _fill(self, listing: Listing) -> Subproblem:
        """Where the hub has two edges, each shore settles the rest and is tried as it comes."""
        graph, (region, hub, floor, shores, log) = self._graph, listing
        limit, is_logging = self._restriction.limit, self._log is not None
        lister = LargeShoreLister(graph, region, hub, floor, limit, is_logging)
        yield 15_000 + 30 * graph.m
        while not lister.finished:
            used, shore, weight = lister.next_shore(_TURN)
            self.overflowed |= lister.word_count > MOST_WORDS // 4
            self.overflowed |= (400 + graph.n // 7) * len(shores) > BYTE_LIMIT // 2
            yield used + 2000
            if not shore:
                continue
            shores.append((shore, weight))
            if hub is not None and 2 * floor >= region.bit_count():
                ways = self._ways(hub, shore, weight)
                others = (yield self._hang(hub, region ^ shore)) if ways else None
                if others is not None and (tree := (yield self._hang_by(ways, shore))):
                    return tree + others
        log.append(lister.take_log())
        return None

    def _ways(self, hub: int, shore: int, weight: int) -> list[tuple[int, int]]:
        return [(v, e) for v, e in self._links[hub] if weight <= self._rooms[e] and shore >> v & 1]

    def _hang_by(self, ways: list[tuple[int, int]], shore: int) -> Subproblem:
        for root, edge in ways:
            if (inside := (yield self._hang(root, shore ^ 1 << root))) is not None:
                return [edge, *inside]
        return None

    def _lemma(self, hub: int, region: int, listing: Listing, words: list[int]) -> Subproblem:
        parts = []
        for shore, weight in listing.shores:
            if ways := self._ways(hub, shore, weight):
                parts.append(Part(shore.bit_count(), shore, ways))
        yield 10_000 + 3000 * len(listing.shores)
        words += self._step(Step.LEMMA, region, hub)
        return (yield self._cover(hub, region, listing.floor, sorted(parts), words))

    def _cover(
        self, hub: int, region: int, floor: int, parts: list[Part], words: list[int]
    ) -> Subproblem:
        """Try each as the largest. `parts` has all that are left from `floor` up, in order."""
        largest = {v: floor - 1 for v, _ in self._links[hub] if region >> v & 1}
        total, first = sum(largest.values()), 0
        for size, _, ((root, _), *_) in parts:  # up to `first`, they cannot fill the region
            total, largest[root] = total + size - largest[root], size
            if total >= region.bit_count():
                break
            first += 1
        yield 10_000 + 500 * first
        for i in reversed(range(first, len(parts))):
            _, shore, ways = parts[i]
            mark, rest = len(words), region ^ shore
            if rest and self._need(hub, rest) >= floor:
                words += self._step(Step.TRY, shore)
                yield (60 + self._graph.n // 50) * i
                apart = [part for part in parts[:i] if not part.vertices & shore]
                if (others := (yield self._cover(hub, rest, floor, apart, words))) is None:
                    continue
                del words[mark:]
            else:
                others = yield self._hang(hub, rest)
            if others is not None and (tree := (yield self._hang_by(ways, shore))):
                return tree + others
            words += self._step(Step.DROP, shore)
        words += [Step.END] if self._log is not None else []
        return None

    def _need(self, hub: int, region: int) -> int:
        """The size that some branch must have."""
        degree = sum(region >> v & 1 for v, _ in self._links[hub])
        return -(-region.bit_count() // degree) if degree else self._graph.n

    def _around(self, shore: int) -> list[int]:
        graph = self._graph
        packed = np.frombuffer(shore.to_bytes(graph.n // 8 + 1, "little"), np.uint8)
        is_held = np.unpackbits(packed, bitorder="little")
        is_cut = is_held[graph.tails] != is_held[graph.heads]
        ends = np.r_[graph.tails[is_cut], graph.heads[is_cut]]
        return list(set(ends[is_held[ends] == 0].tolist()))

    def _step(self, step: Step, vertices: int, *hub: int) -> list[int]:
        return [] if self._log is None else [step, *hub, *set_words(vertices)]

    def _write_down(self, listing: Listing, lemmas: list[int]) -> int:
        """After the lemmas that these cite, which had lists of their own."""
        if self._log is not None:
            self._log.open_list(
                listing.region, is_mirrored=False, floor=listing.floor, hub=listing.hub
            )
        return self._write(b"".join(listing.log)) + self._write(lemmas)
