"""The public functions that look for good trees."""

import math
from typing import Any

from nx_stc._dispatch import algorithm
from nx_stc._inputs import Model
from nx_stc._result import Result
from nx_stc._run import Run


@algorithm()
def spanning_tree_congestion(
    G: Any,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Any = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
) -> int | float:
    """Return stc(G), the least congestion of any spanning tree of `G`.

    Route each edge of `G` along the path between its ends in a spanning tree. The tree's
    congestion is the load on its busiest edge.

    Parameters
    ----------
    G : graph
        An undirected NetworkX, igraph or GraphBLAS graph, or a symmetric SciPy sparse array.
        Parallel edges each count, self-loops are ignored, and a disconnected graph gets the
        largest value of its components.
    weight : str or function, optional
        The edge attribute with the load that an edge sends along the tree (the paper's w1).
        Edges without it count 1, as all do by default. A function ``f(u, v, data)`` gives the
        value of each edge instead.
    tree_weight : str or function, optional
        The edge attribute with the load that a tree edge puts on itself (the paper's w2).
        It defaults to the edge's weight, and may not be less.
    capacity : str or function, optional
        The edge attribute with the capacity; a tree edge's congestion is its load over that. An
        edge without it has no limit, and 0 keeps an edge out of the tree.
    demands : dict, iterable, matrix or graph, optional
        The traffic to route: ``{(u, v): amount}``, triples ``(u, v, amount)``, a square array or
        frame whose rows send to its columns, or a graph with amounts in ``weight`` or from
        :func:`read_graph`. The edges then send nothing of their own, unless `weight` is named.
    duplex : bool
        By default both directions of a link add up. If True, each has the whole capacity, so the
        heavier one counts. A demand goes from u to v; an undirected graph of demands, and the
        edges' own weights, send their amount each way. It needs an infinite `p`.
    partition : str, optional
        The edge attribute with an ``nx.EdgePartition``, or its name: the tree has every included
        edge and no excluded one. An excluded edge still sends its weight.
    p : float
        At least 1. A tree's congestion is the p-norm of its edges'; by default, the largest.
    time_limit : float, optional
        Seconds for the whole call. Without a limit, the call warns after ten seconds.
    seed : int or random state, optional
        Varies the search. By default it is the same each time.
    workers : int
        The number of threads.
    method : str
        ``"auto"``, or the name of an installed solver such as ``"cp-sat"``.
    progress : bool
        Whether to show the bounds on standard error as they improve.

    Returns
    -------
    int or float
        An ``int`` if all weights and demands are integers, there are no capacities, and `p` is 1 or
        infinite. Floats are right to a relative 1e-9.

    Raises
    ------
    TimeLimitExceeded
        If time runs out before the proof. Its ``result`` has the best tree and bounds.
    NetworkXNotImplemented
        If `G` is directed.
    NetworkXPointlessConcept
        If `G` has no nodes.
    NetworkXUnfeasible
        If a demand joins two components, or the partition and the capacities allow no tree.
    ValueError
        If a weight, amount or capacity is not a non-negative number, or a demand's node is unknown.

    Notes
    -----
    The problem is NP-hard. The time grows with the number of cuts lighter than the answer, more
    than with the size of the graph. Use :func:`solve` where a proof is out of reach.

    Examples
    --------
    >>> import networkx as nx
    >>> spanning_tree_congestion(nx.petersen_graph())
    5
    """
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex)
    run = Run(G, model, time_limit, seed, workers, method, progress)
    run.find_optimum()
    return run.upper


@algorithm()
def is_stc_k(
    G: Any,
    k: float,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Any = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
) -> bool:
    """Return whether `G` has a spanning tree of congestion at most `k`.

    The other parameters and the errors are those of :func:`spanning_tree_congestion`. With float
    weights, a congestion within a relative 1e-9 of `k` counts as `k`. With capacities, `k` = 1 asks
    whether the traffic fits; ratios of integers and short decimals are compared exactly, but for
    the last bits of a float `k`. It is True at the value of :func:`spanning_tree_congestion`.

    Notes
    -----
    Takes near-linear time if `G` is `k`-edge-connected, with positive weights and no tree weights.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.petersen_graph()
    >>> is_stc_k(G, 4), is_stc_k(G, 5)
    (False, True)
    """
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex)
    run = Run(G, model, time_limit, seed, workers, method, progress)
    return run.decide(k)


@algorithm(returns_graph=True)
def minimum_congestion_spanning_tree(
    G: Any,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
    time_limit: float | None = None,
    seed: Any = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
) -> Any:
    """Return a spanning tree of `G` with the least congestion, or a forest if `G` is disconnected.

    The parameters and errors are those of :func:`spanning_tree_congestion`.

    Returns
    -------
    graph
        Of the class of `G`, with all its nodes, copies of its attributes, and its edge keys.

    Examples
    --------
    >>> import networkx as nx
    >>> T = minimum_congestion_spanning_tree(nx.wheel_graph(6))
    >>> sorted(T.edges)
    [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)]
    """
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex)
    run = Run(G, model, time_limit, seed, workers, method, progress)
    run.find_optimum()
    return run.source.tree_maker(run.tree)()


@algorithm(name="solve_spanning_tree_congestion")
def solve(
    G: Any,
    time_limit: float | None = 10.0,
    *,
    weight: Any = None,
    tree_weight: Any = None,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
    seed: Any = None,
    workers: int = 1,
    method: str = "auto",
    progress: bool = False,
    initial_tree: Any = None,
    gap: float | None = None,
) -> Result:
    """Return the best tree and the best proved lower bound found in `time_limit` seconds.

    It returns early if the two meet. The parameters and errors are those of
    :func:`spanning_tree_congestion`, but running out of time is no error.

    Parameters
    ----------
    initial_tree : graph or iterable of edges, optional
        A spanning tree to start from. The result is never worse.
    gap : float, optional
        Return as soon as ``upper <= (1 + gap) * lower``: 0.05 asks for a tree within 5%.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.karate_club_graph(), time_limit=5)
    >>> result.lower, result.upper, result.optimal
    (12, 12, True)
    >>> nx.is_tree(result.tree)
    True
    """
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex)
    run = Run(G, model, time_limit, seed, workers, method, progress, gap)
    run.search(initial_tree=initial_tree)
    return run.result()
