"""Rechecking that large sets exchange much traffic, by a Cholesky factor in whole numbers.

Let L be the Laplacian of the traffic among the members, D their masses, W the total, and
Q = L - rate · W · D. Suppose Q + a aᵀ is positive semidefinite for some vector a. Then Q is
negative on no whole plane. It is negative at the constant vector, so not at a set's indicator less
its mean, which is orthogonal to that under Q. So the set's cut is at least rate · x (W - x).

Floats only guess a and a factor F, which are rounded. Q + a aᵀ - F Fᵀ is then computed exactly, and
must be diagonally dominant. NumPy's floats hold those whole numbers, since no partial sum of a
product of two rows reaches 2^52 while the rows' squares stay below that.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from nx_stc._verify.centroid.flows import masses_of
from nx_stc._verify.centroid.holdings import Profile
from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.fields import POSITIVE, Evidence, whole, wholes
from nx_stc._verify.graph import Network
from nx_stc._verify.limits import MOST_MEMBERS

_DIGITS, _LIMIT = 50, 2.0**51.5  # of any scaled entry, and for the squares of a row
_WIDTH = 256
_TOO_HIGH = "the traffic's second eigenvalue is lower than the certificate says"


def spectrum(traffic: Network, evidence: Evidence) -> Profile:
    masses = masses_of(traffic, evidence)
    eigenvalue = Fraction(whole(evidence["eigenvalue"], POSITIVE, "the eigenvalue"), 10**9)
    members = wholes(evidence["members"], range(len(traffic)), "the members")
    place = {v: i for i, v in enumerate(members)}
    require(len(place) == len(members) <= MOST_MEMBERS, "there are too many members, or repeats")
    require(0 < sum(masses) == sum(masses[v] for v in place), "the members must have all the mass")
    rows = [{place[u]: x for u, x in traffic[v].items() if x and u in place} for v in place]
    degrees, total = [sum(row.values()) for row in rows], sum(masses)
    require(all(degrees), "a member has no traffic")
    rate = eigenvalue * sum(degrees) / total**2
    sizes = (
        math.ceil(d + 2 * rate * total * masses[v]) for v, d in zip(place, degrees, strict=True)
    )
    scales = [Fraction(2) ** ((_DIGITS - size.bit_length()) // 2) for size in sizes]
    entries, lift = [], []
    for i, (v, row, scale) in enumerate(zip(place, rows, scales, strict=True)):
        own = rate * total * masses[v]
        entries.append((i, i, (degrees[i] - own) * scale * scale // 1))
        entries += ((i, j, -x * scale * scales[j] // 1) for j, x in row.items() if j < i)
        lift.append(round(float(2 * rate * (masses[v] * scale) ** 2) ** 0.5))
    _require_semidefinite(np.array(entries), np.array(lift, float))
    return Profile(masses, rate, lambda x: x * (total - x))


def _require_semidefinite(entries: Any, lift: Any) -> None:
    """Of a matrix plus lift · liftᵀ, even if each entry is out by 1. It goes by columns.

    `entries` has a row, a column and a value for each on or below the diagonal, all below 2^53.
    """
    n = len(lift)
    factor, squares = np.zeros((n, n)), np.zeros(n)
    spare = np.full(n, -n)  # the remainder's diagonal, less the sizes of the rest of each row
    for first in range(0, n, _WIDTH):
        own, size = slice(first, first + _WIDTH), min(_WIDTH, n - first)
        block = np.outer(lift[first:], lift[own]).astype(np.int64)
        rows, columns, values = entries[entries[:, 1] // _WIDTH == first // _WIDTH].T
        block[rows - first, columns - first] += values
        block -= (factor[first:, :first] @ factor[own, :first].T).astype(np.int64)
        factor[first:, own] = guess = _guessed_columns(block, margin=2.0**26 * n)
        squares[first:] += np.square(guess).sum(axis=1)
        require(bool((squares < _LIMIT).all()), _TOO_HIGH)
        remainder = np.tril(block - (guess @ guess[:size].T).astype(np.int64))
        sizes = np.abs(np.tril(remainder, -1))
        require(bool(sizes.max() < 2**48), _TOO_HIGH)  # so that their sums do not overflow
        spare[own] += remainder.diagonal() - sizes.sum(axis=0)
        spare[first:] -= sizes.sum(axis=1)
    require(bool((spare >= 0).all()), _TOO_HIGH)


def _guessed_columns(block: Any, margin: float) -> Any:
    """Whole numbers. Nothing else is believed of them."""
    size = block.shape[1]
    try:
        corner = np.linalg.cholesky(block[:size] - margin * np.eye(size))
        return np.rint(np.r_[corner, np.linalg.solve(corner, block[size:].T).T])
    except np.linalg.LinAlgError:
        raise VerificationError(_TOO_HIGH) from None
