"""The demands between each vertex and each side, kept up as sides are assumed.

A *row* is one integer with a *lane* of bits for each vertex, so that one addition serves them all.
No lane, and no sum of lanes, reaches twice the total mass, so a lane's top bit is always spare.

Invariant: `_to[way][side]` has, for each vertex, what would cross that way if it were on the other
side. There is one way, or where directions count two: out of the inside, and into it.
"""

from collections import Counter
from collections.abc import Iterable

from nx_stc._verify.graph import Network

_KEPT_BYTES = 2**26


class Lanes(dict[int, tuple[int, int, int]]):
    """The rows of one kernel. For a vertex: its lane, what it sends, and what it receives."""

    def __init__(self, demands: Network, sent: Counter[tuple[int, int]], masses: list[int]) -> None:
        """`sent` is empty unless directions count."""
        self._demands, self._sent, n = demands, sent, len(demands)
        self.ways, self._bytes = 2 if sent else 1, (sum(masses).bit_length() + 9) // 8
        self.width = 8 * self._bytes
        self.lane = (1 << self.width) - 1
        self.tops = ((1 << self.width * n) - 1) // self.lane << self.width - 1
        self.row_work = 1 + self._bytes * n // 128
        self.fees = self._row((v, mass // 2) for v, mass in enumerate(masses))
        self._most_kept = _KEPT_BYTES // (3 * self._bytes * n)

    def __missing__(self, v: int) -> tuple[int, int, int]:
        partners = self._demands[v]
        if self._sent:
            sent = self._row((u, 2 * self._sent[v, u]) for u in partners)
            received = self._row((u, 2 * self._sent[u, v]) for u in partners)
        else:
            sent = received = self._row(partners.items())
        if len(self) > self._most_kept:
            self.clear()
        self[v] = self.lane << self.width * v, sent, received
        return self[v]

    def _row(self, amounts: Iterable[tuple[int, int]]) -> int:
        row, size = bytearray(self._bytes * len(self._demands)), self._bytes
        for u, amount in amounts:
            row[u * size : (u + 1) * size] = amount.to_bytes(size, "little")
        return int.from_bytes(row, "little")


class Pulls:
    """Sides are True for the inside and False for the outside."""

    def __init__(self, lanes: Lanes) -> None:
        self._lanes, self._held, self.row_work = lanes, [0, 0], lanes.row_work
        self._to = [[0, 0] for _ in range(lanes.ways)]

    def book(self, v: int, is_inside: bool, sign: int) -> None:
        """Put v on a side, or with the `sign` -1 take that back."""
        own, *rows = self._lanes[v]
        self._held[is_inside] ^= own
        for way, to in enumerate(self._to):
            row = rows[way == is_inside]
            to[is_inside] = to[is_inside] + row if sign > 0 else to[is_inside] - row

    def exceed(self, limit: int, spare_mass: int | None) -> bool:
        """Whether the demand across the cut must, if the inside gains at most `spare_mass`.

        Each free vertex is cut off from one side. Let one that joins the inside also pay half of
        its mass, rounded down. Then they all pay at most half of the spare mass too much.
        """
        lanes, (outside, inside) = self._lanes, self._held
        for fees, refund in (
            [(0, 0)] if spare_mass is None else [(lanes.fees, spare_mass // 2), (0, 0)]
        ):
            for to_outside, to_inside in self._to:
                joining = to_outside + fees
                stays = (joining | lanes.tops) - to_inside & lanes.tops  # a bit in each such lane
                stays -= stays >> lanes.width - 1
                least = to_inside & stays | joining & ~stays
                crossing = least & ~(inside | outside) | to_outside & inside
                if crossing % lanes.lane - refund > limit:  # the remainder is the sum of the lanes
                    return True
        return False

    def demand_around(self, is_inside: bool, free: Iterable[int]) -> int:
        """Across the cut of one whole side with these `free` vertices."""
        lanes, members = self._lanes, self._held[is_inside]
        totals = [to[is_inside] for to in self._to]
        for own, *rows in map(lanes.__getitem__, free):
            members |= own
            totals = [total + rows[way == is_inside] for way, total in enumerate(totals)]
        return max((total & ~members) % lanes.lane for total in totals)
