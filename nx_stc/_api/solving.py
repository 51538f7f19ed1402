"""The public functions that look for good trees."""

import math
from dataclasses import replace

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import (
    Demands,
    FilePath,
    Graph,
    GraphT,
    PerEdge,
    Scenarios,
    Seed,
)
from nx_stc._problem.model import Model
from nx_stc._results.result import (
    Result,
    TimeLimitExceeded,
    TreeOrResult,
    result_of,
)
from nx_stc._results.stored import Claims
from nx_stc._solving.cluster import Executor
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run


@algorithm()
def spanning_tree_congestion(
    G: Graph,
    weight: PerEdge = None,
    tree_weight: PerEdge = None,
    *,
    capacity: PerEdge = None,
    demands: Demands = None,
    scenarios: Scenarios = None,
    duplex: bool = False,
    partition: PerEdge = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
    initial_tree: TreeOrResult | Claims | None = None,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
) -> int | float:
    """Return stc(G), the least congestion of any spanning tree of `G`.

    Route each edge of `G` along the path between its ends in a spanning tree. The *load* of a tree
    edge is the number of edges routed over it, itself included, or their total weight. The tree's
    *congestion* is the load on its busiest edge.

    The parameters from `weight` to `p` state the problem, and the rest steer the search. They mean
    the same in every function that takes them.

    Parameters
    ----------
    G : graph
        An undirected NetworkX, igraph or GraphBLAS graph, or a symmetric SciPy sparse array.
        Parallel edges each count, self-loops are ignored, and a disconnected graph gets the
        largest value of its components.
    weight : str or function, optional
        The edge attribute with the load that an edge sends along the tree. Edges without it count
        1, as all do by default. A function ``f(u, v, data)`` gives the value of each edge instead,
        and must not return None. In a multigraph it is called for each parallel edge, and in
        igraph `u` and `v` are vertex ids. A stored result holds the function's values.
    tree_weight : str or function, optional
        The edge attribute with the load that an edge puts on itself when it is in the tree, or a
        function as for `weight`. It defaults to the edge's weight, and may not be less.
    capacity : str or function, optional
        The edge attribute with the capacity, or a function as for `weight`. A tree edge's
        congestion is then its load over its capacity. An edge without the attribute has no limit,
        and 0 keeps an edge out of the tree.
    demands : dict, iterable, matrix or graph, optional
        Traffic to route between any pairs of nodes: ``{(u, v): amount}``, triples
        ``(u, v, amount)``, a square array or frame whose rows send to its columns, or a graph with
        amounts in ``weight`` or from :func:`read_graph`. The edges then send nothing of their own,
        unless `weight` is named.
    scenarios : list or dict, optional
        Several sets of demands that never flow at once, such as by day and by night. Each takes
        any form of `demands`, and `demands` itself is added to each. An edge's load is its largest
        in any scenario. It needs an infinite `p`.
    duplex : bool, default False
        By default both directions of a link add up. If True, each has the whole capacity, so the
        heavier one counts. A demand goes from u to v; an undirected graph of demands, and the
        edges' own weights, send their amount each way. It needs an infinite `p`.
    partition : str, optional
        The edge attribute that marks an edge as ``"included"``, ``"excluded"`` or ``"open"``, as
        text or as an ``nx.EdgePartition``. The tree has every included edge and no excluded one.
        An excluded edge still sends its weight.
    p : float, default inf
        At least 1. A tree's congestion is the p-norm of its edges' congestions: their sum for 1,
        and by default the largest.
    time_limit : float, optional
        Seconds for the whole call. Without a limit, the call warns after ten seconds and goes on.
    seed : int or random state, optional
        Varies the search. By default it is the same each time.
    workers : int, default 1
        The number of threads, or -1 for one on each core.
    method : str, default "auto"
        ``"auto"`` for the built-in search, or the name of an installed solver such as
        ``"cp-sat"``.
    progress : bool, default False
        Whether to show the bounds on standard error as they improve.
    initial_tree : graph, iterable of edges, Result or dict, optional
        A spanning tree to start from, given like `T` in :func:`tree_congestion`, or a result or
        its :meth:`Result.to_dict`. A result of the same graph and problem also brings its lower
        bound. A stored bound is first rechecked, and is left aside if it has no evidence.
    checkpoint : path, optional
        A file in which the search is saved every few seconds. If it exists, the search goes on
        from there.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run the pieces of a long proof. So far that serves sparse graphs without demands.

    Returns
    -------
    int or float
        The value, proved optimal. It is an ``int`` if all weights and demands are integers, there
        are no capacities, and `p` is 1 or infinite. Floats are right to a relative 1e-9.

    Raises
    ------
    TimeLimitExceeded
        If time runs out before the proof. Its ``result`` has the best tree and bounds.
    NetworkXNotImplemented
        If `G` is directed, or the solver named by `method` does not take this problem.
    NetworkXPointlessConcept
        If `G` has no nodes.
    NetworkXUnfeasible
        If a demand joins two components, or the partition and the capacities allow no tree.
    ValueError
        If a weight, amount or capacity is not a non-negative number, a tree weight is below its
        weight, or a demand's node is unknown; or if `checkpoint` is damaged or is for another
        problem.
    VerificationError
        If `initial_tree` is a stored result of `G` that does not hold.

    See Also
    --------
    solve : The best tree and bounds in a set time, where a proof is out of reach.
    minimum_congestion_spanning_tree : A tree that has this congestion.

    Notes
    -----
    The problem is NP-hard. The time grows with the number of cuts lighter than the answer, more
    than with the size of the graph.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> nx_stc.spanning_tree_congestion(nx.petersen_graph())
    5

    A tree of a cycle leaves out one edge, whose weight every tree edge then carries besides its
    own. Here it is best to leave out the lightest:

    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 5), ("b", "c", 3), ("c", "a", 1)])
    >>> nx_stc.spanning_tree_congestion(G, weight="weight")
    6
    """
    run = Run(Options.of(locals()))
    return run.optimum(run.pose(G, Model.of(locals()), initial_tree)).upper


@algorithm()
def is_stc_k(
    G: Graph,
    k: float,
    weight: PerEdge = None,
    tree_weight: PerEdge = None,
    *,
    capacity: PerEdge = None,
    demands: Demands = None,
    scenarios: Scenarios = None,
    duplex: bool = False,
    partition: PerEdge = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
    initial_tree: TreeOrResult | Claims | None = None,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
) -> bool:
    """Return whether `G` has a spanning tree of congestion at most `k`.

    This often takes far less time than finding the least congestion. For the tree or the bound
    behind the answer, call ``solve(G, None, k=k)``.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`.
    k : int or float
        The most congestion allowed. With capacities, 1 asks whether the traffic fits.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`.
    time_limit, seed, workers, method, progress, initial_tree, checkpoint, executor : optional
        The search, as in :func:`spanning_tree_congestion`.

    Returns
    -------
    bool
        Either answer is proved. It is True at the value of :func:`spanning_tree_congestion`.

    Raises
    ------
    TimeLimitExceeded
        If time runs out before the answer is proved.
    TypeError
        If `k` is not a number.
    ValueError
        If `k` is NaN. Bad input raises as in :func:`spanning_tree_congestion`.

    Notes
    -----
    With float weights, a congestion within a relative 1e-9 of `k` counts as `k`. With capacities,
    ratios of integers and short decimals are compared exactly, but for the last bits of a float
    `k`.

    Takes near-linear time if `G` is `k`-edge-connected, with positive weights and no tree weights.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.petersen_graph()
    >>> nx_stc.is_stc_k(G, 4), nx_stc.is_stc_k(G, 5)
    (False, True)
    """
    run = Run(Options.of(locals()))
    answer, outcome = run.decide(run.pose(G, Model.of(locals()), initial_tree), k)
    if answer is None:
        raise TimeLimitExceeded(result_of(outcome))
    return answer


@algorithm(returns_graph=True)
def minimum_congestion_spanning_tree(
    G: GraphT,
    weight: PerEdge = None,
    tree_weight: PerEdge = None,
    *,
    capacity: PerEdge = None,
    demands: Demands = None,
    scenarios: Scenarios = None,
    duplex: bool = False,
    partition: PerEdge = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
    initial_tree: TreeOrResult | Claims | None = None,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
) -> GraphT:
    """Return a spanning tree of `G` with the least congestion.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`. If it is disconnected, it gets a spanning forest.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`.
    time_limit, seed, workers, method, progress, initial_tree, checkpoint, executor : optional
        The search, as in :func:`spanning_tree_congestion`.

    Returns
    -------
    graph
        Of the class of `G`, with all its nodes, copies of its attributes, and its edge keys.

    Raises
    ------
    TimeLimitExceeded
        If time runs out before a tree is proved optimal. Its ``result`` has the best tree. Bad
        input raises as in :func:`spanning_tree_congestion`.

    Examples
    --------
    The best tree of a wheel is its spokes:

    >>> import networkx as nx, nx_stc
    >>> T = nx_stc.minimum_congestion_spanning_tree(nx.wheel_graph(6))
    >>> sorted(T.edges)
    [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)]
    """
    run = Run(Options.of(locals()))
    outcome = run.optimum(run.pose(G, Model.of(locals()), initial_tree))
    return outcome.problem.tree_maker(outcome.tree)()


@algorithm(name="solve_spanning_tree_congestion")
def solve(
    G: GraphT,
    time_limit: float | None = 10.0,
    *,
    weight: PerEdge = None,
    tree_weight: PerEdge = None,
    capacity: PerEdge = None,
    demands: Demands = None,
    scenarios: Scenarios = None,
    duplex: bool = False,
    partition: PerEdge = None,
    p: float = math.inf,
    seed: Seed = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
    initial_tree: TreeOrResult | Claims | None = None,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
    max_changes: int | None = None,
    gap: float | None = None,
    k: float | None = None,
) -> Result[GraphT]:
    """Return the best tree and the best proved lower bound found in `time_limit` seconds.

    A *lower bound* is a congestion that no spanning tree goes below. The call returns early if the
    tree meets it, and is so proved optimal. Running out of time is no error.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`.
    time_limit : float or None, default 10
        Seconds for the whole call, or None for no limit.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`.
    seed, workers, method, progress, checkpoint, executor : optional
        The search, as in :func:`spanning_tree_congestion`.
    initial_tree : graph, iterable of edges, Result or dict, optional
        As there; the result is never worse. A stored bound without evidence is kept too, and the
        result's `reason` then says that it rests on that.
    max_changes : int, optional
        The most edges of `initial_tree` that may be replaced. The bounds are then about such trees
        only. An edge of it that is now excluded, such as a failed link, is replaced without
        counting.
    gap : float, optional
        Return as soon as ``upper <= (1 + gap) * lower``: 0.05 asks for a tree that is proved to be
        within 5% of the optimum.
    k : int or float, optional
        Return as soon as ``upper <= k`` or ``lower > k``. The result then shows the answer of
        :func:`is_stc_k`: by its tree, or by its bound, for which :func:`certify` gives a proof.

    Returns
    -------
    Result
        The tree, its congestion `upper`, and the bound `lower`.

    Raises
    ------
    NetworkXError
        If `initial_tree` is not a spanning tree or forest of `G`, or breaks the partition.
    ValueError
        If `gap` is negative. Bad input raises as in :func:`spanning_tree_congestion`.

    See Also
    --------
    verify : Recheck the result.
    solve_many : The same for many graphs, on all cores.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> result = nx_stc.solve(nx.karate_club_graph(), time_limit=5)
    >>> result.lower, result.upper, result.optimal
    (12, 12, True)
    >>> nx.is_tree(result.tree)
    True
    """
    run = Run(Options.of(locals()))
    problem = run.pose(G, Model.of(locals()), initial_tree, max_changes, may_mark=True)
    outcome = run.minimise(problem) if k is None else run.decide(problem, k, is_bare=False)[1]
    if max_changes is None:  # the initial tree is then no part of the problem
        outcome = replace(outcome, problem=replace(problem, start=None))
    return result_of(outcome)
