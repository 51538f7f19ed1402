"""Choosing the next K, for any method that answers "is there a tree within K?"."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from threading import Lock
from typing import Any

from nx_stc._core.search.problem import Problem, Steps, at_work

NOTE_SECONDS = 0.5
FIRST_ALLOWANCE = 30_000_000
_AIMED_GROWTH = 5  # of the work from one refutation to the next
_SMALL_GAP = 50  # a gap below the best tree over this is tried in one step
_FINEST_GAP = 2000  # one below the bound over this, up to a hopeless limit, is not worth trying


class Attempt(ABC):
    """Deciding whether there is a tree within `limit`. `spent` is the work on it so far.

    It ends by setting `is_refuted`, `is_met`, or `is_hopeless` if the method cannot decide this
    limit or a higher one. It may take over what the `previous` attempt has found out.
    """

    def __init__(self, problem: Problem, limit: int, previous: Any) -> None:
        self.problem, self.limit, self.spent = problem, limit, 0
        self.is_refuted = self.is_met = self.is_hopeless = False

    @abstractmethod
    def steps(self) -> Steps:
        """One worker's part."""

    def progress(self) -> Any:
        """Plain data on what is done. It is asked between two turns."""
        return None

    def resume(self, progress: Any) -> None:
        """From the `progress` of an attempt at the same limit, before the first turn."""
        return

    @property
    def is_outdated(self) -> bool:
        """Whether another strategy has answered the question."""
        return not self.problem.question.goal <= self.limit <= self.problem.limit


class LimitSearch:
    """Attempts at rising limits, so that an unfinished search still raises the lower bound.

    The first aims straight at the best tree. If the search `halves`, each goes at most half way
    there, until the gap is small. An attempt that skips limits is given up once it has used its
    `allowance` of work, which keeps up with `leeway` times the last refutation's; the stride then
    shrinks. After a refutation, the stride is chosen to cost a few times as much, on the guess
    that work grows exponentially.
    """

    def __init__(
        self,
        problem: Problem,
        new_attempt: Callable[[Problem, int, Any], Attempt],
        halves: bool = False,
        allowance: float | None = None,
        leeway: float = 25,
    ) -> None:
        self._problem, self._new_attempt, self._halves = problem, new_attempt, halves
        self._allowance, self._leeway = allowance or FIRST_ALLOWANCE, leeway
        self.attempt: Attempt | None = None
        self._stride = self._ceiling = math.inf  # the latter is the least hopeless limit
        self._floor = 0  # the bound when the attempt began
        self._last_work = self._noted_at = 0.0
        self._name, self._has_begun = at_work.get(), False
        self._lock = Lock()

    def climb(self, share: float, allowance: float) -> None:
        """Start this share above the bound, and not at the best tree."""
        self._stride = max(1, share * self._problem.question.goal)
        self._allowance, self._last_work = allowance, allowance / self._leeway

    def steps(self) -> Steps:
        """Several workers may take these at once, if they can share an attempt."""
        while attempt := self._current_attempt():
            steps = attempt.steps()
            while not self._has_ended(attempt):
                if (used := next(steps, None)) is not None:
                    attempt.spent += used
                    self._note(attempt)
                    yield used + 10_000
                else:  # its answer ends a turn too, or it waits for the other workers
                    yield 10_000 if self._has_ended(attempt) else self._problem.quantum

    def _note(self, attempt: Attempt) -> None:
        notes = self._problem.notes
        if notes is not None and time.monotonic() >= self._noted_at + NOTE_SECONDS:
            pace = attempt.spent, self._allowance, self._last_work
            notes[self._name] = {"limit": attempt.limit, "pace": pace, "done": attempt.progress()}
            self._noted_at = time.monotonic()

    def _resumed(self) -> Attempt | None:
        """The attempt that an earlier run has noted, if its question is still open."""
        problem = self._problem
        note = (problem.notes or {}).get(self._name)
        if not (
            note and problem.is_open and problem.question.goal <= note["limit"] <= problem.limit
        ):
            return None
        attempt = self._new_attempt(problem, note["limit"], None)
        self._floor = problem.question.goal
        attempt.spent, self._allowance, self._last_work = note["pace"]
        attempt.resume(note["done"])
        return attempt

    def _is_too_dear(self, attempt: Attempt) -> bool:
        return attempt.spent > self._allowance and attempt.limit > self._floor

    def _has_ended(self, attempt: Attempt) -> bool:
        is_decided = attempt.is_refuted or attempt.is_met or attempt.is_hopeless
        is_dropped = attempt is not self.attempt or attempt.is_outdated
        return is_decided or is_dropped or self._is_too_dear(attempt)

    def _current_attempt(self) -> Attempt | None:
        with self._lock:
            if (previous := self.attempt) is not None:
                if not self._has_ended(previous):
                    return previous
                self._learn_from(previous)
                self.attempt = None
            elif not self._has_begun:
                self.attempt, self._has_begun = self._resumed(), True
            if self.attempt is None and (limit := self._next_limit()) is not None:
                self.attempt = self._new_attempt(self._problem, limit, previous)
            return self.attempt

    def _next_limit(self) -> int | None:
        if not self._problem.is_open:
            return None
        low, top = self._problem.question.goal, self._problem.limit
        if self._ceiling <= top:
            top = int(self._ceiling) - 1
            if top - low < low // _FINEST_GAP:
                return None
            top = (low + top) // 2
        elif self._halves and top - low > top // _SMALL_GAP:
            top = (low + top) // 2
        self._floor = low
        return int(min(top, low + self._stride - 1)) if low <= top else None

    def _learn_from(self, attempt: Attempt) -> None:
        stride, least_work = attempt.limit - self._floor + 1, FIRST_ALLOWANCE / self._leeway
        if attempt.is_refuted:
            growth = attempt.spent / (self._last_work or FIRST_ALLOWANCE)
            stretch = math.log(_AIMED_GROWTH) / math.log(max(growth, 1.1))
            self._stride = max(1, round(stride * min(stretch, 2)))
            self._last_work = max(attempt.spent, least_work)
            self._allowance = max(self._allowance, self._leeway * self._last_work)
        elif attempt.is_hopeless:
            self._ceiling = attempt.limit
        elif self._is_too_dear(attempt):
            self._stride = max(
                1, stride // 2 if self._halves else min(stride // 3, self._floor // 2)
            )
            self._last_work = self._last_work or least_work
            self._allowance *= 2
