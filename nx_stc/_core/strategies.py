"""The strategies that work on a block, when each starts, and its share of the time."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_stc._core.annealing.rounds import AnnealingRounds
from nx_stc._core.bound import Kind
from nx_stc._core.bounds.centroid.masses import centroid_steps
from nx_stc._core.bounds.product.boundaries import product_steps
from nx_stc._core.bounds.pursuit.dual_pursuit import dual_pursuit_steps
from nx_stc._core.bounds.pursuit.ring_pursuit import ring_pursuit_steps
from nx_stc._core.bounds.stretches.outer_faces import stretch_steps
from nx_stc._core.exact.bond_cover.attempts import BondSearch
from nx_stc._core.exact.cells import cell_steps
from nx_stc._core.exact.clause_learning.descent import clause_steps
from nx_stc._core.exact.subsets.filling import MOST_VERTICES, subset_steps, subset_work
from nx_stc._core.graph import ArrayGraph, Ids
from nx_stc._core.pace import Pace
from nx_stc._core.planar.dual_trees import DualTreeSearch
from nx_stc._core.planar.plane import Plane
from nx_stc._core.problem import Problem, Steps, Task


class Slot(NamedTuple):
    """A strategy's place in the schedule, against a worker's annealing, which has the share 1.

    It starts once that has done `start` units and `start_per_edge` for each edge, and so never
    costs the problems that are over by then.
    """

    share: float
    start: float = 0
    start_per_edge: float = 0
    patience_per_edge: float = 20_000  # of a bound that does not rise; see Pace

    def clock(self, graph: ArrayGraph) -> float:
        return self.start + self.start_per_edge * graph.m


# Tuned on the graphs of docs/figures.md: small ones should end before the dearer strategies start.
_BONDS = Slot(1, start_per_edge=30)  # BondSearch scales its own share
_SUBSETS = Slot(20, 1e5)  # its time is known and short
_CELLS = Slot(1, 1e6)
_STRETCHES = Slot(1, 1e6)
_PRODUCT = Slot(1, 2e6)
_DUAL_TREES = Slot(1, 2e6)
_CLAUSES = Slot(0.1, 5e6, 2000)
_DUAL_PURSUIT = Slot(1.5, 5e6, patience_per_edge=1e6)  # it only rises when a whole game is won
_RING_PURSUIT = Slot(1, 2e7, patience_per_edge=2e5)
_CENTROID = Slot(0.7, 2e7)
_NEXT_WORKER_START = 5e6

_STALLED_SHARE = 0.4  # of a search for trees that has long found none
_SUBSETS_WAIT = 0.1  # of its own work
_UNEVEN_CUT = 10  # light vertices to a cut, from which light bonds are countless
_UNEVEN_CLAUSE_FACTOR = 8
_CLAUSE_EDGES = 300  # clause learning gets nowhere on graphs much larger


def tasks_for(
    problem: Problem, block: ArrayGraph, old_ids: Ids, seed: int, workers: int
) -> list[Task]:
    """`block` is the problem's graph before any merges, and `old_ids` are its vertices."""
    graph, bonds = problem.graph, BondSearch(problem)
    plane = cache(lambda: Plane.of(graph))
    light_degree = cache(lambda: np.sort(graph.degrees)[graph.n // 4])

    def task(steps: Steps, slot: Slot, factor: Callable[[], float] = lambda: workers) -> Task:
        return Task(steps, lambda: slot.share * factor(), slot.clock(graph))

    def paced(steps: Steps, slot: Slot, kind: Kind) -> Task:
        pace = Pace(problem, kind, slot.patience_per_edge * graph.m)
        return task(pace.measured(steps), slot, lambda: workers * pace.factor())

    def if_planar(steps: Callable[[Problem, Plane], Steps]) -> Steps:
        drawn = plane()
        yield 100 * graph.m
        if drawn is not None:
            yield from steps(problem, drawn)

    def unless_planar(steps: Steps) -> Steps:
        if plane() is None:
            yield from steps

    def dual_tree_steps(problem: Problem, plane: Plane) -> Steps:
        return DualTreeSearch(problem, plane, seed).steps()

    def tree_factor() -> float:
        return _STALLED_SHARE if problem.is_stalled else 1

    def clause_factor() -> float:
        is_uneven = problem.limit > _UNEVEN_CUT * light_degree()
        return (
            (_UNEVEN_CLAUSE_FACTOR if is_uneven else 1) * workers * min(1, _CLAUSE_EDGES / graph.m)
        )

    tasks = [task(cell_steps(problem), _CELLS)] if graph.has_double_weights else []
    if graph.n <= MOST_VERTICES:
        wait = _SUBSETS.start + _SUBSETS_WAIT * subset_work(graph.n)
        tasks.append(task(subset_steps(problem), _SUBSETS._replace(start=wait)))
    for worker in range(workers):
        late = _NEXT_WORKER_START * worker
        annealing = AnnealingRounds(problem, seed + worker).steps()
        tasks.append(task(annealing, Slot(1, late), tree_factor))
        tasks.append(task(bonds.steps(), _BONDS._replace(start=late), bonds.share))
    return [
        *tasks,
        paced(if_planar(stretch_steps), _STRETCHES, "dual"),
        task(product_steps(problem, block, old_ids), _PRODUCT),
        task(if_planar(dual_tree_steps), _DUAL_TREES, lambda: workers * tree_factor()),
        task(clause_steps(problem), _CLAUSES, clause_factor),
        paced(if_planar(dual_pursuit_steps), _DUAL_PURSUIT, "dual_pursuit"),
        paced(unless_planar(ring_pursuit_steps(problem, seed)), _RING_PURSUIT, "ring_pursuit"),
        paced(centroid_steps(problem, seed), _CENTROID, "centroid"),
    ]
