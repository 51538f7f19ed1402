"""Bounds for a simpler problem, which hold for the one that is asked.

Without demands, the plain model's bounds serve: every allowed tree is a tree, so some edge of it
has a load of at least stc, and no edge is wider than the widest. And no tree does better in all
scenarios than the best does in one.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.objective import objective_of
from nx_stc._core.model.series_parallel import Reduction
from nx_stc._core.search.problem import Problem, Question, Steps

_MOST_SCENARIOS = 4


class _Forwarding(Question):
    """A question about loads, whose answers go to a problem about ratios."""

    def __init__(self, problem: Problem, widest: int) -> None:
        super().__init__(None, problem.budget, seed=problem.question.seed)
        self._problem, self._widest = problem, widest

    def prove(self, bound: Bound) -> None:
        super().prove(bound)
        self._problem.prove_ratio(Fraction(bound.value, self._widest), bound)


def on_loads(steps: Callable[[Problem], Steps]) -> Callable[[Problem], Steps]:
    """`steps` of a plain bound, for either model."""
    return lambda problem: steps(problem) if problem.graph.is_plain else _relaxed(problem, steps)


def _relaxed(problem: Problem, steps: Callable[[Problem], Steps]) -> Steps:
    graph, capacities = problem.graph, problem.graph.capacities
    assert capacities is not None
    if graph.demands is not None or capacities.is_unlimited.any() or not graph.w1.any():
        return
    widest = capacities.values[-1]

    def least_load(key: int) -> int:
        return -(-key * widest // capacities.scale)

    merged, question = Reduction(graph, free_load=-1), _Forwarding(problem, widest)
    if merged.graph.m == 1:  # it has no cycle or face to work with, and the pair bound is as good
        return
    plain = Problem(merged.graph, merged.project(problem.tree), graph.vertices(), question)
    running = None
    while plain.is_open:
        plain.upper, plain.spent = min(plain.upper, least_load(problem.upper)), problem.spent
        Question.prove(question, Bound(least_load(problem.question.goal), "none"))
        running = running or steps(plain)
        if (used := next(running, None)) is None:
            return
        yield used


class _InOneScenario(Question):
    def __init__(self, problem: Problem, scenario: int) -> None:
        super().__init__(None, problem.budget, seed=problem.question.seed)
        self._problem, self._scenario = problem, scenario

    def prove(self, bound: Bound) -> None:
        super().prove(bound)
        self._problem.prove(replace(bound, evidence=bound.evidence | {"scenario": self._scenario}))


def by_scenario(steps: Callable[[Problem], Steps]) -> Callable[[Problem], Steps]:
    """`steps` of a bound for one set of demands. They take turns on the best tree's worst few."""

    def in_turns(problem: Problem) -> Steps:
        cases = problem.graph.cases
        values = [objective_of(case).value(problem.tree) for case in cases]
        worst = sorted(range(len(cases)), key=values.__getitem__)[-_MOST_SCENARIOS:]
        parts = (Problem(cases[i], problem.tree, None, _InOneScenario(problem, i)) for i in worst)
        waiting = [(part, steps(part)) for part in parts]
        while waiting:
            part, running = waiting.pop()
            part.tree, part.spent = problem.tree, problem.spent
            part.promising_centres = problem.promising_centres
            if (used := next(running, None)) is not None:
                waiting.insert(0, (part, running))
                yield used

    return lambda problem: (steps if problem.graph.scenarios is None else in_turns)(problem)
