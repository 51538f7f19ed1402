"""Closing a gap that only the rounding of float weights has left.

A cut loses up to a unit for each of its edges, and the unit is set by the total of all weights. On
a large graph that can exceed the tolerance. A block, with its parallel and series edges merged
before rounding, has fewer edges and a finer unit of its own.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.series_parallel import Reduction
from nx_stc._problem.loads import float_loads
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.scale import TOLERANCE
from nx_stc._problem.weights import rounded_down
from nx_stc._results.outcome import Outcome


class Finding(NamedTuple):
    """A tree, and a bound that is worth `lower` in the user's units."""

    tree: Ids
    bound: Bound
    lower: float


def counts_as_equal(lower: float, upper: float) -> bool:
    return upper <= lower * (1 + TOLERANCE / 2)  # the checker's own reading gets the other half


def refined(
    outcome: Outcome,
    minimise: Callable[[UserProblem, Ids, Bound], Finding],
    is_over: Callable[[], bool],
) -> Finding:
    """Solve again each block that is overloaded, starting from its tree and the bound so far."""
    problem, tree, bound, lower = outcome.problem, outcome.tree, outcome.bound, outcome.lower
    blocks = Decomposition(problem.graph, tree, float_loads(problem.graph, problem.scale, tree))
    for block in np.argsort(-blocks.uppers, kind="stable").tolist():
        if counts_as_equal(lower, blocks.uppers[block]) or is_over():
            break
        coarse, old_ids = blocks.block(block)
        reduction = Reduction(coarse, outcome.bound.value - coarse.m)  # free even before rounding
        w1, w2 = reduction.reweigh(*(w[blocks.old_edges(block)] for w in problem.scale.originals))
        merged = reduction.graph
        graph, scale = rounded_down(merged.n, merged.tails, merged.heads, w1, w2)
        start = reduction.project(blocks.block_tree(block))
        known = Bound(scale.units_within(lower), "none")
        finer = minimise(replace(problem, graph=graph, scale=scale), start, known)
        blocks.set_block_tree(block, reduction.lift(finer.tree))
        if finer.bound.value > known.value:
            bound, lower = finer.bound, finer.lower
            if bound.kind == "degree" and bound.vertices is None:
                bound = replace(bound, vertices=graph.vertices())
            bound = bound.renamed(old_ids[reduction.vertices])
    return Finding(min(tree, blocks.tree(), key=problem.value), bound, lower)
