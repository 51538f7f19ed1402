"""Checking columns of the user's numbers."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from nx_stc._common.types import Column
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT

#: Checked values, as int64 or float64.
Numbers: TypeAlias = NDArray[Any]

INTEGERS = (numbers.Integral, np.bool_)
_REALS = (numbers.Real, Decimal, np.bool_)
_NARROW_FLOATS = (np.float16, np.float32)


def as_meant(*columns: Any) -> tuple[Any, ...]:
    """The columns with their float32 and float16 values as decimals, if all of those are short.

    Widening would turn 0.1 into 0.10000000149, which is off by more than the tolerance.
    """
    decimals: dict[Any, float] = {}
    for values in columns:
        if values is None or not _types(values).intersection(_NARROW_FLOATS):
            continue
        for value in values:
            if isinstance(value, _NARROW_FLOATS) and (type(value), value) not in decimals:
                decimal = float(f"{float(value):.{np.finfo(value).precision}g}")
                if type(value)(decimal) != value:
                    return columns
                decimals[type(value), value] = decimal
    if not decimals:
        return columns
    return tuple(
        None
        if values is None
        else [decimals[type(x), x] if isinstance(x, _NARROW_FLOATS) else x for x in values]
        for values in columns
    )


def _types(values: Column) -> set[type]:
    if isinstance(values, np.ndarray) and values.dtype != object:
        return {values.dtype.type}
    return set(map(type, values))


def checked(
    values: Column, what: str, name_edge: Callable[[int], object], owner: str = "edge"
) -> Numbers:
    """Or a ValueError that names the first bad one."""
    types = _types(values)
    integral = all(issubclass(t, INTEGERS) for t in types)
    if all(issubclass(t, _REALS) for t in types):
        try:
            array = np.array(values, np.int64 if integral else np.float64)
        except (OverflowError, ValueError):
            pass
        else:
            if ((array >= 0) & (array < np.inf)).all():
                return array
    for e, value in enumerate(values.tolist() if isinstance(values, np.ndarray) else values):
        if isinstance(value, INTEGERS) and int(value) > MAX_TOTAL_WEIGHT:
            problem = "past the limit of 2**62"
        elif not isinstance(value, _REALS) or not 0 <= cast(float, value) < math.inf:
            problem = "but it must be a finite, non-negative number"
        else:
            continue
        raise ValueError(f"{owner} {name_edge(e)!r} has {what} {value!r}, {problem}")
    raise ValueError(f"the values of {what} cannot be read as numbers")
