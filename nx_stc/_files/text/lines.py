"""A file's text, with errors and notes that point into it."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, AnyStr, TypeVar

from nx_stc._common.messages import warn_user
from nx_stc._common.types import Readable
from nx_stc._files.text import streams, workbooks
from nx_stc._files.text.streams import PLANAR_CODE, FileFormatError

MAX_UNPACKED_BYTES = 2**28
MAX_NODES = 5_000_000

Item = TypeVar("Item")

_BLOCK = 2**18
_UNDECODED = re.compile("[\udc80-\udcff]")


def _shortened(message: str) -> str:
    """It may quote a name of any length."""
    return message if len(message) <= 500 else f"{message[:300]} ... {message[-195:]}"


def _within(name: str, parts: Iterable[AnyStr], max_bytes: float) -> Iterator[AnyStr]:
    size = 0
    for part in parts:
        if (size := size + len(part)) > max_bytes:
            raise workbooks.too_large(name, max_bytes)
        yield part


def _plain(content: str) -> str:
    """With one kind of line end, without the marks of joined files, and without DOS's ending."""
    return content.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


@dataclass
class Text:
    """Notes are warnings, unless there is a list of `notes` to collect them.

    `on_progress` is told how many characters have been read. Cells that were never text have
    a known `delimiter`. A byte that does not decode is a lone surrogate.
    """

    name: str
    content: str
    max_nodes: float = MAX_NODES
    notes: list[str] | None = None
    on_progress: Callable[[int], object] = int  # which does nothing, and can be pickled
    delimiter: str | None = None
    table: Any = field(default=None, init=False)  # its cells, once they have been split

    @classmethod
    def read(
        cls,
        source: Readable,
        encoding: str | None = None,
        max_bytes: float = MAX_UNPACKED_BYTES,
        format: str | None = None,
        sheet: str | None = None,
    ) -> "Text":
        name = streams.source_name(source)
        if isinstance(source, io.TextIOBase):
            return cls(name, _plain(source.read()))
        with streams.unpacked(source) as (stream, is_packed):
            blocks = iter(partial(stream.read, 2**20), b"")
            data = b"".join(_within(name, blocks, max_bytes if is_packed else math.inf))
        if data.startswith(b"PK\3\4"):
            rows = _within(name, workbooks.sheet_of(name, data, sheet, max_bytes), max_bytes)
            return cls(name, "".join(rows), delimiter=",")
        if sheet is not None:
            raise FileFormatError(
                f"{name}: this is no Excel workbook, so it has no sheet {sheet!r}"
            )
        encoding = streams.encoding_of(name, data[:64], encoding, format)
        try:
            content = data.decode(encoding, "surrogateescape")
        except (UnicodeError, LookupError) as error:
            raise FileFormatError(f"{name}: this is not {encoding} text: {error!s:.99}") from None
        if streams.is_planar_code(name, format) and not content.startswith(PLANAR_CODE):
            content = f"{PLANAR_CODE}<<{content}"
        return cls(name, content if content.startswith(PLANAR_CODE) else _plain(content))

    @property
    def suffix(self) -> str:
        return streams.suffix_of(self.name)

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
        stripped = ((number, raw.strip()) for number, raw in self.raw_lines())
        return (
            (number, line) for number, line in stripped if line and not line.startswith(comments)
        )

    @property
    def has_stray_bytes(self) -> bool:
        text = self.content
        return "\0" in text or (not text.isascii() and bool(_UNDECODED.search(text)))

    def check_decoded(self, comments: tuple[str, ...] = ()) -> None:
        """Only a comment may hold a byte that is not text."""
        if "\0" in self.content:
            raise self.error(
                self.line_at(self.content.index("\0")),
                "this is binary data, not a graph file; unpack an archive, save an older Excel "
                "workbook as .xlsx, and write an npz array or a pickle as text",
            )
        for number, line in self.lines(comments) if self.has_stray_bytes else ():
            if found := _UNDECODED.search(line):
                raise self.error(
                    number,
                    f"the byte {ord(found[0]) & 0xFF:#x} is not UTF-8; name the file's code page "
                    "with encoding (--encoding), such as cp1252",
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
