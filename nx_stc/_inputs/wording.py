"""Lists of names in messages."""

from collections.abc import Iterable
from itertools import islice


def first_few(names: Iterable[str], count: int, most: int = 10) -> str:
    """Of `count` names, such as "a, b and 7 more". The others are never drawn."""
    return ", ".join(islice(names, most)) + f" and {count - most} more" * (count > most)
