"""Spanning-tree congestion with igraph's habits, and the NetworkX backend ``stc_igraph``.

The functions are those of :mod:`nx_stc` and :mod:`nx_stc.generators`, with these differences:

- `weights` and `tree_weights` stand for `weight` and `tree_weight`. Each is an attribute name, a
  function, or a sequence with a value for each edge in the order of their ids.
- `capacity` and `partition` may be sequences too, where None is no limit or an open edge. So may a
  feeder's `resistance`, and its `load` for each vertex.
- `demands` may name vertices by id or by ``name``, and a tree may be given as edge ids.
- ``return_tree=False`` gives edge ids instead of a graph.
- Generators return igraph graphs, with ``G["k"]`` for NetworkX's ``G.graph["k"]``. They take no
  `create_using`, and `max_edges` is 50,000,000 by default.

:func:`~nx_stc.certify`, :func:`~nx_stc.least_loss_tree`,
:func:`~nx_stc.reductions.assignment_to_tree` and :func:`~nx_stc.reductions.tree_to_assignment` are
here as they are there.

>>> import igraph, igraph_backend
>>> igraph_backend.minimum_congestion_spanning_tree(igraph.Graph.Full(4), return_tree=False)
[0, 1, 2]
"""

import typing as _typing

if _typing.TYPE_CHECKING:
    from igraph_backend._native import *  # noqa: F403

__all__ = [  # noqa: F405
    "assignment_to_tree",
    "average_stretch",
    "bottleneck_gadget",
    "certify",
    "double_weight_gadget",
    "edge_congestion",
    "expand_double_weights",
    "flower_gadget",
    "is_stc_k",
    "least_loss_tree",
    "low_congestion_spanning_trees",
    "low_stretch_spanning_tree",
    "minimum_congestion_spanning_tree",
    "minimum_cut_cactus",
    "number_of_low_congestion_spanning_trees",
    "random_tight_graph",
    "solve",
    "spanning_tree_congestion",
    "stc_reduction_graph",
    "tight_spanning_tree",
    "tree_congestion",
    "tree_to_assignment",
    "verify",
]


def __getattr__(name: str) -> object:
    # ``import networkx`` imports this package for its backend info, so the rest loads on first use.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from igraph_backend import _native

    return getattr(_native, name)


def __dir__() -> list[str]:
    return __all__
