"""Attribute values as files can hold them."""

import json
import math
import numbers
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._verify.format import json_name

#: XML 1.0 cannot hold these characters, not even by their numbers.
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def plain_value(value: Any) -> Any:
    """Any kind of number as a bool, int or float, and a partition as its name."""
    if type(value) in (bool, int, float, str):
        return value
    if isinstance(value, nx.EdgePartition):
        return value.name.lower()
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, np.float16 | np.float32):
        return float(str(value))  # 0.1, not 0.10000000149
    if isinstance(value, numbers.Real | Decimal):
        with suppress(OverflowError, ValueError):
            return float(value)
        return str(value)
    return value


def json_value(value: Any) -> Any:
    """JSON has no NaN, which becomes null, and no infinity, which becomes text."""
    if type(value) in (int, str):
        return value
    value = plain_value(value)
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, Mapping):
        return {str(key): json_value(part) for key, part in value.items()}
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim):
        return list(map(json_value, value))
    if isinstance(value, np.ndarray):
        return json_value(value[()])
    if isinstance(value, float) and math.isnan(value):
        return None
    return str(value) if isinstance(value, str) else json_name(value)


def scalar_columns(
    rows: Iterable[Mapping[Any, Any]],
) -> dict[str, tuple[type, dict[int, bool | int | float | str]]]:
    """For each attribute, the one type that GraphML allows it, and its value on each row."""
    columns: dict[str, dict[int, Any]] = defaultdict(dict)
    for i, row in enumerate(rows):
        data = dict(row)
        if isinstance(data.get("pos"), tuple | list) and len(data["pos"]) == 2:
            data["x"], data["y"] = map(float, data.pop("pos"))
        for key, value in data.items():
            plain = value if type(value) is float else json_value(value)
            if plain is not None:
                columns[str(key)][i] = (
                    json.dumps(plain) if isinstance(plain, list | dict) else plain
                )
    kinds = {key: _common_type(list(values.values())) for key, values in columns.items()}
    return {
        key: (kind, {i: kind(value) for i, value in columns[key].items()})
        for key, kind in kinds.items()
    }


def _common_type(values: list[Any]) -> type:
    """The narrowest that loses nothing."""
    kinds = set(map(type, values))
    if kinds <= {bool, int}:
        return int if int in kinds else bool
    if kinds <= {bool, int, float} and all(type(x) is float or abs(x) <= 2**53 for x in values):
        return float
    return str
