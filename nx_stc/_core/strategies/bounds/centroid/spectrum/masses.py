"""Large sets exchange much traffic, by the second eigenvalue of the traffic's Laplacian.

Give the vertices masses that total W, and let λ be that eigenvalue against them. The vector that is
1 on a set with the mass x, less its mean, shows that the set's cut weighs at least λ x (W - x) / W.

Any masses are sound, so `MassSearch` tries many. Traffic that falls into separate groups has the
eigenvalue 0, so each of the heaviest groups is tried alone.
"""

from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np

from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights, demand_graph
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.holdings import Bottleneck, all_pairs, bottleneck
from nx_stc._core.strategies.bounds.centroid.spectrum.laplacian import Laplacian

MOST_MEMBERS = 10_000  # the factor then takes half a gigabyte, and several seconds
_MOST_GROUPS = 4
_TOTAL_MASS, _EIGENVALUE_UNITS = 2**24, 10**9
_HEAVIEST_UNITS = 1.3, 1.7, 2.1, 2.6, 3.2, 4, 6, 10, 20
_NO_MASS = 1e-7  # as a share of the mean, since the estimates divide by it
_MOVES = 2, 4, 8, 16, 32, 64  # of the masses, before each try
_ZEAL, _SHARPNESS, _LEAST_SHARE = 0.3, 10, 1e-3
_SHARES = np.array([0.999, 0.98, 0.9, 0.7, 0.4])  # of an estimate, to try in turn
_WORTH_A_FACTOR = 5e-6  # the least gain, for each member


def spectrum_steps(problem: Problem, most_members: int = MOST_MEMBERS) -> Steps:
    searches = [MassSearch(problem, *group).steps() for group in _groups(problem, most_members)]
    yield 100_000 + 300 * problem.graph.traffic.m
    while searches:
        search = searches.pop(0)
        if (used := next(search, None)) is not None:
            searches.append(search)
            yield used


def _groups(problem: Problem, most_members: int) -> Iterator[tuple[ArrayGraph, Ids]]:
    """The heaviest components of the traffic among the busiest vertices, and their vertices."""
    traffic = problem.graph.traffic
    is_busy = np.argsort(np.argsort(-traffic.degrees, kind="stable")) < most_members
    amounts = traffic.w1 * (is_busy[traffic.tails] & is_busy[traffic.heads])
    if (among := demand_graph(traffic.n, traffic.tails, traffic.heads, amounts)) is not None:
        labels = component_labels(among)[among.tails]
        totals = np.bincount(labels, among.w1)
        for label in np.argsort(-totals, kind="stable")[:_MOST_GROUPS]:
            if totals[label] > totals.max() / 10:
                yield among.subgraph(np.flatnonzero(labels == label))


class MassSearch:
    """For one group of the traffic. Masses are given for its `members`, in their order."""

    def __init__(self, problem: Problem, group: ArrayGraph, members: Ids) -> None:
        self._problem, self._members, self._laplacian = problem, members, Laplacian(group)
        self._degrees = 2 * int(group.w1.sum())
        rng = np.random.default_rng(problem.question.seed)
        self._start = rng.normal(size=group.n)  # near the low eigenvectors, in time
        self._proved = 0.0

    def steps(self) -> Steps:
        """Each vertex starts with its traffic for a mass."""
        mass = self._laplacian.degrees
        yield from self._try(_fine(mass))
        if self._laplacian.is_small:
            for units in _HEAVIEST_UNITS:  # a few whole units, which no link can split
                yield from self._try((mass * (units / mass.max())).astype(np.int64))
        for moves in _MOVES:
            for _ in range(moves):
                mass = yield from self._moved(mass)
            yield from self._try(_fine(mass))

    def _moved(self, mass: Floats) -> Generator[int, None, Floats]:
        """Off the vertices that are easy to cut off, where the lowest eigenvectors are large."""
        values, vectors = yield from self._laplacian.low_modes(mass, self._start)
        self._start, degrees = vectors[:3].sum(axis=0), self._laplacian.degrees
        odds = (values[0] / values.clip(1e-300)).clip(1e-3, 1) ** _SHARPNESS
        looseness = odds @ np.square(vectors) * (mass.sum() / odds.sum())  # its mean is 1
        shares = mass / degrees * (looseness + 0.5) ** -_ZEAL
        return (shares / shares.max()).clip(_LEAST_SHARE) * degrees

    def _try(self, mass: Weights) -> Steps:
        if np.count_nonzero(mass) < 2:
            return
        problem, laplacian, total = self._problem, self._laplacian, int(mass.sum())
        masses = np.zeros(problem.graph.n, np.int64)
        masses[self._members] = mass
        nearly = mass + laplacian.degrees * (_NO_MASS * total / self._degrees)
        values, vectors = yield from laplacian.low_modes(nearly, self._start)
        narrowest = yield from bottleneck(problem, masses, all_pairs(total))
        estimate, worth = laplacian.less_margin(values[0], vectors[0]), narrowest.ratio / total
        for value in estimate * _SHARES:
            if not value * worth > self._proved * (1 + _WORTH_A_FACTOR * len(mass)):
                return
            if (yield from laplacian.exceeds(value, mass.astype(float))):
                self._proved = value * worth
                self._prove(narrowest, masses, value)
                yield 10_000
                return

    def _prove(self, narrowest: Bottleneck, masses: Weights, value: float) -> None:
        """The certificate has the eigenvalue for masses and degrees that each total 1."""
        total = int(masses.sum())
        if eigenvalue := int(value * total / self._degrees * _EIGENVALUE_UNITS):
            rate = Fraction(eigenvalue * self._degrees, _EIGENVALUE_UNITS * total**2)
            evidence = {"members": self._members, "masses": masses, "eigenvalue": eigenvalue}
            narrowest.prove(self._problem, rate, "spectrum", lambda: evidence)


def _fine(mass: Floats) -> Weights:
    return np.ceil(mass * (_TOTAL_MASS / mass.sum())).astype(np.int64)
