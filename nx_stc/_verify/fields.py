"""Reading the fields of a stored result, each within the range for which its rule was argued.

Python would take -1 for the last place in a list, True for 1, and "1e999999999" for a number to
compute. So no stored number is used before it has passed through here.
"""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from nx_stc._verify.errors import require

#: Numbers have a fixed size, so that each operation on them takes a fixed time.
SIGNED, WHOLE, POSITIVE = range(-(2**63), 2**63), range(2**63), range(1, 2**63)

#: A certificate or a part of one, from JSON. No key and no value is known to be as it should.
Evidence: TypeAlias = Mapping[str, Any]


def listed(values: Any, what: str) -> Sequence[Any]:
    require(isinstance(values, list | tuple), f"the result is malformed: {what} must be a list")
    return values


def whole(value: Any, allowed: range, what: str) -> int:
    is_allowed = type(value) is int and value in allowed
    require(is_allowed, f"{what} must be a whole number {_span(allowed)}")
    return value


def wholes(values: Any, allowed: range, what: str) -> Sequence[int]:
    are_allowed = all(type(x) is int and x in allowed for x in listed(values, what))
    require(are_allowed, f"{what} must be whole numbers {_span(allowed)}")
    return values


def rows(values: object, columns: Sequence[range], what: str) -> list[tuple[int, ...]]:
    """Each has a whole number from each of the `columns`."""
    table = [tuple(listed(row, f"each of {what}")) for row in listed(values, what)]
    width = len(columns)
    require(all(len(row) == width for row in table), f"{what} must be rows of {width} numbers")
    for column, allowed in zip(zip(*table, strict=True), columns, strict=False):
        wholes(column, allowed, what)
    return table


def real(value: Any, least: int, what: str) -> int | float:
    is_number = isinstance(value, numbers.Integral | float) and not isinstance(value, bool)
    require(is_number and least <= value < math.inf, f"{what} must be a number, at least {least}")
    return float(value) if isinstance(value, float) else int(value)


def _span(allowed: range) -> str:
    return f"from {allowed.start:,} to {allowed.stop - 1:,}"
