"""Branch and bound on the electrical flow: see `opening_search.pyx`."""

import math

from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.exact.feeders.grid import Grid
from nx_stc._core.strategies.exact.feeders.opening_search import OpeningSearch

_MOST_ERROR = 1e-3  # beyond this the errors are no longer small enough to be estimated


def opening_steps(problem: Problem) -> Steps:
    grid = problem.shared(Grid)
    if (flow := grid.electrical) is None:
        return
    search = OpeningSearch(grid.chains, flow)
    while not search.finished:
        ceiling = grid.ceiling * (1 + flow.error) + flow.lent
        search.ceiling = ceiling if flow.error < _MOST_ERROR else math.inf
        used = 20_000 + search.run(problem.quantum, problem.budget)
        if (openings := search.take_tree()) is not None:
            grid.offer(openings)
            used += 50_000 + 50 * problem.graph.m
        if search.finished:
            grid.prove(math.inf)
        yield used
