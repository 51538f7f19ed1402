"""From "large sets have heavy cuts" to a bound on every tree.

Give the vertices masses. Every tree has a *centroid*, whose branches have at most half of the mass.
If large sets have heavy cuts, then within a limit each edge can *hold* only so much mass below it.
But all the mass must hang from the centroid. Where that fails for every vertex, as `enclosures.pyx`
finds out, no tree is within the limit.

The other modules here show that large sets have heavy cuts: a set with the mass x, up to a half,
has at least some rate times shape(x). This one needs only the shape, and serves any rate.
"""

import math
from collections.abc import Callable, Generator
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.graph import Ids, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem
from nx_stc._core.strategies.bounds.centroid.enclosures import Encloser

#: Whole numbers that never fall as the mass grows, up to half of it.
Shape: TypeAlias = Callable[[Weights], Weights]

_SIZES = 4096  # holdings are rounded down to so many, in geometric steps
_LEVEL_STEP = 1.002


class Bottleneck(NamedTuple):
    """Some edge of each tree has a cut of at least the rate, times `ratio`, times its capacity."""

    ratio: Fraction
    sizes: Ids  # of the enclosures
    members: Ids

    def prove(
        self, problem: Problem, rate: Fraction, kind: str, evidence: Callable[[], dict[str, Any]]
    ) -> None:
        """The evidence is large, so it is made only for the best bound."""
        bound = Bound(problem.objective.at_least(rate * self.ratio), kind, problem.graph.vertices())
        if bound.beats(problem.question.bound):
            bound.evidence.update(evidence(), enclosure_sizes=self.sizes, enclosures=self.members)
        problem.prove(bound)


def all_pairs(total: int) -> Shape:
    return lambda mass: mass * (total - mass)


class Holdings:
    """What each grade of capacity holds at a *level*: a rung of a ladder of shape over capacity."""

    def __init__(self, graph: Instance, total: int, shape: Shape) -> None:
        self.capacities = graph.capacities or Capacities.of(np.ones(graph.m, np.int32), (0, 1))
        self._half, self._shape = total // 2, shape
        sizes = np.geomspace(1, max(1, self._half), min(_SIZES, 8 * total)).round()
        self._sizes = np.unique(np.r_[0, sizes].astype(np.int64).clip(max=self._half))
        self._cuts = np.log(shape(self._sizes) + 0.5)
        self._widths = np.array(list(map(math.log, self.capacities.values[1:])))
        self._lowest = -1 - self._widths.max(initial=0)
        span = self._cuts[-1] - self._widths.min(initial=-self._lowest) - self._lowest
        self.top = 1 + max(0, math.ceil(span / math.log(_LEVEL_STEP)))  # there each holds half

    def at(self, level: int) -> Weights:
        cuts = self._lowest + level * math.log(_LEVEL_STEP) + self._widths
        held = self._sizes[np.searchsorted(self._cuts[1:], cuts, "right")]
        return np.r_[0, held, self._half]

    def ratio(self, level: int) -> Fraction:
        """The least shape over capacity on an edge with more than it holds."""
        held = self.at(level)[1:-1]
        cuts = self._shape((held + 1).clip(max=self._half))
        tight = np.flatnonzero(held < self._half).tolist()
        values = self.capacities.values
        return min((Fraction(int(cuts[i]), values[i + 1]) for i in tight), default=Fraction(0))


def bottleneck(problem: Problem, masses: Weights, shape: Shape) -> Generator[int, None, Bottleneck]:
    """By the highest level at which every vertex has an enclosure."""
    graph = problem.graph
    holdings = Holdings(graph, int(masses.sum()), shape)
    grades = holdings.capacities.grades
    # The vertices with the most and the widest edges set the level, so they go first.
    promise = np.bincount(graph.ends().ravel(), np.repeat(grades, 2), graph.n)
    centres = np.argsort(-promise, kind="stable").astype(np.int32)
    encloser, level = Encloser(graph, grades, masses, centres), holdings.top
    yield 200_000 + 30 * graph.m
    while not encloser.finished:
        encloser.hold(holdings.at(level))
        yield 20_000 + encloser.run(problem.quantum, problem.budget)
        if encloser.overflowed:
            problem.promising_centres.append(int(centres[encloser.position]))
            alone = yield from _highest(encloser, holdings, -1, level, is_alone=True)
            level = yield from _highest(encloser, holdings, alone, level, is_alone=False)
            if level < 0:  # too much mass is on one vertex
                return Bottleneck(Fraction(0), centres[:0], centres[:0])
    return Bottleneck(holdings.ratio(level), *encloser.enclosures())


def _highest(
    encloser: Encloser, holdings: Holdings, low: int, high: int, is_alone: bool
) -> Generator[int, None, int]:
    """The level from `low` and below `high` at which the next centre can still be enclosed."""
    stride = high  # a flow is dear and often gains nothing, so its first try is near `low`
    if not is_alone:
        stride = 8
    while high - low > 1:
        level = min(low + stride, (low + high) // 2)
        encloser.hold(holdings.at(level))
        is_enclosed, used = encloser.encloses_next(is_alone)
        low, high, stride = (level, high, 8 * stride) if is_enclosed else (low, level, stride)
        yield 20_000 + used
    return low
