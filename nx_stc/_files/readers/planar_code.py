"""planar_code, the binary output of plantri and buckygen.

A graph is its number of vertices, then for each vertex its neighbours and a 0. Entries are bytes,
or after a leading 0 pairs of bytes.
"""

import io
import re
import struct
from collections.abc import Iterator, Sequence
from itertools import count
from typing import IO

from nx_stc._files.listing import Listing
from nx_stc._files.readers.adjacency import embedded
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.streams import PLANAR_CODE

_HEADER = re.compile(rf"{PLANAR_CODE}(?: ([lb]e))?<<")
_MOST_NEIGHBORS = 2**20


def read_planar_code(text: Text, request: Request) -> Listing:
    """It also reads one of the `adjacency_lists`, as ``batch`` hands them on."""
    if re.search("[^\0-\xff]", text.content):
        raise text.error(None, "planar_code is binary, but this file was saved as text")
    if text.content.startswith(PLANAR_CODE):
        graphs = adjacency_lists(text, io.StringIO(text.content, "\n"))
        text = Text(text.name, text.pick(graphs, request.index, can_batch=True))
    return embedded(text, text.lines())


def adjacency_lists(text: Text, stream: IO[str], start: str = "") -> Iterator[str]:
    """Each graph as lines of ``vertex: neighbours``. The stream's `start` may have been read."""
    data = _Bytes(stream, start)
    order = None
    for position in count():
        if header := _HEADER.match(data.peek(20)):  # files may have been joined
            order = header[1]
            data.take(header.end())
        elif position == 0:
            raise text.error(None, f"expected the header {PLANAR_CODE}<<")
        if not data.peek(1):
            return
        try:
            rows = _rows(data, order)
        except EOFError:
            raise text.error(None, f"graph {position} of the planar_code is cut short") from None
        yield "\n".join(f"{v}: {' '.join(map(str, row))}" for v, row in enumerate(rows, 1))


def _rows(data: "_Bytes", order: str | None) -> Sequence[Sequence[int]]:
    if n := ord(data.take(1)):
        return [data.until("\0") for _ in range(n)]
    head = data.take(2).encode("latin-1")
    rows: list[bytes] = []
    # Unless the header names the order of bytes, the wrong one shows in too large numbers.
    for way in [order] if order else sorted(("be", "le"), key=lambda way: _shorts(head, way)):
        (n,) = _shorts(head, way)
        rows += [data.until("\0\0") for _ in range(n - len(rows))]
        if max(_shorts(head + b"".join(rows), way)) == n:
            break
    return [_shorts(row, way) for row in rows]


def _shorts(data: bytes, order: str) -> tuple[int, ...]:
    return struct.unpack(f"{'>' if order == 'be' else '<'}{len(data) // 2}H", data)


class _Bytes:
    """A stream with a character for each byte."""

    def __init__(self, stream: IO[str], start: str) -> None:
        self._stream, self._buffer, self._at = stream, start, 0

    def peek(self, size: int) -> str:
        if self._at + size > len(self._buffer):
            self._buffer = self._buffer[self._at :] + self._stream.read(max(size, 4096))
            self._at = 0
        return self._buffer[self._at : self._at + size]

    def take(self, size: int) -> str:
        if len(taken := self.peek(size)) < size:
            raise EOFError
        self._at += size
        return taken

    def until(self, zero: str) -> bytes:
        """The entries before the next `zero`, which has the size of one."""
        entries = []
        while (entry := self.take(len(zero))) != zero:
            entries.append(entry)
            if len(entries) > _MOST_NEIGHBORS:
                raise EOFError
        return "".join(entries).encode("latin-1")
