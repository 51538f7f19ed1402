"""What a search returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import networkx as nx

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Attributes
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.search.log import Improvement
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.sources import read
from nx_stc._results.display import notebook
from nx_stc._results.display.verdict import Verdict
from nx_stc._results.display.view import TreeView
from nx_stc._verify.format import FORMAT_VERSION, json_name, seal
from nx_stc._verify.kinds import KINDS


def reason_for(source: UserProblem, bound: Bound) -> str:
    ends = bound.evidence.get("ends", slice(2))
    pair = [] if bound.vertices is None else [source.names.nodes[v] for v in bound.vertices[ends]]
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
    _source: UserProblem = field(repr=False)
    _tree_ids: Ids = field(repr=False)
    _make_tree: Callable[[], Any] = field(repr=False)
    _bound: Bound = field(repr=False)
    _rows: Sequence[Improvement] = field(default=(), repr=False)  # in the core's units

    @classmethod
    def _of(
        cls,
        source: UserProblem,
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
        return self._source.left_out(self._tree_ids)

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
            "nodes": len(self._source.names.nodes),
            "edge_count": self._source.names.edge_count,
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

    def _is_about(self, source: UserProblem) -> bool:
        """Whether that has the same problem, so that the bounds hold for it."""
        return source.identity() == self._source.identity()

    def _repr_html_(self) -> str:
        """A summary and a picture, for notebooks."""
        node_data: Sequence[Attributes] = []
        if len(self._source.names.nodes) <= notebook.MOST_FOR_COORDINATES:
            node_data = read(self.tree).node_data()
        return notebook.summary(TreeView.of(self._source, self._tree_ids), self._verdict, node_data)

    def _new_certificate(self) -> dict[str, Any]:
        source, bound = self._source, self._bound
        keys = {"format_version": FORMAT_VERSION, "kind": bound.kind} | source.stored()
        if bound.vertices is not None:
            keys["nodes"] = [json_name(source.names.nodes[v]) for v in bound.vertices.tolist()]
        keys |= source.stored_evidence(bound)
        return keys | {"seal": seal(keys, self.lower, self.upper)}


def load_tree(G: Any, tree: Any, keywords: Mapping[str, object]) -> tuple[UserProblem, Ids]:
    """Read `G` and a tree of it. A Result brings its model, which the `keywords` override."""
    if isinstance(tree, Result):
        problem, tree = tree._source.restated(G, keywords), tree.edges
    else:
        problem = pose(G, Model.of(keywords))
    return problem, problem.tree_ids(tree)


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
