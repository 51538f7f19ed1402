"""Cutting a graph down to the parts that are hard."""
