"""Which limits to try the bond search at, and sharing an attempt among workers."""

import math
from operator import length_hint
from threading import Lock

import numpy as np

from nx_stc._core.adjacency import maximum_adjacency_order
from nx_stc._core.exact.bond_cover.bonds import BondLister
from nx_stc._core.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.exact.bond_cover.cover import CoverSearch
from nx_stc._core.exact.bond_cover.priced_bonds import PricedBondLister
from nx_stc._core.exact.bond_cover.symmetry import Symmetry
from nx_stc._core.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.reduce.restriction import restricted

# Tuned on cubic graphs of 60 to 100 vertices, and on power and water networks.
_FIRST_ALLOWANCE = 30_000_000  # of work for an attempt that skips limits
_ALLOWANCE_FACTOR = 25  # and later, over the work of the last refutation
_AIMED_GROWTH = 5  # of the work from one refutation to the next
_FINE_STRIDE = 0.01  # of the limit; a stride may grow eightfold up to this, and double beyond
_EARLY_WORK, _EARLY_EDGES = 1_500_000_000, 1000  # spent at a share of 1, for an early bound
_WORTH_SYMMETRY = 100_000_000
_BOG_WORK, _BOG_SEEDS = 1_000_000_000, 0.02  # that much work for less than this share of the seeds
_VAIN_WORK = 2_000_000_000  # without a refutation, after which the share fades
_FULL_SHARE, _SHARE_WHILE_TREES_COME, _LEAST_SHARE = 2.0, 0.6, 0.05


class Attempt:
    """Deciding stc <= `limit`: all workers list bonds, and then all try centroids."""

    def __init__(self, problem: Problem, limit: int, allowance: float, symmetry: Symmetry) -> None:
        self.limit, self.allowance = limit, allowance
        self.spent = 0
        self.is_over = self.overflowed = self.is_refuted = False
        self._problem, self._symmetry = problem, symmetry
        self._lister: type[BondLister]
        self._graph, self._load_limit, self._lift = restricted(problem.graph, limit)
        if self._graph.demands is None:
            self._lister, self._order = BondLister, maximum_adjacency_order(self._graph)
            self._seeds = iter(range(1, self._graph.n))
        else:
            self._lister = PricedBondLister
            self._order = np.argsort(-self._graph.traffic.degrees, kind="stable").astype(np.int32)
            self._seeds = iter(range(self._graph.n))
        self._catalogue = Catalogue(self._graph, self._order[0])
        self._centroids = iter(self._order.tolist())
        self._listing = self._covering = 0  # workers
        self._lock = Lock()

    def steps(self) -> Steps:
        """One worker's part."""
        problem = self._problem
        lister = self._lister(self._graph, self._order, self._seeds, self._load_limit)
        with self._lock:
            self._listing += 1
        yield 200 * problem.graph.m
        while not lister.finished:
            if problem.graph.is_plain:  # a better tree can lower the limit on the way
                with self._lock:
                    lister.limit = self._load_limit = self.limit = min(self.limit, problem.limit)
            yield self._charge(lister.run(problem.quantum, self._catalogue, problem.budget))
            self.overflowed |= max(self._catalogue.byte_count, 8 * lister.byte_count) > BYTE_LIMIT
        with self._lock:
            self._listing -= 1
        while self._listing:
            yield problem.quantum

        centroids = filter(self._is_new_centroid, self._centroids)
        cover = CoverSearch(self._catalogue, centroids, self._load_limit, BYTE_LIMIT // 2)
        with self._lock:
            self._covering += 1
        while True:
            used = self._charge(cover.run(problem.quantum, problem.budget))
            self.overflowed |= cover.overflowed
            if cover.finished:
                break
            yield used
        if cover.tree is not None:
            problem.offer(self._lift(cover.tree))
            self.is_over = True
            yield used
            return
        with self._lock:
            self._covering -= 1
            if not self._covering:
                problem.refute(self.limit)
                self.is_over = self.is_refuted = True
        yield used

    @property
    def is_bogged_down(self) -> bool:
        """Whether the listing is still at its first few seeds after a long time."""
        seeds_drawn = self._graph.n - length_hint(self._seeds)
        return self.spent > _BOG_WORK and seeds_drawn < _BOG_SEEDS * self._graph.n

    def _charge(self, used: int) -> int:
        self.spent += used
        return used + 10_000

    def _is_new_centroid(self, vertex: int) -> bool:
        # An automorphism carries a tree with this centroid to one with its orbit's first vertex.
        if self.spent < _WORTH_SYMMETRY or not self._problem.graph.is_plain:
            return True
        return self._symmetry.is_first_of_orbit(vertex, self._order)


class BondSearch:
    """Attempts at rising limits, so that an unfinished search still raises the lower bound.

    The first attempt aims straight at the best tree. If that is too much, each limit is chosen to
    cost a few times the last refutation, on the guess that work grows exponentially.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._symmetry = Symmetry(problem.graph)
        self._attempt: Attempt | None = None
        self._stride = math.inf
        self._floor = self._last_work = self._work = self._work_at_rise = 0
        self._allowance = _FIRST_ALLOWANCE
        self._ceiling = math.inf  # the least limit that ran out of memory
        self._bog = math.inf  # and the least that was given up while bogged down
        self._lock = Lock()

    def share(self) -> float:
        """Less, the further the search is from a proof."""
        problem, attempt = self._problem, self._attempt
        if attempt is not None and (attempt.is_bogged_down or attempt.limit >= self._bog):
            return _LEAST_SHARE
        if not self._last_work and problem.spent < 4 * _FIRST_ALLOWANCE:
            return _FULL_SHARE
        closeness = (problem.question.goal + 1) / (problem.limit + 1)
        share = _FULL_SHARE if problem.is_stalled else _SHARE_WHILE_TREES_COME
        if closeness < 1:  # no single refutation is known to settle it
            patience = _VAIN_WORK + _ALLOWANCE_FACTOR * self._last_work
            share *= min(1, patience / (self._work - self._work_at_rise + 1)) ** 2
        early = _EARLY_WORK * min(1, _EARLY_EDGES / problem.graph.m) / (self._work + 1)
        return max(_LEAST_SHARE, share * closeness**2, min(1, early) ** 2)

    def steps(self) -> Steps:
        while attempt := self._current_attempt():
            steps = attempt.steps()
            while not self._has_ended(attempt):
                used = next(steps, self._problem.quantum)
                self._work += used
                yield used

    def _has_ended(self, attempt: Attempt) -> bool:
        return (
            attempt.is_over
            or attempt.overflowed
            or attempt.spent > attempt.allowance
            or attempt.limit < self._problem.question.goal
            or (attempt.limit > self._problem.limit and not self._problem.graph.is_plain)
        )

    def _current_attempt(self) -> Attempt | None:
        with self._lock:
            if self._attempt is not None:
                if not self._has_ended(self._attempt):
                    return self._attempt
                self._learn_from(self._attempt)
                self._attempt = None
            problem = self._problem
            self._floor = lowest = problem.question.goal
            limit = int(min(problem.limit, lowest + self._stride - 1, self._ceiling - 1))
            if limit < lowest:
                return None
            allowance = self._allowance if limit > lowest else math.inf
            self._attempt = Attempt(problem, limit, allowance, self._symmetry)
            return self._attempt

    def _learn_from(self, attempt: Attempt) -> None:
        stride = attempt.limit - self._floor + 1
        if attempt.overflowed:
            self._ceiling = attempt.limit
        if attempt.is_bogged_down:
            self._bog = min(self._bog, attempt.limit)
        if attempt.is_refuted:
            self._work_at_rise = self._work
            growth = max(attempt.spent, 1) / (self._last_work or _FIRST_ALLOWANCE)
            stretch = math.log(_AIMED_GROWTH) / math.log(max(growth, 1.1))
            longest = max(2 * stride, min(8 * stride, _FINE_STRIDE * attempt.limit))
            self._stride = max(1, round(min(stride * stretch, longest)))
            self._last_work = max(attempt.spent, _FIRST_ALLOWANCE // _ALLOWANCE_FACTOR)
            self._allowance = max(self._allowance, _ALLOWANCE_FACTOR * self._last_work)
        elif attempt.overflowed or attempt.spent > attempt.allowance:
            self._stride = max(1, min(stride // 3, self._floor // 2))
            self._last_work = self._last_work or _FIRST_ALLOWANCE // _ALLOWANCE_FACTOR
            self._allowance = 2 * self._allowance
