"""Good trees by simulated annealing.

Swap an edge of the tree for another that joins the same two parts, again and again. Swaps that make
the tree worse are allowed at first, and ever more rarely. This module chooses which trees to start
from, how hot and for how long.
"""

import math
from collections.abc import Generator, Sequence
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.branches_first import (
    has_many_branches,
    may_be_expander,
    tree_by_branches,
)
from nx_stc._core.strategies.trees.annealing.hierarchy import coarsened
from nx_stc._core.strategies.trees.annealing.levels import Levels
from nx_stc._core.strategies.trees.annealing.starts import tree_from

# Tuned on the scoreboard.
_ELITE_SIZE = 8
_WIDE_ROOTS = 20
_COARSEST = 60  # vertices
_LARGE_VERTICES, _UNCACHED_EDGES = 2000, 50_000
_FIRST_WORK_PER_EDGE, _FULL_WORK_PER_EDGE, _WORK_GROWTH = 1000, 25_000, 1.4
_SETTLED_WORK_PER_EDGE = 10_000  # a run shorter than this cannot recover from a high temperature
_FIRST_MULTILEVEL_WORK = 4000  # per edge
_HOTTEST, _COLD = 12, 0.4  # in typical steps
_WORTH_POLISH = 0.03  # a large tree gains a little in every round, even around a bad centre
_TRUNK_SHARE = 0.25  # in a small graph, large subtrees are drawn often enough
_SHORT_RUN_WORK_PER_EDGE = 6000  # enough to tell a good centre from a bad one
_REHEATS, _MULTILEVEL_STARTS, _NEARBY_ROOTS = 0.4, 0.25, 0.4  # their odds
_LARGE_MULTILEVEL_STARTS, _PROMISING_ROOTS = 0.8, 0.5
_PRESSES, _SHORT_RUNS = 0.45, 0.7
_BRANCHES_WORK = 2  # times that of another round
_BEST_ODDS, _LEAST_ODDS = 0.7, 0.03  # of such rounds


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


class AnnealingRounds:
    """Rounds of annealing, of growing length.

    Annealing rarely moves a tree's centre, and the centre decides much. So rounds start from new
    roots as often as they reheat good trees, and only one good tree is kept for each centre.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._graph = problem.graph
        self._rng = Random(next(problem.seeds))
        self._levels = Levels(problem)
        # A large graph gets few rounds, so they take the safest recipe.
        self._is_large = self._graph.n > _LARGE_VERTICES
        self._slowness = 3 if self._graph.traffic.m >= _UNCACHED_EDGES else 1
        self._branches_odds, self._best_by_branches, self._best_by_roots = 1.0, math.inf, math.inf
        self._attempts = count()
        self._elite: dict[int, tuple[int, Ids]] = {}

    def steps(self) -> Steps:
        problem, graph, rng = self._problem, self._graph, self._rng
        is_grown_first = may_be_expander(problem) and has_many_branches(graph)
        if graph.n > _COARSEST and not is_grown_first:
            yield from self._try_central_roots()
        annealer = Annealer(graph, rng.getrandbits(64), self._levels.factors)
        total, polish = 0, True
        multilevel_odds = _LARGE_MULTILEVEL_STARTS if self._is_large else _MULTILEVEL_STARTS
        for round_ in count():
            per_edge = _FIRST_WORK_PER_EDGE * _WORK_GROWTH ** min(round_, 20)
            work = int(graph.traffic.m * min(per_edge, _FULL_WORK_PER_EDGE))
            work = max(work, total // (8 if rng.random() < 0.1 else 40))
            total += work
            before = problem.upper
            is_due = (round_ or is_grown_first) and rng.random() < self._branches_odds
            if is_due and may_be_expander(problem):
                yield from self._try_branches_first(annealer, work)
                polish |= problem.upper < before
                continue
            if self._is_large and graph.is_plain and round_ == 1:  # most often the best start
                start = yield from self._multilevel_tree(_FIRST_MULTILEVEL_WORK * graph.m)
                yield from self._anneal(annealer, graph, start, _FIRST_MULTILEVEL_WORK * graph.m)
            elif polish or rng.random() < _REHEATS:
                ranked = sorted(self._elite.values(), key=lambda entry: entry[0])
                start = problem.tree if polish else ranked[int(len(ranked) * rng.random() ** 2)][1]
                improve = self._press if round_ and rng.random() < _PRESSES else self._anneal
                yield from improve(annealer, graph, start, work)
            elif graph.n > 4 * _COARSEST and graph.is_plain and rng.random() < multilevel_odds:
                start = yield from self._multilevel_tree(work if self._is_large else work // 2)
                yield from self._anneal(annealer, graph, start, work)
            else:
                runs = work // (_SHORT_RUN_WORK_PER_EDGE * graph.traffic.m)
                runs = min(runs, 100) if runs and rng.random() < _SHORT_RUNS else 1
                for _ in range(runs):
                    start = self._tree_from_new_root(graph)
                    yield from self._anneal(annealer, graph, start, work // runs)
                    self._best_by_roots = min(self._best_by_roots, annealer.best)
            polish = problem.upper < before - (self._is_large and int(_WORTH_POLISH * before))

    def _remember(self, annealer: Annealer) -> None:
        elite = self._elite
        if annealer.root not in elite or annealer.best <= elite[annealer.root][0]:
            elite[annealer.root] = annealer.best, annealer.best_tree()
        if len(elite) > _ELITE_SIZE:
            del elite[max(elite, key=lambda root: elite[root][0])]

    def _anneal(self, annealer: Annealer, graph: Instance, start: Ids, work: int) -> Steps:
        """Shape the tree under a low power of the loads, then press down the peaks."""
        rng = self._rng
        unit = self._levels.typical_step(graph, rng)
        low_powers: Sequence[int]
        odds: Sequence[float]
        if self._is_large:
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
        yield from self._run(annealer, graph, start, self._moves(graph, odds, lines), stages)

    def _press(self, annealer: Annealer, graph: Instance, start: Ids, work: int) -> Steps:
        """Work only on the busiest cuts, under a power so high that all else gives way."""
        rng = self._rng
        hot = self._levels.typical_step(graph, rng) * rng.choice((0.15, 0.3, 0.5))
        moves = self._moves(graph, (1,), (0.7, 0.8, 0.9))
        stage = Stage(work, hot, hot / 5, rng.randint(4, 6))
        yield from self._run(annealer, graph, start, moves, [stage])

    def _try_branches_first(self, annealer: Annealer, work: int) -> Steps:
        """Its odds stay high while it has done better than any other start."""
        graph, noise = self._graph, np.random.default_rng(self._rng.getrandbits(64))
        if self._best_by_branches == math.inf:
            self._best_by_roots = self._problem.upper
        attempt = next(self._attempts)
        start = yield from tree_by_branches(self._problem, _BRANCHES_WORK * work, noise, attempt)
        self._problem.offer(start)
        unit = self._levels.typical_step(graph, self._rng)
        stages = [Stage(work // 2, unit / 4, unit / 10, 5)]
        if has_many_branches(graph):  # these are grown blindly, so a lower power shapes them first
            stages.insert(0, Stage(work, unit / 2, unit / 10, 3))
        yield from self._run(annealer, graph, start, Moves(easy_size=32), stages)
        self._best_by_branches = min(self._best_by_branches, annealer.best)
        is_ahead = self._best_by_branches < self._best_by_roots
        self._branches_odds = _BEST_ODDS if is_ahead else max(_LEAST_ODDS, self._branches_odds / 2)

    def _moves(self, graph: Instance, odds: Sequence[float], lines: Sequence[float]) -> Moves:
        """With one of these odds of a focused move, and one of these heat lines."""
        choice, sizes = self._rng.choice, (8, 32) if self._is_large else (8, 32, 256, 2048)
        trunk_share = _TRUNK_SHARE if graph.n > _LARGE_VERTICES else 0
        return Moves(choice(sizes), choice(odds), choice(lines), trunk_share)

    def _run(
        self, annealer: Annealer, graph: Instance, start: Ids, moves: Moves, stages: list[Stage]
    ) -> Steps:
        problem, is_final = self._problem, graph is self._graph
        annealer.easy_size, annealer.focus_odds, annealer.heat_line, annealer.trunk_share = moves
        annealer.start(start)
        for length, first, last, squarings in stages:
            slices = math.ceil(length / max(problem.quantum, 100 * graph.n))
            for i in range(slices):
                high, low = (first * (last / first) ** (j / slices) for j in (i, i + 1))
                goal = self._levels.of(problem.question.goal) if is_final else -1
                used = annealer.anneal(length // slices, high, low, squarings, goal, problem.budget)
                if is_final and annealer.best < self._levels.of(problem.upper):
                    problem.offer(annealer.best_tree(), annealer.best if graph.is_plain else None)
                yield used * self._slowness + 10_000
        if is_final:
            self._remember(annealer)

    def _tree_from_new_root(self, graph: Instance) -> Ids:
        rng, noise = self._rng, np.random.default_rng(self._rng.getrandbits(64))
        promising = self._problem.promising_centres.copy() if graph is self._graph else ()
        if promising and not graph.is_plain and rng.random() < _PROMISING_ROOTS:
            root = rng.choice(promising)
        elif graph is self._graph and rng.random() < _NEARBY_ROOTS:
            offsets, neighbors, _ = graph.adjacency
            root = rng.choice(list(self._elite))
            for _ in range(rng.randint(1, 1 + int(graph.n**0.25))):
                root = int(neighbors[rng.randrange(offsets[root], offsets[root + 1])])
        else:
            # A centre with more edges can split the graph into more, smaller branches.
            degrees = rng.choice((graph.degrees, np.diff(graph.adjacency.offsets)))
            sample = noise.integers(graph.n, size=int(graph.n ** (1 - rng.random() ** 2)))
            root = int(sample[degrees[sample].argmax()])
        return tree_from(graph, root, rng, noise)

    def _multilevel_tree(self, work: int) -> Generator[int, None, Ids]:
        """Lay out the trunk on a coarse copy of the graph, and anneal at each finer level."""
        graph, steps = yield from coarsened(self._graph, self._rng, _COARSEST, most_left=0.8)
        tree = self._tree_from_new_root(graph)
        for step in steps:
            annealer = Annealer(graph, self._rng.getrandbits(64))
            yield from self._anneal(annealer, graph, tree, work // len(steps))
            graph, tree = step.finer, step.refined(annealer.best_tree())
        return tree

    def _try_central_roots(self) -> Steps:
        """Breadth-first trees from the middle of a few far-flung vertices, found in turn."""
        graph = self._graph
        squares, nearest = np.zeros(graph.n), np.full(graph.n, graph.n)
        far = breadth_first(graph, self._rng.randrange(graph.n))[1][-1]
        for landmarks in range(1, 7):
            distance = breadth_first(graph, far)[2]
            squares += np.square(distance, dtype=float)
            nearest = np.minimum(nearest, distance)
            far = nearest.argmax()
            if landmarks % 2 == 0:
                tree = breadth_first(graph, int(squares.argmin()))[0]
                self._problem.offer(graph.nearest_allowed(tree))
            yield 20_000 + 40 * graph.m
        if graph.capacities is not None:  # the root needs wide edges as well
            width = 1 / graph.capacities.thinness.clip(1e-30)
            around = np.bincount(graph.ends().ravel(), np.repeat(width, 2))
            central = np.argsort(squares)[: graph.n // 5]
            noise = np.random.default_rng(self._rng.getrandbits(64))
            for root in central[np.argsort(-around[central])[:_WIDE_ROOTS]].tolist():
                self._problem.offer(tree_from(graph, root, self._rng, noise))
                yield 50_000 + 60 * graph.traffic.m
