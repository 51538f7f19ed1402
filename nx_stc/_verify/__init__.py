"""Rechecking a result in plain Python and exact arithmetic, with none of the solvers' code."""
