"""From the user's graph to arrays, and from edge ids back to the user's terms."""

from typing import Any

import networkx as nx

from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._feeders.feeder import FeederSource
from nx_stc._problem.functions import evaluated
from nx_stc._problem.model import EDGE_ATTRIBUTES, Model
from nx_stc._problem.sources.conversions import refuse_convertible
from nx_stc._problem.sources.from_columns import ColumnGraph, ColumnSource
from nx_stc._problem.sources.from_graphblas import GraphblasSource
from nx_stc._problem.sources.from_igraph import IgraphSource
from nx_stc._problem.sources.from_networkx import NetworkxSource
from nx_stc._problem.sources.from_sparse import SparseSource
from nx_stc._problem.sources.source import Source

__all__ = ["Model", "Source", "is_graphblas", "is_igraph", "is_sparse", "read"]


def read(G: Any, model: Model | None = None) -> Source:
    """Check and convert `G` as it is now. Nothing is cached, so no answer is stale."""
    kind: type[Source]
    if isinstance(G, nx.Graph):
        kind = NetworkxSource
    elif isinstance(G, ColumnGraph):
        kind = ColumnSource
    elif is_igraph(G):
        kind = IgraphSource
    elif is_graphblas(G):
        kind = GraphblasSource
    elif is_sparse(G):
        kind = SparseSource
    else:
        refuse_convertible(G)
        raise TypeError(
            "expected a NetworkX, igraph or graphblas_algorithms graph or a SciPy sparse array, "
            f"not {type(G).__name__}"
        )
    if not is_sparse(G) and G.is_directed():
        raise nx.NetworkXNotImplemented(
            "not implemented for directed graphs; convert with to_undirected()"
        )
    model = model or Model()
    if any(map(callable, model.edge_attributes)):
        model = model._replace(**{x: evaluated(G, getattr(model, x)) for x in EDGE_ATTRIBUTES})
    if (terms := model.feeder) is not None:
        if model._replace(partition=None, feeder=None, absent=()) != Model():
            raise ValueError("a feeder's loss takes no weights, capacities, demands or p")
        terms = terms._replace(resistance=evaluated(G, terms.resistance))
        return FeederSource(kind(G, model._replace(feeder=None)), terms)
    return kind(G, model)
