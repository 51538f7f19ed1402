"""The flow of least loss when all lines are closed, and the ways in which it can change."""

import math
from typing import NamedTuple

import numpy as np

from nx_stc._core.kernels.paths import breadth_first, loads_along, sums_below
from nx_stc._core.model.graph import Floats
from nx_stc._core.strategies.exact.feeders.chains import EPSILON, Chains

_MOST_CHAINS_TIMES_SQUARED_CYCLES = 60_000_000  # a tenth of a second, and 240 MB in a search
_LEAST_RESISTANCE = 1e-12  # as a share of the usual one


class ElectricalFlow(NamedTuple):
    """The `flows` of least `loss` when all chains are closed.

    Every other flow is ``flows + basis @ y``, and loses |y|² more. `around` is the resistance
    between a chain's ends through all the others. A loss that a search computes from these is too
    high by at most the share `error` of the best loss, plus `lent`.
    """

    flows: Floats
    loss: float
    basis: Floats
    around: Floats
    error: float
    lent: float


def electrical_flow(chains: Chains, usual_resistance: float) -> ElectricalFlow | None:
    """None if the chains are too many for dense matrices.

    The cycles are those of the tree of least resistance. Each chord then has the most resistance
    on its cycle, which keeps the equations well conditioned however unequal the resistances are.
    """
    graph, count, demands = chains.graph, chains.cycle_count, chains.demands
    if not 0 < graph.m * count**2 <= _MOST_CHAINS_TIMES_SQUARED_CYCLES:
        return None
    tree = chains.spanning_chains(-chains.resistances)
    chords, forest = np.delete(np.arange(graph.m), tree), graph.edge_graph(tree)
    places, order, _ = breadth_first(forest, 0)
    tree, fed = tree[places], order[1:]
    signs = np.where(graph.heads[tree] == fed, 1, -1)[:, None]
    taken = np.zeros((graph.n, count), np.int64)  # a chord's flow leaves the tree at its tail
    taken[graph.tails[chords], np.arange(count)] += 1
    taken[graph.heads[chords], np.arange(count)] -= 1
    cycles, flows = np.zeros((graph.m, count)), np.zeros((graph.m, demands.shape[1]))
    cycles[chords, np.arange(count)] = 1
    cycles[tree] = signs * sums_below(forest, places, order, taken)[fed]
    flows[tree] = signs * np.transpose([loads_along(forest, places, order, x) for x in demands.T])

    # A cycle without resistance would have no one best flow, so it is lent some.
    resistances, least = chains.resistances.copy(), _LEAST_RESISTANCE * usual_resistance
    resistances[chords] = np.maximum(resistances[chords], least)
    lent = float((resistances - chains.resistances).sum()) * chains.most_flow**2
    cycles /= np.sqrt(resistances[chords])
    factor = np.linalg.cholesky(cycles.T @ (resistances[:, None] * cycles))
    basis = np.ascontiguousarray(np.linalg.solve(factor, cycles.T).T)
    for _ in range(2):  # the second removes the rounding of the first
        flows -= basis @ (basis.T @ (resistances[:, None] * flows))
    loss = chains.fixed_loss + float(resistances @ np.square(flows).sum(axis=1))
    # Reflections keep a row's error near its first length times EPSILON. The row of a chain on a
    # cycle starts at most this many times longer than it can end.
    shrinkage = math.sqrt(resistances.sum() / resistances[chords].min())
    around = np.maximum(0, 1 / np.square(basis).sum(axis=1) - resistances)
    return ElectricalFlow(flows, loss, basis, around, 16 * EPSILON * graph.m * shrinkage, lent)
