"""The problem that was solved, in words, so that a user sees if it is not the one they meant."""

import re
from collections.abc import Iterator

import numpy as np

from nx_stc._common.messages import counted
from nx_stc._problem.model import USUAL_WEIGHTS
from nx_stc._problem.problem import UserProblem

_LOOKS_USEFUL = re.compile(r"(?i)(?<![a-z])(weight|capacit|status|partition|in.?service)")


def has_traffic(problem: UserProblem) -> bool:
    """Whether the user said what is sent. Otherwise each link counts 1, in no unit."""
    return problem.graph.demands is not None or _has_weights(problem)


def problem_in_words(problem: UserProblem) -> str:
    return "; ".join(_clauses(problem))


def unused_attributes(problem: UserProblem) -> str:
    """Those whose names suggest a part of the problem. `problem` must still hold its graph."""
    names = dict.fromkeys(problem.source.attribute_names()).keys()
    unused = (name for name in names if name not in problem.attributes)
    return ", ".join(repr(name) for name in unused if _LOOKS_USEFUL.search(str(name)))


def _has_weights(problem: UserProblem) -> bool:
    """The name `weight` may be absent, and then each counts 1."""
    weight, values = problem.model.weight, problem.scale.originals[0][: problem.graph.m]
    if weight is None and problem.model.has_demands:
        return False
    may_be_absent = weight is None or (isinstance(weight, str) and weight in USUAL_WEIGHTS)
    return not may_be_absent or bool((values != 1).any())


def _clauses(problem: UserProblem) -> Iterator[str]:
    graph, model, (weights, tree_weights) = problem.graph, problem.model, problem.scale.originals
    if _has_weights(problem):
        yield f"weights {_origin(model.weight)}"
    elif not model.has_demands or model.weight is not None:
        yield "every link counts 1"
    if not np.array_equal(weights, tree_weights):
        yield f"tree weights {_origin(model.tree_weight)}"
    if model.has_demands:
        directions = "each direction counts alone" if graph.is_duplex else "both directions add up"
        sent, cases = counted(len(weights) - graph.m, "demand"), len(problem.scale.scenario_rows)
        where = f" in {counted(cases, 'scenario')}" if cases else ""
        yield f"{sent}{where}, and {directions}"
    if (capacities := problem.scale.capacities) is not None:
        unlimited = capacities.originals.count(None)
        without = f", and {counted(unlimited, 'link')} without a limit" * bool(unlimited)
        yield f"capacities {_origin(model.capacity)}{without}"
    if model.partition is not None:
        yield f"included and excluded links {_origin(model.partition)}"
    if graph.changes is not None:
        yield f"at most {counted(graph.changes.most, 'change')}"


def _origin(given: object) -> str:
    return f"from {given!r}" if isinstance(given, str | tuple | int) else "as given"
