"""What a run takes over from an earlier result: its tree, and its bound for the same problem."""

import json
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from nx_stc._common.types import Graph, Tree
from nx_stc._core.model.bound import Bound
from nx_stc._problem.model import PER_EDGE, ROWS
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.scale import DECIMAL_NOISE
from nx_stc._problem.stored import StoredNames
from nx_stc._results.result import Result, TreeOrResult
from nx_stc._results.stored import Claims, bound_of, loaded
from nx_stc._verify.errors import VerificationError

_STATING = {*ROWS, "graph", "feeder", "initial_tree", "max_changes"} - {*PER_EDGE}


class Known(NamedTuple):
    """A bound from before, which is worth `lower` in the user's units."""

    lower: float
    bound: Bound


def is_about(problem: UserProblem, certificate: Claims) -> bool:
    """Where the values of the edges came from does not count, since the graph's hash has them."""
    return _statement(problem.stored()) == _statement(certificate)


def _statement(keys: Claims) -> object:
    """Demands may come in any order, and unless `duplex` from either end."""
    stating = json.loads(json.dumps({key: keys.get(key) for key in _STATING}))

    def in_order(rows: list[list[object]] | None) -> object:
        pairs = (([*map(json.dumps, row[:2])], row[2]) for row in rows or ())
        return sorted((ends if stating["duplex"] else sorted(ends), x) for ends, x in pairs)

    cases = [(name, in_order(rows)) for name, rows in stating["scenarios"] or ()]
    return stating | {
        "demands": [keys.get("demands") is None, in_order(stating["demands"])],
        "scenarios": cases,
    }


def known_from(problem: UserProblem, lower: float, bound: Bound) -> Known:
    """A float may lie just below the ratio that it stands for."""
    limit = Fraction(lower) * Fraction(1 + DECIMAL_NOISE if isinstance(lower, float) else 1)
    return Known(lower, replace(bound, value=problem.scale.units_within(limit)))


def tree_in(G: Graph, given: TreeOrResult | Claims | None) -> TreeOrResult | None:
    """Of a stored result, its edges."""
    if not isinstance(given, Mapping):
        return given
    if not isinstance(given.get("edges"), list | tuple):
        raise TypeError("initial_tree is a dict, but not that of a result")
    try:
        edges: Tree = StoredNames(G).edges(given["edges"])
    except (KeyError, TypeError):
        raise nx.NetworkXError("the stored tree has an edge that G does not have") from None
    return edges


def bound_in(G: Graph, problem: UserProblem, given: object) -> Known | None:
    """A stored bound is rechecked. One without evidence gets the kind "stored"."""
    if isinstance(given, Result):
        if not is_about(problem, given._outcome.problem.stored()):
            return None
        lower, is_own = given.lower, bool(given._outcome.rows)
        bound = bound_of(problem, StoredNames(G), given.certificate)
    elif isinstance(given, Mapping) and "certificate" in given:
        try:
            outcome = loaded(G, given)
        except VerificationError as error:
            if "another graph" in str(error):
                return None
            raise
        if not is_about(problem, outcome.problem.stored()):
            return None
        lower, bound, is_own = outcome.lower, outcome.bound, False
    else:
        return None
    return known_from(problem, lower, bound if is_own or bound.is_checkable else Bound(0, "stored"))
