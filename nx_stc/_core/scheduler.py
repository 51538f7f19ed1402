"""Sharing out turns among blocks, strategies and threads."""

import heapq
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Lock

import numpy as np

from nx_stc._core.bound import Bound
from nx_stc._core.budget import OutOfTime
from nx_stc._core.cuts.tight_question import try_tight_tree
from nx_stc._core.graph import Ids
from nx_stc._core.problem import Problem, Question, Task
from nx_stc._core.reduce.decomposition import Decomposition
from nx_stc._core.reduce.series_parallel import Reduction
from nx_stc._core.strategies import tasks_for

_WORTH_THREADS = 5_000_000
_LONG_TURN = 50_000_000


class Scheduler:
    """`upper` is the load of the worst block. `unfinished` tasks go on beside the first one."""

    def __init__(
        self,
        blocks: Decomposition,
        question: Question,
        seed: int,
        workers: int,
        unfinished: list[Task],
    ) -> None:
        self.upper = int(blocks.uppers.max())
        self._blocks, self._question, self._seed, self._workers = blocks, question, seed, workers
        self._unfinished = unfinished
        self._waiting = deque(np.flatnonzero(blocks.uppers > question.goal).tolist())
        self._by_load = sorted((-int(blocks.uppers[block]), block) for block in self._waiting)
        self._opened: dict[int, tuple[Callable[[Ids], Ids], Problem, list[Task]]] = {}
        self._spent = self._spent_elsewhere = 0
        self._lock = Lock()

    def tree(self) -> Ids:
        for block in list(self._opened):
            self._close(block)
        return self._blocks.tree()

    def run(self) -> None:
        while self._workers == 1 or self._spent < _WORTH_THREADS:
            if not self._take_turn():
                return
        with ThreadPoolExecutor(self._workers - 1) as pool:
            try:
                helpers = [pool.submit(self._work) for _ in range(self._workers - 1)]
                self._work()
            finally:
                self._question.budget.cancel()
        for helper in helpers:
            helper.result()

    def _work(self) -> None:
        try:
            with suppress(OutOfTime):
                while self._take_turn():
                    pass
        finally:
            self._question.budget.cancel()

    def _take_turn(self) -> bool:
        self._question.budget.check()
        with self._lock:
            block = self._choose_block()
            if block is None:
                return False
            if block not in self._opened:
                self._open(block)
                return True
            _, problem, tasks = self._opened[block]
            idle = [task for task in tasks if not task.is_running]
            if not idle:  # only until the block's later tasks are added
                return True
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
        while True:
            if not self._by_load:
                self.upper = self._question.goal
                return None
            known, block = self._by_load[0]
            self.upper = self._block_upper(block)
            if self.upper <= self._question.goal:
                heapq.heappop(self._by_load)
                self._close(block)
            elif self.upper < -known:
                heapq.heapreplace(self._by_load, (-self.upper, block))
            else:
                break
        if self._question.is_refuted:
            return None
        if self._spent > self._spent_elsewhere + _LONG_TURN:
            self._spent_elsewhere += _LONG_TURN
            while self._block_upper(other := self._waiting.popleft()) <= self._question.goal:
                if other == block:
                    return block
            self._waiting.append(other)
            return other
        return block

    def _block_upper(self, block: int) -> int:
        if block in self._opened:
            return self._opened[block][1].upper
        return int(self._blocks.uppers[block])

    def _open(self, block: int) -> None:
        blocks, question = self._blocks, self._question
        graph, old_ids = blocks.block(block)
        if not graph.is_plain:  # merges depend on the limit, so each exact search makes its own
            problem = Problem(graph, blocks.block_tree(block), old_ids, question)
            tasks = tasks_for(problem, graph, old_ids, self._seed, self._workers)
            self._opened[block] = (lambda tree: tree), problem, tasks
            return
        is_untested = 3 < graph.n < blocks.whole.n
        if is_untested and (tree := try_tight_tree(graph, old_ids, question)) is not None:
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
            tasks = tasks_for(problem, graph, old_ids, self._seed, self._workers)
            tasks += self._unfinished
            self._unfinished = []
        self._opened[block] = reduction.lift, problem, tasks

    def _close(self, block: int) -> None:
        if block in self._opened:
            lift, problem, _ = self._opened.pop(block)
            self._blocks.set_block_tree(block, lift(problem.tree))
            self._blocks.uppers[block] = problem.upper
