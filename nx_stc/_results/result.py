"""What a search returns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.search.log import Improvement
from nx_stc._feeders.feeder import FeederSource
from nx_stc._feeders.stored import feeder_hashes, feeder_keys
from nx_stc._problem import Model, Source, read
from nx_stc._problem.feasibility import check_partition
from nx_stc._problem.sources.source import gc_paused
from nx_stc._results.display import notebook
from nx_stc._results.display.verdict import Verdict
from nx_stc._results.display.view import TreeView
from nx_stc._verify.format import FORMAT_VERSION, fingerprint, json_name, name_keys, seal
from nx_stc._verify.kinds import KINDS


def reason_for(source: Source, bound: Bound) -> str:
    ends = bound.evidence.get("ends", slice(2))
    pair = [] if bound.vertices is None else [source.nodes[v] for v in bound.vertices[ends]]
    return KINDS[bound.kind].reason.format(*pair, **bound.evidence)


@dataclass(frozen=True, eq=False)
class Result:
    """The best tree found, and what is proved about stc.

    :func:`solve` and :func:`least_loss_tree` return one. A notebook shows it as a summary with a
    picture, and :func:`write_report` as a page to explore.

    Attributes
    ----------
    lower, upper : int or float
        ``lower <= stc <= upper``, and `upper` is the congestion of `tree`. From
        :func:`least_loss_tree`, they bound the loss instead.
    optimal : bool
        Whether the bounds meet.
    reason : str
        What proves `lower`.
    tree : graph
        Of the input's class, with the attributes that the input had when it was solved.
    edges : list
        The tree's edges: ``(u, v)``, ``(u, v, key)`` or igraph edge ids.
    left_out : list
        All other edges, self-loops included, named in the same way: the links to block.
    log : list
        A named tuple ``(seconds, lower, upper, strategy)`` for each improvement, thinned if there
        are thousands. The last has the result's bounds. It is not stored, and the strategies'
        names may change between releases.
    certificate : dict
        What :func:`verify` needs to recheck `lower`.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> result = nx_stc.solve(nx.cycle_graph(4))
    >>> result.lower, result.upper, result.optimal, len(result.edges), len(result.left_out)
    (2, 2, True, 3, 1)
    """

    lower: int | float
    upper: int | float
    optimal: bool
    reason: str
    _source: Source = field(repr=False)
    _tree_ids: Ids = field(repr=False)
    _make_tree: Callable[[], Any] = field(repr=False)
    _bound: Bound = field(repr=False)
    _rows: Sequence[Improvement] = field(default=(), repr=False)  # in the core's units

    @classmethod
    def _of(
        cls,
        source: Source,
        tree: Ids,
        lower: float,
        upper: float,
        bound: Bound,
        rows: Sequence[Improvement] = (),
    ) -> "Result":
        private = source.detached(), tree, source.tree_maker(tree), bound, rows
        return cls(lower, upper, lower == upper, reason_for(source, bound), *private)

    @cached_property
    def tree(self) -> Any:
        return self._make_tree()

    @cached_property
    def edges(self) -> list[Any]:
        return self._source.edge_names(self._tree_ids)

    @cached_property
    def left_out(self) -> list[Any]:
        others = np.delete(np.arange(self._source.graph.m, dtype=np.int32), self._tree_ids)
        return self._source.edge_names(others) + self._source.loops

    @cached_property
    def log(self) -> list[Improvement]:
        *earlier, last = self._rows or [Improvement(0.0, 0, 0, "stored")]
        value, rows = self._source.scale.value, dict[Any, Improvement]()
        for seconds, lower, upper, strategy in earlier:  # rounded weights may put them a hair off
            bounds = min(value(lower), self.lower), max(value(upper), self.upper)
            rows.setdefault(bounds, Improvement(seconds, *bounds, strategy))
        rows.setdefault((self.lower, self.upper), last._replace(lower=self.lower, upper=self.upper))
        return list(rows.values())

    @cached_property
    def certificate(self) -> dict[str, Any]:
        return self._new_certificate()

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data for JSON, in a form that :func:`verify` accepts."""
        with gc_paused():
            edges, certificate = json_name(self.edges), self._new_certificate()
        return {
            "format_version": FORMAT_VERSION,
            "nodes": len(self._source.nodes),
            "edge_count": self._source.edge_count,
            "lower": self.lower,
            "upper": self.upper,
            "optimal": self.optimal,
            "reason": self.reason,
            "edges": edges,
            "certificate": certificate,
        }

    @property
    def _verdict(self) -> Verdict:
        return Verdict(self._source, self.lower, self.upper, self.reason, self._bound.is_checkable)

    def _is_about(self, source: Source) -> bool:
        """Whether that has the same problem, so that the bounds hold for it."""
        return _problem(source) == _problem(self._source)

    def _repr_html_(self) -> str:
        """A summary and a picture, for notebooks."""
        node_data = []
        if len(self._source.nodes) <= notebook.MOST_FOR_COORDINATES:
            node_data = read(self.tree).node_data()
        return notebook.summary(TreeView.of(self._source, self._tree_ids), self._verdict, node_data)

    def _new_certificate(self) -> dict[str, Any]:
        source, bound = self._source, self._bound
        if isinstance(source, FeederSource):
            keys = {"format_version": FORMAT_VERSION, "kind": bound.kind} | feeder_keys(
                source, bound
            )
            return keys | {"seal": seal(keys, self.lower, self.upper)}
        graph, model = source.graph, source.stated_model()
        weight, tree_weight, capacity, partition = source.stored_weights()
        certificate = {
            "format_version": FORMAT_VERSION,
            "kind": bound.kind,
            "weight": json_name(weight),
            "tree_weight": json_name(tree_weight),
            "graph": _graph_hash(source),
        }
        stated = {"capacity": capacity, "demands": model.demands, "partition": partition}
        certificate |= {key: json_name(value) for key, value in stated.items() if value is not None}
        if graph.is_duplex:
            certificate["duplex"] = True
        if graph.p < math.inf:
            certificate["p"] = graph.p
        if bound.vertices is not None:
            certificate["nodes"] = [json_name(source.nodes[v]) for v in bound.vertices.tolist()]
        certificate |= _as_json(bound.evidence)
        return certificate | {"seal": seal(certificate, self.lower, self.upper)}


def _graph_hash(source: Source) -> str:
    graph, capacities = source.graph, source.scale.capacities
    arrays = graph.tails, graph.heads, *source.scale.originals
    columns = [array[: graph.m].tolist() for array in arrays]
    if capacities is not None:
        columns.append(capacities.originals)
    if source.statuses is not None:
        columns.append(source.statuses.tolist())
    return fingerprint(name_keys(source.nodes), zip(*columns, strict=True))


def _problem(source: Source) -> tuple[object, ...]:
    """All that a problem takes from the user's graph and keywords, in a form to compare."""
    if isinstance(source, FeederSource):
        return feeder_hashes(source)
    model = source.stated_model()
    return _graph_hash(source), model.demands, model.p, model.duplex


def _as_json(evidence: dict[str, Any]) -> dict[str, Any]:
    def plain(key: str, value: Any) -> Any:
        if key == "parts":
            return list(map(_as_json, value))
        return value if isinstance(value, str) else np.asarray(value).tolist()

    return {key: plain(key, value) for key, value in evidence.items()}


def load_tree(G: Any, tree: Any, *keywords: Any) -> tuple[Source, Ids]:
    """Read `G` and a tree of it. A Result brings its model, which the `keywords` override."""
    model = Model()
    if isinstance(tree, Result):
        model, tree = tree._source.stated_model(), tree.edges
    model = model.overridden(*keywords)
    source = read(G, model)
    ids = source.tree_ids(tree)
    check_partition(source, ids)
    return source, ids


class TimeLimitExceeded(nx.NetworkXException):
    """An exact function ran out of time.

    Attributes
    ----------
    result : Result
        The best tree and the bounds so far.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"no proof in the time allowed: {self.result.lower} <= stc <= {self.result.upper}"
