"""Recomputing each kind of lower bound from its evidence. docs/certificates.md has the proofs."""

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from nx_stc._verify.dual_pursuit import dual_pursuit
from nx_stc._verify.errors import require
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import kernel_of, require_whole, rounded_up
from nx_stc._verify.product import product
from nx_stc._verify.ring_pursuit import ring_pursuit
from nx_stc._verify.stretches import dual_by_stretches


def _degree(graph: PlainGraph, evidence: dict[str, Any], claim: int) -> int:
    network = kernel_of(graph, evidence["nodes"]) if "nodes" in evidence else graph.network
    return min((sum(row.values()) for row in network.values() if row), default=0)


def _flow(graph: PlainGraph, evidence: dict[str, Any], claim: int) -> int:
    source, sink = map(graph.vertex, evidence["nodes"])
    require(source != sink, "the flow needs two nodes")
    return maximum_flow(graph.network, source, sink)


def _centroid(graph: PlainGraph, evidence: dict[str, Any], claim: int) -> int:
    kernel = kernel_of(graph, evidence["nodes"])
    masses, rate = evidence["masses"], evidence["rate"]
    require(len(masses) == len(kernel), "each node needs a mass")
    require_whole([*masses, rate], "masses")
    senders = [v for v in kernel if masses[v]]
    require(sorted(evidence["senders"]) == senders, "each node with mass must send")
    load: Counter[tuple[int, int]] = Counter()
    for sender, flow in zip(evidence["senders"], evidence["flows"], strict=True):
        received = dict.fromkeys(kernel, 0)
        for (u, v), amount in zip(evidence["edges"], flow, strict=True):
            require(type(amount) is int, "flows must be whole numbers")
            if amount:
                received[u] -= amount
                received[v] += amount
                load[min(u, v), max(u, v)] += abs(amount)
        require(
            all(received[v] >= rate * masses[sender] * masses[v] for v in kernel if v != sender),
            "a flow does not meet its demands",
        )
    usage = max(Fraction(amount, kernel[u][v]) for (u, v), amount in load.items())
    total = sum(masses)
    branch = min(
        total // 2, *(math.ceil(Fraction(total - masses[v], len(kernel[v]))) for v in kernel)
    )
    return rounded_up(kernel, 2 * rate * branch * (total - branch) / usage)


#: The kinds of bound that can be rechecked. Each returns what its evidence proves, in units; one
#: that cannot tell the most is asked about the `claim` alone.
CHECKS: dict[str, Callable[[PlainGraph, dict[str, Any], int], float | Fraction]] = {
    "none": lambda graph, evidence, claim: 0,
    "degree": _degree,
    "flow": _flow,
    "dual": dual_by_stretches,
    "dual_pursuit": dual_pursuit,
    "ring_pursuit": ring_pursuit,
    "product": product,
    "centroid": _centroid,
}
