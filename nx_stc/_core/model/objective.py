"""What is minimised: how loads become a value, how blocks combine, and which merges are sound."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.bound import Bound, sum_of
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.series_parallel import Reduction

#: Relative; well above the error of a sum of floats, and well below what users are promised.
NOISE = 1e-11

#: Whole numbers, which may be too large for 64 bits; or floats, where blocks add up.
Congestions: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Objective(ABC):
    """The defaults are for the largest of whole numbers, where only the worst block counts."""

    graph: Instance
    blocks_add_up: ClassVar[bool] = False

    @abstractmethod
    def edge_values(self, tree: Ids) -> Congestions:
        """The congestion of each edge of an allowed tree."""

    def combine(self, values: Congestions) -> Any:
        """The value of a tree from those of its edges, or of a graph from those of its blocks."""
        return int(values.max(initial=0))

    def by_block(self, values: Congestions, blocks: Ids, count: int) -> Congestions:
        """`combine` for each of `count` blocks; edge i with ``values[i]`` is in ``blocks[i]``."""
        largest = np.zeros(count, values.dtype)
        np.maximum.at(largest, blocks, values)
        return largest

    def value(self, tree: Ids) -> Any:
        return self.combine(self.edge_values(tree))

    def merged(self, free_load: int) -> Reduction | None:
        """A smaller block with the same optimum, if that is above `free_load`."""
        return None

    def above(self, limit: int) -> int:
        """The least value beyond `limit` that a tree could have."""
        return limit + 1

    def at_least(self, ratio: Fraction) -> int:
        """The least value that a tree could have, if some load over capacity reaches `ratio`."""
        return math.ceil(ratio)

    def settled(self, bound: Bound, upper: Any) -> Bound:
        """`bound` as it is compared with the best tree's value."""
        return bound

    def summed(self, parts: list[Bound], value: float) -> Bound:
        """Where blocks add up: the bound `value` on the whole graph, from those of its blocks."""
        return sum_of(parts, value, self.graph.traffic.m)


class Load(Objective):
    """The largest load: stc."""

    def edge_values(self, tree: Ids) -> Congestions:
        return self.graph.loads(tree)

    def merged(self, free_load: int) -> Reduction:
        return Reduction(self.graph, free_load)


@dataclass(frozen=True)
class Utilisation(Objective):
    """The largest load over capacity, as a key. Merges depend on the limit: see `restricted`."""

    capacities: Capacities

    def edge_values(self, tree: Ids) -> Congestions:
        return self.capacities.keys(tree, self.graph.loads(tree))

    def value(self, tree: Ids) -> int:
        return self.capacities.largest_key(tree, self.graph.loads(tree))

    def above(self, limit: int) -> int:
        return self.at_least(Fraction(limit + 1, self.capacities.scale))

    def at_least(self, ratio: Fraction) -> int:
        return self.capacities.key_at_least(ratio)


@dataclass(frozen=True)
class Norm(Objective):
    """The p-norm of the loads over the capacities, as a float. Every edge counts, so none merge."""

    capacities: Capacities
    blocks_add_up = True

    @property
    def has_whole_sums(self) -> bool:
        """Whether every tree's value is a whole number that floats hold exactly."""
        graph, is_uniform = self.graph, self.capacities.scale == 1
        return graph.p == 1 and is_uniform and graph.traffic.w2.sum(dtype=float) * graph.n < 2**52

    def edge_values(self, tree: Ids) -> Floats:
        return self.graph.loads(tree) * self.capacities.worth[tree]

    def combine(self, values: Congestions) -> float:
        return norm(values, self.graph.p)

    def by_block(self, values: Congestions, blocks: Ids, count: int) -> Congestions:
        if (p := self.graph.p) == 1:
            return np.bincount(blocks, values, count)
        peaks = super().by_block(values, blocks, count)
        shares = np.divide(values, peaks[blocks], out=np.zeros(len(values)), where=values > 0)
        return peaks * np.bincount(blocks, shares**p, count) ** (1 / p)

    def settled(self, bound: Bound, upper: float) -> Bound:
        """An exhaustive search proves its value as it is; other bounds allow for their noise."""
        value = bound.value
        if bound.is_checkable and self.has_whole_sums:
            value = float(math.ceil(value * (1 - NOISE)))
        elif bound.is_checkable and value * (1 + NOISE) >= upper:
            value = upper
        return replace(bound, value=min(value, upper))


@dataclass(frozen=True)
class Loss(Objective):
    """The sum of resistance times the square of the flow, as a float; and any penalties."""

    feeder: Feeder
    blocks_add_up = True

    def edge_values(self, tree: Ids) -> Floats:
        return self.feeder.losses(self.graph, tree)

    def combine(self, values: Congestions) -> float:
        return float(values.sum())

    def by_block(self, values: Congestions, blocks: Ids, count: int) -> Congestions:
        return np.bincount(blocks, values, count)

    def settled(self, bound: Bound, upper: float) -> Bound:
        return replace(bound, value=upper) if bound.value * (1 + NOISE) >= upper else bound

    def summed(self, parts: list[Bound], value: float) -> Bound:
        """Even a searched block has potentials, so that the checker can confirm a part of it."""
        kind = "electrical" if all(part.is_checkable for part in parts) else "search"
        given = [(part.vertices, part.evidence) for part in parts if part.vertices is not None]
        vertices = np.concatenate([np.empty(0, np.int32), *(own for own, _ in given)])
        none = np.empty((0, self.feeder.loads.shape[1] + 1))
        evidence = {
            "potentials": np.concatenate([none, *(x["potentials"] for _, x in given)]),
            "change_price": sum(x["change_price"] for _, x in given),  # then there is one part
        }
        return Bound(value, kind, vertices, evidence)


def objective_of(graph: Instance) -> Objective:
    if graph.feeder is not None:
        return Loss(graph, graph.feeder)
    if graph.capacities is None:
        return Load(graph)
    return (Utilisation if graph.p == math.inf else Norm)(graph, graph.capacities)


def norm(values: Congestions, p: float) -> float:
    """Without overflow, and at p = 1 exact for whole numbers up to 2^53."""
    if p == 1:
        return float(values.sum())
    peak = float(values.max(initial=0))
    return peak * float(((values / peak) ** p).sum()) ** (1 / p) if 0 < peak < math.inf else peak
