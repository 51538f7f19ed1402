"""Rounds of annealing, each from the best tree, and each longer than the last."""

from itertools import count
from random import Random

from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.supply import supply_of
from nx_stc._core.strategies.trees.exchanges.exchanger import Exchanger

_FIRST_WORK_PER_EDGE, _WORK_GROWTH, _MOST_WORK_PER_EDGE = 300, 1.5, 500_000
_HOTTEST, _COOLEST_START, _COLD = 1.0, 0.05, 0.0005  # in the loss for each open line
_SLICES = 30


def exchange_steps(problem: Problem) -> Steps:
    graph, supply, rng = problem.graph, supply_of(problem), Random(next(problem.seeds))
    open_count = int(supply.is_usable.sum()) - len(problem.tree)
    for round_ in count() if open_count else ():
        effort = min(_FIRST_WORK_PER_EDGE * _WORK_GROWTH ** min(round_, 50), _MOST_WORK_PER_EDGE)
        exchanger = Exchanger(graph, supply, problem.tree, rng.getrandbits(64))
        unit, used = supply.plain_loss(problem) / open_count, 50_000 + 100 * graph.m
        # The first round only goes downhill, which gives the exact searches a ceiling at once.
        heat = _HOTTEST * (_COOLEST_START / _HOTTEST) ** rng.random() if round_ else _COLD
        for i in range(1, _SLICES + 1):
            exchanger.heat = unit * heat * (_COLD / heat) ** (i / _SLICES)
            left = int(effort * graph.m / _SLICES)
            while left > 0:
                work = exchanger.run(min(left, problem.quantum), problem.budget)
                left, used = left - work, used + work + 1000
                if used > max(problem.quantum, 1000 * graph.m) or problem.budget.is_spent():
                    problem.offer(exchanger.best_tree())
                    yield used + 30_000 + 50 * graph.m
                    used = 0
        problem.offer(exchanger.best_tree())
        yield used + 30_000 + 50 * graph.m
