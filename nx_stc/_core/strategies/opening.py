"""Cheap steps that settle many graphs before any search. Each is sound for the reason it gives."""

import numpy as np

from nx_stc._core.cuts.minimum_cuts import tight_tree
from nx_stc._core.kernels.connectivity import ConnectivityBound
from nx_stc._core.model.bound import Bound
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.exact.small import small_optimum

_FLOW_TURN = 20_000_000


def degree_steps(problem: Problem) -> Steps:
    """Some vertex is a leaf of the tree, and its tree edge carries all its edges."""
    graph, offsets = problem.graph, problem.graph.adjacency.offsets
    least = int(graph.degrees[offsets[1:] > offsets[:-1]].min())
    problem.prove(Bound(least, "degree", None if problem.old_ids is None else graph.vertices()))
    yield from ()


def flow_steps(problem: Problem) -> Steps:
    """Any tree edge between two vertices separates them, so it carries their maximum flow."""
    question, flows = problem.question, ConnectivityBound(problem.graph)
    turn = _FLOW_TURN + 50 * problem.graph.m
    while not flows.finished:
        used = flows.run(turn, max(question.goal, question.bound.value), problem.budget)
        problem.prove(Bound(flows.value, "flow", np.array([flows.source, flows.sink], np.int32)))
        turn = _FLOW_TURN
        yield used


def small_steps(problem: Problem) -> Steps:
    """Solve a simple, unweighted graph whose vertex sets fit in machine words."""
    if not problem.budget.is_spent() and (found := small_optimum(problem.graph)) is not None:
        optimum, tree = found
        problem.offer(tree, optimum)
        if problem.is_open:  # these two give better reasons, if they reach the optimum
            next(flow_steps(problem))
        if problem.is_open and optimum == problem.question.goal + 1:
            next(tight_steps(problem), None)
        problem.prove(Bound(optimum, "search"))
    yield from ()


def tight_steps(problem: Problem) -> Steps:
    """Apply the paper's algorithm if the question is whether stc is the least degree.

    The edge connectivity is at most that degree and stc at least, so only then can they meet.
    The theorem does not cover edges that weigh nothing yet may join the tree.
    """
    graph, least = problem.graph, int(problem.graph.degrees.min())
    if least >= max(problem.question.goal, 1) and graph.w1.all():
        connectivity, tree = tight_tree(graph, problem.budget)
        if tree is not None:
            problem.offer(tree, connectivity)
        elif connectivity == least:
            problem.prove(Bound(least + 1, "tight"))
    yield from ()
