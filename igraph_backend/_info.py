"""What NetworkX reads about the backend. It runs in ``import networkx``, so imports nothing."""

ALGORITHMS = (
    "assignment_to_tree",
    "average_stretch",
    "certify_spanning_tree_congestion",
    "edge_congestion",
    "expand_double_weights",
    "is_stc_k",
    "least_loss_tree",
    "low_stretch_spanning_tree",
    "minimum_congestion_spanning_tree",
    "minimum_cut_cactus",
    "solve_spanning_tree_congestion",
    "spanning_tree_congestion",
    "tight_spanning_tree",
    "tree_congestion",
    "tree_from_expansion",
    "tree_to_assignment",
    "tree_to_expansion",
    "verify_spanning_tree_congestion",
)
GENERATORS = (
    "bottleneck_gadget",
    "double_weight_gadget",
    "flower_gadget",
    "random_tight_graph",
    "stc_reduction_graph",
)
READERS = ("read_stc_graph",)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "stc_igraph",
        "project": "nx-stc",
        "package": "igraph_backend",
        "short_summary": "Spanning-tree congestion on igraph graphs.",
        "functions": {name: {} for name in ALGORITHMS + GENERATORS + READERS},
    }
