"""A lower bound for graphs without a bottleneck.

Every tree has a central vertex, and one branch there holds a large share of the graph. If all pairs
of vertices can send each other a flow at once, much of it must cross that branch's cut, so the cut
is heavy.

Give the vertices masses that total W. Every tree has a centroid c, whose branches hold at most W/2
each; the heaviest holds at least x = (W - mass(c)) / (neighbours of c). Suppose each s sends each t
r * mass(s) * mass(t) units, and no edge carries more than C times its weight. The branch's cut is
crossed by 2 r x (W - x) units or more, so it weighs at least that over C.

The masses are first moved towards the region that is hardest to cut, and the flow is then built by
multiplicative weights. Floats only steer: the bound is computed from the integer flow.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights
from nx_stc._core.search.problem import Problem, Steps, at_work
from nx_stc._core.strategies.bounds.centroid.drift import (
    SEARCH_WORK_PER_EDGE,
    MassDrift,
    search_turns,
)
from nx_stc._core.strategies.bounds.centroid.router import Router

_CERTIFICATE_SIZE = 2_000_000  # senders times edges
_FEWEST_SENDERS = 32
_MASS_LEVELS = 32


@dataclass(frozen=True)
class Stage:
    moves: int  # of the masses, before the flow
    senders: int
    rounds: int


#: Quick ones first, for an early bound. Tuned on random cubic graphs, roads and power networks.
STAGES = (
    Stage(0, 128, 4),
    Stage(10, 256, 8),
    Stage(30, 512, 16),
    Stage(80, 1024, 24),
    Stage(120, 2048, 40),
)


def centroid_steps(problem: Problem, stages: tuple[Stage, ...] = STAGES) -> Steps:
    if not problem.graph.w1.any():
        return
    rng = np.random.default_rng(problem.question.seed)
    drift = MassDrift(problem, rng, most_edges=_CERTIFICATE_SIZE // _FEWEST_SENDERS)
    region = drift.region
    yield 200_000 + 300 * problem.graph.m
    for stage in stages:
        yield from drift.steps(stage.moves)
        rounded = _round(drift.mass, min(stage.senders, _CERTIFICATE_SIZE // region.m), rng)
        yield from _flow_steps(problem, region, drift.vertices, rounded, stage.rounds)


def _flow_steps(
    problem: Problem, region: ArrayGraph, vertices: Ids, rounded: Weights, rounds: int
) -> Steps:
    """Each round routes all pairs again, and later rounds count for more."""
    masses = np.zeros(problem.graph.n, np.int64)
    masses[vertices] = rounded
    branches = np.diff(problem.graph.adjacency.offsets)
    senders = np.flatnonzero(rounded).astype(np.int32)
    router, flows = Router(region), np.zeros((len(senders), region.m), np.int64)
    for round_ in range(1, rounds + 1):
        sharpness = 4 + 36 * round_ / rounds * min(1, (rounds / 24) ** 0.5)
        for part in search_turns(problem, region, len(senders)):
            router.send(senders[part], rounded, round_, sharpness, flows[part])
            yield 30_000 + len(senders[part]) * SEARCH_WORK_PER_EDGE * region.m
        rate = round_ * (round_ + 1) // 2
        value = _value(masses, branches, rate, router.load, region.w1)
        if value > problem.best_of.get(at_work.get(), -1):
            evidence = {
                "masses": masses,
                "rate": rate,
                "edges": vertices[region.ends()],
                "senders": vertices[senders],
                "flows": flows.copy(),
            }
            problem.prove(Bound(value, "centroid", problem.graph.vertices(), evidence))
    yield 30_000


def _round(mass: Floats, senders: int, rng: np.random.Generator) -> Weights:
    """Small integers in proportion, about `senders` of them not zero."""
    rounded = np.rint(mass * (_MASS_LEVELS / mass.max())).astype(np.int64)
    if np.count_nonzero(rounded) <= senders:
        return rounded
    return np.diff(np.floor(np.r_[0, mass.cumsum()] * senders + rng.random())).astype(np.int64)


def _value(masses: Weights, branches: Ids, rate: int, load: Weights, weights: Weights) -> int:
    total = int(masses.sum())
    heaviest = min(int((-((masses - total) // branches)).min()), total // 2)
    nearly = load / weights
    fullest = np.unique(np.c_[load, weights][nearly >= nearly.max() * (1 - 1e-9)], axis=0)
    usage = max(Fraction(*pair) for pair in fullest.tolist())
    return math.ceil(2 * rate * heaviest * (total - heaviest) / usage) if usage else 0
