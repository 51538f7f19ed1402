"""Telling the user: lines and progress bars on standard error, warnings, and lists of names."""

import os
import shutil
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import networkx as nx

if TYPE_CHECKING:
    from tqdm import tqdm


def tell(line: str) -> None:
    """A closed pipe or terminal must not end a search, whose files are still wanted."""
    with suppress(OSError):
        print(line, file=sys.stderr, flush=True)


def progress_bar(items: Iterable[object] | None = None, /, **settings: object) -> "tqdm":
    from tqdm import tqdm

    # Left to itself, tqdm shows nothing on a terminal that reports no size.
    columns, rows = shutil.get_terminal_size()
    return tqdm(items, ncols=columns - 1, nrows=rows, **settings)


def warn_user(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first frame outside this project and NetworkX's dispatch."""
    root = Path(__file__).parents[2]
    folders = root / "nx_stc", root / "igraph_backend", Path(nx.__file__).parent
    inside = ("<class 'networkx", *(f"{folder}{os.sep}" for folder in folders))
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(inside):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def first_few(names: Iterable[str], count: int, most: int = 10) -> str:
    """Of `count` names, such as "a, b and 7 more". The others are never drawn."""
    return ", ".join(islice(names, most)) + f" and {count - most} more" * (count > most)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return noun + ("es" if noun.endswith("s") else "s")


def have(attributes: Iterable[object]) -> str:
    """For a message about an attribute that is not among these."""
    known = dict.fromkeys(attributes)
    return f"have {first_few(map(repr, known), len(known), 20) or 'none'}"
