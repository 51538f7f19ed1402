"""Splitting a graph into so many parts that the heaviest of their cuts is light.

Many partitions are annealed on a coarse copy of the graph, and ever fewer on each finer one.
"""

import math
from collections.abc import Generator
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nx_stc._core.kernels.paths import shortest_paths
from nx_stc._core.model.graph import ArrayGraph, Ids, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.trees.annealing.faces import eroded, flattened
from nx_stc._core.strategies.trees.annealing.hierarchy import coarsened
from nx_stc._core.strategies.trees.annealing.parts import PartAnnealer

# Tuned on meshes in three dimensions, and on random regular graphs.
_COARSEST_PART, _STARTS, _FINER_WORK, _FLATTENINGS, _EROSIONS = 200, 12, 1.4, 2, 9
_DESCENT_WORK = 120_000  # times m^(2/3), which is about the size of the borders
_HOT, _COLD, _LEAST_STEPS = 0.57, 0.18, 30  # the first two times the root of the mean onward degree
_LEAST_IN_MESH, _LEAST_IN_EXPANDER = (0.6, 0.9), 0.96  # of an even size; small parts are swallowed


class Partition(NamedTuple):
    parts: Ids
    cuts: Weights


def _cost(partition: Partition) -> float:
    return float(np.linalg.norm(partition.cuts.astype(float), 16))


Partitioning: TypeAlias = Generator[int, None, Partition]


class Partitioner:
    """Into `count` parts. Unless the graph `is_mesh`, coarse copies are of no use."""

    def __init__(
        self, graph: Instance, count: int, is_mesh: bool, noise: np.random.Generator
    ) -> None:
        self._graph, self._count, self._is_mesh, self._noise = graph, count, is_mesh, noise
        self._sizes = np.diff(graph.adjacency.offsets).astype(np.int64)
        self._least = _LEAST_IN_EXPANDER

    def partition(self, work: int) -> Partitioning:
        """A mesh has many shapes of partition, so several short tries beat a long one."""
        if not self._is_mesh:
            return (yield from self.settled(self._cells(self._graph), work, _HOT))
        found, each = [], int(_DESCENT_WORK * self._graph.m ** (2 / 3))
        for _ in range(max(1, work // (3 * each))):
            self._least = self._noise.uniform(*_LEAST_IN_MESH)
            found.append((yield from self._polished((yield from self._descent(each)), each // 2)))
        return min(found, key=_cost)

    def _descent(self, work: int) -> Partitioning:
        rng, enough = Random(self._noise.random()), _COARSEST_PART * self._count
        graph, steps = yield from coarsened(self._graph, rng, enough, most_left=0.8)
        sizes = [self._sizes]
        for step in reversed(steps):
            sizes.insert(0, np.bincount(step.owners, sizes[0]).astype(np.int64))
        starts = []
        for _ in range(_STARTS):
            starts.append(self._cells(graph))
            yield self._count * (20_000 + 60 * graph.m)
        shares = _FINER_WORK ** np.arange(len(sizes))
        for level, share in enumerate(shares / shares.sum()):
            found, each = [], int(work * share / len(starts))
            for start in starts:
                found.append((yield from self._cooled(graph, sizes[level], start, each, _HOT)))
            found.sort(key=_cost)
            if level < len(steps):
                kept = found[: round(len(starts) ** (1 - 1 / (len(steps) - level)))]
                graph, starts = steps[level].finer, [x.parts[steps[level].owners] for x in kept]
        return found[0]

    def _polished(self, best: Partition, work: int) -> Partitioning:
        """Flat faces have lighter cuts but uneven ones, which erosion evens out again."""
        graph, noise, each = self._graph, self._noise, work // (_FLATTENINGS * (1 + _EROSIONS))
        for _ in range(_FLATTENINGS):
            start = yield from flattened(graph, best.parts)
            start = yield from flattened(graph, start)
            last = yield from self.settled(start, each, 0.2)
            for _ in range(_EROSIONS):
                levels = np.sort(last.cuts)
                gaps = np.diff(levels) + 1e-9
                low, high = np.sort(noise.choice(levels[:-1], 2, p=gaps / gaps.sum()))
                start = eroded(graph, last.parts, last.cuts > high, last.cuts <= low)
                found = yield from self.settled(start, each, noise.uniform(0.22, 0.5))
                last = min(last, found, key=_cost)
            best = min(best, last, key=_cost)
        return best

    def settled(self, start: Ids, work: int, hot: float, pinned: ArrayLike = ()) -> Partitioning:
        return self._cooled(self._graph, self._sizes, start, work, hot, pinned)

    def _cooled(
        self,
        graph: ArrayGraph,
        sizes: Weights,
        start: Ids,
        work: int,
        hot: float,
        pinned: ArrayLike = (),
    ) -> Partitioning:
        seed = int(self._noise.integers(2**63))
        annealer = PartAnnealer(
            graph, sizes, start, self._count, self._least, np.array(pinned, int), seed
        )
        yield 100_000 + 20 * graph.m
        unit = math.sqrt(2 * graph.m / graph.n - 1) * max(1, graph.mean_weight)
        steps = max(_LEAST_STEPS, work // 20_000_000)
        for heat in np.r_[np.geomspace(hot, _COLD, steps - 3), _COLD / 1.5, _COLD / 2, _COLD / 4]:
            yield 25_000 + annealer.anneal(work // steps, unit * heat)
        return Partition(annealer.parts(), annealer.cuts())

    def _cells(self, graph: ArrayGraph) -> Ids:
        """Each vertex goes to the nearest of some random ones."""
        seeds = self._noise.choice(graph.n, self._count, replace=False).tolist()
        lengths = self._noise.uniform(1, 2, graph.m)
        distances = [shortest_paths(graph, seed, lengths)[2] for seed in seeds]
        return np.argmin(distances, axis=0).astype(np.int32)
