"""Graphs of the package graphblas_algorithms, read from their adjacency matrix."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from nx_stc._common.libraries import is_graphblas
from nx_stc._common.types import Column, Node, PerEdge, Tree
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, Ids
from nx_stc._problem.matching import ListedTree
from nx_stc._problem.model import Model
from nx_stc._problem.names import Names
from nx_stc._problem.sources.source import Source

if TYPE_CHECKING:
    from graphblas_algorithms import Graph


class GraphblasSource(Source):
    """The matrix holds one unnamed value per edge, which any `weight` or `capacity` selects.

    In a MultiGraph the value is the total of parallel edges: without `weight`, their number.
    """

    def __init__(self, G: "Graph", model: Model) -> None:
        if model.tree_weight not in (None, model.weight) or model.partition is not None:
            raise ValueError(
                "a GraphBLAS graph has one value per edge: no tree_weight or partition"
            )
        if G.is_multigraph() and model.capacity is not None:
            raise ValueError("a GraphBLAS MultiGraph adds up parallel edges, so has no capacities")
        nodes, (rows, columns, values) = _keys(G), G.matrix.to_coo()
        upper, lower = rows < columns, np.flatnonzero(rows > columns)
        loops = [(nodes[v],) * 2 for v in rows[rows == columns].tolist()]
        tails, heads = rows[upper].astype(np.int32), columns[upper].astype(np.int32)
        super().__init__(Names(nodes, tails, heads, loops), G)
        self._values = values[upper]
        self._is_counted = G.is_multigraph() and model.weight is None and not model.has_demands
        has_values = self._is_counted or model.weight is not None or model.capacity is not None
        mirrored = lower[np.argsort(columns[lower], kind="stable")]
        if not (
            np.array_equal(columns[mirrored], tails)
            and np.array_equal(rows[mirrored], heads)
            and (not has_values or np.array_equal(values[mirrored], self._values, equal_nan=True))
        ):
            raise ValueError("the adjacency matrix of an undirected graph must be symmetric")

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        return list(self._values)

    def _require(self, name: Hashable) -> None:
        """Any name will do."""

    def weights(self, model: Model) -> tuple[Column | None, None]:
        if not self._is_counted:
            return None if model.weight is None else self._values, None
        values = self._values.astype(float)
        is_count = (values >= 1) & (values < MAX_TOTAL_WEIGHT) & (values == np.floor(values))
        if not is_count.all():
            e = int(is_count.argmin())
            raise ValueError(
                f"the MultiGraph has {self._values[e]} parallel edges {self.names.describe(e)!r}; "
                "if its values are weights, pass weight='weight'"
            )
        return self._values.astype(np.int64), None

    def listed(self, T: Tree, attributes: Iterable[Hashable] = ()) -> ListedTree:
        if not is_graphblas(T):
            return super().listed(T)
        rows, columns, _ = T.matrix.to_coo()
        vertex, once = self.names.vertices(_keys(T)), rows <= columns
        return ListedTree(vertex[rows[once]], vertex[columns[once]])

    def tree_maker(self, tree: Ids) -> Callable[[], "Graph"]:
        values = self._values[tree]
        if self._is_counted:  # a tree takes one edge of each bundle
            values = np.ones_like(values)
        return partial(_build_tree, type(self._G), self.names, tree, values)


def _build_tree(graph_class: type["Graph"], names: Names, tree: Ids, values: Column) -> "Graph":
    from graphblas import Matrix

    tails, heads, n = names.tails[tree], names.heads[tree], len(names.nodes)
    entries = np.r_[tails, heads], np.r_[heads, tails], np.tile(values, 2)
    return graph_class(Matrix.from_coo(*entries, nrows=n, ncols=n), key_to_id=dict(names.vertex_of))


def _keys(G: "Graph") -> list[Node]:
    return list(map(G.id_to_key.__getitem__, range(G.matrix.nrows)))
