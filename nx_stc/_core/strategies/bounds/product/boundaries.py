"""A lower bound for Cartesian products, such as grids, tori and hypercubes.

Every tree has a central vertex, and one branch there holds a large share of the graph. In a
product, the lightest cut around a set of each size can be worked out from the factors.

At a tree's centroid, at most Δ branches of at most n / 2 vertices add up to n - 1. `tables.py`
bounds the boundary of every size. In a large product, `groups.py` does so for the largest branch.
"""

from bisect import bisect_left
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import ArrayGraph, Weights
from nx_stc._core.model.series_parallel import Reduction
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.product.combs import combs
from nx_stc._core.strategies.bounds.product.factors import factorise
from nx_stc._core.strategies.bounds.product.gaps import missing_edges
from nx_stc._core.strategies.bounds.product.groups import group_profile, least_between, two_groups
from nx_stc._core.strategies.bounds.product.tables import profile_of, table_of

_MOST_TABULATED = 50_000  # vertices; the checker then takes about a minute
_MOST_TABLE = 50_000_000  # the longest factor times the vertices; a quarter of that is kept
_MOST_PACKED = 50_000  # arcs, up to which the branches' sizes must add up exactly
_WEIGHT_DIGITS = 59  # of the total, which leaves room for sums


def product_steps(
    problem: Problem, has_gaps: bool = False, most_tabulated: int = _MOST_TABULATED
) -> Steps:
    """This takes the block as it was, since merging edges in series would spoil a product."""
    unmerged = problem.unmerged or problem
    block = unmerged.graph
    is_unmerged = block.n == problem.graph.n
    graph = problem.graph if is_unmerged else Reduction(block, free_load=-1).graph
    added = missing_edges(graph) if has_gaps else np.zeros((0, 3), np.int64)
    gain = sum(added[:, 2].tolist())
    if has_gaps and not 0 < gain < min(problem.upper, 2**61 - int(graph.w1.sum())):
        return
    ends, weights = np.r_[graph.ends(), added[:, :2]], np.r_[graph.w1, added[:, 2]]
    whole = ArrayGraph.from_edges(graph.n, ends, weights) if has_gaps else graph
    factors = yield from factorise(whole, problem)
    if not factors:
        return
    factors.sort(key=lambda factor: factor.graph.n)
    for tree in combs(graph, factors) if is_unmerged and not has_gaps else ():
        problem.offer(tree)
        yield 50_000 + 100 * graph.m
    n, degree = graph.n, int(np.diff(graph.adjacency.offsets).max())
    spare_digits = _WEIGHT_DIGITS - int(whole.w1.sum()).bit_length()
    shift, is_small = max(0, -spare_digits), n <= most_tabulated
    groups = (
        [factors] if is_small and factors[-1].graph.n * n <= _MOST_TABLE else two_groups(factors)
    )
    profiles = [[profile_of(factor.graph, shift) for factor in group] for group in groups]
    evidence: dict[str, Any] = {
        "coordinates": np.column_stack([factor.coordinate for group in groups for factor in group]),
        "profiles": np.concatenate([profile for group in profiles for profile in group]),
    }
    if len(groups) == 1:
        value = _busiest_branch((yield from table_of(profiles[0])), n, degree)
    else:
        digits = max(0, spare_digits)
        across = yield from group_profile(profiles[0], digits)
        within = yield from group_profile(profiles[1], digits)
        largest = min(-((1 - n) // degree), n // 2)
        value = -(-least_between(across, within, largest, n // 2) >> digits)
        evidence |= {"split": len(groups[0]), "group_profiles": np.r_[across, within]}
    value <<= shift
    if has_gaps:  # large weights may have been rounded down, and the checker subtracts true ones
        value = max(0, value - gain - (value >> 20))
        evidence["added"] = added[:, :2]
    unmerged.prove(Bound(value, "product", block.vertices(), evidence))
    yield 100_000


def _busiest_branch(least: Weights, n: int, degree: int) -> int:
    """The least boundary within which `degree` or fewer branches can hold n - 1 vertices."""
    by_largest = int(least[min(-((1 - n) // degree), n // 2) :].min())
    if n * degree > _MOST_PACKED:
        return by_largest

    def suffices(boundary: int) -> bool:
        sizes, totals = np.flatnonzero(least <= boundary).tolist(), 1  # the latter as bits
        for _ in range(degree):
            totals = reduce(or_, (totals << size for size in sizes)) & (1 << n) - 1
        return bool(totals >> n - 1)

    values = np.unique(least[least >= by_largest]).tolist()
    return values[min(bisect_left(values, True, key=suffices), len(values) - 1)]
