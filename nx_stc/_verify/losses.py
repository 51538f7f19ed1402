"""Comparing each claim of a result about a feeder with the graph."""

from fractions import Fraction

from nx_stc._verify.electrical import electrical_bound
from nx_stc._verify.errors import require, shown
from nx_stc._verify.feeder import PlainFeeder
from nx_stc._verify.fields import Evidence, real
from nx_stc._verify.format import seal

_GRAIN = Fraction(1, 2**80)  # of the tree's loss


def check_loss(G: object, claims: Evidence, tolerance: Fraction, strict: bool) -> tuple[bool, str]:
    """Whether all of the lower bound was rechecked, and the verdict."""
    certificate = claims["certificate"]
    feeder = PlainFeeder(G, certificate)
    graph, kind = feeder.graph, certificate["kind"]
    require(
        (certificate["graph"], claims["nodes"], claims["edge_count"])
        == (graph.fingerprint, len(graph.keys), graph.edge_count),
        "the result belongs to another graph, or to other resistances",
    )
    require(
        certificate["feeder"]["loads"] == feeder.load_fingerprint, "the result is for other loads"
    )
    lower, upper = (real(claims[key], 0, f"`{key}`") for key in ("lower", "upper"))
    loss = feeder.loss(tree := feeder.tree(claims["edges"], "the tree"))
    feeder.require_ratings(tree, tolerance)
    require(
        abs(loss - Fraction(upper)) <= tolerance * loss,
        f"the tree has the loss {float(loss)}, not {upper}",
    )
    require(lower <= upper, "the lower bound exceeds the tree's loss")
    require(claims["optimal"] == (lower == upper), "`optimal` contradicts the bounds")

    require(kind in ("electrical", "search"), f"{shown(kind)} is no kind of bound on a loss")
    proved = electrical_bound(feeder, certificate, loss * _GRAIN) if loss else 0
    is_rechecked = Fraction(lower) <= proved * (1 + tolerance)
    verdict = f"The lower bound {lower} holds."
    if not is_rechecked:
        require(
            kind == "search", f"the certificate proves the lower bound {float(proved)}, not {lower}"
        )
        rest = f"rest of the lower bound {lower} rests on exhaustive search and was not rechecked"
        require(not strict, f"the electrical bound is {float(proved)}; the {rest}")
        verdict = f"The electrical bound {float(proved):.10g} holds. The {rest}."
    require(certificate["seal"] == seal(certificate, lower, upper), "the result was edited")
    return is_rechecked, f"The tree has the loss {upper}. {verdict}{feeder.description}"
