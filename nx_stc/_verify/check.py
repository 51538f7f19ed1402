"""Comparing each claim of a result with the graph."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nx_stc._verify.centroid.holdings import require_no_centroid
from nx_stc._verify.demands import all_totals
from nx_stc._verify.errors import VerificationError, require, shown
from nx_stc._verify.fields import Evidence, listed, real, whole
from nx_stc._verify.format import FORMAT_VERSION, seal
from nx_stc._verify.graph import PlainGraph, initial_edges
from nx_stc._verify.kinds import KINDS, Kind
from nx_stc._verify.losses import check_loss
from nx_stc._verify.norms import norm, sum_of_parts
from nx_stc._verify.proof.replay import Progress, check_proof
from nx_stc._verify.reading import Terms, as_graph, describe, require_attributes
from nx_stc._verify.routing import Block

_TOLERANCE = Fraction(1, 10**9)
_EXACT_FLOATS = 2**52
_UNCHECKABLE = {
    "search": "exhaustive search",
    "tight": "an exhaustive search of the cactus of minimum cuts",
    "blocks": "bounds for very many blocks",
    "plugin": "another solver's exhaustive search",
    "stored": "the word of an earlier result",
}


@dataclass(frozen=True)
class Verification:
    """What :func:`verify` confirmed: always the tree, and the bound if `lower_rechecked`.

    It is true only if both were confirmed, so ``assert verify(G, result)`` lets no claim pass that
    anyone could have written.

    Attributes
    ----------
    lower_rechecked : bool
        Whether the lower bound was confirmed too. It is False if the bound rests on an exhaustive
        search that left no proof.
    message : str
        The verdict in words, which is also what ``print`` shows.
    """

    lower_rechecked: bool
    message: str

    def __bool__(self) -> bool:
        return self.lower_rechecked

    def __str__(self) -> str:
        return self.message


def check(
    G: Any, result: Any, terms: Terms | None, progress: Progress | None = None, strict: bool = False
) -> Verification:
    """Without `terms`, the result's own are taken."""
    G = as_graph(G)
    claims = result.to_dict() if hasattr(result, "to_dict") else result
    require(isinstance(claims, Mapping), "expected a Result or its dict")
    try:
        return _check_claims(G, claims, terms, progress, strict)
    except VerificationError:
        raise
    except RecursionError:  # nothing here calls itself, but for names and JSON
        raise VerificationError("the result or a name in it is nested too deeply") from None
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error!r:.200}") from error


def _check_claims(
    G: object, claims: Evidence, fixed: Terms | None, progress: Progress | None, strict: bool
) -> Verification:
    _require_known_version(claims)
    if "feeder" in claims["certificate"]:
        require(fixed is None, "the result is about a feeder's loss, not about a congestion")
        return Verification(*check_loss(G, claims, _TOLERANCE, strict))
    graph, terms = _problem(G, claims, fixed)
    certificate, p = claims["certificate"], terms.p or math.inf
    lower, upper = (real(claims[key], 0, f"`{key}`") for key in ("lower", "upper"))
    slack = _tolerance(graph, p)
    in_users_terms = float if slack else int

    tree = graph.rated_edges(listed(claims["edges"], "the tree's edges"))
    load = norm([value for _, value in tree], p) * graph.unit
    require(
        abs(load - Fraction(upper)) <= slack * load,
        f"the tree has congestion {in_users_terms(load)}, not {upper}",
    )
    scope = _require_few_changes(graph, claims) if "max_changes" in certificate else ""
    require(lower <= upper, "the lower bound exceeds the tree's congestion")
    require(claims["optimal"] == (lower == upper), "`optimal` contradicts the bounds")

    kind, claim = certificate["kind"], Fraction(lower) / (1 + slack) / graph.unit
    verdict = "holds"
    if "scenario" in certificate:  # of the stored ones, whose order the caller's need not have
        graph = graph if fixed is None else _problem(G, claims, None)[0]
        graph.demands += graph.scenarios[
            whole(certificate["scenario"], range(len(graph.scenarios)), "the scenario")
        ]
    if kind in _UNCHECKABLE:
        verdict = f"rests on {_UNCHECKABLE[kind]} and was not rechecked"
        require(not strict, f"the lower bound {lower} {verdict}")
    elif kind == "proof":
        require(p == math.inf, "a proof is about the maximum")
        check_proof(graph, certificate, claim, progress)
    else:
        if p < math.inf:
            require(kind == "sum", "the bound on a norm is a sum")
            proved = sum_of_parts(graph, certificate, tree, p)
        else:
            proved = _proved(graph, certificate, claim)
        value = in_users_terms(min(proved, claim) * graph.unit)
        require(claim <= proved, f"the certificate proves the lower bound {value}, not {lower}")
    require(certificate["seal"] == seal(certificate, lower, upper), "the result was edited")
    message = f"The tree has congestion {upper}. The lower bound {lower} {verdict}."
    message += describe(G, terms, are_stored=fixed is None) + scope
    return Verification(kind not in _UNCHECKABLE, message)


def _require_few_changes(graph: PlainGraph, claims: Evidence) -> str:
    """Return what to say of them."""
    initial, most = initial_edges(graph, claims["certificate"])
    tree = set(map(graph.place, claims["edges"]))
    require(len(initial - tree) <= most, "the tree has too many changes")
    return (
        f" Only trees count that replace at most {most} of the edges of an initial tree, which is "
        "stored in the result."
    )


def _require_known_version(claims: Evidence) -> None:
    for version in claims["format_version"], claims["certificate"]["format_version"]:
        require(
            type(version) is int and 1 <= version <= FORMAT_VERSION,
            f"the result has format version {shown(version)}; we read 1 to {FORMAT_VERSION}",
        )


def _problem(G: object, claims: Evidence, fixed: Terms | None) -> tuple[PlainGraph, Terms]:
    """The graph under the `fixed` terms or the result's own, if the result is about that."""
    certificate = claims["certificate"]
    stored = Terms(
        certificate["weight"], certificate["tree_weight"], *map(certificate.get, Terms._fields[2:])
    )
    if stored.p is not None:
        stored = stored._replace(p=float(real(stored.p, 1, "p")))
    if stored.duplex is not None:
        is_sound = stored.duplex is True and stored.has_demands and stored.p is None
        require(is_sound, "`duplex` must be true, with demands and without p")
    require(stored.scenarios is None or stored.p is None, "scenarios cannot go with p")
    terms = fixed or stored
    require_attributes(G, fixed or Terms())
    require(
        terms.duplex == stored.duplex, f"the result is {'not ' * (not stored.duplex)}for duplex"
    )
    graph = PlainGraph(G, terms, certificate["format_version"], certificate["graph"])
    require(
        fixed is None or all_totals(graph, fixed) == all_totals(graph, stored),
        "the result is for other demands",
    )
    require(
        (certificate["graph"], claims["nodes"], claims["edge_count"])
        == (graph.fingerprint, len(graph.keys), graph.edge_count),
        "the result belongs to another graph, or to other weights or capacities",
    )
    require(terms.p == stored.p, "the result is for another p")
    return graph, terms


def _tolerance(graph: PlainGraph, p: float) -> Fraction:
    """The problem alone decides this. Integers are compared exactly, unless a sum is too large for
    the floats in which norms are computed."""
    if graph.is_float or graph.has_capacities:
        return _TOLERANCE
    if p == math.inf:
        return Fraction(0)
    if p > 1:
        return _TOLERANCE
    amounts = [amount for u, v, amount in graph.demands if u != v]
    step = math.gcd(*amounts, *(w for edge in graph.edges for w in (edge.w1, edge.w2))) or 1
    total = sum(amounts) + sum(edge.w2 for edge in graph.edges)
    return Fraction(0) if total // step * len(graph.keys) < _EXACT_FLOATS else _TOLERANCE


def _proved(graph: PlainGraph, certificate: Evidence, claim: Fraction) -> Any:
    """What a certificate about the maximum proves, in units."""
    kind = certificate["kind"]
    _, of_loads, of_block, of_traffic = KINDS.get(kind, Kind(""))
    if of_traffic is not None:
        require_no_centroid(graph, certificate, claim, of_traffic)
        return claim
    if of_block is not None:
        block = Block(graph, certificate["nodes"])
        return block.rounded_up(of_block(block, certificate))
    if of_loads is None:
        raise VerificationError(f"{shown(kind)} is no kind of certificate")
    if kind == "none" or graph.is_plain:
        return of_loads(graph, certificate, math.ceil(claim))
    block = Block(graph, certificate["nodes"])
    load = of_loads(graph, certificate, block.least_load(claim))
    return block.rounded_up(block.over_widest(load))
