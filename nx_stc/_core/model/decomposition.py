"""A graph as its blocks, with a spanning tree for each."""

from dataclasses import replace

import numpy as np

from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.blocks import label_blocks, pull_apart
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights, demand_graph
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.locality import local_edge_order
from nx_stc._core.model.objective import objective_of
from nx_stc._core.model.scenarios import merged


class Decomposition:
    """`uppers` starts as the congestion of `tree` within each block."""

    def __init__(self, graph: Instance, tree: Ids, loads: Weights | Floats) -> None:
        self.whole = graph
        self.count, labels = label_blocks(graph)
        if graph.changes is not None:
            self.count, labels = min(1, self.count), 0 * labels  # the blocks share the changes
        arrays = pull_apart(graph, self.count, labels, local_edge_order(graph))
        self._tails, self._heads, self._old_vertex, self._old_edge = arrays[:4]
        self._vertex_start, self._edge_start = arrays[4:]
        self._in_tree = np.zeros(graph.m, bool)
        self._in_tree[tree] = True
        self.uppers = objective_of(graph).by_block(loads, labels[tree], self.count)

    @property
    def sizes(self) -> Ids:
        """The number of edges in each block."""
        return np.diff(self._edge_start)

    def _edges(self, block: int) -> slice:
        return slice(self._edge_start[block], self._edge_start[block + 1])

    def old_edges(self, block: int) -> Ids:
        return self._old_edge[self._edges(block)]

    def block(self, block: int) -> tuple[Instance, Ids]:
        """The block as a graph of its own, and the old ids of its vertices."""
        edges, first = self._edges(block), self._vertex_start[block]
        old_ids = self._old_vertex[first : self._vertex_start[block + 1]]
        old_edges = self.old_edges(block)
        tails, heads = self._tails[edges] - first, self._heads[edges] - first
        w1, w2 = self.whole.w1[old_edges], self.whole.w2[old_edges]
        graph, whole = Instance(len(old_ids), tails, heads, w1, w2), self.whole
        if whole.capacities is not None:
            included = None if whole.included is None else whole.included[old_edges]
            graph = replace(
                graph,
                demands=self._demands(old_ids, old_edges),
                p=whole.p,
                is_duplex=whole.is_duplex,
                capacities=whole.capacities.take(old_edges),
                included=included if included is not None and included.any() else None,
            )
        if whole.scenarios is not None:
            gate = self._gates(old_ids, old_edges)
            sent = (case.demands or whole.edge_graph(old_edges[:0]) for case in whole.cases)
            cases = [x.edge_graph(x.tails != x.heads) for x in (y.renumbered(gate) for y in sent)]
            demands, scenarios = merged(graph.n, cases, whole.is_duplex)
            graph = replace(graph, demands=demands, scenarios=scenarios)
        if whole.changes is not None:
            changes = whole.changes._replace(initial=whole.changes.initial[old_edges])
            graph = replace(graph, changes=changes)
        if whole.feeder is not None:
            gates = self._gates(old_ids, old_edges)
            graph = replace(graph, feeder=whole.feeder.shrunk(graph.n, gates, old_edges))
        return graph, old_ids

    def _demands(self, old_ids: Ids, old_edges: Ids) -> ArrayGraph | None:
        """In every tree, a demand's path enters and leaves a block at the same two vertices."""
        if (demands := self.whole.demands) is None:
            return None
        gate = self._gates(old_ids, old_edges)
        ends = gate[demands.tails], gate[demands.heads]
        inside = demand_graph(len(old_ids), *ends, demands.w1, self.whole.is_duplex)
        if inside is None and (tiny := np.flatnonzero(ends[0] != ends[1])[:1]).size:
            # It was rounded to 0, but a proof may merge only where the user's block has none.
            return ArrayGraph.from_edges(len(old_ids), np.c_[ends][tiny], demands.w1[tiny])
        return inside

    def _gates(self, old_ids: Ids, old_edges: Ids) -> Ids:
        """For each vertex of the whole graph, the block's vertex through which it is reached."""
        is_outside = self._in_tree.copy()
        is_outside[old_edges] = False
        part = component_labels(self.whole.edge_graph(is_outside))
        gate = np.zeros(self.whole.n, np.int32)  # of each part; 0 in other components
        gate[part[old_ids]] = np.arange(len(old_ids))
        return gate[part]

    def block_tree(self, block: int) -> Ids:
        return self._in_tree[self.old_edges(block)].nonzero()[0].astype(np.int32)

    def set_block_tree(self, block: int, tree: Ids) -> None:
        old_edges = self.old_edges(block)
        self._in_tree[old_edges] = False
        self._in_tree[old_edges[tree]] = True

    def tree(self) -> Ids:
        return self._in_tree.nonzero()[0].astype(np.int32)
