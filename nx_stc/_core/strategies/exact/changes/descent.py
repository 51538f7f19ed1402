"""Each tree that `nearby.pyx` finds lowers the limit, and the search goes on where it is."""

import math

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.objective import NOISE
from nx_stc._core.model.restriction import cut_rooms
from nx_stc._core.search.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.strategies.exact.changes.nearby import NearbySearch


def change_steps(problem: Problem) -> Steps:
    graph, capacities = problem.graph, problem.graph.capacities
    assert capacities is not None
    search = NearbySearch(graph, graph.nearest_allowed(problem.tree[:0]))
    while not search.finished and search.byte_count < BYTE_LIMIT:
        if graph.p == math.inf:
            search.tighten(cut_rooms(graph, limit := problem.limit))
        else:
            search.weigh(capacities.worth / (problem.upper * (1 + NOISE)))
        used = 20_000 + search.run(problem.quantum, problem.budget)
        if (tree := search.take_tree()) is not None:
            problem.offer(tree)
            used += 50_000 + 50 * graph.amounts.size
        elif search.finished and graph.p == math.inf:
            problem.refute(limit)
        elif search.finished:
            problem.prove(Bound(problem.upper, "search"))
        yield used
