"""Assumptions on the side of a cut that each vertex is on, and a flow between the two sides.

Invariant: no residual is negative, and the edges out of any set that agrees with the assumptions
weigh `flow` plus the residuals of the arcs that leave it. `included` counts included edges among
them that are certain.
"""

from typing import NamedTuple

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.pulls import Pulls
from nx_stc._verify.proof.words import Words

FREE, INSIDE, OUTSIDE = range(3)  # the other side is 3 - side

_PATH_BYTES, _ARC_BYTES = 180, 40


class Assumption(NamedTuple):
    vertex: int
    is_flipped: bool
    push_count: int  # and the next one, as they were before
    included: int


class Sides:
    """`of[v]` is the side of v. The vertices of `region` start free, and the others outside."""

    def __init__(self, kernel: Kernel, meter: Meter, region: int) -> None:
        self._kernel, self._meter = kernel, meter
        self.of = [FREE if region >> v & 1 else OUTSIDE for v in range(kernel.n)]
        self.sizes = [0, 0, kernel.size(~region)]  # of the inside and the outside
        self.flow = self.included = self.inside_mass = 0
        self.residual = [weight for weight in kernel.weights for _ in range(2)]
        self.assumptions: list[Assumption] = []
        self._pushes: list[tuple[list[int], int]] = []
        self.pulls = None if kernel.lanes is None else Pulls(kernel.lanes)
        for v in range(kernel.n):
            if self.pulls and self.of[v] == OUTSIDE:
                self._book(v, OUTSIDE)
        # For one assumption. Shortest paths need at most half as many, by Edmonds and Karp.
        self._most_paths = kernel.n * len(kernel.edges)

    def assume(self, v: int, side: int, is_flipped: bool = False) -> None:
        """An edge whose ends get different sides is filled at once."""
        kernel, of = self._kernel, self.of
        require(of[v] == FREE, "a vertex is given a side twice")
        self._meter.spend(len(kernel.arcs[v]))
        self.assumptions.append(Assumption(v, is_flipped, len(self._pushes), self.included))
        of[v] = side
        if self.pulls:
            self._book(v, side)
        self.sizes[side] += kernel.sizes[v]
        self.inside_mass += kernel.masses[v] * (side == INSIDE)
        for arc in kernel.arcs[v]:
            if of[kernel.heads[arc]] == 3 - side:
                self.included += kernel.is_included[arc >> 1]
                if self.residual[outwards := arc ^ (side == OUTSIDE)]:
                    self._push([outwards])

    def _book(self, v: int, side: int) -> None:
        assert self.pulls is not None
        self._meter.spend(self.pulls.row_work)
        self.pulls.book(v, side == INSIDE, 1)

    def backtrack(self) -> bool:
        """Flip the newest assumption that has not been flipped; False if there is none."""
        residual, pushes = self.residual, self._pushes
        while self.assumptions:
            v, is_flipped, push_count, self.included = self.assumptions.pop()
            while len(pushes) > push_count:
                path, amount = pushes.pop()
                self._meter.release(_PATH_BYTES + _ARC_BYTES * len(path))
                self.flow -= amount
                for arc in path:
                    residual[arc] += amount
                    residual[arc ^ 1] -= amount
            side, self.of[v] = self.of[v], FREE
            if self.pulls:
                self.pulls.book(v, side == INSIDE, -1)
            self.sizes[side] -= self._kernel.sizes[v]
            self.inside_mass -= self._kernel.masses[v] * (side == INSIDE)
            if not is_flipped:
                self.assume(v, 3 - side, is_flipped=True)
                return True
        return False

    def follow_path(self, words: Words) -> None:
        """From the newest vertex to the other side. An arc that came twice would be overfilled."""
        require(self.assumptions, "a path has no start")
        arcs, heads, of, take = self._kernel.arcs, self._kernel.heads, self.of, words.take
        v, _, push_count, _ = self.assumptions[-1]
        require(len(self._pushes) - push_count < self._most_paths, "a flow has too many paths")
        goal, is_backwards, path = 3 - of[v], of[v] == OUTSIDE, []
        for _ in of:
            if (choice := take()) >= len(arcs[v]):
                raise VerificationError("a path takes an unknown edge")
            arc = arcs[v][choice]
            path.append(arc ^ is_backwards)
            v = heads[arc]
            if of[v] == goal:
                break
        require(of[v] == goal and len(set(path)) == len(path), "a path goes round in circles")
        require(self._push(path), "a path is full")

    def _push(self, path: list[int]) -> int:
        """Send all that fits from the inside to the outside."""
        residual = self.residual
        amount = min(map(residual.__getitem__, path))
        self._meter.hold(_PATH_BYTES + _ARC_BYTES * len(path))
        self._pushes.append((path, amount))
        self.flow += amount
        for arc in path:
            residual[arc] -= amount
            residual[arc ^ 1] += amount
        return amount
