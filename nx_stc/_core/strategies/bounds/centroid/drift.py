"""Moving the vertices' masses towards the region that is hardest to cut."""

import numpy as np

from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.prober import Prober
from nx_stc._core.strategies.bounds.centroid.region import hardest_region

_SEARCH_WORK_PER_EDGE = 70
_PROBES = 16  # for each move
_ZEAL = 0.4  # the power of its distance by which a mass shrinks


class MassDrift:
    """`mass` sums to 1 over the `vertices` of `region`. Some edge must have a positive weight."""

    def __init__(self, problem: Problem, rng: np.random.Generator, most_edges: int) -> None:
        self._problem, self._rng = problem, rng
        self.region, self.vertices = hardest_region(problem, most_edges)
        self._prober = Prober(self.region)
        self.mass = self.region.degrees / self.region.degrees.sum(dtype=float)

    def steps(self, moves: int) -> Steps:
        """A vertex that is far from the rest, where busy edges count as long, loses mass."""
        region, prober = self.region, self._prober
        for _ in range(moves):
            prober.load -= prober.load // 5
            demands = np.rint(self.mass * 2**30).astype(np.int64)
            senders = self._rng.choice(region.n, _PROBES, p=self.mass).astype(np.int32)
            distance = np.zeros(region.n)
            size = 1 + self._problem.quantum // (_SEARCH_WORK_PER_EDGE * region.m)
            for some in np.split(senders, range(size, _PROBES, size)):
                distance += prober.probe(some, demands, sharpness=6)
                yield 30_000 + len(some) * _SEARCH_WORK_PER_EDGE * region.m
            mass = self.mass * (distance / distance.mean() + 0.01) ** -_ZEAL + 1e-9
            self.mass = mass / mass.sum()
