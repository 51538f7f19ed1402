"""Listing and counting the trees within a congestion, against the clock."""

import math
import time
from collections.abc import Iterator
from fractions import Fraction

import networkx as nx

from nx_stc._core.counting.trees import Trees
from nx_stc._core.model.graph import Ids
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.scale import TOLERANCE
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import TimeLimitExceeded, result_of
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run, require_number


class AllTrees:
    """The clock runs only while it works, and not while the caller holds a tree."""

    def __init__(self, problem: UserProblem, k: float | None, options: Options) -> None:
        if problem.graph.p < math.inf:
            raise nx.NetworkXNotImplemented("trees are listed and counted only for an infinite p")
        if k is not None:
            require_number(k)
        self._problem, self._k, self._options = problem, k, options

    def count(self) -> int:
        if (trees := self._begin()) is None:
            return 0
        steps = trees.count()
        try:
            while True:
                next(steps)
                self._look_at_clock()
        except StopIteration as end:
            return int(end.value)

    def __iter__(self) -> Iterator[Ids]:
        for tree in trees.each() if (trees := self._begin()) else ():
            if tree is not None:
                paused = time.monotonic()
                yield tree
                self._deadline += time.monotonic() - paused
            self._look_at_clock()

    def _begin(self) -> Trees | None:
        """With a first tree from the usual search; None if there is none."""
        self._deadline = time.monotonic() + self._options.time_limit
        problem, k, scale = self._problem, self._k, self._problem.scale
        answer: bool | None = True
        if k is None:
            self._outcome: Outcome = Run(self._options).optimum(problem)
            k = self._outcome.upper
        else:
            answer, self._outcome = Run(self._options).decide(problem, k)
        if answer is None:
            raise TimeLimitExceeded(result_of(self._outcome))
        if not answer:
            return None
        limit = scale.tolerated(k)
        if (
            not scale.is_exact
            and problem.graph.traffic.m * scale.unit > TOLERANCE * self._least_load(limit)
        ):
            raise ValueError(
                "these float weights span too wide a range to tell trees apart; round them"
            )
        return Trees(problem.graph, scale.units_within(limit), self._outcome.tree)

    def _least_load(self, limit: Fraction | float) -> float:
        """That an edge may have at this congestion."""
        capacities = self._problem.scale.capacities
        values = (x for x in capacities.originals if x) if capacities else ()
        return float(limit) * float(min(values, default=1))

    def _look_at_clock(self) -> None:
        if time.monotonic() > self._deadline:
            raise TimeLimitExceeded(result_of(self._outcome), "the trees were not all found")
