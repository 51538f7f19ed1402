"""One call of a solving function: its clock, and the searches that it takes to get an outcome."""

import math
import numbers
import time
from contextlib import closing, nullcontext
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import networkx as nx

from nx_stc._common.types import Graph
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.feasibility import check_some_tree_is_allowed
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.scale import TOLERANCE
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import TimeLimitExceeded, TreeOrResult, result_of, started
from nx_stc._results.stored import Claims
from nx_stc._solving.checkpoint import Checkpoint
from nx_stc._solving.cluster import Cluster
from nx_stc._solving.earlier import Known, bound_in, tree_in
from nx_stc._solving.options import Options
from nx_stc._solving.plugins import Plugin
from nx_stc._solving.rounding import Finding, counts_as_equal, refined
from nx_stc._solving.watching import Ticker, Watch, ticking
from nx_stc._verify.errors import VerificationError

_WRAP_UP_SECONDS_PER_EDGE = 4e-7


def require_number(k: object) -> None:
    if not isinstance(k, numbers.Real | Decimal):
        raise TypeError(f"k must be a number, not {k!r}")
    if k != k:
        raise ValueError("k must be a number, not NaN")


class Run:
    """Its clock starts when it is made, so that reading the graph counts too."""

    def __init__(self, options: Options) -> None:
        self.options, self._started = options, time.monotonic()
        self._plugin, self._ticker = Plugin.of(options), Ticker(options, self._started)
        self._budget, self.is_stopped = Budget(), False
        self._checkpoint = None if options.checkpoint is None else Checkpoint(options.checkpoint)
        self._cluster = None if options.executor is None else Cluster(options.executor)
        if self._plugin is not None and self._cluster is not None:
            raise ValueError(f"method {options.method!r} cannot use an executor")
        self._starts: list[Ids] = []
        self._known: Known | None = None

    def pose(
        self,
        G: Graph,
        model: Model,
        initial: TreeOrResult | Claims | None = None,
        max_changes: int | None = None,
        may_mark: bool = False,
    ) -> UserProblem:
        """The problem with its `initial` tree. The run goes on from that and from its checkpoint.

        A stored bound without evidence is taken only if the answer `may_mark` what rests on it.
        """
        problem = pose(G, replace(model, is_limited=max_changes is not None))
        problem = started(problem, tree_in(G, initial), max_changes)
        bounds = [bound_in(G, problem, initial)]
        if saved := self._checkpoint and self._checkpoint.read(G, problem):
            self._starts.append(saved[0])
            bounds.append(saved[1])
        taken = (x for x in bounds if x and (may_mark or x.bound.kind != "stored"))
        self._known = max(taken, key=lambda x: (x.lower, x.bound.is_checkable), default=None)
        return problem

    def minimise(self, problem: UserProblem) -> Outcome:
        """The best tree and bounds that the time allows."""
        watch = self._begin(problem)
        outcome, units = self._first_search(problem, None, watch)
        if watch.has_closed_gap and not self.options.is_close_enough(outcome.lower, outcome.upper):
            found = self._search(problem, outcome.tree, outcome.bound)  # only rounding closed it
            outcome, units = self._outcome(problem, found, watch)
        return self._saved(self._refined(outcome, units, watch))

    def optimum(self, problem: UserProblem) -> Outcome:
        """Proved, or else an exception."""
        self._ticker.warn_if_endless()
        if not (outcome := self.minimise(problem)).is_optimal:
            self._require_excuse(outcome)
            raise TimeLimitExceeded(result_of(outcome))
        return outcome

    def decide(
        self, problem: UserProblem, k: float | Fraction, is_bare: bool = True
    ) -> tuple[bool | None, Outcome]:
        """Whether some tree is within `k`, or None if time ran out; and what shows it.

        A call that `is_bare` returns nothing without the answer, so is warned of an endless wait.
        """
        require_number(k)
        if is_bare:
            self._ticker.warn_if_endless()
        graph, scale, watch = problem.graph, problem.scale, self._begin(problem)
        goal = scale.units_within(limit := scale.tolerated(k))
        outcome, units = self._first_search(problem, goal, watch)
        self._saved(outcome)
        if outcome.bound.value > goal:
            return False, outcome
        if scale.has_float_norm and outcome.is_optimal:
            return outcome.upper <= limit, outcome
        if units > goal:
            return None, outcome
        if scale.is_exact or outcome.upper <= limit:
            return True, outcome

        # The tree fits only by rounding. One with a unit to spare for each edge would truly fit.
        if graph.is_plain:
            found = self._search(problem, outcome.tree, k=max(-1, goal - graph.m))
            outcome, _ = self._outcome(problem, found, watch)
        if outcome.upper > limit:
            found = self._search(problem, outcome.tree)
            outcome = self._refined(*self._outcome(problem, found, watch), watch)
        if outcome.upper > limit and outcome.lower <= limit / (1 + Fraction(TOLERANCE)):
            self._require_excuse(outcome)
            return None, outcome
        return outcome.upper <= limit, outcome

    def stop(self) -> None:
        """End a running search as if its time were up."""
        self.is_stopped = True
        self._budget.cancel()
        if self._plugin is not None:
            self._plugin.interrupt()

    def _begin(self, problem: UserProblem) -> Watch:
        """The first search is watched. Any others only make up for rounding."""
        check_some_tree_is_allowed(problem.graph, problem.names)
        if self._plugin is not None:
            self._plugin.require_model(problem.graph)
        return Watch(self.options, self._started, problem.scale, problem.words.measure)

    def _first_search(
        self, problem: UserProblem, k: int | None, watch: Watch
    ) -> tuple[Outcome, float]:
        """A start with an edge of capacity 0 is passed over, since any other is better."""
        trees = [
            x for x in (problem.start, *self._starts) if x is not None and problem.graph.allows(x)
        ]
        start = min(trees, key=problem.value) if len(trees) > 1 else next(iter(trees), None)
        known = self._known
        if known and start is not None and problem.graph.p < math.inf:  # its search cannot see it
            is_settled = counts_as_equal(known.lower, problem.value(start))
            if is_settled or (k is not None and known.bound.value > k):
                return self._outcome(problem, Finding(start, known.bound, known.lower), watch)
        return self._outcome(
            problem, self._search(problem, start, known and known.bound, k, watch), watch
        )

    def _saved(self, outcome: Outcome) -> Outcome:
        if self._checkpoint is not None:
            self._checkpoint.save(outcome)
        return outcome

    def _search(
        self,
        problem: UserProblem,
        start: Ids | None = None,
        known: Bound | None = None,
        k: int | None = None,
        watch: Watch | None = None,
    ) -> Finding:
        options, scale, plugin = self.options, problem.scale, self._plugin
        checkpoint = self._checkpoint if watch else None
        watch = watch or Watch(Options(), self._started, scale, problem.words.measure)
        tick = partial(self._ticker.tick, watch)
        budget = Budget(self._seconds_left(problem), None if plugin else tick)
        self._budget = watch.budget = budget
        if self.is_stopped:
            budget.cancel()
        question = Question(k, budget, seed=options.seed)
        question.cluster = self._cluster
        question.progress = checkpoint.progress if checkpoint else None
        if known is not None:
            question.prove(known)
        rows = STRATEGIES if plugin is None else [plugin.strategy]
        solver = Solver(problem.graph, question, rows, start, options.workers, watch, not plugin)

        def finding(tree: Ids) -> Finding:
            return Finding(tree, bound := question.bound, scale.value(bound.value))

        def so_far() -> Outcome:
            return self._outcome(problem, finding(solver.best_tree()), watch)[0]

        if checkpoint is not None:
            watch.between_turns = partial(checkpoint.save_if_due, so_far)
        with closing(watch), closing(self._ticker), ticking(tick) if plugin else nullcontext():
            return finding(solver.run())

    def _outcome(self, problem: UserProblem, found: Finding, watch: Watch) -> tuple[Outcome, float]:
        """With its tree's value in the core's units."""
        (tree, bound, lower), scale = found, problem.scale
        if (known := self._known) and (known.lower > lower or bound is known.bound):
            lower, bound = known
        problem.require_solution(tree, bound)
        units = objective_of(problem.graph).value(tree)
        upper = scale.value(units) if scale.is_exact else problem.value(tree)
        is_exact = scale.is_exact and not scale.has_float_norm
        if lower > upper * (1 if is_exact else 1 + TOLERANCE):
            if bound.kind == "stored":
                raise VerificationError(f"the stored bound {lower} is false: a tree has {upper}")
            fault = "claimed a lower bound above the congestion of a tree"
            raise nx.NetworkXAlgorithmError(f"method {self.options.method!r} {fault}")
        lower = upper if not is_exact and counts_as_equal(lower, upper) else lower
        return Outcome(problem, tree, lower, upper, bound, watch.rows), units

    def _refined(self, outcome: Outcome, units: float, watch: Watch) -> Outcome:
        """With any gap closed that only the rounding of weights has left."""
        problem = outcome.problem
        if outcome.is_optimal or outcome.bound.value != units or not problem.graph.is_plain:
            return outcome
        found = refined(outcome, self._search, lambda: self._seconds_left(problem) <= 0)
        return self._outcome(problem, found, watch)[0]

    def _seconds_left(self, problem: UserProblem) -> float:
        """Less what it will take to wrap up."""
        used = time.monotonic() - self._started
        used += _WRAP_UP_SECONDS_PER_EDGE * len(problem.scale.originals[0])
        return 0 if self.is_stopped else max(0, self.options.time_limit - used)

    def _require_excuse(self, outcome: Outcome) -> None:
        """A search that had time left and proved nothing was beaten by rounding."""
        if self._plugin is None and self._seconds_left(outcome.problem) > 0:
            raise ValueError(
                f"{outcome.lower!r} <= stc <= {outcome.upper!r}, and these float weights span too "
                "wide a range to tell more; round them, or use solve() for a tree with these bounds"
            )
