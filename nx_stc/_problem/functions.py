"""Edge values that a function ``f(u, v, data)`` gives."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_stc._common.libraries import is_igraph, is_sparse, sparse_entries


class EdgeValues(dict[tuple[Any, ...], Any]):
    """By (u, v) or (u, v, key), without loops. Unlike the function, they can be pickled."""

    def of(self, edges: list[Any]) -> list[Any]:
        try:
            return [self[e] if e in self else self[e[1], e[0], *e[2:]] for e in edges]
        except KeyError as error:
            raise ValueError(f"the result has no value for the edge {error}") from None


def named_edges(G: Any) -> Iterator[tuple[tuple[Any, ...], dict[Any, Any]]]:
    """With their data, in the order in which a result stores their values."""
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


def evaluated(G: Any, given: Any) -> Any:
    """The values of a function: as a sequence for igraph. Anything else is left as it is."""
    if not callable(given):
        return given

    def value(u: Any, v: Any, data: dict[Any, Any]) -> Any:
        # NetworkX hides an edge for None, which here could pass for no limit.
        if (x := given(u, v, data)) is None:
            raise ValueError(f"the function gives None for the edge {(u, v)!r}, not a value")
        return x

    if is_igraph(G):
        return [None if e.is_loop() else value(e.source, e.target, e.attributes()) for e in G.es]
    return EdgeValues((edge, value(edge[0], edge[1], data)) for edge, data in named_edges(G))
