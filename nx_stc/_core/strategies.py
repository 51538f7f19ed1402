"""The strategies that work on a block, and their shares of the time."""

from functools import cache

import numpy as np

from nx_stc._core.annealing.rounds import AnnealingRounds
from nx_stc._core.bounds.centroid import centroid_steps
from nx_stc._core.bounds.dual_distances import dual_steps
from nx_stc._core.exact.bond_cover.attempts import BondSearch
from nx_stc._core.exact.cells import cell_steps
from nx_stc._core.exact.clause_learning.descent import clause_steps
from nx_stc._core.exact.subsets.filling import MOST_VERTICES, subset_steps, subset_work
from nx_stc._core.problem import Problem, Task


def tasks_for(problem: Problem, seed: int, workers: int) -> list[Task]:
    """A task that starts late never costs the problems that are over before then."""
    graph = problem.graph
    bonds = BondSearch(problem)

    def tree_share() -> float:
        return 0.4 if problem.is_stalled else 1.0

    def clause_share() -> float:
        # It comes into its own where weights differ so much that light bonds are countless.
        is_uneven = problem.limit > 30 * typical_weight()
        return (0.8 if is_uneven else 0.1) * workers * min(1, 300 / graph.m)

    typical_weight = cache(lambda: np.median(graph.w1))
    tasks = [Task(cell_steps(problem), lambda: workers, 1e6)] if graph.has_double_weights else []
    if graph.n <= MOST_VERTICES:
        # Its time is known, so it waits until the others have had a fraction of that.
        tasks.append(Task(subset_steps(problem), lambda: 20.0, 1e5 + subset_work(graph.n) / 10))
    for worker in range(workers):
        late = 5e6 * worker
        tasks.append(Task(AnnealingRounds(problem, seed + worker).steps(), tree_share, late))
        tasks.append(Task(bonds.steps(), bonds.share, late + 30 * graph.m))
    return [
        *tasks,
        Task(dual_steps(problem), clock=1e6),
        Task(clause_steps(problem), clause_share, 5e6 + 2000 * graph.m),
        Task(centroid_steps(problem, seed), lambda: 0.12 * workers, 1e8),
    ]
