"""Good trees by simulated annealing.

Swap an edge of the tree for another that joins the same two parts, again and again. Swaps that make
the tree worse are allowed at first, and ever more rarely. This module chooses which trees to start
from, and for how long.
"""

from collections.abc import Callable, Generator
from itertools import count
from random import Random

import numpy as np

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.branches_first import (
    fenced,
    grown_tree,
    suits_growing,
    suits_partitioning,
    tree_by_parts,
)
from nx_stc._core.strategies.trees.annealing.cooling import Cooling
from nx_stc._core.strategies.trees.annealing.hierarchy import coarsened
from nx_stc._core.strategies.trees.annealing.starts import tree_from

# These, and the odds and amounts of work below, are tuned on the scoreboard.
_FIRST_WORK_PER_EDGE, _FULL_WORK_PER_EDGE, _WORK_GROWTH = 1000, 25_000, 1.4
_WORTH_POLISH = 0.03  # a large tree gains a little in every round, even around a bad centre
_WORTH_A_TREE = 1.04  # times the best one, for the heaviest cut of a partition
_MULTILEVEL_WORK, _FINER_WORK = 3000, 1.6  # for each edge; from one level to the next
_COARSEST = 60  # vertices
_FEW_LEVELS = 10  # edges in the busiest cut


class AnnealingRounds:
    """Rounds of annealing, of growing length. Each kind of round is a method that takes its work.

    Annealing rarely moves a tree's centre, and the centre decides much. So rounds start from new
    roots as often as they reheat good trees, and only one good tree is kept for each centre.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._graph = problem, problem.graph
        self._rng = Random(next(problem.seeds))
        self._cooling = Cooling(problem, self._rng)
        self._odds = {"grown": 1.0, "parts": 1.0}
        self._best_by: dict[str, int] = {}  # each kind of start
        self._attempts, self._round = count(), 0

    def steps(self) -> Steps:
        problem, graph, rng = self._problem, self._graph, self._rng
        if graph.n > _COARSEST and not suits_growing(problem):
            yield from self._central_roots()
        annealer = Annealer(graph, rng.getrandbits(64), self._cooling.levels.factors)
        total, has_gained = 0, True
        for round_ in count():
            self._round = round_
            per_edge = _FIRST_WORK_PER_EDGE * _WORK_GROWTH ** min(self._round, 20)
            work = int(graph.traffic.m * min(per_edge, _FULL_WORK_PER_EDGE))
            work = max(work, total // (8 if rng.random() < 0.1 else 40))
            total, before = total + work, problem.upper
            kind = self._next_kind(has_gained)
            yield from kind(annealer, work)
            if kind in (self._grown, self._partitioned):  # a polish that was due is still due
                has_gained |= problem.upper < before
            else:
                least_gain = self._cooling.is_large and int(_WORTH_POLISH * before)
                has_gained = problem.upper < before - least_gain

    def _next_kind(self, has_gained: bool) -> Callable[[Annealer, int], Steps]:
        """The first that applies and wins its draw."""
        graph, draw, is_large = self._graph, self._rng.random, self._cooling.is_large
        if is_large and self._has_few_levels() and draw() < 0.6:
            return self._level_off
        if suits_growing(self._problem) and draw() < self._odds["grown"]:
            return self._grown
        if suits_partitioning(self._problem, not self._round) and draw() < self._odds["parts"]:
            return self._partitioned
        if is_large and graph.is_plain and self._round == 1:
            return self._multilevel
        if has_gained:
            return self._polish
        if draw() < (0.25 if is_large else 0.4):
            return self._reheat
        if graph.n > 4 * _COARSEST and graph.is_plain and draw() < (0.8 if is_large else 0.25):
            return self._multilevel
        return self._new_roots

    def _has_few_levels(self) -> bool:
        graph = self._graph
        return graph.is_plain and self._problem.upper <= _FEW_LEVELS * graph.mean_weight

    def _level_off(self, annealer: Annealer, work: int) -> Steps:
        """Under a small limit, the last overloaded edges are far apart, and mended one by one."""
        yield from self._cooling.level_off(annealer, self._graph, self._problem.tree, 2 * work)

    def _grown(self, annealer: Annealer, work: int) -> Steps:
        problem, graph = self._problem, self._graph
        self._best_by.setdefault("roots", problem.upper)
        start = yield from grown_tree(problem, 2 * work, self._noise(), next(self._attempts))
        problem.offer(start)
        yield 50_000 + 200 * graph.m
        yield from self._cooling.settle(annealer, graph, start, work, is_rough=True)
        self._rate("grown", annealer.best)

    def _partitioned(self, annealer: Annealer, work: int) -> Steps:
        """The tree within the parts is rough at first, so they are fenced while it is annealed."""
        problem, graph = self._problem, self._graph
        self._best_by.setdefault("roots", problem.upper)
        tree, root = yield from tree_by_parts(problem, 2 * work, self._noise())
        problem.offer(tree)
        within, cut = fenced(graph, tree, root)
        if cut < _WORTH_A_TREE * problem.upper:
            inner = Annealer(within, self._rng.getrandbits(64))
            yield from self._cooling.anneal(inner, within, tree, max(work, 4000 * graph.m), cut)
            problem.offer(tree := inner.best_tree())
            yield from self._cooling.settle(annealer, graph, tree, work // 2, is_rough=False)
            cut = annealer.best
        self._rate("parts", cut)

    def _rate(self, kind: str, value: int) -> None:
        """The odds of a kind of start stay high while no other beats it."""
        best = self._best_by[kind] = min(value, self._best_by.get(kind, value))
        is_ahead = all(best < other for name, other in self._best_by.items() if name != kind)
        self._odds[kind] = 0.7 if is_ahead else max(0.03, self._odds.get(kind, 0) / 2)

    def _noise(self) -> np.random.Generator:
        return np.random.default_rng(self._rng.getrandbits(64))

    def _polish(self, annealer: Annealer, work: int) -> Steps:
        """A tree that has just become the best is likely to have more to give."""
        yield from self._improve(annealer, self._problem.tree, work)

    def _reheat(self, annealer: Annealer, work: int) -> Steps:
        """A runner-up may have the better centre. The better ones are drawn more often."""
        ranked = sorted(self._cooling.elite.values(), key=lambda entry: entry[0])
        _, start = ranked[int(len(ranked) * self._rng.random() ** 2)]
        yield from self._improve(annealer, start, work)

    def _multilevel(self, annealer: Annealer, work: int) -> Steps:
        """A swap moves little of a mesh's trunk, but much of a coarse copy's.

        The results vary widely, so several short runs beat a long one.
        """
        graph = self._graph
        runs = max(1, work // (each := _MULTILEVEL_WORK * graph.m))
        for _ in range(runs):
            start = yield from self._multilevel_tree(each)
            yield from self._cooling.anneal(annealer, graph, start, each)
            self._rate("roots", annealer.best)

    def _new_roots(self, annealer: Annealer, work: int) -> Steps:
        """Look for a better centre, mostly by many runs just long enough to tell a good one."""
        graph = self._graph
        runs = work // (6000 * graph.traffic.m)
        runs = min(runs, 100) if runs and self._rng.random() < 0.7 else 1
        for _ in range(runs):
            start = self._tree_from_new_root(graph)
            yield from self._cooling.anneal(annealer, graph, start, work // runs)
            self._rate("roots", annealer.best)

    def _improve(self, annealer: Annealer, start: Ids, work: int) -> Steps:
        """Only a tree that has been shaped is worth pressing."""
        is_pressed = self._round and self._rng.random() < 0.45
        run = self._cooling.press if is_pressed else self._cooling.anneal
        yield from run(annealer, self._graph, start, work)

    def _tree_from_new_root(self, graph: Instance) -> Ids:
        rng, noise = self._rng, self._noise()
        promising = self._problem.promising_centres.copy() if graph is self._graph else ()
        if promising and not graph.is_plain and rng.random() < 0.5:
            root = rng.choice(promising)
        elif graph is self._graph and rng.random() < 0.4:  # a short walk from a good centre
            offsets, neighbors, _ = graph.adjacency
            root = rng.choice(list(self._cooling.elite))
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
        for level, step in enumerate(steps):
            annealer = Annealer(graph, self._rng.getrandbits(64))
            share = (_FINER_WORK - 1) * _FINER_WORK ** (level - len(steps))
            yield from self._cooling.anneal(annealer, graph, tree, 10_000 + int(work * share))
            graph, tree = step.finer, step.refined(annealer.best_tree())
        return tree

    def _central_roots(self) -> Steps:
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
            noise = self._noise()
            for root in central[np.argsort(-around[central])[:20]].tolist():
                self._problem.offer(tree_from(graph, root, self._rng, noise))
                yield 50_000 + 60 * graph.traffic.m
