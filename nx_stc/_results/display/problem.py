"""The problem that was solved, in words, so that a user sees if it is not the one they meant."""

import re
from collections.abc import Iterator

import numpy as np

from nx_stc._problem import Source
from nx_stc._problem.model import USUAL_WEIGHTS

_LOOKS_USEFUL = re.compile(r"(?i)(?<![a-z])(weight|capacit|status|partition)")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 'es' if noun.endswith('s') else 's'}"


def has_traffic(source: Source) -> bool:
    """Whether the user said what is sent. Otherwise each link counts 1, in no unit."""
    return source.graph.demands is not None or _has_weights(source)


def problem_in_words(source: Source) -> str:
    return "; ".join(_clauses(source))


def unused_attributes(source: Source) -> str:
    """Those whose names suggest a part of the problem. `source` must still hold its graph."""
    used = [name for name in source.model.edge_attributes if isinstance(name, str)]
    names = dict.fromkeys(source.attribute_names())
    return ", ".join(repr(x) for x in names if x not in used and _LOOKS_USEFUL.search(str(x)))


def _has_weights(source: Source) -> bool:
    """The name `weight` may be absent, and then each counts 1."""
    weight, values = source.model.weight, source.scale.originals[0][: source.graph.m]
    if weight is None and source.model.demands is not None:
        return False
    may_be_absent = weight is None or (isinstance(weight, str) and weight in USUAL_WEIGHTS)
    return not may_be_absent or bool((values != 1).any())


def _clauses(source: Source) -> Iterator[str]:
    graph, model, (weights, tree_weights) = source.graph, source.model, source.scale.originals
    if _has_weights(source):
        yield f"weights {_origin(model.weight)}"
    elif model.demands is None or model.weight is not None:
        yield "every link counts 1"
    if not np.array_equal(weights, tree_weights):
        yield f"tree weights {_origin(model.tree_weight)}"
    if model.demands is not None:
        directions = "each direction counts alone" if graph.is_duplex else "both directions add up"
        yield f"{counted(len(model.demands.amounts), 'demand')}, and {directions}"
    if (capacities := source.scale.capacities) is not None:
        unlimited = capacities.originals.count(None)
        without = f", and {counted(unlimited, 'link')} without a limit" * bool(unlimited)
        yield f"capacities {_origin(model.capacity)}{without}"
    if model.partition is not None:
        yield f"included and excluded links {_origin(model.partition)}"


def _origin(given: object) -> str:
    return f"from {given!r}" if isinstance(given, str | tuple | int) else "as given"
