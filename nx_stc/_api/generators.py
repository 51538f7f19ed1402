"""The generators' arguments and documentation; `nx_stc._constructions` builds the graphs."""

import networkx as nx

from nx_stc._api.dispatch import algorithm
from nx_stc._common.types import (
    CreateUsing,
    GraphT,
    PerEdge,
    Seed,
)
from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import NETWORKX_MAX_EDGES
from nx_stc._constructions.expansion import GraphExpansion
from nx_stc._constructions.formulas import Clauses
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight

_generator = nx._dispatchable(graphs=None, returns_graph=True)


@_generator
def flower_gadget(
    terminals: int,
    k: int,
    create_using: CreateUsing = None,
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> nx.Graph:
    """Return the flower F(`terminals`, `k`), which stands in for a vertex of high degree.

    A cycle of ``core`` nodes is joined by spokes to a cycle that alternates ``dummy`` and
    ``terminal`` nodes. The rest of a graph is attached at the terminals. One core node is the
    *centre*, and all spokes but the one there have weight 1 and tree weight k - 1.

    Parameters
    ----------
    terminals : int
        The number of terminals, at least 3. The graph has three times as many nodes.
    k : int
        The congestion under which the core must stay together; at least 2.
    create_using : NetworkX graph constructor, optional
        The undirected graph type to create. An instance is cleared first.
    max_edges : int or None, optional
        As in :func:`bottleneck_gadget`.

    Returns
    -------
    graph
        ``G.graph`` has the ``"center"``, the list of ``"terminals"``, ``"k"``, and the edges of
        the paper's ``"tree"``, whose congestion is `terminals` + 1.

    Raises
    ------
    ValueError
        If `terminals` or `k` is not an integer in its range.

    Examples
    --------
    >>> import nx_stc
    >>> G = nx_stc.generators.flower_gadget(4, 9)
    >>> nx_stc.tree_congestion(G, G.graph["tree"], "weight", "tree_weight")
    5
    """
    return gadgets.flower(terminals, k, max_edges).to_networkx(create_using)


@_generator
def bottleneck_gadget(
    w: int, create_using: CreateUsing = None, *, max_edges: float | None = NETWORKX_MAX_EDGES
) -> nx.Graph:
    """Return B(`w`), a wall of bricks in which every tree has load `w` between the gates.

    The *gates* are two opposite corners. In any spanning tree, some edge of the path between them
    carries at least `w`, although no node has a degree above 3.

    Parameters
    ----------
    w : int
        At least 2. The graph has 2w(w - 1) nodes and 3w² - 4w edges.
    create_using : NetworkX graph constructor, optional
        The undirected graph type to create. An instance is cleared first.
    max_edges : int or None, default 5,000,000
        A larger graph is refused, with its size, before anything is built. None lifts the limit.

    Returns
    -------
    graph
        ``G.graph`` has the two ``"gates"``, and the edges of a ``"tree"`` of congestion `w`.

    Raises
    ------
    ValueError
        If `w` is not an integer of at least 2, or the graph would be too large.

    Examples
    --------
    >>> import nx_stc
    >>> nx_stc.spanning_tree_congestion(nx_stc.generators.bottleneck_gadget(4))
    4
    """
    return gadgets.bottleneck(w, max_edges).to_networkx(create_using)


@_generator
def double_weight_gadget(
    a: int,
    b: int,
    create_using: CreateUsing = None,
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> nx.Graph:
    """Return W(`a`, `b`), the unweighted graph that acts as an edge of double weight a : b.

    It is `a` copies of the bottleneck B(b - a + 1) between two nodes, or `a` paths of length two
    if a = b. Those two nodes are its *ports*, and stand for the ends of the edge.

    Parameters
    ----------
    a : int
        The edge's weight, at least 1.
    b : int
        The edge's tree weight, at least `a`.
    create_using, max_edges : optional
        As in :func:`bottleneck_gadget`.

    Returns
    -------
    graph
        ``G.graph`` has the two ``"ports"``, and the edges of a ``"tree"`` that loads the path
        between them with `b`.

    Raises
    ------
    ValueError
        If `a` or `b` is not an integer in its range, or the graph would be too large.

    Examples
    --------
    >>> import nx_stc
    >>> G = nx_stc.generators.double_weight_gadget(2, 4)
    >>> [G.degree[port] for port in G.graph["ports"]]
    [2, 2]
    """
    return gadgets.double_weight(a, b, max_edges).to_networkx(create_using)


@algorithm(returns_graph=True)
def expand_double_weights(
    G: GraphT,
    weight: PerEdge = "weight",
    tree_weight: PerEdge = "tree_weight",
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> GraphT:
    """Return the unweighted graph that has a gadget in place of each weighted edge of `G`.

    Each edge of weight a and tree weight b, unless both are 1, becomes the
    :func:`double_weight_gadget` W(a, b). For any K that is at least 3 and at least every
    b - a + 2, this *expansion* has stc <= K exactly if `G` has.

    Parameters
    ----------
    G : NetworkX or igraph graph
        With positive integer weights. Self-loops and edge attributes are not carried over.
    weight, tree_weight : str, default "weight" and "tree_weight"
        The edge attributes that hold a and b.
    max_edges : int or None, optional
        As in :func:`bottleneck_gadget`.

    Returns
    -------
    graph
        Of the class of `G`. New nodes are the integers after the largest number among the old.
        It has the graph attributes of `G`, and ``"expanded"``.

    Raises
    ------
    NetworkXNotImplemented
        If `G` is a GraphBLAS graph or a sparse array.
    ValueError
        If a weight is not a positive integer, or the graph would be too large.

    See Also
    --------
    nx_stc.reductions.tree_to_expansion, nx_stc.reductions.tree_from_expansion

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.cycle_graph(3)
    >>> G[0][1].update(weight=1, tree_weight=3)
    >>> print(nx_stc.generators.expand_double_weights(G))
    Graph with 15 nodes and 19 edges
    """
    return GraphExpansion(G, weight, tree_weight).build(max_edges)


@_generator
def stc_reduction_graph(
    clauses: Clauses,
    degree: int = 3,
    expand: bool = False,
    create_using: CreateUsing = None,
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> nx.Graph:
    """Return a graph with stc <= ``G.graph["k"]`` exactly if a formula is satisfiable.

    This is the paper's proof that the problem is NP-hard. Unless the graph is expanded, pass
    ``weight="weight", tree_weight="tree_weight"`` to whatever solves it.

    Parameters
    ----------
    clauses : iterable of lists of int
        An (M2P1N) formula, as defined in :func:`~nx_stc.reductions.validate_m2p1n`.
        :func:`~nx_stc.reductions.cnf_to_m2p1n` makes one from any CNF.
    degree : {3, 4}, default 3
        The largest weighted degree: the total weight of the edges at a node.
    expand : bool, default False
        Whether to replace the double weights by gadgets, as :func:`expand_double_weights` does.
        That makes the graph very large.
    create_using, max_edges : optional
        As in :func:`bottleneck_gadget`. The limit applies only to an expansion.

    Returns
    -------
    graph
        ``G.graph`` has ``"k"``, ``"degree"`` and ``"clauses"``. Nodes of a variable's or a
        clause's gadget carry ``variable`` or ``clause`` (its index).

    Raises
    ------
    ValueError
        If the formula is not (M2P1N), `degree` is not 3 or 4, or the graph would be too large.

    See Also
    --------
    nx_stc.reductions.assignment_to_tree, nx_stc.reductions.tree_to_assignment

    Examples
    --------
    >>> from nx_stc import generators, reductions
    >>> formula = reductions.random_m2p1n_formula(6, seed=1)
    >>> G = generators.stc_reduction_graph(formula, degree=4)
    >>> len(G), G.graph["k"]
    (50, 29)
    """
    return reduction(clauses, degree, expand, max_edges).to_networkx(create_using)


@_generator
def random_tight_graph(
    n: int,
    k: int,
    seed: Seed = None,
    create_using: CreateUsing = None,
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> nx.MultiGraph:
    """Return a random multigraph on `n` nodes whose edge connectivity and stc are both `k`.

    So :func:`~nx_stc.tight_spanning_tree` finds a tree in it. The :class:`~nx_stc.Cactus` of its
    minimum cuts may be deep or bushy, with empty nodes and, for even `k`, nested cycles.

    Parameters
    ----------
    n : int
        The number of nodes, at least 2.
    k : int
        The edge connectivity, at least 1.
    seed : int or random state, optional
        Makes the graph the same each time.
    create_using : NetworkX graph constructor, optional
        The undirected multigraph type to create. An instance is cleared first.
    max_edges : int or None, optional
        As in :func:`bottleneck_gadget`. The graph counts as its most edges, (`n` - 1) · `k`.

    Returns
    -------
    MultiGraph
        ``G.graph`` has ``"k"``, and the edges of a ``"tree"`` of congestion `k`.

    Raises
    ------
    ValueError
        If `n` or `k` is not an integer in its range, or `create_using` is not a multigraph.

    Examples
    --------
    >>> import nx_stc
    >>> G = nx_stc.generators.random_tight_graph(200, 6, seed=1)
    >>> nx_stc.spanning_tree_congestion(G)
    6
    """
    plan = random_tight(n, k, nx.utils.create_py_random_state(seed), max_edges)
    return plan.to_networkx(create_using, nx.MultiGraph)
