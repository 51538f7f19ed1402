"""Whether any tree, or a given one, is allowed; and if not, why."""

import networkx as nx
import numpy as np

from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import breadth_first, component_labels
from nx_stc._core.model.graph import ArrayGraph, Ids, Indices
from nx_stc._core.model.instance import Instance
from nx_stc._problem.capacities import Statuses
from nx_stc._problem.names import Names


def check_some_tree_is_allowed(graph: Instance, names: Names) -> None:
    if graph.capacities is None:
        return
    is_excluded = graph.capacities.is_excluded
    if graph.included is not None:
        included = np.flatnonzero(graph.included).astype(np.int32)
        if (closed := included[is_excluded[included]]).size:
            raise nx.NetworkXUnfeasible(
                f"the included edges {names.describe_all(closed)} have capacity 0"
            )
        forest = greedy_forest(graph.n, graph.tails, graph.heads, included)
        if len(forest) < len(included):
            cycle = cycle_in(graph, forest, int(np.setdiff1d(included, forest)[0]))
            raise nx.NetworkXUnfeasible(
                f"the included edges {names.describe_all(cycle)} close a cycle"
            )
    if is_excluded.any():
        part = component_labels(graph.edge_graph(~is_excluded))
        tails, heads = part[graph.tails], part[graph.heads]
        if (tails != heads).any():
            parted = np.unique(np.r_[tails[tails != heads], heads[tails != heads]])
            smallest = parted[np.bincount(part)[parted].argmin()]
            cut = np.flatnonzero((tails == smallest) != (heads == smallest))
            stranded = names.nodes[int((part == smallest).argmax())]
            raise nx.NetworkXUnfeasible(
                f"the edges {names.describe_all(cut)} are excluded or have capacity 0, but "
                f"they are a cut: no other edge leads to the side of {stranded!r}"
            )


def check_partition(statuses: Statuses | None, names: Names, tree: Ids) -> None:
    if statuses is None:
        return
    in_tree = np.isin(np.arange(len(statuses)), tree)
    for status, is_wrong, verb in ("excluded", in_tree, "has"), ("included", ~in_tree, "lacks"):
        if (wrong := np.flatnonzero(is_wrong & (statuses == status))).size:
            raise nx.NetworkXError(f"T {verb} the {status} edges {names.describe_all(wrong)}")


def cycle_in(graph: ArrayGraph, forest: Ids, closing: int) -> Indices:
    """The path of the `forest` from the tail of `closing` to its head, and then that edge."""
    start, v, path = int(graph.tails[closing]), int(graph.heads[closing]), [closing]
    places, order, distance = breadth_first(graph.edge_graph(forest), start)
    way_in = np.zeros(graph.n, int)
    way_in[order[distance[order] > 0]] = forest[places]
    while v != start:
        path.append(e := int(way_in[v]))
        v ^= int(graph.tails[e] ^ graph.heads[e])
    return np.array(path[::-1])
