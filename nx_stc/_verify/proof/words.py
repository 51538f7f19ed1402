"""A proof as a stream of whole numbers."""

import base64
import struct
import zlib
from collections.abc import Callable, Iterator
from itertools import chain

from nx_stc._verify.errors import VerificationError, require

MOST_BYTES = 2**28  # when compressed
MOST_WORDS = 2**30
MOST_VERTICES = 50_000
MOST_MEMORY = 2**32  # bytes, for the shores of one list

LIST, ASSUME_INSIDE, ASSUME_OUTSIDE, PATH, HEAVY, ENCLOSED, PACKING = range(1, 8)
LEMMA, TRY, DROP, COUNT, PRICES, END, SYMMETRY, CELL = range(8, 16)
WATCH, SPAN, OVERLOAD, LEARN = range(16, 20)
BRANCH, CLOSED, DRAIN = range(20, 23)

_PIECE = 2**16


class Words:
    """`take()` gives the next word. `on_progress` gets the number of words unpacked at a time."""

    def __init__(self, text: str, count: int, n: int, on_progress: Callable[[int], object]) -> None:
        require(len(text) <= MOST_BYTES // 3 * 4 + 4, f"the proof has over {MOST_BYTES:,} bytes")
        require(count <= MOST_WORDS, f"the proof has over {MOST_WORDS:,} words")
        self.n = n
        self.rest = chain.from_iterable(_unpack(text, count, on_progress))
        self.take = self.rest.__next__

    def take_signed(self) -> int:
        return (self.take() ^ 2**31) - 2**31

    def take_vertex(self) -> int:
        require((v := self.take()) < self.n, "the proof has an unknown vertex")
        return v

    def take_set(self) -> int:
        """Sets of vertices are the bits of an integer."""
        count, members = self.take(), 0
        require(count <= 2 * self.n, "a set has too many runs")
        for _ in range(count):
            require((bound := self.take()) <= self.n, "a set has an unknown vertex")
            members ^= (1 << bound) - 1
        return members


def _unpack(text: str, count: int, on_progress: Callable[[int], object]) -> Iterator[list[int]]:
    unpacker, spare = zlib.decompressobj(), b""
    for start in range(0, len(text), _PIECE):
        packed = base64.b64decode(text[start : start + _PIECE], validate=True)
        try:
            while data := unpacker.decompress(packed, _PIECE):
                packed, data = unpacker.unconsumed_tail, spare + data
                size = len(data) // 4
                spare, count = data[4 * size :], count - size
                require(count >= 0, "the proof has more words than it says")
                on_progress(size)
                yield list(struct.unpack_from(f"<{size}I", data))
        except zlib.error as error:
            raise VerificationError(f"the proof cannot be unpacked: {error}") from None
        require(not unpacker.unused_data, "the proof goes on after its end")
    require(unpacker.eof and not spare and not count, "the proof is cut short")
