"""Feeders outside the core: their problem, their tables, pandapower, and plans."""
