"""igraph graphs."""

import numbers
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.model.graph import Ids
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import Source, gc_paused
from nx_stc._problem.values import Column


def edge_array(G: Any) -> Ids:
    """The m × 2 array of the ends of an igraph graph's edges."""
    with gc_paused():
        ends = np.fromiter(chain.from_iterable(G.get_edgelist()), np.int32, 2 * G.ecount())
    return ends.reshape(-1, 2)


class IgraphSource(Source):
    """Vertices and edges are named by their igraph ids. Weights are a name or a sequence."""

    def __init__(self, G: Any, model: Model) -> None:
        self._G = G
        self.nodes = range(G.vcount())
        tails, heads = edge_array(G).T
        self._igraph_ids = np.flatnonzero(tails != heads)
        self.loops = np.flatnonzero(tails == heads).tolist()
        self._set_edges(tails[self._igraph_ids], heads[self._igraph_ids])
        light, heavy, capacity, partition = map(_own_copy, model.edge_attributes)
        model = model._replace(
            weight=light, tree_weight=heavy, capacity=capacity, partition=partition
        )
        self._set_instance(self._column(light), self._column(heavy), model)

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        values = self._column(given)
        if values is None:
            return [missing] * len(self._igraph_ids)
        return [missing if value is None else value for value in values]

    def attribute_names(self) -> Iterable[Any]:
        return self._G.edge_attributes()

    def _demand_index(self) -> Mapping[Any, int]:
        """As everywhere in igraph, a vertex is its id or, if that is text, its name."""
        names = self._G.vs["name"] if "name" in self._G.vertex_attributes() else []
        by_name = {name: v for v, name in reversed(list(enumerate(names))) if isinstance(name, str)}
        return self._index | by_name

    def _column(self, weights: Any) -> Column | None:
        if weights is None:
            return None
        if isinstance(weights, str):
            if weights not in self._G.edge_attributes():
                return None
            weights = self._G.es[weights]
        if len(weights) != self.edge_count:
            raise ValueError(f"got {len(weights)} weights for {self.edge_count} edges")
        if len(self._igraph_ids) == self.edge_count:
            return weights
        return [weights[e] for e in self._igraph_ids.tolist()]

    def describe_edge(self, e: int) -> Any:
        return int(self._tails[e]), int(self._heads[e])

    def edge_names(self, ids: Ids) -> list[Any]:
        return self._igraph_ids[ids].tolist()

    def tree_ids(self, T: Any) -> Ids:
        if hasattr(T, "get_edgelist"):
            return self._ids_of_subgraph(T)
        if isinstance(T, sys.modules["igraph"].EdgeSeq):
            if T.graph is not self._G:  # its indices count the edges of that graph
                return self._ids_of_subgraph(_graph_of(T))
            T = T.indices
        if isinstance(T, Iterable) and not isinstance(T, nx.Graph):
            T = T.tolist() if isinstance(T, np.ndarray) else list(T)
            if all(issubclass(kind, numbers.Integral) for kind in set(map(type, T))):
                return self._ids_of_igraph_ids(T)
        return self._match_edges(self._listed_edges(T))

    def named_tree(self, T: Any) -> tuple[Ids, list[Any]]:
        ids = self.tree_ids(T)
        return ids, self.edge_names(ids)

    def _ids_of_igraph_ids(self, given: list[int]) -> Ids:
        for e in (min(given), max(given)) if given else ():
            if not 0 <= e < self.edge_count:
                raise nx.NetworkXError(f"T has the edge id {e}, which is not in G")
        position = np.full(self.edge_count, -1, np.int32)
        position[self._igraph_ids] = np.arange(self.graph.m)
        ids = position[np.array(given, np.intp)]
        if (ids < 0).any():
            raise nx.NetworkXError(f"T is not a tree: its edge {given[ids.argmin()]} is a loop")
        self.match_ends(self._tails[ids], self._heads[ids])
        return ids

    def _ids_of_subgraph(self, T: Any) -> Ids:
        if T.vcount() > self.graph.n:
            raise nx.NetworkXError(f"T has {T.vcount()} vertices, but G has {self.graph.n}")
        ends = self._own_vertices(T)[edge_array(T)]
        ids = self.match_ends(*ends.T)
        names = {name for name in self.model.edge_attributes if isinstance(name, str)}
        names &= set(T.edge_attributes()) & set(self._G.edge_attributes())
        differ = self.graph.has_double_weights or not self.graph.is_plain
        if names and differ and self._G.has_multiple():
            # A subgraph has its own edge ids, so only their weights tell parallel edges apart.
            def signatures(graph: Any, ends: Ids) -> Iterable[tuple[Any, ...]]:
                return zip(*np.sort(ends).T.tolist(), *(graph.es[x] for x in names), strict=True)

            in_G = list(signatures(self._G, edge_array(self._G)))
            known = {in_G[e]: i for i, e in enumerate(self._igraph_ids.tolist())}
            ids = np.array(list(map(known.get, signatures(T, ends), ids)), np.int32)
        return ids

    def _own_vertices(self, T: Any) -> Ids:
        """The vertex of G for each of T: by name if both have distinct names, else by id."""
        if all("name" in graph.vertex_attributes() for graph in (self._G, T)):
            vertex = {str(name): v for v, name in enumerate(self._G.vs["name"])}
            found = [vertex.get(str(name)) for name in T.vs["name"]]
            if len(vertex) == self.graph.n and None not in found:
                return np.array(found, np.int32)
        return np.arange(T.vcount(), dtype=np.int32)

    def stored_weights(self) -> tuple[Any, ...]:
        """A sequence holds the numbers that were solved with, since JSON has no other kinds."""
        stored = list(self.model.edge_attributes)
        for i, values in enumerate(self._solved_with()):
            if not (stored[i] is None or isinstance(stored[i], str)):
                stored[i] = list(stored[i])
                plain = np.asarray(values, object)[: self.graph.m].tolist()
                for e, value in zip(self._igraph_ids.tolist(), plain, strict=True):
                    stored[i][e] = value
        return tuple(stored)

    def node_data(self) -> list[dict[Any, Any]]:
        return [vertex.attributes() for vertex in self._G.vs]

    def edge_data(self, ids: Ids) -> list[dict[Any, Any]]:
        return [self._G.es[e].attributes() for e in self.edge_names(ids)]

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        T = self._G.subgraph_edges(self.edge_names(tree), delete_vertices=False)
        return partial(_identity, T)


def _graph_of(edges: Any) -> Any:
    if len(set(edges.indices)) < len(edges):
        raise nx.NetworkXError("T is not a tree: it lists an edge twice")
    return edges.graph.subgraph_edges(edges.indices, delete_vertices=False)


def _own_copy(weights: Any) -> Any:
    if weights is None or isinstance(weights, str):
        return weights
    if isinstance(weights, dict) or not isinstance(weights, Iterable):
        raise TypeError(f"weights are an attribute name, a sequence or a function, not {weights!r}")
    return (
        weights.copy() if isinstance(weights, np.ndarray) and weights.ndim == 1 else list(weights)
    )


def _identity(T: Any) -> Any:
    return T
