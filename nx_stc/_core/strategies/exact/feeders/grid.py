"""What the two searches share: the chains, their electrical flow, and the checkable evidence."""

import math
from dataclasses import replace

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Floats, Indices
from nx_stc._core.search.problem import Problem
from nx_stc._core.strategies.exact.feeders.chains import Chains
from nx_stc._core.strategies.exact.feeders.electrical import electrical_flow
from nx_stc._core.strategies.supply import supply_of

_TIE = 2e-10  # a tree that is better by a smaller share need not be found; users are promised 1e-9


class Grid:
    """`certified` is the best bound so far that the checker can confirm."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._supply = problem, supply_of(problem)
        self.chains = Chains(problem.graph, self._supply)
        self.electrical = electrical_flow(self.chains, self.usual_resistance)
        self.certified = Bound(0, "none")

    @property
    def is_checkable(self) -> bool:
        """The checker takes potentials for a loss, and not for a norm."""
        return self._supply.norm_factor is None

    @property
    def best_loss(self) -> float:
        return self._supply.loss(self._problem.upper)

    @property
    def plain_loss(self) -> float:
        return self._supply.plain_loss(self._problem)

    @property
    def is_overloaded(self) -> bool:
        """Whether no tree so far keeps the ratings."""
        return self.best_loss >= self._supply.feeder.penalty

    @property
    def ceiling(self) -> float:
        """A part of the search is done once its bound, as computed from the chains, is this."""
        return (math.sqrt(self.best_loss * (1 - _TIE)) + self.chains.root_error) ** 2

    @property
    def usual_resistance(self) -> float:
        """One that would lose as much as the best tree under the largest flow."""
        return (self.plain_loss or 1) / max(1, self.chains.most_flow) ** 2

    def offer(self, openings: Indices) -> None:
        if self._problem.graph.allows(tree := self.chains.tree(openings)):
            self._problem.offer(tree)

    def _value(self, loss: float) -> float:
        return self._supply.value(max(0, math.sqrt(max(0, loss)) - self.chains.root_error) ** 2)

    def certify(self, loss: float, potentials: Floats, change_price: float) -> None:
        if self.is_checkable and (value := self._value(loss)) > self.certified.value:
            evidence = {"potentials": potentials, "change_price": change_price}
            self.certified = Bound(value, "electrical", self.chains.junctions, evidence)
            self._problem.prove(self.certified)

    def prove(self, loss: float) -> None:
        """By search: no tree within the ratings loses less, except perhaps the best one."""
        value = self._problem.upper if loss >= self.ceiling else self._value(loss)
        self._problem.prove(replace(self.certified, value=value, kind="search"))
