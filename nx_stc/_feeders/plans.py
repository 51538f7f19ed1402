"""A switching plan for a pandapower network, checked by the AC power flow."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import networkx as nx

from nx_stc._common.messages import warn_user
from nx_stc._core.model.graph import Ids
from nx_stc._core.strategies.trees.exchanges.neighbours import nearby_trees
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.power_flow import PowerFlow, import_pandapower, run_power_flow
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._results.result import Result
from nx_stc._solving.run import Run, check_time_limit, check_workers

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

    net: Any = field(repr=False)
    to_open: list[int]
    to_close: list[int]
    loss_before: float
    loss_after: float
    violations: list[str]
    result: Result = field(repr=False)
    graph: nx.MultiGraph = field(repr=False)


class _Trial(NamedTuple):
    tree: Ids | None  # None for the present state
    to_open: list[int]
    to_close: list[int]
    net: Any
    flow: PowerFlow | None


def reconfigure(
    net: Any,
    *,
    max_changes: int | None = None,
    time_limit: float | None = 10.0,
    workers: int = 1,
    progress: bool = False,
) -> Plan:
    """Return the lines to switch so that a pandapower network is radial and loses least.

    A network is *radial* if each bus has one path to one source. This needs the extra
    ``pandapower``.

    The best few trees of :func:`least_loss_tree` go through pandapower's AC power flow, and the
    plan is the best of them that keeps the limits on voltage and loading. It is never worse than
    the present state, if that is radial and keeps them. If nothing does, there is a warning, and
    the plan breaks them least.

    Parameters
    ----------
    net : pandapowerNet
        It is not changed. If it has line switches, only lines in service with one may change.
        Otherwise any line may, by ``in_service``.
    max_changes : int, optional
        The most lines that may be opened. The network must be radial then.
    time_limit : float or None, default 10
        Seconds for the whole call. The present state and the best tree get a power flow even so.
    workers, progress : optional
        As in :func:`spanning_tree_congestion`.

    Returns
    -------
    Plan
        The lines `to_open` and `to_close`, the switched copy `net`, and `loss_before` and
        `loss_after`; also `violations`, `result` and `graph`.

    Raises
    ------
    NetworkXNotImplemented
        Naming an element that the model cannot hold, such as a ``gen`` or a ``dcline``; or
        such a controller or option.
    NetworkXUnfeasible
        If a load cannot be supplied, elements without a switch close a cycle or join two sources,
        or no power flow converges.
    TypeError
        If `net` is not a pandapower network.
    ValueError
        Naming an element with an impossible value.

    Examples
    --------
    >>> import nx_stc, pandapower.networks  # doctest: +SKIP
    >>> plan = nx_stc.reconfigure(pandapower.networks.case33bw())  # doctest: +SKIP
    >>> plan.to_open, plan.to_close  # doctest: +SKIP
    ([6, 8, 13, 31], [32, 33, 34, 35])
    >>> round(plan.loss_before, 3), round(plan.loss_after, 3)  # doctest: +SKIP
    (0.203, 0.14)
    """
    return make_plan(net, max_changes, time_limit, workers=workers, progress=progress)


def make_plan(
    net: Any,
    max_changes: Any,
    time_limit: float | None,
    stopping: Callable[[Callable[[], None]], AbstractContextManager[object]] = nullcontext,
    **options: Any,
) -> Plan:
    """The search runs within `stopping`, which is given what ends it early.

    The `options` are those of `Run`.
    """
    if not isinstance(net, import_pandapower().pandapowerNet):
        raise TypeError(f"expected a pandapower network, not {type(net).__name__}")
    check_time_limit(time_limit)
    check_workers(options["workers"])
    deadline = time.monotonic() + (math.inf if time_limit is None else float(time_limit))
    network = Network(net)
    model, fault = _model(network, max_changes)

    started = time.monotonic()
    present = _tried(network, None, [], [])
    trial_time, left = time.monotonic() - started, max(0, deadline - time.monotonic())
    seconds = None if time_limit is None else max(left / 2, left - 2 * _FEW_TREES * trial_time)
    run = Run(lambda: model, seconds, **options)
    with stopping(run.stop):
        run.search()
        tried = _try_best_trees(network, run, deadline - 1.5 * trial_time)
    is_radial = network.is_radial()
    best, flow = _chosen(tried, present if is_radial else None)
    if not is_radial:
        warn_user(f"the plan may lose more than the present state, which is not radial: {fault}")
    elif present.flow is None:
        warn_user("the power flow of the present state does not converge")
    if best is present and fault:  # it is no tree of the model, which supplies even idle buses
        network.drop_dark_buses()
        seconds = 0 if run.is_stopped else max(0, deadline - time.monotonic())
        run = Run(lambda: _model(network, None)[0], seconds, **options)
        with stopping(run.stop):
            run.search()
    result = run.result(run.source.start if best is present else best.tree)
    before = math.nan if present.flow is None else present.flow.loss
    figures = before, flow.loss, flow.violations
    return Plan(best.net, best.to_open, best.to_close, *figures, result, network.graph)


def _model(network: Network, max_changes: int | None) -> tuple[FeederProblem, str | None]:
    """With why the present state is no tree of it, if it is not."""
    problem = FeederProblem.of(network.graph, Terms(network.sources), Model(partition="partition"))
    return problem.from_present_state(network.closed, max_changes)


def _tried(network: Network, tree: Ids | None, to_open: list[int], to_close: list[int]) -> _Trial:
    net = network.switched(to_open, to_close)
    return _Trial(tree, to_open, to_close, net, run_power_flow(net))


def _try_best_trees(network: Network, run: Run, deadline: float) -> list[_Trial]:
    """Only the best so far keeps its copy of the network, and comes first."""
    tried: list[_Trial] = []
    for tree in islice(nearby_trees(run.source.graph, run.tree), _MOST_TREES):
        tried.append(_tried(network, tree, *network.changes(run.source.edge_names(tree))))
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
