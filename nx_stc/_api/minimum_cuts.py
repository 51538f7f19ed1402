"""The public functions of the paper's second theorem."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._api.dispatch import algorithm
from nx_stc._common.libraries import is_igraph
from nx_stc._constructions.blueprint import Blueprint
from nx_stc._core.cuts.minimum_cuts import MinimumCuts, minimum_cuts, tight_tree
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._core.model.objective import objective_of
from nx_stc._core.model.series_parallel import Reduction
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose


class Cactus:
    """All minimum cuts of a graph, as returned by :func:`minimum_cut_cactus`.

    A *cactus* is a connected multigraph in which every edge lies on exactly one cycle. To tell
    them from the graph's vertices and edges, its own are called *nodes* and *links*.

    Attributes
    ----------
    value : int or float
        The edge connectivity: the weight of a minimum cut.
    graph : MultiGraph, or an igraph graph for igraph input
        The cactus, on the nodes 0, 1, .... A cycle may be two parallel links. Removing two links
        of one cycle splits the nodes, and so the vertices, into the sides of a minimum cut.
    node_of : dict, or a list for igraph input
        The cactus node of each vertex. A node may hold many vertices or none.
    """

    def __init__(self, source: UserProblem, cuts: MinimumCuts, as_igraph: bool) -> None:
        self.value = source.scale.value(cuts.value)
        self._names, self._cuts, self._as_igraph = source.names.nodes, cuts, as_igraph
        self._size, self._links, self._node_of = cuts.cactus()

    @cached_property
    def graph(self) -> Any:
        plan = Blueprint(self._size, self._links)
        if self._as_igraph:
            import igraph

            return plan.to_igraph(igraph.Graph)
        return plan.to_networkx(nx.MultiGraph)

    @cached_property
    def node_of(self) -> Any:
        nodes = self._node_of.tolist()
        return nodes if self._as_igraph else dict(zip(self._names, nodes, strict=True))

    def cuts(self) -> Iterator[frozenset[Any]]:
        """Yield each minimum cut once. On n vertices there can be about n²/2.

        Yields
        ------
        frozenset
            The vertices on one side of the cut.
        """
        for shore in self._cuts.shores():
            yield frozenset(map(self._names.__getitem__, shore.tolist()))

    def __repr__(self) -> str:
        return f"Cactus(value={self.value}, nodes={self._size}, links={len(self._links)})"


@algorithm()
def minimum_cut_cactus(G: Any, weight: Any = None) -> Cactus:
    """Return the cactus that represents all minimum edge cuts of the connected graph `G`.

    A *cut* is the edges that leave a set of vertices, and a *minimum cut* is one of least weight.
    There can be quadratically many, but a :class:`Cactus` holds them all in linear space.

    Parameters
    ----------
    G : graph
        A connected graph of a kind that :func:`spanning_tree_congestion` takes. Parallel edges
        each count.
    weight : str or function, optional
        The edge attribute with the weight, or a function ``f(u, v, data)``: integers, or floats
        with few decimal places. By default each edge counts 1.

    Returns
    -------
    Cactus
        The cuts, and their weight.

    Raises
    ------
    NetworkXError
        If `G` has one node, or its edges of positive weight do not connect it.
    ValueError
        If float weights are not short decimals: ties between cuts would hinge on rounding.

    See Also
    --------
    draw_cactus : A picture of the result.

    Notes
    -----
    Takes about O(m log n) time in practice, for n nodes and m edges.

    Examples
    --------
    Any two of the five edges of a cycle are a minimum cut:

    >>> import networkx as nx, nx_stc
    >>> cactus = nx_stc.minimum_cut_cactus(nx.cycle_graph(5))
    >>> cactus.value, len(cactus.graph), len(list(cactus.cuts()))
    (2, 5, 10)
    """
    source = _read_connected(G, weight)
    if source.graph.n == 1:
        raise nx.NetworkXError("a graph with one node has no cuts")
    positive = _positive_part(source.graph)
    if positive is None:
        raise nx.NetworkXError("the graph is not connected by its edges of positive weight")
    cuts = minimum_cuts(Reduction(positive[0], free_load=-1).graph, Budget())
    return Cactus(source, cuts, is_igraph(G))


@algorithm(returns_graph=True)
def tight_spanning_tree(G: Any, weight: Any = None) -> Any:
    """Return a spanning tree whose congestion equals the edge connectivity of `G`, or None.

    The *edge connectivity* is the weight of a minimum cut. No tree can do better, since each tree
    edge carries a whole cut. A tree that meets it is called *tight*.

    Parameters
    ----------
    G, weight
        As in :func:`minimum_cut_cactus`, but one node and zero weights are always allowed.

    Returns
    -------
    graph or None
        A tight tree, of the class of `G`, or None if there is none.

    Raises
    ------
    NetworkXError
        If `G` is not connected.
    ValueError
        If float weights are not short decimals: ties between cuts would hinge on rounding.

    Notes
    -----
    This is the algorithm of Atalig et al. (*Two Complexity Results on Spanning-Tree Congestion
    Problems*, arXiv 2601.10881), and takes about O(m log n) time for n nodes and m edges. Its
    theorem does not cover edges of weight zero: if no tight tree avoids them, the general search
    decides.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> sorted(nx_stc.tight_spanning_tree(nx.wheel_graph(6)).edges)
    [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)]
    >>> nx_stc.tight_spanning_tree(nx.petersen_graph()) is None
    True
    """
    source, tree = tight_tree_ids(G, weight)
    return None if tree is None else source.tree_maker(tree)()


def tight_tree_ids(G: Any, weight: Any) -> tuple[UserProblem, Ids | None]:
    source = _read_connected(G, weight)
    graph, connectivity = source.graph, 0
    if graph.n > 1 and (positive := _positive_part(graph)) is not None:
        connectivity, tree = tight_tree(positive[0], Budget())
        if tree is not None:
            return source, positive[1][tree]
        if graph.w1.all():
            return source, None
    tree = Solver(graph, Question(connectivity, Budget()), STRATEGIES).run()
    return source, tree if objective_of(graph).value(tree) == connectivity else None


def _read_connected(G: Any, weight: Any) -> UserProblem:
    source = pose(G, Model(weight))
    if not _is_connected(source.graph):
        raise nx.NetworkXError("the graph is not connected; pass its components one by one")
    if not source.scale.is_exact:
        raise ValueError(
            "these float weights are not short decimals, so which cuts tie for the minimum would "
            "depend on rounding; round them or scale them to integers"
        )
    return source


def _is_connected(graph: ArrayGraph) -> bool:
    return len(breadth_first(graph, 0)[0]) == graph.n - 1


def _positive_part(graph: ArrayGraph) -> tuple[ArrayGraph, Ids] | None:
    """The connected `graph` without its zero edges, and their old ids; None if it falls apart."""
    edges = np.flatnonzero(graph.w1).astype(np.int32)
    if len(edges) == graph.m:
        return graph, edges
    part, _ = graph.subgraph(edges)
    return (part, edges) if part.n == graph.n and _is_connected(part) else None
