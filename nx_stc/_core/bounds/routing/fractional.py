"""The best fractional routing, which no tree can beat.

Give the edges any lengths. The traffic travels at least its shortest distances, and at congestion K
the edges hold at most K times the sum of length times capacity. The best lengths are found by
lengthening the edges that an averaged routing loads most. They are whole, so the bound is exact.
"""

from fractions import Fraction
from operator import mul

import numpy as np

from nx_stc._core.bound import Bound
from nx_stc._core.paths import loads_along, shortest_paths
from nx_stc._core.problem import Problem, Steps

_MOST_SENDERS_TIMES_EDGES = 30_000_000  # the checker then takes about a minute
_ROUNDS = 200
_LONGEST = 2**24


def routing_steps(problem: Problem) -> Steps:
    graph, traffic, capacities = problem.graph, problem.graph.traffic, problem.graph.capacities
    assert capacities is not None
    # The end with more partners sends, so that a star of demands takes one search.
    partners = np.diff(traffic.adjacency.offsets)
    sent = np.flatnonzero(traffic.w1)
    tails, heads = traffic.tails[sent], traffic.heads[sent]
    senders = np.where(partners[tails] >= partners[heads], tails, heads)
    order = np.argsort(senders, kind="stable")
    roots, starts = np.unique(senders[order], return_index=True)
    receivers = np.split((tails ^ heads ^ senders)[order], starts[1:])
    amounts = np.split(traffic.w1[sent][order], starts[1:])
    is_usable = ~capacities.is_excluded
    thinness = np.where(is_usable, capacities.thinness, 0)
    if not 0 < len(roots) * graph.m <= _MOST_SENDERS_TIMES_EDGES or not thinness.any():
        return
    widths = list(map((*capacities.values, 0).__getitem__, capacities.grades.tolist()))

    usage, best = np.zeros(graph.m), Fraction(0)
    for round_ in range(_ROUNDS):
        steepness = 2 + 3 * round_**0.5
        wanted = np.exp(steepness * (usage / (usage.max() or 1) - 1)) * thinness
        whole = np.rint(wanted * (_LONGEST / wanted.max())).astype(np.int64)
        lengths = np.where(is_usable, whole, np.inf)
        load, travelled = np.zeros(graph.m), 0
        for root, ends, sizes in zip(roots.tolist(), receivers, amounts, strict=True):
            tree, reached, distance = shortest_paths(graph, root, lengths)
            load[tree] += loads_along(graph, tree, reached, np.bincount(ends, sizes, graph.n))
            travelled += sum(map(mul, sizes.tolist(), distance[ends].astype(np.int64).tolist()))
            yield 40_000 + 60 * graph.m + 100 * len(ends)
        usage += (load * thinness - usage) * 2 / (round_ + 2)
        if (ratio := Fraction(travelled, sum(map(mul, whole.tolist(), widths)))) > best:
            best, evidence = ratio, {"edges": graph.ends()[is_usable], "lengths": whole[is_usable]}
            problem.prove_ratio(ratio, Bound(0, "routing", graph.vertices(), evidence))
