"""The arguments that state a feeder's problem, and how they are read."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_stc._common.messages import have
from nx_stc._common.types import Column, Node, PerEdge
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._feeders.loads import LEAST, MOST
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import MISSING, Source
from nx_stc._problem.values import Numbers, as_meant, checked

#: The name of a node attribute, a dict by node, or igraph's sequence.
PerNode: TypeAlias = Hashable | Mapping[Any, complex | Column] | Column


class Terms(NamedTuple):
    """Those of `least_loss_tree`, but for the partition and the initial tree."""

    sources: Node | Iterable[Node]
    resistance: PerEdge = "resistance"
    load: PerNode = "load"
    rating: PerEdge = None


def read_sources(source: Source, given: Node | Iterable[Node]) -> Ids:
    index = source.vertex_index()
    names: list[Any] = [given]
    if isinstance(given, Iterable) and not (isinstance(given, str) or _is_in(given, index)):
        names = list(given)
    if not names:
        raise ValueError("a feeder needs at least one source")
    for name in names:
        if not _is_in(name, index):
            raise nx.NodeNotFound(f"the source {name!r} is not a bus of the graph")
    return np.array(list(dict.fromkeys(index[name] for name in names)), np.int32)


def _is_in(name: object, index: Mapping[Node, int]) -> bool:
    try:
        return name in index
    except TypeError:
        return False


def read_resistances(source: Source, model: Model, given: PerEdge) -> Numbers:
    describe = source.names.describe
    is_bare = all(name == model.partition for name in source.attribute_names())
    default = 1 if is_bare and isinstance(given, str) and given == "resistance" else MISSING
    values = [1] * len(source.names.tails) if given is None else source.values(given, default)
    for e, value in enumerate(values):
        if value is MISSING:
            known = have(source.attribute_names())
            raise ValueError(f"line {describe(e)!r} has no resistance {given!r}; the lines {known}")
    result = checked(as_meant(values)[0], "resistance", describe, owner="line")
    for e in np.flatnonzero((result > 0) & ((result < LEAST) | (result > MOST)))[:1].tolist():
        raise ValueError(
            f"line {describe(e)!r} has resistance {result[e]}, but it must be 0 or "
            f"from {LEAST:g} to {MOST:g}"
        )
    return result


def load_values(source: Source, model: Model, given: PerNode) -> tuple[Column, PerNode]:
    """For each bus; and the attribute's name, or else the loads by node."""
    nodes, index = source.names.nodes, source.vertex_index()
    if isinstance(given, Hashable) and not callable(given):
        rows = source.node_data()
        values = [data.get(given) for data in rows]
        if len(source.names.tails) and given not in model.absent and all(x is None for x in values):
            known = have(name for data in rows for name in data)
            raise ValueError(f"no node has the attribute {given!r}; the nodes {known}")
        return values, given
    if isinstance(given, list | np.ndarray) and isinstance(nodes, range):
        if len(given) != len(nodes):
            raise ValueError(f"got {len(given)} loads for {len(nodes)} buses")
        given = dict(enumerate(given))
    if not isinstance(given, Mapping):
        raise TypeError(f"load is the name of a node attribute or a dict, not {given!r:.60}")
    values = [None] * len(nodes)
    for name, value in given.items():
        if name not in index:
            raise ValueError(f"there is a load at {name!r}, which is not a bus of the graph")
        if values[index[name]] is not None:
            raise ValueError(f"bus {name!r} has a load both by its name and by its id")
        values[index[name]] = value
    return values, {v: x for v, x in zip(nodes, values, strict=True) if x is not None}


def read_ratings(source: Source, given: PerEdge) -> Floats:
    """A line without one has no limit."""
    values = source.values(given, MISSING)
    if isinstance(given, str) and len(values) and all(x is MISSING for x in values):
        raise ValueError(
            f"no line has the rating {given!r}; the lines {have(source.attribute_names())}"
        )
    is_free = np.array([x is MISSING or x is None or x == math.inf for x in values], bool)
    (limited,) = as_meant([0 if free else x for x, free in zip(values, is_free, strict=True)])
    return np.where(is_free, np.inf, checked(limited, "rating", source.names.describe, "line"))
