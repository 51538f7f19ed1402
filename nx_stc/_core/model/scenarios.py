"""Several sets of demands, of which each tree edge must carry its worst."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Indices, Weights


class Scenarios(NamedTuple):
    """In scenario s, ``amounts[s][i]`` is sent between the ends of the demand ``pairs[s][i]``."""

    pairs: tuple[Indices, ...]
    amounts: tuple[Weights, ...]


def merged(
    n: int, cases: Sequence[ArrayGraph], is_directed: bool
) -> tuple[ArrayGraph | None, Scenarios | None]:
    """All pairs with their mean amounts, rounded down; and the `cases` in terms of those."""
    ends = np.concatenate([case.ends() for case in cases]).astype(np.int64)
    if not len(ends):
        return None, None
    first, second = (ends if is_directed else np.sort(ends)).T
    keys, pairs = np.unique(first * n + second, return_inverse=True)
    means = np.zeros(len(keys), np.int64)
    np.add.at(means, pairs, np.concatenate([case.w1 // len(cases) for case in cases]))
    parts = np.split(pairs, np.cumsum([case.m for case in cases])[:-1])
    demands = ArrayGraph.from_edges(n, np.c_[keys // n, keys % n], means)
    return demands, Scenarios(tuple(parts), tuple(case.w1 for case in cases))
