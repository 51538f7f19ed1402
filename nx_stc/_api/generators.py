"""The generators' arguments and documentation; `nx_stc._constructions` builds the graphs."""

from typing import Any

import networkx as nx

from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import NETWORKX_MAX_EDGES
from nx_stc._constructions.expansion import GraphExpansion
from nx_stc._constructions.formulas import Clauses
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight
from nx_stc._dispatch import algorithm

_generator = nx._dispatchable(graphs=None, returns_graph=True)


@_generator
def flower_gadget(terminals: int, k: int, create_using: Any = None) -> nx.Graph:
    """Return the flower F(`terminals`, `k`), which stands in for a vertex of high degree.

    A cycle of ``core`` nodes is joined by spokes to a cycle that alternates ``dummy`` and
    ``terminal`` nodes. All spokes but the one at the centre have the double weight 1 : k - 1.

    Parameters
    ----------
    terminals : int
        At least 3.
    k : int
        The congestion under which the core must stay together; at least 2.
    create_using : NetworkX graph constructor, optional
        The graph type to create. An instance is cleared first.

    Returns
    -------
    graph
        ``G.graph`` has ``"center"``, ``"terminals"``, ``"k"`` and the paper's ``"tree"``, whose
        congestion is `terminals` + 1.

    Examples
    --------
    >>> import nx_stc
    >>> G = flower_gadget(4, 9)
    >>> nx_stc.tree_congestion(G, G.graph["tree"], "weight", "tree_weight")
    5
    """
    return gadgets.flower(terminals, k).to_networkx(create_using)


@_generator
def bottleneck_gadget(
    w: int, create_using: Any = None, *, max_edges: float | None = NETWORKX_MAX_EDGES
) -> nx.Graph:
    """Return B(`w`), a wall of bricks in which every tree has load `w` between the gates.

    Parameters
    ----------
    w : int
        At least 2. The graph has 2w(w - 1) nodes and 3w² - 4w edges.
    create_using : NetworkX graph constructor, optional
    max_edges : int or None
        A larger graph is refused, with its size, before anything is built.

    Returns
    -------
    graph
        ``G.graph`` has the two ``"gates"`` and a ``"tree"`` of congestion `w`.

    Examples
    --------
    >>> import nx_stc
    >>> nx_stc.spanning_tree_congestion(bottleneck_gadget(4))
    4
    """
    return gadgets.bottleneck(w, max_edges).to_networkx(create_using)


@_generator
def double_weight_gadget(
    a: int, b: int, create_using: Any = None, *, max_edges: float | None = NETWORKX_MAX_EDGES
) -> nx.Graph:
    """Return W(`a`, `b`), the unweighted graph that acts as an edge of double weight a : b.

    It is `a` copies of B(b - a + 1) between two ports, or `a` paths of length two if a = b.
    `create_using` and `max_edges` are as in :func:`bottleneck_gadget`.

    Returns
    -------
    graph
        ``G.graph`` has the two ``"ports"`` and a ``"tree"`` that loads the path between them
        with `b`.

    Examples
    --------
    >>> G = double_weight_gadget(2, 4)
    >>> [G.degree[port] for port in G.graph["ports"]]
    [2, 2]
    """
    return gadgets.double_weight(a, b, max_edges).to_networkx(create_using)


@algorithm(returns_graph=True)
def expand_double_weights(
    G: Any,
    weight: Any = "weight",
    tree_weight: Any = "tree_weight",
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> Any:
    """Return the unweighted graph with a gadget W(a, b) for each edge a : b other than 1 : 1.

    For any K that is at least 3 and at least every b - a + 2, it has stc <= K exactly if `G` has.

    Parameters
    ----------
    G : NetworkX or igraph graph
        With positive integer weights. Self-loops and edge attributes are not carried over.
    weight, tree_weight : str
        The attributes that hold a and b.
    max_edges : int or None
        A larger graph is refused, with its size, before anything is built.

    Returns
    -------
    graph
        Of the class of `G`. New nodes are the integers after the largest number among the old.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.cycle_graph(3)
    >>> G[0][1].update(weight=1, tree_weight=3)
    >>> print(expand_double_weights(G))
    Graph with 15 nodes and 19 edges
    """
    return GraphExpansion(G, weight, tree_weight).build(max_edges)


@_generator
def stc_reduction_graph(
    clauses: Clauses,
    degree: int = 3,
    expand: bool = False,
    create_using: Any = None,
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> nx.Graph:
    """Return a graph with stc <= ``G.graph["k"]`` exactly if the formula is satisfiable.

    Parameters
    ----------
    clauses : lists of DIMACS integers
        An (M2P1N) formula; :func:`nx_stc.reductions.cnf_to_m2p1n` makes one from any CNF.
    degree : 3 or 4
        The largest weighted degree.
    expand : bool
        Whether to replace the double weights by gadgets, which makes the graph very large.
    create_using : NetworkX graph constructor, optional
    max_edges : int or None
        A larger expansion is refused, with its size, before anything is built.

    Returns
    -------
    graph
        Nodes of a variable's or a clause's gadget carry ``variable`` or ``clause`` (its index).

    Examples
    --------
    >>> from nx_stc.reductions import random_m2p1n_formula
    >>> G = stc_reduction_graph(random_m2p1n_formula(6, seed=1), degree=4)
    >>> len(G), G.graph["k"]
    (50, 29)
    """
    return reduction(clauses, degree, expand, max_edges).to_networkx(create_using)


@_generator
def random_tight_graph(n: int, k: int, seed: Any = None, create_using: Any = None) -> nx.MultiGraph:
    """Return a random multigraph on `n` nodes whose edge connectivity and stc are both `k`.

    Its cactus may be deep or bushy, with empty nodes and, for even `k`, nested cycles.
    ``G.graph["tree"]`` has congestion `k`. `create_using` must be a multigraph.

    Examples
    --------
    >>> import nx_stc
    >>> nx_stc.spanning_tree_congestion(random_tight_graph(200, 6, seed=1))
    6
    """
    plan = random_tight(n, k, nx.utils.create_py_random_state(seed))
    return plan.to_networkx(create_using, nx.MultiGraph)
