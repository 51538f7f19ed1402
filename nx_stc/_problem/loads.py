"""What the edges of a tree carry, in the user's units."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from nx_stc._core.kernels.evaluate import cut_weights, net_flows
from nx_stc._core.model.graph import Floats, Ids, Indices, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import norm, objective_of
from nx_stc._problem.scale import Scale

_TINY = 2.0**-970  # floats lose digits below 2^-1022


def congestion(graph: Instance, scale: Scale, tree: Ids) -> float:
    if scale.is_exact and graph.allows(tree):
        return scale.value(objective_of(graph).value(tree))
    loads, congestions = loads_and_congestions(graph, scale, tree)
    if not scale.is_norm:
        return max(congestions, default=0.0)
    value = norm(np.array(congestions, float), graph.p)
    if value >= _TINY or scale.capacities is None:
        return value
    # Rounded once, since each edge's congestion as a float would have few digits left.
    limits = map(scale.capacities.originals.__getitem__, tree.tolist())
    pairs = zip(loads, limits, strict=True)
    parts = [Fraction(x) / Fraction(repr(limit)) / Fraction(_TINY) for x, limit in pairs if limit]
    return norm(np.array(parts, float), graph.p) * _TINY


def loads_and_congestions(
    graph: Instance, scale: Scale, tree: Ids
) -> tuple[list[float], list[float]]:
    """Of each tree edge. A congestion is a load over its capacity."""
    units = graph.loads(tree).tolist() if scale.is_exact else None
    loads = float_loads(graph, scale, tree).tolist() if units is None else scale.loads(units)
    if scale.capacities is None:
        return loads, loads
    exact = map(Fraction, loads) if units is None else (scale.unit * x for x in units)
    limits = map(scale.capacities.originals.__getitem__, tree.tolist())
    return loads, [
        0.0 if limit is None else float(load / Fraction(repr(limit))) if limit else math.inf
        for load, limit in zip(exact, limits, strict=True)
    ]


def cases_of(graph: Instance, scale: Scale) -> list[tuple[Instance, Scale]]:
    """Each scenario by itself, or else the one case that there is."""
    if graph.scenarios is None:
        return [(graph, scale)]
    rows = (np.r_[np.arange(graph.m), own] for own in scale.scenario_rows)
    (w1, w2), plain = scale.originals, replace(scale, scenario_rows=())
    scales = (replace(plain, originals=(w1[own], w2[own])) for own in rows)
    return list(zip(graph.cases, scales, strict=True))


def worst_cases(graph: Instance, tree: Ids) -> Indices:
    """For each tree edge, the scenario in which it carries most."""
    return np.argmax([case.carried(tree) for case in graph.cases], axis=0)


def float_loads(graph: Instance, scale: Scale, tree: Ids) -> Floats:
    if graph.scenarios is not None:
        return np.max([float_loads(*case, tree) for case in cases_of(graph, scale)], axis=0)
    # Summing floats up the tree would cancel light cuts away. Instead the weights are cut into
    # slices of bits, and each slice is summed exactly.
    w1, w2 = scale.originals
    loads, rest = np.tile((w2 - w1)[tree], (2, 1)), w1  # a row for each direction
    while rest.any():
        shift = 61 - graph.is_duplex - math.frexp(rest.sum())[1]
        bits = np.floor(np.ldexp(rest, shift))
        loads = loads + np.ldexp(_each_way(graph, tree, bits.astype(np.int64)), -shift)
        rest = rest - np.ldexp(bits, -shift)
    return loads.max(axis=0)


def _each_way(graph: Instance, tree: Ids, amounts: Weights) -> Floats:
    """What the tree's edges carry of the traffic with these amounts, forwards and backwards."""
    cuts = cut_weights(graph.traffic, tree, amounts)
    if not graph.is_duplex:
        return cuts.astype(float)
    is_own = np.arange(len(amounts)) < graph.m
    cuts += cut_weights(graph.traffic, tree, amounts * is_own)
    nets = net_flows(graph, tree, graph.traffic.net_outflows(amounts * ~is_own))
    return np.array([cuts + nets, cuts - nets]) / 2


def busy_ends(graph: Instance, tree: Ids) -> tuple[Ids, Ids]:
    """The ends of each tree edge, in the direction that carries more."""
    tails, heads = graph.tails[tree], graph.heads[tree]
    nets = np.array([net_flows(graph, tree, case.excess) for case in graph.cases])
    is_backwards = nets[worst_cases(graph, tree), np.arange(len(tree))] < 0
    return np.where(is_backwards, heads, tails), np.where(is_backwards, tails, heads)
