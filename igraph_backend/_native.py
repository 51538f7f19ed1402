"""The igraph-native interface. Each function is documented under the same name in `nx_stc`."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

import igraph
import networkx as nx

import nx_stc
from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import IGRAPH_MAX_EDGES
from nx_stc._constructions.formulas import Clauses
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight
from nx_stc._core.model.graph import Ids
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.stretch import pose_stretch
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run
from nx_stc._solving.tight import tight_tree_ids
from nx_stc.reductions import assignment_to_tree as assignment_to_tree
from nx_stc.reductions import tree_to_assignment as tree_to_assignment


def spanning_tree_congestion(
    G: igraph.Graph, weights: Any = None, tree_weights: Any = None, **options: Any
) -> int | float:
    """Return the least congestion of any spanning tree.

    See :func:`nx_stc.spanning_tree_congestion` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    **options
        The other keywords of that function.

    Returns
    -------
    int or float
        The value, proved optimal.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(4)
    >>> igraph_backend.spanning_tree_congestion(G, weights=[5, 1, 5, 5])
    6
    """
    return nx_stc.spanning_tree_congestion(G, weights, tree_weights, **options)


def is_stc_k(
    G: igraph.Graph, k: float, weights: Any = None, tree_weights: Any = None, **options: Any
) -> bool:
    """Return whether some spanning tree has congestion at most `k`.

    See :func:`nx_stc.is_stc_k` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    k : int or float
        The most congestion allowed.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    **options
        The other keywords of that function.

    Returns
    -------
    bool
        Either answer is proved.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.is_stc_k(igraph.Graph.Famous("Petersen"), 4)
    False
    """
    return nx_stc.is_stc_k(G, k, weights, tree_weights, **options)


def minimum_congestion_spanning_tree(
    G: igraph.Graph,
    weights: Any = None,
    tree_weights: Any = None,
    return_tree: bool = True,
    **options: Any,
) -> Any:
    """Return a spanning tree with the least congestion, or its edge ids.

    See :func:`nx_stc.minimum_congestion_spanning_tree` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    return_tree : bool, default True
        If False, return the ids of the tree's edges in `G` instead of a graph.
    **options
        The other keywords of that function.

    Returns
    -------
    igraph.Graph or list of int
        The tree, or its edge ids.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(4)
    >>> igraph_backend.minimum_congestion_spanning_tree(G, [5, 1, 5, 5], return_tree=False)
    [0, 2, 3]
    """
    _check_keywords(nx_stc.minimum_congestion_spanning_tree, options)
    model = Model.of(options | {"weight": weights, "tree_weight": tree_weights})
    outcome = Run(Options.of(options)).optimum(pose(G, model))
    return _tree_or_ids(outcome.problem, outcome.tree, return_tree)


def solve(
    G: igraph.Graph,
    time_limit: float | None = 10.0,
    *,
    weights: Any = None,
    tree_weights: Any = None,
    **options: Any,
) -> nx_stc.Result:
    """Return the best tree and bounds found in `time_limit` seconds.

    See :func:`nx_stc.solve` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    time_limit : float or None, default 10
        Seconds for the whole call.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    **options
        The other keywords of that function.

    Returns
    -------
    Result
        Its `tree` is an igraph graph, and its `edges` are edge ids.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> result = igraph_backend.solve(igraph.Graph.Ring(4), weights=[5, 1, 5, 5])
    >>> result.lower, result.upper, result.edges
    (6, 6, [0, 2, 3])
    """
    return nx_stc.solve(G, time_limit, weight=weights, tree_weight=tree_weights, **options)


def verify(
    G: igraph.Graph, result: Any, *, weights: Any = ..., tree_weights: Any = ..., **options: Any
) -> nx_stc.Verification:
    """Recheck the tree and the lower bound of a result.

    See :func:`nx_stc.verify` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    result : Result or dict
        A result of `G`, or its stored form.
    weights, tree_weights : str or sequence, optional
        The weights that the result must be about. If no part of the problem is given, the
        result's own are used.
    **options
        The other keywords of that function.

    Returns
    -------
    Verification
        What was confirmed.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(4)
    >>> print(igraph_backend.verify(G, igraph_backend.solve(G)))
    The tree has congestion 2. The lower bound 2 holds.
    """
    return nx_stc.verify(G, result, **{"weight": weights, "tree_weight": tree_weights} | options)


def certify(G: igraph.Graph, result: Any, *args: Any, **options: Any) -> nx_stc.Result:
    """Return the result with a certificate that :func:`verify` can recheck.

    See :func:`nx_stc.certify` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    result : Result or dict
        A result of `G`, or its stored form.
    *args, **options
        That function's `time_limit`, `workers` and `progress`.

    Returns
    -------
    Result
        With the same bounds and tree.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Famous("Petersen")
    >>> result = igraph_backend.certify(G, igraph_backend.solve(G))
    >>> igraph_backend.verify(G, result).lower_rechecked
    True
    """
    return nx_stc.certify(G, result, *args, **options)


def tree_congestion(
    G: igraph.Graph, T: Any, weights: Any = None, tree_weights: Any = None, **model: Any
) -> int | float:
    """Return the congestion of a given spanning tree.

    See :func:`nx_stc.tree_congestion` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    T : igraph.Graph or iterable
        A spanning tree of `G`: a graph, edge ids or pairs of vertices.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    **model
        The other keywords of that function.

    Returns
    -------
    int or float
        The load on the busiest edge of `T`.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.tree_congestion(igraph.Graph.Ring(4), [0, 1, 2], weights=[5, 1, 5, 5])
    10
    """
    return nx_stc.tree_congestion(G, T, weights, tree_weights, **model)


def edge_congestion(
    G: igraph.Graph, T: Any, weights: Any = None, tree_weights: Any = None, **model: Any
) -> dict[int, int | float]:
    """Return the congestion of each edge of a given spanning tree.

    See :func:`nx_stc.edge_congestion` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    T : igraph.Graph or iterable
        A spanning tree of `G`: a graph, edge ids or pairs of vertices.
    weights, tree_weights : str or sequence, optional
        An edge attribute, or a value for each edge in the order of their ids.
    **model
        The other keywords of that function.

    Returns
    -------
    dict
        Keyed by edge id in `G`.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.edge_congestion(igraph.Graph.Ring(4), [0, 1, 2], weights=[5, 1, 5, 5])
    {0: 10, 1: 6, 2: 10}
    """
    return nx_stc.edge_congestion(G, T, weights, tree_weights, **model)


def low_stretch_spanning_tree(
    G: igraph.Graph,
    weights: Any = None,
    return_tree: bool = True,
    *,
    time_limit: float | None = 10.0,
    **options: Any,
) -> Any:
    """Return the tree of least average stretch found in the time, or its edge ids.

    See :func:`nx_stc.low_stretch_spanning_tree` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    weights : str or sequence, optional
        An edge attribute, or a positive length for each edge in the order of their ids.
    return_tree : bool, default True
        If False, return the ids of the tree's edges in `G` instead of a graph.
    time_limit : float or None, default 10
        Seconds for the whole call.
    **options
        The other keywords of that function.

    Returns
    -------
    igraph.Graph or list of int
        The tree, or its edge ids.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(4)
    >>> igraph_backend.low_stretch_spanning_tree(G, [1, 9, 1, 1], return_tree=False)
    [0, 2, 3]
    """
    _check_keywords(nx_stc.low_stretch_spanning_tree, options)
    outcome = Run(Options.of(options | {"time_limit": time_limit})).minimise(
        pose_stretch(G, weights)[0]
    )
    return _tree_or_ids(outcome.problem, outcome.tree, return_tree)


def least_loss_tree(
    G: igraph.Graph,
    sources: Any,
    resistance: Any = "resistance",
    load: Any = "load",
    **options: Any,
) -> nx_stc.Result:
    """Return the lines of a distribution grid to keep closed so that the least power is lost.

    See :func:`nx_stc.least_loss_tree` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    sources : vertex or iterable of vertices
        The substations.
    resistance : str or sequence, default "resistance"
        An edge attribute, or a value for each edge.
    load : str or sequence, default "load"
        A vertex attribute, or the power that each vertex draws.
    **options
        The other keywords of that function.

    Returns
    -------
    Result
        Its bounds are on the loss, and `left_out` has the ids of the open lines.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(4)
    >>> result = igraph_backend.least_loss_tree(G, 0, [1, 1, 1, 1], [0, 3, 1, 1])
    >>> result.upper, result.left_out
    (14.0, [1])
    """
    return nx_stc.least_loss_tree(G, sources, resistance, load, **options)


def average_stretch(G: igraph.Graph, T: Any, weights: Any = None) -> float:
    """Return the mean stretch of the edges of `G` in the spanning tree `T`.

    See :func:`nx_stc.average_stretch` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    T : igraph.Graph or iterable
        A spanning tree of `G`: a graph, edge ids or pairs of vertices.
    weights : str or sequence, optional
        An edge attribute, or a positive length for each edge in the order of their ids.

    Returns
    -------
    float
        The mean of each edge's distance in the tree over its length.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.average_stretch(igraph.Graph.Ring(4), [0, 1, 2])
    1.5
    """
    return nx_stc.average_stretch(G, T, weights)


def minimum_cut_cactus(G: igraph.Graph, weights: Any = None) -> nx_stc.Cactus:
    """Return the cactus that represents all minimum cuts.

    See :func:`nx_stc.minimum_cut_cactus` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        A connected, undirected graph.
    weights : str or sequence, optional
        An edge attribute, or a weight for each edge in the order of their ids.

    Returns
    -------
    Cactus
        Its `graph` is an igraph graph, and `node_of` is a list by vertex id.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.minimum_cut_cactus(igraph.Graph.Ring(5))
    Cactus(value=2, nodes=5, links=5)
    """
    return nx_stc.minimum_cut_cactus(G, weights)


def tight_spanning_tree(G: igraph.Graph, weights: Any = None, return_tree: bool = True) -> Any:
    """Return a tree whose congestion is the edge connectivity, or its edge ids, or None.

    See :func:`nx_stc.tight_spanning_tree` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        A connected, undirected graph.
    weights : str or sequence, optional
        An edge attribute, or a weight for each edge in the order of their ids.
    return_tree : bool, default True
        If False, return the ids of the tree's edges in `G` instead of a graph.

    Returns
    -------
    igraph.Graph, list of int or None
        The tree or its edge ids, or None if there is no such tree.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> igraph_backend.tight_spanning_tree(igraph.Graph.Full(4)).ecount()
    3
    """
    problem, tree = tight_tree_ids(G, weights)
    return None if tree is None else _tree_or_ids(problem, tree, return_tree)


def _check_keywords(function: Callable[..., object], options: Iterable[str]) -> None:
    """Against its keyword-only ones, since the private code that gets them knows more."""
    parameters = inspect.signature(function).parameters.values()
    known = {x.name for x in parameters if x.kind is x.KEYWORD_ONLY} - {"backend"}
    for name in options:
        if name not in known:
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")


def _tree_or_ids(problem: UserProblem, tree: Ids, return_tree: bool) -> Any:
    return problem.tree_maker(tree)() if return_tree else problem.edge_names(tree)


def flower_gadget(
    terminals: int, k: int, *, max_edges: float | None = IGRAPH_MAX_EDGES
) -> igraph.Graph:
    """Return the flower F(`terminals`, `k`), which stands in for a vertex of high degree.

    See :func:`nx_stc.generators.flower_gadget` for the terms and the errors.

    Parameters
    ----------
    terminals, k, max_edges
        As in that function.

    Returns
    -------
    igraph.Graph
        With the attributes ``"center"``, ``"terminals"``, ``"k"`` and ``"tree"``.

    Examples
    --------
    >>> import igraph_backend
    >>> igraph_backend.flower_gadget(4, 9).vcount()
    12
    """
    return gadgets.flower(terminals, k, max_edges).to_igraph(igraph.Graph)


def bottleneck_gadget(w: int, *, max_edges: float | None = IGRAPH_MAX_EDGES) -> igraph.Graph:
    """Return the bottleneck B(`w`), in which every tree has load `w` between the gates.

    See :func:`nx_stc.generators.bottleneck_gadget` for the terms and the errors.

    Parameters
    ----------
    w : int
        At least 2.
    max_edges : int or None, default 50,000,000
        A larger graph is refused before anything is built.

    Returns
    -------
    igraph.Graph
        With the attributes ``"gates"`` and ``"tree"``.

    Examples
    --------
    >>> import igraph_backend
    >>> igraph_backend.bottleneck_gadget(4)["gates"]
    (0, 23)
    """
    return gadgets.bottleneck(w, max_edges).to_igraph(igraph.Graph)


def double_weight_gadget(
    a: int, b: int, *, max_edges: float | None = IGRAPH_MAX_EDGES
) -> igraph.Graph:
    """Return W(`a`, `b`), the unweighted graph that acts as an edge of double weight a : b.

    See :func:`nx_stc.generators.double_weight_gadget` for the terms and the errors.

    Parameters
    ----------
    a, b : int
        The edge's weight and tree weight.
    max_edges : int or None, default 50,000,000
        A larger graph is refused before anything is built.

    Returns
    -------
    igraph.Graph
        With the attributes ``"ports"`` and ``"tree"``.

    Examples
    --------
    >>> import igraph_backend
    >>> G = igraph_backend.double_weight_gadget(2, 4)
    >>> G.degree(G["ports"])
    [2, 2]
    """
    return gadgets.double_weight(a, b, max_edges).to_igraph(igraph.Graph)


def expand_double_weights(
    G: igraph.Graph,
    weights: Any = "weight",
    tree_weights: Any = "tree_weight",
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> igraph.Graph:
    """Return the unweighted graph that has a gadget in place of each weighted edge.

    See :func:`nx_stc.generators.expand_double_weights` for the terms and the errors.

    Parameters
    ----------
    G : igraph.Graph
        An undirected graph.
    weights, tree_weights : str or sequence, default "weight" and "tree_weight"
        An edge attribute, or a positive integer for each edge.
    max_edges : int or None, default 50,000,000
        A larger graph is refused before anything is built.

    Returns
    -------
    igraph.Graph
        The vertices of `G` keep their ids, and the new ones follow.

    Examples
    --------
    >>> import igraph, igraph_backend
    >>> G = igraph.Graph.Ring(3)
    >>> igraph_backend.expand_double_weights(G, [1, 1, 1], [3, 1, 1]).vcount()
    15
    """
    return nx_stc.generators.expand_double_weights(G, weights, tree_weights, max_edges=max_edges)


def stc_reduction_graph(
    clauses: Clauses,
    degree: int = 3,
    expand: bool = False,
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> igraph.Graph:
    """Return a graph with stc <= ``G["k"]`` exactly if an (M2P1N) formula is satisfiable.

    See :func:`nx_stc.generators.stc_reduction_graph` for the terms and the errors.

    Parameters
    ----------
    clauses, degree, expand
        As in that function.
    max_edges : int or None, default 50,000,000
        A larger graph is refused before anything is built.

    Returns
    -------
    igraph.Graph
        With the attributes ``"k"``, ``"degree"`` and ``"clauses"``.

    Examples
    --------
    >>> import igraph_backend
    >>> from nx_stc.reductions import random_m2p1n_formula
    >>> igraph_backend.stc_reduction_graph(random_m2p1n_formula(6, seed=1), degree=4)["k"]
    29
    """
    return reduction(clauses, degree, expand, max_edges).to_igraph(igraph.Graph)


def random_tight_graph(
    n: int, k: int, seed: Any = None, *, max_edges: float | None = IGRAPH_MAX_EDGES
) -> igraph.Graph:
    """Return a random multigraph whose edge connectivity and stc are both `k`.

    See :func:`nx_stc.generators.random_tight_graph` for the terms and the errors.

    Parameters
    ----------
    n, k, seed, max_edges
        As in that function.

    Returns
    -------
    igraph.Graph
        With the attributes ``"k"`` and ``"tree"``.

    Examples
    --------
    >>> import igraph_backend
    >>> igraph_backend.random_tight_graph(20, 4, seed=1).edge_connectivity()
    4
    """
    rng = nx.utils.create_py_random_state(seed)
    return random_tight(n, k, rng, max_edges).to_igraph(igraph.Graph)
