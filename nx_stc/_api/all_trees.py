"""The public functions for all the good trees."""

import math
from collections.abc import Iterator

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import Demands, Graph, GraphT, PerEdge, Scenarios
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._solving.all_trees import AllTrees
from nx_stc._solving.options import Options


@algorithm()
def low_congestion_spanning_trees(
    G: GraphT,
    k: float | None = None,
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
) -> Iterator[GraphT]:
    """Yield each spanning tree of `G` with congestion at most `k`, once.

    The trees come lazily and in no set order. The first takes as long as :func:`is_stc_k`, or
    without `k` as :func:`spanning_tree_congestion`.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`. Parallel edges give different trees, and a
        disconnected graph has forests.
    k : int or float, optional
        The most congestion allowed, as in :func:`is_stc_k`. By default it is stc(G), so the trees
        are the optimal ones.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`. `p` must be infinite.
    time_limit : float, optional
        Seconds for finding all the trees. What the caller does between them does not count.

    Yields
    ------
    graph
        As from :func:`minimum_congestion_spanning_tree`.

    Raises
    ------
    TimeLimitExceeded
        If time runs out before the last tree.
    MemoryError
        If so many cuts are within `k` that they do not fit in 2 GB.
    NetworkXNotImplemented
        If `p` is finite. Bad input raises as in :func:`is_stc_k`.

    See Also
    --------
    number_of_low_congestion_spanning_trees : How many there are, without listing them.

    Examples
    --------
    The optimal trees of a complete graph are its stars:

    >>> import networkx as nx, nx_stc
    >>> trees = nx_stc.low_congestion_spanning_trees(nx.complete_graph(4))
    >>> sorted(max(T, key=T.degree) for T in trees)
    [0, 1, 2, 3]
    """
    problem = pose(G, Model.of(locals()))
    trees = AllTrees(problem, k, Options.of(locals()))
    return (problem.tree_maker(tree)() for tree in trees)


@algorithm()
def number_of_low_congestion_spanning_trees(
    G: Graph,
    k: float | None = None,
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
) -> int:
    """Return the number of spanning trees of `G` with congestion at most `k`.

    Parameters
    ----------
    G, k, weight, tree_weight, capacity, demands, scenarios, duplex, partition, p, time_limit
        As in :func:`low_congestion_spanning_trees`, which also raises the same.

    Returns
    -------
    int
        The exact number.

    Notes
    -----
    The time grows with the number of cuts within `k`, and not with the number of trees.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.petersen_graph()
    >>> [nx_stc.number_of_low_congestion_spanning_trees(G, k) for k in (4, 5, 6, 7)]
    [0, 380, 1580, 2000]
    """
    return AllTrees(pose(G, Model.of(locals())), k, Options.of(locals())).count()
