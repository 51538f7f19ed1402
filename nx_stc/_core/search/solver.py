"""From an instance to a tree and a lower bound: open the graph, split it, and take turns."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from operator import attrgetter
from threading import Lock
from typing import Any

import numpy as np

from nx_stc._core.kernels.budget import OutOfTime
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.memory import prepare_thread
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Congestions, Objective, objective_of
from nx_stc._core.search.agenda import Agenda, EveryBlock, WorstBlockFirst
from nx_stc._core.search.log import Log
from nx_stc._core.search.problem import MOST_PROVED_VERTICES, Notes, Problem, Question
from nx_stc._core.search.strategy import Strategy, Task
from nx_stc._core.search.threads import in_threads

_WORTH_THREADS = 5_000_000
_MOST_TIDYING = 1_000_000


def first_tree(objective: Objective, start: Ids | None) -> tuple[Ids, Congestions]:
    """The best of `start`, a breadth-first forest and the widest; and its edges' congestions."""
    graph, trees = objective.graph, [] if start is None else [start]
    trees.append(graph.nearest_allowed(breadth_first(graph, int(graph.degrees.argmax()))[0]))
    if graph.capacities is not None:
        trees.append(graph.nearest_allowed(trees[0][:0]))
    rated = [(tree, objective.edge_values(tree)) for tree in trees if graph.allows(tree)]
    return min(rated, key=lambda pair: objective.combine(pair[1]))


def without_idle_changes(objective: Objective, tree: Ids) -> Ids:
    """Take back one exchange after another, as long as the tree gets no worse."""
    graph, value = objective.graph, objective.value(tree)
    assert graph.changes is not None
    opened = np.setdiff1d(np.flatnonzero(graph.changes.initial), tree)
    closed = tree[~graph.changes.initial[tree]]
    if len(opened) * len(closed) * (graph.traffic.m + graph.amounts.size) > _MOST_TIDYING:
        return tree
    for old, new in product(opened, closed):
        other = np.sort(np.where(tree == new, old, tree)).astype(np.int32)
        is_tree = len(greedy_forest(graph.n, graph.tails, graph.heads, other)) == len(tree)
        if new in tree and is_tree and graph.allows(other) and objective.value(other) <= value:
            return without_idle_changes(objective, other)
    return tree


class Solver:
    """One search by these `strategies`. The last row of `log` has its bounds at every moment."""

    def __init__(
        self,
        graph: Instance,
        question: Question,
        strategies: Iterable[Strategy],
        start: Ids | None = None,
        workers: int = 1,
        log: Log | None = None,
        may_merge: bool = True,
    ) -> None:
        prepare_thread()  # a result may be certified in another thread than it was read in
        self.question, self.log = question, log or Log()
        self._workers, self._may_merge = workers, may_merge
        objective = objective_of(graph)
        self._strategies = [row for row in strategies if row.takes(objective)]
        self._first_tree, self._first_values = first_tree(objective, start)
        upper = objective.combine(self._first_values)
        self._whole = Problem(graph, self._first_tree, None, question, upper)
        self._unfinished: list[Task] = []
        self._agenda: Agenda | None = None
        self._lock = Lock()
        self.log.improve(question.bound.value, upper, "first-tree")

    def run(self) -> Ids:
        """Until the question is answered or the budget is spent. Return the best tree."""
        whole, budget = self._whole, self.question.budget
        with suppress(OutOfTime):
            self._unfinished = self._open(whole, "graph", "blocks")
        # Even without time, bridges give a bound where blocks add up.
        if not (whole.objective.blocks_add_up or (whole.is_open and not budget.is_spent())):
            return np.sort(whole.tree)
        agenda = self._agenda = self._split()
        self._record(whole)
        with suppress(OutOfTime):
            while self._workers == 1 or agenda.spent < _WORTH_THREADS:
                if not self._take_turn(agenda):
                    break
            else:
                with in_threads(self._workers - 1, lambda: self._work(agenda), budget.cancel):
                    self._work(agenda)
        agenda.finish()
        tree = agenda.blocks.tree()
        return without_idle_changes(whole.objective, tree) if whole.graph.changes else tree

    def _open(self, problem: Problem, *opens: str) -> list[Task]:
        """Give each strategy that `opens` this a turn. Return those that have more to do."""
        unfinished = []
        for strategy in self._strategies:
            if strategy.opens in opens and problem.is_open:
                (task,) = strategy.tasks(problem, 1)
                if (used := task.take_turn()) is not None:
                    self.log.charge(strategy.name, used)
                    unfinished.append(task)
                    task.clock = 0
                self._record(problem)
        return unfinished

    def _split(self) -> Agenda:
        whole, values = self._whole, self._first_values
        if whole.tree is not self._first_tree:
            values = whole.objective.edge_values(whole.tree)
        kind = EveryBlock if whole.objective.blocks_add_up else WorstBlockFirst
        return kind(Decomposition(whole.graph, whole.tree, values), self.question)

    def _work(self, agenda: Agenda) -> None:
        try:
            with suppress(OutOfTime):
                while self._take_turn(agenda):
                    pass
        finally:
            self.question.budget.cancel()

    def _take_turn(self, agenda: Agenda) -> bool:
        """Return whether there is more to do."""
        self.question.budget.check()
        with self._lock:
            if (block := agenda.next_block()) is None:
                return False
            if block not in agenda.opened:
                self._start_block(agenda, block)
                return True
            problem, tasks = agenda.opened[block], agenda.tasks[block]
            if not (idle := [task for task in tasks if not task.is_running]):
                return True
            task = min(idle, key=attrgetter("clock"))
            task.is_running = True
        used = task.take_turn()
        with self._lock:
            task.is_running = False
            if used is None:
                tasks.remove(task)
                self._check_hope(agenda, block, tasks)
            else:
                problem.spent += used
                agenda.spent += used
                if problem.notes is not None:
                    problem.notes["work"] = problem.spent, problem.improved_at
            self._record(problem)
            self.log.charge(task.strategy.name, used or 0)
        return True

    def _start_block(self, agenda: Agenda, block: int) -> None:
        problem = agenda.opened[block] = agenda.new_problem(block)
        if problem.graph.n < self._whole.graph.n:
            self._open(problem, "blocks")
        # Notes are about the block as it was merged then. A lower goal only merges less.
        notes = self._notes_on(problem)
        free_load = notes.setdefault("merged", problem.question.goal)
        if self._may_merge and problem.is_open:
            problem = agenda.opened[block] = problem.merged(free_load)
            if problem.unmerged is not None:
                self._open(problem, "blocks")
        if problem.is_open:
            if problem.question.progress is not None:
                problem.go_on_from(notes)
            tasks = agenda.tasks[block] = []
            for strategy in self._strategies:
                tasks += strategy.tasks(problem, self._workers) if strategy.opens is None else ()
            tasks += self._unfinished
            self._unfinished = []
            self._check_hope(agenda, block, tasks)
        self._record(problem)

    def _notes_on(self, problem: Problem) -> Notes:
        """They name vertices by number, so they serve only the very same arrays and merges."""
        graph, progress = problem.graph, problem.question.progress
        if progress is None or not problem.is_open or problem.old_ids is None:
            return {}
        demands, grades = graph.demands, graph.capacities and graph.capacities.grades
        arrays: list[Any] = [problem.old_ids, graph.ends(), graph.w1, graph.w2, grades]
        arrays += [graph.included, demands and demands.ends(), graph.amounts]
        content = b"|".join(x.tobytes() for x in arrays if x is not None)
        key = hashlib.sha256(content).hexdigest()[:16]
        if progress.get(key, {}).get("merged", -1) > problem.question.goal:
            del progress[key]
        return progress.setdefault(key, {})

    def best_tree(self) -> Ids:
        """Between turns, as when the log is charged."""
        if (agenda := self._agenda) is None:
            return np.sort(self._whole.tree)
        for block, problem in agenda.opened.items():
            agenda.blocks.set_block_tree(block, problem.lift(problem.tree))
        return agenda.blocks.tree()

    def _check_hope(self, agenda: Agenda, block: int, tasks: list[Task]) -> None:
        """Without these checks, nothing would end the run."""
        is_open = block in agenda.opened and agenda.opened[block].is_open
        may_prove = any(task.strategy.gives == "proofs" for task in tasks)
        if self.question.needs_proof and is_open and not may_prove:
            if (problem := agenda.opened[block]).is_beyond_proofs:
                raise ValueError(
                    f"the proof would exceed its limits: it may have {MOST_PROVED_VERTICES:,} "
                    f"vertices, but a block has {problem.graph.n:,}, and no quick bound is enough"
                )
            raise ValueError("the proof would exceed its limits of size or memory")
        if not tasks:
            agenda.close(block)

    def _record(self, problem: Problem) -> None:
        """Log what the last turn on `problem` has gained."""
        upper = self._whole.upper if self._agenda is None else self._agenda.upper()
        lower, last = self.question.bound.value, self.log.rows[-1]
        if lower > last.lower and problem.question.prover:
            self.log.improve(lower, last.upper, problem.question.prover)
        if upper < last.upper and problem.finder:
            self.log.improve(self.log.rows[-1].lower, upper, problem.finder)
