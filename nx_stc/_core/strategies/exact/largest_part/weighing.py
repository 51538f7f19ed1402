"""Choosing masses under which no light shore is large.

Any masses give a tree a centroid, so they only steer. With equal ones, each loosely attached
district of a network is a large and light shore, with countless variants. So the masses first drift
to where the graph is hard to cut. Then trial listings go through the centroids' lists, and each set
that they find gives mass away. A pass that finds none has refuted the limit.

Where a lower limit is of use too, a trial goes on just below the weight of its find instead. What
it has ruled out stays so, and one pass gives the best bound that these masses allow.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import Weights
from nx_stc._core.search.problem import Notes, Problem, Steps
from nx_stc._core.strategies.bounds.centroid.drift import MassDrift
from nx_stc._core.strategies.exact.largest_part.balance import Balance, Shore
from nx_stc._core.strategies.exact.largest_part.listing import Listers, Listing, as_mask

# Tuned on power networks, PACE 2017 graphs and random regular graphs.
_DRIFTS, _MOST_EDGES = 40, 100_000
_EVEN = 0.9  # masses that are as good as spread over this share of the vertices are made equal
_RUNGS = 0.8, 0.88, 0.93, 0.96, 0.98, 0.99, 0.995  # shares of the limit
_RETREATS = 16  # a retreat is at least this part of the way down, since weights may be fine
_MOST_PASSES, _MOST_SHORES = 12, 300


class Scales(NamedTuple):
    """The lists are for most centroids, and then for each outlier."""

    masses: Weights
    listings: list[Listing]


class Weighing:
    """Serves one limit after another. Each starts from the last masses that refuted one."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._mass = np.full(problem.graph.n, 1 / problem.graph.n)
        self._degree = problem.graph.n
        self._shores: list[Shore] = []
        self._most_shores = min(_MOST_SHORES, 2 * problem.graph.n)
        self._failed_at = math.inf
        self._lacks_ladder = problem.question.k is not None  # then no lower limits come first
        self._pass: tuple[Listers, Balance, list[Listing], int, int] | None = None
        self._rung = 0  # of the ladder

    def drift(self) -> Steps:
        graph = self._problem.graph
        if graph.w1.any():
            drift = MassDrift(self._problem, np.random.default_rng(0), _MOST_EDGES)
            yield from drift.steps(min(_DRIFTS, graph.n))
            if _EVEN * graph.n * np.square(drift.mass).sum() > 1:
                self._mass[:] = 1e-9
                self._mass[drift.vertices] = drift.mass

    def progress(self) -> Notes | None:
        """Without the shores that were found, which only steer."""
        if self._pass is None:
            return None
        listers, balance, listings, number, rung = self._pass
        return {
            "rung": rung,
            "base": [self._mass.tolist(), self._degree],
            "pass": [number, listers.limit, balance.mass.tolist(), balance.degree],
            "trials": [listing.progress() for listing in listings],
        }

    def scales(
        self, listers: Listers, lowest: int, progress: Notes | None = None
    ) -> Generator[int, None, Scales]:
        """Complete and empty lists, if that works at a limit from `lowest` on, which `listers`
        then have. Otherwise lists that are not begun, and the limit stays.

        The masses that refute lower limits are the best start, also for the lemmas. So where none
        came first, a failure leads to a ladder of them, and then to a second try.
        """
        restriction, first, self._pass = listers.restriction, 0, None
        if progress is not None:
            first, (mass, self._degree) = progress["rung"], progress["base"]
            self._mass = np.array(mass)
        rungs = sorted({int(share * restriction.limit) for share in _RUNGS})
        for rung, limit in list(enumerate([None, *rungs, None]))[first:]:
            own, self._rung = listers, rung
            if limit is not None:
                own = Listers(restriction, False, listers.attempt)
                own.limit = limit
            scales = yield from self._try(own, lowest if limit is None else limit, progress)
            if not rung and (scales.listings[0].log is not None or not self._lacks_ladder):
                break
            if not rung:
                self._failed_at, self._shores = math.inf, []
            self._lacks_ladder, progress = False, None
        return scales

    def _try(
        self, listers: Listers, lowest: int, progress: Notes | None = None
    ) -> Generator[int, None, Scales]:
        restriction, limit = listers.restriction, listers.limit
        balance = Balance(restriction, self._mass[restriction.vertices], self._degree)
        begun, done = [], 0
        if progress is not None:
            done, listers.limit, mass, balance.degree = progress["pass"]
            balance.mass, lowest = np.array(mass), min(lowest, listers.limit)
            begun = [Listing.resumed(restriction.graph.n, trial) for trial in progress["trials"]]
        if lowest < self._failed_at:
            listings = yield from self._pass_until_clean(listers, balance, lowest, begun, done)
            if listings:
                self._mass[restriction.vertices], self._degree = balance.mass, balance.degree
                return Scales(balance.masses(), listings)
            self._failed_at, listers.limit, self._pass = lowest, limit, None
            # Masses that were pressed in vain are too uneven for the lemmas, but outliers help.
            balance = Balance(restriction, self._mass[restriction.vertices], balance.degree)
        return Scales(balance.masses(), _empty_listings(balance))

    def _pass_until_clean(
        self, listers: Listers, balance: Balance, lowest: int, begun: list[Listing], done: int
    ) -> Generator[int, None, list[Listing] | None]:
        """A pass that has `begun` comes with no shores, so its masses stay as they are."""
        del self._shores[: -self._most_shores // 2]
        hoped_for = (lowest + listers.limit) // 2
        balance.add([shore for shore in self._shores if shore.weight <= hoped_for])
        yield from balance.try_to_settle()
        balance.clear()
        balance.add([shore for shore in self._shores if shore.weight <= lowest])
        for number in range(done, _MOST_PASSES):
            listings, begun = begun or _empty_listings(balance), []
            self._pass = listers, balance, listings, number, self._rung
            for listing in listings:
                if not (yield from self._trial(listers, balance, listing, lowest)):
                    return None
            if all(listing.log is not None for listing in listings):
                return listings
        return None

    def _trial(
        self, listers: Listers, balance: Balance, listing: Listing, lowest: int
    ) -> Generator[int, None, bool]:
        """Complete `listing` unless the masses change; return whether there is still hope."""
        parent, old_ids = listing.parent, listers.restriction.vertices
        listing.floor = balance.floor(parent)
        job = listers.new(listing, balance.masses(), is_trial=True)
        for used, find in listers.finds(listing, job):
            is_held = as_mask(find[0], len(old_ids)) if find else old_ids[:0]
            # A find from a cluster may be from before the last change.
            if find and (weight := find[1]) <= job.limit and job.masses @ is_held >= job.floor:
                outlier = -1 if parent is None else old_ids[parent]
                self._shores.append(Shore(old_ids[is_held], weight, outlier))
                if weight > lowest:
                    job.limit = listers.limit = weight - 1 - (weight - lowest) // _RETREATS
                else:
                    listing.is_clean = False
                    balance.add(self._shores[-1:])
                    if len(balance) > self._most_shores or not (yield from balance.settle()):
                        return False
                    job.masses, job.floor = balance.masses(), balance.floor(parent)
            yield used
        return True


def _empty_listings(balance: Balance) -> list[Listing]:
    everything = 2 ** len(balance.mass) - 1
    of_outliers = (
        Listing(everything ^ 1 << parent, parent, balance.floor(parent))
        for parent in balance.outliers
    )
    return [Listing(everything, None, balance.floor(None)), *of_outliers]
