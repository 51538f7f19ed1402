"""Cutting the input of ``nx-stc batch`` into graphs."""

import hashlib
import io
import time
from collections.abc import Iterator
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any, NamedTuple, TextIO, TypeAlias, cast

from nx_stc._batch.graph6_runs import small_run
from nx_stc._common.types import Readable
from nx_stc._files.formats import format_by_mark, format_of_name, recognise
from nx_stc._files.readers.adjacency import INVARIANT
from nx_stc._files.readers.graph6 import GRAPH6_LINE, in_full, whole_lines
from nx_stc._files.readers.matrix import are_several, matrices
from nx_stc._files.readers.planar_code import adjacency_lists
from nx_stc._files.readers.printouts import is_printout, printed_graphs
from nx_stc._files.request import Request
from nx_stc._files.text import MAX_UNPACKED_BYTES, Text
from nx_stc._files.text.streams import (
    PLANAR_CODE,
    encoding_of,
    is_planar_code,
    source_name,
    unpacked,
)

#: The format of a job with several lines of small graphs, which a kernel solves.
RUN = "graph6 run"

_LONGEST_RUN, _LONGEST_WAIT = 2**14, 0.1  # characters, and seconds for them to come
_LONGEST_LINE = 2**26
_LONGEST_QUOTED = 200
_HEAD_LINES = 5

#: A job without its position.
Piece: TypeAlias = tuple[int, str | None, str] | tuple[int, str, str, int]


class Job(NamedTuple):
    position: int
    line: int
    format: str | None
    content: str
    size: int = 1  # in graphs

    @property
    def name(self) -> str:
        """The graph's own text if that is short, and otherwise a hash of it."""
        if self.format == RUN:
            return self.content.strip()
        if self.format == "graph6" and len(self.content) <= _LONGEST_QUOTED:
            return self.content
        # Stored rows have hashed the first lines without their margins.
        *head, rest = self.content.split("\n", _HEAD_LINES)
        content = "\n".join([*map(_stripped, head), rest])
        return "sha256:" + hashlib.sha256(content.encode(errors="backslashreplace")).hexdigest()

    def singles(self) -> Iterator["Job"]:
        if self.format != RUN:
            return iter([self])
        lines = enumerate(self.content.splitlines(keepends=True))
        return (Job(self.position + i, self.line + i, RUN, line) for i, line in lines)


def read_jobs(
    source: Readable, format: str | None, encoding: str | None, *, in_runs: bool = False
) -> Iterator[Job]:
    text, position = Text(source_name(source), "", notes=[]), 0
    with unpacked(source) as (file, _):
        buffered = file if hasattr(file, "peek") else io.BufferedReader(cast(io.RawIOBase, file))
        if (head := buffered.peek(64)[:64]).startswith(b"PK\3\4"):
            raise text.error(None, "batch reads no zip archive or workbook; unzip it, or use solve")
        is_binary = head.startswith(PLANAR_CODE.encode()) or is_planar_code(text.name, format)
        encoding = encoding_of(text.name, head, encoding, format)
        stream = io.TextIOWrapper(
            buffered, encoding, "surrogateescape", "\n" if is_binary else None
        )
        start = f"{PLANAR_CODE}<<" * (not head.startswith(PLANAR_CODE.encode()))
        planar = ((1, "planar_code", graph) for graph in adjacency_lists(text, stream, start))
        for piece in planar if is_binary else _pieces(text, stream, format, in_runs):
            yield (job := Job(position, *piece))
            position += job.size


def _pieces(text: Text, stream: TextIO, format: str | None, in_runs: bool) -> Iterator[Piece]:
    """graph6 and JSON have a graph to a line, adjacency lists to a paragraph, others to a file."""
    raw = _bounded_lines(text, stream)
    head = list(islice(raw, _HEAD_LINES))
    lines = enumerate(map(_stripped, chain(head, raw)), 1)
    format = format or _format(text.name, list(map(_stripped, head)))
    if format == "graph6" and in_runs:
        return _graph6_pieces(text, stream, "".join(f"{line}\n" for line in head))
    if format == "graph6" or (format == "json" and _is_json_lines(head)):
        filled = ((number, line) for number, line in lines if line and line[0] != "#")
        return ((number, format, line) for number, line in whole_lines(text, filled))
    if format == "adjacency":
        groups: Any = (
            list(group) for filled, group in groupby(lines, lambda x: bool(x[1])) if filled
        )
        groups = (group for group in groups if not INVARIANT.match(group[0][1]))
        if is_printout([line for line in map(_stripped, head) if line]):
            groups = printed_graphs(x for x in lines if x[1])
        return ((group[0][0], format, "\n".join(line for _, line in group)) for group in groups)
    parts, size = ["\n".join(head), "\n"], 0
    for part in iter(lambda: stream.read(2**20), ""):
        parts.append(part)
        if (size := size + len(part)) > MAX_UNPACKED_BYTES:
            raise text.error(None, f"a graph may take at most {MAX_UNPACKED_BYTES:,} bytes")
    text.content = "".join(parts)
    found = recognise(text, Request(format))
    if found == "matrix" and are_several(text):
        return ((1, found, part.content) for part in matrices(text))
    is_default = found == "edgelist" and found not in (format, format_of_name(text.name))
    return iter([(1, None if is_default else found, text.content)])


def _graph6_pieces(text: Text, stream: TextIO, block: str) -> Iterator[Piece]:
    """It reads ahead only while the graphs are small and come quickly."""
    number, ahead, before = 1, 0, ""
    while block:
        start = 0
        while start < len(block):
            end, count = small_run(block, start)
            if count:
                yield number, RUN, block[start:end], count
                before = block[start:end].rsplit(None, 1)[-1]
            else:
                end, count, ahead = block.find("\n", start) + 1 or len(block), 1, 0
                _check_length(text, number, end - start)
                if (line := _stripped(block[start:end])) and line[0] != "#":
                    yield number, "graph6", (before := in_full(text, before, line))
            start, number = end, number + count
        asked = time.monotonic()
        block = stream.read(ahead) + stream.readline(_LONGEST_LINE)
        is_quick = time.monotonic() - asked < _LONGEST_WAIT
        ahead = min(len(block) * 9 // 8, _LONGEST_RUN) if is_quick else 0


def _check_length(text: Text, number: int, length: int) -> None:
    if length >= _LONGEST_LINE:
        raise text.error(number, f"a line may have at most {_LONGEST_LINE:,} characters")


def _bounded_lines(text: Text, stream: TextIO) -> Iterator[str]:
    try:
        for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), 1):
            _check_length(text, number, len(line))
            yield line.strip("\n\ufeff\x1a")
    except UnicodeError as error:
        raise text.error(None, f"this is not {stream.encoding} text: {error!s:.99}") from None


def _stripped(line: str) -> str:
    return line.strip().strip("\ufeff\x1a")


def _format(name: str, head: list[str]) -> str | None:
    """The format if the file may hold many graphs. One bad line must not disguise graph6."""
    filled = [line for line in head if line and line[0] not in "#;"]
    by_name = format_of_name(name)
    if by_name == "graph6" or not any(head):
        return "graph6"
    detected = format_by_mark(Text(name, "\n".join(head)))
    if detected in ("json", "adjacency"):
        return detected
    is_graph6 = detected not in ("gml", "pajek") and any(map(GRAPH6_LINE.fullmatch, filled))
    return "graph6" if is_graph6 and by_name is None else None


def _is_json_lines(head: list[str]) -> bool:
    return all(line.startswith("{") and line.endswith("}") for line in map(_stripped, head[:1]))


def hash_of_input(source: str) -> str | None:
    """A pipe has none, and is compared graph by graph instead."""
    if source == "-" or not Path(source).is_file():
        return None
    with open(source, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
