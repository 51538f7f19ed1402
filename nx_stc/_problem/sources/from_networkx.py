"""NetworkX graphs."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, compress

import networkx as nx
import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Attributes, Column, Node, PerEdge
from nx_stc._core.model.graph import Ids
from nx_stc._problem.file_facts import units_of
from nx_stc._problem.names import Names
from nx_stc._problem.sources.source import Source


class NetworkxSource(Source):
    def __init__(self, G: nx.Graph) -> None:
        with gc_paused():
            names, self._data = _read_edges(G)
        super().__init__(names, G, units_of(G))

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        return [data.get(name, missing) for data in self._data]

    def attribute_names(self) -> Iterable[Hashable]:
        return chain.from_iterable(self._data)

    def node_data(self) -> Sequence[Attributes]:
        return [self._G.nodes[node] for node in self.names.nodes]

    def edge_data(self, ids: Ids) -> Sequence[Attributes]:
        return [self._data[e] for e in ids.tolist()]

    def tree_maker(self, tree: Ids) -> Callable[[], nx.Graph]:
        G = self._G
        with gc_paused():
            node_data = {node: dict(values) for node, values in G.nodes(data=True) if values}
            edge_data = [dict(data) if data else None for data in self.edge_data(tree)]
        return partial(_build_tree, type(G), dict(G.graph), self.names, node_data, tree, edge_data)


def _read_edges(G: nx.Graph) -> tuple[Names, list[Attributes]]:
    adjacency = dict(G.adjacency())
    nodes, vertex_of = list(adjacency), {node: v for v, node in enumerate(adjacency)}
    # In a view of a multigraph, the length of a row counts neighbours that it hides.
    rows = [row if type(row) is dict else dict(row) for row in adjacency.values()]
    degrees = np.fromiter(map(len, rows), np.intp, len(rows))
    tails = np.arange(len(rows), dtype=np.int32).repeat(degrees)
    heads = np.fromiter(map(vertex_of.__getitem__, chain.from_iterable(rows)), np.int32)
    once, looped = tails < heads, [nodes[v] for v in tails[tails == heads].tolist()]
    data = list(compress(chain.from_iterable(row.values() for row in rows), once.tolist()))
    if not G.is_multigraph():
        return Names(nodes, tails[once], heads[once], [(v, v) for v in looped]), data
    sizes = np.fromiter(map(len, data), np.intp, len(data))
    tails, heads = np.repeat(tails[once], sizes), np.repeat(heads[once], sizes)
    loops = [(v, v, key) for v in looped for key in G.adj[v][v]]
    names = Names(nodes, tails, heads, loops, list(chain.from_iterable(data)))
    return names, list(chain.from_iterable(bundle.values() for bundle in data))


def _build_tree(
    graph_class: type[nx.Graph],
    graph_data: Attributes,
    names: Names,
    node_data: Mapping[Node, Attributes],
    tree: Ids,
    edge_data: Sequence[Attributes | None],
) -> nx.Graph:
    T = graph_class()
    T.graph.update(graph_data)
    with gc_paused():
        T.add_nodes_from((node, node_data.get(node, {})) for node in names.nodes)
        edges = zip(names.edges(tree), edge_data, strict=True)
        T.add_edges_from((*edge, data or {}) for edge, data in edges)
    return T
