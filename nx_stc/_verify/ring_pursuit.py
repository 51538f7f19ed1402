"""Rechecking a pursuit with rings, where a fire tells which edges are far."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, rows, whole, wholes
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import kernel_of, rounded_up
from nx_stc._verify.limits import Allowance, require_memory
from nx_stc._verify.pursuit import board_of, require_escape

Table = Sequence[Sequence[int]]

_FUEL = range(256)  # a fire takes a round for each unit
_MOST_FIRES, _PASSES_PER_FIRE = 4, 16


def ring_pursuit(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    kernel = kernel_of(graph, evidence["nodes"])
    vertices = range(len(kernel))
    edges = rows(evidence["edges"], (vertices, vertices), "the edges")
    require(
        sorted(map(sorted, edges)) == sorted([u, v] for u in kernel for v in kernel[u] if u < v),
        "the certificate's edges are not those of its nodes",
    )
    fuel = wholes(evidence["fuel"], _FUEL, "the fuel")
    require(len(fuel) == len(edges) and any(fuel), "each edge needs its fuel, and one some")
    limit, cycles = whole(evidence["limit"], WHOLE, "the limit"), _cycles(evidence, len(edges))
    fires = wholes(evidence["fires"], range(len(cycles) + 1), "the fires")
    require(1 <= len(fires) <= _MOST_FIRES, f"there must be 1 to {_MOST_FIRES} fires")
    allowance = graph.allowance
    _require_generators(allowance, cycles[: min(fires)], edges, len(edges) - len(kernel) + 1)
    through: list[list[int]] = [[] for _ in edges]
    for i, cycle in enumerate(cycles):
        for e in cycle:
            through[e].append(i)

    def far_from(posts: list[int]) -> list[bool]:
        burnt = (_burnt(allowance, posts, edges, fuel, cycles[:n], through, limit) for n in fires)
        return [not all(by_fire) for by_fire in zip(*burnt, strict=True)]

    board = board_of(len(kernel), edges)
    passes = _PASSES_PER_FIRE * len(fires)
    require_escape(allowance, board, edges, evidence, vertices, far_from, passes)
    worth = min(Fraction(kernel[u][v], f) for (u, v), f in zip(edges, fuel, strict=True) if f)
    return rounded_up(kernel, (limit + 1) * worth)


def _cycles(evidence: Evidence, m: int) -> Table:
    """Those that every fire has must be cycles. Any further set of edges only widens a ring."""
    sizes = wholes(evidence["cycle_sizes"], range(m + 1), "the sizes of the cycles")
    members = wholes(evidence["cycles"], range(m), "the cycles")
    require(len(sizes) <= m and sum(sizes) == len(members), "the cycles do not have those sizes")
    return [members[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]


def _require_generators(allowance: Allowance, cycles: Table, edges: Table, dimension: int) -> None:
    for cycle in cycles:
        degrees = Counter(v for e in cycle for v in edges[e])
        is_even = len(set(cycle)) == len(cycle) and not any(d % 2 for d in degrees.values())
        require(is_even, "a cycle is not closed")
    tangled = _tangled(cycles, len(edges))
    place = {e: i for i, e in enumerate(sorted({e for cycle in tangled for e in cycle}))}
    require_memory(min(dimension, len(tangled)) * len(place) // 7)
    basis: dict[int, int] = {}  # by highest bit
    for cycle in tangled:
        vector, sums = sum(1 << place[e] for e in cycle), len(cycle)
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
            sums += 1
        allowance.spend(sums * _set_work(len(place)))
        if vector:
            basis[vector.bit_length()] = vector
    rank = len(cycles) - len(tangled) + len(basis)
    require(rank == dimension, "the cycles do not generate all cycles")


def _tangled(cycles: Table, m: int) -> Table:
    """What is left after taking away, again and again, a cycle with an edge that no other has.

    Each of those is independent of the rest. In a nearly planar graph, few are left.
    """
    through: list[set[int]] = [set() for _ in range(m)]
    for i, cycle in enumerate(cycles):
        for e in cycle:
            through[e].add(i)
    left, pending = dict(enumerate(cycles)), list(range(m))
    for edge in pending:
        if len(through[edge]) == 1:
            (i,) = through[edge]
            for e in left.pop(i):
                through[e].remove(i)
                pending.append(e)
    return list(left.values())


def _set_work(bits: int) -> int:
    return 1 + bits // 2**14


def _burnt(
    allowance: Allowance,
    posts: list[int],
    edges: Table,
    fuel: Sequence[int],
    cycles: Table,
    through: list[list[int]],
    limit: int,
) -> list[bool]:
    """Which edges burn out before every bond through a post has lost more than `limit`."""
    is_burnt, has_caught = [False] * len(edges), [False] * len(cycles)
    ring: dict[int, int] = {}  # the fuel left
    lost, ashes = min(fuel[e] for e in posts), list(posts)
    allowance.spend(len(edges) + sum(map(len, cycles)) // 2)  # each cycle catches only once
    while lost <= limit:
        for e in ashes:
            is_burnt[e] = True
        for e in ashes:
            for i in through[e]:
                if i < len(cycles) and not has_caught[i]:
                    has_caught[i] = True
                    for f in cycles[i]:
                        if not is_burnt[f] and f not in ring:
                            if fuel[f]:
                                ring[f] = fuel[f]
                            else:
                                is_burnt[f] = True
                                ashes.append(f)
        if not ring:
            break
        allowance.spend(2 * len(ring))
        bridges = _bridges(ring, edges)
        time = min([min(ring.values()), *(ring[e] // 2 for e in bridges)])
        lost += 2 * time
        for e in bridges:  # they burn twice as fast, so their last unit is of no use
            ring[e] = ring[e] - time if ring[e] > 1 else 0
        ashes = [e for e, left in ring.items() if left <= time]
        ring = {e: left - time for e, left in ring.items() if left > time}
    return is_burnt


def _bridges(ring: Iterable[int], edges: Table) -> set[int]:
    """Of a depth-first forest, the edges below which no other edge leads back up."""
    links = defaultdict(list)
    for e in ring:
        u, v = edges[e]
        links[u].append((v, u, e))
        links[v].append((u, v, e))
    place: dict[int, int] = {}
    highest, ways_in = [], []  # by place: the least one reached from below, and the edge above
    pending = [(v, v, -1) for v in links]
    while pending:
        v, parent, way_in = pending.pop()
        if v not in place:
            top = place[v] = len(place)
            for link in links[v]:
                if (seen := place.get(link[0])) is None:
                    pending.append(link)
                elif seen < top and link[2] != way_in:
                    top = seen
            highest.append(top)
            ways_in.append((place[parent], way_in))
    bridges = set()
    for here in reversed(range(len(place))):
        above, way_in = ways_in[here]
        if highest[here] == here:
            bridges.add(way_in)
        elif highest[here] < highest[above]:
            highest[above] = highest[here]
    return bridges - {-1}
