"""Asking the clause search for a better tree than the best, until it refutes that."""

from nx_stc._core.bound import Bound
from nx_stc._core.exact.clause_learning.sides import SideSearch
from nx_stc._core.problem import BYTE_LIMIT, Problem, Steps


def clause_steps(problem: Problem) -> Steps:
    search = SideSearch(problem.graph, problem.tree, BYTE_LIMIT)
    while not search.overflowed:
        limit = problem.limit
        used = search.run(problem.quantum, limit, problem.budget)
        if search.tree is not None:
            problem.offer(search.tree)
        if search.refuted:
            problem.prove(Bound(limit + 1, "search"))
        yield used
