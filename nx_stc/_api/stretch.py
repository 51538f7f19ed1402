"""Spanning trees of low stretch."""

import math

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import (
    Graph,
    GraphT,
    NotGiven,
    PerEdge,
    Seed,
)
from nx_stc._problem.loads import float_loads
from nx_stc._problem.stretch import pose_stretch
from nx_stc._results.result import Result, TreeOrResult, tree_ids
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run


@algorithm(returns_graph=True)
def low_stretch_spanning_tree(
    G: GraphT,
    weight: PerEdge = None,
    *,
    time_limit: float | None = 10.0,
    seed: Seed = None,
    workers: int = 1,
    progress: bool = False,
) -> GraphT:
    """Return the spanning tree of least average stretch that is found in `time_limit` seconds.

    An edge's *stretch* is the distance between its ends in the tree, over its length. The search
    ends early if the tree is proved optimal.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`. If it is disconnected, it gets a spanning forest.
    weight : str or function, optional
        The edge attribute with a positive length, or a function ``f(u, v, data)`` that gives it.
        Edges without it have length 1, as all do by default.
    time_limit : float or None, default 10
        Seconds for the whole call, or None for no limit.
    seed, workers, progress : optional
        As in :func:`spanning_tree_congestion`.

    Returns
    -------
    graph
        Of the class of `G`. It need not be optimal.

    Raises
    ------
    ValueError
        If a length is not a finite, positive number.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.wheel_graph(6)
    >>> T = nx_stc.low_stretch_spanning_tree(G)
    >>> nx_stc.average_stretch(G, T)
    1.5
    """
    outcome = Run(Options.of(locals())).minimise(pose_stretch(G, weight)[0])
    return outcome.problem.tree_maker(outcome.tree)()


@algorithm()
def average_stretch(G: Graph, T: TreeOrResult, weight: PerEdge | NotGiven = ...) -> float:
    """Return the mean stretch of the edges of `G` in the spanning tree `T`.

    An edge's *stretch* is the distance between its ends in the tree, over its length.

    Parameters
    ----------
    G, T
        The graph and its spanning tree, as in :func:`tree_congestion`.
    weight : str or function, optional
        The lengths, as in :func:`low_stretch_spanning_tree`. If `T` is a Result, they are by
        default the `weight` that it was solved for.

    Returns
    -------
    float
        Self-loops are left out, and a graph without other edges gets 0.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree or forest of `G`.
    ValueError
        If a length is not a finite, positive number.

    Examples
    --------
    Three edges of this cycle are in the tree and have stretch 1. The fourth has stretch 3.

    >>> import networkx as nx, nx_stc
    >>> nx_stc.average_stretch(nx.cycle_graph(4), nx.path_graph(4))
    1.5
    """
    if weight is ...:
        weight = T._outcome.problem.model.weight if isinstance(T, Result) else None
    problem, lengths = pose_stretch(G, weight)
    loads = float_loads(problem.graph, problem.scale, tree := tree_ids(problem, T))
    return math.fsum(loads * lengths[tree]) / max(1, len(lengths))
