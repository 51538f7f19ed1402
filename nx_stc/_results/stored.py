"""An outcome as plain data, as in docs/certificates.md, and back from every format version."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NotRequired, TypeAlias, TypedDict, cast

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Edges, Graph
from nx_stc._core.model.bound import Bound
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.stored import StoredNames
from nx_stc._results.outcome import Outcome
from nx_stc._verify.check import check
from nx_stc._verify.errors import require
from nx_stc._verify.format import FORMAT_VERSION, json_name, seal


class Certificate(TypedDict):
    """It also has the keys that state its problem, and the evidence of its `kind`."""

    format_version: int
    kind: str
    graph: str
    nodes: NotRequired[list[object]]
    seal: str


class StoredResult(TypedDict):
    format_version: int
    nodes: int
    edge_count: int
    lower: float
    upper: float
    optimal: bool
    reason: str
    edges: Edges
    certificate: Certificate


#: As it comes from JSON, before the checker has seen it.
Claims: TypeAlias = Mapping[str, Any]


def certificate_of(outcome: Outcome) -> Certificate:
    problem, bound = outcome.problem, outcome.bound
    keys = {"format_version": FORMAT_VERSION, "kind": bound.kind} | problem.stored()
    if bound.vertices is not None:
        keys["nodes"] = [json_name(problem.names.nodes[v]) for v in bound.vertices.tolist()]
    keys |= problem.stored_evidence(bound)
    return cast(Certificate, keys | {"seal": seal(keys, outcome.lower, outcome.upper)})


def stored(outcome: Outcome) -> StoredResult:
    with gc_paused():
        return StoredResult(
            format_version=FORMAT_VERSION,
            nodes=len(outcome.problem.names.nodes),
            edge_count=outcome.problem.names.edge_count,
            lower=outcome.lower,
            upper=outcome.upper,
            optimal=outcome.is_optimal,
            reason=outcome.reason,
            edges=json_name(outcome.problem.edge_names(outcome.tree)),
            certificate=certificate_of(outcome),
        )


def loaded(G: Graph, claims: Claims) -> Outcome:
    """Or a VerificationError, unless the checker accepts the `claims` for `G`."""
    require(isinstance(claims, Mapping), f"expected a result's dict, not {type(claims).__name__}")
    names = StoredNames(G)
    check(G, claims, None)
    certificate = claims["certificate"]
    keys = _own_keys(certificate)
    kind = next((x for x in UserProblem.__subclasses__() if x.mark in keys), UserProblem)
    problem = kind.from_stored(G, names, keys)
    bound = bound_of(problem, names, certificate)
    tree = problem.tree_ids(names.edges(claims["edges"]))
    outcome = Outcome(problem, tree, claims["lower"], claims["upper"], bound)
    return _migrated(outcome, certificate["format_version"])


def bound_of(problem: UserProblem, names: StoredNames, certificate: Claims) -> Bound:
    """Without its value, which is in the core's units."""
    vertices = names.vertices(certificate["nodes"]) if "nodes" in certificate else None
    return Bound(0, certificate["kind"], vertices, problem.evidence(_own_keys(certificate)))


def _own_keys(certificate: Claims) -> dict[str, Any]:
    return {key: x for key, x in certificate.items() if key not in Certificate.__annotations__}


def _migrated(outcome: Outcome, version: int) -> Outcome:
    """Each version has only added keys, except that the first took a float32 at its exact value."""
    if version == 1 and not math.isclose(now := outcome.problem.value(outcome.tree), outcome.upper):
        lower = now if outcome.is_optimal else outcome.lower * (1 - 1e-3)
        return replace(outcome, lower=lower, upper=now)
    return outcome
