"""An outcome as the user gets it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar, cast

import networkx as nx
import numpy as np

from nx_stc._common.types import Attributes, Edges, Graph, GraphT, Tree
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.log import Improvement
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.sources import read
from nx_stc._results.display import notebook
from nx_stc._results.outcome import Outcome
from nx_stc._results.stored import Certificate, Claims, StoredResult, certificate_of, loaded, stored

OtherT = TypeVar("OtherT", bound=Graph)
ProblemT = TypeVar("ProblemT", bound=UserProblem)
Parts: TypeAlias = tuple[Outcome, Callable[[], Graph]]
_LEAST_PRECISE = 1e-312  # a smaller float has too few digits for the tolerance


@dataclass(frozen=True, eq=False)
class Result(Generic[GraphT]):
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
    #: The outcome with what makes its tree. A census has only the value until more is asked.
    _parts: Parts | Callable[[], Parts] = field(repr=False)

    @cached_property
    def _made(self) -> Parts:
        return self._parts() if callable(self._parts) else self._parts

    @property
    def _outcome(self) -> Outcome:
        return self._made[0]

    @cached_property
    def tree(self) -> GraphT:
        return cast(GraphT, self._made[1]())

    @cached_property
    def edges(self) -> Edges:
        return self._outcome.problem.edge_names(self._outcome.tree)

    @cached_property
    def left_out(self) -> Edges:
        return self._outcome.problem.left_out(self._outcome.tree)

    @cached_property
    def log(self) -> list[Improvement]:
        return self._outcome.log()

    @cached_property
    def certificate(self) -> Certificate:
        return certificate_of(self._outcome)

    def to_dict(self) -> StoredResult:
        """Return the result as plain data for JSON, in a form that :func:`verify` accepts."""
        return stored(self._outcome)

    @staticmethod
    def from_dict(G: OtherT, data: Claims) -> "Result[OtherT]":
        """Return the result that :meth:`to_dict` stored, in any format version.

        It is first rechecked as by :func:`verify`, which for a long proof takes a while.

        Parameters
        ----------
        G : graph
            The graph that was solved.
        data : dict
            From :meth:`to_dict`, perhaps by way of JSON, or from the command's ``--json``.

        Returns
        -------
        Result
            With the same tree, bounds and evidence. Its `log` has only the final bounds.

        Raises
        ------
        VerificationError
            If `data` belongs to another graph, was edited, or does not hold.

        Examples
        --------
        >>> import json, networkx as nx, nx_stc
        >>> G = nx.wheel_graph(6)
        >>> text = json.dumps(nx_stc.solve(G).to_dict())
        >>> nx_stc.Result.from_dict(G, json.loads(text)).edges
        [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)]
        """
        return result_of(loaded(G, data))

    def _repr_html_(self) -> str:
        """A summary and a picture, for notebooks."""
        node_data: Sequence[Attributes] = []
        if self._outcome.problem.links.n <= notebook.MOST_FOR_COORDINATES:
            node_data = read(self.tree).node_data()
        return notebook.summary(self._outcome, node_data)


#: Whatever the class of its tree.
AnyResult: TypeAlias = Result[Any]
TreeOrResult: TypeAlias = Tree | AnyResult


def result_of(outcome: Outcome) -> AnyResult:
    """It keeps no hold on the user's graph."""
    problem, tree, upper = outcome.problem, outcome.tree, outcome.upper
    if upper < _LEAST_PRECISE and (upper or objective_of(problem.graph).value(tree)):
        raise ValueError("the congestion is too small for a float to hold; use other units")
    private = replace(outcome, problem=problem.detached()), problem.tree_maker(tree)
    return Result(outcome.lower, upper, outcome.is_optimal, outcome.reason, private)


def problem_of(G: Graph, T: TreeOrResult, keywords: Mapping[str, object]) -> UserProblem:
    """A Result brings its model, which the `keywords` override."""
    if isinstance(T, Result):
        return T._outcome.problem.restated(G, keywords)
    return pose(G, Model.of(keywords))


def tree_for(problem: UserProblem, T: TreeOrResult) -> Tree:
    """A Result's tree. Its edge ids would mean other edges in a graph with another order."""
    if not isinstance(T, Result):
        return T
    own, other = T._outcome.problem.names, problem.names
    if own.igraph_ids is None:
        return T.edges
    if other.igraph_ids is None:
        return T.tree.get_edgelist()
    pairs: Any = zip(*((x.tails, x.heads, x.igraph_ids) for x in (own, other)), strict=True)
    return T.edges if all(np.array_equal(*pair) for pair in pairs) else T.tree


def tree_ids(problem: UserProblem, T: TreeOrResult) -> Ids:
    return problem.tree_ids(tree_for(problem, T))


def started(problem: ProblemT, T: TreeOrResult | None, max_changes: int | None) -> ProblemT:
    """With `T` for its initial tree."""
    start = None if T is None else problem.tree_ids(tree_for(problem, T), max_changes is not None)
    return problem.starting_from(start, max_changes)


class TimeLimitExceeded(nx.NetworkXException):
    """An exact function ran out of time.

    Attributes
    ----------
    result : Result
        The best tree and the bounds so far.
    """

    def __init__(self, result: AnyResult, lack: str = "no proof") -> None:
        super().__init__(result, lack)
        self.result, self._lack = result, lack

    def __str__(self) -> str:
        return (
            f"{self._lack} in the time allowed: {self.result.lower} <= stc <= {self.result.upper}"
        )
