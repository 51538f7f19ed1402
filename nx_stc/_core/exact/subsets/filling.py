"""Filling the table of subsets in turns."""

from nx_stc._core.bound import Bound
from nx_stc._core.exact.subsets.table import SubsetSearch
from nx_stc._core.problem import Problem, Steps

#: The table then takes 15 MB and a few tenths of a second. Each further vertex triples the time.
MOST_VERTICES = 18


def subset_work(n: int) -> int:
    """About the units that a graph on n vertices takes."""
    return 3 ** (n - 1) // 2


def subset_steps(problem: Problem) -> Steps:
    """Each pass narrows the gap by 15 bits, and seldom more than two are needed."""
    while True:
        limit = problem.limit
        search = SubsetSearch(problem.graph, min(problem.question.goal, limit), limit)
        while not search.finished:
            used = search.run(problem.quantum, problem.budget)
            if search.tree is not None:
                problem.offer(search.tree)
            if search.lower:
                problem.prove(Bound(search.lower, "search"))
            yield used
