"""Reading the graphs of each library."""

import networkx as nx

from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._common.types import Graph
from nx_stc._core.kernels.memory import prepare_thread
from nx_stc._problem.model import PLAIN, Model
from nx_stc._problem.sources.conversions import refuse_convertible
from nx_stc._problem.sources.from_columns import ColumnGraph, ColumnSource
from nx_stc._problem.sources.from_graphblas import GraphblasSource
from nx_stc._problem.sources.from_igraph import IgraphSource
from nx_stc._problem.sources.from_networkx import NetworkxSource
from nx_stc._problem.sources.from_sparse import SparseSource
from nx_stc._problem.sources.source import Source


def read(G: Graph, model: Model = PLAIN) -> Source:
    """Check and convert `G` as it is now. Nothing is cached, so no answer is stale."""
    prepare_thread()  # every graph comes this way, before any kernel sees it
    if is_sparse(G):
        return SparseSource(G)
    if not (isinstance(G, nx.Graph | ColumnGraph) or is_igraph(G) or is_graphblas(G)):
        refuse_convertible(G)
        raise TypeError(
            "expected a NetworkX, igraph or graphblas_algorithms graph or a SciPy sparse array, "
            f"not {type(G).__name__}"
        )
    if G.is_directed():
        raise nx.NetworkXNotImplemented(
            "not implemented for directed graphs; convert with to_undirected()"
        )
    if isinstance(G, ColumnGraph):
        return ColumnSource(G)
    if is_graphblas(G):
        return GraphblasSource(G, model)
    return IgraphSource(G) if is_igraph(G) else NetworkxSource(G)
