"""Rechecking the bound for a Cartesian product."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import Any

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, listed, rows, wholes
from nx_stc._verify.graph import Network, PlainGraph, is_connected
from nx_stc._verify.kernel import kernel_of
from nx_stc._verify.limits import MOST_VERTICES, require_passes

_MOST_LISTED = 16


def product(graph: PlainGraph, evidence: dict[str, Any], claim: int) -> Fraction:
    kernel = kernel_of(graph, evidence["nodes"])
    n = len(kernel)
    require(n <= MOST_VERTICES, f"a product has over {MOST_VERTICES:,} nodes")
    places, sizes = _coordinates(evidence["coordinates"], n)
    least, worths, rest = [0, 0], [], wholes(evidence["profiles"], WHOLE, "the profiles")
    require(len(rest) == sum(sizes) + len(sizes), "each factor needs a profile")
    require_passes(max(sizes), n)
    for axis, size in enumerate(sizes):
        profile, rest = rest[: size + 1], rest[size + 1 :]
        steps = [b - a for a, b in pairwise(profile)]
        is_concave = steps == sorted(steps, reverse=True)
        require(profile[0] == profile[size] == 0 and is_concave, "a profile is not concave")
        boundaries = _least_boundaries(_factor(kernel, places, axis, size))
        worths += [Fraction(b, p) for b, p in zip(boundaries, profile, strict=True) if p]
        least = _add_factor(least, steps, n // 2)
    degree, worth = max(map(len, kernel.values())), min(worths, default=Fraction(0))
    by_largest = min(least[min(math.ceil(Fraction(n - 1, degree)), n // 2) :]) * worth
    if claim <= by_largest:
        return by_largest
    light, totals = [size for size, cost in enumerate(least) if cost * worth < claim], 1
    require_passes(degree * len(light), n // 64)
    for _ in range(degree):  # bit t says that light branches can have t vertices in all
        totals = reduce(or_, (totals << size for size in light)) & (1 << n) - 1
    return by_largest if totals >> n - 1 else Fraction(claim)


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


def _least_boundaries(factor: Network) -> list[int]:
    """A lower bound on the boundary of a set of each size."""
    n = len(factor)
    if n <= _MOST_LISTED:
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


def _add_factor(least: list[Any], steps: list[int], most: int) -> list[Any]:
    """The least cost of each total up to `most`, in slices that shrink along the new axis."""
    full = len(least) - 1
    most = min(most, full * len(steps))
    costs: list[list[Any]] = [[0]]  # by the number of slices, and their total
    costs += [[math.inf] * (min(i * full, most) + 1) for i in range(1, len(steps) + 1)]
    for size in range(full, 0, -1):
        for i, step in enumerate(steps[: most // size]):
            cost = least[size] + step * size
            before, start = costs[i][i * size : most + 1 - size], (i + 1) * size
            part = slice(start, start + len(before))
            costs[i + 1][part] = [
                new if (new := x + cost) < old else old
                for x, old in zip(before, costs[i + 1][part], strict=True)
            ]
    return [min(row[total] for row in costs if total < len(row)) for total in range(most + 1)]
