"""The least boundary of a set of each size in a product, from those in its factors.

A set's boundary is the sum over the lines of each factor, and a concave *profile* of the factor
bounds a line's part by how many vertices it takes. Pushing the set down an axis never raises that
sum. So add the factors one by one: along the new axis the set is shrinking slices s0 >= s1 >= ...,
and slice i costs the smaller product's bound for its size, plus (profile(i + 1) - profile(i)) for
each vertex.
"""

from collections.abc import Generator

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Weights

_MOST_LISTED = 16  # vertices of a factor whose subsets are all tried
_NO_SET = 2**62


def profile_of(factor: ArrayGraph, shift: int) -> Weights:
    """In units of 2^`shift`."""
    return _concave_profile(_least_boundaries(factor) >> shift)


def table_of(profiles: list[Weights]) -> Generator[int, None, Weights]:
    """For sizes up to half of these factors' product. The time is quadratic in its size."""
    half = int(np.prod([len(profile) - 1 for profile in profiles])) // 2
    least = profiles[0]
    for profile in profiles[1:]:
        least = yield from _add_factor(least, profile, half)
    return least[: half + 1]


def _least_boundaries(factor: ArrayGraph) -> Weights:
    """A lower bound on the boundary of a set of each size from 0 to n."""
    n, sizes = factor.n, np.arange(factor.n + 1)
    if n <= _MOST_LISTED:
        sets = np.arange(2**n)
        cuts = sum(
            weight * ((sets >> u ^ sets >> v) & 1)
            for u, v, weight in zip(factor.tails, factor.heads, factor.w1, strict=True)
        )
        least = np.full(n + 1, _NO_SET)
        np.minimum.at(least, np.bitwise_count(sets), cuts)
        return least
    degrees, small = np.diff(factor.adjacency.offsets), np.minimum(sizes, n - sizes)
    connectivity = 1 if (degrees % 2).any() else 2  # even degrees make every cut even
    edges = np.maximum(connectivity * (small > 0), small * (degrees.min() + 1 - small))
    return edges * factor.w1.min()


def _concave_profile(boundaries: Weights) -> Weights:
    """A concave, symmetric sequence below `boundaries`, as steep as it can be from the ends."""
    n = len(boundaries) - 1
    rising = np.minimum.accumulate(boundaries[n // 2 :: -1])[::-1].tolist()
    half = rising[:2]
    for ceiling in rising[2:]:
        half.append(min(ceiling, 2 * half[-1] - half[-2]))
    return np.array([half[min(size, n - size)] for size in range(n + 1)], np.int64)


def _add_factor(least: Weights, profile: Weights, most: int) -> Generator[int, None, Weights]:
    """The bounds of the larger product for sizes up to `most`, from those of the smaller."""
    full, work = len(least) - 1, 0
    steps = np.diff(profile).tolist()
    most = min(most, full * len(steps))
    # Row i has the least cost of each total in i slices, all at least as large as the current one.
    costs = [np.full(min(i * full, most) + 1, _NO_SET) for i in range(len(steps) + 1)]
    costs[0][0] = 0
    for size in range(full, 0, -1):
        for i, step in enumerate(steps[: most // size]):
            before = costs[i][i * size : most + 1 - size]
            after = costs[i + 1][(i + 1) * size :][: len(before)]
            np.minimum(after, before + (least[size] + step * size), out=after)
            work += 2500 + len(before)
            if work > 1_000_000:
                yield work
                work = 0
    best = costs[-1]
    for row in costs[:-1]:
        np.minimum(best[: len(row)], row, out=best[: len(row)])
    return best
