"""What a strategy sees of the search, and how it hands in trees and bounds."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from itertools import count
from threading import Lock
from typing import Any, Protocol, TypeAlias, TypeVar

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import objective_of

#: A strategy yields, every so often, the units of work it has done since it last did.
Steps: TypeAlias = Iterator[int]
#: Plain data, by the name of a strategy.
Notes: TypeAlias = dict[str, Any]
T = TypeVar("T")

#: Exact searches size their stores by this; docs/guide.md gives the totals.
BYTE_LIMIT = 2**30
MOST_PROVED_VERTICES = 50_000  # in the format of proofs

#: The name of the strategy whose turn it is in this thread, which gets the credit for a gain.
at_work: ContextVar[str] = ContextVar("at_work", default="")

_YOUTH, _YOUTH_PER_EDGE = 14e9, 4e7  # the first is about the default time limit on two workers
_SLOW_EDGES, _LONG_YOUTH = 30_000, 32e9  # there a good tree takes about twice as long
_NEARLY = 0.95  # of the best tree: with a bound so close, a proof is likely


class Cluster(Protocol):
    """It is false once it has failed."""

    def cores(self) -> int: ...
    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Future[T]: ...
    def answer(self, future: Future[T]) -> T | None: ...


class Question:
    """Whether stc <= `k`, or what stc is if `k` is None; and the best lower bound so far.

    One that `needs_proof` accepts only bounds that can be rechecked. Exact searches may send
    pieces to its `cluster`. If it has `progress`, they note there how far they are on each block.
    """

    def __init__(
        self, k: int | None, budget: Budget, needs_proof: bool = False, seed: int = 0
    ) -> None:
        self.k, self.budget, self.needs_proof, self.seed = k, budget, needs_proof, seed
        self.bound, self.prover = Bound(0, "none"), ""
        self.cluster: Cluster | None = None
        self.progress: dict[str, Notes] | None = None
        self._lock = Lock()

    @property
    def goal(self) -> int:
        """The congestion that is good enough for any block."""
        return self.bound.value if self.k is None else self.k

    @property
    def is_refuted(self) -> bool:
        return self.k is not None and self.bound.value > self.k

    def prove(self, bound: Bound) -> None:
        with self._lock:
            if bound.beats(self.bound) and (bound.is_checkable or not self.needs_proof):
                self.bound, self.prover = bound, at_work.get()


class Problem:
    """A block or the whole graph, with its best tree, whose value is `upper`.

    `old_ids` are a block's vertices in the whole graph. If edges were merged away, `unmerged` is
    the block as it was.
    """

    def __init__(
        self, graph: Instance, tree: Ids, old_ids: Ids | None, question: Question, upper: Any = None
    ) -> None:
        self.graph, self.objective, self.old_ids = graph, objective_of(graph), old_ids
        self.question, self.budget = question, question.budget
        self.tree, self.upper = tree, self.objective.value(tree) if upper is None else upper
        self.finder = ""  # the strategy that found the tree
        self.unmerged: Problem | None = None
        self.lift: Callable[[Ids], Ids] = lambda tree: tree  # to the edges of `unmerged`
        self.spent = self.improved_at = 0
        self.best_of: dict[str, Any] = {}  # each strategy's bound, also where another beats it
        self.promising_centres: deque[int] = deque(maxlen=8)  # that a bound could hardly rule out
        self.seeds = count(question.seed)
        self.notes: Notes | None = None
        self._shared: dict[Any, Any] = {}
        self._lock, self._sharing = Lock(), Lock()

    def merged(self, free_load: int) -> "Problem":
        if self.old_ids is None or not (reduction := self.objective.merged(free_load)):
            return self
        tree, old_ids = reduction.project(self.tree), self.old_ids[reduction.vertices]
        problem = Problem(reduction.graph, tree, old_ids, self.question)
        problem.unmerged, problem.lift, problem.finder = self, reduction.lift, "merges"
        return problem

    def go_on_from(self, notes: Notes) -> None:
        """With new seeds, since the old ones would find the same trees."""
        self.notes, (self.spent, self.improved_at) = notes, notes.get("work", (0, 0))
        self.seeds = count(self.question.seed + self.spent)

    def shared(self, make: Callable[["Problem"], T]) -> T:
        """``make(self)``, made once for all strategies and workers."""
        if make not in self._shared:
            with self._sharing:
                if make not in self._shared:
                    self._shared[make] = make(self)
        return self._shared[make]

    def release(self) -> None:
        """Free the searches' stores now, since they refer back to the problem."""
        self._shared = {}

    @property
    def is_open(self) -> bool:
        return self.upper > self.question.goal and not self.question.is_refuted

    @property
    def is_beyond_proofs(self) -> bool:
        """Whether a proof is needed and cannot be written. Other models merge further first."""
        is_large = self.graph.is_plain and self.graph.n > MOST_PROVED_VERTICES
        return self.question.needs_proof and is_large

    @property
    def limit(self) -> int:
        """The congestion whose refutation would close the problem."""
        return self.upper - 1 if self.question.k is None else self.question.k

    @property
    def quantum(self) -> int:
        """How long a turn should be: short at first, so that easy problems end at once."""
        return min(40_000 + self.spent // 8, 20_000_000)

    @property
    def closeness(self) -> float:
        """How near the bound is to the tree; 1 if one refutation would close the problem."""
        goal, limit = self.question.goal, self.limit
        return (goal + 1) / (limit + 1) if goal < limit else 1.0  # a tree of 0 has the limit -1

    @property
    def is_young(self) -> bool:
        """Whether trees still come first, because the run may well end without a proof."""
        edges = self.graph.m
        youth = _LONG_YOUTH if edges > _SLOW_EDGES else min(_YOUTH, _YOUTH_PER_EDGE * edges)
        return self.closeness < _NEARLY and self.spent < youth

    @property
    def is_stalled(self) -> bool:
        """Whether better trees have stopped coming, so that a proof is the better use of time."""
        patience = min(2 * self.improved_at, _YOUTH) + 500_000 * self.graph.m
        return not self.is_young and self.spent > self.improved_at + patience

    def offer(self, tree: Ids, value: Any = None) -> Any:
        """Keep `tree` if it is the best so far; return its value."""
        if value is None:
            assert self.graph.allows(tree)
            value = self.objective.value(tree)
        with self._lock:
            if value < self.upper:
                self.tree, self.upper, self.finder = tree, value, at_work.get()
                self.improved_at = self.spent
        return value

    def prove(self, bound: Bound) -> None:
        bound, strategy = self.objective.settled(bound, self.upper), at_work.get()
        self.question.prove(bound if self.old_ids is None else bound.renamed(self.old_ids))
        self.best_of[strategy] = max(bound.value, self.best_of.get(strategy, 0))

    def prove_ratio(self, ratio: Fraction, bound: Bound) -> None:
        """Prove `bound` with the value of the least possible congestion from `ratio` on."""
        self.prove(replace(bound, value=self.objective.at_least(ratio)))

    def refute(self, limit: int, proof: Bound | None = None) -> None:
        """An exhaustive search has found no tree within `limit`."""
        self.prove(replace(proof or Bound(0, "search"), value=self.objective.above(limit)))
