"""The exact search that gives most proofs.

Each tree edge splits the graph into two connected sides, and within the limit their cut is light.
This search lists all such cuts, and then tries to fit their sides together into a tree. If they do
not fit, no tree is within the limit. Several workers can share both parts.
"""

from collections.abc import Iterator
from itertools import count
from operator import length_hint
from threading import Lock
from typing import Self

import numpy as np

from nx_stc._core.kernels.adjacency import maximum_adjacency_order
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import restricted
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.search.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.strategies.exact.attempt import ExactAttempt
from nx_stc._core.strategies.exact.bond_cover.bonds import BondLister
from nx_stc._core.strategies.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.strategies.exact.bond_cover.cover import CoverSearch
from nx_stc._core.strategies.exact.bond_cover.priced_bonds import PricedBondLister
from nx_stc._core.strategies.exact.growth.attempt import is_long_and_thin
from nx_stc._core.strategies.exact.proof_log import MOST_MEMORY, ProofLog
from nx_stc._core.strategies.exact.symmetry import Symmetry

_BOG_WORK, _BOG_SEEDS = 1_000_000_000, 0.02  # that much work for less than this share of the seeds
_LONG, _SPACING = 1000, 30  # vertices


def _shared_search(problem: Problem) -> tuple[LimitSearch, Iterator[int]]:
    return LimitSearch(problem, BondAttempt), count()


def bond_steps(problem: Problem) -> Steps:
    """Only one worker may take part in a proof."""
    search, workers = problem.shared(_shared_search)
    return iter(()) if next(workers) and problem.question.needs_proof else search.steps()


def is_bogged_down(problem: Problem) -> bool:
    attempt = problem.shared(_shared_search)[0].attempt
    return isinstance(attempt, BondAttempt) and attempt.is_bogged_down


def _seed_order(graph: Instance) -> Ids:
    """A seed with many earlier neighbours has few bonds.

    But the flows from it run to earlier seeds, on a long ring all the way round. So there a few
    scattered ones come early.
    """
    order = maximum_adjacency_order(graph)
    if graph.n < _LONG or not is_long_and_thin(graph):
        return order
    scattered = np.random.default_rng(0).permutation(order[_SPACING::_SPACING])
    first = np.r_[order[:_SPACING], scattered]
    return np.r_[first, order[~np.isin(order, first)]]


class BondAttempt(ExactAttempt):
    """All workers list bonds, and then all try centroids."""

    def __init__(self, problem: Problem, limit: int, previous: Self | None) -> None:
        super().__init__(problem, limit, previous)
        self._restriction = restricted(problem.graph, limit)
        graph, self._load_limit = self._restriction[:2]
        self._is_mirrored = graph.demands is None
        if self._is_mirrored:
            self._order = _seed_order(graph)
        else:
            self._order = np.argsort(-graph.traffic.degrees, kind="stable").astype(np.int32)
        self._catalogue = Catalogue(graph, self._order[0])
        if problem.question.needs_proof:
            self._start_log()
        self._seeds = iter(range(self._is_mirrored, graph.n))
        self._centroids = iter(self._order.tolist())
        self._refuted: list[int] = []  # centroids
        self._listing = self._covering = 0  # workers
        self._lock = Lock()

    def _start_log(self) -> None:
        """Vertices take the catalogue's numbers, in which shores are few runs."""
        positions = self._catalogue.positions()
        self._restriction = self._restriction.renumbered(positions)
        graph, self._order = self._restriction.graph, positions[self._order]
        self._catalogue, self._symmetry = Catalogue(graph, 0), Symmetry(graph)
        self._log = ProofLog(self._restriction)
        self._log.open_list(2**graph.n - 1 - self._is_mirrored, is_mirrored=self._is_mirrored)

    @property
    def is_outdated(self) -> bool:
        """In the plain model, a better tree lowers the limit on the way."""
        if self.problem.graph.is_plain:
            return self.limit < self.problem.question.goal
        return super().is_outdated

    def steps(self) -> Steps:
        yield from self._list_bonds()
        while self._listing:
            yield self.problem.quantum
        yield from self._try_centroids()

    def _list_bonds(self) -> Steps:
        problem, graph, catalogue = self.problem, self._restriction.graph, self._catalogue
        kind = BondLister if self._is_mirrored else PricedBondLister
        lister = kind(graph, self._order, self._seeds, self._load_limit, self._log is not None)
        with self._lock:
            self._listing += 1
        yield 200 * problem.graph.m
        while not lister.finished:
            if problem.graph.is_plain:
                with self._lock:
                    lister.limit = self._load_limit = self.limit = min(self.limit, problem.limit)
            used = lister.run(problem.quantum, catalogue, problem.budget)
            self.is_hopeless |= max(catalogue.byte_count, 8 * lister.byte_count) > BYTE_LIMIT
            if self._log is not None:
                used += self._write(lister.take_log())
                checker_bytes = len(catalogue) * (150 + graph.n // 7) + 3 * catalogue.byte_count
                self.is_hopeless |= checker_bytes > MOST_MEMORY
            yield used
        with self._lock:
            self._listing -= 1

    def progress(self) -> list[int]:
        """The catalogue is too large to keep, so it is listed again."""
        return list(self._refuted)

    def resume(self, progress: list[int]) -> None:
        self._refuted = list(progress)

    def _open_centroids(self) -> Iterator[int]:
        """A search draws the next only when it has refuted the last."""
        earlier = set(self._refuted)
        for v in self._centroids:
            if v not in earlier and self._is_new_centroid(v, self._order):
                yield v
                self._refuted.append(v)

    def _try_centroids(self) -> Steps:
        problem, is_logging = self.problem, self._log is not None
        centroids = self._open_centroids()
        cover = CoverSearch(
            self._catalogue, centroids, self._load_limit, BYTE_LIMIT // 2, is_logging=is_logging
        )
        with self._lock:
            self._covering += 1
        while True:
            used = cover.run(problem.quantum, problem.budget)
            used = used + self._write(cover.take_log())
            self.is_hopeless |= cover.overflowed
            if cover.finished:
                break
            yield used
        if cover.tree is not None:
            self._succeed(self._restriction, cover.tree)
        else:
            with self._lock:
                self._covering -= 1
                if not self._covering:
                    self._refute()
        yield used

    @property
    def is_bogged_down(self) -> bool:
        """Whether the listing is still at its first few seeds after a long time."""
        n = len(self._order)
        return self.spent > _BOG_WORK and n - length_hint(self._seeds) < _BOG_SEEDS * n
