"""Turning a stored result back into a Result."""

import math
from collections.abc import Mapping
from typing import Any

from nx_stc._common.types import Graph
from nx_stc._core.model.bound import Bound
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.stored import StoredNames
from nx_stc._results.result import Result


def load_result(G: Graph, stored: Mapping[str, Any]) -> Result:
    """The checker must have accepted it for `G`."""
    keys, names = dict(stored["certificate"]), StoredNames(G)
    kind = next((x for x in UserProblem.__subclasses__() if x.mark in keys), UserProblem)
    problem = kind.from_stored(G, names, keys)
    tree = problem.tree_ids(names.edges(stored["edges"]))
    vertices = names.vertices(keys.pop("nodes")) if "nodes" in keys else None
    own = {k: x for k, x in keys.items() if k not in ("format_version", "kind", "graph", "seal")}
    bound = Bound(0, keys["kind"], vertices, problem.evidence(own))
    lower, upper = stored["lower"], stored["upper"]
    if not math.isclose(now := problem.value(tree), upper):  # version 1 widened float32
        lower, upper = now if lower == upper else lower * (1 - 1e-3), now
    return Result._of(problem, tree, lower, upper, bound)
