"""What is asked: a graph with its traffic, its capacities and its fixed edges."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nx_stc._core.kernels.evaluate import cut_weights, net_flows
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.changes import Changes
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import ArrayGraph, Ids, Mask, Weights
from nx_stc._core.model.scenarios import Scenarios


@dataclass(frozen=True, eq=False)
class Instance(ArrayGraph):
    """The edges that a tree may use, and all else that decides how good the tree is.

    Without these fields it is the *plain* model, stc. In the general one, `demands` is a second
    graph on the same vertices, whose w1 adds to the cuts too; a tree edge's congestion is its load
    over its capacity; the tree must hold the edges marked `included`; and its congestion is the
    `p`-norm of its edges'. An instance with an objective has `capacities` whenever it is not plain.
    With a `feeder`, a tree is judged by its loss instead. `changes` keep it near an initial one.

    If it `is_duplex`, a demand goes from its tail to its head, and a load is twice what goes the
    heavier way: the cut, plus what one side sends beyond what it receives. An edge's own weight
    stands for both its directions. A load is never below its cut, so all bounds on cuts hold.

    With `scenarios`, a load is the largest of any of them. `demands` then has at most their mean,
    so that too is a relaxation.
    """

    demands: ArrayGraph | None = None
    capacities: Capacities | None = None
    included: Mask | None = None
    p: float = math.inf
    feeder: Feeder | None = None
    is_duplex: bool = False
    changes: Changes | None = None
    scenarios: Scenarios | None = None

    @property
    def is_plain(self) -> bool:
        return self.capacities is None and self.demands is None and self.included is None

    @cached_property
    def traffic(self) -> ArrayGraph:
        """The graph of all that loads a cut: the edges, with their ids, then the demands."""
        if (more := self.demands) is None:
            return ArrayGraph(self.n, self.tails, self.heads, self.w1, self.w2)
        tails, heads = np.r_[self.tails, more.tails], np.r_[self.heads, more.heads]
        return ArrayGraph(self.n, tails, heads, np.r_[self.w1, more.w1], np.r_[self.w2, more.w1])

    @cached_property
    def excess(self) -> Weights:
        """What each vertex sends less what it receives, where directions count; otherwise 0."""
        if self.is_duplex and self.demands is not None:
            return self.demands.net_outflows(self.demands.w1)
        return np.zeros(self.n, np.int64)

    @cached_property
    def cases(self) -> list["Instance"]:
        """Each scenario as an instance of its own; or else just this one."""
        if self.scenarios is None or (demands := self.demands) is None:
            return [replace(self)]  # a copy, since a cycle of references would outlive the search
        sent = (
            replace(demands.edge_graph(pairs), w1=amounts, w2=amounts) if len(pairs) else None
            for pairs, amounts in zip(*self.scenarios, strict=True)
        )
        return [replace(self, demands=own, scenarios=None) for own in sent]

    @cached_property
    def amounts(self) -> Weights:
        """With a row for each of the `demands`, and a column for each case."""
        if self.demands is None or self.scenarios is None:
            return np.zeros((0, 1), np.int64) if self.demands is None else self.demands.w1[:, None]
        amounts = np.zeros((self.demands.m, len(self.cases)), np.int64)
        for case, (pairs, own) in enumerate(zip(*self.scenarios, strict=True)):
            np.add.at(amounts[:, case], pairs, own)
        return amounts

    def renumbered(self, new_id: Ids) -> Self:
        demands = self.demands and self.demands.renumbered(new_id)
        return replace(super().renumbered(new_id), demands=demands)

    def loads(self, tree: Ids) -> Weights:
        """The load on each edge of `tree`, in its order."""
        loads = self.carried(tree)
        return loads + self.surcharge[tree] if self.has_double_weights else loads

    def carried(self, tree: Ids) -> Weights:
        """The loads without the surcharges."""
        if self.scenarios is not None:
            return np.max([case.carried(tree) for case in self.cases], axis=0)
        traffic = self if self.demands is None else self.traffic
        cuts = cut_weights(traffic, tree, traffic.w1)
        return cuts + np.abs(net_flows(self, tree, self.excess)) if self.is_duplex else cuts

    def allows(self, tree: Ids) -> bool:
        """Whether it holds every included edge and no excluded one, and changes few enough."""
        if self.changes is not None and self.changes.made_by(tree) > self.changes.most:
            return False
        if self.capacities is not None and self.capacities.is_excluded[tree].any():
            return False
        return self.included is None or self.included[tree].sum() == self.included.sum()

    def nearest_allowed(self, edges: Ids) -> Ids:
        """A forest of the included edges, then the initial ones, these, and the widest."""
        if self.capacities is None:
            return edges
        masks = self.included, self.changes and self.changes.initial
        given = [np.flatnonzero(mask) for mask in masks if mask is not None]
        order = np.r_[*given, edges, np.argsort(-self.capacities.grades, kind="stable")]
        order = order[~self.capacities.is_excluded[order]].astype(np.int32)
        return greedy_forest(self.n, self.tails, self.heads, order)
