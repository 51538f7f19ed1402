"""The functions of `nx_stc` with igraph's habits, which the package's docstring lists."""

import inspect
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, cast

import networkx as nx
from igraph import Graph

import nx_stc
from nx_stc import Result, generators
from nx_stc import certify as certify
from nx_stc import least_loss_tree as least_loss_tree
from nx_stc._api.dispatch import Function
from nx_stc._common.types import Edges, PerEdge, Seed
from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import IGRAPH_MAX_EDGES
from nx_stc._constructions.formulas import Clauses
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight
from nx_stc._core.model.graph import Ids
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.stretch import pose_stretch
from nx_stc._results.result import AnyResult, TreeOrResult
from nx_stc._results.stored import Claims
from nx_stc._solving.all_trees import AllTrees
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run
from nx_stc._solving.tight import tight_tree_ids
from nx_stc.reductions import assignment_to_tree as assignment_to_tree
from nx_stc.reductions import tree_to_assignment as tree_to_assignment


def _like(original: Callable[..., object]) -> Callable[[Function], Function]:
    """The function's ``**keywords`` are the other keyword-only ones of the `original`."""

    def decorate(function: Function) -> Function:
        signature, theirs = inspect.signature(function), inspect.signature(original).parameters
        own = {name: x for name, x in signature.parameters.items() if x.kind is not x.VAR_KEYWORD}
        rest = [x for x in theirs.values() if x.kind is x.KEYWORD_ONLY and "weight" not in x.name]
        known = own | {x.name: x for x in rest if x.name not in own}

        @wraps(function)
        def call(*args: object, **keywords: object) -> object:
            for name in keywords.keys() - known:
                raise TypeError(f"{call.__name__}() got an unexpected keyword argument {name!r}")
            return function(*args, **keywords)

        vars(call)["__signature__"] = signature.replace(parameters=[*known.values()])
        return cast(Function, call)

    return decorate


@_like(nx_stc.spanning_tree_congestion)
def spanning_tree_congestion(
    G: Graph, weights: PerEdge = None, tree_weights: PerEdge = None, **keywords: Any
) -> int | float:
    """Return the least congestion, as :func:`nx_stc.spanning_tree_congestion` does."""
    return nx_stc.spanning_tree_congestion(G, weights, tree_weights, **keywords)


@_like(nx_stc.is_stc_k)
def is_stc_k(
    G: Graph, k: float, weights: PerEdge = None, tree_weights: PerEdge = None, **keywords: Any
) -> bool:
    """Return whether some tree has congestion at most `k`, as :func:`nx_stc.is_stc_k` does."""
    return nx_stc.is_stc_k(G, k, weights, tree_weights, **keywords)


@_like(nx_stc.minimum_congestion_spanning_tree)
def minimum_congestion_spanning_tree(
    G: Graph,
    weights: PerEdge = None,
    tree_weights: PerEdge = None,
    return_tree: bool = True,
    **keywords: Any,
) -> Graph | Edges:
    """Return the tree of :func:`nx_stc.minimum_congestion_spanning_tree`, or its edge ids."""
    model = Model.of(keywords | {"weight": weights, "tree_weight": tree_weights})
    run = Run(Options.of(keywords))
    outcome = run.optimum(run.pose(G, model, keywords.get("initial_tree")))
    return _tree_or_ids(outcome.problem, outcome.tree, return_tree)


@_like(nx_stc.low_congestion_spanning_trees)
def low_congestion_spanning_trees(
    G: Graph,
    k: float | None = None,
    weights: PerEdge = None,
    tree_weights: PerEdge = None,
    return_tree: bool = True,
    **keywords: Any,
) -> Iterator[Graph | Edges]:
    """Yield the trees of :func:`nx_stc.low_congestion_spanning_trees`, or their edge ids."""
    problem = pose(G, Model.of(keywords | {"weight": weights, "tree_weight": tree_weights}))
    trees = AllTrees(problem, k, Options.of(keywords))
    return (_tree_or_ids(problem, tree, return_tree) for tree in trees)


@_like(nx_stc.number_of_low_congestion_spanning_trees)
def number_of_low_congestion_spanning_trees(
    G: Graph,
    k: float | None = None,
    weights: PerEdge = None,
    tree_weights: PerEdge = None,
    **keywords: Any,
) -> int:
    """Return the count of :func:`nx_stc.number_of_low_congestion_spanning_trees`."""
    return nx_stc.number_of_low_congestion_spanning_trees(G, k, weights, tree_weights, **keywords)


@_like(nx_stc.solve)
def solve(
    G: Graph,
    time_limit: float | None = 10.0,
    *,
    weights: PerEdge = None,
    tree_weights: PerEdge = None,
    **keywords: Any,
) -> Result[Graph]:
    """Return the result of :func:`nx_stc.solve`. Its `edges` are edge ids."""
    return nx_stc.solve(G, time_limit, weight=weights, tree_weight=tree_weights, **keywords)


@_like(nx_stc.verify)
def verify(
    G: Graph,
    result: AnyResult | Claims,
    *,
    weights: PerEdge = ...,
    tree_weights: PerEdge = ...,
    **keywords: Any,
) -> nx_stc.Verification:
    """Recheck a result, as :func:`nx_stc.verify` does."""
    return nx_stc.verify(G, result, weight=weights, tree_weight=tree_weights, **keywords)


@_like(nx_stc.tree_congestion)
def tree_congestion(
    G: Graph, T: TreeOrResult, weights: PerEdge = ..., tree_weights: PerEdge = ..., **keywords: Any
) -> int | float:
    """Return the congestion of a tree, as :func:`nx_stc.tree_congestion` does."""
    return nx_stc.tree_congestion(G, T, weights, tree_weights, **keywords)


@_like(nx_stc.edge_congestion)
def edge_congestion(
    G: Graph, T: TreeOrResult, weights: PerEdge = ..., tree_weights: PerEdge = ..., **keywords: Any
) -> dict[int, int | float]:
    """Return the dict of :func:`nx_stc.edge_congestion`, by edge id."""
    return nx_stc.edge_congestion(G, T, weights, tree_weights, **keywords)


@_like(nx_stc.low_stretch_spanning_tree)
def low_stretch_spanning_tree(
    G: Graph, weights: PerEdge = None, return_tree: bool = True, **keywords: Any
) -> Graph | Edges:
    """Return the tree of :func:`nx_stc.low_stretch_spanning_tree`, or its edge ids."""
    options = Options.of({"time_limit": 10.0} | keywords)
    outcome = Run(options).minimise(pose_stretch(G, weights)[0])
    return _tree_or_ids(outcome.problem, outcome.tree, return_tree)


def average_stretch(G: Graph, T: TreeOrResult, weights: PerEdge = ...) -> float:
    """Return the mean stretch in a tree, as :func:`nx_stc.average_stretch` does."""
    return nx_stc.average_stretch(G, T, weights)


def minimum_cut_cactus(G: Graph, weights: PerEdge = None) -> nx_stc.Cactus:
    """Return the cactus of :func:`nx_stc.minimum_cut_cactus`. Its `node_of` is a list."""
    return nx_stc.minimum_cut_cactus(G, weights)


def tight_spanning_tree(
    G: Graph, weights: PerEdge = None, return_tree: bool = True
) -> Graph | Edges | None:
    """Return the tree of :func:`nx_stc.tight_spanning_tree`, or its edge ids, or None."""
    problem, tree = tight_tree_ids(G, weights)
    return None if tree is None else _tree_or_ids(problem, tree, return_tree)


def _tree_or_ids(problem: UserProblem, tree: Ids, return_tree: bool) -> Graph | Edges:
    return problem.tree_maker(tree)() if return_tree else problem.edge_names(tree)


def flower_gadget(terminals: int, k: int, *, max_edges: float | None = IGRAPH_MAX_EDGES) -> Graph:
    """Return the graph of :func:`nx_stc.generators.flower_gadget`."""
    return gadgets.flower(terminals, k, max_edges).to_igraph(Graph)


def bottleneck_gadget(w: int, *, max_edges: float | None = IGRAPH_MAX_EDGES) -> Graph:
    """Return the graph of :func:`nx_stc.generators.bottleneck_gadget`."""
    return gadgets.bottleneck(w, max_edges).to_igraph(Graph)


def double_weight_gadget(a: int, b: int, *, max_edges: float | None = IGRAPH_MAX_EDGES) -> Graph:
    """Return the graph of :func:`nx_stc.generators.double_weight_gadget`."""
    return gadgets.double_weight(a, b, max_edges).to_igraph(Graph)


def expand_double_weights(
    G: Graph,
    weights: PerEdge = "weight",
    tree_weights: PerEdge = "tree_weight",
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> Graph:
    """Return the graph of :func:`nx_stc.generators.expand_double_weights`. Old ids are kept."""
    return generators.expand_double_weights(G, weights, tree_weights, max_edges=max_edges)


def stc_reduction_graph(
    clauses: Clauses,
    degree: int = 3,
    expand: bool = False,
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> Graph:
    """Return the graph of :func:`nx_stc.generators.stc_reduction_graph`."""
    return reduction(clauses, degree, expand, max_edges).to_igraph(Graph)


def random_tight_graph(
    n: int, k: int, seed: Seed = None, *, max_edges: float | None = IGRAPH_MAX_EDGES
) -> Graph:
    """Return the graph of :func:`nx_stc.generators.random_tight_graph`."""
    return random_tight(n, k, nx.utils.create_py_random_state(seed), max_edges).to_igraph(Graph)
