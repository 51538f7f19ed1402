"""The least boundary in a product that is too large for a table.

Sort the factors into two groups, and give each a concave profile below its own table. The product
is then one of two factors, and a set is shrinking slices along the shorter. Their cost is concave
in their sizes, so it is least at a corner of what those may be: some slices are full, the next few
are equal, and the rest are empty. That is Bollobás and Leader's argument for grids.
"""

from collections.abc import Generator
from math import prod

import numpy as np

from nx_stc._core.model.graph import Weights
from nx_stc._core.strategies.bounds.product.factors import Factor
from nx_stc._core.strategies.bounds.product.tables import table_of


def two_groups(factors: list[Factor]) -> list[list[Factor]]:
    """The one with fewer vertices first. A group of several has at most about n^(2/3)."""
    groups: list[list[Factor]] = [[], []]
    for factor in sorted(factors, key=lambda factor: -factor.graph.n):
        groups[0].insert(0, factor)
        groups.sort(key=lambda group: prod(member.graph.n for member in group))
    return groups


def group_profile(profiles: list[Weights], digits: int) -> Generator[int, None, Weights]:
    """With so many more binary `digits`, since its steps may be far below 1."""
    if len(profiles) == 1:
        return profiles[0] << digits
    table = yield from table_of(profiles)
    rising = np.minimum.accumulate(table[::-1])[::-1] << digits
    # A table is jagged, so take chords that halve in length, lowered to fit under it.
    top = max(1, int(rising.argmax()))
    knots = np.unique(np.r_[0, top >> np.arange(top.bit_length())])
    chords = np.interp(np.arange(top + 1), knots, rising[knots])
    room = np.minimum.reduceat((rising[: top + 1] + 1) / (chords + 1), knots[:-1])
    heights = rising[knots] * np.minimum(np.r_[room, 1], np.r_[1, room]) * (1 - 1e-12)
    slopes = np.minimum.accumulate(np.diff(heights) // np.diff(knots)).clip(0).astype(np.int64)
    climb = np.r_[0, np.repeat(slopes, np.diff(knots)).cumsum()]
    sizes = np.arange(prod(len(profile) - 1 for profile in profiles) + 1)
    return climb[np.minimum(sizes, sizes[::-1]).clip(max=top)]


def least_between(across: Weights, within: Weights, low: int, high: int) -> int:
    """Of a set with `low` to `high` vertices, by the profiles across the slices and within one."""
    count, full = len(across) - 1, len(within) - 1
    least = across[-(-low // full) : high // full + 1].min(initial=2**62 // full) * full
    for total in low, high:
        for i in range(-(-total // full)):  # the full slices
            equal = np.arange(-(-total // full) - i, count - i + 1)
            size, spare = np.divmod(total - i * full, equal)
            step = across[i + equal] - across[i]
            inside = (equal - spare) * within[size] + spare * within[size + (spare > 0)]
            costs = across[i] * full + inside + step * size + step * spare // equal
            least = min(least, costs.min())
    return int(least)
