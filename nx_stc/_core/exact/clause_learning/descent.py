"""Asking the clause search for a better tree than the best, until it refutes that."""

from nx_stc._core.exact.clause_learning.sides import SideSearch
from nx_stc._core.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.reduce.restriction import cut_rooms


def clause_steps(problem: Problem) -> Steps:
    search = SideSearch(problem.graph, problem.tree, BYTE_LIMIT)
    tightened_to = None
    while not search.overflowed:
        if (limit := problem.limit) != tightened_to:
            search.tighten(cut_rooms(problem.graph, tightened_to := limit))
        used = search.run(problem.quantum, problem.budget)
        if search.tree is not None:
            problem.offer(search.tree)
        if search.refuted:
            problem.refute(limit)
        yield used
