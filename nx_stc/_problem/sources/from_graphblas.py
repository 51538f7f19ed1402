"""Graphs of the package graphblas_algorithms, read from their adjacency matrix."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from nx_stc._common.libraries import is_graphblas
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, Ids, Weights
from nx_stc._problem.model import Model
from nx_stc._problem.sources.source import Source


class GraphblasSource(Source):
    """The matrix holds one unnamed value per edge, which any `weight` or `capacity` selects.

    In a MultiGraph the value is the total of parallel edges: without `weight`, their number.
    """

    def __init__(self, G: Any, model: Model) -> None:
        weight = model.weight
        if model.tree_weight not in (None, weight) or model.partition is not None:
            raise ValueError(
                "a GraphBLAS graph has one value per edge: no tree_weight or partition"
            )
        self._graph_class, self.nodes = type(G), _keys(G)
        rows, columns, values = G.matrix.to_coo()
        upper, lower = rows < columns, np.flatnonzero(rows > columns)
        self.loops = [(self.nodes[v],) * 2 for v in rows[rows == columns].tolist()]
        self._values = values[upper]
        is_counted = weight is None and G.is_multigraph() and model.demands is None
        if G.is_multigraph() and model.capacity is not None:
            raise ValueError("a GraphBLAS MultiGraph adds up parallel edges, so has no capacities")
        has_values = weight is not None or is_counted or model.capacity is not None
        self._set_edges(rows[upper].astype(np.int32), columns[upper].astype(np.int32))

        mirrored = lower[np.argsort(columns[lower], kind="stable")]
        if not (
            np.array_equal(columns[mirrored], rows[upper])
            and np.array_equal(rows[mirrored], columns[upper])
            and (not has_values or np.array_equal(values[mirrored], self._values, equal_nan=True))
        ):
            raise ValueError("the adjacency matrix of an undirected graph must be symmetric")
        if is_counted:
            self._set_instance(self._multiplicities(), None, model)
            self._values = np.ones_like(self._values)  # a tree takes one edge of each bundle
        else:
            self._set_instance(None if weight is None else self._values, None, model)

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        return list(self._values)

    def _require_attributes(self, model: Model) -> None:
        """Any name will do."""

    def _multiplicities(self) -> Weights:
        values = self._values.astype(float)
        is_count = (values >= 1) & (values < MAX_TOTAL_WEIGHT) & (values == np.floor(values))
        if not is_count.all():
            e = int(is_count.argmin())
            raise ValueError(
                f"the MultiGraph has {self._values[e]} parallel edges {self.describe_edge(e)!r}; "
                "if its values are weights, pass weight='weight'"
            )
        return self._values.astype(np.int64)

    def tree_ids(self, T: Any) -> Ids:
        if not is_graphblas(T):
            return self._match_edges(self._listed_edges(T))
        rows, columns, _ = T.matrix.to_coo()
        vertex, once = self._vertices(_keys(T)), rows <= columns
        return self.match_ends(vertex[rows[once]], vertex[columns[once]])

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        return partial(self._build_tree, tree)

    def _build_tree(self, tree: Ids) -> Any:
        from graphblas import Matrix

        tails, heads, n = self._tails[tree], self._heads[tree], self.graph.n
        matrix = Matrix.from_coo(
            np.concatenate([tails, heads]),
            np.concatenate([heads, tails]),
            np.tile(self._values[tree], 2),
            nrows=n,
            ncols=n,
        )
        return self._graph_class(matrix, key_to_id=dict(self._index))


def _keys(G: Any) -> list[Any]:
    return list(map(G.id_to_key.__getitem__, range(G.matrix.nrows)))
