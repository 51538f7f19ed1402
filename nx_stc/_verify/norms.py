"""Rechecking a bound on a p-norm, which adds up over bridges and blocks.

Real powers and lengths are taken in floats. Their errors are far below the tolerance of such a
result. A result without a tolerance has p = 1 and no capacities, and then every number is exact.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from nx_stc._verify.detours import Detours
from nx_stc._verify.errors import require, shown
from nx_stc._verify.fields import Evidence, listed, rows, whole, wholes
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.graph import Edge, PlainGraph
from nx_stc._verify.kernel import edge_count
from nx_stc._verify.limits import require_passes
from nx_stc._verify.routing import Block, travel

_REACHES = range(1, 257)


def norm(values: Sequence[Any], p: float) -> Any:
    peak = max(values, default=0)
    if p == math.inf or not peak:
        return peak
    if p == 1 and all(value == int(value) for value in values):  # many denominators would be slow
        return sum(values)
    return peak * Fraction(math.fsum(float(x / peak) ** p for x in values) ** (1 / p))


def sum_of_parts(
    graph: PlainGraph, evidence: Evidence, tree: list[tuple[Edge, Any]], p: float
) -> Any:
    """A bridge has the same congestion in every tree, so the result's own `tree` shows it."""
    taken = graph.bridges([edge for edge, _ in tree])
    values = [value for edge, value in tree if edge[:2] in taken]
    parts, names = listed(evidence["parts"], "the parts"), listed(evidence["nodes"], "`nodes`")
    sizes = wholes([part["size"] for part in parts], range(2, len(names) + 1), "the parts' sizes")
    require(sum(sizes) == len(names), "the parts do not share out the nodes")
    require_passes(len(parts), len(graph.edges) + len(graph.demands))
    for part, (start, end) in zip(parts, pairwise(accumulate(sizes, initial=0)), strict=True):
        require(part["kind"] in _PARTS, f"{shown(part['kind'])} is no kind of part")
        graph.allowance.renew()  # the solver limits the evidence of each block, not their sum
        block = Block(graph, names[start:end])
        require(taken.isdisjoint(block.ends), "an edge is counted twice")
        taken |= block.ends
        value = Fraction(_PARTS[part["kind"]](block, part, p))
        is_whole = p == 1 and {limit for _, _, limit in block.links} <= {1, None}
        values.append(block.whole_load(value) if is_whole else value)
    return norm(values, p)


def _routing(block: Block, evidence: Evidence, p: float) -> Any:
    travelled, volumes = travel(block, evidence)
    require(volumes and None not in volumes, "only edges with a limit may have a length")
    return Fraction(travelled) / norm(volumes, math.inf if p == 1 else p / (p - 1))


def _flows(block: Block, evidence: Evidence, p: float) -> Any:
    pairs, size = rows(evidence["pairs"], [block.vertices] * 2, "the pairs"), len(block.vertices)
    require(len(_forest(size, pairs)) == len(pairs) == size - 1, "the pairs are not a tree")
    require_passes(len(pairs), edge_count(block.traffic))
    flows = sorted(maximum_flow(block.allowance, block.traffic, u, v) for u, v in pairs)
    widest = _forest(size, sorted(block.links, key=lambda link: -(link[2] or math.inf)))
    limits = (limit for _, _, limit in reversed(widest))
    return norm(
        [Fraction(x) / limit if limit else 0 for x, limit in zip(flows, limits, strict=True)], p
    )


def _detours(block: Block, evidence: Evidence, p: float) -> Any:
    size, reach = len(block.vertices), whole(evidence["reach"], _REACHES, "the reach")
    widest = max(filter(None, (e.capacity for e in block.edges)), default=1)  # keeps them in range
    lengths = [
        0.0 if e.capacity is None else float(widest / e.capacity) if e.capacity else math.inf
        for e in block.edges
    ]
    detours = Detours(block.allowance, size, [edge[:2] for edge in block.edges], lengths, reach)
    costs, usable = [], []
    for i, edge in enumerate(block.edges):
        costs.append(edge.w1 * Fraction(detours.around(i)) if edge.w1 else 0)
        if edge.capacity != 0:
            usable.append((edge.u, edge.v, edge.w2 * Fraction(lengths[i]) - costs[i]))
    changes = (change for _, _, change in _forest(size, sorted(usable, key=lambda link: link[2])))
    return Fraction(sum(costs) + sum(changes)) / widest / Fraction((size - 1) ** (1 - 1 / p))


def _forest(size: int, links: Iterable[Any]) -> list[Any]:
    """Those that close no cycle with earlier ones."""
    leader, taken = dict(enumerate(range(size))), []
    for link in links:
        roots = []
        for v in link[:2]:
            while leader[v] != v:
                leader[v] = v = leader[leader[v]]
            roots.append(v)
        if roots[0] != roots[1]:
            leader[roots[0]] = roots[1]
            taken.append(link)
    return taken


_PARTS = {"routing": _routing, "flows": _flows, "detours": _detours}
