"""Spanning-tree congestion with igraph's habits."""
