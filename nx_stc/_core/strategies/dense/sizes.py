"""How many vertices a light set can have, if it has at most half of all."""

from collections.abc import Generator
from fractions import Fraction

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Weights
from nx_stc._core.strategies.bounds.centroid.spectrum.laplacian import Laplacian

_EIGENVALUE_UNITS = 10**9
_SHARES = 0.999, 0.9, 0.5  # of an estimate, to try in turn


class Sizes:
    """`least_cuts[s - 1]` is for sets of s vertices, by the better of two arguments.

    A vertex in such a set keeps at most its s - 1 heaviest edges inside. And the cut is at least
    λ s (n - s) / n, for the second eigenvalue λ of the Laplacian.

    Up to the size `hereditary`, every vertex keeps at most half its degree inside. Taking it out
    then makes no cut heavier, so all subsets of a light set are light.
    """

    def __init__(self, graph: ArrayGraph, weights: Weights) -> None:
        self._graph, self.eigenvalue = graph, 0
        inside = np.sort(weights)[:, : -graph.n // 2 : -1].cumsum(axis=1)[:, : graph.n // 2 - 1]
        outside = np.sort(graph.degrees - np.r_[np.zeros((1, graph.n), np.int64), inside.T])
        self.least_cuts = np.tril(outside).sum(axis=1)
        self.hereditary = 1 + int((graph.degrees >= 2 * inside.T).all(axis=1).sum())

    def largest(self, limit: int) -> int:
        return int(np.flatnonzero(self.least_cuts <= limit).max(initial=-1)) + 1

    def add_eigenvalue(self) -> Generator[int, None, None]:
        """It is stored as in `spectrum`, for masses and degrees that each total 1."""
        n, degrees = self._graph.n, int(self._graph.degrees.sum())
        laplacian, masses = Laplacian(self._graph), np.ones(n)
        start = np.random.default_rng(0).normal(size=n)
        values, vectors = yield from laplacian.low_modes(masses, start)
        for share in _SHARES:
            value = share * laplacian.less_margin(values[0], vectors[0])
            if value > 0 and (yield from laplacian.exceeds(value, masses)):
                self.eigenvalue = int(value * n / degrees * _EIGENVALUE_UNITS)
                rate = Fraction(self.eigenvalue * degrees, _EIGENVALUE_UNITS * n**2)
                cuts = [-(-rate * s * (n - s) // 1) for s in range(1, n // 2 + 1)]
                self.least_cuts = np.maximum(self.least_cuts, cuts)
                return
