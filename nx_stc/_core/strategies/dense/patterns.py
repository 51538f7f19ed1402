"""The light sets of a dense block, told apart only by the classes of their vertices."""

from collections.abc import Generator, Iterator

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Ids, Indices, Weights

_MOST_CANDIDATES = 3_000_000
_BINS, _EXTREMES = (6, 12, 24, 48), (16, 128)


def ever_finer_classes(graph: ArrayGraph, weights: Weights) -> Iterator[Indices]:
    """By ranges of degree, and then by degree. Then the vertices of extreme degree stand alone,
    since they have the fewest partners to choose from. At last all do, but for twins."""
    degrees, last = graph.degrees - graph.degrees.min(), 0
    labels = [degrees // (degrees.max() // bins + 1) for bins in _BINS] + [degrees]
    rank = np.unique(np.c_[degrees, _first_twins(weights)], axis=0, return_inverse=True)[1].ravel()
    first_of_degree = np.sort(rank)[np.searchsorted(np.sort(degrees), degrees)]
    for alone in *_EXTREMES, graph.n:
        is_extreme = (rank < alone) | (rank > rank.max() - alone)
        labels.append(np.where(is_extreme, rank, first_of_degree.clip(alone)))
    for label in labels:
        if (classes := np.unique(label, return_inverse=True)[1]).max() >= last:
            last = classes.max() + 1
            yield classes


def _first_twins(weights: Weights) -> Indices:
    """Twins have the same edges to all others. They go by a hash, since any classes are sound."""
    keys = np.random.default_rng(0).integers(2**63, size=len(weights))
    apart = weights @ keys
    found = (np.unique_all(x) for x in (apart, apart + keys * weights.max(axis=1)))
    return np.min([x.indices[x.inverse_indices] for x in found], axis=0)


class Classes:
    """Numbered by rising degree. Each has its least degree, and each pair its heaviest edge."""

    def __init__(self, graph: ArrayGraph, weights: Weights, class_of: Indices) -> None:
        self.class_of, self.sizes = class_of, np.bincount(class_of)
        order, starts = np.argsort(class_of), np.cumsum(self.sizes) - self.sizes
        self._degrees = np.minimum.reduceat(graph.degrees[order], starts)
        to_vertices = np.maximum.reduceat(weights[order], starts)
        self._joints = np.maximum.reduceat(to_vertices[:, order], starts, axis=1)
        #: For each vertex, its number of neighbours in each class.
        self.neighbours = np.add.reduceat(weights[:, order] > 0, starts, axis=1, dtype=np.int64)

    def patterns(self, limit: int, most_members: int) -> Generator[int, None, Ids | None]:
        """A row of classes for each connected set that may be within `limit`; None if too many.

        Short rows are filled with the number of classes. The subsets of a light set must be light.
        """
        count, heaviest = len(self.sizes), self._joints.max()
        if most_members**2 * int(heaviest) > 2**61:  # a least cut could overflow
            return None
        rows, cuts, pairs = np.empty((1, 0), np.int32), np.zeros(1, np.int64), np.zeros(1, int)
        found, tried = [np.empty((0, most_members), np.int32)], 0
        for size in range(most_members):
            first = rows[:, -1] if size else np.zeros(1, int)
            end = np.searchsorted(self._degrees, limit - cuts + 2 * size * heaviest, "right")
            spans = (end - first).clip(0)
            if (tried := tried + int(spans.sum())) * max(4, most_members) > 4 * _MOST_CANDIDATES:
                return None
            old = np.repeat(np.arange(len(rows)), spans)
            new = np.arange(len(old)) - np.repeat(np.cumsum(spans) - spans - first, spans)
            cuts, pairs, left = cuts[old] + self._degrees[new], pairs[old], self.sizes[new]
            for column in (rows := rows[old]).T:
                joints = self._joints[column, new]
                cuts, pairs, left = cuts - 2 * joints, pairs + (joints > 0), left - (column == new)
            is_light = (cuts <= limit) & (left > 0)
            rows, cuts, pairs = (x[is_light] for x in (np.c_[rows, np.int32(new)], cuts, pairs))
            filling = (0, 0), (0, most_members - size - 1)
            found.append(np.pad(rows[pairs >= size], filling, constant_values=count))
            yield 50_000 + 30 * len(old) * most_members
        return np.concatenate(found)
