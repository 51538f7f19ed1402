"""A row of the table of strategies, and a strategy at work."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Objective
from nx_stc._core.search.problem import Problem, Steps, at_work

#: Units of work, for a block.
Work: TypeAlias = Callable[[Instance], float]

_RIVALRY = 4  # a bound at 80% of the best gets 0.8^4 of its share
_LEAST_FACTOR = 0.03  # of its share, which a faded strategy keeps in case it has more to give
_EXACT_GROWTH = 10  # of the work between two rises of an exact search; a bound's may double
_LAST_SHARE, _LAST_STANDING = 2, 0.2  # what it keeps while one refutation would close the gap
_NEXT_WORKER_START = 5e6


def work(fixed: float = 0, per_edge: float = 0) -> Work:
    return lambda graph: fixed + per_edge * graph.m


@dataclass(frozen=True)
class Strategy:
    """One way to find trees or bounds. It `gives` "proofs" if it can close any gap, given time.

    Attributes
    ----------
    steps
        Its work on a problem, in turns.
    objectives, applies
        When it may run. The latter is asked only once its start has come.
    opens
        "graph": it takes one turn on the whole graph before that is split, and goes on beside the
        first block if it is not done. "blocks": it also takes one on each smaller block, and
        again after any merges.
    share, urgency
        Its work against a worker's annealing, and a factor on that which follows the search.
    start
        The annealer's work before its first turn. It costs nothing on problems solved by then.
    patience
        The work that it may do without raising its bound, before its share fades. None: for ever.
    needs
        What its graph must be. Under a limit on changes, the whole is not split into blocks.
    per_worker
        Whether each worker runs it. Otherwise one does at a time, with the shares of all.
    """

    name: str
    gives: Literal["trees", "bounds", "proofs"]
    steps: Callable[[Problem], Steps]
    objectives: tuple[type[Objective], ...]
    applies: Callable[[Problem], bool] = lambda problem: True
    opens: Literal["graph", "blocks"] | None = None
    share: float = 1
    urgency: Callable[[Problem], float] = lambda problem: 1
    start: Work = lambda graph: 0
    patience: Work | None = None
    needs: Literal["block", "connected", "nothing"] = "block"
    per_worker: bool = False

    def takes(self, objective: Objective) -> bool:
        graph = objective.graph
        if type(objective) not in self.objectives:
            return False
        if graph.changes is None or self.needs == "nothing":
            return True
        return self.needs == "connected" and len(set(component_labels(graph)[graph.tails])) < 2

    def tasks(self, problem: Problem, workers: int) -> list["Task"]:
        start = self.start(problem.graph)
        if not self.per_worker:
            return [Task(self, problem, self.share * workers, start)]
        starts = (start + _NEXT_WORKER_START * worker for worker in range(workers))
        return [Task(self, problem, self.share, start) for start in starts]


@dataclass(eq=False)
class Task:
    """Its `clock` is its work over its share, and the task with the earliest goes next."""

    strategy: Strategy
    problem: Problem
    full_share: float
    clock: float
    is_running: bool = False
    _steps: Steps | None = None
    _best: int = 0
    _work: int = 0
    _work_at_rise: int = 0

    def take_turn(self) -> int | None:
        """Return the work done, or None if the strategy has no more."""
        strategy, problem = self.strategy, self.problem
        if self._steps is None:
            is_in_vain = strategy.gives == "proofs" and problem.is_beyond_proofs
            applies = not is_in_vain and strategy.applies(problem)
            self._steps = strategy.steps(problem) if applies else iter(())
        credit = at_work.set(strategy.name)
        try:
            used = next(self._steps, None)
        finally:
            at_work.reset(credit)
        if used is not None:
            self._work += used
            if (best := problem.best_of.get(strategy.name, 0)) > self._best:
                self._best, self._work_at_rise = best, self._work
            self.clock += used / (self.full_share * strategy.urgency(problem) * self.fading())
        return used

    @cached_property
    def _patience(self) -> float | None:
        return self.strategy.patience and self.strategy.patience(self.problem.graph)

    def fading(self) -> float:
        """A strategy keeps its full share while its bound is the best and still rising.

        It loses share as others get ahead, and once its work is past its patience and a multiple
        of its work at the last rise: at double that, it keeps a quarter. If one refutation would
        close the problem, there are no more rises to expect, so an exact search keeps a good part,
        and more if no other one is ahead.
        """
        problem, patience = self.problem, self._patience
        if patience is None:
            return 1
        best = max(self._best, problem.question.bound.value)
        standing = (self._best / best) ** _RIVALRY if self._best else 1
        is_exact, least = self.strategy.gives == "proofs", _LEAST_FACTOR
        if is_exact and problem.closeness == 1:
            is_beaten = not self._best and problem.question.bound.kind == "search"
            least = _LAST_STANDING if is_beaten else max(_LAST_STANDING, standing)
            least *= min(1, _LAST_SHARE / self.strategy.share)
        allowed = (_EXACT_GROWTH if is_exact else 2) * self._work_at_rise + patience
        return max(least, standing * min(1, allowed / (self._work + 1)) ** 2)
