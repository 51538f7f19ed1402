"""What the exact searches at one limit have in common: their proof, and the graph's symmetry."""

from typing import Self

from nx_stc._core.model.graph import Ids
from nx_stc._core.model.restriction import Restriction
from nx_stc._core.search.limits import Attempt
from nx_stc._core.search.problem import Problem
from nx_stc._core.strategies.exact.proof_log import ProofLog, Step
from nx_stc._core.strategies.exact.symmetry import Symmetry

_WORTH_SYMMETRY = 100_000_000


class ExactAttempt(Attempt):
    """It is hopeless if it runs out of memory, or its proof grows too large."""

    def __init__(self, problem: Problem, limit: int, previous: Self | None) -> None:
        super().__init__(problem, limit, previous)
        self._symmetry: Symmetry = previous._symmetry if previous else Symmetry(problem.graph)
        self._log: ProofLog | None = None
        self._has_used_symmetry = False

    def _write(self, words: bytes | list[int]) -> int:
        if self._log is None:
            return 0
        used = self._log.write(words)
        self.is_hopeless |= self._log.is_too_large
        return used

    def _is_new_centroid(self, vertex: int, order: Ids) -> bool:
        # An automorphism carries a tree with this centroid to one with its orbit's first vertex.
        if self.spent < _WORTH_SYMMETRY or not self.problem.graph.is_plain:
            return True
        self._has_used_symmetry = True
        return self._symmetry.is_first_of_orbit(vertex, order)

    def _succeed(self, restriction: Restriction, tree: Ids) -> None:
        if self.problem.graph.allows(tree := restriction.lift(tree)):
            self.problem.offer(tree)
            self.is_met = True
        else:  # it has too many changes, which this search cannot see
            self.is_hopeless = True

    def _refute(self) -> None:
        for image in self._symmetry.generators if self._has_used_symmetry else ():
            self._write([Step.SYMMETRY, *image])
        self.is_hopeless |= self._log is not None and self._log.is_too_large
        if not self.is_hopeless:
            self.problem.refute(self.limit, None if self._log is None else self._log.bound())
            self.is_refuted = True
