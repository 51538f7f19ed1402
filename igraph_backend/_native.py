"""The igraph-native interface. Each function is documented under the same name in `nx_stc`."""

from typing import Any

import igraph
import networkx as nx

import nx_stc
from nx_stc._api.minimum_cuts import tight_tree_ids
from nx_stc._api.stretch import stretch_run
from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import IGRAPH_MAX_EDGES
from nx_stc._constructions.formulas import Clauses
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight
from nx_stc._core.model.graph import Ids
from nx_stc._inputs import Model, Source
from nx_stc._run import Run
from nx_stc.reductions import assignment_to_tree as assignment_to_tree
from nx_stc.reductions import tree_to_assignment as tree_to_assignment


def spanning_tree_congestion(
    G: igraph.Graph, weights: Any = None, tree_weights: Any = None, **options: Any
) -> int | float:
    """Return the least congestion of any spanning tree."""
    return nx_stc.spanning_tree_congestion(G, weights, tree_weights, **options)


def is_stc_k(
    G: igraph.Graph, k: float, weights: Any = None, tree_weights: Any = None, **options: Any
) -> bool:
    """Return whether some spanning tree has congestion at most `k`."""
    return nx_stc.is_stc_k(G, k, weights, tree_weights, **options)


def minimum_congestion_spanning_tree(
    G: igraph.Graph,
    weights: Any = None,
    tree_weights: Any = None,
    return_tree: bool = True,
    **options: Any,
) -> Any:
    """Return an optimal spanning tree, or its edge ids if not `return_tree`."""
    stated = {name: options.pop(name) for name in Model._fields if name in options}
    run = Run(G, Model(weights, tree_weights, **stated), **options)
    run.find_optimum()
    return _tree_or_ids(run.source, run.tree, return_tree)


def solve(
    G: igraph.Graph,
    time_limit: float | None = 10.0,
    *,
    weights: Any = None,
    tree_weights: Any = None,
    **options: Any,
) -> nx_stc.Result:
    """Return the best tree and bounds found in `time_limit` seconds."""
    return nx_stc.solve(G, time_limit, weight=weights, tree_weight=tree_weights, **options)


def verify(
    G: igraph.Graph, result: Any, *, weights: Any = ..., tree_weights: Any = ..., **options: Any
) -> nx_stc.Verification:
    """Recheck a result: for these weights, or for its own if none are given."""
    return nx_stc.verify(G, result, **{"weight": weights, "tree_weight": tree_weights} | options)


def certify(G: igraph.Graph, result: Any, *args: Any, **options: Any) -> nx_stc.Result:
    """Return the result with a certificate that `verify` can recheck."""
    return nx_stc.certify(G, result, *args, **options)


def tree_congestion(
    G: igraph.Graph, T: Any, weights: Any = None, tree_weights: Any = None, **model: Any
) -> int | float:
    """Return the congestion of `T`: a graph, edge ids or pairs of vertices."""
    return nx_stc.tree_congestion(G, T, weights, tree_weights, **model)


def edge_congestion(
    G: igraph.Graph, T: Any, weights: Any = None, tree_weights: Any = None, **model: Any
) -> dict[int, int | float]:
    """Return the congestion of each edge of `T`, by its id in `G`."""
    return nx_stc.edge_congestion(G, T, weights, tree_weights, **model)


def low_stretch_spanning_tree(
    G: igraph.Graph,
    weights: Any = None,
    return_tree: bool = True,
    *,
    time_limit: float | None = 10.0,
    **options: Any,
) -> Any:
    """Return the tree of least average stretch found, or its edge ids; `weights` are lengths."""
    run = stretch_run(G, weights, time_limit=time_limit, **options)
    return _tree_or_ids(run.source, run.tree, return_tree)


def least_loss_tree(
    G: igraph.Graph,
    sources: Any,
    resistance: Any = "resistance",
    load: Any = "load",
    **options: Any,
) -> nx_stc.Result:
    """Return the feeder's lines to keep closed; `resistance` and `load` may be sequences."""
    return nx_stc.least_loss_tree(G, sources, resistance, load, **options)


def average_stretch(G: igraph.Graph, T: Any, weights: Any = None) -> float:
    """Return the mean stretch of the edges in `T`; `weights` are lengths."""
    return nx_stc.average_stretch(G, T, weights)


def minimum_cut_cactus(G: igraph.Graph, weights: Any = None) -> nx_stc.Cactus:
    """Return the cactus of all minimum cuts."""
    return nx_stc.minimum_cut_cactus(G, weights)


def tight_spanning_tree(G: igraph.Graph, weights: Any = None, return_tree: bool = True) -> Any:
    """Return a tree (or its edge ids) whose congestion is the edge connectivity, or None."""
    source, tree = tight_tree_ids(G, weights)
    return None if tree is None else _tree_or_ids(source, tree, return_tree)


def _tree_or_ids(source: Source, tree: Ids, return_tree: bool) -> Any:
    return source.tree_maker(tree)() if return_tree else source.edge_names(tree)


def flower_gadget(terminals: int, k: int) -> igraph.Graph:
    """Return the flower F(`terminals`, `k`)."""
    return gadgets.flower(terminals, k).to_igraph(igraph.Graph)


def bottleneck_gadget(w: int, *, max_edges: float | None = IGRAPH_MAX_EDGES) -> igraph.Graph:
    """Return the bottleneck B(`w`)."""
    return gadgets.bottleneck(w, max_edges).to_igraph(igraph.Graph)


def double_weight_gadget(
    a: int, b: int, *, max_edges: float | None = IGRAPH_MAX_EDGES
) -> igraph.Graph:
    """Return the double-weight gadget W(`a`, `b`)."""
    return gadgets.double_weight(a, b, max_edges).to_igraph(igraph.Graph)


def expand_double_weights(
    G: igraph.Graph,
    weights: Any = "weight",
    tree_weights: Any = "tree_weight",
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> igraph.Graph:
    """Return the unweighted graph with a gadget for each double-weighted edge."""
    return nx_stc.generators.expand_double_weights(G, weights, tree_weights, max_edges=max_edges)


def stc_reduction_graph(
    clauses: Clauses,
    degree: int = 3,
    expand: bool = False,
    *,
    max_edges: float | None = IGRAPH_MAX_EDGES,
) -> igraph.Graph:
    """Return a graph with stc <= ``G["k"]`` exactly if the (M2P1N) formula is satisfiable."""
    return reduction(clauses, degree, expand, max_edges).to_igraph(igraph.Graph)


def random_tight_graph(n: int, k: int, seed: Any = None) -> igraph.Graph:
    """Return a random multigraph whose edge connectivity and stc are both `k`."""
    return random_tight(n, k, nx.utils.create_py_random_state(seed)).to_igraph(igraph.Graph)
