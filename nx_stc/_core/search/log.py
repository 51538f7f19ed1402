"""The record of a search: each improvement, and the work of each strategy."""

import time
from collections import Counter
from typing import NamedTuple

_MOST_ROWS = 2000


class Improvement(NamedTuple):
    """A row of a result's `log`: the bounds just after one of them improved. It is a named tuple.

    Attributes
    ----------
    seconds : float
        The time since the call began.
    lower, upper : int or float
        The proved lower bound, and the value of the best tree so far.
    strategy : str
        The part of the search that made the improvement. The names may change between releases.
    """

    seconds: float
    lower: float
    upper: float
    strategy: str


class Log:
    """A subclass can watch a search, and end it by cancelling its budget. Calls never overlap."""

    def __init__(self, started: float | None = None) -> None:
        self.started = time.monotonic() if started is None else started
        self.rows: list[Improvement] = []
        self.work: Counter[str] = Counter()

    def improve(self, lower: float, upper: float, strategy: str) -> None:
        if len(self.rows) >= _MOST_ROWS:
            del self.rows[1::2]
        self.rows.append(Improvement(time.monotonic() - self.started, lower, upper, strategy))

    def charge(self, strategy: str, work: int) -> None:
        self.work[strategy] += work
