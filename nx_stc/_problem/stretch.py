"""The total stretch of a tree, as a 1-norm."""

from dataclasses import replace

import numpy as np

from nx_stc._common.types import Graph, PerEdge
from nx_stc._core.model.graph import Floats
from nx_stc._problem.capacities import read_capacities
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.scaling import scaled

_MOST_EXACT_LENGTHS = 10_000


def pose_stretch(G: Graph, length: PerEdge) -> tuple[UserProblem, Floats]:
    """With the lengths. An edge's weight and its capacity are both 1 over its length.

    On a large graph the capacities keep three digits, which makes them far fewer.
    """
    given = pose(G, Model(length))
    lengths, describe = given.scale.originals[0].astype(float), given.names.describe
    with np.errstate(divide="ignore", over="ignore"):
        inverse = 1 / lengths
    if not np.isfinite(inverse).all():
        e = int(np.isfinite(inverse).argmin())
        raise ValueError(f"edge {describe(e)!r} has length {lengths[e]}, not above 0")
    model, graph, scale, _ = scaled(given.source, replace(given.model, p=1.0), inverse, None)
    if (inverse != inverse[:1]).any():
        if len(inverse) > _MOST_EXACT_LENGTHS:
            fractions, exponents = np.frexp(inverse)
            inverse = np.ldexp(np.rint(fractions * 1024) / 1024, exponents)
        read = read_capacities(inverse.tolist(), np.zeros(len(inverse), bool), describe)
        graph, scale = replace(graph, capacities=read.capacities), replace(scale, capacities=read)
    return UserProblem(given.source, model, graph, scale), lengths
