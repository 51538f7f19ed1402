"""Running one strategy alone."""

import numpy as np

from nx_stc._core.budget import Budget
from nx_stc._core.paths import breadth_first
from nx_stc._core.problem import Problem, Question


def new_problem(graph, k=None):
    tree = breadth_first(graph, 0)[0]
    return Problem(graph, tree, np.arange(graph.n, dtype=np.int32), Question(k, Budget()))


def close(problem, *workers):
    """Give the workers turns until the problem is closed."""
    while problem.is_open:
        for steps in workers:
            if problem.is_open:
                next(steps)
    return problem.question.bound.value, problem.upper
