"""Between assignments and trees, and between the trees of a graph and of its expansion."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._api.dispatch import algorithm
from nx_stc._common.libraries import is_igraph
from nx_stc._common.types import (
    Graph,
    GraphT,
    PerEdge,
)
from nx_stc._constructions.blueprint import NETWORKX_MAX_EDGES, pairs
from nx_stc._constructions.expansion import Expansion, GraphExpansion
from nx_stc._constructions.hardness import SatGraph, sat_graph
from nx_stc._core.model.graph import Ids
from nx_stc._problem.matching import ListedTree
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._results.result import TreeOrResult, tree_ids


@algorithm(returns_graph=True)
def assignment_to_tree(G: GraphT, assignment: Mapping[int, bool]) -> GraphT:
    """Return a tree of congestion ``G.graph["k"]``, given an assignment that satisfies the formula.

    Parameters
    ----------
    G : NetworkX or igraph graph
        From :func:`nx_stc.generators.stc_reduction_graph`, expanded or not.
    assignment : dict
        True or False for each variable of the formula that `G` was made from.

    Returns
    -------
    graph
        The spanning tree of the paper's proof, of the class of `G`.

    Raises
    ------
    NetworkXError
        If `G` does not come from that generator, or was edited or relabelled since.
    ValueError
        If the assignment misses a variable or leaves a clause unsatisfied.

    Examples
    --------
    >>> from nx_stc import generators, reductions, tree_congestion
    >>> formula = reductions.random_m2p1n_formula(12, seed=1, planted=True)
    >>> G = generators.stc_reduction_graph(formula)
    >>> T = reductions.assignment_to_tree(G, formula.solution)
    >>> tree_congestion(G, T, "weight", "tree_weight"), G.graph["k"]
    (660, 660)
    """
    problem, construction, layout = _recognise(G)
    edges = construction.tree(assignment)
    ends = np.array(edges, np.int32)
    if layout is not None:
        ids = {edge: e for e, edge in enumerate(pairs(construction.blueprint().ends))}
        ends = layout.lift(np.array([ids[edge] for edge in edges]))
    vertex = np.argsort(np.array(problem.names.nodes)).astype(np.int32)
    return problem.tree_maker(problem.matched(ListedTree(*vertex[ends.T])))()


@algorithm()
def tree_to_assignment(G: Graph, T: TreeOrResult) -> dict[int, bool]:
    """Return a satisfying assignment, given any tree of congestion at most ``G.graph["k"]``.

    As in the paper's proof, a variable is false if the tree passes through its gadget from its
    clause of negative literals.

    Parameters
    ----------
    G : NetworkX or igraph graph
        From :func:`nx_stc.generators.stc_reduction_graph`, expanded or not.
    T : graph, iterable of edges or Result
        A spanning tree of `G`.

    Returns
    -------
    dict
        True or False for each variable of the formula that `G` was made from.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree of `G`, or its congestion is too high; or if `G` does not
        come from that generator, or was edited or relabelled since.

    Examples
    --------
    >>> from nx_stc import generators, reductions
    >>> formula = reductions.random_m2p1n_formula(12, seed=1, planted=True)
    >>> G = generators.stc_reduction_graph(formula)
    >>> T = reductions.assignment_to_tree(G, formula.solution)
    >>> found = reductions.tree_to_assignment(G, T)
    >>> all(any(found[abs(x)] == (x > 0) for x in clause) for clause in formula)
    True
    """
    problem, construction, layout = _recognise(G)
    tree = tree_ids(problem, T)
    if (load := problem.value(tree)) > construction.k:
        raise nx.NetworkXError(f"the tree has congestion {load}, more than k = {construction.k}")
    ends = np.array(problem.names.nodes, np.int32)[problem.graph.ends()[tree]]
    if layout is not None:
        ends = construction.blueprint().ends[layout.project(ends)]
    return construction.assignment(pairs(ends))


@algorithm(returns_graph=True)
def tree_to_expansion(
    G: GraphT,
    T: TreeOrResult,
    weight: PerEdge = "weight",
    tree_weight: PerEdge = "tree_weight",
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> GraphT:
    """Return the tree of the expansion of `G` that stands for the tree `T` of `G`.

    The *expansion* is the unweighted graph from :func:`~nx_stc.generators.expand_double_weights`.

    Parameters
    ----------
    G : NetworkX or igraph graph
        The weighted graph, not its expansion.
    T : graph, iterable of edges or Result
        A spanning tree of `G`.
    weight, tree_weight, max_edges : optional
        As in :func:`~nx_stc.generators.expand_double_weights`.

    Returns
    -------
    graph
        A spanning tree of the expansion. Its congestion is that of `T`, or the largest b - a + 2
        of a gadget W(a, b) if that is more.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree of `G`.
    ValueError
        If a weight is not a positive integer, or the expansion would be too large.

    Examples
    --------
    >>> from nx_stc import generators, reductions, tree_congestion
    >>> G = generators.flower_gadget(3, 5)
    >>> T = reductions.tree_to_expansion(G, G.graph["tree"])
    >>> tree_congestion(generators.expand_double_weights(G), T)
    5
    """
    expansion = GraphExpansion(G, weight, tree_weight)
    ends = expansion.layout.lift(tree_ids(expansion.problem, T))
    problem = pose(expansion.build(max_edges))
    return problem.tree_maker(problem.matched(ListedTree(*ends.T)))()


@algorithm(returns_graph=True)
def tree_from_expansion(
    G: GraphT,
    T: TreeOrResult,
    weight: PerEdge = "weight",
    tree_weight: PerEdge = "tree_weight",
    *,
    max_edges: float | None = NETWORKX_MAX_EDGES,
) -> GraphT:
    """Return the tree of `G` that the tree `T` of its expansion stands for.

    The *expansion* is the unweighted graph from :func:`~nx_stc.generators.expand_double_weights`.

    Parameters
    ----------
    G : NetworkX or igraph graph
        The weighted graph, not its expansion.
    T : graph, iterable of edges or Result
        A spanning tree of the expansion.
    weight, tree_weight, max_edges : optional
        As in :func:`~nx_stc.generators.expand_double_weights`.

    Returns
    -------
    graph
        A spanning tree of `G`, no more congested than `T`.

    Raises
    ------
    NetworkXError
        If `T` is not a spanning tree of the expansion.
    ValueError
        If a weight is not a positive integer, or the expansion would be too large.

    Examples
    --------
    >>> from nx_stc import generators, reductions, tree_congestion
    >>> G = generators.flower_gadget(3, 5)
    >>> large = reductions.tree_to_expansion(G, G.graph["tree"])
    >>> T = reductions.tree_from_expansion(G, large)
    >>> tree_congestion(G, T, "weight", "tree_weight")
    4
    """
    expansion = GraphExpansion(G, weight, tree_weight)
    problem = pose(expansion.build(max_edges))
    tree = expansion.layout.project(problem.graph.ends()[tree_ids(problem, T)])
    return expansion.problem.tree_maker(tree)()


def _recognise(G: Graph) -> tuple[UserProblem, SatGraph, Expansion | None]:
    """Rebuild the construction from the graph's attributes, and check that it is this graph."""
    data = {key: G[key] for key in G.attributes()} if is_igraph(G) else getattr(G, "graph", {})
    if not {"clauses", "degree"} <= set(data):
        raise nx.NetworkXError("G does not come from stc_reduction_graph")
    construction = sat_graph(data["clauses"], data["degree"])
    plan, layout = construction.blueprint(), None
    if data.get("expanded"):
        layout = Expansion.of_blueprint(plan)
        problem, plan = pose(G), layout.blueprint(plan, None)
    else:
        problem = pose(G, Model("weight", "tree_weight"))

    def signature(ends: Ids, light: object, heavy: object) -> Any:
        keys = ends.min(axis=1).astype(np.int64) * plan.n + ends.max(axis=1)
        if layout is not None:
            return np.sort(keys)
        return np.array([keys, light, heavy])[:, np.argsort(keys)]

    labels = np.array(problem.names.nodes if set(map(type, problem.names.nodes)) == {int} else [])
    if not np.array_equal(np.sort(labels), np.arange(plan.n)) or not np.array_equal(
        signature(labels[problem.graph.ends()], *problem.scale.originals),
        signature(plan.ends, plan.edge_data.get("weight"), plan.edge_data.get("tree_weight")),
    ):
        raise nx.NetworkXError("G was edited or relabelled after stc_reduction_graph made it")
    return problem, construction, layout
