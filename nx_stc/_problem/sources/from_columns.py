"""Graphs held in arrays, as they come from a file and go to one."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Attributes, Column, PerEdge
from nx_stc._core.model.graph import Ids, Indices, Mask
from nx_stc._problem.names import Names
from nx_stc._problem.sources.source import MISSING, Source
from nx_stc._problem.units import Unit

#: One Python object for each edge.
Values: TypeAlias = NDArray[np.object_]


def values_of(objects: Column) -> Values:
    return np.fromiter(objects, object, len(objects))  # np.array would unpack lists


@dataclass(frozen=True, eq=False)
class ColumnGraph:
    """An undirected graph with a column for each edge attribute. Parallel edges are consecutive."""

    nodes: list[str]
    tails: Ids
    heads: Ids
    columns: dict[Any, Values] = field(default_factory=dict)
    node_data: dict[int, dict[Any, Any]] = field(default_factory=dict)
    graph_data: dict[str, Any] = field(default_factory=dict)
    units: dict[Any, Unit] = field(default_factory=dict)
    has_merged: bool = False  # whether some of the file's listings became one edge

    def __iter__(self) -> Iterator[str]:
        return iter(self.nodes)

    def is_directed(self) -> bool:
        return False

    @cached_property
    def keys(self) -> Ids | None:
        """Each edge's key in a NetworkX multigraph; None if no edges are parallel."""
        low, high = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        repeats = np.r_[False, (low[1:] == low[:-1]) & (high[1:] == high[:-1])]
        if not repeats.any():
            return None
        ids = np.arange(len(low), dtype=np.int32)
        return ids - np.maximum.accumulate(np.where(repeats, 0, ids))

    def column(self, name: object, missing: object) -> Column:
        if name not in self.columns:
            return [missing] * len(self.tails)
        return [missing if value is MISSING else value for value in self.columns[name].tolist()]

    def end_names(self) -> tuple[list[str], list[str]]:
        names = values_of(self.nodes)
        return names[self.tails].tolist(), names[self.heads].tolist()

    def edge_data(self) -> list[dict[Any, Any]]:
        rows: list[dict[Any, Any]] = [{} for _ in range(len(self.tails))]
        for name, values in self.columns.items():
            for row, value in zip(rows, values.tolist(), strict=True):
                if value is not MISSING:
                    row[name] = value
        return rows

    def take(self, edges: Ids | Indices | Mask) -> "ColumnGraph":
        columns = {name: values[edges] for name, values in self.columns.items()}
        return replace(self, tails=self.tails[edges], heads=self.heads[edges], columns=columns)

    def in_networkx_order(self) -> "ColumnGraph":
        """With each edge at its earlier end, as ``G.edges`` lists them."""
        low, high = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        return replace(self, tails=low, heads=high).take(np.argsort(low, kind="stable"))

    def to_networkx(self) -> nx.Graph:
        """A Graph, or a MultiGraph if there are parallel edges."""
        G = nx.Graph() if self.keys is None else nx.MultiGraph()
        with gc_paused():
            G.add_nodes_from(self.nodes)
            G.add_nodes_from((self.nodes[v], data) for v, data in self.node_data.items())
            G.add_edges_from(zip(*self.end_names(), self.edge_data(), strict=True))
        return G


class ColumnSource(Source):
    """Edges have the order and the names that they have in ``G.to_networkx()``.

    So the command and the library find the same trees, and accept each other's results.
    """

    def __init__(self, G: ColumnGraph) -> None:
        loops = [
            (G.nodes[G.tails[e]],) * 2 + (() if G.keys is None else (int(G.keys[e]),))
            for e in np.flatnonzero(G.tails == G.heads)
        ]
        rest, keys = G.take(G.tails != G.heads).in_networkx_order(), None
        if G.keys is not None:  # even if only its loops are parallel
            keys = [0] * len(rest.tails) if rest.keys is None else rest.keys.tolist()
        super().__init__(Names(G.nodes, rest.tails, rest.heads, loops, keys), rest, G.units)

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        return self._G.column(name, missing)

    def attribute_names(self) -> Iterable[Hashable]:
        return self._G.columns

    def node_data(self) -> Sequence[Attributes]:
        none: Attributes = {}
        return [self._G.node_data.get(v, none) for v in range(len(self.names.nodes))]

    def edge_data(self, ids: Ids) -> Sequence[Attributes]:
        with gc_paused():
            return self._G.take(ids).edge_data()

    def tree_maker(self, tree: Ids) -> Callable[[], nx.Graph]:
        return self._G.take(tree).to_networkx
