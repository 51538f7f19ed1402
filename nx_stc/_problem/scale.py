"""How the core's integers relate to the user's numbers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, Indices
from nx_stc._problem.capacities import EdgeCapacities
from nx_stc._problem.values import INTEGERS, Numbers, as_meant

#: Float weights: values that differ by less than this share count as equal.
TOLERANCE = 1e-9
DECIMAL_NOISE = 2.0**-50  # a few roundings, as in 0.1 + 0.2


@dataclass(frozen=True)
class Scale:
    """One unit of load is worth `unit`.

    Integers and short decimals convert exactly; so do floats like 0.7 + 0.1 that just miss one,
    and then it `is_noisy`. Other floats are rounded down, which keeps lower bounds valid.
    `originals` holds the (w1, w2) as given, followed by the demands, of which each scenario has
    its `scenario_rows`. Some tree is within `ample` units, and none that is uses a capped tree
    weight.

    Where the user gave `capacities`, a congestion is one of their keys, and not a load. If it
    `is_norm` of the edges' congestions, it is a float of the core, and a whole one for the user too
    unless it `has_float_norm`.
    """

    originals: tuple[Numbers, Numbers]
    unit: Fraction = Fraction(1)
    is_float: bool = False
    is_exact: bool = True
    is_noisy: bool = False
    ample: int = MAX_TOTAL_WEIGHT
    capacities: EdgeCapacities | None = None
    is_norm: bool = False
    has_float_norm: bool = False
    scenario_rows: tuple[Indices, ...] = ()

    def loads(self, units: list[int]) -> list[float]:
        """Without the cost of fractions: Python divides integers as exactly."""
        top, bottom = self.unit.as_integer_ratio()
        return [x * top / bottom if self.is_float else -(-x * top // bottom) for x in units]

    @property
    def _key_unit(self) -> Fraction:
        if self.capacities is None:
            return self.unit
        return self.unit / self.capacities.unit / self.capacities.capacities.scale

    def value(self, congestion: float) -> int | float:
        if self.is_norm:
            value = Fraction(congestion) * self._key_unit
            return float(value) if self.has_float_norm or self.capacities else int(value)
        if self.capacities is None:
            return self.loads([int(congestion)])[0]
        core = self.capacities.capacities
        ratio = core.least_ratio(Fraction(int(congestion), core.scale))
        return float(ratio * self.unit / self.capacities.unit)

    def tolerated(self, k: float | Fraction) -> Fraction | float:
        """The largest congestion, in the user's terms, that counts as at most `k`."""
        if abs(k) == math.inf:
            return float(k)
        (k,) = as_meant([k])[0]
        limit = Fraction(int(k)) if isinstance(k, INTEGERS) else Fraction(*k.as_integer_ratio())
        if not (self.is_float or self.has_float_norm or self.capacities):
            return limit
        if not self._has_exact_ratios:
            limit *= 1 + Fraction(TOLERANCE)
        elif isinstance(k, float) and self._has_decimals:  # k may have been computed from them
            limit *= 1 + Fraction(DECIMAL_NOISE)
        # A float stands for all that round to it, as the congestion that is returned does.
        return limit + Fraction(math.ulp(k)) / 2 if isinstance(k, float) else limit

    @property
    def _has_exact_ratios(self) -> bool:
        is_as_given = self.is_exact and not self.is_noisy and not self.has_float_norm
        return is_as_given and self.capacities is not None and self.capacities.is_exact

    @property
    def _has_decimals(self) -> bool:
        return self.is_float or (self.capacities is not None and self.capacities.unit % 1 != 0)

    def units_within(self, limit: Fraction | float) -> Any:
        """A congestion of the core that the optimum exceeds exactly if it exceeds `limit`."""
        if limit < 0:
            return -1
        if self.is_norm:
            units = min(limit / self._key_unit, 1e300)
            return float(units) if self.has_float_norm else math.floor(units)
        unit = self.unit if self.capacities is None else self.unit / self.capacities.unit
        units = Fraction(min(limit, self.ample * unit)) / unit
        if self.capacities is None:
            return math.floor(units)
        return self.capacities.capacities.key_at_most(units)
