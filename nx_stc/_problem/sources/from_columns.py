"""Graphs held in arrays, as they come from a file and go to one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Ids
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import MISSING, Source, gc_paused

#: One Python object for each edge.
Values: TypeAlias = NDArray[np.object_]


def values_of(objects: Sequence[Any]) -> Values:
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
    units: dict[Any, bool] = field(default_factory=dict)  # whether a file wrote a column with any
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

    def column(self, name: Any, missing: Any) -> list[Any]:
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

    def take(self, edges: Any) -> "ColumnGraph":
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

    def __init__(self, G: ColumnGraph, model: Model) -> None:
        self.nodes, is_multigraph = G.nodes, G.keys is not None
        self.loops = [
            (G.nodes[G.tails[e]],) * 2 + (() if G.keys is None else (int(G.keys[e]),))
            for e in np.flatnonzero(G.tails == G.heads)
        ]
        self._G = G = G.take(G.tails != G.heads).in_networkx_order()
        self._keys = None
        if is_multigraph:  # even if only its loops are parallel
            self._keys = np.zeros_like(G.tails) if G.keys is None else G.keys
        self._set_edges(G.tails, G.heads)
        self._set_instance(*self._weight_columns(model), model)

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        return self._G.column(given, missing)

    def attribute_names(self) -> Iterable[Any]:
        return self._G.columns

    def _units(self) -> dict[Any, bool]:
        return self._G.units

    def edge_names(self, ids: Ids) -> list[Any]:
        ends = super().edge_names(ids)
        if self._keys is None:
            return ends
        with gc_paused():
            return [(*pair, key) for pair, key in zip(ends, self._keys[ids].tolist(), strict=True)]

    def tree_ids(self, T: Any) -> Ids:
        edges = self._listed_edges(T)
        ids, keys = self._match_edges(edges), self._keys
        for i, edge in enumerate(edges):
            if keys is not None and len(edge) == 3:
                e = int(ids[i] - keys[ids[i]]) + edge[2]
                if not (0 <= e < len(keys) and keys[e] == edge[2]):
                    raise nx.NetworkXError(f"T has the edge {edge!r}, but G has no such key")
                ids[i] = e
        return ids

    def node_data(self) -> list[dict[Any, Any]]:
        rows = super().node_data()
        for v, data in self._G.node_data.items():
            rows[v] = data
        return rows

    def edge_data(self, ids: Ids) -> list[dict[Any, Any]]:
        with gc_paused():
            return self._G.take(ids).edge_data()

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        return self._G.take(tree).to_networkx
