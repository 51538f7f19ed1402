"""A generated graph that belongs to no library yet."""

import numbers
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Attributes, Column, CreateUsing, Edges
from nx_stc._core.model.graph import Floats, Ids

#: The default limits on a generated graph's edges: each is a few gigabytes.
NETWORKX_MAX_EDGES = 5_000_000
IGRAPH_MAX_EDGES = 50_000_000


class BadArgument(nx.NetworkXError, ValueError):
    """NetworkX's generators raise the first of these, and the rest of Python the second."""


def whole_number(name: str, value: int, least: int) -> int:
    if not isinstance(value, numbers.Integral) or value < least:
        raise BadArgument(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def check_size(nodes: int, edges: int, max_edges: float | None, is_exact: bool = True) -> None:
    size = f"the graph would have {nodes:,} nodes and {'' if is_exact else 'up to '}{edges:,} edges"
    if edges >= 2**30:
        raise BadArgument(f"{size}, more than nx-stc can index")
    if max_edges is not None and edges > max_edges:
        raise BadArgument(
            f"{size}, past the limit of {max_edges:,} edges; raise max_edges to allow it"
        )


def pairs(ends: Ids | Floats) -> Edges:
    with gc_paused():
        return list(zip(*ends.T.tolist(), strict=True))


@dataclass
class Blueprint:
    """Vertices 0..n-1, an m × 2 array of ends, and attributes by name; None is no value."""

    n: int
    ends: Ids
    node_data: dict[str, Column] = field(default_factory=dict)
    edge_data: dict[str, Column] = field(default_factory=dict)
    graph_data: dict[str, Any] = field(default_factory=dict)

    def to_networkx(
        self,
        create_using: CreateUsing = None,
        default: type[nx.Graph] = nx.Graph,
        labels: Column | None = None,
    ) -> nx.Graph:
        G = nx.empty_graph(0, create_using, default)
        if G.is_directed():
            raise BadArgument("create_using must be undirected")
        if issubclass(default, nx.MultiGraph) and not G.is_multigraph():
            raise BadArgument("create_using must be a multigraph: the graph has parallel edges")
        name = range(self.n) if labels is None else labels
        G.graph.update(self.graph_data)
        with gc_paused():
            G.add_nodes_from((name[v], _row(self.node_data, v)) for v in range(self.n))
            edges = enumerate(pairs(self.ends))
            G.add_edges_from((name[u], name[v], _row(self.edge_data, e)) for e, (u, v) in edges)
        return G

    def to_igraph(self, graph_class: Any) -> Any:
        G = graph_class(self.n, self.ends.astype(np.int64) if len(self.ends) else [])
        for target, data in (G.vs, self.node_data), (G.es, self.edge_data), (G, self.graph_data):
            for key, values in data.items():
                target[key] = values
        return G


def _row(columns: dict[str, Column], i: int) -> Attributes:
    return {key: values[i] for key, values in columns.items() if values[i] is not None}


class Sketch:
    """Collects a small double-weighted graph, vertex by vertex."""

    def __init__(self) -> None:
        self.roles: list[str] = []
        self.positions: list[tuple[float, float]] = []
        self.edges: list[tuple[int, int, int, int]] = []

    def vertex(self, role: str, position: complex) -> int:
        self.roles.append(role)
        self.positions.append((round(position.real, 6), round(position.imag, 6)))
        return len(self.roles) - 1

    def edge(
        self, u: int, v: int, weight: int = 1, tree_weight: int | None = None
    ) -> tuple[int, int]:
        self.edges.append((u, v, weight, weight if tree_weight is None else tree_weight))
        return u, v

    def blueprint(self, **graph_data: Any) -> Blueprint:
        tails, heads, weights, tree_weights = map(list, zip(*self.edges, strict=True))
        return Blueprint(
            len(self.roles),
            np.column_stack([tails, heads]).astype(np.int32),
            {"role": self.roles, "pos": self.positions},
            {"weight": weights, "tree_weight": tree_weights},
            graph_data,
        )
