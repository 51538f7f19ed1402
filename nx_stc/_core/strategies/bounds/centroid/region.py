"""The part of the traffic in which a flow is sent, and how full that makes it."""

from fractions import Fraction

import numpy as np

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import ArrayGraph, Ids, Weights
from nx_stc._core.search.problem import Problem


def hardest_region(problem: Problem, most_edges: int) -> tuple[ArrayGraph, Ids]:
    """The positive edges of the traffic joined to the best tree's busiest edge, nearest first."""
    graph, tree = problem.graph, problem.tree
    positive, vertices = graph.traffic.subgraph(np.flatnonzero(graph.traffic.w1))
    busiest = graph.tails[tree[graph.loads(tree).argmax()]]
    centre = min(int(np.searchsorted(vertices, busiest)), positive.n - 1)
    _, order, distance = breadth_first(positive, centre)
    rank = np.argsort(order)
    last_end = np.maximum(rank[positive.tails], rank[positive.heads])
    component_size = np.r_[np.flatnonzero(distance[order] == 0), positive.n][1]
    edges = np.argsort(last_end, kind="stable")[:most_edges]
    region, chosen = positive.subgraph(edges[last_end[edges] < component_size])
    return region, vertices[chosen]


def usage(load: Weights, weights: Weights) -> Fraction:
    """The largest load over weight, exactly."""
    nearly = load / weights
    fullest = np.unique(np.c_[load, weights][nearly >= nearly.max() * (1 - 1e-9)], axis=0)
    return max(Fraction(*pair) for pair in fullest.tolist())
