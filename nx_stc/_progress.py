"""Lines and progress bars on standard error."""

import shutil
import sys
from contextlib import suppress
from typing import Any


def tell(line: str) -> None:
    """A closed pipe or terminal must not end a search, whose files are still wanted."""
    with suppress(OSError):
        print(line, file=sys.stderr, flush=True)


def progress_bar(*args: Any, **settings: Any) -> Any:
    from tqdm import tqdm

    # Left to itself, tqdm shows nothing on a terminal that reports no size.
    columns, rows = shutil.get_terminal_size()
    return tqdm(*args, ncols=columns - 1, nrows=rows, **settings)
