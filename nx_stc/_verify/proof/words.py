"""A proof as a stream of whole numbers, from 0 to 2^32 - 1."""

import base64
import struct
import zlib
from collections.abc import Callable, Iterator
from itertools import chain

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.fields import WHOLE, Evidence, whole
from nx_stc._verify.limits import MOST_BYTES, MOST_WORDS, Meter

LIST, ASSUME_INSIDE, ASSUME_OUTSIDE, PATH, HEAVY, ENCLOSED, PACKING = range(1, 8)
LEMMA, TRY, DROP, COUNT, PRICES, END, SYMMETRY, ISLAND = range(8, 16)
WATCH, SPAN, OVERLOAD, LEARN = range(16, 20)
BRANCH, CLOSED, PARAMETRIC = range(20, 23)

_CHARACTERS, _BYTES = 2**9, 2**14  # read at a time, and unpacked


class Words:
    """`take()` gives the next word, or raises StopIteration. The kernel has `n` vertices."""

    def __init__(self, words: Iterator[int], n: int) -> None:
        self.rest, self.take, self._n = words, words.__next__, n

    def take_signed(self) -> int:
        return (self.take() ^ 2**31) - 2**31

    def take_below(self, end: int, what: str) -> int:
        if (word := self.take()) >= end:
            raise VerificationError(f"the proof has {what}: {word}")
        return word

    def take_vertex(self) -> int:
        return self.take_below(self._n, "an unknown vertex")

    def take_set(self) -> int:
        """Sets of vertices are the bits of an integer."""
        members = 0
        for _ in range(self.take_below(2 * self._n + 1, "a set with too many bounds")):
            members ^= (1 << self.take_below(self._n + 1, "a set with an unknown vertex")) - 1
        return members


def word_count(evidence: Evidence) -> int:
    count = whole(evidence["words"], WHOLE, "the number of words")
    require(count <= MOST_WORDS, f"the proof has over {MOST_WORDS:,} words")
    return count


def unpacked(
    evidence: Evidence, meter: Meter, on_progress: Callable[[int], object]
) -> Iterator[int]:
    """`on_progress` gets the number of words unpacked at a time."""
    text = evidence["steps"]
    require(len(text) <= 4 * -(-MOST_BYTES // 3), f"the proof has over {MOST_BYTES:,} bytes")
    return chain.from_iterable(_pieces(text, word_count(evidence), meter, on_progress))


def _pieces(
    text: str, count: int, meter: Meter, on_progress: Callable[[int], object]
) -> Iterator[tuple[int, ...]]:
    unpacker, spare = zlib.decompressobj(), b""
    for start in range(0, len(text), _CHARACTERS):
        packed = base64.b64decode(text[start : start + _CHARACTERS], validate=True)
        meter.earn(len(packed))
        try:
            while data := unpacker.decompress(packed, _BYTES):
                packed, data = unpacker.unconsumed_tail, spare + data
                size = len(data) // 4
                spare, count = data[4 * size :], count - size
                require(count >= 0, "the proof has more words than it says")
                meter.unpack(size)
                on_progress(size)
                yield struct.unpack_from(f"<{size}I", data)
        except zlib.error as error:
            raise VerificationError(f"the proof cannot be unpacked: {error}") from None
        require(not unpacker.unused_data, "the proof goes on after its end")
    require(unpacker.eof and not spare and not count, "the proof is cut short")
