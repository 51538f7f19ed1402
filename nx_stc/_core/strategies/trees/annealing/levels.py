"""The annealer's measure of congestion, which in the general model only approximates the keys."""

from random import Random

import numpy as np

from nx_stc._core.model.graph import Floats
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem

_FIRST_LEVEL = 2**50  # that of the first tree
_COARSEST_STEP, _FINEST_STEP = 0.05, 0.001  # of a typical move, as shares of the congestion


class Levels:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._first_key = problem, max(1, problem.upper)
        self.factors: Floats | None = None
        if (capacities := problem.graph.capacities) is not None:
            whole = _FIRST_LEVEL * capacities.scale
            factors = [whole / (x * self._first_key) for x in capacities.values[1:]]
            self.factors = np.array([-1, *factors, 0], float)[capacities.grades]

    def of(self, key: int) -> int:
        return key if self.factors is None else min(key * _FIRST_LEVEL // self._first_key, 2**62)

    def typical_step(self, graph: Instance, rng: Random) -> float:
        """What one move changes: an edge's weight. With demands that varies, so it is drawn."""
        if self.factors is None:
            return max(1.0, float(graph.w1.sum()) / graph.m)
        share = _COARSEST_STEP * (_FINEST_STEP / _COARSEST_STEP) ** rng.random()
        return max(1.0, share * self.of(self._problem.upper))
