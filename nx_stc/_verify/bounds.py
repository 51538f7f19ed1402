"""Recomputing the two simplest lower bounds. docs/bounds.md has the proofs."""

from nx_stc._verify.errors import require
from nx_stc._verify.fields import Evidence
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import kernel_of


def degree(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    network = kernel_of(graph, evidence["nodes"]) if "nodes" in evidence else graph.network
    return min((sum(row.values()) for row in network.values() if row), default=0)


def flow(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    ends = graph.positions(evidence["nodes"])
    require(len(ends) == 2, "the flow needs two nodes")
    return maximum_flow(None, graph.network, *ends)
