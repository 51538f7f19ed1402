"""The one way to write a file: whole or not at all.

The data goes to a draft beside the file, which then takes the file's place in one step. So a
failure leaves what was there, and of two writers the later one wins.
"""

import errno
import gzip
import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, TextIO, TypeAlias, cast

#: "-" is standard output.
Destination: TypeAlias = str | os.PathLike[str]

_STREAM_FOLDERS = Path("/dev"), Path("/dev/fd")  # /dev/stdout may lead to a log, which must stay


@contextmanager
def replacing(path: Destination) -> Iterator[TextIO]:
    """For text, which becomes UTF-8."""
    if path == "-" and not hasattr(sys.stdout, "buffer"):  # as in a notebook
        yield sys.stdout
        return
    with replacing_bytes(path) as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        try:
            yield text
        finally:
            text.detach()


@contextmanager
def replacing_bytes(path: Destination) -> Iterator[BinaryIO]:
    """A name that ends in .gz is compressed. An error names `path`, and never the draft."""
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    target = Path(path)
    try:
        with open(target, "ab") if _is_stream(target) else _draft_of(target.resolve()) as file:
            if target.suffix.lower() != ".gz":
                yield file
                return
            with gzip.GzipFile(target.stem, "wb", fileobj=file) as packed:
                yield cast(BinaryIO, packed)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def may_write(path: Destination) -> bool:
    """As far as the permissions tell."""
    target = Path(path)
    places = [target] if _is_stream(target) else [target.resolve(), target.resolve().parent]
    return all(os.access(place, os.W_OK) for place in places if place.exists())


def _is_stream(target: Path) -> bool:
    return target.exists() and (not target.is_file() or target.parent in _STREAM_FOLDERS)


@contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    if not may_write(target):  # renaming would overwrite even a read-only file
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    draft, is_new = target.with_name(f".{secrets.token_hex(8)}.partial"), not target.exists()
    try:
        with open(draft, "xb", opener=partial(os.open, mode=0o666 if is_new else 0o600)) as file:
            if not is_new:
                _copy_permissions(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    """Only root may keep another's ownership, and some file systems have no permissions."""
    status = old.stat()
    if hasattr(os, "chown"):
        for owners in (-1, status.st_gid), (status.st_uid, -1):
            with suppress(OSError):
                os.chown(new, *owners)
    with suppress(OSError):
        shutil.copystat(old, new)
