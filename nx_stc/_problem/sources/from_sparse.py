"""Symmetric sparse arrays of SciPy, as adjacency matrices."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from nx_stc._common.libraries import is_sparse
from nx_stc._common.messages import warn_user
from nx_stc._common.types import Attributes, Column, PerEdge, Tree
from nx_stc._core.model.graph import Ids
from nx_stc._problem.functions import sparse_entries
from nx_stc._problem.matching import ListedTree
from nx_stc._problem.names import Names
from nx_stc._problem.sources.source import Source

if TYPE_CHECKING:
    from scipy.sparse import sparray


class SparseSource(Source):
    """The nodes are 0 to n − 1. Each stored entry is an edge, and its attribute `weight`."""

    def __init__(self, G: "sparray") -> None:
        if G.ndim != 2 or G.shape[0] != G.shape[1]:
            raise ValueError(f"an adjacency matrix is square, but this one has shape {G.shape}")
        rows, columns, values = sparse_entries(G)
        pairs = zip((rows, columns, values), sparse_entries(G.T), strict=True)
        if not all(np.array_equal(ours, theirs, equal_nan=True) for ours, theirs in pairs):
            raise ValueError("the adjacency matrix must be symmetric; A.maximum(A.T) makes it so")
        upper, loops = rows < columns, [(v, v) for v in rows[rows == columns].tolist()]
        super().__init__(Names(range(G.shape[0]), rows[upper], columns[upper], loops), G)
        self._values = values[upper]
        if (self._values == 0).any():
            warn_user("stored zeros count as edges; A.eliminate_zeros() removes them")

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        return list(self._values) if name == "weight" else super()._attribute(name, missing)

    def attribute_names(self) -> Iterable[Hashable]:
        return ["weight"]

    def edge_data(self, ids: Ids) -> Sequence[Attributes]:
        return [{"weight": value} for value in self._values[ids]]

    def listed(self, T: Tree, attributes: Iterable[Hashable] = ()) -> ListedTree:
        if is_sparse(T):  # SciPy's own spanning trees have each edge on one side only
            rows, columns, _ = sparse_entries(T)
            T = np.unique(np.sort(np.c_[rows, columns]), axis=0).tolist()
        return super().listed(T)

    def tree_maker(self, tree: Ids) -> Callable[[], "sparray"]:
        return partial(_build_tree, type(self._G), self.names, tree, self._values[tree])


def _build_tree(kind: type["sparray"], names: Names, tree: Ids, values: Column) -> "sparray":
    from scipy.sparse import coo_array

    tails, heads, n = names.tails[tree], names.heads[tree], len(names.nodes)
    places = np.r_[tails, heads], np.r_[heads, tails]
    return kind(coo_array((np.tile(values, 2), places), shape=(n, n)))
