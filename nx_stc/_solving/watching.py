"""Following a search in the user's units: its gap, its progress line, and the verbose log."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from threading import Event
from typing import Any

from nx_stc._common.messages import progress_bar, tell, warn_user
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.search.log import Log
from nx_stc._core.search.threads import in_threads
from nx_stc._problem.scale import Scale
from nx_stc._solving.options import Options

WARN_AFTER_SECONDS = 10.0
_ROW = "{:>8}  {:>14}  {:>14}  {}"


class Watch(Log):
    """It cancels `budget` once the bounds are within the gap. Its rows are in the core's units."""

    budget: Budget
    between_turns: Callable[[], None] | None = None

    def __init__(self, options: Options, started: float, scale: Scale, measure: str) -> None:
        super().__init__(started)
        self._options, self._value, self.measure = options, scale.value, measure
        self.has_closed_gap = False

    def improve(self, lower: float, upper: float, strategy: str) -> None:
        super().improve(lower, upper, strategy)
        if self._options.verbose:
            if len(self.rows) == 1:
                tell(_ROW.format("seconds", "lower", "upper", "strategy"))
            bounds = (x if type(x) is int else f"{x:.10g}" for x in self.bounds())
            tell(_ROW.format(f"{self.rows[-1].seconds:.3f}", *bounds, strategy))
        # With many capacities the user's units are dear, so the core's are tried first.
        gap = self._options.gap
        is_near = gap and upper <= Fraction(1.001 + gap) * Fraction(lower + 1)
        if is_near and self._options.is_close_enough(*self.bounds()):
            self.has_closed_gap = True
            self.budget.cancel()

    def charge(self, strategy: str, work: int) -> None:
        super().charge(strategy, work)
        if self.between_turns is not None:
            self.between_turns()

    def bounds(self) -> tuple[float, float]:
        last = self.rows[-1]
        return self._value(last.lower), self._value(last.upper)

    def close(self) -> None:
        self.between_turns = None  # it holds the solver
        if self._options.verbose and (total := self.work.total()):
            tell("share of the work:")
            for strategy, work in (+self.work).most_common():
                tell(f"{work / total:>8.1%}  {strategy}")


class Ticker:
    """What the caller's thread does now and then during a call."""

    def __init__(self, options: Options, started: float) -> None:
        self._started, self._is_endless = started, options.time_limit == math.inf
        self._shows_progress, self._should_warn = options.progress and not options.verbose, False
        self._meter: Any = None

    def warn_if_endless(self) -> None:
        """For a call that returns only with a proof."""
        self._should_warn = self._is_endless

    def tick(self, watch: Watch) -> None:
        is_overdue = self._should_warn and time.monotonic() - self._started > WARN_AFTER_SECONDS
        if not (self._shows_progress or is_overdue):
            return
        bounds = "{1} <= {0} <= {2}".format(watch.measure, *watch.bounds())
        if self._shows_progress:
            if self._meter is None:
                layout = "{desc} [{elapsed}]"
                self._meter = progress_bar(desc=bounds, bar_format=layout, leave=False)
            self._meter.set_description_str(bounds)
        if is_overdue:
            self._should_warn = False
            warn_user(
                f"no proof yet, and one may take very long; so far {bounds}. "
                "nx_stc.solve(G, time_limit=...) returns the best tree and bounds in a set time.",
                RuntimeWarning,
            )

    def close(self) -> None:
        if self._meter is not None:
            self._meter.close()
        self._meter = None


@contextmanager
def ticking(on_tick: Callable[[], None]) -> Iterator[None]:
    """A plugin does not poll the budget, so a thread keeps progress and the warning going."""
    is_over = Event()

    def tick() -> None:
        while not is_over.wait(0.2):
            on_tick()

    with in_threads(1, tick, is_over.set):
        yield
