"""Edge values that a function ``f(u, v, data)`` gives."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.libraries import is_igraph, is_sparse
from nx_stc._common.types import Attributes, Column, Graph, Node, PerEdge
from nx_stc._core.model.graph import Ids

if TYPE_CHECKING:
    from scipy.sparse import sparray


class EdgeValues(dict[tuple[Hashable, ...], object]):
    """By (u, v) or (u, v, key), without loops. Unlike the function, they can be pickled."""

    def of(self, edges: Column) -> Column:
        try:
            return [self[e] if e in self else self[e[1], e[0], *e[2:]] for e in edges]
        except KeyError as error:
            raise ValueError(f"the result has no value for the edge {error}") from None


def sparse_entries(matrix: "sparray") -> tuple[Ids, Ids, NDArray[np.number]]:
    """The row, column and value of each stored entry, row by row."""
    (matrix := matrix.tocoo(copy=True)).sum_duplicates()
    order = np.lexsort((matrix.col, matrix.row))
    rows, columns = (x[order].astype(np.int32) for x in (matrix.row, matrix.col))
    return rows, columns, matrix.data[order]


def _named_edges(G: Graph) -> Iterator[tuple[tuple[Hashable, ...], Attributes]]:
    if is_sparse(G):
        rows, columns, values = sparse_entries(G)
        triples = zip(rows.tolist(), columns.tolist(), values, strict=True)
        return (((u, v), {"weight": value}) for u, v, value in triples if u < v)
    if not isinstance(G, nx.Graph):
        raise TypeError(
            "a function gives the edge values only of NetworkX, igraph and SciPy graphs"
        )
    edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
    return ((edge[:-1], edge[-1]) for edge in edges if edge[0] != edge[1])


def evaluated(G: Graph, given: PerEdge) -> PerEdge:
    """The values of a function: as a sequence for igraph. Anything else is left as it is."""
    if not callable(given):
        return given

    def value(u: Node, v: Node, data: Attributes) -> object:
        # NetworkX hides an edge for None, which here could pass for no limit.
        if (x := given(u, v, data)) is None:
            raise ValueError(f"the function gives None for the edge {(u, v)!r}, not a value")
        return x

    if is_igraph(G):
        return [None if e.is_loop() else value(e.source, e.target, e.attributes()) for e in G.es]
    return EdgeValues((edge, value(edge[0], edge[1], data)) for edge, data in _named_edges(G))
