"""Looking for the radial state that loses least within the limits, as the sweep judges them.

Voltages couple all lines of a feeder, so there is no bound to prune by. Where limits bind, a small
grid has all its states tried, and a larger one is annealed.
"""

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from random import Random

import numpy as np

from nx_stc._core.kernels.budget import Budget, OutOfTime
from nx_stc._core.model.changes import Changes
from nx_stc._core.model.graph import Mask
from nx_stc._feeders.switching.circuit import Circuit, State
from nx_stc._feeders.switching.sweep import Sweep

_MOST_STATES_TIMES_BUSES = 5e7  # by a count that is several times too high; a few seconds
_STEPS_PER_LINE, _HOT, _COLD = 25, 0.03, 0.001  # the heats are shares of the loss
_PATIENCE, _LONG_PATIENCE = 4, 20  # rounds without a gain; the latter while limits are broken


class StateSearch:
    """`verdicts` has the excess and the loss of each state so far, and of all if `is_exhausted`.

    Only the lines that are marked `is_free` may change.
    """

    def __init__(
        self, circuit: Circuit, is_free: Mask, changes: Changes | None, budget: Budget
    ) -> None:
        self._sweep, self._is_free, self._budget = Sweep(circuit), is_free.tolist(), budget
        is_initial, self._most = changes or (np.zeros_like(is_free), 0)
        self._is_initial, self._size = is_initial.tolist(), circuit.powers.size
        self.verdicts: dict[State, tuple[float, float]] = {}
        self.is_exhausted = False

    def best(self, count: int) -> list[State]:
        return heapq.nsmallest(count, self.verdicts, key=self.verdicts.__getitem__)

    def run(self, starts: list[State]) -> None:
        """Going downhill will do, unless a limit is seen to stand in the way."""
        with suppress(OutOfTime):
            self._descend(min(starts, key=self._verdict))
            excess, loss = min(self.verdicts.values())
            if not (excess or any(other < loss for _, other in self.verdicts.values())):
                return
            if self._count(starts[0]) * self._size <= _MOST_STATES_TIMES_BUSES:
                self._try_all(starts[0])
                self.is_exhausted = True
            else:
                self._anneal(starts)

    def _verdict(self, state: State) -> tuple[float, float]:
        if state not in self.verdicts:
            self.verdicts[state] = self._sweep.judge(state)
        return self.verdicts[state]

    def _closable(self, state: State) -> list[int]:
        return [line for line in state if self._is_free[line]]

    def _changes(self, lines: State | list[int]) -> int:
        return sum(self._is_initial[line] for line in lines)

    def _openable(self, state: State, closing: int) -> list[int]:
        """On its cycle; it may also stay open itself."""
        self._budget.check()
        cycle = self._sweep.cycle(state, closing) or []
        return [closing, *(line for line in cycle if self._is_free[line])]

    def _exchanges(self, state: State, closing: int) -> Iterator[State]:
        may_change = self._changes(state) - self._is_initial[closing] < self._most
        for line in self._openable(state, closing):
            if may_change or not self._is_initial[line]:
                yield exchanged(state, closing, line)

    def _descend(self, state: State) -> None:
        before = None
        while state != before:
            before = state
            for line in self._closable(before):
                state = min(self._exchanges(state, line), key=self._verdict)

    def _anneal(self, starts: list[State]) -> None:
        """An excess has a price, which rises while there is one, and falls while there is none."""
        rng, fails = Random(0), 0
        while fails < (_LONG_PATIENCE if (best := min(self.verdicts.values()))[0] else _PATIENCE):
            state, price, unit = rng.choice([*starts, *self.best(1)]), 1.0, best[1] or 1
            steps, hot = _STEPS_PER_LINE * len(self._closable(state)), _HOT * 2 ** (fails % 5)
            for step in range(steps):
                options = list(self._exchanges(state, rng.choice(self._closable(state))))
                costs = np.array(
                    [x * price + loss / unit for x, loss in map(self._verdict, options)]
                )
                heat = hot * (_COLD / hot) ** (step / steps)
                (state,) = rng.choices(options, np.exp((costs.min() - costs) / heat).tolist())
                price = min(1e6, price * 1.2) if self.verdicts[state][0] else max(0.01, price / 1.1)
            self._descend(self.best(1)[0])
            excess, loss = min(self.verdicts.values())
            is_gain = excess < 0.99 * best[0] or (not excess and loss < best[1] * (1 - 1e-6))
            fails = 0 if is_gain else fails + 1

    def _count(self, state: State) -> float:
        """About an upper bound: each exchange can open any line of its cycle."""
        counts = [1.0]  # by the number of exchanges
        for line in self._closable(state):
            choices = len(self._openable(state, line)) - 1
            pairs = zip([*counts, 0], [0, *counts], strict=True)
            counts = [min(1e100, without + choices * with_it) for without, with_it in pairs]
        is_limited = any(self._is_initial)
        return math.fsum(counts[: self._most + 1 if is_limited else None])

    def _try_all(self, state: State) -> None:
        """Some line on the cycle of each undecided one is open, so each is tried as the first.

        Those before it are then `fixed` as closed, and so no state comes twice.
        """
        undecided = self._closable(state)
        stack = [(state, len(undecided), frozenset[int]())]
        while stack:
            state, left, fixed = stack.pop()
            if self._changes(state) - self._changes(undecided[:left]) > self._most:
                continue
            if not left:
                self._verdict(state)
                continue
            closing = undecided[left - 1]
            for line in self._openable(state, closing):
                if line not in fixed:
                    stack.append((exchanged(state, closing, line), left - 1, fixed))
                    fixed |= {line}


def exchanged(state: State, closing: int | None, opening: int | None) -> State:
    lines = {*state} - {closing}
    return tuple(sorted(lines if opening is None else lines | {opening}))
