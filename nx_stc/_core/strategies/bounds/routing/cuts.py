"""What has to cross a cut, and what has to pass between two vertices.

All traffic across a cut uses the tree edges in it, so one of them carries at least the traffic over
the cut's capacity. The cuts tried are those of single vertices and of the best tree.

Every tree edge on the path between two vertices separates them, so carries at least their maximum
flow through the traffic. One of those edges is no wider than the widest path between them.
"""

from fractions import Fraction

import numpy as np

from nx_stc._core.kernels.connectivity import ConnectivityBound
from nx_stc._core.kernels.evaluate import cut_weights
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import ArrayGraph, Ids, Mask, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Steps

_WIDTH_BITS = 36  # for comparing cuts; the bound itself is exact


def cut_steps(problem: Problem) -> Steps:
    graph, traffic = problem.graph, problem.graph.traffic
    widths = _widths(graph)
    around = ArrayGraph(graph.n, graph.tails, graph.heads, widths, widths).degrees
    _prove_cut(problem, graph.vertices() == (traffic.degrees / np.maximum(around, 1)).argmax())
    if graph.m == 1:
        problem.prove(Bound(problem.upper, "search"))
    tree = None
    while True:
        if tree is not problem.tree:
            tree = problem.tree
            widest = np.maximum(cut_weights(graph, tree, widths), 1)
            busiest = (graph.carried(tree) / widest).argmax()
            _prove_cut(problem, component_labels(graph.edge_graph(np.delete(tree, busiest))) == 0)
        yield problem.quantum + 100 * traffic.m


def _widths(graph: Instance) -> Weights:
    """The capacities, roughly; unlimited ones are only large."""
    assert graph.capacities is not None
    thinness = graph.capacities.thinness
    least = thinness[thinness > 0].min(initial=1)
    return (2.0 ** (_WIDTH_BITS - 10) * least / thinness.clip(least / 1024)).astype(np.int64)


def _prove_cut(problem: Problem, is_inside: Mask) -> None:
    graph, traffic, capacities = problem.graph, problem.graph.traffic, problem.graph.capacities
    assert capacities is not None
    crosses = is_inside[traffic.tails] != is_inside[traffic.heads]
    if not capacities.is_unlimited[crosses[: graph.m]].any():
        capacity = sum(capacities.values[g] for g in capacities.grades[crosses[: graph.m]].tolist())
        bound = Bound(0, "cut", graph.vertices(), {"inside": np.flatnonzero(is_inside)})
        load = int(traffic.w1[crosses].sum()) + abs(int(graph.excess[is_inside].sum()))
        problem.prove_ratio(Fraction(load, capacity), bound)


def pair_steps(problem: Problem) -> Steps:
    graph, flows, known = problem.graph, ConnectivityBound(problem.graph.traffic), 0
    assert graph.capacities is not None
    while not flows.finished:
        used = flows.run(problem.quantum, 0, problem.budget)
        if flows.value > known:
            known, pair = flows.value, np.array([flows.source, flows.sink], np.int32)
            if (grade := _widest_path(graph, pair)) < len(graph.capacities.values):
                bound = Bound(0, "pair", graph.vertices(), {"ends": pair})
                problem.prove_ratio(Fraction(known, graph.capacities.values[grade]), bound)
        yield used + 50_000 + 200 * graph.m


def _widest_path(graph: Instance, pair: Ids) -> int:
    """The highest grade whose edges, with the wider ones, join the pair."""
    assert graph.capacities is not None
    grades = graph.capacities.grades
    low, high = 1, int(grades.max())
    while low < high:
        middle = (low + high + 1) // 2
        first, second = component_labels(graph.edge_graph(grades >= middle))[pair]
        low, high = (middle, high) if first == second else (low, middle - 1)
    return low
