"""Progress bars on standard error."""

import shutil
from typing import Any


def progress_bar(*args: Any, **settings: Any) -> Any:
    from tqdm import tqdm

    # Left to itself, tqdm shows nothing on a terminal that reports no size.
    columns, rows = shutil.get_terminal_size()
    return tqdm(*args, ncols=columns - 1, nrows=rows, **settings)
