"""A planar block as it is drawn, with its dual."""

from collections import deque
from collections.abc import Callable, Generator
from functools import cached_property

import numpy as np

from nx_stc._core.kernels.embedding import face_of_arcs, rotation_system
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._core.model.locality import in_preorder
from nx_stc._core.search.problem import Problem, Steps


class Plane:
    """`promising_roots` are faces that one strategy found for another to root a dual tree at."""

    def __init__(self, graph: ArrayGraph, rotation: Ids) -> None:
        self._graph, self.rotation = graph, rotation
        self.promising_roots: deque[int] = deque()

    @cached_property
    def dual(self) -> ArrayGraph:
        """Its edge e crosses edge e of the graph, from the face of the arc 2e; in preorder."""
        face = face_of_arcs(self.rotation)
        return in_preorder(ArrayGraph.from_edges(int(face.max()) + 1, face, self._graph.w1))[0]

    @cached_property
    def turns(self) -> Ids:
        """A row (v, u, w) for each arc vu, where w follows u around v."""
        starts, ends = self._graph.ends().ravel(), self._graph.ends()[:, ::-1].ravel()
        return np.column_stack([starts, ends, ends[self.rotation]])


def plane_of(problem: Problem) -> Generator[int, None, Plane | None]:
    """The drawing that all strategies share, or None if the block is not planar."""
    plane = problem.shared(_drawn)
    yield 100 * problem.graph.m
    return plane


def unless_planar(steps: Callable[[Problem], Steps]) -> Callable[[Problem], Steps]:
    """For a strategy that the pursuit in the dual beats, wherever that runs."""

    def elsewhere(problem: Problem) -> Steps:
        if not problem.graph.is_plain or (yield from plane_of(problem)) is None:
            yield from steps(problem)

    return elsewhere


def _drawn(problem: Problem) -> Plane | None:
    rotation = rotation_system(problem.graph)
    return None if rotation is None else Plane(problem.graph, rotation)
