"""From a path or a stream to bytes, and the encoding in which they are text."""

import codecs
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from typing import IO, cast

from nx_stc._common.types import Readable

#: The header of a binary format, which is read with one character for each byte.
PLANAR_CODE = ">>planar_code"


class FileFormatError(ValueError):
    """A file cannot be read as it stands."""


def source_name(source: Readable) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    return name if isinstance(name := getattr(source, "name", None), str) else "the input"


def suffix_of(name: str) -> str:
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in (".gz", ".bz2", ".xz", ".zst") else path).suffix


class _Nameless(io.BufferedReader):
    name = None  # or xopen would trust a .gz that a browser has already unpacked


@contextmanager
def unpacked(source: Readable) -> Iterator[tuple[IO[bytes], bool]]:
    """With whether it was compressed."""
    from xopen import xopen

    with ExitStack() as stack:
        file = sys.stdin.buffer if source == "-" else cast(IO[bytes], source)
        if source != "-" and isinstance(source, str | os.PathLike):
            file = stack.enter_context(_Nameless(io.FileIO(source)))
        stream = xopen(file, "rb", threads=0)
        try:
            yield stream, stream is not file
        except Exception as error:  # each kind of compression has errors of its own
            if stream is file or isinstance(error, ValueError | MemoryError):
                raise
            raise FileFormatError(
                f"{source_name(source)}: the archive is damaged: {error}"
            ) from None


def encoding_of(name: str, head: bytes, given: str | None, format: str | None) -> str:
    """A byte-order mark counts for more than what is `given`, which may be for another file."""
    if head.startswith(PLANAR_CODE.encode()) or is_planar_code(name, format):
        return "latin-1"
    try:
        marked = json.detect_encoding(head)
        return codecs.lookup(given).name if given and marked == "utf-8" else marked
    except LookupError:
        raise FileFormatError(f"unknown encoding {given!r}") from None


def is_planar_code(name: str, format: str | None) -> bool:
    """Even if it has no header."""
    return format == "planar_code" or (not format and suffix_of(name) == ".pc")
