"""Rechecking the bound for a Cartesian product."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, combinations, pairwise
from operator import or_
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, listed, rows, whole, wholes
from nx_stc._verify.graph import Network, PlainGraph, is_connected
from nx_stc._verify.kernel import kernel_of, rounded_up
from nx_stc._verify.limits import MOST_VERTICES, Allowance, require_passes

_MOST_LISTED = 16


def product(graph: PlainGraph, evidence: Evidence, claim: int) -> int | Fraction:
    """Edges that are `added` to complete the product make no cut heavier than by their total.

    Each is as heavy as the heaviest edge at its first end.
    """
    kernel = kernel_of(graph, evidence["nodes"])
    vertices, degree = range(len(kernel)), max(map(len, kernel.values()))
    added = rows(evidence.get("added", []), (vertices, vertices), "the added edges")
    heaviest = {u: max(kernel[u].values()) for u in {u for u, _ in added}}
    for u, v in added:
        require(u != v and v not in kernel[u], "an added edge must join two nodes without one")
        kernel[u][v] = kernel[v][u] = heaviest[u]
    gain = sum(heaviest[u] for u, _ in added)
    return _busiest_branch(graph, kernel, degree, evidence, claim + gain) - gain


def _busiest_branch(
    graph: PlainGraph, kernel: Network, degree: int, evidence: Evidence, claim: int
) -> int | Fraction:
    """Of at most `degree` that share all nodes but one, and have at most half of them each."""
    places, sizes = _coordinates(evidence["coordinates"], n := len(kernel))
    profiles = _profiles(evidence["profiles"], sizes)
    allowance = graph.allowance
    allowance.spend(len(sizes) * graph.size)
    factors = (_factor(kernel, places, *axis) for axis in enumerate(sizes))
    tables = (_least_boundaries(allowance, factor) for factor in factors)
    worth = _worth(profiles, tables)
    largest = min(math.ceil(Fraction(n - 1, degree)), n // 2)  # some branch has as many
    if "split" in evidence:
        by_groups = _by_groups(allowance, profiles, evidence, largest, n // 2)
        return rounded_up(kernel, by_groups * worth)
    least = _table(allowance, profiles)
    by_largest = min(least[largest:]) * worth
    if claim <= by_largest:
        return by_largest
    light, totals = [size for size, cost in enumerate(least) if cost * worth < claim], 1
    require_passes(degree * len(light), n // 64)
    for _ in range(degree):  # bit t says that light branches can have t vertices in all
        allowance.spend(len(light) * (1 + n // 4096))
        totals = reduce(or_, (totals << size for size in light)) & (1 << n) - 1
    return by_largest if totals >> n - 1 else Fraction(claim)


def _profiles(given: object, sizes: list[int]) -> list[Sequence[int]]:
    numbers = wholes(given, WHOLE, "the profiles")
    require(len(numbers) == sum(sizes) + len(sizes), "each factor needs a profile")
    starts = accumulate((size + 1 for size in sizes), initial=0)
    profiles = [numbers[start:end] for start, end in pairwise(starts)]
    for profile in profiles:
        steps = [b - a for a, b in pairwise(profile)]
        is_concave = steps == sorted(steps, reverse=True)
        require(profile[0] == profile[-1] == 0 and is_concave, "a profile is not concave")
    return profiles


def _worth(profiles: list[Sequence[int]], tables: Iterable[Sequence[int]]) -> Fraction:
    """The largest factor that keeps each profile below its table of least boundaries."""
    pairs = {
        pair for both in zip(tables, profiles, strict=True) for pair in zip(*both, strict=True)
    }
    return min((Fraction(*pair) for pair in pairs if pair[1]), default=Fraction(0))


def _table(allowance: Allowance, profiles: list[Sequence[int]]) -> Sequence[int]:
    """A lower bound on the boundary of each size up to half, in the product of these factors."""
    least, sizes = profiles[0], [len(profile) - 1 for profile in profiles]
    n = math.prod(sizes)
    for profile in profiles[1:]:
        require(n <= MOST_VERTICES, f"a table of a product has over {MOST_VERTICES:,} nodes")
        require_passes(len(profile) - 1, n)
        least = _add_factor(allowance, least, [b - a for a, b in pairwise(profile)], n // 2)
    return least[: n // 2 + 1]


def _by_groups(
    allowance: Allowance,
    profiles: list[Sequence[int]],
    evidence: Evidence,
    low: int,
    high: int,
) -> Fraction:
    """A lower bound for all sizes from `low` to `high`, with two groups of factors as two factors.

    A concave cost of shrinking slices is least where some are full, some equal and the rest empty.
    Unless the size is `low` or `high`, each is full or empty.
    """
    split = whole(evidence["split"], range(1, len(profiles)), "the split")
    groups = profiles[:split], profiles[split:]
    count, full = sizes = [math.prod(len(profile) - 1 for profile in group) for group in groups]
    require(count <= full, "the first group must be the smaller")
    across, within = both = _profiles(evidence["group_profiles"], sizes)
    tables = (
        [half[min(s, size - s)] for s in range(size + 1)]
        for half, size in zip((_table(allowance, group) for group in groups), sizes, strict=True)
    )
    costs = [across[i] * full for i in range(count + 1) if low <= i * full <= high]
    for total in low, high:
        for i, end in combinations(range(count + 1), 2):
            if i * full < total <= end * full:
                equal, rest = end - i, total - i * full
                size, spare = divmod(rest, equal)
                inside = (equal - spare) * within[size] + spare * within[size + (spare > 0)]
                costs.append(across[i] * full + inside + (across[end] - across[i]) * rest // equal)
    return min(costs) * _worth(both, tables)


def _coordinates(given: Any, n: int) -> tuple[list[tuple[int, ...]], list[int]]:
    """Those of each node, and the size of each factor."""
    require(len(listed(given, "the coordinates")) == n, "each node needs coordinates")
    places = rows(given, [range(n)] * len(given[0]), "the coordinates")
    sizes = [max(column) + 1 for column in zip(*places, strict=True)]
    require(1 not in sizes, "a factor needs two or more vertices")
    require(len(sizes) < n.bit_length(), "there are too many factors")
    require(len(set(places)) == math.prod(sizes) == n, "the coordinates clash")
    return places, sizes


def _factor(kernel: Network, places: list[tuple[int, ...]], axis: int, size: int) -> Network:
    """The edges that every line along `axis` has, with their least weights."""
    copies = defaultdict(list)
    for v, row in kernel.items():
        a = places[v]
        for u, weight in row.items():
            b = places[u]
            if a[:axis] == b[:axis] and a[axis + 1 :] == b[axis + 1 :]:
                copies[a[axis], b[axis]].append(weight)
    factor: Network = {x: {} for x in range(size)}
    for (x, y), weights in copies.items():
        if len(weights) * size == len(kernel):
            factor[x][y] = min(weights)
    return factor


def _least_boundaries(allowance: Allowance, factor: Network) -> list[int]:
    """A lower bound on the boundary of a set of each size."""
    n = len(factor)
    if n <= _MOST_LISTED:
        allowance.spend(n << n)
        cuts = [0]  # of each set, by its bits
        for v, row in factor.items():
            cuts += [
                cut + sum(-w if X >> u & 1 else w for u, w in row.items())
                for X, cut in enumerate(cuts[: 1 << v])
            ]
        return [min(c for X, c in enumerate(cuts) if X.bit_count() == s) for s in range(n + 1)]
    require(is_connected(factor), "a factor is not connected")
    degrees = list(map(len, factor.values()))
    lightest = min(w for row in factor.values() for w in row.values())
    connectivity, degree = 1 if any(d % 2 for d in degrees) else 2, min(degrees)
    smaller = (min(s, n - s) for s in range(n + 1))
    return [s and lightest * max(connectivity, s * (degree + 1 - s)) for s in smaller]


def _add_factor(
    allowance: Allowance, least: Sequence[Any], steps: list[int], most: int
) -> list[Any]:
    """The least cost of each total up to `most`, in slices that shrink along the new axis."""
    full = len(least) - 1
    most = min(most, full * len(steps))
    costs: list[list[Any]] = [[0]]  # by the number of slices, and their total
    costs += [[math.inf] * (min(i * full, most) + 1) for i in range(1, len(steps) + 1)]
    for size in range(full, 0, -1):
        for i, step in enumerate(steps[: most // size]):
            cost = least[size] + step * size
            before, start = costs[i][i * size : most + 1 - size], (i + 1) * size
            allowance.spend(2 + len(before) // 4)
            part = slice(start, start + len(before))
            costs[i + 1][part] = [
                new if (new := x + cost) < old else old
                for x, old in zip(before, costs[i + 1][part], strict=True)
            ]
    return [min(row[total] for row in costs if total < len(row)) for total in range(most + 1)]
