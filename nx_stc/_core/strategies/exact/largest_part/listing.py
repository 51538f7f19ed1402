"""A list of large shores, and the sets of vertices and masses that it speaks of."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Mask, Weights
from nx_stc._core.model.restriction import Restriction
from nx_stc._core.search.limits import Attempt
from nx_stc._core.search.pieces import Job, Piece, Pieces, Turns
from nx_stc._core.strategies.exact.largest_part.large_shores import LargeShoreLister
from nx_stc._core.strategies.exact.proof_log import MOST_WORDS

_TURN = 2_000_000


def as_bits(is_held: Mask) -> int:
    return int.from_bytes(np.packbits(is_held, bitorder="little").tobytes(), "little")


def as_mask(vertices: int, n: int) -> Mask:
    packed = np.frombuffer(vertices.to_bytes(n // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=n, bitorder="little").view(bool)


class Masses:
    """Positive whole numbers. A set of vertices is the bits of an integer."""

    def __init__(self, values: Weights) -> None:
        self.values, self.total = values, int(values.sum())
        digits = range(int(values.max()).bit_length())
        self._digits = [as_bits(values >> i & 1 > 0) for i in digits]

    @property
    def are_equal(self) -> bool:
        return self.total == len(self.values)

    def of(self, vertices: int) -> int:
        return sum((vertices & digit).bit_count() << i for i, digit in enumerate(self._digits))


@dataclass
class Listing:
    """The `shores` with a mass of `floor` or more, and their weights; `log` once it is complete.

    A trial is no longer `is_clean` once it has changed the masses.
    """

    region: int
    parent: int | None
    floor: int
    shores: dict[int, int] = field(default_factory=dict)
    pieces: Pieces = field(default_factory=lambda: Pieces([[]]))
    is_clean: bool = True
    log: bytes | None = None

    def progress(self) -> list[Any]:
        shores = [[hex(shore), weight] for shore, weight in self.shores.items()]
        return [self.parent, self.floor, shores, self.pieces.left(), self.is_clean]

    @classmethod
    def resumed(cls, n: int, progress: list[Any]) -> Self:
        parent, floor, shores, pieces, is_clean = progress
        region = 2**n - 1 ^ (0 if parent is None else 1 << parent)
        found = {int(shore, 16): weight for shore, weight in shores}
        return cls(region, parent, floor, found, Pieces(pieces), is_clean)


@dataclass
class ShoreJob(Job):
    """Its finds are shores with their weights. A piece puts some vertices on their sides.

    While it `is_steered`, its limit may be lowered, and its masses and floor replaced.
    """

    graph: ArrayGraph
    masses: Weights
    region: int
    parent: int | None
    floor: int
    limit: int
    is_logging: bool
    is_steered: bool
    lister: LargeShoreLister | None = None

    def turns(self, pieces: list[Piece]) -> Turns:
        self.lister = None
        yield 15_000 + 30 * self.graph.m, None
        masses, terms = self.masses, (self.region, self.parent, self.floor, self.limit)
        flags = self.is_logging, self.is_steered
        lister = self.lister = LargeShoreLister(self.graph, masses, *terms, *flags, pieces.pop())
        while pieces or not lister.finished:
            if masses is not self.masses:
                lister.weigh(masses := self.masses, self.floor)
            lister.limit = self.limit
            if lister.finished:
                lister.plant(pieces.pop())
            used, shore, weight = lister.next_shore(_TURN)
            yield used + 2000, (shore, weight) if shore else None

    def in_hand(self) -> list[Piece]:
        return [] if self.lister is None else self.lister.pieces()

    def to_send(self) -> Self:
        return replace(self, lister=None)


class Listers:
    """`limit` may be lowered. The `attempt` is given up if a log grows too long."""

    def __init__(
        self, restriction: Restriction, is_logging: bool, attempt: Attempt | None = None
    ) -> None:
        self.restriction, self.limit = restriction, restriction.limit
        self._is_logging, self.attempt = is_logging, attempt

    def new(self, listing: Listing, masses: Weights, is_trial: bool = False) -> ShoreJob:
        terms = listing.region, listing.parent, listing.floor, self.limit, self._is_logging
        return ShoreJob(self.restriction.graph, masses, *terms, is_trial)

    def finds(self, listing: Listing, job: ShoreJob, may_send: bool = True) -> Turns:
        """At the end, a clean `listing` gets its log."""
        for turn in listing.pieces.turns(job, self.attempt if may_send else None):
            if self.attempt and job.lister and job.lister.word_count > MOST_WORDS // 4:
                self.attempt.is_hopeless = True
            yield turn
        if listing.is_clean:
            listing.log = job.lister.take_log() if job.lister else b""
