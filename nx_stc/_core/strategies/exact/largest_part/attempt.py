"""An exact search for sparse graphs, whose small light cuts are too many to list.

Every tree has a central vertex, and one branch there holds a large share of the graph. This search
lists the large vertex sets with a light cut. If none of them can be that branch, no tree is within
the limit.

In full: if a region R hangs from a parent with d edges into it, one of its branches has at least
1/d of its mass. So it is enough to list those shores, and to ask of each whether the rest of R
hangs from the parent, and its own inside from a neighbour. Well below the optimum, masses can be
found under which there is no such shore at all.
"""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import cut_rooms, restricted
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.search.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.strategies.exact.attempt import ExactAttempt
from nx_stc._core.strategies.exact.largest_part.listing import Listers, Listing, Masses, as_mask
from nx_stc._core.strategies.exact.largest_part.weighing import Weighing
from nx_stc._core.strategies.exact.nesting import Subproblem, solved
from nx_stc._core.strategies.exact.proof_log import ProofLog, Step, set_words
from nx_stc._core.strategies.exact.symmetry import Symmetry
from nx_stc._core.strategies.plane import unless_planar

# Tuned on cubic graphs of 100 to 200 vertices, and on power networks.
_LEAST_FLOOR = 6
_LARGE_EDGES, _WORK_PER_EDGE, _FIRST_STRIDE = 3000, 100_000, 0.4
_MOST_RETREAT = 0.7  # of the way from the limit back to the bound


def largest_part_steps(problem: Problem) -> Steps:
    is_large = problem.graph.m > _LARGE_EDGES
    return (unless_planar(_climb) if is_large else _aim_at_the_tree)(problem)


def _aim_at_the_tree(problem: Problem) -> Steps:
    yield from problem.shared(Weighing).drift()
    yield from LimitSearch(problem, LargestPartAttempt).steps()


def _climb(problem: Problem) -> Steps:
    """On a large graph even a low limit is dear, so it climbs from the start, patiently."""
    yield from problem.shared(Weighing).drift()
    search = LimitSearch(problem, LargestPartAttempt)
    search.climb(_FIRST_STRIDE, _WORK_PER_EDGE * problem.graph.m)
    yield from search.steps()


def must_have_large_branch(graph: Instance) -> bool:
    """At its centroid. With demands, centroids are not by size."""
    if graph.demands is not None or graph.included is not None:
        return False
    return graph.n > _LEAST_FLOOR * np.diff(graph.adjacency.offsets).max()


class Part(NamedTuple):
    """A shore beside a parent, with each neighbour and edge that it could hang by."""

    mass: int
    vertices: int
    ways: list[tuple[int, int]]


class LargestPartAttempt(ExactAttempt):
    """For one worker. Sets of vertices are the bits of integers."""

    def __init__(self, problem: Problem, limit: int, previous: Self | None) -> None:
        super().__init__(problem, limit, previous)
        self._weighing = problem.shared(Weighing)
        self._restriction = restricted(problem.graph, limit).in_preorder()
        graph = self._graph = self._restriction.graph
        self._symmetry = Symmetry(graph)
        self._rooms = cut_rooms(graph, self._restriction.limit).tolist()
        offsets, neighbors, edges = (array.tolist() for array in graph.adjacency)
        links = list(zip(neighbors, edges, strict=True))
        self._links = [links[offsets[v] : offsets[v + 1]] for v in range(graph.n)]
        self._listers = Listers(self._restriction, problem.question.needs_proof, self._give_up)
        self._answers: dict[tuple[int, int], list[int] | None] = {}

    def steps(self) -> Steps:
        if (tree := (yield from solved(self._any_centroid()))) is None:
            self._refute()
        else:
            self._succeed(self._restriction, np.array(tree, np.int32))

    def _give_up(self) -> None:
        self.is_hopeless = True

    def _any_centroid(self) -> Subproblem:
        common, *of_outliers = yield from self._weigh()
        n, words = self._graph.n, list[int]()
        for listing in of_outliers:
            assert listing.parent is not None
            if tree := (yield self._settle(listing.parent, listing)):
                return tree
        yield self._fill(common)
        beside: list[list[tuple[int, int]]] = [[] for _ in range(n)]
        for shore in common.shores:
            yield 5000 + 10 * n
            for parent in self._around(shore[0]):
                beside[parent].append(shore)
        for parent in range(n):
            region = common.region ^ 1 << parent
            if (parent, region) in self._answers or (beside[parent] and self._is_repeat(parent)):
                continue
            if tree := (
                yield self._lemma(parent, region, replace(common, shores=beside[parent]), words)
            ):
                return tree
        yield self._write_down(common, words)
        return None

    def _weigh(self) -> Generator[int, None, list[Listing]]:
        """With capacities the graph depends on the limit, so that cannot fall on the way."""
        problem, lowest = self.problem, self._restriction.limit
        if problem.graph.is_plain:
            lowest -= int(_MOST_RETREAT * max(0, self.limit - problem.question.goal) + 0.5)
        masses, listings = yield from self._weighing.scales(self._listers, lowest)
        self._masses = Masses(masses)
        self.limit -= self._restriction.limit - self._listers.limit
        if problem.question.needs_proof:
            self._log = ProofLog(self._restriction, masses)
        return listings

    def _is_repeat(self, centroid: int) -> bool:
        """An automorphism only carries centroids to centroids if it keeps the masses."""
        return self._masses.are_equal and not self._is_new_centroid(
            centroid, self._graph.vertices()
        )

    def _hang(self, parent: int, region: int) -> Subproblem:
        """The edges of a tree by which `region` hangs from `parent`, or None."""
        if not region:
            return []
        if (parent, region) not in self._answers:
            yield self._settle(parent, Listing(region, parent, self._need(parent, region)))
        return self._answers[parent, region]

    def _settle(self, parent: int, listing: Listing) -> Subproblem:
        words: list[int] = []
        tree = yield self._fill(listing)
        if tree is None:
            tree = yield self._lemma(parent, listing.region, listing, words)
        self._answers[parent, listing.region] = tree
        self.is_hopeless |= (400 + self._graph.n // 7) * len(self._answers) > BYTE_LIMIT // 2
        if tree is None:
            yield self._write_down(listing, words)
        return tree

    def _fill(self, listing: Listing) -> Subproblem:
        """Where the parent has two edges, each shore settles the rest and is tried as it comes."""
        if listing.log is not None:
            return None
        parent, region, shores = listing.parent, listing.region, listing.shores
        is_halved = 2 * listing.floor >= self._masses.of(region)
        lister = self._listers.new(listing, self._masses.values)
        for used, shore, weight in self._listers.finds(lister):
            self.is_hopeless |= (400 + self._graph.n // 7) * len(shores) > BYTE_LIMIT // 2
            yield used
            if not shore:
                continue
            shores.append((shore, weight))
            if parent is not None and is_halved:
                ways = self._ways(parent, shore, weight)
                others = (yield self._hang(parent, region ^ shore)) if ways else None
                if others is not None and (tree := (yield self._hang_by(ways, shore))):
                    return tree + others
        listing.log = lister.take_log()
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

    def _lemma(self, parent: int, region: int, listing: Listing, words: list[int]) -> Subproblem:
        parts = []
        for shore, weight in listing.shores:
            if ways := self._ways(parent, shore, weight):
                parts.append(Part(self._masses.of(shore), shore, ways))
        yield 10_000 + 3000 * len(listing.shores)
        words += self._step(Step.LEMMA, region, parent)
        return (yield self._cover(parent, region, listing.floor, sorted(parts), words))

    def _cover(
        self, parent: int, region: int, floor: int, parts: list[Part], words: list[int]
    ) -> Subproblem:
        """Try each as the largest. `parts` has all that are left from `floor` up, in order."""
        largest = {v: floor - 1 for v, _ in self._links[parent] if region >> v & 1}
        total, first, whole = sum(largest.values()), 0, self._masses.of(region)
        for mass, _, ((root, _), *_) in parts:  # up to `first`, they cannot fill the region
            total, largest[root] = total + mass - largest[root], mass
            if total >= whole:
                break
            first += 1
        yield 10_000 + 500 * first
        for i in reversed(range(first, len(parts))):
            _, shore, ways = parts[i]
            mark, rest = len(words), region ^ shore
            if rest and self._need(parent, rest) >= floor:
                words += self._step(Step.TRY, shore)
                yield (60 + self._graph.n // 50) * i
                apart = [part for part in parts[:i] if not part.vertices & shore]
                if (others := (yield self._cover(parent, rest, floor, apart, words))) is None:
                    continue
                del words[mark:]
            else:
                others = yield self._hang(parent, rest)
            if others is not None and (tree := (yield self._hang_by(ways, shore))):
                return tree + others
            words += self._step(Step.DROP, shore)
        words += [Step.END] if self._log is not None else []
        return None

    def _need(self, parent: int, region: int) -> int:
        """The mass that some branch must have."""
        degree = sum(region >> v & 1 for v, _ in self._links[parent])
        return -(-self._masses.of(region) // degree) if degree else self._masses.total

    def _around(self, shore: int) -> list[int]:
        graph, is_held = self._graph, as_mask(shore, self._graph.n)
        is_cut = is_held[graph.tails] != is_held[graph.heads]
        ends = np.r_[graph.tails[is_cut], graph.heads[is_cut]]
        return list(set(ends[~is_held[ends]].tolist()))

    def _step(self, step: Step, vertices: int, *parent: int) -> list[int]:
        return [] if self._log is None else [step, *parent, *set_words(vertices)]

    def _write_down(self, listing: Listing, lemmas: list[int]) -> int:
        """After the lemmas that these cite, which had lists of their own."""
        if self._log is not None:
            self._log.open_list(
                listing.region, is_mirrored=False, floor=listing.floor, parent=listing.parent
            )
        return self._write(listing.log or b"") + self._write(lemmas)
