"""Which block to work on next, and what the blocks' bounds come to."""

import heapq
from abc import ABC, abstractmethod
from collections import deque
from typing import Any

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Problem, Question
from nx_stc._core.search.strategy import Task

_LONG_TURN = 50_000_000
_OPENING_WORK = 500_000  # about what a small block takes


class Agenda(ABC):
    """`opened` holds the blocks that are being worked on, and `spent` is the work on all."""

    def __init__(self, blocks: Decomposition, question: Question) -> None:
        self.blocks, self.question = blocks, question
        self.opened: dict[int, Problem] = {}
        self.tasks: dict[int, list[Task]] = {}
        self.spent = 0

    @abstractmethod
    def upper(self) -> Any:
        """The value of the best tree, or more. It also brings `question.bound` up to date."""

    @abstractmethod
    def next_block(self) -> int | None:
        """None once the question is answered, or no block is left to work on."""

    def new_problem(self, block: int) -> Problem:
        graph, old_ids = self.blocks.block(block)
        tree, upper = self.blocks.block_tree(block), self.blocks.uppers.item(block)
        return Problem(graph, tree, old_ids, self.question, upper)

    def close(self, block: int) -> None:
        """For good: it is solved, or no strategy has more to try."""
        if (problem := self.opened.pop(block, None)) is not None:
            self.blocks.set_block_tree(block, problem.lift(problem.tree))
            self.blocks.uppers[block] = problem.upper
            self.tasks.pop(block, None)
            problem.release()

    def finish(self) -> None:
        for block in list(self.opened):
            self.close(block)


class WorstBlockFirst(Agenda):
    """Where the worst block sets the value, any other only has to get down to the best bound."""

    def __init__(self, blocks: Decomposition, question: Question) -> None:
        super().__init__(blocks, question)
        self._waiting = deque(np.flatnonzero(blocks.uppers > question.goal).tolist())
        self._by_load = sorted((-blocks.uppers.item(block), block) for block in self._waiting)
        self._closed: set[int] = set()
        self._worst_closed = self._spent_elsewhere = 0

    def _block_upper(self, block: int) -> int:
        return self.opened[block].upper if block in self.opened else self.blocks.uppers.item(block)

    def _is_open(self, block: int) -> bool:
        return block not in self._closed and self._block_upper(block) > self.question.goal

    def _worst_open(self) -> int | None:
        while self._by_load:
            known, block = self._by_load[0]
            if not self._is_open(block):
                heapq.heappop(self._by_load)
                self.close(block)
            elif (upper := self._block_upper(block)) < -known:
                heapq.heapreplace(self._by_load, (-upper, block))
            else:
                return block
        return None

    def upper(self) -> int:
        worst = 0 if self._worst_open() is None else -self._by_load[0][0]
        return max(worst, self._worst_closed, self.question.goal, self.question.bound.value)

    def next_block(self) -> int | None:
        """The worst; once that takes long, others too, for their bounds."""
        if (block := self._worst_open()) is None or self.question.is_refuted:
            return None
        if self.spent > self._spent_elsewhere + _LONG_TURN:
            self._spent_elsewhere += _LONG_TURN
            while not self._is_open(other := self._waiting.popleft()):
                if other == block:  # another worker has just solved it
                    return block
            self._waiting.append(other)
            return other
        return block

    def close(self, block: int) -> None:
        self._closed.add(block)
        self._worst_closed = max(self._worst_closed, self._block_upper(block))
        super().close(block)


class EveryBlock(Agenda):
    """Where the blocks add up, each is a question of its own.

    Half of the work opens new blocks, largest first; the rest is shared by their sizes.
    """

    def __init__(self, blocks: Decomposition, question: Question) -> None:
        super().__init__(blocks, question)
        self._combine = objective_of(blocks.whole).combine
        self._lowers = np.where(blocks.sizes == 1, blocks.uppers, 0.0)  # a bridge is in every tree
        by_size = np.argsort(blocks.sizes, kind="stable")
        self._unopened = by_size[(blocks.uppers > self._lowers)[by_size]].tolist()
        self._running: list[tuple[float, int]] = []  # by work per edge
        self._parts: list[Bound] = []
        self._opening_work, question.prover = 0, "bridges"
        self._add_up()

    def _add_up(self) -> None:
        """This takes time for each block, so it is done only now and then."""
        for block, problem in self.opened.items():
            self._lowers[block], self.blocks.uppers[block] = problem.question.goal, problem.upper
        self._upper = self._combine(self.blocks.uppers)
        self.question.bound = Bound(self._combine(self._lowers), "blocks")
        self._next_sum = self.spent + self._opening_work + 100_000 + 50 * self.blocks.count

    def upper(self) -> float:
        if self.spent + self._opening_work >= self._next_sum:
            self._add_up()
        return self._upper

    def next_block(self) -> int | None:
        if self.upper() <= self.question.goal or self.question.is_refuted:
            return None
        while self._running:
            block = self._running[0][1]
            if (problem := self.opened.get(block)) is not None and problem.is_open:
                heapq.heapreplace(self._running, (problem.spent / problem.graph.m, block))
                if not self._unopened or self.spent < self._opening_work:
                    return block
                break
            heapq.heappop(self._running)
            self.close(block)
        return self._unopened.pop() if self._unopened else None

    def new_problem(self, block: int) -> Problem:
        self._opening_work += _OPENING_WORK
        heapq.heappush(self._running, (0, block))
        graph, old_ids = self.blocks.block(block)
        question = Question(None, self.question.budget, seed=self.question.seed)
        return Problem(graph, self.blocks.block_tree(block), old_ids, question)

    def close(self, block: int) -> None:
        if (problem := self.opened.get(block)) is not None:
            self._parts.append(problem.question.bound)
            self._lowers[block] = min(problem.question.goal, problem.upper)
        super().close(block)

    def finish(self) -> None:
        super().finish()
        self._add_up()
        question, objective = self.question, objective_of(self.blocks.whole)
        question.bound = objective.summed(self._parts, question.bound.value)
