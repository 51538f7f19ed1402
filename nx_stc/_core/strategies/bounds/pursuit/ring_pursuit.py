"""A lower bound for nearly planar blocks, from a game of pursuit in the graph itself.

A cop walks along a supposed tree. The robber may run along any edge that shares no light cut with
the cop's. A robber who always escapes shows that no tree is within the limit. `game.pyx` has the
rules, and `rings.pyx` finds those edges by spreading a fire along short cycles.
"""

from collections.abc import Generator
from typing import TypeAlias

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import ArrayGraph, Ids, Weights
from nx_stc._core.model.locality import in_preorder
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.pursuit.attempt import Rules
from nx_stc._core.strategies.bounds.pursuit.game import Pursuit
from nx_stc._core.strategies.bounds.pursuit.rings import RingPursuit
from nx_stc._core.strategies.bounds.pursuit.short_cycles import CycleBasis

Cycles: TypeAlias = tuple[Ids, Ids]  # offsets, and edges

_MOST_CELLS_TIMES_EDGES = 15_000_000  # the checker then takes about two minutes
_UNIT_FUEL = 4  # less wastes the odd halves of bridges; more takes more rounds
_TYPICAL_FUEL, _MOST_FUEL = 8, 128


def ring_pursuit_steps(problem: Problem) -> Steps:
    if not problem.graph.w1.any():
        return
    graph, new_id = in_preorder(problem.graph)
    if (cycles := (yield from _cycles(problem, graph))) is None:
        return
    starts, members = cycles
    fuel, factor, divisor = _fuel(graph.w1)
    burning = ArrayGraph(graph.n, graph.tails, graph.heads, fuel, fuel)

    def fuel_limit(limit: int) -> int:
        """A cut with more fuel than this weighs more than `limit`."""
        return min(limit * factor // divisor, int(fuel.sum()))

    def new_game(labels: Ids, limit: int) -> RingPursuit:
        most_cells = max(2, _MOST_CELLS_TIMES_EDGES // (graph.m * len(fires)))
        return RingPursuit(burning, (starts, members), fires, labels, fuel_limit(limit), most_cells)

    def report(game: Pursuit, limit: int) -> None:
        if game.has_escaped:
            evidence = {
                "edges": graph.ends(),
                "fuel": fuel,
                "cycle_sizes": np.diff(starts),
                "cycles": members,
                "fires": fires,
                "limit": fuel_limit(limit),
                "cells": game.labels(),
                "states": game.survivors(),
            }
            vertices = np.argsort(new_id).astype(np.int32)
            problem.prove(Bound(limit + 1, "ring_pursuit", vertices, evidence))

    # The rim keeps the rings closed, but is a short cut too. Thick rings hold together without it.
    is_thick = graph.m > 3 * graph.n  # beyond any planar graph
    fires = [len(starts) - 1 - is_thick]
    yield from Rules(graph.m, new_game, report).steps(problem)
    fires = [len(starts) - 1, len(starts) - 2]
    yield from Rules(graph.m, new_game, report).steps(problem)


def _cycles(problem: Problem, graph: ArrayGraph) -> Generator[int, None, Cycles | None]:
    """A basis of short cycles and, last, the *rim*: in a plane graph, the face that they leave out.

    Their sum is the rim and a few short cycles at crossings.
    """
    if (basis := (yield from _basis(problem, graph))) is None:
        return None
    starts, members = basis
    in_sum = np.flatnonzero(np.bincount(members) % 2).astype(np.int32)
    if (basis := (yield from _basis(problem, graph.subgraph(in_sum)[0]))) is None:
        return None
    sum_starts, sum_members = basis
    members = np.r_[members, in_sum[sum_members[sum_starts[-2] :]]]
    return np.r_[starts, np.int32(len(members))], members


def _basis(problem: Problem, graph: ArrayGraph) -> Generator[int, None, Cycles | None]:
    basis = CycleBasis(graph, problem.question.seed)
    while not (basis.finished or basis.overflowed):
        yield 20_000 + basis.run(problem.quantum, problem.budget)
    return None if basis.overflowed else basis.cycles()


def _fuel(weights: Weights) -> tuple[Weights, int, int]:
    """Small integers, each at most its weight times `factor` over `divisor`; and these two."""
    typical = int(np.median(weights[weights > 0]))
    factor, divisor = max(1, _UNIT_FUEL // typical), max(1, typical // _TYPICAL_FUEL)
    return np.minimum(weights // divisor, _MOST_FUEL // factor) * factor, factor, divisor
