"""A block as a feeder: one with a loss, or with a 2-norm of demands that all share a vertex."""

import math
from dataclasses import dataclass

import numpy as np

from nx_stc._core.model.changes import Changes
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import Mask
from nx_stc._core.search.problem import Problem


@dataclass(frozen=True, eq=False)
class Supply:
    """A tree's value is its loss in `feeder`, or else `norm_factor` times the root of that."""

    feeder: Feeder
    is_usable: Mask
    is_fixed: Mask
    changes: Changes | None
    norm_factor: float | None = None

    def loss(self, value: float) -> float:
        return value if self.norm_factor is None else (value / self.norm_factor) ** 2

    def plain_loss(self, problem: Problem) -> float:
        """That of the best tree, without any penalties."""
        if (loss := self.loss(problem.upper)) < self.feeder.penalty:
            return loss
        return self.feeder.loss(problem.graph, problem.tree) or self.feeder.penalty

    def value(self, loss: float) -> float:
        return loss if self.norm_factor is None else self.norm_factor * math.sqrt(loss)


def is_a_feeder(problem: Problem) -> bool:
    return problem.graph.feeder is not None or _shared_vertex(problem) is not None


def supply_of(problem: Problem) -> Supply:
    graph, capacities = problem.graph, problem.graph.capacities
    assert capacities is not None
    is_usable = ~capacities.is_excluded
    is_fixed = np.zeros(graph.m, bool) if graph.included is None else graph.included
    if graph.feeder is not None:
        return Supply(graph.feeder, is_usable, is_fixed, graph.changes)
    source, demands = _shared_vertex(problem), graph.demands
    assert source is not None
    assert demands is not None
    loads = np.zeros((graph.n, 2), np.int64)
    np.add.at(loads[:, 0], demands.tails ^ demands.heads ^ source, demands.w1)
    worth = np.where(is_usable, capacities.worth, 0)
    factor = float(worth.max()) or 1
    feeder = Feeder(source, loads, (worth / factor) ** 2)
    return Supply(feeder, is_usable, is_fixed, graph.changes, factor)


def _shared_vertex(problem: Problem) -> int | None:
    graph, demands = problem.graph, problem.graph.demands
    if graph.p != 2 or demands is None or graph.w2.any() or graph.changes is not None:
        return None
    ends = int(demands.tails[0]), int(demands.heads[0])
    return next((v for v in ends if ((demands.tails == v) | (demands.heads == v)).all()), None)
