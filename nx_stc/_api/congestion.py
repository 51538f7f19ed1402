"""The congestion of a given spanning tree."""

import math
from typing import Any

from nx_stc._dispatch import algorithm
from nx_stc._inputs import Model, read
from nx_stc._inputs.feasibility import check_partition


@algorithm()
def tree_congestion(
    G: Any,
    T: Any,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
) -> int | float:
    """Return the load on the busiest edge of the spanning tree `T` of `G`.

    Parameters
    ----------
    G : graph
        An undirected NetworkX, igraph or GraphBLAS graph.
    T : graph or iterable of edges
        A spanning tree of `G`, or a spanning forest if `G` is disconnected. For an igraph graph,
        edge ids will do. Where `T` names no key, the best of the parallel edges is meant.
    weight : str, optional
        The edge attribute with the load that an edge sends along the tree (the paper's w1).
        Edges without it count 1, as all do by default.
    tree_weight : str, optional
        The edge attribute with the load that a tree edge puts on itself (the paper's w2).
        It defaults to the edge's weight, and may not be less.
    capacity, demands, duplex, partition, p : optional
        As in :func:`spanning_tree_congestion`. An edge of capacity 0 has infinite congestion.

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

    Notes
    -----
    Takes O(n + m log n) time.

    Examples
    --------
    >>> import networkx as nx
    >>> tree_congestion(nx.complete_graph(4), nx.star_graph(3))
    3
    >>> tree_congestion(nx.complete_graph(4), [(0, 1), (1, 2), (2, 3)])
    4
    """
    source = read(G, Model(weight, tree_weight, capacity, demands, partition, p, duplex))
    check_partition(source, tree := source.tree_ids(T))
    return source.congestion(tree)


@algorithm()
def edge_congestion(
    G: Any,
    T: Any,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
) -> dict[Any, int | float]:
    """Return the load on each edge of the spanning tree `T` of `G`, over its capacity if given.

    The parameters and errors are those of :func:`tree_congestion`.

    Returns
    -------
    dict
        Keyed by ``(u, v)`` as `T` lists it, by ``(u, v, key)`` if `G` is a multigraph, or by
        edge id if `G` is an igraph graph.

    Examples
    --------
    >>> import networkx as nx
    >>> edge_congestion(nx.complete_graph(4), [(0, 1), (1, 2), (2, 3)])
    {(0, 1): 3, (1, 2): 4, (2, 3): 3}
    """
    source = read(G, Model(weight, tree_weight, capacity, demands, duplex=duplex))
    tree, names = source.named_tree(T)
    return dict(zip(names, source.congestions(tree), strict=True))
