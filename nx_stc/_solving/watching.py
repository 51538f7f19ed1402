"""Following a search in the user's units: its gap, its progress line, and the verbose log."""

import math
import numbers
import time
from fractions import Fraction
from typing import Any

from nx_stc._common.messages import progress_bar, tell, warn_user
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.search.log import Log
from nx_stc._problem.scale import Scale

WARN_AFTER_SECONDS = 10.0
_ROW = "{:>8}  {:>14}  {:>14}  {}"


def check_gap(gap: Any) -> None:
    if gap is not None and not (isinstance(gap, numbers.Real) and 0 <= float(gap) < math.inf):
        raise ValueError(f"gap must be None or a number, at least 0, such as 0.05; not {gap!r}")


def is_within(gap: float | None, lower: float, upper: float) -> bool:
    return gap is not None and upper <= (1 + gap if gap else 1) * lower


class Watch(Log):
    """It cancels `budget` once the bounds are within `gap`. Its rows are in the core's units."""

    budget: Budget

    def __init__(
        self, started: float, scale: Scale, gap: float | None, is_verbose: bool, measure: str
    ) -> None:
        super().__init__(started)
        self._value, self._gap, self._is_verbose = scale.value, gap, is_verbose
        self.has_closed_gap, self.measure = False, measure

    def improve(self, lower: Any, upper: Any, strategy: str) -> None:
        super().improve(lower, upper, strategy)
        if self._is_verbose:
            if len(self.rows) == 1:
                tell(_ROW.format("seconds", "lower", "upper", "strategy"))
            bounds = (x if type(x) is int else f"{x:.10g}" for x in self.bounds())
            tell(_ROW.format(f"{self.rows[-1].seconds:.3f}", *bounds, strategy))
        # With many capacities the user's units are dear, so the core's are tried first.
        is_near = self._gap and upper <= Fraction(1.001 + self._gap) * Fraction(lower + 1)
        if is_near and is_within(self._gap, *self.bounds()):
            self.has_closed_gap = True
            self.budget.cancel()

    def bounds(self) -> tuple[Any, Any]:
        last = self.rows[-1]
        return self._value(last.lower), self._value(last.upper)

    def close(self) -> None:
        if self._is_verbose and (total := self.work.total()):
            tell("share of the work:")
            for strategy, work in (+self.work).most_common():
                tell(f"{work / total:>8.1%}  {strategy}")


class Ticker:
    """What the caller's thread does now and then during a call."""

    def __init__(self, started: float, shows_progress: bool) -> None:
        self._started, self._shows_progress = started, shows_progress
        self.should_warn = False
        self._meter: Any = None

    def tick(self, watch: Watch) -> None:
        is_overdue = self.should_warn and time.monotonic() - self._started > WARN_AFTER_SECONDS
        if not (self._shows_progress or is_overdue):
            return
        bounds = "{1} <= {0} <= {2}".format(watch.measure, *watch.bounds())
        if self._shows_progress:
            if self._meter is None:
                layout = "{desc} [{elapsed}]"
                self._meter = progress_bar(desc=bounds, bar_format=layout, leave=False)
            self._meter.set_description_str(bounds)
        if is_overdue:
            self.should_warn = False
            warn_user(
                f"no proof yet, and one may take very long; so far {bounds}. "
                "nx_stc.solve(G, time_limit=...) returns the best tree and bounds in a set time.",
                RuntimeWarning,
            )

    def close(self) -> None:
        if self._meter is not None:
            self._meter.close()
        self._meter = None
