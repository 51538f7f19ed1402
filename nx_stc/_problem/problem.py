"""The problem that a user has posed, which answers all that the other layers ask about it."""

import numbers
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import networkx as nx
import numpy as np

from nx_stc._common.messages import counted
from nx_stc._common.types import Column, Edges, Graph, Tree
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.changes import Changes
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._problem import loads
from nx_stc._problem.capacities import Statuses
from nx_stc._problem.feasibility import check_partition
from nx_stc._problem.matching import ListedTree, Match
from nx_stc._problem.model import PLAIN, ROWS, Model
from nx_stc._problem.names import Names
from nx_stc._problem.scale import Scale
from nx_stc._problem.scaling import scaled
from nx_stc._problem.sources import read
from nx_stc._problem.sources.source import Source
from nx_stc._problem.stored import StoredKeys, StoredNames, as_json, stored_model
from nx_stc._verify.format import json_name, norm_name


class Words(NamedTuple):
    """How to speak of a problem. `finding` takes a tree's value, and `scope` may precede it."""

    measure: str  # what the bounds are on
    finding: str = "this tree's busiest link carries {}"
    heat: str = "congestion"  # what colours an edge
    node: str = "node"
    link: str = "link"
    part: str = "component"
    left_out: str = "Links left out"
    scope: str = ""
    statement: str = ""  # by default it is made from the model
    unit: str = ""  # of the measure, after it and a feeder's flows are multiplied by `factor`
    factor: int = 1


class Advice(NamedTuple):
    """How to get from the present state to a tree, and what that gains by the `judge`."""

    steps: Sequence[str]
    before: float | None
    after: float
    is_ordered: bool = False
    judge: str = ""
    remarks: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class UserProblem:
    """The least congestion under a `model`. Another kind of problem overrides the answers.

    A tree is edge ids of `graph`, which the core solves. The `links` are the user's edges, in the
    order of `names` and `statuses`. A problem may bring a tree to `start` from, and the `roots`
    that its trees hang from.
    """

    source: Source
    model: Model
    graph: Instance
    scale: Scale
    statuses: Statuses | None = None
    start: Ids | None = None
    roots: Ids | None = None

    mark: ClassVar[str] = ""  # the key by which a certificate tells a subclass

    @property
    def names(self) -> Names:
        return self.source.names

    @property
    def links(self) -> Instance:
        return self.graph

    @property
    def attributes(self) -> list[Hashable]:
        """The edge attributes in use."""
        return [name for name in self.model.per_edge.values() if isinstance(name, str)]

    @property
    def in_use(self) -> Ids | None:
        """The edges that a tree's changes are told from: those of `start` that work now."""
        changes = self.graph.changes
        return self.start if changes is None else np.flatnonzero(changes.initial).astype(np.int32)

    @property
    def closed_links(self) -> Ids | None:
        """The same among the `links`."""
        return None if self.in_use is None else self.link_ids(self.in_use)

    def restated(self, G: Graph, keywords: Mapping[str, object]) -> "UserProblem":
        """The same question about `G`, but for those of the `keywords` that are given."""
        return pose(G, self.model.overridden(keywords))

    def detached(self) -> Self:
        """A picklable copy that can still name edges, but has no hold on the user's graph."""
        return replace(self, source=Source(self.names))

    def starting_from(self, start: Ids | None, max_changes: int | None = None) -> Self:
        """Under a limit on changes, `start` may be any forest of edges that a tree may use."""
        if max_changes is None:
            return replace(self, start=start)
        if (
            not isinstance(max_changes, numbers.Integral)
            or isinstance(max_changes, bool)
            or max_changes < 0
        ):
            raise ValueError(
                f"max_changes must be None or a whole number, at least 0, not {max_changes!r}"
            )
        if start is None:
            raise ValueError("max_changes counts from an initial_tree, so it needs one")
        changes = Changes(np.isin(np.arange(self.graph.m), start), int(min(max_changes, 2**30)))
        graph = replace(self.graph, changes=changes)
        if changes.made_by(start := graph.nearest_allowed(start)) > changes.most:
            raise nx.NetworkXUnfeasible("the edges that a tree must have need more changes")
        return replace(self, graph=graph, start=start)

    def require_solution(self, tree: Ids, bound: Bound) -> None:
        """Raise if the search has found no tree that the user could take."""

    # Trees, between the user's terms and the core's

    def tree_ids(self, T: Tree, may_have_failed: bool = False) -> Ids:
        """Or a NetworkXError, if it is no spanning forest or breaks the partition.

        If some of its edges `may_have_failed`, those that no tree may use are left out.
        """
        return self.matched(self.source.listed(T, self.attributes), may_have_failed)

    def matched(self, listed: ListedTree, may_have_failed: bool = False) -> Ids:
        """Of the parallel edges that may be meant, the least congested."""
        graph, match = self.graph, Match(self.names, listed)
        tree = match.best(graph.surcharge[match.edges])
        if len(tree) < graph.n - 1:
            tree_first = np.concatenate([tree, np.arange(graph.m, dtype=np.int32)])
            more = greedy_forest(graph.n, graph.tails, graph.heads, tree_first)[len(tree) :][:1]
            for u, v in self.names.pairs(graph.tails[more], graph.heads[more]):
                raise nx.NetworkXError(f"T does not span G: it has no path from {u!r} to {v!r}")
        if match.has_choice and graph.capacities is not None:
            edges, surcharges = match.edges, graph.surcharge[match.edges]
            with np.errstate(invalid="ignore"):  # an idle excluded edge gets NaN, which is last
                carried = graph.carried(tree)[match.places] + surcharges
                ratios = carried * graph.capacities.thinness[edges]
            if graph.included is not None:
                ratios[graph.included[edges]] = -1
            tree = match.best(ratios, surcharges)
        if may_have_failed and graph.capacities is not None:
            tree = tree[~graph.capacities.is_excluded[tree]]
        check_partition(self.statuses, self.names, tree)
        return tree

    def link_ids(self, tree: Ids) -> Ids:
        return tree

    def edge_names(self, tree: Ids) -> Edges:
        return self.names.edges(self.link_ids(tree))

    def left_out(self, tree: Ids) -> Edges:
        others = np.delete(np.arange(self.links.m, dtype=np.int32), self.link_ids(tree))
        return [*self.names.edges(others), *self.names.loops]

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        return self.source.tree_maker(self.link_ids(tree))

    # What a tree is worth

    def value(self, tree: Ids) -> float:
        return loads.congestion(self.graph, self.scale, tree)

    def edge_values(self, tree: Ids) -> list[float]:
        return loads.loads_and_congestions(self.graph, self.scale, tree)[1]

    def heat(self, tree: Ids) -> Floats:
        return np.array(self.edge_values(tree), float)

    def figures(self, tree: Ids) -> dict[str, Column]:
        """The columns of a file of the tree."""
        carried, congestions = loads.loads_and_congestions(self.graph, self.scale, tree)
        figures: dict[str, Column] = {"congestion": congestions}
        if self.scale.capacities is not None:
            figures |= {"carries": carried, "utilisation": [round(100 * x, 2) for x in congestions]}
        if self.graph.is_duplex:
            ways = self.names.pairs(*loads.busy_ends(self.graph, tree))
            figures["busy_from"], figures["busy_to"] = ([str(x[i]) for x in ways] for i in (0, 1))
        if self.graph.scenarios is not None:
            figures["scenario"] = self.worst_scenarios(tree)
        return figures

    def worst_scenarios(self, tree: Ids) -> list[str]:
        """The name of the one in which each edge carries most."""
        names = [str(name) for name in self.model.scenarios or ()]
        return [names[i] for i in loads.worst_cases(self.graph, tree).tolist()]

    def details(self, tree: Ids) -> dict[str, Column]:
        """The columns that the scripts of a report get."""
        carried, congestions = loads.loads_and_congestions(self.graph, self.scale, tree)
        columns: dict[str, Column] = {"load": carried}
        if self.graph.scenarios is not None:
            columns["scenario"] = self.worst_scenarios(tree)
        return columns | ({"utilisation": congestions} if self.scale.capacities else {})

    def changes(self, tree: Ids) -> tuple[list[str], list[str]]:
        """The links to switch on and off, if some are `in_use`."""
        now = tree if self.in_use is None else self.in_use
        return self._link_words(np.setdiff1d(tree, now)), self._link_words(np.setdiff1d(now, tree))

    def _link_words(self, edges: Ids) -> list[str]:
        ends = self.graph.tails[edges], self.graph.heads[edges]
        return [f"{u} - {v}" for u, v in self.names.pairs(*ends)]

    def advice(self, tree: Ids) -> Advice | None:
        if (now := self.in_use) is None:
            return None
        on, off = self.changes(tree)
        steps = [*(f"switch off {x}" for x in off), *(f"switch on {x}" for x in on)]
        return Advice(steps, self.value(now) if len(now) == len(tree) else None, self.value(tree))

    @property
    def words(self) -> Words:
        words = Words("stc" if self.graph.is_plain else "congestion")
        if self.scale.capacities is not None:
            words = Words("utilisation", f"{words.finding} of its capacity", "utilisation")
        if self.scale.is_norm:
            norm = norm_name(self.graph.p)
            words = Words(norm, f"the {norm} of this tree's congestions is {{}}", words.heat)
        if self.in_use is not None:
            words = words._replace(left_out="Links that are then off")
        elif self.scale.capacities is not None or self.model.has_demands:
            words = words._replace(left_out="Links to switch off")
        if (changes := self.graph.changes) is not None:
            scope = f"among the trees with at most {counted(changes.most, 'change')}, "
            words = words._replace(scope=scope)
        return words

    # In a certificate

    def stored(self) -> StoredKeys:
        """The keys that state the problem."""
        graph, scale, limits = self.graph, self.scale, self.scale.capacities
        light, heavy = (values[: graph.m] for values in scale.originals)
        columns = {"weight": light, "tree_weight": heavy, "capacity": limits and limits.originals}
        keys = stored_model(self.names, self.model, columns | {"partition": self.statuses})
        return keys | self.stored_changes()

    def stored_changes(self) -> StoredKeys:
        if (changes := self.graph.changes) is None:
            return {}
        initial = self.edge_names(np.flatnonzero(changes.initial).astype(np.int32))
        return {"initial_tree": json_name(initial), "max_changes": changes.most}

    def with_stored_changes(self, stored: StoredNames, keys: StoredKeys) -> Self:
        if "max_changes" not in keys:
            return self
        listed = self.source.listed(stored.edges(keys["initial_tree"]), self.attributes)
        ids = Match(self.names, listed).edges
        is_initial = np.isin(self.link_ids(np.arange(self.graph.m, dtype=np.int32)), ids)
        return self.starting_from(np.flatnonzero(is_initial).astype(np.int32), keys["max_changes"])

    def identity(self) -> tuple[object, ...]:
        """Equal for problems with the same trees and values, wherever their numbers came from."""
        skipped = *self.model.per_edge, *self.stored_changes()
        return tuple(x for key, x in self.stored().items() if key not in skipped)

    def stored_evidence(self, bound: Bound) -> StoredKeys:
        return as_json(bound.evidence)

    @classmethod
    def from_stored(cls, G: Graph, stored: StoredNames, keys: StoredKeys) -> "UserProblem":
        return pose(G, stored.model(keys)).with_stored_changes(stored, keys)

    def evidence(self, keys: StoredKeys) -> StoredKeys:
        """The inverse of `stored_evidence`."""
        return {key: x for key, x in keys.items() if key not in (*ROWS, *self.stored_changes())}


def pose(G: Graph, model: Model = PLAIN) -> UserProblem:
    source = read(G, model := model.checked())
    model = source.settled(model)
    return UserProblem(source, *scaled(source, model, *source.weights(model)))
