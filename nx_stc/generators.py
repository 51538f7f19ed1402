"""Graphs whose spanning-tree congestion is known by construction.

They come from "the paper": Atalig et al., *Two Complexity Results on Spanning-Tree Congestion
Problems*, arXiv 2601.10881. A *gadget* is a small graph that plays one part in its proofs. An edge
has the *double weight* a : b if its ``weight`` is a and its ``tree_weight`` is b: it adds a to each
tree edge that it is routed over, but b to itself if it is in the tree.

Nodes are 0, 1, .... A gadget's carry their ``role``, and ``pos`` where there is a natural drawing.
The ``ValueError`` for a bad argument is also a ``NetworkXError``.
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
