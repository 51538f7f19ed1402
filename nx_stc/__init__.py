"""Spanning-tree congestion for NetworkX and igraph."""

from nx_stc._congestion import edge_congestion, tree_congestion
from nx_stc._minimum_cuts import Cactus, minimum_cut_cactus, tight_spanning_tree
from nx_stc._result import Result, TimeLimitExceeded
from nx_stc._solving import (
    is_stc_k,
    minimum_congestion_spanning_tree,
    solve,
    spanning_tree_congestion,
)
from nx_stc._verify import Verification, VerificationError, verify
