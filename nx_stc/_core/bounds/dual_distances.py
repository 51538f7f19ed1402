"""Trying the faces of a planar block as the outer one, the longest first."""

from itertools import pairwise

import numpy as np

from nx_stc._core.bound import Bound
from nx_stc._core.graph import ArrayGraph, Ids
from nx_stc._core.planar.dual import Dual
from nx_stc._core.planar.embedding import rotation_system
from nx_stc._core.problem import Problem, Steps

_FACES_TRIED = 8
_STRETCH_COUNTS = (4, 16, 64)  # more give a better bound, and a slower check


def dual_steps(problem: Problem) -> Steps:
    graph = problem.graph
    rotation = rotation_system(graph)
    yield 100 * graph.m
    if rotation is None:
        return
    dual = Dual(graph, rotation)
    sizes = np.diff(dual.starts)
    faces = np.argsort(-sizes, kind="stable")[:_FACES_TRIED].tolist()
    for outer in faces:
        problem.offer(dual.tree(outer))
        yield 200 * graph.m
        for count in sorted({min(count, sizes[outer]) for count in _STRETCH_COUNTS}):
            cuts = (np.arange(count + 1) * sizes[outer] // count).tolist()
            bounds = np.full(len(sizes), problem.upper)
            for first, end in pairwise(cuts):
                np.minimum(bounds, dual.bounds_for_stretch(outer, first, end), out=bounds)
                yield 20_000 + 300 * graph.m
                if bounds.max() < problem.question.bound.value:
                    break
            else:
                first_arc = int(dual.walks[dual.starts[outer]])
                problem.prove(_bound(int(bounds.max()), graph, rotation, first_arc, cuts))


def _bound(value: int, graph: ArrayGraph, rotation: Ids, first_arc: int, cuts: list[int]) -> Bound:
    starts = graph.ends().ravel()
    ends = graph.ends()[:, ::-1].ravel()
    evidence = {
        "rotation": np.column_stack([starts, ends, ends[rotation]]),
        "outer": [int(starts[first_arc]), int(ends[first_arc])],
        "stretches": cuts[:-1],
    }
    return Bound(value, "dual", np.arange(graph.n, dtype=np.int32), evidence)
