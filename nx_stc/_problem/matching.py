"""Finding the edges of a graph that a user's tree means."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Tree
from nx_stc._core.kernels.forests import greedy_forest, root_forest
from nx_stc._core.model.graph import Ids
from nx_stc._problem.names import Names


class ListedTree(NamedTuple):
    """Its edges by their ends. Of parallel edges, the i-th is one whose label is ``wanted[i]``.

    The `labels` are those of all the graph's edges. Any edge will do where `...` is wanted.
    """

    tails: Ids
    heads: Ids
    wanted: Sequence[Hashable] | None = None
    labels: Sequence[Hashable] = ()


def listed_edges(names: Names, T: Tree) -> ListedTree:
    """Of a NetworkX graph, or an iterable of edges that may have keys and data."""
    if isinstance(T, nx.Graph):
        names.vertices(T)
        T = T.edges(keys=True) if T.is_multigraph() else T.edges
    if not isinstance(T, Iterable):
        raise nx.NetworkXError(f"T must be a graph or edges, not {type(T).__name__}")
    edges = []
    with gc_paused():
        for edge in T:
            parts = tuple(edge) if type(edge) is tuple or isinstance(edge, Iterable) else ()
            if len(parts) > 2 and isinstance(parts[-1], dict):
                parts = parts[:-1]
            if len(parts) not in (2, 3):
                raise nx.NetworkXError(f"T holds {edge!r}, which is not an edge")
            edges.append(parts)
    tails, heads = (names.vertices(edge[end] for edge in edges) for end in (0, 1))
    if names.keys is None:
        return ListedTree(tails, heads)
    return ListedTree(tails, heads, [(*edge, ...)[2] for edge in edges], names.keys)


class Match:
    """The graph's `edges` that a forest may mean, each with its place in the forest's list."""

    def __init__(self, names: Names, listed: ListedTree) -> None:
        n, (tails, heads) = len(names.nodes), map(np.ascontiguousarray, listed[:2])
        order, parent, parent_edge = root_forest(n, tails, heads)
        places = np.arange(len(tails), dtype=np.int32)
        if len(order) < len(tails):
            closing = np.setdiff1d(places, greedy_forest(n, tails, heads, places))[:1]
            (edge,) = names.pairs(tails[closing], heads[closing])
            raise nx.NetworkXError(f"T is not a tree: its edge {edge!r} closes a cycle")

        is_upward = parent[names.tails] == names.heads
        edges = np.flatnonzero(is_upward | (parent[names.heads] == names.tails)).astype(np.int32)
        below = np.where(is_upward[edges], names.tails[edges], names.heads[edges])
        self.edges, self.places = edges, parent_edge[below]
        if (i := self._unmatched(places)).size:
            (edge,) = names.pairs(tails[i], heads[i])
            raise nx.NetworkXError(f"T has the edge {edge!r}, which is not in G")
        if (wanted := listed.wanted) is not None:
            pairs = zip(self.places.tolist(), edges.tolist(), strict=True)
            fits = np.array([wanted[i] in (..., listed.labels[e]) for i, e in pairs], bool)
            self.edges, self.places = edges[fits], self.places[fits]
            if (i := self._unmatched(places)).size:
                keyed = (*names.pairs(tails[i], heads[i])[0], wanted[i[0]])
                raise nx.NetworkXError(f"T has the edge {keyed!r}, but G has no such key")
        self.has_choice = len(self.edges) > len(places)

    def _unmatched(self, places: Ids) -> Ids:
        """The first of them, if there is one."""
        return places[np.bincount(self.places, minlength=len(places)) == 0][:1]

    def best(self, *ranks: NDArray[np.number]) -> Ids:
        """For each place, the edge that is first by these ranks of `edges`, taken in turn."""
        if not self.has_choice:
            return self.edges[self.places.argsort()]
        order = np.lexsort((*ranks[::-1], self.places))
        return self.edges[order[np.diff(self.places[order], prepend=-1) > 0]]
