"""Solvers from the entry-point group ``nx_stc.solvers``. docs/plugins.md gives their protocol."""

import configparser
import importlib.metadata
import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.bound import Bound
from nx_stc._core.evaluate import congestion
from nx_stc._core.graph import ArrayGraph, Ids
from nx_stc._core.pipeline import first_tree
from nx_stc._core.problem import Question
from nx_stc._core.reduce.decomposition import Decomposition

GROUP = "nx_stc.solvers"


def load_solver(name: str) -> Callable[..., Any]:
    """Import only the solver that is asked for, so that a broken one harms no other call."""
    installed = _installed_solvers()
    if not isinstance(name, str) or name not in installed:
        choices = ", ".join(map(repr, ["auto", *sorted(installed)]))
        raise ValueError(f"unknown method {name!r}; choose from {choices}")
    try:
        return installed[name].load()
    except Exception as error:
        raise ImportError(f"method {name!r} could not be loaded: {error}") from error


def _installed_solvers() -> dict[str, Any]:
    import entrypoints

    with suppress(configparser.Error, OSError, ValueError):
        return entrypoints.get_group_named(GROUP)
    # One package's malformed file ends that scan for all, so read the packages one by one.
    installed: dict[str, Any] = {}
    for package in importlib.metadata.distributions():
        with suppress(OSError, TypeError, ValueError):
            for point in package.entry_points.select(group=GROUP):
                installed.setdefault(point.name, point)
    return installed


class PluginSearch:
    """Hands a solver one block after another, the most congested first, and checks its trees."""

    def __init__(
        self,
        name: str,
        solver: Callable[..., Any],
        graph: ArrayGraph,
        question: Question,
        seed: int,
        workers: int,
        start: Ids | None,
    ) -> None:
        self.question = question
        self._name, self._solver = name, solver
        self._options = {"k": question.k, "seed": seed, "workers": workers}
        self._blocks = Decomposition(graph, *first_tree(graph, start))

    @property
    def upper(self) -> int:
        return int(self._blocks.uppers.max(initial=0))

    def tree(self) -> Ids:
        return self._blocks.tree()

    def run(self) -> None:
        blocks, question = self._blocks, self.question
        for block in np.argsort(-blocks.uppers, kind="stable").tolist():
            if blocks.uppers[block] <= question.goal or question.is_refuted:
                return
            if question.budget.is_spent():
                return
            graph, _ = blocks.block(block)
            seconds = question.budget.seconds_left()
            answer = self._solver(
                graph.n,
                graph.ends(),
                graph.w1.copy(),
                graph.w2.copy(),
                time_limit=None if seconds == math.inf else seconds,
                **self._options,
            )
            tree, lower = self._checked(graph, answer)
            if tree is not None and (load := congestion(graph, tree)) <= blocks.uppers[block]:
                blocks.set_block_tree(block, tree)
                blocks.uppers[block] = load
            if lower > blocks.uppers[block]:
                raise self._fault(f"the lower bound {lower}, above the congestion of a tree")
            question.prove(Bound(lower, "plugin", evidence={"solver": self._name}))

    def _checked(self, graph: ArrayGraph, answer: Any) -> tuple[Ids | None, int]:
        if not (isinstance(answer, tuple) and len(answer) == 2):
            raise self._fault(f"{answer!r} instead of (tree, lower)")
        tree, lower = answer
        if not isinstance(lower, numbers.Integral):
            raise self._fault(f"the lower bound {lower!r}, which is not an integer")
        if tree is None:
            return None, int(lower)
        try:
            ids = np.array(list(tree))
            if ids.shape != (graph.n - 1,) or ids.dtype.kind not in "iu":
                raise ValueError(f"it is not {graph.n - 1} edge ids")
            if ids.min() < 0 or ids.max() >= graph.m:
                raise ValueError("an edge id is out of range")
            congestion(graph, ids)
        except (TypeError, ValueError) as error:
            raise self._fault(f"no spanning tree: {error}") from None
        return ids.astype(np.int32), int(lower)

    def _fault(self, what: str) -> nx.NetworkXAlgorithmError:
        return nx.NetworkXAlgorithmError(f"method {self._name!r} returned {what}")
