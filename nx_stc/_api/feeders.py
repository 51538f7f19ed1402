"""The radial configuration of a distribution grid that loses least."""

from functools import partial
from typing import Any

from nx_stc._api.dispatch import algorithm
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._results.result import Result
from nx_stc._solving.run import Run


@algorithm()
def least_loss_tree(
    G: Any,
    sources: Any,
    resistance: Any = "resistance",
    load: Any = "load",
    *,
    partition: Any = None,
    initial_tree: Any = None,
    max_changes: int | None = None,
    time_limit: float | None = 10.0,
    gap: float | None = None,
    seed: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> Result:
    """Return the lines to keep closed so that each bus has one supply, and the least power is lost.

    In a distribution grid, or *feeder*, the nodes are *buses* and the edges are *lines*. A line is
    *closed* if it is in use, and otherwise *open*. The closed lines must join each bus to one
    substation by one path, so the "tree" is a forest with one source in each of its trees.

    A line's *flow* S is the sum of the loads beyond it, and the *loss* is the sum of
    resistance · abs(S)² over the closed lines. With ohms and MVA, divide it by the square of the
    line voltage in kV to get MW. Voltage drop and limits are left out; :func:`reconfigure` checks
    them.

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
        complex, negative for generation, and 0 at a bus that lacks it.
    partition : str, optional
        The edge attribute that marks a line as included (it has no switch) or excluded (it is out
        of service), as in :func:`spanning_tree_congestion`.
    initial_tree : graph or iterable of edges, optional
        The lines that are closed now. The result is never worse.
    max_changes : int, optional
        The most lines of `initial_tree` that may be opened. As many others are closed.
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
        If some bus cannot be supplied, or included lines close a cycle or join two sources.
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
    terms = Terms(sources, resistance, load, initial_tree, max_changes)
    pose = partial(FeederProblem.of, G, terms, Model(partition=partition))
    run = Run(pose, time_limit, seed, workers, progress=progress, gap=gap)
    run.search()
    return run.result()
