"""Large sets of a graph without a bottleneck have heavy cuts, by a flow between all pairs.

Give the vertices masses that total W. Suppose each s sends each t r * mass(s) * mass(t) units, and
no edge carries more than C times its weight. The cut of a set with the mass x is crossed by
2 r x (W - x) units or more, so it weighs at least that over C.

The masses are first moved towards the region that is hardest to cut, and the flow is then built by
multiplicative weights. Floats only steer: the bound is computed from the integer flow.
"""

from dataclasses import dataclass

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.drift import (
    SEARCH_WORK_PER_EDGE,
    MassDrift,
    search_turns,
)
from nx_stc._core.strategies.bounds.centroid.holdings import all_pairs, bottleneck
from nx_stc._core.strategies.bounds.centroid.region import usage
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
    Stage(8, 256, 8),
    Stage(20, 512, 16),
    Stage(40, 1024, 24),
    Stage(60, 2048, 40),
)


def centroid_steps(problem: Problem, stages: tuple[Stage, ...] = STAGES) -> Steps:
    if not problem.graph.traffic.w1.any():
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
    narrowest = yield from bottleneck(problem, masses, all_pairs(int(masses.sum())))
    senders = np.flatnonzero(rounded).astype(np.int32)
    router, flows = Router(region), np.zeros((len(senders), region.m), np.int64)

    def evidence() -> dict[str, object]:
        edges = vertices[region.ends()]
        stated = {"masses": masses, "rate": rate, "edges": edges, "senders": vertices[senders]}
        return stated | {"flows": flows.copy()}

    for round_ in range(1, rounds + 1 if narrowest.ratio else 0):
        sharpness = 4 + 36 * round_ / rounds * min(1, (rounds / 24) ** 0.5)
        for part in search_turns(problem, region, len(senders)):
            router.send(senders[part], rounded, round_, sharpness, flows[part])
            yield 30_000 + len(senders[part]) * SEARCH_WORK_PER_EDGE * region.m
        rate = round_ * (round_ + 1) // 2
        narrowest.prove(problem, 2 * rate / usage(router.load, region.w1), "centroid", evidence)
    yield 30_000


def _round(mass: Floats, senders: int, rng: np.random.Generator) -> Weights:
    """Small integers in proportion, about `senders` of them not zero."""
    rounded = np.rint(mass * (_MASS_LEVELS / mass.max())).astype(np.int64)
    if np.count_nonzero(rounded) <= senders:
        return rounded
    return np.diff(np.floor(np.r_[0, mass.cumsum()] * senders + rng.random())).astype(np.int64)
