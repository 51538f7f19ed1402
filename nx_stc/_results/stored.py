"""Turning a stored result back into a Result."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._feeders.feeder import FeederTerms
from nx_stc._feeders.stored import stored_bound
from nx_stc._problem import Model, Source, is_igraph, is_sparse, read
from nx_stc._problem.functions import EdgeValues, named_edges
from nx_stc._results.result import Result
from nx_stc._verify.format import name_key, spellings

_ABOUT_THE_PROBLEM = {
    *("format_version", "kind", "graph", "nodes", "seal"),
    *("weight", "tree_weight", "capacity", "demands", "partition", "p", "duplex"),
}


def load_result(G: Any, stored: Mapping[str, Any]) -> Result:
    """The checker must have accepted it for `G`."""
    certificate = stored["certificate"]
    nodes = range(G.vcount()) if is_igraph(G) else range(G.shape[0]) if is_sparse(G) else list(G)
    node_of: dict[str, Any] = {}
    for keys in spellings(nodes):  # an earlier one wins
        node_of = dict(zip(keys, nodes, strict=True)) | node_of
    weight, tree_weight, capacity, partition = (
        _name_or_values(G, certificate.get(key))
        for key in ("weight", "tree_weight", "capacity", "partition")
    )
    demands = certificate.get("demands")
    if demands is not None:
        demands = [(node_of[name_key(u)], node_of[name_key(v)], x) for u, v, x in demands]
    p, duplex = certificate.get("p", math.inf), certificate.get("duplex", False)
    absent = tuple(x for x in (weight, tree_weight, capacity, partition) if isinstance(x, Hashable))
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex, absent=absent)
    if "feeder" in certificate:
        return _load_feeder(G, stored, model, node_of)
    source = read(G, model)
    tree = _tree_ids(source, stored["edges"], node_of)

    vertices = _vertices(source, certificate["nodes"], node_of) if "nodes" in certificate else None
    evidence = {key: value for key, value in certificate.items() if key not in _ABOUT_THE_PROBLEM}
    bound = Bound(0, certificate["kind"], vertices, evidence)

    lower, upper = stored["lower"], stored["upper"]
    if not math.isclose(now := source.congestion(tree), upper):  # version 1 widened float32
        lower, upper = now if lower == upper else lower * (1 - 1e-3), now
    return Result._of(source, tree, lower, upper, bound)


def _load_feeder(
    G: Any, stored: Mapping[str, Any], model: Model, node_of: dict[str, Any]
) -> Result:
    certificate, lines = stored["certificate"], read(G)
    feeder = certificate["feeder"]
    load = _hashable(feeder.get("load"))
    if "load_values" in feeder:
        load = {node_of[name_key(name)]: complex(p, q) for name, p, q in feeder["load_values"]}
    tree, initial = (
        None if names is None else lines.edge_names(_tree_ids(lines, names, node_of))
        for names in (stored["edges"], feeder.get("initial_tree"))
    )
    sources = [node_of[name_key(name)] for name in feeder["sources"]]
    resistance = _name_or_values(G, feeder["resistance"])
    terms = FeederTerms(sources, resistance, load, initial, feeder.get("max_changes"))
    source = read(G, model._replace(feeder=terms, absent=(*model.absent, load)))
    bound = stored_bound(source, certificate, _vertices(source, certificate["nodes"], node_of))
    return Result._of(source, source.tree_ids(tree), stored["lower"], stored["upper"], bound)


def _name_or_values(G: Any, stored: Any) -> Any:
    """A list is a name that was a tuple, or else the values that a function gave."""
    if type(stored) is not list or not (isinstance(G, nx.Graph) or is_sparse(G)):
        return stored
    edges, name = dict(named_edges(G)), _hashable(stored)
    if len(edges) != len(stored) or any(name in data for data in edges.values()):
        return name
    return EdgeValues(zip(edges, stored, strict=True))


def _hashable(name: Any) -> Any:
    return tuple(map(_hashable, name)) if type(name) is list else name


def _vertices(source: Source, names: list[Any], node_of: dict[str, Any]) -> Ids:
    return source._vertices(node_of[name_key(name)] for name in names)


def _tree_ids(source: Source, names: list[Any], node_of: dict[str, Any]) -> Ids:
    """An igraph graph's edges go by id, or by their ends and a count if it was converted."""
    graph = source.graph
    own_names = source.edge_names(np.arange(graph.m, dtype=np.int32))
    id_of: dict[Any, int] = {}
    count: Counter[frozenset[Hashable]] = Counter()
    for e, ((u, v), name) in enumerate(zip(graph.ends().tolist(), own_names, strict=True)):
        ends = frozenset((source.nodes[u], source.nodes[v]))
        id_of.setdefault((ends,), e)
        if isinstance(name, tuple):
            id_of[ends, *map(name_key, name[2:])] = e
        else:
            id_of[name] = e
            id_of[ends, str(count[ends])] = e
            count[ends] += 1
    keys = (
        (frozenset(node_of[name_key(end)] for end in name[:2]), *map(name_key, name[2:]))
        if isinstance(name, list | tuple)
        else name
        for name in names
    )
    return np.array([id_of[key] for key in keys], np.int32)
