"""NetworkX graphs."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import chain, compress
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.model.graph import Ids
from nx_stc._problem.functions import EdgeValues
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import Source, gc_paused


class NetworkxSource(Source):
    """Edges are named ``(u, v)``, or ``(u, v, key)`` in a multigraph."""

    def __init__(self, G: nx.Graph, model: Model) -> None:
        for name in model.edge_attributes:
            if not isinstance(name, Hashable | EdgeValues):
                raise TypeError(
                    f"edge values are given by the name of an attribute or a function, not {name!r}"
                )
        self._G = G
        self._keys: list[Hashable] | None = None
        with gc_paused():
            adjacency = dict(G.adjacency())
            self.nodes = list(adjacency)
            # In a view of a multigraph, the length of a row counts neighbours that it hides.
            self._read_edges([x if type(x) is dict else dict(x) for x in adjacency.values()])
        self._set_instance(*self._weight_columns(model), model)

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        return [data.get(given, missing) for data in self._data]

    def attribute_names(self) -> Iterable[Any]:
        return chain.from_iterable(self._data)

    def _read_edges(self, rows: list[Any]) -> None:
        degrees = np.fromiter(map(len, rows), np.intp, len(rows))
        tails = np.repeat(np.arange(len(rows), dtype=np.int32), degrees)
        heads = self._vertices(chain.from_iterable(rows))
        once = tails < heads
        values = chain.from_iterable(row.values() for row in rows)
        self._data = list(compress(values, once.tolist()))
        self.loops = [(self.nodes[v],) * 2 for v in tails[tails == heads]]
        tails, heads = tails[once], heads[once]
        if self._G.is_multigraph():
            bundles = self._data
            sizes = np.fromiter(map(len, bundles), np.intp, len(bundles))
            tails, heads = np.repeat(tails, sizes), np.repeat(heads, sizes)
            self._keys = list(chain.from_iterable(bundles))
            self._data = list(chain.from_iterable(bundle.values() for bundle in bundles))
            self.loops = [(v, v, key) for v, _ in self.loops for key in self._G.adj[v][v]]
        self._set_edges(tails, heads)

    def edge_names(self, ids: Ids) -> list[Any]:
        ends, keys = super().edge_names(ids), self._keys
        if keys is None:
            return ends
        with gc_paused():
            return [(u, v, keys[e]) for (u, v), e in zip(ends, ids.tolist(), strict=True)]

    def tree_ids(self, T: Any) -> Ids:
        edges = self._listed_edges(T)
        ids = self._match_edges(edges)
        if self._keys is not None:
            for i, edge in enumerate(edges):
                if len(edge) == 3:
                    ids[i] = self._parallel_edge(int(ids[i]), edge)
        return ids

    def _parallel_edge(self, sibling: int, edge: tuple[Any, ...]) -> int:
        """The id of ``(u, v, key)``, given that of any edge uv; parallel edges are consecutive."""
        assert self._keys is not None
        u, v, key = edge
        keys = list(self._G.adj[u][v])
        if key not in keys:
            raise nx.NetworkXError(f"T has the edge {edge!r}, but G has no such key")
        return sibling - keys.index(self._keys[sibling]) + keys.index(key)

    def node_data(self) -> list[dict[Any, Any]]:
        return [self._G.nodes[node] for node in self.nodes]

    def edge_data(self, ids: Ids) -> list[dict[Any, Any]]:
        return [self._data[e] for e in ids.tolist()]

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        G = self._G
        with gc_paused():
            node_data = {node: dict(values) for node, values in G.nodes(data=True) if values}
            edge_data = [dict(data) if data else None for data in self.edge_data(tree)]
        names = self.detached()
        return partial(_build_tree, type(G), dict(G.graph), names, node_data, tree, edge_data)


def _build_tree(
    graph_class: type[nx.Graph],
    graph_data: dict[Any, Any],
    names: Source,
    node_data: dict[Hashable, dict[Any, Any]],
    tree: Ids,
    edge_data: list[dict[Any, Any] | None],
) -> nx.Graph:
    T = graph_class()
    T.graph.update(graph_data)
    with gc_paused():
        T.add_nodes_from((node, node_data.get(node, {})) for node in names.nodes)
        edges = zip(names.edge_names(tree), edge_data, strict=True)
        T.add_edges_from((*edge, data or {}) for edge, data in edges)
    return T
