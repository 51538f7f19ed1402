"""One call of a solving function: its options, its clock, and its outcome in the user's units."""

import math
import numbers
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from threading import Event, Thread
from typing import Any

import networkx as nx

from nx_stc._core.budget import Budget
from nx_stc._core.evaluate import congestion
from nx_stc._core.pipeline import Pipeline
from nx_stc._core.problem import Question
from nx_stc._inputs import read
from nx_stc._inputs.source import warn_user
from nx_stc._inputs.weights import TOLERANCE
from nx_stc._plugins import PluginSearch, load_solver
from nx_stc._progress import progress_bar
from nx_stc._result import Result, TimeLimitExceeded

WARN_AFTER_SECONDS = 10.0
_WRAP_UP_SECONDS_PER_EDGE = 4e-7


class Run:
    """After a search, `tree` holds edge ids, and `lower` and `upper` the bounds."""

    def __init__(
        self,
        G: Any,
        weight: Any = None,
        tree_weight: Any = None,
        time_limit: float | None = None,
        seed: Any = None,
        workers: int = 1,
        method: str = "auto",
        progress: bool = False,
    ) -> None:
        check_time_limit(time_limit)
        check_workers(workers)
        self._started = time.monotonic()
        self._seconds = None if time_limit is None else float(time_limit)
        self._seed, self._workers, self._progress = _integer_seed(seed), int(workers), progress
        self._method, self._solver = method, None if method == "auto" else load_solver(method)
        self._budget = Budget()
        self.source = read(G, weight, tree_weight)

    def find_optimum(self) -> None:
        self.search(warn=self._seconds is None)
        if self.lower != self.upper:
            raise TimeLimitExceeded(self.result())

    def decide(self, k: Any) -> bool:
        if not isinstance(k, numbers.Real | Decimal):
            raise TypeError(f"k must be a number, not {k!r}")
        if k != k:
            raise ValueError("k must be a number, not NaN")
        units = self.source.scale.units_within(k)
        self.search(k=units, warn=self._seconds is None)
        if self._bound.value <= units < self._upper_units:
            raise TimeLimitExceeded(self.result())
        return self._upper_units <= units

    def search(self, k: int | None = None, initial_tree: Any = None, warn: bool = False) -> None:
        source, graph = self.source, self.source.graph
        start = None if initial_tree is None else source.tree_ids(initial_tree)
        budget = Budget(self._seconds, self._on_tick if self._solver is None else None)
        budget.reserve(time.monotonic() - self._started + _WRAP_UP_SECONDS_PER_EDGE * graph.m)
        question, self._budget = Question(k, budget), budget
        arguments = graph, question, self._seed, self._workers, start
        search: Pipeline | PluginSearch
        if self._solver is None:
            search = Pipeline(*arguments)
        else:
            search = PluginSearch(self._method, self._solver, *arguments)
        self._search, self._should_warn = search, warn
        self._meter: Any = None
        try:
            with nullcontext() if self._solver is None else _ticking(self._on_tick):
                search.run()
        finally:
            if self._meter is not None:
                self._meter.close()
            del self._search

        self.tree, self._bound = search.tree(), question.bound
        self._upper_units = congestion(graph, self.tree)
        if self._bound.value > self._upper_units:
            raise nx.NetworkXAlgorithmError(
                f"method {self._method!r} claimed a lower bound above the congestion of a tree"
            )
        self.lower = source.scale.value(self._bound.value)
        if source.scale.is_exact:
            self.upper = source.scale.value(self._upper_units)
        else:
            self.upper = source.congestion(self.tree)
            if self.upper <= self.lower * (1 + TOLERANCE / 2):
                self.lower = self.upper

    def stop(self) -> None:
        """End a running search as if its time were up."""
        self._budget.cancel()

    def result(self) -> Result:
        return Result._of(self.source, self.tree, self.lower, self.upper, self._bound)

    def _on_tick(self) -> None:
        search, value = self._search, self.source.scale.value
        bounds = f"{value(search.question.bound.value)} <= stc <= {value(search.upper)}"
        if self._progress:
            if self._meter is None:
                self._meter = progress_bar(
                    desc=bounds, bar_format="{desc} [{elapsed}]", leave=False
                )
            self._meter.set_description_str(bounds)
        if self._should_warn and time.monotonic() - self._started > WARN_AFTER_SECONDS:
            self._should_warn = False
            warn_user(
                f"no proof yet, and one may take very long; so far {bounds}. "
                "nx_stc.solve(G, time_limit=...) returns the best tree and bounds in a set time.",
                RuntimeWarning,
            )


@contextmanager
def _ticking(on_tick: Callable[[], None]) -> Iterator[None]:
    """A plugin does not poll the budget, so a thread keeps progress and the warning going."""
    is_over = Event()

    def tick() -> None:
        while not is_over.wait(0.2):
            on_tick()

    thread = Thread(target=tick)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def check_time_limit(time_limit: Any) -> None:
    if time_limit is not None and not (
        isinstance(time_limit, numbers.Real) and 0 <= float(time_limit) <= math.inf
    ):
        raise ValueError(f"time_limit must be None or seconds, at least 0, not {time_limit!r}")


def check_workers(workers: Any) -> None:
    if not isinstance(workers, numbers.Integral) or workers < 1:
        raise ValueError(f"workers must be a positive integer, not {workers!r}")


def _integer_seed(seed: Any) -> int:
    if seed is None:
        return 0
    if isinstance(seed, numbers.Integral):
        return int(seed) % 2**64
    return int(nx.utils.create_py_random_state(seed).random() * 2**53)
