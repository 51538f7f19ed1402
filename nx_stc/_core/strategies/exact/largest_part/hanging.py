"""Whether a region hangs from a parent, by trying each large shore as its largest branch.

If a region hangs from a parent with d edges into it, one of its branches has at least 1/d of its
mass. So it is enough to list those shores, and to ask of each whether the rest of the region hangs
from the parent, and its own inside from a neighbour. Sets of vertices are the bits of integers.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from nx_stc._core.model.restriction import cut_rooms
from nx_stc._core.search.pieces import Job, Piece, Turns
from nx_stc._core.search.problem import BYTE_LIMIT
from nx_stc._core.strategies.exact.largest_part.listing import Listers, Listing, Masses
from nx_stc._core.strategies.exact.nesting import Subproblem, solved
from nx_stc._core.strategies.exact.proof_log import Step, set_words


class Part(NamedTuple):
    """A shore beside a parent, with each neighbour and edge that it could hang by."""

    mass: int
    vertices: int
    ways: list[tuple[int, int]]


class Hanger:
    """In a proof, it has `write_down` take each list with the words of its lemmas."""

    def __init__(
        self,
        listers: Listers,
        masses: Masses,
        write_down: Callable[[Listing, list[int]], int] | None = None,
    ) -> None:
        self.listers, self.masses, self._write_down = listers, masses, write_down
        graph = self._graph = listers.restriction.graph
        self._rooms = cut_rooms(graph, listers.restriction.limit).tolist()
        offsets, neighbors, edges = (array.tolist() for array in graph.adjacency)
        links = list(zip(neighbors, edges, strict=True))
        self._links = [links[offsets[v] : offsets[v + 1]] for v in range(graph.n)]
        self._answers: dict[tuple[int, int], list[int] | None] = {}

    def hold(self, sets: int) -> None:
        """Give up the attempt if so many do not fit in memory."""
        if self.listers.attempt and (400 + self._graph.n // 7) * sets > BYTE_LIMIT // 2:
            self.listers.attempt.is_hopeless = True

    def parts_beside(self, parent: int, shores: dict[int, int]) -> list[Part]:
        """From the lightest mass up."""
        options = ((shore, self._ways(parent, shore, weight)) for shore, weight in shores.items())
        return sorted(Part(self.masses.of(shore), shore, ways) for shore, ways in options if ways)

    def too_small(self, parent: int, region: int, floor: int, parts: list[Part]) -> int:
        """So many of the first `parts` cannot fill the region, nor can any smaller than `floor`."""
        largest = {v: floor - 1 for v, _ in self._links[parent] if region >> v & 1}
        total, whole = sum(largest.values()), self.masses.of(region)
        for first, (mass, _, ((root, _), *_)) in enumerate(parts):
            total, largest[root] = total + mass - largest[root], mass
            if total >= whole:
                return first
        return len(parts)

    def with_largest(
        self, parent: int, region: int, floor: int, parts: list[Part], i: int, words: list[int]
    ) -> Subproblem:
        """The edges of a tree in which part i is the largest. `parts` has all from `floor` up."""
        _, shore, ways = parts[i]
        mark, rest = len(words), region ^ shore
        if rest and self._need(parent, rest) >= floor:
            words += self.step(Step.TRY, shore)
            yield (60 + self._graph.n // 50) * i
            apart = [part for part in parts[:i] if not part.vertices & shore]
            if (others := (yield self._cover(parent, rest, floor, apart, words))) is None:
                return None
            del words[mark:]
        else:
            others = yield self._hang(parent, rest)
        if others is not None and (tree := (yield self._hang_by(ways, shore))):
            return tree + others
        words += self.step(Step.DROP, shore)
        return None

    def step(self, step: Step, vertices: int | None = None, *parent: int) -> list[int]:
        if self._write_down is None:
            return []
        return [step, *parent, *([] if vertices is None else set_words(vertices))]

    def _cover(
        self, parent: int, region: int, floor: int, parts: list[Part], words: list[int]
    ) -> Subproblem:
        first = self.too_small(parent, region, floor, parts)
        yield 10_000 + 500 * first
        for i in reversed(range(first, len(parts))):
            if tree := (yield self.with_largest(parent, region, floor, parts, i, words)):
                return tree
        words += self.step(Step.END)
        return None

    def _hang(self, parent: int, region: int) -> Subproblem:
        """The edges of a tree by which `region` hangs from `parent`, or None."""
        if not region:
            return []
        if (parent, region) not in self._answers:
            listing = Listing(region, parent, self._need(parent, region))
            if (tree := (yield self._fill(parent, listing))) is None:
                parts = self.parts_beside(parent, listing.shores)
                words = self.step(Step.LEMMA, region, parent)
                yield 10_000 + 3000 * len(listing.shores)
                tree = yield self._cover(parent, region, listing.floor, parts, words)
                if tree is None and self._write_down is not None:
                    yield self._write_down(listing, words)
            self._answers[parent, region] = tree
            self.hold(len(self._answers))
        return self._answers[parent, region]

    def _fill(self, parent: int, listing: Listing) -> Subproblem:
        """Where the parent has two edges, each shore settles the rest and is tried as it comes."""
        is_halved = 2 * listing.floor >= self.masses.of(listing.region)
        job = self.listers.new(listing, self.masses.values)
        for used, find in self.listers.finds(listing, job, may_send=False):
            yield used
            if find:
                listing.shores[shore := find[0]] = find[1]
                self.hold(len(listing.shores))
                ways = self._ways(parent, *find) if is_halved else []
                others = (yield self._hang(parent, listing.region ^ shore)) if ways else None
                if others is not None and (tree := (yield self._hang_by(ways, shore))):
                    return tree + others
        return None

    def _ways(self, parent: int, shore: int, weight: int) -> list[tuple[int, int]]:
        return [
            (v, e) for v, e in self._links[parent] if weight <= self._rooms[e] and shore >> v & 1
        ]

    def _hang_by(self, ways: list[tuple[int, int]], shore: int) -> Subproblem:
        for root, edge in ways:
            if (inside := (yield self._hang(root, shore ^ 1 << root))) is not None:
                return [edge, *inside]
        return None

    def _need(self, parent: int, region: int) -> int:
        """The mass that some branch must have."""
        degree = sum(region >> v & 1 for v, _ in self._links[parent])
        return -(-self.masses.of(region) // degree) if degree else self.masses.total


@dataclass
class CentroidJob(Job):
    """Its find is a tree with this `centroid`. A piece is a range of the `parts`, by its ends."""

    hanger: Hanger
    centroid: int
    region: int
    floor: int
    parts: list[Part]
    words: list[int] = field(default_factory=list)
    _range: range = range(0)

    is_steered = True

    def turns(self, pieces: list[Piece]) -> Turns:
        """A part that gives a tree stays in hand, so that no checkpoint passes over it."""
        terms = self.centroid, self.region, self.floor, self.parts
        while pieces:
            self._range = range(*pieces.pop())
            while self._range:
                trial = solved(self.hanger.with_largest(*terms, self._range[-1], self.words))
                self.may_pause = False
                try:
                    while True:
                        yield next(trial), None
                except StopIteration as end:
                    tree = end.value
                self._range, self.may_pause = self._range if tree else self._range[:-1], True
                yield 5000, tree

    def in_hand(self) -> list[Piece]:
        start, stop = self._range.start, self._range.stop
        cuts = sorted({start + (stop - start) * i // 8 for i in range(9)})
        return list(map(list, pairwise(cuts)))

    def to_send(self) -> Self:
        restriction = self.hanger.listers.restriction._replace(lift=np.asarray)  # lifted at home
        hanger = Hanger(Listers(restriction, False), self.hanger.masses)
        return replace(self, hanger=hanger, _range=range(0))
