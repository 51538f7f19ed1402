"""What NetworkX reads about the backend. It runs in ``import networkx``, so imports nothing."""

_SAME = "The same compiled code runs as without the backend, and gives the same answer."
_AFRESH = "A NetworkX graph is read afresh in each call, so no cached copy can go stale."
_TREE = "The tree has the class of `G`: a NetworkX graph still gets a NetworkX tree."
_EXPANSION = "The answer has the class of `G`, which must be a NetworkX or igraph graph."
_RESULT = "For an igraph graph, the result's `tree` is one too, and its `edges` are edge ids."
_GIVEN = "For an igraph graph, `T` may be edge ids."
_GENERATED = (
    "It returns an igraph graph, with ``G[key]`` for ``G.graph[key]``. `max_edges` is 50,000,000 "
    "by default. A call with `create_using` is left to NetworkX."
)

ALGORITHMS = {
    "assignment_to_tree": _TREE,
    "average_stretch": _GIVEN,
    "certify_spanning_tree_congestion": _RESULT,
    "edge_congestion": "For an igraph graph, the keys are edge ids, and `T` may be edge ids too.",
    "expand_double_weights": _EXPANSION,
    "is_stc_k": _AFRESH,
    "least_loss_tree": _RESULT,
    "low_congestion_spanning_trees": _TREE,
    "low_stretch_spanning_tree": _TREE,
    "minimum_congestion_spanning_tree": _TREE,
    "minimum_cut_cactus": "For an igraph graph, the cactus is one too, and `node_of` is a list.",
    "number_of_low_congestion_spanning_trees": _AFRESH,
    "solve_spanning_tree_congestion": _RESULT,
    "spanning_tree_congestion": _AFRESH,
    "tight_spanning_tree": _TREE,
    "tree_congestion": _GIVEN,
    "tree_from_expansion": _EXPANSION,
    "tree_to_assignment": _GIVEN,
    "tree_to_expansion": _EXPANSION,
    "verify_spanning_tree_congestion": _AFRESH,
}
GENERATORS = (
    "bottleneck_gadget",
    "double_weight_gadget",
    "flower_gadget",
    "random_tight_graph",
    "stc_reduction_graph",
)


def get_info() -> dict[str, object]:
    notes = {name: f"{_SAME}\n{note}" for name, note in ALGORITHMS.items()}
    notes |= dict.fromkeys(GENERATORS, _GENERATED)
    notes["read_stc_graph"] = 'It returns an igraph graph, with the names in ``vs["name"]``.'
    return {
        "backend_name": "stc_igraph",
        "project": "nx-stc",
        "package": "igraph_backend",
        "short_summary": "Spanning-tree congestion on igraph graphs.",
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }
