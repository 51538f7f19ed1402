"""Branch and bound on the bound of `ascent.pyx`, in which each junction has one supply.

A *part* of the search is the trees in which each chain has one of some allowed states. The part
with the least bound goes next, so that bound holds for all trees at any time. The first part's
bound needs no search, and the checker can confirm it.

Where the bound mixes a chain's states, the rest of the grid sees only their mean flow. So a part
is split at the chain whose true flows would cost the rest of the grid most.
"""

import heapq
import math
from collections.abc import Generator
from itertools import count
from typing import NamedTuple

import numpy as np

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import Floats, Mask
from nx_stc._core.search.problem import BYTE_LIMIT, Problem, Steps
from nx_stc._core.strategies.exact.feeders.ascent import Ascent
from nx_stc._core.strategies.exact.feeders.grid import Grid
from nx_stc._core.strategies.exact.feeders.states import States

# A softness is a share of the gap for each chain that has a choice.
_FIRST_SOFTNESSES, _SOFTNESS = (2, 0.6, 0.2, 0.06, 0.02), 0.6
_FIRST_PRECISION, _PRECISION = 1e-4, 0.01
_LEAST_GAP = 1e-3  # of the best loss; a harder minimum would be too slow to climb
_LEAST_RESISTANCE = 1e-6  # as a share of the usual one
_WORTH_SEARCH = 1.001  # times the first bound; a lower one is not worth losing the certificate
_SHORTEST_TURN = 1_000_000  # a small block gets its electrical bound before any other turn


class Part(NamedTuple):
    """`number` breaks ties. Its ascent starts from `point`."""

    bound: float
    number: int
    is_allowed: Mask
    point: Floats


def potential_steps(problem: Problem) -> Steps:
    grid = problem.shared(Grid)
    if grid.chains.are_overloaded:
        grid.prove(math.inf)
        return
    has_one_tree = grid.chains.cycle_count == 0
    may_split = grid.electrical is not None  # on a larger grid it would gain next to nothing
    if has_one_tree:
        grid.offer(np.empty(0, int))
    if has_one_tree or may_split or grid.is_checkable:
        search = PotentialSearch(problem, grid)
        whole = yield from search.first_part()
        if has_one_tree:
            grid.prove(math.inf)
        elif may_split:
            yield from search.split_all(whole)


class PotentialSearch:
    def __init__(self, problem: Problem, grid: Grid) -> None:
        self._problem, self._grid, self._chains = problem, grid, grid.chains
        self._states = States(grid.chains)
        self._ascent = Ascent(self._states, _LEAST_RESISTANCE * grid.usual_resistance)
        self._numbers = count()

    def first_part(self) -> Generator[int, None, Part]:
        """All trees. The ascent starts from the electrical flow."""
        is_allowed, (n, width) = self._states.is_possible, self._chains.demands.shape
        point = np.zeros((n + 1, width + 1))
        best, used = 0.0, 600_000 + 1000 * self._problem.graph.m
        for softness in 0, *_FIRST_SOFTNESSES:
            self._start(Part(best, 0, is_allowed, point), softness, _FIRST_PRECISION)
            while True:
                turn = max(self._problem.quantum, _SHORTEST_TURN)
                used += 100_000 + self._ascent.run(turn, self._problem.budget)
                bound, _, point = self._ascent.bound()
                self._grid.certify(bound, point[1:-1], -point[-1, -1])
                best = max(best, bound)
                yield used + 30 * len(is_allowed)
                used = 0
                if self._ascent.finished:
                    break
        return Part(best, next(self._numbers), is_allowed, point)

    def split_all(self, whole: Part) -> Steps:
        """Until no part is left, or they fill their share of the memory."""
        problem, grid = self._problem, self._grid
        is_allowed = self._states.narrow()  # only now, since the checker's bound knows no ratings
        if not np.bincount(self._states.chain, is_allowed).all():
            grid.prove(math.inf)
            return
        parts, size = [whole._replace(is_allowed=is_allowed)], 400 + is_allowed.nbytes
        size += whole.point.nbytes
        while parts and len(parts) * size < BYTE_LIMIT // 4:
            if (part := heapq.heappop(parts)).bound < grid.ceiling:
                self._start(part, _SOFTNESS, _PRECISION)
                while not self._ascent.finished:
                    yield 20_000 + self._ascent.run(problem.quantum, problem.budget)
                for half in self._halves(part):
                    heapq.heappush(parts, half)
            least = parts[0].bound if parts else math.inf
            if least >= min(grid.ceiling, whole.bound * _WORTH_SEARCH):
                grid.prove(least)
            yield 400_000 + 100 * len(part.is_allowed) + 30 * problem.graph.m

    def _start(self, part: Part, softness: float, precision: float) -> None:
        grid, graph = self._grid, self._chains.graph
        gap = max(grid.ceiling - part.bound, _LEAST_GAP * grid.best_loss)
        if grid.is_overloaded:  # the ceiling says nothing about losses
            gap = max(grid.plain_loss, part.bound) / 4
        choices = np.bincount(self._states.chain, part.is_allowed)
        softness *= gap / max(1, int(np.count_nonzero(choices > 1)))
        self._ascent.place(part.point, part.is_allowed, softness)
        stiffness = self._ascent.mixture()[2]
        stiffness += 1 / max(self._chains.resistances.sum(), grid.usual_resistance)
        tree = self._chains.spanning_chains(stiffness)
        places, order, _ = breadth_first(graph.edge_graph(tree), 0)
        tree, fed = tree[places], order[1:]
        parents = graph.tails[tree] ^ graph.heads[tree] ^ fed
        ceiling = 2 * max(grid.plain_loss, part.bound) if grid.is_overloaded else grid.ceiling
        self._ascent.aim(fed, parents, stiffness[tree], ceiling, precision)

    def _halves(self, part: Part) -> list[Part]:
        """They hold all trees of the part that are below the ceiling and have not been offered."""
        states, grid = self._states, self._grid
        bound, extra, point = self._ascent.bound()
        if bound >= grid.ceiling:
            return []
        weights, flows, _ = self._ascent.mixture()
        is_allowed = part.is_allowed & ~(bound + extra >= grid.ceiling)
        self._offer_nearest_tree(weights, is_allowed)
        if (state := self._split_point(weights, flows, is_allowed)) is None:
            return []  # it held at most the tree just offered
        (first, end), halves = states.starts[states.chain[state] :][:2], []
        for side in slice(first, state + 1), slice(state + 1, end):
            half = is_allowed.copy()
            half[side] = False
            halves.append(Part(max(part.bound, bound), next(self._numbers), half, point))
        return halves

    def _offer_nearest_tree(self, weights: Floats, is_allowed: Mask) -> None:
        """Close the chains that the mixture closes most, and open the others where it does most."""
        states, chains = self._states, self._chains
        likings = ((weights + 1e-9) * is_allowed)[states.is_open]
        chain = states.chain[states.is_open]
        has_openings = np.diff(chains.starts) > 0
        openness = np.bincount(chain, likings, chains.graph.m) + has_openings
        chords = np.delete(
            np.arange(chains.graph.m), chains.spanning_chains(-openness.astype(float))
        )
        self._grid.offer(np.lexsort((-likings, chain))[chains.starts[chords]])

    def _split_point(self, weights: Floats, flows: Floats, is_allowed: Mask) -> int | None:
        """A state that is followed by another allowed one of its chain, or None."""
        states, flow = self._states, self._grid.electrical
        assert flow is not None
        live = np.flatnonzero(is_allowed)
        chain, weights, flows = states.chain[live], weights[live], flows[live]
        is_candidate = np.r_[chain[1:] == chain[:-1], False]
        if not is_candidate.any():
            return None
        firsts = np.flatnonzero(np.r_[True, ~is_candidate[:-1]])
        means = np.add.reduceat(weights[:, None] * flows, firsts)
        columns = np.c_[weights, weights[:, None] * (flows - means[chain])]
        sums = np.cumsum(columns, axis=0)
        sums -= (sums - columns)[firsts][chain]  # within each chain
        # How far the mean flow moves in the half that has more of the weight.
        shifts = np.square(sums[:, 1:]).sum(axis=1) / np.maximum(sums[:, 0], 1 - sums[:, 0]) ** 2
        scores = shifts * flow.around[chain]
        return int(live[np.where(is_candidate, scores, -1).argmax()])
