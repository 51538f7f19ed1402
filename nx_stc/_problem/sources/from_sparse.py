"""Symmetric sparse arrays of SciPy, as adjacency matrices."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from nx_stc._common.libraries import is_sparse, sparse_entries
from nx_stc._common.messages import warn_user
from nx_stc._core.model.graph import Ids
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import Source


class SparseSource(Source):
    """The nodes are 0 to n − 1. Each stored entry is an edge, and its attribute `weight`."""

    def __init__(self, G: Any, model: Model) -> None:
        if G.ndim != 2 or G.shape[0] != G.shape[1]:
            raise ValueError(f"an adjacency matrix is square, but this one has shape {G.shape}")
        rows, columns, values = sparse_entries(G)
        pairs = zip((rows, columns, values), sparse_entries(G.T), strict=True)
        if not all(np.array_equal(ours, theirs, equal_nan=True) for ours, theirs in pairs):
            raise ValueError("the adjacency matrix must be symmetric; A.maximum(A.T) makes it so")
        self._kind, self.nodes, upper = type(G), range(G.shape[0]), rows < columns
        self.loops, self._values = [(v, v) for v in rows[rows == columns].tolist()], values[upper]
        if (self._values == 0).any():
            warn_user("stored zeros count as edges; A.eliminate_zeros() removes them")
        self._set_edges(rows[upper], columns[upper])
        self._set_instance(*self._weight_columns(model), model)

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        if isinstance(given, str) and given == "weight":
            return list(self._values)
        if not isinstance(given, Hashable):
            raise TypeError(f"edge values are given by the name 'weight', not {given!r}")
        return [missing] * len(self._values)

    def attribute_names(self) -> Iterable[Any]:
        return ["weight"]

    def edge_data(self, ids: Ids) -> list[dict[Any, Any]]:
        return [{"weight": value} for value in self._values[ids]]

    def tree_ids(self, T: Any) -> Ids:
        if is_sparse(T):  # SciPy's own spanning trees have each edge on one side only
            rows, columns, _ = sparse_entries(T)
            T = np.unique(np.sort(np.c_[rows, columns]), axis=0).tolist()
        return self._match_edges(self._listed_edges(T))

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        ends = self._tails[tree], self._heads[tree]
        return partial(_build_tree, self._kind, len(self.nodes), *ends, self._values[tree])


def _build_tree(kind: Any, n: int, tails: Ids, heads: Ids, values: Any) -> Any:
    from scipy.sparse import coo_array

    places = np.r_[tails, heads], np.r_[heads, tails]
    return kind(coo_array((np.tile(values, 2), places), shape=(n, n)))
