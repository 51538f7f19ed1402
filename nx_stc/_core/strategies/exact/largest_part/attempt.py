"""An exact search for sparse graphs, whose small light cuts are too many to list.

Every tree has a central vertex, and one branch there holds a large share of the graph. This search
lists the large vertex sets with a light cut. If none of them can be that branch, no tree is within
the limit.

`hanging.py` has the argument in full. Well below the optimum, masses can be found under which there
is no such set at all.
"""

from collections.abc import Generator
from dataclasses import replace
from typing import Self

import numpy as np

from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import restricted
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.search.pieces import Pieces
from nx_stc._core.search.problem import Notes, Problem, Steps
from nx_stc._core.strategies.exact.attempt import ExactAttempt
from nx_stc._core.strategies.exact.largest_part.hanging import CentroidJob, Hanger
from nx_stc._core.strategies.exact.largest_part.listing import Listers, Listing, Masses, as_mask
from nx_stc._core.strategies.exact.largest_part.weighing import Scales, Weighing
from nx_stc._core.strategies.exact.nesting import Subproblem, solved
from nx_stc._core.strategies.exact.proof_log import ProofLog, Step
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


class LargestPartAttempt(ExactAttempt):
    """For one worker, and any cluster. It weighs, lists, and tries each centroid."""

    def __init__(self, problem: Problem, limit: int, previous: Self | None) -> None:
        super().__init__(problem, limit, previous)
        self._weighing = problem.shared(Weighing)
        self._restriction = restricted(problem.graph, limit).in_preorder()
        self._graph, self._symmetry = self._restriction.graph, Symmetry(self._restriction.graph)
        self._listers = Listers(self._restriction, problem.question.needs_proof, self)
        self._weighed: Notes | None = None  # by an earlier run, as far as it came
        self._scales: Scales | None = None
        self._refuted = 0  # centroids, in their order
        self._pieces: Pieces | None = None  # of the next one

    def progress(self) -> Notes:
        if self._scales is None:
            self._weighed = self._weighing.progress() or self._weighed  # between passes, the last
            return {"weighing": self._weighed}
        return {
            "masses": self._scales.masses.tolist(),
            "listings": [listing.progress() for listing in self._scales.listings],
            "refuted": self._refuted,
            "pieces": self._pieces and self._pieces.left(),
        }

    def resume(self, progress: Notes) -> None:
        self._weighed = progress.get("weighing")
        if "masses" in progress:
            listings = [Listing.resumed(self._graph.n, x) for x in progress["listings"]]
            self._scales = Scales(np.array(progress["masses"], np.int64), listings)
            self._refuted, left = progress["refuted"], progress["pieces"]
            self._pieces = None if left is None else Pieces(left)

    def steps(self) -> Steps:
        if (tree := (yield from solved(self._any_centroid()))) is None:
            self._refute()
        else:
            self._succeed(self._restriction, np.array(tree, np.int32))

    def _any_centroid(self) -> Subproblem:
        self._scales = masses, listings = self._scales or (yield from self._weigh())
        if self.problem.question.needs_proof:
            self._log = ProofLog(self._restriction, masses)
        hanger = Hanger(self._listers, Masses(masses), self._write_down if self._log else None)
        for listing in listings:
            if listing.log is None:
                for used, find in self._listers.finds(listing, self._listers.new(listing, masses)):
                    listing.shores.update([find] if find else ())
                    hanger.hold(len(listing.shores))
                    yield used
        common, *of_outliers = listings
        beside: list[dict[int, int]] = [{} for _ in masses]
        for shore, weight in common.shores.items():
            yield 5000 + 10 * len(masses)
            for parent in self._around(shore):
                beside[parent][shore] = weight
        own = {listing.parent: listing for listing in of_outliers}
        order = sorted(range(len(masses)), key=lambda v: v not in own)
        words: list[int] = []
        for centroid in order[self._refuted :]:
            listing = own.get(centroid) or replace(common, shores=beside[centroid])
            # An automorphism only carries centroids to centroids if it keeps the masses.
            may_repeat = centroid not in own and listing.shores and hanger.masses.are_equal
            if not may_repeat or self._is_new_centroid(centroid, self._graph.vertices()):
                lemma = [] if centroid in own else words
                if tree := (yield from self._try(hanger, centroid, listing, lemma)):
                    return tree
                if centroid in own:
                    yield self._write_down(listing, lemma)
            self._refuted, self._pieces = self._refuted + 1, None
        yield self._write_down(common, words)
        return None

    def _weigh(self) -> Generator[int, None, Scales]:
        """With capacities the graph depends on the limit, so that cannot fall on the way."""
        problem, lowest = self.problem, self._restriction.limit
        if problem.graph.is_plain:
            lowest -= int(_MOST_RETREAT * max(0, self.limit - problem.question.goal) + 0.5)
        scales = yield from self._weighing.scales(self._listers, lowest, self._weighed)
        self.limit -= self._restriction.limit - self._listers.limit
        return scales

    def _try(self, hanger: Hanger, centroid: int, listing: Listing, words: list[int]) -> Subproblem:
        region = 2**self._graph.n - 1 ^ 1 << centroid
        parts = hanger.parts_beside(centroid, listing.shores)
        first = hanger.too_small(centroid, region, listing.floor, parts)
        self._pieces = self._pieces or Pieces([[first, len(parts)]])
        words += hanger.step(Step.LEMMA, region, centroid)
        yield 20_000 + 3000 * len(listing.shores) + 500 * first
        job = CentroidJob(hanger, centroid, region, listing.floor, parts, words)
        for used, tree in self._pieces.turns(job, self):
            if tree:
                return tree
            yield used
        words += hanger.step(Step.END)
        return None

    def _around(self, shore: int) -> list[int]:
        graph, is_held = self._graph, as_mask(shore, self._graph.n)
        is_cut = is_held[graph.tails] != is_held[graph.heads]
        ends = np.r_[graph.tails[is_cut], graph.heads[is_cut]]
        return list(set(ends[~is_held[ends]].tolist()))

    def _write_down(self, listing: Listing, lemmas: list[int]) -> int:
        """After the lemmas that these cite, which had lists of their own."""
        if self._log is not None:
            self._log.open_list(
                listing.region, is_mirrored=False, floor=listing.floor, parent=listing.parent
            )
        return self._write(listing.log or b"") + self._write(lemmas)
