"""The radial configuration of a distribution grid that loses least."""

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import GraphT, Node, PerEdge, Seed
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.profiles import Frames
from nx_stc._feeders.plans import Plan, make_plan
from nx_stc._feeders.terms import PerNode, Terms
from nx_stc._problem.model import Model
from nx_stc._results.result import Result, TreeOrResult, result_of, started
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run

if TYPE_CHECKING:
    from pandapower import pandapowerNet


@algorithm()
def least_loss_tree(
    G: GraphT,
    sources: Node | Iterable[Node],
    resistance: PerEdge = "resistance",
    load: PerNode = "load",
    *,
    rating: PerEdge = None,
    partition: PerEdge = None,
    initial_tree: TreeOrResult | None = None,
    max_changes: int | None = None,
    time_limit: float | None = 10.0,
    gap: float | None = None,
    seed: Seed = None,
    workers: int = 1,
    progress: bool = False,
) -> Result[GraphT]:
    """Return the lines to keep closed so that each bus has one supply, and the least power is lost.

    In a distribution grid, or *feeder*, the nodes are *buses* and the edges are *lines*. A line is
    *closed* if it is in use, and otherwise *open*. The closed lines must join each bus to one
    substation by one path, so the "tree" is a forest with one source in each of its trees.

    A line's *flow* S is the sum of the loads beyond it, and the *loss* is the sum of
    resistance · abs(S)² over the closed lines. With ohms and MVA, divide it by the square of the
    line voltage in kV to get MW. Voltage drop is left out; :func:`reconfigure` has it.

    Parameters
    ----------
    G : graph
        An undirected NetworkX or igraph graph of buses and lines. Lines may be parallel.
    sources : node or iterable of nodes
        The substations.
    resistance : str or function, default "resistance"
        The edge attribute with the resistance, or a function ``f(u, v, data)``. It may be 0, but
        not missing. Only if the lines have no attributes does each count 1.
    load : str or dict, default "load"
        The node attribute with the power that a bus draws, or a dict of it by node. It is real or
        complex, negative for generation, and 0 at a bus that lacks it. A sequence has one load for
        each *case*, such as summer and winter. The loss is then the mean over the cases.
    rating : str or function, optional
        The edge attribute with the largest abs(S) that a line may carry, in any case. A line
        without it has no limit.
    partition : str, optional
        The edge attribute that marks a line as included (it has no switch) or excluded (it is out
        of service), as in :func:`spanning_tree_congestion`.
    initial_tree : graph, iterable of edges or Result, optional
        The lines that are closed now. The result is never worse, if they keep the ratings.
    max_changes : int, optional
        The most lines of `initial_tree` that may be opened. As many others are closed. A line of it
        that is excluded, as after a fault, is replaced without counting.
    time_limit, gap, seed, workers, progress : optional
        As in :func:`solve`.

    Returns
    -------
    Result
        Its `lower` and `upper` bound the least loss. Its `edges` are the closed lines, and
        `left_out` the open ones.

    Raises
    ------
    NetworkXUnfeasible
        If some bus cannot be supplied, included lines close a cycle or join two sources, or it is
        proved that no tree keeps the ratings.
    NetworkXAlgorithmError
        If time runs out before a tree is found that keeps the ratings. It is the base class of
        ``NetworkXUnfeasible``.
    NetworkXError
        If `initial_tree` does not give each bus one supply, or breaks the partition.
    NodeNotFound
        If a source is not in `G`.
    ValueError
        If a resistance is missing or negative, a load is not a number, or no bus has `load`.

    Examples
    --------
    A ring of four buses is fed at bus 0. It is best to give the heavy load a line of its own:

    >>> import networkx as nx, nx_stc
    >>> G = nx.cycle_graph(4)
    >>> nx.set_edge_attributes(G, 1, "resistance")
    >>> result = nx_stc.least_loss_tree(G, 0, load={1: 3 + 1j, 2: 1, 3: 1})
    >>> result.upper, result.optimal, result.left_out
    (15.0, True, [(1, 2)])
    """
    run, model = Run(Options.of(locals())), Model.of(locals())
    feeder = FeederProblem.of(G, Terms(sources, resistance, load, rating), model)
    return result_of(run.minimise(started(feeder, initial_tree, max_changes)))


def reconfigure(
    net: "pandapowerNet",
    *,
    profiles: Frames | None = None,
    keep_open: Iterable[int] | None = None,
    keep_closed: Iterable[int] | None = None,
    max_changes: int | None = None,
    time_limit: float | None = 10.0,
    workers: int = 1,
    progress: bool = False,
) -> Plan:
    """Return the lines to switch so that a pandapower network is radial and loses least.

    A network is *radial* if each bus has one path to one source. This needs the extra
    ``pandapower``.

    The search starts from the best tree of :func:`least_loss_tree`, and judges each exchange of
    lines by a fast AC power flow. pandapower confirms the plan. It keeps the limits on voltage and
    loading if any state that was found does, and is never worse than a radial present state. If
    none does, there is a warning, and the plan breaks them least.

    Parameters
    ----------
    net : pandapowerNet
        It is not changed. If it has line switches, only lines in service with one may change.
        Otherwise any line may, by ``in_service``.
    profiles : dict, optional
        The cases to plan for, as ``{("load", "p_mw"): frame, ...}``. Each frame has a row for each
        case, and a column for each element that varies. Losses are means over the cases, and the
        limits hold in each. It may give the power and scaling of a load, sgen or storage, and the
        voltage of a source.
    keep_open, keep_closed : list of int, optional
        Lines that the plan leaves open, such as a faulted one, or closed. If some buses have no
        supply now, `keep_open` is needed, even if it is empty.
    max_changes : int, optional
        The most closed lines that may be opened, besides those of `keep_open`. No bus may have two
        supplies then.
    time_limit : float or None, default 10
        Seconds for the whole call. The present state and the best tree get a power flow even so.
    workers, progress : optional
        As in :func:`spanning_tree_congestion`.

    Returns
    -------
    Plan
        The lines `to_open` and `to_close`, the `steps` to switch them in, the switched copy `net`,
        and `loss_before` and `loss_after`; also `violations`, `unsupplied` and `notes`.

    Raises
    ------
    NetworkXNotImplemented
        Naming an element that the model cannot hold, such as a ``gen`` or a ``dcline``; or
        such a controller or option.
    NetworkXUnfeasible
        If a load cannot be supplied and `keep_open` is not given, elements without a switch close
        a cycle or join two sources, or no power flow converges.
    TypeError
        If `net` is not a pandapower network.
    ValueError
        Naming an element with an impossible value; or if `keep_open` is needed.

    Examples
    --------
    >>> import nx_stc, pandapower.networks  # doctest: +SKIP
    >>> plan = nx_stc.reconfigure(pandapower.networks.case33bw())  # doctest: +SKIP
    >>> plan.to_open, plan.to_close  # doctest: +SKIP
    ([6, 8, 13, 31], [32, 33, 34, 35])
    >>> round(plan.loss_before, 3), round(plan.loss_after, 3)  # doctest: +SKIP
    (0.203, 0.14)
    """
    options, began = Options.of(locals()), time.monotonic()
    return make_plan(Network(net, profiles, keep_open, keep_closed), max_changes, options, began)
