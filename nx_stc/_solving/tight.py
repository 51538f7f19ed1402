"""The paper's second theorem on a user's graph, whose edges may weigh nothing."""

import networkx as nx
import numpy as np

from nx_stc._common.types import Graph, PerEdge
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


def all_minimum_cuts(G: Graph, weight: PerEdge) -> tuple[UserProblem, MinimumCuts]:
    problem = _read_connected(G, weight)
    if problem.graph.n == 1:
        raise nx.NetworkXError("a graph with one node has no cuts")
    positive = _positive_part(problem.graph)
    if positive is None:
        raise nx.NetworkXError("the graph is not connected by its edges of positive weight")
    return problem, minimum_cuts(Reduction(positive[0], free_load=-1).graph, Budget())


def tight_tree_ids(G: Graph, weight: PerEdge) -> tuple[UserProblem, Ids | None]:
    problem = _read_connected(G, weight)
    graph, connectivity = problem.graph, 0
    if graph.n > 1 and (positive := _positive_part(graph)) is not None:
        connectivity, tree = tight_tree(positive[0], Budget())
        if tree is not None:
            return problem, positive[1][tree]
        if graph.w1.all():
            return problem, None
    tree = Solver(graph, Question(connectivity, Budget()), STRATEGIES).run()
    return problem, tree if objective_of(graph).value(tree) == connectivity else None


def _read_connected(G: Graph, weight: PerEdge) -> UserProblem:
    problem = pose(G, Model(weight))
    if not _is_connected(problem.graph):
        raise nx.NetworkXError("the graph is not connected; pass its components one by one")
    if not problem.scale.is_exact:
        raise ValueError(
            "these float weights are not short decimals, so which cuts tie for the minimum would "
            "depend on rounding; round them or scale them to integers"
        )
    return problem


def _is_connected(graph: ArrayGraph) -> bool:
    return len(breadth_first(graph, 0)[0]) == graph.n - 1


def _positive_part(graph: ArrayGraph) -> tuple[ArrayGraph, Ids] | None:
    """The connected `graph` without its zero edges, and their old ids; None if it falls apart."""
    edges = np.flatnonzero(graph.w1).astype(np.int32)
    if len(edges) == graph.m:
        return graph, edges
    part, _ = graph.subgraph(edges)
    return (part, edges) if part.n == graph.n and _is_connected(part) else None
