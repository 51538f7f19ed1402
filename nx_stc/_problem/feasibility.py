"""Whether any tree, or a given one, is allowed; and if not, why."""

from typing import Any

import networkx as nx
import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.graph import ArrayGraph, Ids, Indices
from nx_stc._problem.sources.source import Source


def check_some_tree_is_allowed(source: Source) -> None:
    graph = source.graph
    if graph.capacities is None:
        return
    is_excluded = graph.capacities.is_excluded
    if graph.included is not None:
        included = np.flatnonzero(graph.included).astype(np.int32)
        if (closed := included[is_excluded[included]]).size:
            raise nx.NetworkXUnfeasible(
                f"the included edges {named(source, closed)} have capacity 0"
            )
        forest = greedy_forest(graph.n, graph.tails, graph.heads, included)
        if len(forest) < len(included):
            cycle = cycle_in(graph, forest, int(np.setdiff1d(included, forest)[0]))
            raise nx.NetworkXUnfeasible(f"the included edges {named(source, cycle)} close a cycle")
    if is_excluded.any():
        part = component_labels(graph.edge_graph(~is_excluded))
        tails, heads = part[graph.tails], part[graph.heads]
        if (tails != heads).any():
            parted = np.unique(np.r_[tails[tails != heads], heads[tails != heads]])
            smallest = parted[np.bincount(part)[parted].argmin()]
            cut = np.flatnonzero((tails == smallest) != (heads == smallest))
            stranded = source.nodes[int((part == smallest).argmax())]
            raise nx.NetworkXUnfeasible(
                f"the edges {named(source, cut)} are excluded or have capacity 0, but they are a "
                f"cut: no other edge leads to the side of {stranded!r}"
            )


def check_partition(source: Source, tree: Ids) -> None:
    if source.statuses is None:
        return
    in_tree = np.isin(np.arange(source.graph.m), tree)
    for status, is_wrong, verb in ("excluded", in_tree, "has"), ("included", ~in_tree, "lacks"):
        if (wrong := np.flatnonzero(is_wrong & (source.statuses == status))).size:
            raise nx.NetworkXError(f"T {verb} the {status} edges {named(source, wrong)}")


def cycle_in(graph: ArrayGraph, forest: Ids, closing: int) -> Indices:
    tails, heads = graph.tails.tolist(), graph.heads.tolist()
    F = nx.Graph((tails[e], heads[e], {"id": e}) for e in forest.tolist())
    F.add_node(tails[closing])  # it may be a loop
    path = nx.shortest_path(F, tails[closing], heads[closing])
    return np.array([*(F[u][v]["id"] for u, v in nx.utils.pairwise(path)), closing])


def named(source: Source, edges: Any) -> str:
    return first_few((repr(source.describe_edge(int(e))) for e in edges), len(edges))
