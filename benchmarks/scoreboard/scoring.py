"""Solving one case for its amount of work, on one worker."""

import math
import time
import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from benchmarks.scoreboard.instances import Case
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.search.log import Log
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose

EARLY = 0.125  # of the work


class Score(NamedTuple):
    """The bounds early and at the end, and the work to a proof if there was one.

    `graph` is a checksum, since a library's generator may change. `work` and `seconds` are by
    strategy, and `gainers` are the strategies that improved a bound.
    """

    graph: int
    early_lower: float
    early_upper: float
    lower: float
    upper: float
    proof: int | None
    work: dict[str, int]
    seconds: dict[str, float]
    gainers: Sequence[str] = ()


class _Meter(Log):
    """It ends the search once the `allowed` work is done."""

    def __init__(self, allowed: float, budget: Budget) -> None:
        super().__init__()
        self.allowed, self.budget = allowed, budget
        self.seconds, self.gainers, self.early = Counter(), set(), None
        self._last_turn = time.process_time()

    def improve(self, lower: Any, upper: Any, strategy: str) -> None:
        super().improve(lower, upper, strategy)
        self.gainers.add(strategy)

    def charge(self, strategy: str, work: int) -> None:
        super().charge(strategy, work)
        self.seconds[strategy] += (now := time.process_time()) - self._last_turn
        self._last_turn = now
        if self.early is None and self.work.total() >= EARLY * self.allowed:
            self.early = self.rows[-1]
        if self.work.total() >= self.allowed:
            self.budget.cancel()


def score(case: Case, seed: int, without: Collection[str] = ()) -> Score:
    """`seed` is for the numberings and for the search."""
    count = case.numberings
    scores = [_score(case, seed * count + i, without) for i in range(count)]
    graphs, *bounds, proofs, work, seconds, gainers = zip(*scores, strict=True)
    worst = (pick(values) for pick, values in zip((min, max, min, max), bounds, strict=True))
    totals = (dict(sum(map(Counter, shares), Counter())) for shares in (work, seconds))
    proof = None if None in proofs else max(proofs)
    return Score(graphs[0], *worst, proof, *totals, sorted(set().union(*gainers)))


def _score(case: Case, seed: int, without: Collection[str]) -> Score:
    G, keywords = case.shuffled(seed)
    if case.max_changes is not None:
        problem = pose(G, Model(**keywords, is_limited=True))
        problem = problem.starting_from(breadth_first(problem.graph, 0)[0], case.max_changes)
    elif case.loads is None:
        problem = pose(G, Model(**keywords))
    else:
        problem = FeederProblem.of(G, Terms(*map(keywords.get, Terms._fields)))
    question = Question(None, Budget(), seed=seed)
    graph, value, meter = problem.graph, problem.scale.value, _Meter(case.work, question.budget)
    strategies = [row for row in STRATEGIES if row.name not in without]
    tree = Solver(graph, question, strategies, problem.start, log=meter).run()
    bounds = value(question.bound.value), problem.value(tree)
    early = bounds if meter.early is None else (value(meter.early.lower), value(meter.early.upper))
    proof = meter.work.total() if math.isclose(*bounds, rel_tol=1e-9) else None
    checksum = zlib.crc32(graph.traffic.w2, zlib.crc32(graph.traffic.ends()))
    work = dict(+meter.work)
    seconds = {name: round(meter.seconds[name], 4) for name in work}
    return Score(checksum, *early, *bounds, proof, work, seconds, sorted(meter.gainers))
