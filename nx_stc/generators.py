"""The paper's gadgets and reductions, and random graphs for its algorithm.

Nodes are 0, 1, ... and carry ``role``, and ``pos`` where there is a natural drawing.
Double-weighted edges carry ``weight`` and ``tree_weight``.
"""

from nx_stc._api.generators import (
    bottleneck_gadget,
    double_weight_gadget,
    expand_double_weights,
    flower_gadget,
    random_tight_graph,
    stc_reduction_graph,
)

__all__ = [
    "bottleneck_gadget",
    "double_weight_gadget",
    "expand_double_weights",
    "flower_gadget",
    "random_tight_graph",
    "stc_reduction_graph",
]
