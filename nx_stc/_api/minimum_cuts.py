"""The public functions of the paper's second theorem."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import networkx as nx

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import Graph, GraphT, Node, PerEdge
from nx_stc._constructions.blueprint import Blueprint
from nx_stc._core.cuts.minimum_cuts import MinimumCuts
from nx_stc._problem.problem import UserProblem
from nx_stc._solving.tight import all_minimum_cuts, tight_tree_ids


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

    def __init__(self, problem: UserProblem, cuts: MinimumCuts) -> None:
        self.value = problem.scale.value(cuts.value)
        self._names, self._cuts = problem.names.nodes, cuts
        self._as_igraph = problem.names.igraph_ids is not None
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

    def cuts(self) -> Iterator[frozenset[Node]]:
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
def minimum_cut_cactus(G: Graph, weight: PerEdge = None) -> Cactus:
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
    return Cactus(*all_minimum_cuts(G, weight))


@algorithm(returns_graph=True)
def tight_spanning_tree(G: GraphT, weight: PerEdge = None) -> GraphT | None:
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
    problem, tree = tight_tree_ids(G, weight)
    return None if tree is None else problem.tree_maker(tree)()
