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
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import PurePath
from typing import Any, TypeVar

from nx_stc._files.foreign import advice_on_bytes
from nx_stc._inputs.source import warn_user

MAX_UNPACKED_BYTES = 2**28
MAX_NODES = 5_000_000
PLANAR_CODE = ">>planar_code"
#: What stands for a byte that could not be decoded.
UNREADABLE = "\ufffd"

Item = TypeVar("Item")

_BLOCK = 2**18
_ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz")
_ARCHIVES: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_UNPACKERS = gzip.GzipFile, bz2.BZ2File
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


def suffix_of(name: str) -> str:
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in _ARCHIVE_SUFFIXES else path).suffix


class _Rewound(io.RawIOBase):
    """A stream whose first bytes can be looked at, though it may be a pipe."""

    def __init__(self, stream: Any, name: str, limit: float | None = None) -> None:
        self._stream, self._name, self._limit, self._total = stream, name, limit, 0
        self.head = b""
        while len(self.head) < 64 and (more := self._read(256)):
            self.head += more
        self._pending = self.head

    def put_back(self, data: bytes) -> None:
        self._pending = data + self._pending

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
        except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
            if isinstance(error, OSError) and not isinstance(self._stream, _UNPACKERS):
                raise
            raise FileFormatError(f"{self._name}: the archive is damaged: {error}") from None
        self._total += len(data)
        if self._limit is not None and self._total > self._limit:
            raise FileFormatError(
                f"{self._name}: the archive unpacks to more than {self._limit:,} bytes; "
                "unpack it first, or raise max_bytes (--max-bytes)"
            )
        return data


@contextmanager
def open_text(
    source: Any, encoding: str | None, max_bytes: float | None, format: str | None = None
) -> Iterator[Any]:
    """Stream `source` with universal newlines. Bytes that do not decode become lone surrogates.

    planar_code is binary. It comes as one character for each byte, and always with its header.
    """
    name = source_name(source)
    with ExitStack() as stack:
        if isinstance(source, io.TextIOBase):
            yield io.StringIO(source.read().removeprefix("\ufeff"), newline=None)
            return
        if isinstance(source, str | os.PathLike):
            source = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
        raw = _Rewound(source, name)
        for magic, unpack in _ARCHIVES.items():
            if re.match(magic, raw.head):
                raw = _Rewound(stack.enter_context(unpack(io.BufferedReader(raw))), name, max_bytes)
        has_header = raw.head.startswith(PLANAR_CODE.encode())
        if has_header or format == "planar_code" or (not format and suffix_of(name) == ".pc"):
            if not has_header:
                raw.put_back(f"{PLANAR_CODE}<<".encode())
            yield io.TextIOWrapper(io.BufferedReader(raw), "latin-1", newline="\n")
            return
        if advice := advice_on_bytes(raw.head, suffix_of(name)):
            raise FileFormatError(f"{name}: {advice}")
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


def _shortened(message: str) -> str:
    """It may quote a name of any length."""
    return message if len(message) <= 500 else f"{message[:300]} ... {message[-195:]}"


@dataclass
class Text:
    """A file's content, and errors and notes that point into it.

    Notes are warnings, unless there is a list of `notes` to collect them. `on_progress` is told
    how many characters have been read.
    """

    name: str
    content: str
    max_nodes: float = MAX_NODES
    notes: list[str] | None = None
    on_progress: Callable[[int], None] = lambda position: None
    table: Any = field(default=None, init=False)  # its cells, once they have been split

    @classmethod
    def read(
        cls,
        source: Any,
        encoding: str | None = None,
        max_bytes: float | None = MAX_UNPACKED_BYTES,
        format: str | None = None,
    ) -> "Text":
        with open_text(source, encoding, max_bytes, format) as stream:
            content = stream.read().rstrip("\x1a")  # DOS ends a file so
        return cls(source_name(source), content.replace("\ufeff", ""))

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)

    def error(self, line: int | None, message: str) -> FileFormatError:
        return FileFormatError(self._place(line) + _shortened(message))

    def note(self, line: int | None, message: str) -> None:
        report = warn_user if self.notes is None else self.notes.append
        report(self._place(line) + _shortened(message))

    def _place(self, line: int | None) -> str:
        return f"{self.name}: " if line is None else f"{self.name}, line {line}: "

    def line_at(self, position: int) -> int:
        return self.content.count("\n", 0, position) + 1

    def blocks(self) -> Iterator[str]:
        """The content in pieces of whole lines, without the line ends between the pieces."""
        start = 0
        while (end := self.content.find("\n", start + _BLOCK)) >= 0:
            yield self.content[start:end]
            self.on_progress(start := end + 1)
        yield self.content[start:]

    def raw_lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(chain.from_iterable(block.split("\n") for block in self.blocks()), 1)

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """The numbered lines that are neither blank nor comments, stripped."""
        is_suspect = self._is_suspect()
        for number, raw in self.raw_lines():
            line = raw.strip()
            if line and not line.startswith(comments):
                if is_suspect:
                    self._check_decoded(number, line)
                yield number, line

    def _is_suspect(self) -> bool:
        content = self.content
        return "\0" in content or (not content.isascii() and bool(_UNDECODED.search(content)))

    def readable(self) -> "Text":
        """With `UNREADABLE` for each byte that was not decoded."""
        if not self._is_suspect() or self.content.startswith(PLANAR_CODE):
            return self
        return replace(self, content=_UNDECODED.sub(UNREADABLE, self.content))

    def check_decoded(self, comments: tuple[str, ...] = ()) -> None:
        if self._is_suspect():
            deque(self.lines(comments), maxlen=0)

    def _check_decoded(self, number: int, line: str) -> None:
        if found := _UNDECODED.search(line):
            if "\0" in line:
                raise self.error(number, "this is binary data, not a graph file")
            raise self.error(
                number,
                f"the byte {ord(found[0]) & 0xFF:#x} is not UTF-8; name the file's code page with "
                "encoding (--encoding), such as cp1252",
            )

    def pick(self, graphs: Iterable[Item], index: int | None, can_batch: bool = False) -> Item:
        """The file's only graph, or the one at `index`."""
        found, count = [], 0
        for count, graph in enumerate(graphs, 1):
            if count - 1 == index:
                return graph
            found = [graph]
        if count == 0:
            raise self.error(None, "the file holds no graph")
        if index is not None:
            raise self.error(None, f"there is no graph {index}: the file holds {count}, from 0")
        if count > 1:
            batch = "solve all with nx-stc batch, or " if can_batch else ""
            raise self.error(
                None, f"the file holds {count} graphs; {batch}pick one with index (--index)"
            )
        return found[0]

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
