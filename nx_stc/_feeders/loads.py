"""The loads of a feeder's buses, and how the core's losses relate to the user's."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_stc._common.types import Column, Node
from nx_stc._core.model.graph import Ids, Weights
from nx_stc._problem.scale import Scale

#: Beyond this range of loads and resistances, a loss or its square could leave that of floats.
LEAST, MOST = 1e-50, 1e50
_MOST_UNITS = 2**60


class Loads(NamedTuple):
    """Each has a row for each bus: the real and the reactive power, for one case after another.

    `given` are floats, which stand for the decimals they print as. Those are exactly `exact` over
    `denominator`, and nearly `whole` times `unit`. No flow is then off by more than `error`, in all
    cases together.
    """

    given: list[tuple[float, ...]]
    exact: NDArray[np.object_]
    denominator: int
    whole: Weights
    unit: Fraction
    error: float

    @property
    def cases(self) -> int:
        return self.whole.shape[1] // 2


def read_loads(values: Column, sources: Ids, name_bus: Callable[[int], Node]) -> Loads:
    """A source's own load is on no line, so it counts as 0 but in `given`."""
    given = [_powers(value, name_bus(v)) for v, value in enumerate(values)]
    lengths = {len(given[v]) // 2: v for v, value in enumerate(values) if _has_cases(value)}
    if len(lengths) > 1 or 0 in lengths:
        counts = " and ".join(f"{k} at bus {name_bus(v)!r}" for k, v in list(lengths.items())[:2])
        raise ValueError(f"loads need the same number of cases, at least 1, but there are {counts}")
    given = [row if len(row) > 2 else row * max(lengths, default=1) for row in given]
    ratios = {x: Decimal(repr(x)).as_integer_ratio() for x in {x for row in given for x in row}}
    denominator = math.lcm(*{bottom for _, bottom in ratios.values()})
    scaled = {x: top * (denominator // bottom) for x, (top, bottom) in ratios.items()}
    exact = np.array([[scaled[x] for x in row] for row in given], object)
    exact[sources] = 0
    total = _by_case(abs(exact)).max()
    if 0 < Fraction(total, denominator) < LEAST:
        raise ValueError(f"all loads are below {LEAST:g}; give them in a smaller unit")
    step = total // _MOST_UNITS + 1
    whole = (exact // step).astype(np.int64)
    error = math.hypot(*_by_case(exact % step) / denominator)
    return Loads(given, exact, denominator, whole, Fraction(step, denominator), error)


def _by_case(rows: NDArray[np.object_]) -> NDArray[np.object_]:
    return rows.sum(axis=0).reshape(-1, 2).sum(axis=1)


def _has_cases(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _powers(value: Any, bus: Node) -> tuple[float, ...]:
    if value is None:
        return 0.0, 0.0
    parts: list[float] = []
    for load in value if _has_cases(value) else [value]:
        is_number = isinstance(load, numbers.Complex | Decimal) and not isinstance(load, bool)
        if not (is_number and load == load and abs(load) <= MOST):
            raise ValueError(
                f"bus {bus!r} has load {load!r}, but it must be a real or complex number, "
                f"of size at most {MOST:g}"
            )
        parts += complex(load).real, complex(load).imag
    return tuple(parts)


@dataclass(frozen=True)
class LossScale(Scale):
    """Rounding the loads moves the root of any tree's loss by at most `root_error`."""

    root_error: float = 0
    penalty: float = math.inf  # from this on, the core's value is of a tree that breaks ratings

    def value(self, congestion: float) -> float:
        """At most the true loss, so that a lower bound stays one."""
        if congestion >= self.penalty:
            return math.inf
        loss = float(Fraction(congestion) * self.unit**2)
        return max(0, math.sqrt(loss) - self.root_error) ** 2 if self.root_error else loss
