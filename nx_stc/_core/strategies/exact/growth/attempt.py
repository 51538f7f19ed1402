"""An exact search for long thin blocks, which have few subtrees within the limit.

Start from single leaves, and join subtrees that are known to fit into larger ones that fit too. If
that ends without spanning the graph, no tree is within the limit.
"""

import math

import numpy as np

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import ArrayGraph, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import cut_rooms, restricted
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.search.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.strategies.exact.attempt import ExactAttempt
from nx_stc._core.strategies.exact.growth.branches import BranchGrowth
from nx_stc._core.strategies.exact.proof_log import ProofLog, Step

# Tuned on tori, strips and ladders; on shorter networks, listing the bonds is faster.
_LEAST_LENGTH, _MOST_DEGREE = 30, 32
_QUICK_WORK_PER_EDGE = 10_000


def is_long_and_thin(graph: Instance) -> bool:
    """By the layers of a breadth-first search. A demand would make any cut depend on all."""
    if graph.demands is not None or graph.included is not None:
        return False
    widths = np.bincount(breadth_first(graph, breadth_first(graph, 0)[1][-1])[2])
    is_sparse = np.diff(graph.adjacency.offsets).max() <= _MOST_DEGREE
    return len(widths) >= max(_LEAST_LENGTH, 2 * widths.max()) and is_sparse


def growth_steps(problem: Problem) -> Steps:
    """Far from the optimum, either answer comes quickly, so no attempt is given up."""
    yield from _quick_trees(problem)
    yield from LimitSearch(problem, _GrowthAttempt, halves=True, allowance=math.inf).steps()


def _quick_trees(problem: Problem) -> Steps:
    """Near the optimum a yes is far quicker than a no. So first halve, and take slow for no."""
    low, high = 0, problem.limit
    while (low := max(low, problem.question.goal)) <= (high := min(high, problem.limit)):
        attempt = _GrowthAttempt(problem, (low + high) // 2, None)
        for used in attempt.steps():
            attempt.spent += used
            yield used
            if attempt.spent > _QUICK_WORK_PER_EDGE * problem.graph.m:
                low = attempt.limit + 1
                break
        if attempt.is_hopeless:
            high = attempt.limit - 1
        if high - low < high // 50:
            return


class _GrowthAttempt(ExactAttempt):
    def steps(self) -> Steps:
        problem = self.problem
        restriction = restricted(problem.graph, self.limit).in_preorder()
        graph = restriction.graph
        rooms = cut_rooms(graph, restriction.limit)
        yield 50_000 + 200 * graph.m
        growth = BranchGrowth(graph, rooms, _cycle_labels(graph), BYTE_LIMIT)
        used = 50_000 + 300 * graph.m
        while not (growth.finished or growth.overflowed):
            yield used
            used = growth.run(problem.quantum, problem.budget)
        if growth.tree is not None:
            self._succeed(restriction, growth.tree)
        elif growth.overflowed:
            self.is_hopeless = True
        else:
            if problem.question.needs_proof:
                self._log = ProofLog(restriction)
                used += self._write(growth.derivations()) + self._write([Step.CLOSED])
            self._refute()
        yield used


def _cycle_labels(graph: ArrayGraph) -> Weights:
    """Random bits for each edge that cancel at each vertex, and so over each cut.

    The edges outside a spanning tree get any; the tree's then follow from the leaves up.
    """
    tree, _, distance = breadth_first(graph, 0)
    labels = np.random.default_rng(0).integers(-(2**63), 2**63, (graph.m, 2))
    labels[tree] = 0
    sums = np.zeros((graph.n, 2), np.int64)
    for ends in graph.tails, graph.heads:
        np.bitwise_xor.at(sums, ends, labels)
    ends = graph.ends()[tree]
    child, parent = np.take_along_axis(ends, np.argsort(-distance[ends], axis=1), axis=1).T
    upwards = np.argsort(-distance[child])
    for column in range(2):
        below = sums[:, column].tolist()
        for v, u in zip(child[upwards].tolist(), parent[upwards].tolist(), strict=True):
            below[u] ^= below[v]
        labels[tree, column] = np.array(below)[child]
    return labels
