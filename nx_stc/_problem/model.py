"""The keywords that state a problem, with one row for each."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

import networkx as nx
import numpy as np

from nx_stc._common.libraries import is_frame, is_sparse
from nx_stc._common.types import Demands, PerEdge, Scenarios
from nx_stc._problem.demands import frozen_demands

USUAL_WEIGHTS = "weight", "tree_weight", "resistance"  # as in NetworkX, they may be absent


class Row(NamedTuple):
    """What goes with a field of the model, besides its name, type and default.

    Its `form` says what its flag takes, and how a result stores it: "edges" take the name of an
    attribute, and are stored as that or as values; "pairs" take a file, and are stored as rows
    (u, v, amount); "cases" are named sets of such rows, from the flag of the pairs; a "number" or
    a "switch" is stored as it is. A default is not stored.

    `check` takes the field's name and value, and returns the value as it is used, or raises.
    """

    form: Literal["edges", "pairs", "cases", "number", "switch"]
    help: str
    check: Callable[[str, Any], object] | None = None


def _switch(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _traffic(name: str, demands: Demands) -> object:
    return frozen_demands(demands)


def _cases(name: str, scenarios: Scenarios) -> dict[Hashable, object]:
    is_one = isinstance(scenarios, str | nx.Graph) or is_frame(scenarios) or is_sparse(scenarios)
    if is_one or not isinstance(scenarios, Iterable):
        raise TypeError(
            f"{name} must be a list or a dict of demands, not {type(scenarios).__name__}"
        )
    named = scenarios.items() if isinstance(scenarios, Mapping) else enumerate(scenarios)
    if not (cases := {key: frozen_demands(demands) for key, demands in named}):
        raise ValueError(f"{name} needs at least one set of demands")
    return dict(cases)


def _power(name: str, p: float) -> float:
    if not (issubclass(type(p), numbers.Real | Decimal) and p == p and p >= 1):
        raise ValueError(f"{name} must be a number, at least 1, not {p!r}")
    return float(p) if p < 1e300 else math.inf


@dataclass(frozen=True, eq=False)
class Model:
    weight: Annotated[PerEdge, Row("edges", "edge weights")] = None
    tree_weight: Annotated[PerEdge, Row("edges", "a tree edge's own load")] = None
    capacity: Annotated[PerEdge, Row("edges", "capacities; an edge without has no limit")] = None
    partition: Annotated[PerEdge, Row("edges", "included, excluded or open")] = None
    demands: Annotated[Demands, Row("pairs", "the traffic; several are scenarios", _traffic)] = None
    scenarios: Annotated[Scenarios, Row("cases", "several sets of demands", _cases)] = None
    duplex: Annotated[bool, Row("switch", "each direction has the whole capacity", _switch)] = False
    p: Annotated[float, Row("number", "minimise this norm, not the maximum", _power)] = math.inf
    absent: tuple[object, ...] = ()  # names in a stored result, which its graph may lack
    is_limited: bool = False  # to a few changes, which only the general model can be

    @classmethod
    def of(cls, keywords: Mapping[str, object]) -> Self:
        """From a call's arguments, which may hold others."""
        return cls(**_fields_in(keywords))

    def overridden(self, keywords: Mapping[str, object]) -> Self:
        given = _fields_in(keywords)
        if "weight" in given:  # tree weights belong to their weights
            given.setdefault("tree_weight", None)
        return replace(self, **given)

    def given(self) -> dict[str, Any]:
        """The fields that do not have their defaults."""
        return {
            name: x
            for name, usual in _DEFAULTS.items()
            if (x := getattr(self, name)) is not usual and (usual is None or x != usual)
        }

    def checked(self) -> Self:
        """As far as that needs no graph. Its demands then last, even if an iterator gave them."""
        values: dict[str, Any] = {}
        for name, row in ROWS.items():
            if row.check and (value := getattr(self, name)) is not _DEFAULTS[name]:
                values[name] = row.check(name, value)
        if not self.has_demands and values.get("duplex"):  # all traffic is the same both ways
            values["duplex"] = False
        model = replace(self, **values) if values else self
        for name in ("duplex", "scenarios") if model.p < math.inf else ():
            if getattr(model, name):
                raise nx.NetworkXNotImplemented(f"{name} is not implemented with a finite p")
        return model

    @property
    def per_edge(self) -> dict[str, PerEdge]:
        return {name: getattr(self, name) for name in PER_EDGE}

    @property
    def has_demands(self) -> bool:
        return self.demands is not None or self.scenarios is not None

    @property
    def is_plain(self) -> bool:
        return self.given().keys() <= {"weight", "tree_weight"} and not self.is_limited


ROWS: dict[str, Row] = {
    x.name: row for x in fields(Model) for row in get_args(x.type) if isinstance(row, Row)
}
PER_EDGE = [name for name, row in ROWS.items() if row.form == "edges"]
PLAIN = Model()
_DEFAULTS = {name: getattr(PLAIN, name) for name in ROWS}


def _fields_in(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given, and so are not `...`."""
    return {name: x for name, x in keywords.items() if name in ROWS and x is not ...}
