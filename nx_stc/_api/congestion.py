"""The congestion of a given spanning tree."""

from typing import Any

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import (
    Demands,
    Graph,
    NotGiven,
    PerEdge,
    Scenarios,
)
from nx_stc._results.result import TreeOrResult, problem_of, tree_for, tree_ids


@algorithm()
def tree_congestion(
    G: Graph,
    T: TreeOrResult,
    weight: PerEdge | NotGiven = ...,
    tree_weight: PerEdge | NotGiven = ...,
    *,
    capacity: PerEdge | NotGiven = ...,
    demands: Demands | NotGiven = ...,
    scenarios: Scenarios | NotGiven = ...,
    duplex: bool | NotGiven = ...,
    partition: PerEdge | NotGiven = ...,
    p: float | NotGiven = ...,
) -> int | float:
    """Return the congestion of a given spanning tree: the load on its busiest edge.

    Removing a tree edge splits the tree in two. The edge's *load* is the number of edges of `G`
    between the two parts, or their total weight.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`.
    T : graph, iterable of edges or Result
        A spanning tree of `G`, or a spanning forest if `G` is disconnected. For an igraph graph,
        edge ids will do. Where `T` names no key, the best of the parallel edges is meant.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`. What is left out has its default there,
        or the value that a Result was solved for; a new `weight` also drops its `tree_weight`. So
        a result of :func:`least_loss_tree` gives its loss. A tree edge of capacity 0 has infinite
        congestion.

    Returns
    -------
    int or float
        An ``int`` if all weights and demands are integers, there are no capacities, and `p` is 1 or
        infinite.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree or forest of `G`, or breaks the partition.
    ValueError
        If a weight is not a finite, non-negative number.

    See Also
    --------
    edge_congestion : The figure for each edge of the tree.

    Notes
    -----
    Takes O(n + m log n) time for n nodes and m edges.

    Examples
    --------
    In the complete graph on four nodes, a star is a better tree than a path:

    >>> import networkx as nx, nx_stc
    >>> G = nx.complete_graph(4)
    >>> nx_stc.tree_congestion(G, nx.star_graph(3))
    3
    >>> nx_stc.tree_congestion(G, [(0, 1), (1, 2), (2, 3)])
    4
    >>> nx_stc.tree_congestion(G, nx_stc.solve(G))
    3
    """
    problem = problem_of(G, T, locals())
    return problem.value(tree_ids(problem, T))


@algorithm()
def edge_congestion(
    G: Graph,
    T: TreeOrResult,
    weight: PerEdge | NotGiven = ...,
    tree_weight: PerEdge | NotGiven = ...,
    *,
    capacity: PerEdge | NotGiven = ...,
    demands: Demands | NotGiven = ...,
    scenarios: Scenarios | NotGiven = ...,
    duplex: bool | NotGiven = ...,
) -> dict[Any, int | float]:
    """Return the congestion of each edge of a given spanning tree.

    That is the edge's load, as defined in :func:`tree_congestion`, over its capacity if it has one.

    Parameters
    ----------
    G, T
        The graph and its spanning tree, as in :func:`tree_congestion`.
    weight, tree_weight, capacity, demands, scenarios, duplex : optional
        The problem, as in :func:`tree_congestion`.

    Returns
    -------
    dict
        Keyed by ``(u, v)`` as `T` lists it, by ``(u, v, key)`` if `G` is a multigraph, or by
        edge id if `G` is an igraph graph.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree or forest of `G`.
    ValueError
        If a weight is not a finite, non-negative number.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> nx_stc.edge_congestion(nx.complete_graph(4), [(0, 1), (1, 2), (2, 3)])
    {(0, 1): 3, (1, 2): 4, (2, 3): 3}
    """
    problem = problem_of(G, T, locals())
    tree = problem.matched(
        listed := problem.source.listed(tree_for(problem, T), problem.attributes)
    )
    names = problem.names.edges(problem.link_ids(tree), listed.tails)
    return dict(zip(names, problem.edge_values(tree), strict=True))
