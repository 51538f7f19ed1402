"""An exhaustive search as independent pieces, which a checkpoint lists and a cluster shares.

No one knows the size of a piece. So a worker is given some, works for a short *shift*, and hands
back what is left as new and smaller pieces.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from concurrent import futures
from concurrent.futures import Future
from itertools import chain
from typing import Any, Self, TypeAlias

from nx_stc._core.kernels.memory import prepare_thread
from nx_stc._core.search.limits import Attempt
from nx_stc._core.search.problem import Cluster

Piece: TypeAlias = list[int]
#: Work done, and what it found or None. The reader must note a find before it yields in turn: the
#: pieces that are left no longer hold it.
Turns: TypeAlias = Iterator[tuple[int, Any]]

_WORTH_SENDING, _WORTH_SPLITTING = 2e8, 2e7  # units of work on the attempt, and on the job
_SHORTEST_SHIFT, _LONGEST_SHIFT = 3e7, 1.5e9
_SHIFTS_PER_CORE = 2  # under way at once, so that no core waits for its next
_WAIT_SECONDS, _NEAR = 0.05, 0.8


class Job(ABC):
    """What the pieces of one search have in common."""

    may_pause = True  # without losing work
    is_steered = False  # by its finds, so that each ends a shift

    @abstractmethod
    def turns(self, pieces: list[Piece]) -> Turns:
        """Take the `pieces` from the end of their list."""

    @abstractmethod
    def in_hand(self) -> list[Piece]:
        """What is left of the piece in hand, if any."""

    @abstractmethod
    def to_send(self) -> Self:
        """A copy that has not begun, and can be pickled."""


class Pieces:
    """All that is left of a job: waiting, in hand, or away."""

    def __init__(self, pieces: list[Piece]) -> None:
        self._waiting, self._spent = list(pieces), 0
        self._job: Job | None = None
        self._away: dict[Future[Any], list[Piece]] = {}

    def left(self) -> list[Piece]:
        return [
            *self._waiting,
            *chain(*self._away.values()),
            *(self._job.in_hand() if self._job else ()),
        ]

    def turns(self, job: Job, attempt: Attempt | None) -> Turns:
        """Here, until that takes long and the `attempt`'s question has a cluster."""
        cluster = attempt.problem.question.cluster if attempt else None
        while self._waiting:
            self._job = job
            for used, find in job.turns(self._waiting):
                yield used, find
                self._spent += used
                is_long = attempt and attempt.spent > _WORTH_SENDING
                if cluster and is_long and self._spent > _WORTH_SPLITTING and job.may_pause:
                    break
            self._waiting, self._job = self.left(), None
            if cluster and attempt and self._waiting:
                try:
                    yield from self._on_cluster(job, attempt, cluster)
                finally:
                    for future in self._away:
                        future.cancel()
                self._waiting, self._away = self.left(), {}

    def _on_cluster(self, job: Job, attempt: Attempt, cluster: Cluster) -> Turns:
        """Until all is done, or the cluster has failed."""
        problem, slots = attempt.problem, _SHIFTS_PER_CORE * cluster.cores()
        while cluster and (self._waiting or self._away):
            started = time.monotonic()
            # Shifts are short while there is little to share, and while the job is young.
            is_scarce = len(self._waiting) < slots - len(self._away)
            work = _SHORTEST_SHIFT if is_scarce else _SHORTEST_SHIFT + self._spent / (8 * slots)
            terms = min(work, _LONGEST_SHIFT), problem.budget.seconds_left()
            while self._waiting and len(self._away) < slots:
                share = slice(None, None, slots - len(self._away))
                future = cluster.submit(_shift, job.to_send(), self._waiting[share], *terms)
                self._away[future] = self._waiting[share]
                del self._waiting[share]
            for future in futures.wait(self._away, _WAIT_SECONDS, futures.FIRST_COMPLETED).done:
                if (answer := cluster.answer(future)) is not None:
                    used, finds, left = answer
                    yield from ((0, find) for find in finds)
                    del self._away[future]
                    self._waiting += left
                    self._spent, attempt.spent = self._spent + used, attempt.spent + used
            # The time counts as work, so that others get turns. Near a proof they get few, since
            # the cluster may need this core.
            is_near = problem.closeness > _NEAR and problem.spent > 2 * problem.improved_at + 3e8
            yield int((time.monotonic() - started) * (1e7 if is_near else 3e8)), None


def _shift(
    job: Job, pieces: list[Piece], most: float, seconds: float
) -> tuple[int, list[Any], list[Piece]]:
    """On a worker. Return its work, its finds, and the pieces that are left."""
    prepare_thread()
    spent, finds, pieces, deadline = 0, [], list(pieces), time.monotonic() + seconds
    for used, find in job.turns(pieces):
        spent += used
        finds += [] if find is None else [find]
        is_over = spent > most or (job.is_steered and find is not None)
        if (is_over and job.may_pause) or time.monotonic() > deadline:
            break
    return spent, finds, pieces + job.in_hand()
