"""Rechecking that small branches cannot hold all the nodes of a dense block.

Take a tree below the claim. Each branch at its centroid is a connected set of at most half the
nodes, has a cut below the claim, and has a neighbour of the centroid for its head. Under any
masses, of either sign, the branches together have the mass of all nodes but the centroid.

Nodes are told apart only by their classes. A *pattern* lists the classes of a set's nodes, and is
given the least cut that such a set could have. Any classes are sound; coarse ones prove less.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, islice

import numpy as np

from nx_stc._verify.centroid.spectrum import spectrum
from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, rows, whole, wholes
from nx_stc._verify.graph import Network, PlainGraph
from nx_stc._verify.kernel import cut_step, kernel_of
from nx_stc._verify.limits import MOST_MEMBERS, Allowance

_MASSES = range(-(2**32), 2**32)  # so that no pattern's sum overflows
_BATCH = 2**16  # members of patterns, at a time


def packing(graph: PlainGraph, evidence: Evidence, claim: int) -> int:
    kernel, allowance = kernel_of(graph, evidence["nodes"]), graph.allowance
    class_of = wholes(evidence["classes"], range(len(kernel)), "the classes")
    require(
        len(class_of) == len(kernel) <= MOST_MEMBERS, "each node of a small block needs a class"
    )
    count = max(class_of) + 1
    masses = rows(evidence["masses"], [_MASSES] * count, "the masses")
    most, drop = _largest_branch(kernel, evidence, claim, allowance)
    patterns = _patterns(kernel, class_of, claim, most, drop, allowance)

    padded, held = [np.array([*row, 0]) for row in masses], np.zeros((len(masses), count + 1), int)
    while batch := [p + (count,) * (most - len(p)) for p in islice(patterns, _BATCH // most)]:
        table = np.array(batch)
        for mass, holding in zip(padded, held, strict=True):
            allowance.spend(20 + table.size // 4)
            np.maximum.at(holding, table.ravel(), mass[table].sum(axis=1).repeat(most))

    centroids = list(kernel)
    for row, holding in zip(masses, held, strict=True):
        allowance.spend(len(kernel) + sum(len(kernel[v]) for v in centroids))
        holds, total = holding[list(class_of)].tolist(), sum(row[c] for c in class_of)
        centroids = [
            v for v in centroids if sum(holds[u] for u in kernel[v]) >= total - row[class_of[v]]
        ]
    require(not centroids, "a node could be the centroid of a better tree")
    return claim


def _largest_branch(
    kernel: Network, evidence: Evidence, claim: int, allowance: Allowance
) -> tuple[int, int]:
    """A bound on its size, and on how far one more node can lower the cut of a smaller set.

    A node in a set of s keeps at most its s - 1 heaviest edges inside.
    """
    n, rate = len(kernel), Fraction(0)
    if whole(evidence["eigenvalue"], WHOLE, "the eigenvalue"):
        unit_masses = {"members": list(kernel), "masses": [1] * n}
        rate = spectrum(kernel, {**evidence, **unit_masses}).rate
    lightest = [list(accumulate(sorted(row.values()), initial=0)) for row in kernel.values()]

    def outside(sums: list[int], size: int) -> int:
        return sums[max(0, len(sums) - size)]

    most, room = n // 2, claim - 1 - (claim - 1) % cut_step(kernel)
    while most > 1:
        allowance.spend(n)
        by_degrees = sum(sorted(outside(sums, most) for sums in lightest)[:most])
        if by_degrees <= room and rate * most * (n - most) <= room:
            break
        most -= 1
    return most, max(0, *(sums[-1] - 2 * outside(sums, most) for sums in lightest))


def _patterns(
    kernel: Network, class_of: Sequence[int], claim: int, most: int, drop: int, allowance: Allowance
) -> Iterator[tuple[int, ...]]:
    """That of every branch, and some more. Classes are added in the order of their degrees.

    A pattern is given up once the nodes that are still to come cannot lower its cut enough.
    A connected set of s nodes has s - 1 adjacent pairs or more.
    """
    sizes = Counter(class_of)
    degrees: dict[int, int] = {}
    joints: Network = {c: {} for c in sizes}
    for v, row in kernel.items():
        own, degree = class_of[v], sum(row.values())
        degrees[own] = min(degree, degrees.get(own, degree))
        for u, weight in row.items():
            joints[own][class_of[u]] = max(weight, joints[own].get(class_of[u], 0))
    order = sorted(sizes, key=lambda c: (degrees[c], c))
    heaviest = max(max(row.values()) for row in joints.values())
    stack: list[tuple[tuple[int, ...], int, int, int]] = [((), 0, 0, 0)]
    while stack:
        members, first, cut, pairs = stack.pop()
        room = claim - cut + drop * (most - len(members) - 1)
        for i in range(first, len(order)):
            allowance.spend(2 + len(members))
            if degrees[new := order[i]] - 2 * heaviest * len(members) >= room:
                break
            shared = [joints[new][c] for c in members if c in joints[new]]
            if (rise := degrees[new] - 2 * sum(shared)) < room and members.count(new) < sizes[new]:
                if cut + rise < claim and pairs + len(shared) >= len(members):
                    yield *members, new
                if len(members) + 1 < most:
                    stack.append(((*members, new), i, cut + rise, pairs + len(shared)))
