"""Ever coarser copies of a graph, to lay out a tree's trunk on."""

from collections.abc import Generator
from random import Random
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.trees.annealing.coarsen import coarsen


class Coarsening(NamedTuple):
    finer: Instance
    matching: Ids
    origins: Ids
    owners: Ids

    def refined(self, coarse_tree: Ids) -> Ids:
        return np.concatenate([self.origins[coarse_tree], self.matching])


def coarsened(
    graph: Instance, rng: Random, enough: int, most_left: float
) -> Generator[int, None, tuple[Instance, list[Coarsening]]]:
    """The coarsest copy, and the steps back from it.

    It stops at `enough` vertices, or before a step that would keep over `most_left` of them.
    """
    steps: list[Coarsening] = []
    while graph.n > enough:
        coarse, *way_back = coarsen(graph, rng.getrandbits(64))
        yield 50_000 + 100 * graph.traffic.m
        if coarse.n > most_left * graph.n:
            break
        steps.insert(0, Coarsening(graph, *way_back))
        graph = coarse
    return graph, steps
