"""A file's text, with errors and notes that point into it."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, TypeVar

from nx_stc._common.messages import warn_user
from nx_stc._files.text.streams import (
    PLANAR_CODE,
    FileFormatError,
    open_text,
    source_name,
    suffix_of,
)

MAX_UNPACKED_BYTES = 2**28
MAX_NODES = 5_000_000
#: What stands for a byte that could not be decoded.
UNREADABLE = "\ufffd"

Item = TypeVar("Item")

_BLOCK = 2**18
_UNDECODED = re.compile("[\udc80-\udcff\0]")


def _shortened(message: str) -> str:
    """It may quote a name of any length."""
    return message if len(message) <= 500 else f"{message[:300]} ... {message[-195:]}"


@dataclass
class Text:
    """Notes are warnings, unless there is a list of `notes` to collect them.

    `on_progress` is told how many characters have been read.
    """

    name: str
    content: str
    max_nodes: float = MAX_NODES
    notes: list[str] | None = None
    on_progress: Callable[[int], object] = int  # which does nothing, and can be pickled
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
