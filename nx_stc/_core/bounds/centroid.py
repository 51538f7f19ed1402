"""A lower bound from a flow between all pairs of weighted vertices.

Give the vertices masses that total W. Every tree has a centroid c, whose branches hold at most W/2
each; the heaviest holds at least x = (W - mass(c)) / (neighbours of c). Suppose each s sends each t
r * mass(s) * mass(t) units, and no edge carries more than C times its weight. The branch's cut is
crossed by 2 r x (W - x) units or more, so it weighs at least that over C.

The masses are first moved towards the region that is hardest to cut, and the flow is then built by
multiplicative weights. Floats only steer: the bound is computed from the integer flow.
"""

import math
from collections.abc import Generator
from fractions import Fraction

import numpy as np

from nx_stc._core.bound import Bound
from nx_stc._core.evaluate import edge_loads
from nx_stc._core.graph import ArrayGraph, Floats, Ids, Weights
from nx_stc._core.paths import breadth_first, route, shortest_paths
from nx_stc._core.problem import Problem, Steps

_REGION_EDGES = 6000
_CERTIFICATE_SIZE = 500_000  # senders times edges
_MASS_LEVELS = 32
_BATCH = 16
_ROUNDS = 24


def centroid_steps(problem: Problem, seed: int, batches: int = 120) -> Steps:
    """Yield bounds for the masses as they stand early, midway and at the end."""
    if not problem.graph.w1.any():
        return
    region, vertices = _hardest_region(problem)
    branches = np.diff(problem.graph.adjacency.offsets)
    rng = np.random.default_rng(seed)
    mass = region.degrees / region.degrees.sum(dtype=float)
    load = np.zeros(region.m)
    for batch in range(batches + 1):
        if batch in (0, batches // 3, batches):
            rounded = _round(mass, min(region.n, _CERTIFICATE_SIZE // region.m), rng)
            senders, flows, rate = yield from _concurrent_flow(region, rounded)
            masses = np.zeros(problem.graph.n, np.int64)
            masses[vertices] = rounded
            evidence = {
                "masses": masses,
                "rate": rate,
                "edges": vertices[region.ends()],
                "senders": vertices[senders],
                "flows": flows,
            }
            value = _value(masses, branches, rate, np.abs(flows).sum(axis=0), region.w1)
            problem.prove(
                Bound(value, "centroid", np.arange(len(masses), dtype=np.int32), evidence)
            )

        # A vertex that is far from the rest, where busy edges count as long, loses mass.
        distance = np.zeros(region.n)
        demands = np.rint(mass * 2**20).astype(np.int64)
        load *= 0.8
        for sender in rng.choice(region.n, _BATCH, p=mass):
            tree, order, reach = shortest_paths(region, sender, _lengths(region, load, 6))
            load += np.abs(route(region, tree, order, demands))
            distance += reach
            yield 30_000 + 60 * region.m
        mass = mass * (distance / distance.mean() + 0.01) ** -0.25 + 1e-9
        mass /= mass.sum()


def _hardest_region(problem: Problem) -> tuple[ArrayGraph, Ids]:
    """A connected piece of positive edges around the busiest edge of the best tree."""
    graph, tree = problem.graph, problem.tree
    positive, vertices = graph.subgraph(np.flatnonzero(graph.w1))
    busiest = graph.tails[tree[edge_loads(graph, tree).argmax()]]
    centre = min(int(np.searchsorted(vertices, busiest)), positive.n - 1)
    _, order, distance = breadth_first(positive, centre)
    rank = np.argsort(order)
    last_end = np.maximum(rank[positive.tails], rank[positive.heads])
    component_size = np.r_[np.flatnonzero(distance[order] == 0), positive.n][1]
    edges = np.argsort(last_end, kind="stable")[:_REGION_EDGES]
    region, chosen = positive.subgraph(edges[last_end[edges] < component_size])
    return region, vertices[chosen]


def _lengths(graph: ArrayGraph, load: Floats, sharpness: float) -> Floats:
    usage = load / graph.w1
    return np.exp(usage * (sharpness / (usage.max() or 1))) / graph.w1


def _round(mass: Floats, senders: int, rng: np.random.Generator) -> Weights:
    """Small integers in proportion, about `senders` of them not zero."""
    rounded = np.rint(mass * (_MASS_LEVELS / mass.max())).astype(np.int64)
    if np.count_nonzero(rounded) <= senders:
        return rounded
    return np.diff(np.floor(np.r_[0, mass.cumsum()] * senders + rng.random())).astype(np.int64)


def _concurrent_flow(
    graph: ArrayGraph, masses: Weights
) -> Generator[int, None, tuple[Ids, Weights, int]]:
    """Return the senders, the flow of each, and the rate r. Later rounds count for more."""
    senders = np.flatnonzero(masses).astype(np.int32)
    flows = np.zeros((len(senders), graph.m), np.int64)
    load = np.zeros(graph.m)
    for round_ in range(1, _ROUNDS + 1):
        for sender, flow in zip(senders.tolist(), flows, strict=True):
            tree, order, _ = shortest_paths(graph, sender, _lengths(graph, load, 4 + 1.5 * round_))
            load -= np.abs(flow)
            flow += route(graph, tree, order, masses * (masses[sender] * round_))
            load += np.abs(flow)
            yield 30_000 + 60 * graph.m
    return senders, flows, _ROUNDS * (_ROUNDS + 1) // 2


def _value(masses: Weights, branches: Ids, rate: int, load: Weights, weights: Weights) -> int:
    total = int(masses.sum())
    heaviest = min(int((-((masses - total) // branches)).min()), total // 2)
    usage = max(map(Fraction, load.tolist(), weights.tolist()))
    return math.ceil(2 * rate * heaviest * (total - heaviest) / usage) if usage else 0
