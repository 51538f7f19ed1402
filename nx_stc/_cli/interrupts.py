"""Ending a search early without losing its tree."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Self

_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]


class Interrupts:
    """Inside it, Ctrl-C, SIGTERM and SIGHUP only stop the search, and `status` is the exit code.

    A second Ctrl-C interrupts as usual. The others often come twice for one cause, as from
    `timeout` or a closed terminal, so they never do.
    """

    def __init__(self) -> None:
        self.status = 0
        self._stop: Callable[[], None] | None = None

    def __enter__(self) -> Self:
        self._previous = {number: signal.getsignal(number) for number in _SIGNALS}
        for number, handler in self._previous.items():
            if number == signal.SIGINT or handler != signal.SIG_IGN:  # as under `nohup`
                signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    @contextmanager
    def calling(self, stop: Callable[[], None]) -> Iterator[None]:
        """`stop` is called for a signal that comes now, or that has come."""
        self._stop = stop
        try:
            if self.status:
                stop()
            yield
        finally:
            self._stop = None

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if not self.status:
            self.status = 128 + number
            if self._stop is not None:
                self._stop()
        elif number == signal.SIGINT:
            raise KeyboardInterrupt
