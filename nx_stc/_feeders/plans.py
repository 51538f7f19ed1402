"""A switching plan for a pandapower network, checked by the AC power flow."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np

from nx_stc._common.messages import warn_user
from nx_stc._core.model.graph import Ids
from nx_stc._core.strategies.trees.exchanges.neighbours import nearby_trees
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.power_flow import PowerFlow, import_pandapower, run_power_flow
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import Result, result_of
from nx_stc._solving.options import Options
from nx_stc._solving.rounding import counts_as_equal
from nx_stc._solving.run import Run

if TYPE_CHECKING:
    from pandapower import pandapowerNet

_FEW_TREES, _MOST_TREES = 10, 100  # the latter while none keeps the limits
_LEAST_GAIN = 1e-9  # of the loss; no line is switched for less
_MOST_SHOWN = 3


@dataclass(frozen=True, eq=False)
class Plan:
    """Which lines to switch, and what that gains, as returned by :func:`reconfigure`.

    Attributes
    ----------
    net : pandapowerNet
        A switched copy, with the results of its power flow.
    to_open, to_close : list of int
        The lines to switch, by their index in ``net.line``.
    loss_before, loss_after : float
        Supply less load, in MW, by the AC power flow. The first is NaN if the flow of the network
        as it was given does not converge.
    violations : list of str
        The limits that `net` breaks, worst first. Normally there are none.
    result : Result
        The plan as a tree of the model, in MW: `upper` is its loss there, and no tree goes below
        `lower`. They differ if the plan is a runner-up that does better in the power flow.
    graph : MultiGraph
        The model that `result` is about, for :func:`verify` and :func:`draw`.
    """

    net: "pandapowerNet" = field(repr=False)
    to_open: list[int]
    to_close: list[int]
    loss_before: float
    loss_after: float
    violations: list[str]
    result: Result[nx.MultiGraph] = field(repr=False)
    graph: nx.MultiGraph = field(repr=False)


class _Trial(NamedTuple):
    tree: Ids | None  # None for the present state
    to_open: list[int]
    to_close: list[int]
    net: "pandapowerNet"
    flow: PowerFlow | None


def make_plan(
    net: "pandapowerNet",
    max_changes: int | None,
    options: Options,
    stopping: Callable[[Callable[[], None]], AbstractContextManager[object]] = nullcontext,
) -> Plan:
    """The search runs within `stopping`, which is given what ends it early."""
    if not isinstance(net, import_pandapower().pandapowerNet):
        raise TypeError(f"expected a pandapower network, not {type(net).__name__}")
    deadline = time.monotonic() + options.time_limit
    network = Network(net)
    problem, fault = _problem(network, max_changes)

    started = time.monotonic()
    present = _tried(network, None, [], [])
    trial_time, left = time.monotonic() - started, max(0, deadline - time.monotonic())
    run = Run(replace(options, time_limit=max(left / 2, left - 2 * _FEW_TREES * trial_time)))
    with stopping(run.stop):
        outcome = run.minimise(problem)
        tried = _try_best_trees(network, outcome, run, deadline - 1.5 * trial_time)
    is_radial = network.is_radial()
    best, flow = _chosen(tried, present if is_radial else None)
    if not is_radial:
        warn_user(f"the plan may lose more than the present state, which is not radial: {fault}")
    elif present.flow is None:
        warn_user("the power flow of the present state does not converge")
    if best is present and fault:  # it is no tree of the model, which supplies even idle buses
        network.drop_dark_buses()
        run = Run(replace(options, time_limit=0 if run.is_stopped else deadline - time.monotonic()))
        with stopping(run.stop):
            outcome = run.minimise(_problem(network, None)[0])
    result = result_of(_with_tree(outcome, outcome.problem.start if best is present else best.tree))
    before = math.nan if present.flow is None else present.flow.loss
    figures = before, flow.loss, flow.violations
    return Plan(best.net, best.to_open, best.to_close, *figures, result, network.graph)


def _with_tree(outcome: Outcome, tree: Ids | None) -> Outcome:
    if tree is None or np.array_equal(tree := np.sort(tree), np.sort(outcome.tree)):
        return outcome
    upper = outcome.problem.value(tree)
    lower = upper if counts_as_equal(outcome.lower, upper) else outcome.lower
    return replace(outcome, tree=tree, lower=lower, upper=upper)


def _problem(network: Network, max_changes: int | None) -> tuple[FeederProblem, str | None]:
    """With why the present state is no tree of it, if it is not."""
    problem = FeederProblem.of(network.graph, Terms(network.sources), Model(partition="partition"))
    return problem.from_present_state(network.closed, max_changes)


def _tried(network: Network, tree: Ids | None, to_open: list[int], to_close: list[int]) -> _Trial:
    net = network.switched(to_open, to_close)
    return _Trial(tree, to_open, to_close, net, run_power_flow(net))


def _try_best_trees(network: Network, outcome: Outcome, run: Run, deadline: float) -> list[_Trial]:
    """Only the best so far keeps its copy of the network, and comes first."""
    tried: list[_Trial] = []
    for tree in islice(nearby_trees(outcome.problem.graph, outcome.tree), _MOST_TREES):
        tried.append(_tried(network, tree, *network.changes(outcome.problem.edge_names(tree))))
        tried.sort(key=_rank)
        tried[1:] = [trial._replace(net=None) for trial in tried[1:]]
        is_enough = len(tried) >= _FEW_TREES and not _rank(tried[0])[0]
        if is_enough or run.is_stopped or time.monotonic() > deadline:
            break
    return tried


def _rank(trial: _Trial) -> tuple[float, float]:
    return (math.inf, 0) if trial.flow is None else (trial.flow.excess, trial.flow.loss)


def _chosen(tried: list[_Trial], present: _Trial | None) -> tuple[_Trial, PowerFlow]:
    """With a warning unless one of the trees keeps the limits."""
    best, (excess, loss) = tried[0], _rank(tried[0])
    trees = "the best tree" if len(tried) == 1 else f"any of the {len(tried)} best trees"
    fault = f"the power flow does not converge for {trees}"
    if best.flow is not None:
        fault = f"the limits are not kept by {trees}"
    if present is not None and _rank(present) <= (excess, loss * (1 + _LEAST_GAIN)):
        best = present
    if best.flow is None:
        raise nx.NetworkXUnfeasible(fault)
    if violations := best.flow.violations:
        more = len(violations) - _MOST_SHOWN
        shown = "; ".join(violations[:_MOST_SHOWN]) + f"; and {more} more" * (more > 0)
        warn_user(f"{fault}, and the plan breaks limits: {shown}")
    elif excess:
        warn_user(f"{fault}, so the plan is to change nothing")
    return best, best.flow
