"""Good trees for the p-norm, by simulated annealing.

The swaps are those of `rounds.py`, but every tree edge adds to the cost, not only the busiest.
"""

import math
from collections.abc import Generator
from itertools import count
from random import Random

import numpy as np

from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.hierarchy import coarsened
from nx_stc._core.strategies.trees.annealing.starts import tree_from

# Tuned on grids of 8 × 8 to 512 × 512, hypercubes, social networks and distribution grids.
_WORTH_LEVELS, _COARSEST = 800, 30  # vertices
_FIRST_WORK_PER_EDGE, _WORK_GROWTH, _MOST_WORK_PER_EDGE = 300, 2.0, 100_000
_HOTTEST, _COOLEST_START, _COLD = 0.45, 0.22, 0.045  # in an edge's mean cost
_REFINING_HEAT = 0.1
_HIGHEST_POWER = 32  # a higher norm has much the same best trees
_REHEATS = 0.7  # their odds
_EASY_SIZES = (32, 256)
_TOP_LEVEL = 2.0**45


class NormRounds:
    """Rounds of growing length, each from the best tree, a new root, or the coarsest level up.

    The last is in the manner of Alon, Karp, Peleg and West: clusters are joined by short edges and
    contracted, level by level. Annealing each level on the way back straightens the paths
    of its scale.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._rng = problem, Random(next(problem.seeds))
        self._noise = np.random.default_rng(self._rng.getrandbits(64))

    def steps(self) -> Steps:
        problem, graph, rng = self._problem, self._problem.graph, self._rng
        may_coarsen = graph.n > _WORTH_LEVELS and graph.included is None and not graph.changes
        for round_ in count():
            effort = min(
                _FIRST_WORK_PER_EDGE * _WORK_GROWTH ** min(round_, 20), _MOST_WORK_PER_EDGE
            )
            heat = _HOTTEST * (_COOLEST_START / _HOTTEST) ** rng.random()
            if round_ and rng.random() < _REHEATS:
                yield from self._anneal(graph, problem.tree, effort, heat)
            elif may_coarsen and (not round_ or rng.random() < 0.8):
                yield from self._multilevel(effort)
            else:
                yield from self._anneal(graph, self._tree_from_new_root(graph), effort, heat)

    def _tree_from_new_root(self, graph: Instance) -> Ids:
        sample = self._noise.integers(graph.n, size=int(graph.n ** self._rng.random()))
        root = int(sample[graph.traffic.degrees[sample].argmax()])
        return tree_from(graph, root, self._rng, self._noise)

    def _multilevel(self, effort: float) -> Steps:
        graph, steps = yield from coarsened(
            self._problem.graph, self._rng, _COARSEST, most_left=0.9
        )
        finest = self._problem.graph.m
        tree, heat = self._tree_from_new_root(graph), _HOTTEST
        while True:
            # Each level's paths add alike to the norm, so the small ones get more than their size.
            tree = yield from self._anneal(
                graph, tree, effort * (finest / graph.m) ** 0.5 / 3, heat
            )
            if not steps:
                return
            step = steps.pop(0)
            graph, tree, heat = step.finer, step.refined(tree), _REFINING_HEAT

    def _anneal(
        self, graph: Instance, start: Ids, effort: float, heat: float
    ) -> Generator[int, None, Ids]:
        """For `effort` units an edge. Return the best tree; offer it if it is the block's."""
        problem, power = self._problem, min(graph.p, _HIGHEST_POWER)
        assert graph.capacities is not None
        is_final, keys = graph is problem.graph, objective_of(graph).edge_values(start)
        if is_final:
            problem.offer(start)
        yield 50_000 + 100 * graph.traffic.m
        if not (peak := keys.max(initial=0)):
            return start
        factors = graph.capacities.worth * (_TOP_LEVEL / peak)
        annealer = Annealer(
            graph, self._rng.getrandbits(64), np.where(factors < np.inf, factors, -1)
        )
        annealer.easy_size = self._rng.choice(_EASY_SIZES)
        annealer.start(start)
        hot = heat * float(np.mean((keys / peak) ** power))
        work = int(effort * graph.traffic.m)
        slices = math.ceil(work / max(problem.quantum, 500 * graph.traffic.m))
        for i in range(slices):
            high, low = (hot * (_COLD / heat) ** (j / slices) for j in (i, i + 1))
            used = annealer.anneal_sum(work // slices, high, low, power, _TOP_LEVEL, problem.budget)
            if is_final:
                problem.offer(annealer.best_tree())
            yield used + 30_000 + 30 * graph.traffic.m
        return annealer.best_tree()
