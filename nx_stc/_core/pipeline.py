"""From a graph to a tree and a lower bound: first the cheap answers, then block by block."""

import heapq
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Lock

import numpy as np

from nx_stc._core.bounds.bound import Bound
from nx_stc._core.bounds.connectivity import ConnectivityBound
from nx_stc._core.budget import OutOfTime
from nx_stc._core.cuts.minimum_cuts import tight_tree
from nx_stc._core.evaluate import edge_loads
from nx_stc._core.graph import ArrayGraph, Ids, Weights
from nx_stc._core.problem import Problem, Question, Steps, Task
from nx_stc._core.reduce.decomposition import Decomposition
from nx_stc._core.reduce.series_parallel import Reduction
from nx_stc._core.searches import breadth_first
from nx_stc._core.strategies import tasks_for

_WORTH_THREADS = 5_000_000
_LONG_TURN = 50_000_000


def first_tree(graph: ArrayGraph, start: Ids | None) -> tuple[Ids, Weights]:
    """A breadth-first forest or `start`, whichever is better, and its loads."""
    tree = breadth_first(graph, int(graph.degrees.argmax()))[0]
    loads = edge_loads(graph, tree)
    if start is not None:
        start_loads = edge_loads(graph, start)
        if start_loads.max(initial=0) <= loads.max(initial=0):
            return start, start_loads
    return tree, loads


class Pipeline:
    """One call's search. `question.bound` and `upper` hold at every moment."""

    def __init__(
        self, graph: ArrayGraph, question: Question, seed: int, workers: int, start: Ids | None
    ) -> None:
        self.graph, self.question, self.seed, self.workers = graph, question, seed, workers
        self._tree, self._loads = first_tree(graph, start)
        self._upper = int(self._loads.max(initial=0))
        self._blocks: Decomposition | None = None
        self._opened: dict[int, tuple[Reduction, Problem, list[Task]]] = {}
        self._by_load: list[tuple[int, int]] = []
        self._waiting: deque[int] = deque()
        self._spent = self._spent_elsewhere = 0
        self._flows: Task | None = None
        self._lock = Lock()

    @property
    def upper(self) -> int:
        """The best congestion so far, or more."""
        return max(self._upper, self.question.bound.value)

    @property
    def is_open(self) -> bool:
        return self._upper > self.question.goal and not self.question.is_refuted

    def tree(self) -> Ids:
        if self._blocks is None:
            return np.sort(self._tree)
        for block in list(self._opened):
            self._close(block)
        return self._blocks.tree()

    def run(self) -> None:
        with suppress(OutOfTime):
            self._run_cheap_steps()
            self.question.budget.check()
            if self.is_open:
                self._search_blocks()

    def _run_cheap_steps(self) -> None:
        graph, question = self.graph, self.question
        if not self._upper:
            return
        degrees = graph.degrees[np.diff(graph.adjacency.offsets) > 0]
        question.prove(Bound(int(degrees.min()), "degree"))  # some vertex is a leaf
        if self.is_open:
            steps = self._flow_steps()
            if next(steps, None) is not None:
                self._flows = Task(steps, lambda: 0.3)
        if self.is_open and (tree := self._tight_tree(graph, None)) is not None:
            self._tree, self._upper = tree, question.bound.value

    def _flow_steps(self) -> Steps:
        question, flows = self.question, ConnectivityBound(self.graph)
        work = 20_000_000 + 50 * self.graph.m
        while not flows.finished:
            used = flows.run(work, max(question.goal, question.bound.value), question.budget)
            pair = np.array([flows.source, flows.sink], np.int32)
            question.prove(Bound(flows.value, "flow", pair))
            if not flows.finished:
                yield used
                work = 20_000_000

    def _tight_tree(self, graph: ArrayGraph, old_ids: Ids | None) -> Ids | None:
        """Apply the paper's algorithm if the question is whether stc is the least degree.

        The edge connectivity is at most that degree and stc at least, so only then can they meet.
        The theorem does not cover surcharges, or edges that weigh nothing yet may join the tree.
        """
        question, least = self.question, int(graph.degrees.min())
        if least < max(question.goal, 1) or graph.has_double_weights or not graph.w1.all():
            return None
        question.prove(Bound(least, "degree", old_ids))
        if question.is_refuted:
            return None
        connectivity, tree = tight_tree(graph, question.budget)
        if tree is None and connectivity == least:
            question.prove(Bound(least + 1, "tight"))
        return tree

    # Taking turns

    def _search_blocks(self) -> None:
        self._blocks = Decomposition(self.graph, self._tree, self._loads)
        uppers = self._blocks.uppers
        self._waiting = deque(np.flatnonzero(uppers > self.question.goal).tolist())
        self._by_load = sorted((-int(uppers[block]), block) for block in self._waiting)
        while self.workers == 1 or self._spent < _WORTH_THREADS:
            if not self._take_turn():
                return
        with ThreadPoolExecutor(self.workers - 1) as pool:
            try:
                helpers = [pool.submit(self._work) for _ in range(self.workers - 1)]
                self._work()
            finally:
                self.question.budget.cancel()
        for helper in helpers:
            helper.result()

    def _work(self) -> None:
        try:
            with suppress(OutOfTime):
                while self._take_turn():
                    pass
        finally:
            self.question.budget.cancel()

    def _take_turn(self) -> bool:
        self.question.budget.check()
        with self._lock:
            block = self._choose_block()
            if block is None:
                return False
            if block not in self._opened:
                self._open(block)
                return True
            _, problem, tasks = self._opened[block]
            idle = [task for task in tasks if not task.is_running]
            task = min(idle, key=lambda task: task.clock)
            task.is_running = True
        used = next(task.steps, None)
        with self._lock:
            task.is_running = False
            if used is None:
                tasks.remove(task)
            else:
                task.clock += used / task.share()
                problem.spent += used
                self._spent += used
        return True

    def _choose_block(self) -> int | None:
        """The block that sets the maximum; once that takes long, others too, for their bounds."""
        assert self._blocks is not None
        while True:
            if not self._by_load:
                self._upper = self.question.goal
                return None
            known, block = self._by_load[0]
            self._upper = self._block_upper(block)
            if self._upper <= self.question.goal:
                heapq.heappop(self._by_load)
                self._close(block)
            elif self._upper < -known:
                heapq.heapreplace(self._by_load, (-self._upper, block))
            else:
                break
        if self.question.is_refuted:
            return None
        if self._spent > self._spent_elsewhere + _LONG_TURN:
            self._spent_elsewhere += _LONG_TURN
            while self._block_upper(other := self._waiting.popleft()) <= self.question.goal:
                if other == block:
                    return block
            self._waiting.append(other)
            return other
        return block

    def _block_upper(self, block: int) -> int:
        assert self._blocks is not None
        if block in self._opened:
            return self._opened[block][1].upper
        return int(self._blocks.uppers[block])

    def _open(self, block: int) -> None:
        blocks, question = self._blocks, self.question
        assert blocks is not None
        graph, old_ids = blocks.block(block)
        is_untested = 3 < graph.n < self.graph.n
        if is_untested and (tree := self._tight_tree(graph, old_ids)) is not None:
            blocks.set_block_tree(block, tree)
            blocks.uppers[block] = question.goal
            return
        reduction = Reduction(graph, question.goal)
        tree = reduction.project(blocks.block_tree(block))
        problem = Problem(reduction.graph, tree, old_ids[reduction.vertices], question)
        tasks = []
        if reduction.graph.m == 1:
            problem.prove(Bound(int(reduction.graph.w1[0]), "flow", np.arange(2, dtype=np.int32)))
            problem.prove(Bound(problem.upper, "search"))
        elif problem.is_open:
            tasks = tasks_for(problem, self.seed, self.workers)
            if self._flows is not None:
                tasks.append(self._flows)
                self._flows = None
        self._opened[block] = reduction, problem, tasks

    def _close(self, block: int) -> None:
        assert self._blocks is not None
        if block in self._opened:
            reduction, problem, _ = self._opened.pop(block)
            self._blocks.set_block_tree(block, reduction.lift(problem.tree))
            self._blocks.uppers[block] = problem.upper
