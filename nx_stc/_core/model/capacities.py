"""Capacities, and whole numbers that order the ratios of loads to them exactly.

The *key* of a ratio is floor(ratio * scale). The scale is a common multiple of the capacities, or
the square of the largest, so different ratios have different keys. In the core, a congestion is a
key: one below a tree's is the limit to refute, just as where all capacities are 1.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Ids, Indices

EXCLUDED = 0  # the grade of an edge that no tree may use


@dataclass(frozen=True, eq=False)
class Capacities:
    """Edge e has the capacity ``values[grades[e]]``, or no limit if its grade is past the end.

    The `values` rise from 0, and may have any size.
    """

    grades: NDArray[np.int32]
    values: tuple[int, ...]
    scale: int

    @classmethod
    def of(cls, grades: NDArray[np.int32], values: tuple[int, ...]) -> "Capacities":
        multiple, square = 1, max(1, values[-1] ** 2)
        for value in values[1:]:
            multiple = math.lcm(multiple, value)
            if multiple > square:
                break
        return cls(grades, values, min(multiple, square))

    def take(self, edges: Ids | Indices | slice) -> "Capacities":
        """Those of some edges, with only the values that they have, and the same keys."""
        used, grades = np.unique(np.r_[EXCLUDED, self.grades[edges]], return_inverse=True)
        values = tuple(self.values[grade] for grade in used.tolist() if grade < len(self.values))
        return Capacities(grades[1:].astype(np.int32), values, self.scale)

    @property
    def is_excluded(self) -> NDArray[np.bool_]:
        return self.grades == EXCLUDED

    @property
    def is_unlimited(self) -> NDArray[np.bool_]:
        return self.grades == len(self.values)

    @cached_property
    def thinness(self) -> NDArray[np.float64]:
        """The least positive capacity over each edge's, from 0 if unlimited to infinity."""
        return np.array([math.inf, *(self.values[1] / x for x in self.values[1:]), 0])[self.grades]

    @cached_property
    def worth(self) -> NDArray[np.float64]:
        """What a unit of load on each edge is in keys, before rounding."""
        return np.array([math.inf, *(self.scale / x for x in self.values[1:]), 0])[self.grades]

    def keys(self, edges: Ids | Indices | slice, loads: NDArray[np.int64]) -> NDArray[Any]:
        """For these edges, none excluded."""
        values, scale, unlimited = self.values, self.scale, len(self.values)
        pairs = zip(loads.tolist(), self.grades[edges].tolist(), strict=True)
        return np.array([0 if g == unlimited else x * scale // values[g] for x, g in pairs], object)

    def largest_key(self, edges: Ids | Indices, loads: NDArray[np.int64]) -> int:
        nearly = loads * self.thinness[edges]
        if not nearly.any():
            return 0
        is_close = nearly >= nearly.max() * (1 - 1e-12)
        return self.keys(edges[is_close], loads[is_close]).max()

    def rooms(self, limit: int, ample: int) -> NDArray[np.int64]:
        """The largest load within the key `limit` on each edge, up to `ample`; -1 if excluded."""
        rooms = [min(ample, ((limit + 1) * value - 1) // self.scale) for value in self.values]
        return np.array([*rooms, ample], np.int64)[self.grades]

    def least_ratio(self, at_least: Fraction) -> Fraction:
        """The least that a whole load can have on an edge with a limit."""
        top, bottom = at_least.as_integer_ratio()
        ratios = (Fraction(-(-top * value // bottom), value) for value in self.values[1:])
        return min(ratios, default=at_least)

    def key_at_least(self, ratio: Fraction) -> int:
        """The least key of any possible ratio from `ratio` on."""
        return math.floor(self.least_ratio(ratio) * self.scale)

    def key_at_most(self, ratio: Fraction) -> int:
        """The largest key of any possible ratio up to `ratio`."""
        keys = (math.floor(ratio * value) * self.scale // value for value in self.values[1:])
        return max(keys, default=math.floor(ratio))
