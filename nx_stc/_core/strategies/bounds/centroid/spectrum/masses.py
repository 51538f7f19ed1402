"""Large sets exchange much traffic, by the second eigenvalue of the traffic's Laplacian.

Give the vertices masses that total W, and let λ be that eigenvalue against them. The vector that is
1 on a set with the mass x, less its mean, shows that the set's cut weighs at least λ x (W - x) / W.

Each vertex starts with its traffic for a mass. Then those that are easy to cut off lose some, which
are the ones where the low eigenvectors are large. Traffic that falls into separate groups has the
eigenvalue 0, so each of the heaviest groups is tried alone.
"""

from collections.abc import Iterator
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
_MOVES = 0, 2, 4, 8, 16, 32, 64  # of the masses, before each try
_ZEAL, _SHARPNESS, _LEAST_SHARE = 0.3, 10, 1e-3
_SHARES = 0.999, 0.98, 0.9, 0.7, 0.4  # of an estimate, to try in turn
_WORTH_A_FACTOR = 2e-6  # the least gain, for each member


def spectrum_steps(problem: Problem, most_members: int = MOST_MEMBERS) -> Steps:
    searches = [_group_steps(problem, *group) for group in _groups(problem, most_members)]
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


def _group_steps(problem: Problem, group: ArrayGraph, members: Ids) -> Steps:
    laplacian, rng = Laplacian(group), np.random.default_rng(problem.question.seed)
    mass, best = laplacian.degrees, 0.0
    start = rng.normal(size=group.n)
    for moves in _MOVES:
        for _ in range(moves):
            values, vectors = yield from laplacian.low_modes(mass, start)
            mass, start = _moved(mass, laplacian.degrees, values, vectors), vectors[:3].sum(axis=0)
        whole = np.ceil(mass * (_TOTAL_MASS / mass.sum())).astype(np.int64)
        masses, total = np.zeros(problem.graph.n, np.int64), int(whole.sum())
        masses[members] = whole
        values, vectors = yield from laplacian.low_modes(whole.astype(float), start)
        narrowest = yield from bottleneck(problem, masses, all_pairs(total))
        for value in laplacian.less_margin(values[0], vectors[0]) * np.array(_SHARES):
            if not (gain := value * float(narrowest.ratio) / total) > best:
                break
            if (yield from laplacian.exceeds(value, whole.astype(float))):
                _prove(problem, narrowest, masses, value, group)
                best = gain * (1 + _WORTH_A_FACTOR * group.n)
                break
    yield 10_000


def _moved(mass: Floats, degrees: Floats, values: Floats, vectors: Floats) -> Floats:
    """Each low eigenvector counts by how close it is to the lowest."""
    odds = (values[0] / values.clip(1e-300)).clip(1e-3, 1) ** _SHARPNESS
    looseness = odds @ np.square(vectors) * (mass.sum() / odds.sum())  # its mean is 1
    shares = mass / degrees * (looseness + 0.5) ** -_ZEAL
    return (shares / shares.max()).clip(_LEAST_SHARE) * degrees


def _prove(
    problem: Problem, narrowest: Bottleneck, masses: Weights, value: float, group: ArrayGraph
) -> None:
    """The certificate has the eigenvalue for masses and degrees that each total 1."""
    total, degrees = int(masses.sum()), 2 * int(group.w1.sum())
    if eigenvalue := int(value * total / degrees * _EIGENVALUE_UNITS):
        rate = Fraction(eigenvalue * degrees, _EIGENVALUE_UNITS * total**2)
        evidence = {"masses": masses, "eigenvalue": eigenvalue}
        narrowest.prove(problem, rate, "spectrum", lambda: evidence)
