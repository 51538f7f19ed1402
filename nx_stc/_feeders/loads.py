"""The loads of a feeder's buses, and how the core's losses relate to the user's."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nx_stc._common.types import Column, Node
from nx_stc._core.model.graph import Ids, Weights
from nx_stc._problem.scale import Scale

#: Beyond this range of loads and resistances, a loss or its square could leave that of floats.
LEAST, MOST = 1e-50, 1e50
_MOST_UNITS = 2**60


class Loads(NamedTuple):
    """Each has a row for each bus: the real and the reactive power.

    `given` are floats, which stand for the decimals they print as. Those are exactly `exact` over
    `denominator`, and nearly `whole` times `unit`: all are off by at most `error` in total.
    """

    given: list[tuple[float, float]]
    exact: list[tuple[int, int]]
    denominator: int
    whole: Weights
    unit: Fraction
    error: float


def read_loads(values: Column, sources: Ids, name_bus: Callable[[int], Node]) -> Loads:
    """A source's own load is on no line, so it counts as 0 but in `given`."""
    given = [_power(value, name_bus, v) for v, value in enumerate(values)]
    ratios = {x: Decimal(repr(x)).as_integer_ratio() for pair in given for x in pair}
    denominator = math.lcm(*{bottom for _, bottom in ratios.values()})
    scaled = {x: top * (denominator // bottom) for x, (top, bottom) in ratios.items()}
    exact = [(scaled[p], scaled[q]) for p, q in given]
    for v in sources.tolist():
        exact[v] = 0, 0
    total = sum(abs(p) + abs(q) for p, q in exact)
    if 0 < Fraction(total, denominator) < LEAST:
        raise ValueError(f"all loads are below {LEAST:g}; give them in a smaller unit")
    step = total // _MOST_UNITS + 1
    whole = np.array([(p // step, q // step) for p, q in exact], np.int64)
    error = sum(p % step + q % step for p, q in exact) / denominator
    return Loads(given, exact, denominator, whole, Fraction(step, denominator), error)


def _power(value: Any, name_bus: Callable[[int], Node], v: int) -> tuple[float, float]:
    if value is None:
        return 0.0, 0.0
    is_number = isinstance(value, numbers.Complex | Decimal) and not isinstance(value, bool)
    if not (is_number and value == value and abs(value) <= MOST):
        raise ValueError(
            f"bus {name_bus(v)!r} has load {value!r}, but it must be a real or complex number, "
            f"of size at most {MOST:g}"
        )
    return complex(value).real, complex(value).imag


@dataclass(frozen=True)
class LossScale(Scale):
    """Rounding the loads moves the root of any tree's loss by at most `root_error`."""

    root_error: float = 0

    def value(self, congestion: float) -> float:
        """At most the true loss, so that a lower bound stays one."""
        loss = float(Fraction(congestion) * self.unit**2)
        return max(0, math.sqrt(loss) - self.root_error) ** 2 if self.root_error else loss
