"""One call of a solving function: its options, its clock, and its outcome in the user's units."""

import math
import numbers
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from decimal import Decimal
from fractions import Fraction
from functools import partial
from threading import Event
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.search.threads import in_threads
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.feasibility import check_some_tree_is_allowed
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.scale import TOLERANCE, Scale
from nx_stc._results.result import Result, TimeLimitExceeded
from nx_stc._solving.plugins import Plugin, load_solver, require_general_model
from nx_stc._solving.rounding import Finding, counts_as_equal, refined
from nx_stc._solving.watching import Ticker, Watch, check_gap, is_within

_WRAP_UP_SECONDS_PER_EDGE = 4e-7
_LEAST_PRECISE = 1e-312  # a smaller float has too few digits for the tolerance


class Run:
    """After a search, `tree` holds edge ids, `lower` and `upper` the bounds, and `bound` why."""

    def __init__(
        self,
        pose: Callable[[], UserProblem],
        time_limit: float | None = None,
        seed: Any = None,
        workers: int = 1,
        method: str = "auto",
        progress: bool = False,
        gap: float | None = None,
        verbose: bool = False,
    ) -> None:
        check_time_limit(time_limit)
        check_workers(workers)
        check_gap(gap)
        self._started = time.monotonic()
        self._seconds = None if time_limit is None else float(time_limit)
        self._seed, self._workers = _integer_seed(seed), int(workers)
        self._gap, self._is_verbose = None if gap is None else float(gap), verbose
        self._method, self._plugin = method, None
        if method != "auto":
            self._plugin = Plugin(method, load_solver(method), self._workers)
        self._budget, self._ticker = Budget(), Ticker(self._started, progress and not verbose)
        self.is_stopped = False
        self._watch: Watch | None = None  # of the first search; any others only refine it
        self.source = pose()
        check_some_tree_is_allowed(self.source.graph, self.source.names)
        if self._plugin is not None and not self.source.graph.is_plain:
            require_general_model(method, self._plugin.solver, self.source.graph)

    def find_optimum(self) -> None:
        self._ticker.should_warn = self._seconds is None
        self.search()
        if self.lower != self.upper:
            raise self._failure()

    def decide(self, k: Any) -> bool:
        if not isinstance(k, numbers.Real | Decimal):
            raise TypeError(f"k must be a number, not {k!r}")
        if k != k:
            raise ValueError("k must be a number, not NaN")
        self._ticker.should_warn = self._seconds is None
        graph, scale = self.source.graph, self.source.scale
        limit = scale.tolerated(k)
        units = scale.units_within(limit)
        self._keep(self._search_in(graph, scale, None, k=units))
        if self.bound.value > units:
            return False
        if scale.has_float_norm and self.lower == self.upper:
            return self.upper <= limit
        if self._upper_units > units:
            raise TimeLimitExceeded(self.result())
        if scale.is_exact or self.upper <= limit:
            return True

        # The tree fits only by rounding. One with a unit to spare for each edge would truly fit.
        if graph.is_plain:
            self._keep(self._search_in(graph, scale, self.tree, k=max(-1, units - graph.m)))
        if self.upper > limit:
            self._minimise(self.tree)
        if self.upper > limit and self.lower <= limit / (1 + Fraction(TOLERANCE)):
            raise self._failure()
        return self.upper <= limit

    def search(self, initial_tree: Any = None) -> None:
        start = self.source.start if initial_tree is None else self.source.tree_ids(initial_tree)
        if start is not None and not self.source.graph.allows(start):
            start = None  # it has an edge of capacity 0, so any other is better
        self._minimise(start)

    def stop(self) -> None:
        """End a running search as if its time were up."""
        self._seconds, self.is_stopped = 0, True
        self._budget.cancel()
        if self._plugin is not None:
            self._plugin.interrupt()

    @property
    def is_within_gap(self) -> bool:
        return is_within(self._gap, self.lower, self.upper)

    def _minimise(self, start: Ids | None) -> None:
        source = self.source
        self._keep(found := self._search_in(source.graph, source.scale, start))
        assert self._watch is not None
        if self._watch.has_closed_gap and not self.is_within_gap:  # only by rounding
            self._keep(found := self._search_in(source.graph, source.scale, self.tree, self.bound))
        is_solved = found.bound.value == self._upper_units
        if self.lower != self.upper and is_solved and source.graph.is_plain:
            self._keep(refined(source, found, self._search_in, self._is_out_of_time))

    def _search_in(
        self,
        graph: Instance,
        scale: Scale,
        start: Ids | None,
        known: Bound | None = None,
        k: int | None = None,
    ) -> Finding:
        is_first, is_plugin = self._watch is None, self._plugin is not None
        gap, is_verbose = (self._gap, self._is_verbose) if is_first else (None, False)
        watch = Watch(self._started, scale, gap, is_verbose, self.source.words.measure)
        self._watch, tick = self._watch or watch, partial(self._ticker.tick, watch)
        self._budget = watch.budget = Budget(self._seconds, None if is_plugin else tick)
        if self._seconds is not None:
            self._budget.reserve(self._time_used())
        question = Question(k, self._budget, seed=self._seed)
        if known is not None:
            question.prove(known)
        rows = STRATEGIES if self._plugin is None else [self._plugin.strategy]
        solver = Solver(graph, question, rows, start, self._workers, watch, may_merge=not is_plugin)
        with closing(watch), closing(self._ticker), _ticking(tick) if is_plugin else nullcontext():
            tree = solver.run()
        return Finding(tree, question.bound, scale.value(question.bound.value))

    def _keep(self, found: Finding) -> None:
        source, scale = self.source, self.source.scale
        self.tree, self.bound, self.lower = found
        self._upper_units = objective_of(source.graph).value(self.tree)
        self.upper = scale.value(self._upper_units) if scale.is_exact else source.value(self.tree)
        is_exact = scale.is_exact and not scale.has_float_norm
        if self.lower > self.upper * (1 if is_exact else 1 + TOLERANCE):
            raise nx.NetworkXAlgorithmError(
                f"method {self._method!r} claimed a lower bound above the congestion of a tree"
            )
        if not is_exact and counts_as_equal(self.lower, self.upper):
            self.lower = self.upper

    def _time_used(self) -> float:
        """With what it will take to wrap up."""
        return (
            time.monotonic()
            - self._started
            + _WRAP_UP_SECONDS_PER_EDGE * self.source.graph.traffic.m
        )

    def _is_out_of_time(self) -> bool:
        return self._seconds is not None and self._time_used() >= self._seconds

    def _failure(self) -> Exception:
        if self._plugin is not None or self._is_out_of_time():
            return TimeLimitExceeded(self.result())
        return ValueError(
            f"{self.lower!r} <= stc <= {self.upper!r}, and these float weights span too wide a "
            "range to tell more; round them, or use solve() for a tree with these bounds"
        )

    def result(self, other_tree: Ids | None = None) -> Result:
        """With the best tree, unless the caller prefers another for reasons of its own."""
        tree, lower, upper = self.tree, self.lower, self.upper
        if other_tree is not None and not np.array_equal(np.sort(other_tree), np.sort(tree)):
            tree, upper = np.sort(other_tree), self.source.value(other_tree)
            lower = upper if counts_as_equal(lower, upper) else lower
        if upper < _LEAST_PRECISE and (upper or self._upper_units):
            raise ValueError("the congestion is too small for a float to hold; use other units")
        rows = self._watch.rows if self._watch else []
        return Result._of(self.source, tree, lower, upper, self.bound, rows)


@contextmanager
def _ticking(on_tick: Callable[[], None]) -> Iterator[None]:
    """A plugin does not poll the budget, so a thread keeps progress and the warning going."""
    is_over = Event()

    def tick() -> None:
        while not is_over.wait(0.2):
            on_tick()

    with in_threads(1, tick, is_over.set):
        yield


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
