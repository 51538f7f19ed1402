"""Trees of a dense block: for one root after another, share out the vertices among its branches."""

from itertools import count

import numpy as np

from nx_stc._core.kernels.paths import breadth_first, component_labels
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.dense.matrix import weight_matrix
from nx_stc._core.strategies.dense.regrouper import Regrouper
from nx_stc._core.strategies.trees.annealing.even_branches import even_branches

_HEATS = 0.3, 0.5  # of the mean weight
_PATIENCE, _GROWTH = 200, 1.3  # times n² units, without a gain; from one root to the next


def regrouping_steps(problem: Problem) -> Steps:
    graph, weights = problem.graph, problem.shared(weight_matrix)
    noise = np.random.default_rng(next(problem.seeds))
    by_degree = np.argsort(-np.diff(graph.adjacency.offsets), kind="stable")
    yield 100_000 + 5 * graph.n**2
    for attempt in count():
        if problem.promising_centres:
            root = problem.promising_centres[-1]
        else:
            root = int(by_degree[int(min(1 + attempt, graph.n) ** noise.random()) - 1])
        branches = _branches(graph, even_branches(graph, root, int(noise.integers(2**63))), root)
        heat, seed = noise.uniform(*_HEATS) * graph.mean_weight, int(noise.integers(2**63))
        regrouper = Regrouper(graph, weights, branches, problem.limit, heat, seed)
        yield 100_000 + 60 * graph.m
        patience = left = _PATIENCE * graph.n**2 * _GROWTH**attempt
        offered = problem.upper
        while left > 0:
            regrouper.limit = min(regrouper.limit, problem.limit)
            left -= (used := regrouper.run(problem.quantum, problem.budget))
            if regrouper.best_cut < min(offered, problem.upper):
                offered, left = regrouper.best_cut, patience
                problem.offer(_tree(graph, regrouper.best, root))
                used += 40 * graph.m
            yield used


def _branches(graph: ArrayGraph, tree: Ids, root: int) -> Ids:
    below = tree[(graph.tails[tree] != root) & (graph.heads[tree] != root)]
    labels = component_labels(graph.edge_graph(below))
    labels[root] = -1
    return np.unique(labels, return_inverse=True)[1].astype(np.int32) - 1


def _tree(graph: ArrayGraph, branches: Ids, root: int) -> Ids:
    tails, heads = branches[graph.tails], branches[graph.heads]
    usable = np.flatnonzero((tails == heads) | (np.minimum(tails, heads) < 0)).astype(np.int32)
    return usable[breadth_first(graph.edge_graph(usable), root)[0]]
