"""Why a proof's kernel is no harder to meet than the bound that the result claims."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from nx_stc._verify.errors import require
from nx_stc._verify.fields import Evidence, listed
from nx_stc._verify.graph import PlainGraph, join
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.routing import Block

_DIGITS = re.compile("[1-9][0-9]{0,599}")


class _Link(NamedTuple):
    weight: int
    spare: int  # the most that all else may add to its cut, if it is a tree edge
    is_included: bool


def check_relaxation(
    graph: PlainGraph, evidence: Evidence, kernel: Kernel, claim: Fraction
) -> None:
    """Any tree of the graph with congestion below `claim` gives a tree of the kernel."""
    block = Block(graph, evidence["nodes"])
    unit = _unit(evidence["unit"]) / graph.unit
    require(claim > 0, "a proof's bound must be positive")

    demands = block.traffic
    total = sum(sum(row.values()) for row in demands.values())  # twice all, so any load
    links: dict[int, dict[int, _Link]] = {v: {} for v in demands}
    for u, v, w1, w2, capacity, is_included in block.edges:
        join(demands, u, v, -w1)
        spare = total if capacity is None else block.room(claim, capacity) - w2
        _add(links, u, v, _Link(w1, spare, is_included))
    _merge_series(links, {v for v in links if v >= kernel.n and not any(demands[v].values())})

    require(links.keys() == kernel.network.keys(), "the block does not reduce to the proof's graph")
    for u, row in links.items():
        require(row.keys() == kernel.network[u].keys(), "the proof is about other edges")
        for v, amount in kernel.demands[u].items():
            require(amount * unit <= demands[u][v], "the proof overstates a demand")
    for pair, amount in kernel.sent.items():
        require(amount * unit <= block.sent[pair], "the proof overstates a direction")
    for u, v, weight, room, is_fixed in kernel.edges:
        link = links[u][v]
        require(weight * unit <= link.weight, "the proof overstates a weight")
        require(link.is_included or not is_fixed, "the proof includes an open edge")
        require(
            link.spare < 0 or room >= min(kernel.total, (link.weight + link.spare) // unit),
            "the proof is for a lower bound than the result claims",
        )


def _unit(parts: Any) -> Fraction:
    """As text, since the unit of float weights has more digits than most readers of JSON keep."""
    are_numbers = all(type(x) is str and _DIGITS.fullmatch(x) for x in listed(parts, "the unit"))
    require(are_numbers and len(parts) == 2, "the unit must be positive: two integers, as text")
    return Fraction(*map(int, parts))


def _add(links: dict[int, dict[int, _Link]], u: int, v: int, new: _Link) -> None:
    """Parallel edges cross the same cuts, and a tree has at most one of them."""
    if (old := links[u].get(v)) is not None:
        choices = [(x.is_included, x.spare - y.weight) for x, y in ((old, new), (new, old))]
        is_included, spare = max(choices)
        new = _Link(old.weight + new.weight, spare, is_included)
    links[u][v] = links[v][u] = new


def _merge_series(links: dict[int, dict[int, _Link]], removable: set[int]) -> None:
    """A cut between a vertex's two neighbours has one of its edges. A tree path has both."""
    pending = list(removable)
    while pending:
        v = pending.pop()
        if v in removable and len(links.get(v, ())) == 2:
            (a, first), (b, second) = links.pop(v).items()
            del links[a][v], links[b][v]
            _add(links, a, b, _Link._make(map(min, first, second)))
            pending += a, b
