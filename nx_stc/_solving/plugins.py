"""Solvers from the entry-point group ``nx_stc.solvers``. docs/solvers.md gives their protocol."""

import configparser
import importlib.metadata
import inspect
import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import networkx as nx
import numpy as np

from nx_stc._core.kernels.budget import OutOfTime
from nx_stc._core.kernels.evaluate import cut_weights
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Load, Utilisation
from nx_stc._core.model.restriction import cut_rooms, with_surcharges
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.search.strategy import Strategy
from nx_stc._solving.options import Options

GROUP = "nx_stc.solvers"
_GENERAL_KEYWORDS = {"demands", "amounts", "included", "excluded"}


#: It returns (tree, lower), but is trusted with nothing.
OutsideSolver: TypeAlias = Callable[..., object]


def _load_solver(name: str) -> OutsideSolver:
    """Import only the solver that is asked for, so that a broken one harms no other call."""
    installed = _installed_solvers()
    if not isinstance(name, str) or name not in installed:
        choices = ", ".join(map(repr, ["auto", *sorted(installed)]))
        raise ValueError(f"unknown method {name!r}; choose from {choices}")
    try:
        return installed[name].load()
    except Exception as error:
        raise ImportError(f"method {name!r} could not be loaded: {error}") from error


def _installed_solvers() -> dict[str, importlib.metadata.EntryPoint]:
    import entrypoints

    with suppress(configparser.Error, OSError, ValueError):
        return entrypoints.get_group_named(GROUP)
    # One package's malformed file ends that scan for all, so read the packages one by one.
    installed: dict[str, importlib.metadata.EntryPoint] = {}
    for package in importlib.metadata.distributions():
        with suppress(OSError, TypeError, ValueError):
            for point in package.entry_points.select(group=GROUP):
                installed.setdefault(point.name, point)
    return installed


@dataclass
class Plugin:
    name: str
    solver: OutsideSolver
    workers: int
    _is_running: bool = False

    @classmethod
    def of(cls, options: Options) -> "Plugin | None":
        name = options.method
        return None if name == "auto" else cls(name, _load_solver(name), options.workers)

    @property
    def strategy(self) -> Strategy:
        """The only row of a search that merges nothing, so the solver sees each block as it is."""
        return Strategy(self.name, "proofs", self.steps, (Load, Utilisation))

    def require_model(self, graph: Instance) -> None:
        """A solver that would only swallow the keywords would solve another problem."""
        beyond = {"duplex": graph.is_duplex, "p": graph.p < math.inf}
        beyond |= {"scenarios": bool(graph.scenarios), "max_changes": bool(graph.changes)}
        what = next((name for name, is_given in beyond.items() if is_given), None)
        if what is None and not graph.is_plain:
            what = "capacity, demands or partition"
            with suppress(TypeError, ValueError):  # a compiled function may have no signature
                if inspect.signature(self.solver).parameters.keys() >= _GENERAL_KEYWORDS:
                    what = None
        if what is not None:
            message = f"method {self.name!r} does not take {what}; use method 'auto'"
            raise nx.NetworkXNotImplemented(message)

    def interrupt(self) -> None:
        """From a signal handler. The solver polls no budget, so only an exception ends its call."""
        if self._is_running:
            raise OutOfTime

    def steps(self, problem: Problem) -> Steps:
        while self._ask(problem):
            yield 0

    def _ask(self, problem: Problem) -> bool:
        """Call the solver once; return whether another call could get further.

        Unequal capacities become surcharges at the limit to beat. The optimum of that problem
        refutes the limit, or is a better tree, which sets the next one.
        """
        graph, upper, limit = problem.graph, problem.upper, problem.limit
        capacities = graph.capacities
        asked, load_limit = graph, limit
        is_uneven = False
        if capacities is not None:
            is_uneven = len(capacities.values) != 2 or bool(capacities.is_unlimited.any())
            if is_uneven:
                asked, load_limit = with_surcharges(graph, cut_rooms(graph, limit))
            else:
                load_limit = int(capacities.rooms(limit, MAX_TOTAL_WEIGHT).max())
        self._is_running = True
        try:
            answer = self._call(problem, asked, load_limit)
        finally:
            self._is_running = False
        tree, lower = self._checked(graph, answer)
        if tree is not None and problem.offer(tree) == problem.upper:
            problem.tree = tree  # also on a tie
        value = lower
        if capacities is not None:
            ratio = Fraction(max(0, lower), capacities.values[-1])
            if is_uneven:
                ratio = Fraction(limit + 1, capacities.scale) if lower > load_limit else Fraction(0)
            value = capacities.key_at_least(ratio)
        if value > problem.upper:
            raise self._fault(f"the lower bound {lower}, above the congestion of a tree")
        problem.prove(Bound(value, "plugin", evidence={"solver": self.name}))
        return is_uneven and problem.upper < upper

    def _call(self, problem: Problem, asked: Instance, limit: int) -> object:
        graph, seconds, general = problem.graph, problem.budget.seconds_left(), {}
        if graph.capacities is not None:
            demands = graph.demands or graph.edge_graph(np.arange(0))
            general = {
                "demands": demands.ends(),
                "amounts": demands.w1.copy(),
                "included": np.flatnonzero([] if graph.included is None else graph.included),
                "excluded": np.flatnonzero(graph.capacities.is_excluded),
            }
        return self.solver(
            graph.n,
            graph.ends(),
            asked.w1.copy(),
            asked.w2.copy(),
            k=None if problem.question.k is None else limit,
            time_limit=None if seconds == math.inf else seconds,
            seed=problem.question.seed,
            workers=self.workers,
            **general,
        )

    def _checked(self, graph: Instance, answer: object) -> tuple[Ids | None, int]:
        if not (isinstance(answer, tuple) and len(answer) == 2):
            raise self._fault(f"{answer!r} instead of (tree, lower)")
        tree, lower = answer
        if not isinstance(lower, numbers.Integral):
            raise self._fault(f"the lower bound {lower!r}, which is not an integer")
        if tree is None:
            return None, int(lower)
        try:
            ids = np.array(list(tree))
            if ids.shape != (graph.n - 1,) or ids.dtype.kind not in "iu":
                raise ValueError(f"it is not {graph.n - 1} edge ids")
            if ids.min() < 0 or ids.max() >= graph.m:
                raise ValueError("an edge id is out of range")
            cut_weights(graph, ids, graph.w1)
            if not graph.allows(ids):
                raise ValueError("it breaks the partition")
        except (TypeError, ValueError) as error:
            raise self._fault(f"no spanning tree: {error}") from None
        return ids.astype(np.int32), int(lower)

    def _fault(self, what: str) -> nx.NetworkXAlgorithmError:
        return nx.NetworkXAlgorithmError(f"method {self.name!r} returned {what}")
