"""Checking the attributes that the call uses. A flaw in any other never stops the read."""

import math
import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._files.listing import Layout, Listing
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import is_infinite, is_speed, number_or_text, speed_column
from nx_stc._problem.capacities import status_of
from nx_stc._problem.sources.from_columns import Values, values_of
from nx_stc._problem.sources.source import MISSING

_NUMERIC_BY_NAME = {"weight", "tree_weight", "capacity", "length"}
_SPEED_NAME = re.compile(r"(?i)speed|cap(acity|$)|bandwidth|bw$|rate|amount|demand|traffic|weight")
_LAPLACIAN = "; the matrix looks like a Laplacian, so negate its entries off the diagonal"


def check_used(text: Text, listing: Listing, request: Request) -> None:
    """Afterwards each attribute in use is a column, under the name and in the form asked for."""
    if request.used and None in listing.flaws:
        raise listing.flaws[None]
    for name in request.used:
        _find_column(text, listing, name)
    for name in request.numeric:
        _read_speeds(text, listing, name, "." if _join_units(listing, name) else request.decimal)
        is_limit = name not in (request.weight, request.tree_weight)
        _check_numbers(text, listing, name, is_limit)
    for name in listing.columns.keys() - {*request.used}:
        if _SPEED_NAME.search(str(name)):
            with suppress(FileFormatError):
                _read_speeds(text, listing, name, request.decimal)
    if request.partition is not None:
        _check_partition(text, listing, request.partition)
    for name in listing.columns.keys() & _NUMERIC_BY_NAME - {*request.used, *listing.flaws}:
        if str in map(type, listing.columns[name]):
            values = [number_or_text(x) if type(x) is str else x for x in listing.columns[name]]
            if str not in map(type, values):
                listing.columns[name] = values_of(values)


def note_columns(text: Text, layout: Layout, roles: dict[str, str | None], advice: str) -> None:
    """Say what a table's columns were read as. `roles` gives the attribute for each role."""
    others = {name.casefold(): shown for name, shown in layout.others.items()}
    used = {role: str(name).casefold() for role, name in roles.items() if name is not None}
    parts = [f"the ends are {layout.ends}"] if layout.ends else []
    parts += [f"the {role} is {others.get(name, repr(name))}" for role, name in used.items()]
    if ignored := [shown for name, shown in others.items() if name not in used.values()]:
        parts.append(f"ignored: {first_few(ignored, len(ignored))}")
    text.note(None, "; ".join([*parts, advice]))


def _find_column(text: Text, listing: Listing, name: str) -> None:
    columns = listing.columns
    if name in columns:
        return
    alike = [key for key in columns if str(key).casefold() == str(name).casefold()]
    if len(alike) == 1:
        listing.columns = {name if key == alike[0] else key: x for key, x in columns.items()}
        if alike[0] in listing.flaws:
            listing.flaws[name] = listing.flaws[alike[0]]
    elif not len(listing.tails):
        columns[name] = values_of([])
    else:
        known = sorted(map(str, columns))
        raise text.error(
            None, f"no edge has the attribute {name!r}; the file has {known or 'none'}"
        )


def _join_units(listing: Listing, name: str) -> bool:
    """Whether the next column had different units for this one, as when spaces part 100 Mbps."""
    after = dict(pairwise(listing.columns)).get(name)
    if after is None or name in listing.flaws:
        return False
    units = listing.columns[after]
    are_units = all(type(x) is str and len(x) > 2 and is_speed(f"1 {x}") for x in units)
    if are_units and len(set(units)) > 1:
        pairs = zip(listing.columns[name], units, strict=True)
        listing.columns[name] = values_of(
            [x if x is MISSING else f"{x} {unit}" for x, unit in pairs]
        )
        return True
    return False


def _read_speeds(text: Text, listing: Listing, name: str, decimal: str | None) -> None:
    values = listing.columns[name]
    if str not in map(type, values) or not any(type(x) is str and is_speed(x) for x in values):
        return
    links = [link for link, x in enumerate(values.tolist()) if x is not MISSING and x != ""]
    cells = [str(value).strip() for value in values[links]]
    delimiter = listing.layout.delimiter if listing.layout else None
    values[links] = speed_column(
        text, name, cells, lambda i: listing.line(links[i]), decimal, delimiter
    )
    listing.speeds.add(name)
    listing.flaws.pop(name, None)


def _check_numbers(text: Text, listing: Listing, name: str, is_limit: bool) -> None:
    """Only a limit may be infinite."""
    if name in listing.flaws:
        raise listing.flaws[name]
    values, lacking = listing.columns[name], []
    for link, value in enumerate(values.tolist()):
        if type(value) is str:
            number = math.inf if is_infinite(value.strip()) else number_or_text(value)
            value = values[link] = number if value.strip() else MISSING
        if isinstance(value, int | float) and value >= 0 and (is_limit or value < math.inf):
            continue
        if value is MISSING:
            lacking.append(link)
        elif listing.tails[link] == listing.heads[link]:
            values[link] = value if isinstance(value, int | float) else MISSING  # it has no effect
        else:
            raise text.error(
                listing.line(link),
                f"{listing.describe(link)} has {name} {value!r:.60}, not a non-negative number"
                + _LAPLACIAN * _is_laplacian(listing, values),
            )
    if is_limit and len(closed := np.flatnonzero((values == 0) & (listing.tails != listing.heads))):
        text.note(
            listing.line(closed[0]),
            f"a capacity of 0 keeps {listing.describe(closed[0])} out of the tree"
            f"{', and others too' * (len(closed) > 1)}; for no limit, write inf",
        )
    if lacking:
        text.note(
            listing.line(lacking[0]), f"{len(lacking)} links have no {name}, and take the default"
        )


def _is_laplacian(listing: Listing, values: Values) -> bool:
    if not all(isinstance(value, int | float) for value in values):
        return False
    is_loop = listing.tails == listing.heads
    return bool(is_loop.any() and (values[is_loop] >= 0).all() and (values[~is_loop] <= 0).all())


def _check_partition(text: Text, listing: Listing, name: str) -> None:
    """Also spell each status one way, so that the two directions of a link compare equal."""
    values = listing.columns[name]
    for link, value in enumerate(values.tolist()):
        if (status := status_of(None if value is MISSING else value)) is None:
            raise text.error(
                listing.line(link),
                f"{listing.describe(link)} has {name} {value!r:.60}, "
                "not included, excluded or open",
            )
        values[link] = status
