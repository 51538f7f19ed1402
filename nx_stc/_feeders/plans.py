"""A switching plan for a pandapower network, checked by the AC power flow."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from nx_stc._common.messages import first_few, warn_user
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.changes import Changes
from nx_stc._core.model.graph import Ids
from nx_stc._feeders.feeder import FeederProblem, Setting
from nx_stc._feeders.pandapower.judge import Judge, Trial
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.power_flow import run_power_flow
from nx_stc._feeders.pandapower.settings import stated_voltages
from nx_stc._feeders.switching.circuit import State
from nx_stc._feeders.switching.search import StateSearch
from nx_stc._feeders.switching.steps import Step, step_in_words, steps_between
from nx_stc._feeders.switching.sweep import Sweep
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._problem.problem import Advice
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import Result, result_of
from nx_stc._solving.options import Options
from nx_stc._solving.rounding import counts_as_equal
from nx_stc._solving.run import Run

if TYPE_CHECKING:
    from pandapower import pandapowerNet

_MODEL_SHARE = 0.6  # of the time, at most
_FINALISTS, _MOST_ROUNDS = 3, 12  # the first only where the fast flow is not exact
_NEAR = 1e-3  # an excess of the fast flow below this might be none
_LEAST_GAIN = 1e-9  # of the loss; no line is switched for less


@dataclass(frozen=True, eq=False)
class Plan:
    """Which lines to switch, and what that gains, as returned by :func:`reconfigure`.

    Attributes
    ----------
    net : pandapowerNet
        A switched copy, with the results of its power flow.
    to_open, to_close : list of int
        The lines to switch, by their index in ``net.line``.
    steps : list of pairs
        The same as ``(line to close, line to open)``, in a safe order: after each pair the grid is
        radial, and no bus has lost its supply. Either line may be None.
    unsupplied : list of int
        The buses that no line which may be closed can supply. The plan is for the others.
    loss_before, loss_after : float
        Supply less load, in MW, by the AC power flow; the mean over any cases. The first is NaN
        if the flow of the network as it was given does not converge.
    violations : list of str
        The limits that `net` breaks, worst first. Normally there are none.
    notes : list of str
        What was assumed; and with violations, whether it is proved that every plan has some.
    result : Result
        The plan as a tree of the model, in MW: `upper` is its loss there, and no tree goes below
        `lower`. They differ if the limits or the power flow favour another tree.
    graph : MultiGraph
        The model that `result` is about, for :func:`verify` and :func:`draw`.
    """

    net: "pandapowerNet" = field(repr=False)
    to_open: list[int]
    to_close: list[int]
    steps: list[Step]
    unsupplied: list[int]
    loss_before: float
    loss_after: float
    violations: list[str]
    notes: list[str]
    result: Result[nx.MultiGraph] = field(repr=False)
    graph: nx.MultiGraph = field(repr=False)


def make_plan(
    network: Network,
    max_changes: int | None,
    options: Options,
    started: float,
    stopping: Callable[[Callable[[], None]], AbstractContextManager[object]] = nullcontext,
) -> Plan:
    """The searches run within `stopping`, which is given what ends them early."""
    planner = _Planner(network, max_changes, started + options.time_limit)
    with stopping(planner.stop):
        outcome = planner.solve_model(options)
        planner.search(planner.state_of(outcome.tree))
    return planner.plan(outcome)


class _Planner:
    """`trials` has pandapower's verdicts on the states that could be the plan."""

    def __init__(self, network: Network, max_changes: int | None, deadline: float) -> None:
        terms, model = Terms(network.sources), Model(partition="partition")
        problem = FeederProblem.of(network.graph, terms, model)
        self.network, self.judge, self._deadline = network, Judge(network, problem.lines), deadline
        closed = np.delete(np.arange(problem.links.m, dtype=np.int32), self.judge.present)
        self._loop = problem.lines.loop_in(closed)
        if self._loop and max_changes is not None:
            raise nx.NetworkXError(
                "a limit on changes needs at most one supply for each bus to start from, but the "
                f"closed lines {self._loop}"
            )
        usable = np.flatnonzero(np.isin(problem.kept, closed)).astype(np.int32)
        start = problem.graph.nearest_allowed(usable)
        self.problem = problem.starting_from(start if max_changes is None else usable, max_changes)
        self._start, self.trials = self.state_of(start), dict[State, Trial]()
        self._cancel: Callable[[], None] = lambda: None  # what ends the running search
        self._is_proved = False

        began = time.monotonic()
        self._before = self.judge.tried(None, is_radial=not self._loop)
        self._trial_time = time.monotonic() - began
        if self._start == self.judge.present and not network.isolated():
            self.trials[self._start] = self._before

    def state_of(self, tree: Ids) -> State:
        return tuple(np.delete(np.arange(self.problem.links.m), self.problem.kept[tree]).tolist())

    def stop(self) -> None:
        self._deadline = -math.inf
        self._cancel()

    def _seconds_left(self, trials: int) -> float:
        return max(0, self._deadline - time.monotonic() - trials * self._trial_time)

    def solve_model(self, options: Options) -> Outcome:
        run = Run(replace(options, time_limit=_MODEL_SHARE * self._seconds_left(3)))
        self._cancel = run.stop
        return run.minimise(self.problem)

    def search(self, first: State) -> None:
        """Search by the fast flow and try its best, until pandapower finds it within limits."""
        problem, graph = self.problem, self.problem.graph
        is_free, changes = np.zeros(problem.links.m, bool), None
        is_free[problem.kept] = True if graph.included is None else ~graph.included
        if graph.changes is not None:
            is_initial = np.isin(np.arange(len(is_free)), problem.kept[graph.changes.initial])
            changes = Changes(is_initial, graph.changes.most)
        self._try(first)
        for _ in range(_MOST_ROUNDS):
            budget, cases = Budget(0.8 * self._seconds_left(2)), set(self.judge.critical)
            search = StateSearch(self.judge.for_search(), is_free, changes, budget)
            self._cancel = budget.cancel
            search.run([first, self._start, self._best()])
            ranked = search.best(_FINALISTS + len(self.trials))
            if self.judge.is_exact and self._keeps_limits(ranked[0]):
                return
            least = search.verdicts[ranked[0]][0]
            self._is_proved = search.is_exhausted and self.judge.is_exact and least > _NEAR
            untried = [state for state in ranked if state not in self.trials]
            for state in untried[: 1 if self.judge.is_exact else _FINALISTS]:
                if self._seconds_left(1):
                    self._try(state)
            is_in_vain = least > _NEAR and self.judge.is_exact and self.judge.critical == cases
            if (
                self._keeps_limits(ranked[0])
                or is_in_vain
                or not (untried and self._seconds_left(1))
            ):
                return

    def _keeps_limits(self, state: State) -> bool:
        return state in self.trials and not self.trials[state].excess

    def _try(self, state: State) -> None:
        if state not in self.trials:
            self.trials[state] = self.judge.tried(state)

    def _best(self) -> State:
        def rank(state: State) -> tuple[float, float]:
            excess, loss, _ = self.trials[state]
            return excess, loss * (1 + _LEAST_GAIN * (state != self.judge.present))

        return min(self.trials, key=rank)

    def plan(self, outcome: Outcome) -> Plan:
        judge, network, trial = self.judge, self.network, self.trials[state := self._best()]
        if trial.excess == math.inf:
            raise nx.NetworkXUnfeasible(
                "the power flow does not converge for any plan that was tried"
            )
        if self._loop:
            warn_user(
                "the plan may lose more than the present state, which is not radial: the closed "
                f"lines {self._loop}"
            )
        elif math.isnan(self._before.loss):
            warn_user("the power flow of the present state does not converge")
        net = network.switched(*(changes := judge.changes(state)))
        run_power_flow(net)
        tree = np.flatnonzero(~np.isin(self.problem.kept, state)).astype(np.int32)
        steps, notes = self._steps(state), self._notes(trial.violations)
        before = None if math.isnan(self._before.loss) else self._before.loss
        words = [step_in_words(step, partial(_with_switches, network.net, net)) for step in steps]
        remarks = [*self._remarks(trial.violations, notes, *changes)]
        advice = Advice(words, before, trial.loss, True, "the AC power flow", remarks)
        levels = " or ".join(f"{x:g}" for x in sorted(set(net.bus.vn_kv[net.line.from_bus])))
        setting = Setting(f"its rated voltage, {levels} kV", 1000, advice=advice)
        closed = np.delete(np.arange(self.problem.links.m, dtype=np.int32), judge.present)
        problem = replace(self.problem, closed=closed, setting=setting)
        return Plan(
            net,
            *changes,
            steps,
            network.unsupplied,
            self._before.loss,
            trial.loss,
            trial.violations,
            notes,
            result_of(_with_tree(replace(outcome, problem=problem), tree)),
            network.graph,
        )

    def _remarks(
        self, violations: list[str], notes: list[str], *changes: list[int]
    ) -> Iterator[str]:
        yield (
            f"It breaks limits: {'; '.join(violations)}." if violations else "It keeps the limits."
        )
        yield from (f"{note[0].upper()}{note[1:]}." for note in notes)
        if unsupplied := self.network.unsupplied:
            yield f"Buses without a supply: {', '.join(map(str, unsupplied))}."
        for verb, lines in zip(("open", "close"), changes, strict=True):
            if names := ", ".join(line_with_ends(self.network.net, i) for i in lines):
                yield f"Lines to {verb}: {names}."

    def _steps(self, state: State) -> list[Step]:
        """A line that must be isolated goes first, unless it still supplies buses."""
        circuit, branches = self.judge.for_search(), self.judge.branches
        sweep = Sweep(circuit)
        ends = circuit.graph, circuit.source, self.judge.present, state
        steps = steps_between(*ends, lambda state: sweep.judge(state)[0])
        first, last = list[Step](), list[Step]()
        for line in self.network.isolated():
            branch = self.network.branches[f"line {line}"]
            is_supplying = branch.is_closed and branch.ends[0] in self.network.live
            (last if is_supplying else first).append((None, line))
        line_of = {None: None} | {e: x.line for e, x in enumerate(branches)}
        return [*first, *((line_of[close], line_of[open_]) for close, open_ in steps), *last]

    def _notes(self, violations: list[str]) -> list[str]:
        """With a warning if there are violations."""
        notes, net = [], self.network.net
        if stated_voltages(net)[net.bus.in_service.astype(bool)].isna().any(axis=None):
            notes.append("where a bus states no limits on its voltage, they are 0.9 and 1.1 pu")
        if violations:
            notes.append(
                "it is proved that no plan keeps the limits: every radial state was tried"
                if self._is_proved
                else "no plan that keeps the limits was found, but one may exist"
            )
            shown = first_few(violations, len(violations))
            warn_user(f"{notes[-1]}; the plan breaks limits: {shown}")
        return notes


def line_with_ends(net: "pandapowerNet", line: int) -> str:
    return f"{net.line.from_bus[line]} - {net.line.to_bus[line]} (line {line})"


def _with_switches(before: "pandapowerNet", after: "pandapowerNet", line: int) -> str:
    switches = before.switch[
        (before.switch.closed != after.switch.closed) & (before.switch.element == line)
    ]
    places = " and ".join(f"switch {i} at bus {bus}" for i, bus in switches.bus.items())
    return f"line {line}" + (places and f" ({places})")


def _with_tree(outcome: Outcome, tree: Ids) -> Outcome:
    if np.array_equal(tree, np.sort(outcome.tree)):
        return outcome
    upper = outcome.problem.value(tree)
    lower = upper if counts_as_equal(outcome.lower, upper) else outcome.lower
    return replace(outcome, tree=tree, lower=lower, upper=upper)
