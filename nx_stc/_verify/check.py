"""Comparing each claim of a result with the graph."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nx_stc._verify.bounds import CHECKS
from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.format import FORMAT_VERSION, seal
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.reading import describe_weights

_FLOAT_TOLERANCE = Fraction(1, 10**9)
_UNCHECKABLE = {
    "search": "exhaustive search",
    "tight": "an exhaustive search of the cactus of minimum cuts",
    "plugin": "another solver's exhaustive search",
}


@dataclass(frozen=True)
class Verification:
    """What :func:`verify` confirmed: always the tree, and the bound if `lower_rechecked`."""

    lower_rechecked: bool
    message: str

    def __str__(self) -> str:
        return self.message


def check(G: Any, result: Any, weights: tuple[Any, Any] | None) -> Verification:
    """Without `weights`, the result's own are taken."""
    if not hasattr(G, "is_directed"):
        raise TypeError(f"expected a graph, not {type(G).__name__}")
    claims = result.to_dict() if hasattr(result, "to_dict") else result
    require(isinstance(claims, Mapping), "expected a Result or its dict")
    try:
        return _check_claims(G, claims, weights)
    except VerificationError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error!r}") from error


def _check_claims(
    G: Any, claims: Mapping[str, Any], weights: tuple[Any, Any] | None
) -> Verification:
    certificate, lower, upper = claims["certificate"], claims["lower"], claims["upper"]
    for version in claims["format_version"], certificate["format_version"]:
        require(
            version in range(1, FORMAT_VERSION + 1),
            f"the result has format version {version!r}; we read 1 to {FORMAT_VERSION}",
        )
    weight, tree_weight = weights or (certificate["weight"], certificate["tree_weight"])
    graph = PlainGraph(G, weight, tree_weight, certificate["format_version"])
    require(
        (certificate["graph"], claims["nodes"], claims["edge_count"])
        == (graph.fingerprint, len(graph.keys), graph.edge_count),
        "the result belongs to another graph, or to other weights",
    )

    slack = _FLOAT_TOLERANCE if graph.is_float else 0
    load = graph.congestion(claims["edges"]) * graph.unit
    shown = float if graph.is_float else int
    require(
        abs(load - Fraction(upper)) <= slack * load,
        f"the tree has congestion {shown(load)}, not {upper}",
    )
    require(lower <= upper, "the lower bound exceeds the tree's congestion")
    require(claims["optimal"] == (lower == upper), "`optimal` contradicts the bounds")

    kind = certificate["kind"]
    if kind in CHECKS:
        claim = math.ceil(Fraction(lower) / (1 + slack) / graph.unit)
        proved = CHECKS[kind](graph, certificate, claim) * graph.unit
        require(
            lower <= proved * (1 + slack),
            f"the certificate proves the lower bound {shown(proved)}, not {lower}",
        )
        verdict = "holds"
    else:
        verdict = f"rests on {_UNCHECKABLE[kind]} and was not rechecked"
    require(certificate["seal"] == seal(certificate, lower, upper), "the result was edited")
    message = f"The tree has congestion {upper}. The lower bound {lower} {verdict}."
    message += describe_weights(G, weight, tree_weight, are_stored=weights is None)
    return Verification(kind in CHECKS, message)
