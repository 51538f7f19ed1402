"""Checking the user's capacities and partition."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.types import Column
from nx_stc._core.model.capacities import EXCLUDED, Capacities
from nx_stc._core.model.graph import Mask
from nx_stc._problem.values import as_meant, checked

#: Each edge's part in a partition: one of `_STATUSES`.
Statuses: TypeAlias = NDArray[np.str_]

_STATUSES = ("open", "included", "excluded")
_EXACT_DIGITS = 12
_WIDEST_RANGE = 10**100


class EdgeCapacities(NamedTuple):
    """One of the core's capacities is worth `unit`. `originals` has None for no limit."""

    capacities: Capacities
    unit: Fraction
    is_exact: bool
    originals: list[Any]


def read_capacities(
    given: Column, is_excluded: Mask, name_edge: Callable[[int], object]
) -> EdgeCapacities:
    """`given` has infinity for no limit. A float stands for the decimal that it prints as."""
    limited = [e for e, value in enumerate(given) if not _is_infinite(value)]
    (column,) = as_meant([given[e] for e in limited])
    numbers = checked(column, "capacity", lambda i: name_edge(limited[i]))
    distinct, positions = np.unique(np.r_[numbers.dtype.type(0), numbers], return_inverse=True)
    decimals = [Decimal(repr(value)) for value in distinct.tolist()]
    ratios = [decimal.as_integer_ratio() for decimal in decimals]
    denominator = math.lcm(*{bottom for _, bottom in ratios})
    values = [top * (denominator // bottom) for top, bottom in ratios]
    divisor = math.gcd(*values) or 1
    if values[1:] and values[-1] > _WIDEST_RANGE * values[1]:
        raise ValueError(
            f"the capacities range from {distinct[1]} to {distinct[-1]}; "
            "use 0 for an edge that is out of service, and infinity for one without a limit"
        )
    grades = np.full(len(given), len(values), np.int32)
    grades[limited] = positions[1:]
    grades[is_excluded] = EXCLUDED
    originals: list[Any] = [None] * len(given)
    for e, value in zip(limited, numbers.tolist(), strict=True):
        originals[e] = value
    is_exact = numbers.dtype.kind != "f" or all(
        len(decimal.normalize().as_tuple().digits) <= _EXACT_DIGITS for decimal in decimals
    )
    capacities = Capacities.of(grades, tuple(value // divisor for value in values))
    return EdgeCapacities(capacities, Fraction(divisor, denominator), is_exact, originals)


def _is_infinite(value: object) -> bool:
    return isinstance(value, float | np.floating | Decimal) and value == math.inf


def status_of(value: object) -> str | None:
    """The name of an `nx.EdgePartition`, from itself or from text; None if it is neither."""
    name = value.name if isinstance(value, nx.EdgePartition) else value
    status = "open" if value is None else str(name).strip().lower() or "open"
    return status if status in _STATUSES else None


def read_partition(given: Column, name_edge: Callable[[int], object]) -> Statuses:
    statuses = list(map(status_of, given))
    if None in statuses:
        e = statuses.index(None)
        raise ValueError(
            f"edge {name_edge(e)!r} has partition {given[e]!r}, not included, excluded or open"
        )
    return np.array(statuses, str)
