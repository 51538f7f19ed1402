"""From a path or a stream to text: the one place that unpacks and decodes."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from nx_stc._inputs.source import warn_user

MAX_UNPACKED_BYTES = 2**28
MAX_NODES = 5_000_000
ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz")

_ARCHIVES: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNDECODED = re.compile("[\udc80-\udcff\0]")


class FileFormatError(ValueError):
    """A file cannot be read as it stands."""


def source_name(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the input"


class _Rewound(io.RawIOBase):
    """A stream whose first bytes can be looked at, though it may be a pipe."""

    def __init__(self, stream: Any, name: str, limit: float | None = None) -> None:
        self._stream, self._name, self._limit, self._total = stream, name, limit, 0
        self.head = b""
        while len(self.head) < 64 and (more := self._read(256)):
            self.head += more
        self._pending = self.head

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._pending[: len(buffer)] or self._read(len(buffer))
        self._pending = self._pending[len(data) :]
        buffer[: len(data)] = data
        return len(data)

    def _read(self, size: int) -> bytes:
        try:
            data = getattr(self._stream, "read1", self._stream.read)(size)
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
            raise FileFormatError(f"{self._name}: the archive is damaged: {error}") from None
        self._total += len(data)
        if self._limit is not None and self._total > self._limit:
            raise FileFormatError(
                f"{self._name}: the archive unpacks to more than {self._limit:,} bytes; "
                "unpack it first, or raise max_bytes (--max-bytes)"
            )
        return data


@contextmanager
def open_text(source: Any, encoding: str | None, max_bytes: float | None) -> Iterator[Any]:
    """Stream `source` with universal newlines. Bytes that do not decode become lone surrogates."""
    name = source_name(source)
    with ExitStack() as stack:
        if isinstance(source, io.TextIOBase):
            yield io.StringIO(source.read().removeprefix("\ufeff"), newline=None)
            return
        if isinstance(source, str | os.PathLike):
            source = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
        raw = _Rewound(source, name)
        for magic, unpack in _ARCHIVES.items():
            if raw.head.startswith(magic):
                raw = _Rewound(stack.enter_context(unpack(io.BufferedReader(raw))), name, max_bytes)
        if raw.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise FileFormatError(
                f"{name}: this is a zip archive or a workbook; unzip it or save as CSV"
            )
        encoding = _encoding(raw.head, encoding)
        try:
            yield io.TextIOWrapper(io.BufferedReader(raw, 2**20), encoding, "surrogateescape")
        except UnicodeError as error:
            raise FileFormatError(f"{name}: this is not {encoding} text: {error}") from None


def _encoding(head: bytes, given: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if given is None:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 8 > min(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", head)
        given = declared[1].decode() if declared else "utf-8"
        if given.lower().startswith(("utf-16", "utf-32")):  # yet the bytes say otherwise
            given = "utf-8"
    try:
        "".encode(given)
    except LookupError:
        raise FileFormatError(f"unknown encoding {given!r}") from None
    return given


@dataclass
class Text:
    """A file's content, and errors and notes that point into it.

    Notes are warnings, unless there is a list of `notes` to collect them.
    """

    name: str
    content: str
    max_nodes: float = MAX_NODES
    notes: list[str] | None = None

    @classmethod
    def read(
        cls, source: Any, encoding: str | None = None, max_bytes: float | None = MAX_UNPACKED_BYTES
    ) -> "Text":
        with open_text(source, encoding, max_bytes) as stream:
            content = stream.read().rstrip("\x1a")  # DOS ends a file so
        return cls(source_name(source), content.replace("\ufeff", ""))

    def error(self, line: int | None, message: str) -> FileFormatError:
        return FileFormatError(self._place(line) + message)

    def note(self, line: int | None, message: str) -> None:
        report = warn_user if self.notes is None else self.notes.append
        report(self._place(line) + message)

    def _place(self, line: int | None) -> str:
        return f"{self.name}: " if line is None else f"{self.name}, line {line}: "

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """The numbered lines that are neither blank nor comments, stripped."""
        is_suspect = _UNDECODED.search(self.content)
        for number, raw in enumerate(self.content.split("\n"), 1):
            line = raw.strip()
            if line and not line.startswith(comments):
                if is_suspect:
                    self.check_decoded(number, line)
                yield number, line

    def check_decoded(self, first_line: int, part: str) -> None:
        if found := _UNDECODED.search(part):
            line = first_line + part.count("\n", 0, found.start())
            if found[0] == "\0":
                raise self.error(line, "this is binary data, not a graph file")
            raise self.error(
                line,
                f"the byte {ord(found[0]) & 0xFF:#x} is not UTF-8; name the file's code page with "
                "encoding (--encoding), such as cp1252",
            )

    def integer(self, line: int, word: str) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,30}", word):
            raise self.error(line, f"expected an integer, not {word[:40]!r}")
        return int(word)

    def node_count(self, line: int, count: int) -> int:
        if not 0 <= count <= self.max_nodes:
            raise self.error(
                line,
                f"the file claims {count:,} nodes, outside the limit of {self.max_nodes:,}; "
                "if that is right, raise max_nodes (--max-nodes)",
            )
        return count
