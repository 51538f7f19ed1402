"""Checking the user's capacities, demands and partition."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.messages import first_few
from nx_stc._core.model.capacities import EXCLUDED, Capacities
from nx_stc._core.model.graph import Ids, Mask
from nx_stc._problem.values import as_meant, checked

EDGE_ATTRIBUTES = "weight", "tree_weight", "capacity", "partition"
USUAL_WEIGHTS = "weight", "tree_weight", "resistance"  # as in NetworkX, they may be absent

_MOST_NAMED = 20
_STATUSES = ("open", "included", "excluded")
_EXACT_DIGITS = 12
_WIDEST_RANGE = 10**100


class Model(NamedTuple):
    """The keywords that state a problem, as the user gave them."""

    weight: Any = None
    tree_weight: Any = None
    capacity: Any = None
    demands: Any = None
    partition: Any = None
    p: Any = math.inf
    duplex: Any = False
    feeder: Any = None  # its `FeederTerms`; then only the partition goes with it
    absent: tuple[Any, ...] = ()  # names that a stored result used, which the graph may lack

    @property
    def edge_attributes(self) -> tuple[Any, Any, Any, Any]:
        return self.weight, self.tree_weight, self.capacity, self.partition

    def overridden(self, *keywords: Any) -> "Model":
        """By those of the `keywords`, in the order of the fields, that are not `...`."""
        given = {name: x for name, x in zip(self._fields, keywords, strict=False) if x is not ...}
        if "weight" in given:  # tree weights belong to their weights
            given.setdefault("tree_weight", None)
        return self._replace(**given)

    @property
    def is_plain(self) -> bool:
        return self.capacity is self.demands is self.partition is None and self.p == math.inf


def needed_attributes(model: Model) -> list[Any]:
    """Without one of these, another problem would be solved than the user meant."""
    weights = [x for x in model[:2] if not (isinstance(x, str) and x in USUAL_WEIGHTS)]
    given = (x for x in (*weights, model.capacity, model.partition) if isinstance(x, Hashable))
    return [name for name in given if name is not None and name not in model.absent]


def have(names: Iterable[Any]) -> str:
    """For a message about an attribute that is not among these."""
    known = dict.fromkeys(names)
    return f"have {first_few(map(repr, known), len(known), _MOST_NAMED) or 'none'}"


def read_duplex(model: Model) -> bool:
    """Without demands, all traffic is the same both ways."""
    if not isinstance(model.duplex, bool | np.bool_):
        raise TypeError(f"duplex must be True or False, not {model.duplex!r}")
    is_duplex = bool(model.duplex) and model.demands is not None
    if is_duplex and read_power(model.p) < math.inf:
        raise nx.NetworkXNotImplemented("duplex is not implemented with a finite p")
    return is_duplex


def read_power(p: Any) -> float:
    is_number = issubclass(type(p), numbers.Real | Decimal)
    if not (is_number and p == p and p >= 1):
        raise ValueError(f"p must be a number, at least 1, not {p!r}")
    return float(p) if p < 1e300 else math.inf


class Demands(NamedTuple):
    """Each between two different vertices, and with a positive amount as given."""

    tails: Ids
    heads: Ids
    amounts: NDArray[Any]


def read_demands(triples: list[tuple[Any, Any, Any]], vertex_of: Mapping[Any, int]) -> Demands:
    ends = []
    for u, v, _ in triples:
        for node in u, v:
            try:
                ends.append(vertex_of[node])
            except (KeyError, TypeError):
                raise ValueError(
                    f"the demand {(u, v)!r} is at the node {node!r}, which is not in the graph"
                ) from None
    tails, heads = np.array(ends, np.int32).reshape(-1, 2).T
    (column,) = as_meant([amount for *_, amount in triples])
    amounts = checked(column, "amount", lambda i: triples[i][:2], owner="demand")
    is_sent = (tails != heads) & (amounts > 0)
    # A stored result has only these, so a float that is not sent must not make the rest floats.
    amounts = amounts[is_sent] if is_sent.any() else np.zeros(0, np.int64)
    return Demands(tails[is_sent], heads[is_sent], amounts)


class EdgeCapacities(NamedTuple):
    """One of the core's capacities is worth `unit`. `originals` has None for no limit."""

    capacities: Capacities
    unit: Fraction
    is_exact: bool
    originals: list[Any]


def read_capacities(
    given: list[Any], is_excluded: Mask, name_edge: Callable[[int], Any]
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


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float | np.floating | Decimal) and value == math.inf


def status_of(value: Any) -> str | None:
    """The name of an `nx.EdgePartition`, from itself or from text; None if it is neither."""
    name = value.name if isinstance(value, nx.EdgePartition) else value
    status = "open" if value is None else str(name).strip().lower() or "open"
    return status if status in _STATUSES else None


def read_partition(given: list[Any], name_edge: Callable[[int], Any]) -> NDArray[np.str_]:
    statuses = list(map(status_of, given))
    if None in statuses:
        e = statuses.index(None)
        raise ValueError(
            f"edge {name_edge(e)!r} has partition {given[e]!r}, not included, excluded or open"
        )
    return np.array(statuses, str)
