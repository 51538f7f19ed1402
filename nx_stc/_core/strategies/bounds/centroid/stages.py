"""A bound at the centroid from the flows of `scales.py`, in stages of growing size.

Each stage first moves the masses towards where the graph is hardest to cut, and then routes.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from nx_stc._core.model.graph import Floats, Weights
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.drift import MassDrift
from nx_stc._core.strategies.bounds.centroid.holdings import Bottleneck, all_pairs, bottleneck
from nx_stc._core.strategies.bounds.centroid.scales import Scale, ranges_from

_CERTIFICATE_SIZE = 3_200_000  # senders times edges
_FEWEST_SENDERS = 32
_SENDERS_IN_A_BRANCH = 40  # with fewer, a short reach crowds their own edges
_PATIENT = 20  # levellings
_MASS_LEVELS, _FINE_LEVELS = 32, 500
_ZEAL, _MEMORY, _MILD_SHARPNESS = 0.07, 0.7, 8  # when masses are levelled


@dataclass(frozen=True)
class Stage:
    moves: int  # of the masses, by a few probes of the flow between all pairs
    senders: int
    rounds: int
    levellings: int = 0  # of the masses, by whole rounds of a short reach


#: Quick ones first, for an early bound. Tuned on random cubic graphs, lattices and power networks.
STAGES = (
    Stage(0, 128, 4),
    Stage(8, 256, 8),
    Stage(20, 512, 16, 8),
    Stage(40, 1024, 24, 30),
    Stage(60, 2048, 40, 40),
    Stage(0, 2048, 120, 40),
)


def centroid_steps(problem: Problem, stages: tuple[Stage, ...] = STAGES) -> Steps:
    if problem.graph.traffic.w1.any():
        flows = Flows(problem)
        yield 200_000 + 300 * problem.graph.m
        for stage in stages:
            yield from flows.steps(stage)


class Flows:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._rng = problem, np.random.default_rng(problem.question.seed)
        self._drift = MassDrift(problem, self._rng, _CERTIFICATE_SIZE // _FEWEST_SENDERS)
        self._region, self._vertices = self._drift.region, self._drift.vertices
        self._levelled: Floats = self._region.degrees.astype(float)  # while every vertex sends

    def steps(self, stage: Stage) -> Steps:
        problem, region = self._problem, self._region
        yield from self._drift.steps(stage.moves)
        senders = min(stage.senders, _CERTIFICATE_SIZE // region.m)
        masses = _round(self._drift.mass, senders, self._rng)
        # Only all pairs are quick to give a fair bound if the senders are a sample.
        may_be_near = region.n <= senders or stage.levellings >= _PATIENT
        narrowest, scales = yield from self._scales(masses, may_be_near)
        if scales and scales[0].reach < masses.sum() and stage.levellings:
            start = self._levelled if region.n <= senders else masses.astype(float)
            yield from self._level(start, scales[0].reach / masses.sum(), stage.levellings)
            narrowest, scales = yield from self._scales(masses := _whole(start), True)
        steepest = 36 * min(1, (stage.rounds / 24) ** 0.5)
        while scales and (weakest := min(scales, key=attrgetter("cut"))).rounds < stage.rounds:
            # The further scales have room to spare, so they get few rounds.
            progress = (weakest.rounds + 1) / (stage.rounds if weakest is scales[0] else 8)
            yield from weakest.round_steps(problem, 4 + steepest * min(1, progress), self._rng)
            first, total = scales[0].first, int(masses.sum())
            rate = min(scale.cut for scale in scales) / (first * (total - first))
            kind = "centroid" if scales[0].reach == total else "nearby"
            narrowest.prove(problem, rate, kind, partial(self._evidence, masses, scales))
        yield 30_000

    def _scales(
        self, masses: Weights, may_be_near: bool
    ) -> Generator[int, None, tuple[Bottleneck, list[Scale]]]:
        problem, total = self._problem, int(masses.sum())
        narrowest = yield from bottleneck(problem, self._in_block(masses), all_pairs(total))
        if not narrowest.ratio:
            return narrowest, []
        ranges = [(1, total // 2, total)]
        if may_be_near and problem.graph.is_plain:
            # Then the ratio is x (total - x), for the largest branch.
            least = (total - math.isqrt(total**2 - 4 * int(narrowest.ratio))) // 2
            if least * np.count_nonzero(masses) >= _SENDERS_IN_A_BRANCH * total:
                ranges = ranges_from(least, total)
        return narrowest, [Scale(self._region, masses, *numbers) for numbers in ranges]

    def _level(self, mass: Floats, reach: float, moves: int) -> Steps:
        """A sender whose paths are crowded loses `mass`. The `reach` is a share of all."""
        load = np.zeros(2 * self._region.m)
        for _ in range(moves):
            total = int((masses := _whole(mass)).sum())
            scale = Scale(self._region, masses, 1, 1, int(reach * total))
            scale.sender.load[:] = _MEMORY * load * total**2
            yield from scale.round_steps(self._problem, _MILD_SHARPNESS, self._rng)
            load, has_mass = scale.sender.load / total**2, scale.sender.crowding > 0
            crowding = np.log(scale.sender.crowding[has_mass])
            mass[has_mass] *= np.exp(-_ZEAL * (crowding - crowding.mean()).clip(-5, 5))

    def _in_block(self, masses: Weights) -> Weights:
        spread = np.zeros(self._problem.graph.n, np.int64)
        spread[self._vertices] = masses
        return spread

    def _evidence(self, masses: Weights, scales: list[Scale]) -> dict[str, Any]:
        senders = np.flatnonzero(masses)[np.argsort(self._vertices[masses > 0])]
        flows = [scale.sender.flow_of(v) for scale in scales for v in senders.tolist()]
        sizes, (used, amounts) = list(map(len, flows)), np.concatenate(flows).T
        stated = {"masses": self._in_block(masses), "edges": self._vertices[self._region.ends()]}
        if scales[0].reach < masses.sum():
            rows = np.array([(scale.last, scale.reach, scale.rate) for scale in scales])
            return stated | {
                "scales": rows,
                "flow_sizes": np.array(sizes),
                "flow_edges": used,
                "flows": amounts,
            }
        table = np.zeros((len(senders), self._region.m), np.int64)
        table[np.repeat(np.arange(len(senders)), sizes), used] = amounts
        return stated | {"rate": scales[0].rate, "senders": self._vertices[senders], "flows": table}


def _whole(mass: Floats) -> Weights:
    return np.rint(mass * (_FINE_LEVELS / mass.max())).astype(np.int64)


def _round(mass: Floats, senders: int, rng: np.random.Generator) -> Weights:
    """Small integers in proportion, about `senders` of them not zero."""
    rounded = np.rint(mass * (_MASS_LEVELS / mass.max())).astype(np.int64)
    if np.count_nonzero(rounded) <= senders:
        return rounded
    return np.diff(np.floor(np.r_[0, mass.cumsum()] * senders + rng.random())).astype(np.int64)
