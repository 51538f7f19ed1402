"""One run of the annealer from a given tree: how hot, under which power, and with which moves."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.levels import Levels

# Tuned on the scoreboard.
_ELITE_SIZE = 8
_LARGE_VERTICES, _UNCACHED_EDGES = 2000, 50_000
_SETTLED_WORK_PER_EDGE = 10_000  # a run shorter than this cannot recover from a high temperature
_HOTTEST, _COLD = 12, 0.4  # in typical steps
_TRUNK_SHARE = 0.25  # in a small graph, large subtrees are drawn often enough


class Moves(NamedTuple):
    """Where the annealer draws its moves."""

    easy_size: int  # small sizes suit expanders, and large ones meshes
    focus_odds: float = 0  # of a move at the cuts that are within `heat_line` of the peak
    heat_line: float = 0.8
    trunk_share: float = 0


class Stage(NamedTuple):
    work: int
    hot: float
    cold: float
    squarings: int


class Cooling:
    """`elite` has the best few trees of its runs on the problem's graph, one for each centre."""

    def __init__(self, problem: Problem, rng: Random) -> None:
        self._problem, self._rng, self.levels = problem, rng, Levels(problem)
        # A large graph gets few rounds, so they take the safest recipe.
        self.is_large = problem.graph.n > _LARGE_VERTICES
        self._slowness = 3 if problem.graph.traffic.m >= _UNCACHED_EDGES else 1
        self.elite: dict[int, tuple[int, Ids]] = {}

    def anneal(
        self, annealer: Annealer, graph: Instance, start: Ids, work: int, enough: int = -1
    ) -> Steps:
        """Shape the tree under a low power of the loads, then press down the peaks."""
        rng = self._rng
        unit = self.levels.typical_step(graph, rng)
        low_powers: Sequence[int]
        odds: Sequence[float]
        if self.is_large:
            heat, low_powers = rng.uniform(0.5, 1.2), (2, 2, 3)
            odds, lines = (0.6, 0.9), (0.7, 0.8)
        else:
            settled = min(1, work / (graph.traffic.m * _SETTLED_WORK_PER_EDGE))
            heat = max(0.5, _HOTTEST * settled) / 20 ** rng.random()
            low_powers, odds, lines = (0, 1, 2, 2, 3, 3, 4), (0, 0, 0.6, 0.9), (0.8, 0.93)
        cold = min(heat / 4, _COLD) * unit
        stages = [
            Stage(work * 3 // 4, heat * unit, cold, rng.choice(low_powers)),
            Stage(work // 4, 2 * cold, cold / 5, rng.choice((3, 4, 5))),
        ]
        yield from self._run(
            annealer, graph, start, self._moves(graph, odds, lines), stages, enough
        )

    def press(self, annealer: Annealer, graph: Instance, start: Ids, work: int) -> Steps:
        """Work only on the busiest cuts, under a power so high that all else gives way."""
        rng = self._rng
        hot = self.levels.typical_step(graph, rng) * rng.choice((0.15, 0.3, 0.5))
        moves = self._moves(graph, (1,), (0.7, 0.8, 0.9))
        stage = Stage(work, hot, hot / 5, rng.randint(4, 6))
        yield from self._run(annealer, graph, start, moves, [stage])

    def level_off(self, annealer: Annealer, graph: Instance, start: Ids, work: int) -> Steps:
        """Work only on the cuts at the very peak, and too cold to raise many others to it."""
        hot = self.levels.typical_step(graph, self._rng) / 4 / 6 ** self._rng.random()
        stage = Stage(work, hot, hot / 2, 3)
        yield from self._run(annealer, graph, start, Moves(32, focus_odds=1, heat_line=1), [stage])

    def settle(
        self, annealer: Annealer, graph: Instance, start: Ids, work: int, is_rough: bool
    ) -> Steps:
        """Too cold to undo the branches of `start`. Rough ones get a lower power first."""
        unit = self.levels.typical_step(graph, self._rng)
        stages = [Stage(work, unit / 2, unit / 10, 3)] if is_rough else []
        stages.append(Stage(work // 2, unit / 4, unit / 10, 5))
        yield from self._run(annealer, graph, start, Moves(easy_size=32), stages)

    def _moves(self, graph: Instance, odds: Sequence[float], lines: Sequence[float]) -> Moves:
        """With one of these odds of a focused move, and one of these heat lines."""
        choice, sizes = self._rng.choice, (8, 32) if self.is_large else (8, 32, 256, 2048)
        trunk_share = _TRUNK_SHARE if graph.n > _LARGE_VERTICES else 0
        return Moves(choice(sizes), choice(odds), choice(lines), trunk_share)

    def _run(
        self,
        annealer: Annealer,
        graph: Instance,
        start: Ids,
        moves: Moves,
        stages: list[Stage],
        enough: int = -1,
    ) -> Steps:
        problem, is_final = self._problem, graph is self._problem.graph
        annealer.easy_size, annealer.focus_odds, annealer.heat_line, annealer.trunk_share = moves
        annealer.start(start)
        for length, first, last, squarings in stages:
            slices = math.ceil(length / max(problem.quantum, 100 * graph.n))
            for i in range(slices):
                high, low = (first * (last / first) ** (j / slices) for j in (i, i + 1))
                goal = self.levels.of(problem.question.goal) if is_final else enough
                used = annealer.anneal(length // slices, high, low, squarings, goal, problem.budget)
                if is_final and annealer.best < self.levels.of(problem.upper):
                    problem.offer(annealer.best_tree(), annealer.best if graph.is_plain else None)
                yield used * self._slowness + 10_000
        if is_final:
            self._remember(annealer)

    def _remember(self, annealer: Annealer) -> None:
        elite = self.elite
        if annealer.root not in elite or annealer.best <= elite[annealer.root][0]:
            elite[annealer.root] = annealer.best, annealer.best_tree()
        if len(elite) > _ELITE_SIZE:
            del elite[max(elite, key=lambda root: elite[root][0])]
