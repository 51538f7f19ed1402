"""igraph graphs."""

import numbers
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, cast

import networkx as nx
import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._common.libraries import is_igraph
from nx_stc._common.types import Attributes, Column, Edges, Node, PerEdge, Tree
from nx_stc._core.model.graph import Ids, Indices
from nx_stc._problem.file_facts import units_of
from nx_stc._problem.functions import evaluated
from nx_stc._problem.matching import ListedTree
from nx_stc._problem.model import Model
from nx_stc._problem.names import Names
from nx_stc._problem.sources.source import Source

if TYPE_CHECKING:
    from igraph import Graph


class IgraphSource(Source):
    """Vertices and edges are named by their igraph ids. Edge values are a name or a sequence."""

    def __init__(self, G: "Graph") -> None:
        tails, heads = _edge_array(G).T
        ids, loops = np.flatnonzero(tails != heads), np.flatnonzero(tails == heads).tolist()
        names = Names(range(G.vcount()), tails[ids], heads[ids], loops, igraph_ids=ids)
        super().__init__(names, G, units_of(G))
        self._ids: Indices = ids

    def own(self, given: PerEdge) -> str | Column:
        if isinstance(given := evaluated(self._G, given), str):
            return given
        if isinstance(given, dict) or not isinstance(given, Iterable):
            raise TypeError(
                f"weights are an attribute name, a sequence or a function, not {given!r}"
            )
        values = given.copy() if isinstance(given, np.ndarray) and given.ndim == 1 else list(given)
        if len(values) != self.names.edge_count:
            raise ValueError(f"got {len(values)} weights for {self.names.edge_count} edges")
        return values

    def _column(self, given: PerEdge) -> Column | None:
        if isinstance(given, str):
            given = self._G.es[given] if given in self._G.edge_attributes() else None
        values = cast(Column | None, given)
        return (
            [values[e] for e in self._ids.tolist()]
            if self.names.loops and values is not None
            else values
        )

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        if (values := self._column(name)) is None:
            return super()._attribute(name, missing)
        return [missing if value is None else value for value in values]

    def weights(self, model: Model) -> tuple[Column | None, Column | None]:
        """Unlike NetworkX, igraph has no default for a missing weight."""
        return self._column(model.weight), self._column(model.tree_weight)

    def attribute_names(self) -> Iterable[Hashable]:
        return self._G.edge_attributes()

    def node_data(self) -> Sequence[Attributes]:
        return [vertex.attributes() for vertex in self._G.vs]

    def edge_data(self, ids: Ids) -> Sequence[Attributes]:
        return [self._G.es[e].attributes() for e in self.names.edges(ids)]

    def vertex_index(self) -> Mapping[Node, int]:
        """As everywhere in igraph, a vertex is its id or, if that is text, its name."""
        names = self._G.vs["name"] if "name" in self._G.vertex_attributes() else []
        by_name = {name: v for v, name in reversed(list(enumerate(names))) if isinstance(name, str)}
        return self.names.vertex_of | by_name

    def listed(self, T: Tree, attributes: Iterable[Hashable] = ()) -> ListedTree:
        if isinstance(T, sys.modules["igraph"].EdgeSeq):  # its indices count its own graph's edges
            if len(set(T.indices)) < len(T):
                raise nx.NetworkXError("T is not a tree: it lists an edge twice")
            is_own = T.graph is self._G
            T = T.indices if is_own else T.graph.subgraph_edges(T.indices, delete_vertices=False)
        if is_igraph(T):
            return self._listed_subgraph(T, attributes)
        if isinstance(T, Iterable) and not isinstance(T, nx.Graph):
            T = edges = T.tolist() if isinstance(T, np.ndarray) else list(T)
            if all(issubclass(kind, numbers.Integral) for kind in set(map(type, edges))):
                return self._listed_ids(edges)
        return super().listed(T)

    def _listed_ids(self, given: Edges) -> ListedTree:
        for e in (min(given), max(given)) if given else ():
            if not 0 <= e < self.names.edge_count:
                raise nx.NetworkXError(f"T has the edge id {e}, which is not in G")
        for e in set(self.names.loops).intersection(given):
            raise nx.NetworkXError(f"T is not a tree: its edge {e} is a loop")
        ids = np.searchsorted(self._ids, given)
        ends = self.names.tails[ids], self.names.heads[ids]
        return ListedTree(*ends, ids.tolist(), range(len(self._ids)))

    def _listed_subgraph(self, T: "Graph", attributes: Iterable[Hashable]) -> ListedTree:
        """It has its own edge ids, so only their attributes tell parallel edges apart."""
        G = self._G
        if T.vcount() > G.vcount():
            raise nx.NetworkXError(f"T has {T.vcount()} vertices, but G has {G.vcount()}")
        ends = self._own_vertices(T)[_edge_array(T)]
        shared = {*attributes} & {*T.edge_attributes()} & {*G.edge_attributes()}
        if not (shared and G.has_multiple()):
            return ListedTree(*ends.T)

        def labels(graph: "Graph", ends: Ids) -> list[Hashable]:
            return list(zip(*np.sort(ends).T.tolist(), *(graph.es[x] for x in shared), strict=True))

        in_G = list(map(labels(G, _edge_array(G)).__getitem__, self._ids.tolist()))
        known = {label: label for label in in_G}
        return ListedTree(
            ends[:, 0], ends[:, 1], [known.get(x, ...) for x in labels(T, ends)], in_G
        )

    def _own_vertices(self, T: "Graph") -> Ids:
        """The vertex of G for each of T: by name if both have distinct names, else by id."""
        if all("name" in graph.vertex_attributes() for graph in (self._G, T)):
            vertex = {str(name): v for v, name in enumerate(self._G.vs["name"])}
            found = [vertex.get(str(name)) for name in T.vs["name"]]
            if len(vertex) == self._G.vcount() and None not in found:
                return np.array(found, np.int32)
        return np.arange(T.vcount(), dtype=np.int32)

    def tree_maker(self, tree: Ids) -> Callable[[], "Graph"]:
        T = self._G.subgraph_edges(self.names.edges(tree), delete_vertices=False)
        return partial(_identity, T)


def _edge_array(G: "Graph") -> Ids:
    """The m × 2 array of the ends of its edges."""
    with gc_paused():
        ends = np.fromiter(chain.from_iterable(G.get_edgelist()), np.int32, 2 * G.ecount())
    return ends.reshape(-1, 2)


def _identity(T: "Graph") -> "Graph":
    return T
