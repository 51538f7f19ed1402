"""Comparing each claim of a result with the graph."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nx_stc._verify.bounds import CHECKS
from nx_stc._verify.format import FORMAT_VERSION, seal
from nx_stc._verify.graph import PlainGraph, VerificationError, require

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


def check(G: Any, result: Any) -> Verification:
    if not hasattr(G, "is_directed"):
        raise TypeError(f"expected a graph, not {type(G).__name__}")
    claims = result.to_dict() if hasattr(result, "to_dict") else result
    require(isinstance(claims, Mapping), "expected a Result or its dict")
    try:
        return _check_claims(G, claims)
    except VerificationError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error!r}") from error


def _check_claims(G: Any, claims: Mapping[str, Any]) -> Verification:
    certificate, lower, upper = claims["certificate"], claims["lower"], claims["upper"]
    for version in claims["format_version"], certificate["format_version"]:
        require(
            version == FORMAT_VERSION,
            f"the result has format version {version!r}; this nx-stc reads {FORMAT_VERSION}",
        )
    graph = PlainGraph(G, certificate["weight"], certificate["tree_weight"])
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
        proved = CHECKS[kind](graph, certificate) * graph.unit
        require(
            lower <= proved * (1 + slack),
            f"the certificate proves the lower bound {shown(proved)}, not {lower}",
        )
        verdict = "holds"
    else:
        verdict = f"rests on {_UNCHECKABLE[kind]} and was not rechecked"
    require(certificate["seal"] == seal(certificate, lower, upper), "the result was edited")
    message = f"The tree has congestion {upper}. The lower bound {lower} {verdict}."
    return Verification(kind in CHECKS, message)
