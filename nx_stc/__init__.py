"""Spanning-tree congestion for NetworkX and igraph.

>>> import networkx as nx, nx_stc
>>> nx_stc.spanning_tree_congestion(nx.petersen_graph())
5
"""

import networkx as _nx

from nx_stc import generators, reductions
from nx_stc._api.all_trees import (
    low_congestion_spanning_trees,
    number_of_low_congestion_spanning_trees,
)
from nx_stc._api.attach import attach as _attach
from nx_stc._api.congestion import edge_congestion, tree_congestion
from nx_stc._api.drawing import draw, draw_cactus
from nx_stc._api.feeders import least_loss_tree, reconfigure
from nx_stc._api.files import read_graph, write_tree
from nx_stc._api.many import solve_many
from nx_stc._api.minimum_cuts import Cactus, minimum_cut_cactus, tight_spanning_tree
from nx_stc._api.reports import write_report
from nx_stc._api.solving import (
    is_stc_k,
    minimum_congestion_spanning_tree,
    solve,
    spanning_tree_congestion,
)
from nx_stc._api.stretch import average_stretch, low_stretch_spanning_tree
from nx_stc._api.verification import certify, verify
from nx_stc._core.search.log import Improvement
from nx_stc._feeders.plans import Plan
from nx_stc._results.result import Result, TimeLimitExceeded
from nx_stc._verify.check import Verification
from nx_stc._verify.errors import VerificationError

__version__ = "1.3.0"

__all__ = [
    "Cactus",
    "Improvement",
    "Plan",
    "Result",
    "TimeLimitExceeded",
    "Verification",
    "VerificationError",
    "average_stretch",
    "certify",
    "draw",
    "draw_cactus",
    "edge_congestion",
    "generators",
    "is_stc_k",
    "least_loss_tree",
    "low_congestion_spanning_trees",
    "low_stretch_spanning_tree",
    "minimum_congestion_spanning_tree",
    "minimum_cut_cactus",
    "number_of_low_congestion_spanning_trees",
    "read_graph",
    "reconfigure",
    "reductions",
    "solve",
    "solve_many",
    "spanning_tree_congestion",
    "tight_spanning_tree",
    "tree_congestion",
    "verify",
    "write_report",
    "write_tree",
]

_attach(
    [
        average_stretch,
        edge_congestion,
        is_stc_k,
        least_loss_tree,
        low_congestion_spanning_trees,
        low_stretch_spanning_tree,
        minimum_congestion_spanning_tree,
        minimum_cut_cactus,
        number_of_low_congestion_spanning_trees,
        spanning_tree_congestion,
        tight_spanning_tree,
        tree_congestion,
    ],
    _nx,
    _nx.algorithms,
)
_attach((getattr(generators, name) for name in generators.__all__), _nx, _nx.generators)
