"""The low eigenvalues of a graph's Laplacian against masses: guesses, and a test that is sure."""

from collections.abc import Generator
from functools import cached_property

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Floats, Ids

_MOST_DENSE = 450  # vertices, for a full decomposition
_LANCZOS_STEPS = 80
_BLOCK_WORK = 4e9  # products in a block of Cholesky's columns, about a tenth of a second
_MARGIN = 2.0**-20  # of each degree, for each vertex; four times what the checker's rounding takes
_BLAS_BYTES = 2**28


class Laplacian:
    """Of a connected graph with positive weights. Estimates need positive masses."""

    def __init__(self, graph: ArrayGraph) -> None:
        self._graph, self._weights = graph, graph.w1.astype(float)
        self.degrees = graph.degrees.astype(float)
        self.is_small = graph.n <= _MOST_DENSE
        np.empty(_BLAS_BYTES, np.uint8)  # BLAS ends the process if it is refused memory

    def _columns(self, first: int, end: int) -> Floats:
        """From the diagonal down."""
        low, high = self._sorted_ends
        block = np.zeros((self._graph.n - first, end - first))
        is_own = (first <= low) & (low < end)
        np.add.at(block, (high[is_own] - first, low[is_own] - first), -self._weights[is_own])
        np.fill_diagonal(block, self.degrees[first:end])
        return block

    @cached_property
    def _sorted_ends(self) -> Ids:
        return np.sort(self._graph.ends()).T

    def _times(self, x: Floats) -> Floats:
        tails, heads = self._graph.tails, self._graph.heads
        flows = (x[tails] - x[heads]) * self._weights
        return np.subtract(np.bincount(tails, flows, len(x)), np.bincount(heads, flows, len(x)))

    def low_modes(self, mass: Floats, start: Floats) -> Generator[int, None, tuple[Floats, Floats]]:
        """Eigenvalues from the second up, and their vectors as rows with Σ mass · y² = 1.

        On a large graph they are Lanczos's estimates from `start`, and may be too high.
        """
        n, root = self._graph.n, np.sqrt(mass)
        if self.is_small:
            values, vectors = np.linalg.eigh(self._columns(0, n) / np.outer(root, root))
            yield 100_000 + 120 * n**2
            return values[1:], vectors.T[1:] / root
        basis, images = np.zeros((2, _LANCZOS_STEPS + 1, n))
        basis[0], vector, count = root / np.linalg.norm(root), start * root, 1
        while count <= _LANCZOS_STEPS:
            length = np.linalg.norm(vector)
            for _ in range(2):  # once leaves too much rounding
                vector = vector - basis[:count] @ vector @ basis[:count]
            if not np.linalg.norm(vector) > 1e-9 * length:
                break
            basis[count] = vector / np.linalg.norm(vector)
            images[count] = vector = self._times(basis[count] / root) / root
            count += 1
            yield 50_000 + 12 * self._graph.m + count * n
        values, vectors = np.linalg.eigh(basis[1:count] @ images[1:count].T)
        return values, vectors.T @ basis[1:count] / root

    def less_margin(self, value: float, vector: Floats) -> float:
        """About the most that `exceeds` will confirm, if these are the second eigenpair."""
        margin = _MARGIN * self._graph.n
        return (value - margin * float(self.degrees @ np.square(vector))) / (1 + 2 * margin)

    def exceeds(self, value: float, mass: Floats) -> Generator[int, None, bool]:
        """Whether the second eigenvalue is above `value`, by a margin that the checker can see.

        It is if L - value · diag(mass) has a Cholesky factor, once a term of rank one has lifted
        its first eigenvalue.
        """
        n, scale = self._graph.n, 1 / np.sqrt(self.degrees)
        lift = mass * scale * np.sqrt(2 * value / mass.sum())
        diagonal = (own_share := value * mass / self.degrees) + _MARGIN * n * (1 + 2 * own_share)
        factor, width = np.zeros((n, n)), int(np.clip(4 * _BLOCK_WORK / n**2, 32, 256))
        for first in range(0, n, width):
            own = slice(first, end := min(n, first + width))
            block = self._columns(first, end) * scale[first:, None] * scale[own]
            block += (
                np.outer(lift[first:], lift[own]) - factor[first:, :first] @ factor[own, :first].T
            )
            try:
                corner = np.linalg.cholesky(block[: end - first] - np.diag(diagonal[own]))
            except np.linalg.LinAlgError:
                return False
            factor[end:, own] = np.linalg.solve(corner, block[end - first :].T).T
            yield 100_000 + block.size * (30 + first // 16) + 5 * self._graph.m
        return bool(np.isfinite(factor[-1]).all())
