"""Planar blocks, where the cut of a tree edge is a cycle of the dual tree."""
