"""Comparing each claim of a result with the graph."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nx_stc._verify.bounds import CHECKS
from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.format import FORMAT_VERSION, name_key, seal
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.norms import norm, sum_of_parts
from nx_stc._verify.proof.replay import check_proof
from nx_stc._verify.reading import Terms, describe
from nx_stc._verify.routing import BLOCK_CHECKS, Block

_FLOAT_TOLERANCE = Fraction(1, 10**9)
_UNCHECKABLE = {
    "search": "exhaustive search",
    "tight": "an exhaustive search of the cactus of minimum cuts",
    "blocks": "bounds for very many blocks",
    "plugin": "another solver's exhaustive search",
}


@dataclass(frozen=True)
class Verification:
    """What :func:`verify` confirmed: always the tree, and the bound if `lower_rechecked`."""

    lower_rechecked: bool
    message: str

    def __str__(self) -> str:
        return self.message


#: Given the number of words in a proof, it returns what is told of each piece.
Progress = Callable[[int], Callable[[int], object]]


def check(
    G: Any, result: Any, terms: Terms | None, progress: Progress | None = None
) -> Verification:
    """Without `terms`, the result's own are taken."""
    if not hasattr(G, "is_directed"):
        raise TypeError(f"expected a graph, not {type(G).__name__}")
    claims = result.to_dict() if hasattr(result, "to_dict") else result
    require(isinstance(claims, Mapping), "expected a Result or its dict")
    try:
        return _check_claims(G, claims, terms, progress)
    except VerificationError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error!r}") from error


def _check_claims(
    G: Any, claims: Mapping[str, Any], fixed: Terms | None, progress: Progress | None
) -> Verification:
    certificate, lower, upper = claims["certificate"], claims["lower"], claims["upper"]
    for version in claims["format_version"], certificate["format_version"]:
        require(
            version in range(1, FORMAT_VERSION + 1),
            f"the result has format version {version!r}; we read 1 to {FORMAT_VERSION}",
        )
    stored = Terms(
        certificate["weight"], certificate["tree_weight"], *map(certificate.get, Terms._fields[2:])
    )
    terms = fixed or stored
    graph = PlainGraph(G, terms, certificate["format_version"])
    require(_pairs(terms.demands) == _pairs(stored.demands), "the result is for other demands")
    require(
        (certificate["graph"], claims["nodes"], claims["edge_count"])
        == (graph.fingerprint, len(graph.keys), graph.edge_count),
        "the result belongs to another graph, or to other weights or capacities",
    )

    require(terms.p == stored.p, "the result is for another p")
    p = math.inf if terms.p is None else terms.p
    require(p >= 1, "p must be at least 1")
    is_float = graph.is_float or graph.has_capacities or (p < math.inf and type(upper) is float)
    slack = _FLOAT_TOLERANCE if is_float else 0
    tree = graph.rated_edges(claims["edges"])
    load = norm([value for _, value in tree], p) * graph.unit
    shown = float if is_float else int
    require(
        abs(load - Fraction(upper)) <= slack * load,
        f"the tree has congestion {shown(load)}, not {upper}",
    )
    require(lower <= upper, "the lower bound exceeds the tree's congestion")
    require(claims["optimal"] == (lower == upper), "`optimal` contradicts the bounds")

    kind = certificate["kind"]
    is_checkable = kind not in _UNCHECKABLE
    claim = Fraction(lower) / (1 + slack) / graph.unit
    if kind == "proof":
        require(p == math.inf, "a proof is about the maximum")
        check_proof(graph, certificate, claim, progress)
        verdict = "holds"
    elif is_checkable:
        if p < math.inf:
            require(kind == "sum", "the bound on a norm is a sum")
            proved = sum_of_parts(graph, certificate, tree, p) * graph.unit
        else:
            proved = _proved(graph, certificate, claim) * graph.unit
        require(
            lower <= proved * (1 + slack),
            f"the certificate proves the lower bound {shown(proved)}, not {lower}",
        )
        verdict = "holds"
    else:
        verdict = f"rests on {_UNCHECKABLE[kind]} and was not rechecked"
    require(certificate["seal"] == seal(certificate, lower, upper), "the result was edited")
    message = f"The tree has congestion {upper}. The lower bound {lower} {verdict}."
    message += describe(G, terms, are_stored=fixed is None)
    return Verification(is_checkable, message)


def _proved(graph: PlainGraph, certificate: dict[str, Any], claim: Fraction) -> Any:
    kind = certificate["kind"]
    if kind == "none" or (graph.is_plain and kind in CHECKS):
        return CHECKS[kind](graph, certificate, math.ceil(claim))
    block = Block(graph, certificate["nodes"])
    if kind in BLOCK_CHECKS:
        return block.rounded_up(BLOCK_CHECKS[kind](block, certificate))
    load = CHECKS[kind](graph, certificate, block.least_load(claim))
    return block.rounded_up(block.over_widest(load))


def _pairs(demands: Any) -> Any:
    """The total between each pair of nodes."""
    if demands is None:
        return None
    totals: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    for u, v, amount in demands:
        totals[frozenset((name_key(u), name_key(v)))] += Fraction(
            f"{amount:.14g}" if isinstance(amount, float) else amount
        )
    return totals
