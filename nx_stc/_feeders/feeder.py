"""A graph of any library, read as a feeder."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.messages import first_few
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import breadth_first, component_labels
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import Floats, Ids, Mask
from nx_stc._core.model.instance import Instance
from nx_stc._feeders.loads import LEAST, MOST, LossScale, read_loads
from nx_stc._problem.feasibility import check_partition, cycle_in, named
from nx_stc._problem.functions import EdgeValues
from nx_stc._problem.model import Model, have
from nx_stc._problem.sources.source import MISSING, Source
from nx_stc._problem.values import as_meant, checked


class FeederTerms(NamedTuple):
    """The arguments of `least_loss_tree` that state the problem, but for the partition."""

    sources: Any
    resistance: Any
    load: Any
    initial_tree: Any = None
    max_changes: Any = None


class FeederSource(Source):
    """`lines` is the graph as the user has it, and `sources` are vertices of that.

    In `graph`, the lines of all sources start at the first, so a tree of it is a forest with one
    source in each tree. It has only the lines `kept`. The others are excluded or join two sources,
    and count as `loops`. `start` is the initial tree, if there is one.
    """

    def __init__(self, lines: Source, terms: FeederTerms) -> None:
        self.lines, self.nodes, lines.must_span = lines, lines.nodes, False
        self.sources = self._read_sources(terms.sources)
        self.resistances = self._read_resistances(terms.resistance)
        values, load = self._load_values(terms.load)
        self.loads = read_loads(values, self.sources, self.nodes.__getitem__)
        self._join_sources()
        self.start = None if terms.initial_tree is None else self.tree_ids(terms.initial_tree)
        max_changes = _read_max_changes(terms.max_changes, self.start)
        feeder = Feeder(int(self.sources[0]), self.loads.whole, self.resistances[self.kept])
        initial = None
        if self.start is not None and max_changes is not None:
            is_initial = np.isin(np.arange(self.graph.m), self.start)
            feeder = replace(feeder, initial=is_initial, max_changes=min(max_changes, self.graph.m))
            initial = self.edge_names(np.sort(self.start))
        self.graph = replace(self.graph, feeder=feeder)
        root_error = self.loads.error * math.sqrt(feeder.resistances.sum())
        self.scale = LossScale(
            lines.scale.originals, self.loads.unit, True, is_exact=False, root_error=root_error
        )
        names = [self.nodes[v] for v in self.sources.tolist()]
        stated = FeederTerms(names, lines.model.tree_weight, load, initial, max_changes)
        self.model = Model(
            partition=lines.model.partition, feeder=stated, absent=lines.model.absent
        )

    def _read_sources(self, given: Any) -> Ids:
        index = self.lines._demand_index()
        is_one = isinstance(given, str) or not isinstance(given, Iterable)
        names = [given] if is_one or _is_in(given, index) else list(given)
        if not names:
            raise ValueError("a feeder needs at least one source")
        for name in names:
            if not _is_in(name, index):
                raise nx.NodeNotFound(f"the source {name!r} is not a bus of the graph")
        return np.array(list(dict.fromkeys(index[name] for name in names)), np.int32)

    def _read_resistances(self, given: Any) -> Floats:
        lines = self.lines
        is_bare = all(name == lines.model.partition for name in lines.attribute_names())
        default = 1 if is_bare and isinstance(given, str) and given == "resistance" else MISSING
        values = [1] * lines.graph.m if given is None else lines._values_of(given, default)
        for e, value in enumerate(values):
            if value is MISSING:
                known = have(lines.attribute_names())
                line = lines.describe_edge(e)
                raise ValueError(f"line {line!r} has no resistance {given!r}; the lines {known}")
        result = checked(as_meant(values)[0], "resistance", lines.describe_edge, owner="line")
        for e in np.flatnonzero((result > 0) & ((result < LEAST) | (result > MOST)))[:1].tolist():
            raise ValueError(
                f"line {lines.describe_edge(e)!r} has resistance {result[e]}, but it must be 0 or "
                f"from {LEAST:g} to {MOST:g}"
            )
        _rank_parallel_lines(lines, given, result)
        return result.astype(float)

    def _load_values(self, given: Any) -> tuple[list[Any], Any]:
        """For each bus; and the attribute's name, or else the loads by node."""
        index, values = self.lines._demand_index(), [None] * len(self.nodes)
        if isinstance(given, Hashable) and not callable(given):
            rows, may_lack = self.lines.node_data(), given in self.lines.model.absent
            values = [data.get(given) for data in rows]
            if self.lines.graph.m and not may_lack and all(value is None for value in values):
                known = have(name for data in rows for name in data)
                raise ValueError(f"no node has the attribute {given!r}; the nodes {known}")
            return values, given
        if isinstance(given, list | np.ndarray) and isinstance(self.nodes, range):
            if len(given) != len(self.nodes):
                raise ValueError(f"got {len(given)} loads for {len(self.nodes)} buses")
            given = dict(enumerate(given))
        if not isinstance(given, Mapping):
            raise TypeError(f"load is the name of a node attribute or a dict, not {given!r:.60}")
        for name, value in given.items():
            if name not in index:
                raise ValueError(f"there is a load at {name!r}, which is not a bus of the graph")
            if values[index[name]] is not None:
                raise ValueError(f"bus {name!r} has a load both by its name and by its id")
            values[index[name]] = value
        return values, {v: x for v, x in zip(self.nodes, values, strict=True) if x is not None}

    def _join_sources(self) -> None:
        lines, given = self.lines, self.lines.graph
        place = given.vertices()
        place[self.sources] = self.sources[0]
        self._joined = joined = given.renumbered(place)
        is_included = self._has_status("included")
        self._require_radial(np.flatnonzero(is_included), "the included lines", unfeasible=True)
        is_kept = (joined.tails != joined.heads) & ~self._has_status("excluded")
        self.kept = np.flatnonzero(is_kept).astype(np.int32)
        self.loops = lines.edge_names(np.flatnonzero(~is_kept).astype(np.int32)) + lines.loops
        if stranded := self._unsupplied(self.kept):
            raise nx.NetworkXUnfeasible(f"no line that may be closed supplies {stranded}")
        self._set_edges(joined.tails[is_kept], joined.heads[is_kept])
        none = np.zeros(len(self.kept), np.int64)
        self.graph = Instance(
            *(given.n, self._tails, self._heads, none, none),
            capacities=Capacities.of(np.ones(len(none), np.int32), (0, 1)),
            included=is_included[is_kept] if is_included.any() else None,
            p=2,
        )

    def _has_status(self, status: str) -> Mask:
        statuses = self.lines.statuses
        return np.zeros(self.lines.graph.m, bool) if statuses is None else statuses == status

    def _require_radial(self, ids: Any, what: str, unfeasible: bool = False) -> None:
        joined, ids = self._joined, ids.astype(np.int32)
        forest = greedy_forest(joined.n, joined.tails, joined.heads, ids)
        if len(forest) < len(ids):
            cycle = cycle_in(joined, forest, int(np.setdiff1d(ids, forest)[0]))
            ends = self.lines.graph.ends()[cycle]
            fault = "join two sources" if len(np.unique(ends)) > len(cycle) else "close a cycle"
            error = nx.NetworkXUnfeasible if unfeasible else nx.NetworkXError
            raise error(f"{what} {named(self.lines, cycle)} {fault}")

    def _unsupplied(self, ids: Ids) -> str | None:
        """The buses that these lines do not join to a source, for a message."""
        part = component_labels(self.lines.graph.edge_graph(ids))
        stranded = np.flatnonzero(~np.isin(part, part[self.sources]))
        if not len(stranded):
            return None
        names = first_few((repr(self.nodes[v]) for v in stranded.tolist()), len(stranded))
        return f"the bus{'es' * (len(stranded) > 1)} {names}"

    def tree_ids(self, T: Any) -> Ids:
        ids = self.lines.tree_ids(T)
        self._require_radial(ids, "the closed lines")
        if stranded := self._unsupplied(ids):
            raise nx.NetworkXError(f"the closed lines do not supply {stranded}")
        check_partition(self.lines, ids)
        return np.searchsorted(self.kept, ids).astype(np.int32)

    def flows_and_losses(self, tree: Ids) -> tuple[list[complex], list[float]]:
        """Away from the source, on each line of `tree`. The loads are summed exactly."""
        forest, below = self.graph.edge_graph(tree), list(self.loads.exact)
        places, order, _ = breadth_first(forest, int(self.sources[0]))
        fed, flows, denominator = order[1 : len(tree) + 1], [0j] * len(tree), self.loads.denominator
        parents = forest.tails[places] ^ forest.heads[places] ^ fed
        for place, v, parent in np.c_[places, fed, parents][::-1].tolist():
            (p, q), (more_p, more_q) = below[v], below[parent]
            flows[place] = complex(p / denominator, q / denominator)
            below[parent] = p + more_p, q + more_q
        parts = np.array(flows, complex)
        return flows, (self.resistances[self.kept[tree]] * (parts * parts.conj()).real).tolist()

    def congestion(self, tree: Ids) -> float:
        return math.fsum(self.flows_and_losses(tree)[1])

    def edge_names(self, ids: Ids) -> list[Any]:
        return self.lines.edge_names(self.kept[ids])

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        return self.lines.tree_maker(self.kept[tree])

    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        return list(map(self.lines._values_of(given, missing).__getitem__, self.kept.tolist()))

    def detached(self) -> Source:
        twin = super().detached()
        assert isinstance(twin, FeederSource)
        twin.lines = self.lines.detached()
        return twin


def _rank_parallel_lines(lines: Source, given: Any, resistances: NDArray[Any]) -> None:
    """Make the resistances the tree weights. A tree that names a line only by its ends then means
    the allowed one of least resistance, and a certificate stores them like any edge values."""
    is_kept_as_it_is = isinstance(given, Hashable | EdgeValues)
    lines.model = lines.model._replace(tree_weight=given if is_kept_as_it_is else list(given))
    lines.scale = replace(lines.scale, originals=(lines.scale.originals[0], resistances))
    ranks = np.unique(resistances, return_inverse=True)[1]
    if lines.statuses is not None:
        ranks += len(ranks) * (lines.statuses != "included") * (1 + (lines.statuses == "excluded"))
    lines.graph = replace(lines.graph, w2=lines.graph.w1 + ranks, capacities=None)


def _is_in(name: Any, index: Mapping[Any, int]) -> bool:
    try:
        return name in index
    except TypeError:
        return False


def _read_max_changes(given: Any, start: Ids | None) -> int | None:
    if given is None:
        return None
    if not isinstance(given, numbers.Integral) or isinstance(given, bool) or given < 0:
        raise ValueError(f"max_changes must be None or a whole number, at least 0, not {given!r}")
    if start is None:
        raise ValueError("max_changes counts from an initial_tree, so it needs one")
    return min(int(given), 2**62)
