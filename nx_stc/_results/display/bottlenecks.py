"""Saying in the user's terms why traffic does not fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._core.kernels.paths import component_labels, reachable
from nx_stc._core.model.graph import Ids, Mask
from nx_stc._problem.loads import cases_of, worst_cases
from nx_stc._problem.problem import UserProblem
from nx_stc._results.display.problem import has_traffic
from nx_stc._results.outcome import Outcome

_MOST_NAMES = 6


class Cut(NamedTuple):
    """The `nodes` of its smaller side exchange `traffic` with the rest, over the usable `links`."""

    nodes: Ids
    links: Ids
    traffic: float
    capacity: float
    direction: str


def why_overloaded(outcome: Outcome) -> Iterator[str]:
    """Nothing, unless it is proved that the traffic fits no tree."""
    if outcome.problem.scale.capacities and has_traffic(outcome.problem) and outcome.lower > 1:
        yield from why_it_does_not_fit(outcome, 1)


def why_it_does_not_fit(outcome: Outcome, limit: float) -> Iterator[str]:
    """Its bound shows that no tree is within `limit`."""
    problem, tree, bound = outcome.problem, outcome.tree, outcome.bound
    if problem.graph.p < math.inf or not len(tree) or limit < 0:
        return
    place = np.argmax(problem.edge_values(tree))
    if problem.graph.scenarios is not None:
        case = worst_cases(problem.graph, tree)[place]
        graph, scale = cases_of(problem.graph, problem.scale)[case]
        problem = replace(problem, graph=graph, scale=scale)
    graph, busiest = problem.graph, tree[place]
    cuts = [_cut(problem, _side(problem, tree[tree != busiest], graph.tails[busiest]))]
    if bound.kind == "cut" and bound.vertices is not None:
        is_inside = np.isin(graph.vertices(), bound.vertices[bound.evidence["inside"]])
        is_within = np.isin(graph.tails, bound.vertices) & np.isin(graph.heads, bound.vertices)
        labels = component_labels(graph.edge_graph(~is_within))
        cuts.insert(0, _cut(problem, np.isin(labels, labels[is_inside])))
    for cut in cuts:
        if cut.traffic > limit * cut.capacity:
            has_capacities = problem.scale.capacities is not None
            total = f", with a capacity of {cut.capacity:.6g} in all" * has_capacities
            yield f"why: {_traffic(problem, cut)}, more than any routing can carry"
            yield f"bottleneck: {_links(problem, cut.links)}{total}"
            return
    cut = cuts[-1]
    trees = "every tree" if graph.changes is None else "every tree with so few changes"
    yield f"why: a tree cannot split traffic, so {trees} puts too much on some link"
    yield f"in the best tree found, {_traffic(problem, cut)}"
    spare = cut.links[cut.links != busiest]
    loops = f"; a loop would be needed to use {_links(problem, spare)}" if len(spare) else ""
    yield f"bottleneck: all of it takes {_links(problem, np.array([busiest]))}{loops}"


def _side(problem: UserProblem, edges: Ids, start: int) -> Mask:
    return reachable(problem.graph.edge_graph(edges), start, np.ones(problem.graph.n, bool))


def _cut(problem: UserProblem, is_inside: Mask) -> Cut:
    graph, traffic = problem.graph, problem.graph.traffic
    labels = component_labels(graph)
    crosses = is_inside[traffic.tails] != is_inside[traffic.heads]
    is_near = np.isin(labels, labels[graph.tails[crosses[: graph.m]]])
    is_inside = min(is_near & is_inside, is_near & ~is_inside, key=np.count_nonzero)
    assert graph.capacities is not None
    links = np.flatnonzero(crosses[: graph.m] & ~graph.capacities.is_excluded).astype(np.int32)
    capacity: float = len(links)
    if problem.scale.capacities is not None:
        limits = map(problem.scale.capacities.originals.__getitem__, links.tolist())
        capacity = sum(math.inf if limit is None else limit for limit in limits)
    net = int(graph.excess[is_inside].sum())
    amount = float((int(traffic.w1[crosses].sum()) + abs(net)) * problem.scale.unit)
    direction = "to and from" if not graph.is_duplex else "to" if net < 0 else "from"
    return Cut(np.flatnonzero(is_inside).astype(np.int32), links, amount, capacity, direction)


def _traffic(problem: UserProblem, cut: Cut) -> str:
    """The busiest nodes come first."""
    order = np.argsort(-problem.graph.traffic.degrees[cut.nodes], kind="stable")
    names = _listed([str(problem.names.nodes[v]) for v in cut.nodes[order].tolist()])
    return f"the traffic {cut.direction} {names} is {cut.traffic:.6g}"


def _links(problem: UserProblem, links: Ids) -> str:
    return _listed([f"{u} - {v}" for u, v, *_ in map(problem.names.describe, links)])


def _listed(names: Sequence[str]) -> str:
    return first_few(names, len(names), _MOST_NAMES)
