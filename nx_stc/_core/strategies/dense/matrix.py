"""A dense block as a matrix."""

import numpy as np

from nx_stc._core.model.graph import Weights
from nx_stc._core.search.problem import Problem

MOST_VERTICES = 3000
_MOST_ENTRIES = 60  # for each edge; a few hubs do not make a graph dense
_LEAST_VERTICES = 19  # below, the table of subsets is quick


def is_dense(problem: Problem) -> bool:
    """Whether branches at the busiest vertex need only half as many vertices as a usual degree."""
    graph = problem.graph
    counts = np.diff(graph.adjacency.offsets)
    has_small_branches = 2 * graph.n <= counts.max() * np.median(counts)
    fits = _LEAST_VERTICES <= graph.n <= min(MOST_VERTICES, (_MOST_ENTRIES * graph.m) ** 0.5)
    fits = fits and graph.w1.sum() < 2**61
    return bool(fits and has_small_branches and graph.w1.all())


def weight_matrix(problem: Problem) -> Weights:
    graph = problem.graph
    weights = np.zeros((graph.n, graph.n), np.int64)
    np.add.at(weights, (graph.tails, graph.heads), graph.w1)
    return weights + weights.T
