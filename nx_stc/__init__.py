"""Spanning-tree congestion for NetworkX and igraph."""

from nx_stc._congestion import edge_congestion, tree_congestion

__all__ = ["edge_congestion", "tree_congestion"]
