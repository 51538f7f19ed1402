"""The object that NetworkX dispatches to."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import igraph
import networkx as nx
import numpy as np

import nx_stc
from igraph_backend import _native
from igraph_backend._info import GENERATORS
from nx_stc import generators
from nx_stc._api.dispatch import ALGORITHMS, BACKEND, NoGraph
from nx_stc._common.collector import gc_paused
from nx_stc._common.messages import warn_user
from nx_stc._common.types import Attributes
from nx_stc._constructions.blueprint import pairs
from nx_stc._files.listing import fits_in_columns
from nx_stc._files.origin import read_into
from nx_stc._problem.file_facts import FILE_KEY
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._problem.sources.source import MISSING

Keywords: TypeAlias = Mapping[str, object]


class BackendGraph(igraph.Graph):
    """What generators and `read_graph` return: an igraph graph that NetworkX can dispatch on."""

    __networkx_backend__ = BACKEND
    _is_multigraph = False  # even while it has no parallel edges


@dataclass(frozen=True)
class LiveGraph:
    """A converted NetworkX graph. It is read when it is used, since a copy could go stale."""

    graph: nx.Graph
    __networkx_backend__ = BACKEND


class Backend:
    def __init__(self) -> None:
        for name, function in ALGORITHMS.items():
            setattr(self, name, partial(_run, function))
        for name in GENERATORS:
            setattr(self, name, partial(_generate, name))
        self.read_stc_graph = _read_graph

    @staticmethod
    def convert_from_nx(G: nx.Graph, *args: object, **kwargs: object) -> LiveGraph:
        return LiveGraph(G)

    @staticmethod
    def convert_to_nx(G: object, *, name: str | None = None) -> object:
        if isinstance(G, LiveGraph):
            return G.graph
        if isinstance(G, NoGraph):
            return None
        return _to_networkx(G) if isinstance(G, igraph.Graph) else G

    @staticmethod
    def can_run(name: str, args: Iterable[object], kwargs: Keywords) -> bool | str:
        given = _arguments(getattr(generators, name), args, kwargs) if name in GENERATORS else {}
        if given.get("create_using") is not None:
            return "create_using asks for a NetworkX graph"
        return True

    @staticmethod
    def should_run(name: str, args: Iterable[object], kwargs: Keywords) -> bool:
        return True


def _run(function: Callable[..., object], G: object, *args: object, **kwargs: object) -> object:
    if isinstance(G, LiveGraph):
        G = G.graph
        # Left in the cache, the handle would make NetworkX warn of stale results on the next call.
        (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop(BACKEND, None)
    answer = function(G, *args, **kwargs)
    return NoGraph() if answer is None else answer


def _to_networkx(G: igraph.Graph) -> nx.Graph:
    """igraph's own conversion takes quadratic time, and merges edges that have a `key`."""
    is_multigraph = getattr(G, "_is_multigraph", False) or G.has_multiple()
    kinds = (nx.DiGraph, nx.MultiDiGraph) if G.is_directed() else (nx.Graph, nx.MultiGraph)
    H = kinds[is_multigraph]()
    H.graph.update((key, G[key]) for key in G.attributes())
    naming = "name" if FILE_KEY in H.graph else "_nx_name"
    names = G.vs[naming] if naming in G.vertex_attributes() else range(G.vcount())
    if None in names or len(set(names)) < len(names):
        raise ValueError(f"each vertex needs a {naming!r} of its own, to become a NetworkX node")
    with gc_paused():
        H.add_nodes_from(zip(names, _rows(G.vs, naming), strict=True))
        edges = zip(G.get_edgelist(), _rows(G.es), strict=True)
        H.add_edges_from((names[u], names[v], data) for (u, v), data in edges)
    return H


def _rows(items: igraph.VertexSeq | igraph.EdgeSeq, without: str | None = None) -> list[Attributes]:
    """igraph has None for an attribute that is missing."""
    return [
        {key: x for key, x in item.attributes().items() if x is not None and key != without}
        for item in items
    ]


def _arguments(function: Any, args: Iterable[object], kwargs: Keywords) -> dict[str, Any]:
    """By name, as the dispatchable `function` would take them."""
    try:
        return inspect.signature(function.orig_func).bind(*args, **kwargs).arguments
    except TypeError as error:
        raise TypeError(f"{function.__name__}() {error}") from None


def _generate(name: str, *args: object, **kwargs: object) -> BackendGraph:
    arguments = _arguments(getattr(generators, name), args, kwargs)
    arguments.pop("create_using", None)
    G = getattr(_native, name)(**arguments)
    G.__class__ = BackendGraph
    G._is_multigraph = name == "random_tight_graph"
    return G


def _read_graph(*args: object, **kwargs: object) -> BackendGraph:
    keywords = _arguments(nx_stc.read_graph, args, kwargs)
    weights = list(filter(None, map(keywords.get, ("weight", "tree_weight"))))
    return read_into(partial(_from_columns, weights), **keywords)


def _from_columns(weights: list[str], graph: ColumnGraph) -> BackendGraph:
    G = BackendGraph(len(graph.nodes), pairs(np.c_[graph.tails, graph.heads]))
    rows = [graph.node_data.get(v, {}) for v in range(G.vcount())] if graph.node_data else []
    names = dict.fromkeys(name for row in rows for name in row)
    if not fits_in_columns(len(rows), len(names), sum(map(len, rows))):
        warn_user(f"the nodes have {len(names):,} different attributes, and igraph gets none")
        names = {}
    for name in names:
        G.vs["given_name" if name == "name" else name] = [row.get(name) for row in rows]
    G.vs["name"] = graph.nodes
    for name in graph.columns:
        # In igraph None is a missing value, so NaN marks one on which two listings differ.
        column = graph.column(name, MISSING)
        G.es[str(name)] = [None if x is MISSING else math.nan if x is None else x for x in column]
    # Unlike NetworkX, igraph has no default for a missing weight.
    defaults = [1] * G.ecount()
    for name in weights:
        given = zip(G.es[name], defaults, strict=True)
        G.es[name] = defaults = [default if x is None else x for x, default in given]
    return G


backend = Backend()
