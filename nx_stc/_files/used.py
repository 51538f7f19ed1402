"""Checking the attributes that the call uses. A flaw in any other never stops the read."""

import math
import re
from contextlib import suppress

import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._files.listing import Layout, Listing
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import is_infinite, number_or_text
from nx_stc._files.units import read_units
from nx_stc._problem.capacities import status_of
from nx_stc._problem.sources.from_columns import Values, values_of
from nx_stc._problem.sources.source import MISSING
from nx_stc._problem.units import unit_in

_NUMERIC_BY_NAME = {"weight", "tree_weight", "capacity", "length"}
_SPEED_NAME = re.compile(r"(?i)speed|cap(acity|$)|bandwidth|bw$|rate|amount|demand|traffic|weight")
_LAPLACIAN = "; the matrix looks like a Laplacian, so negate its entries off the diagonal"


def check_used(text: Text, listing: Listing, request: Request, are_amounts: bool = False) -> None:
    """Afterwards each attribute in use is a column, under the name and in the form asked for."""
    if request.used and None in listing.flaws:
        raise listing.flaws[None]
    for name in request.used:
        find_column(text, listing, name)
    for name in request.numeric:
        is_limit = name not in (request.weight, request.tree_weight)
        read_units(text, listing, name, request.decimal, is_limit or are_amounts)
        may_lack = name not in (request.weight, request.capacity)
        _check_numbers(text, listing, name, is_limit, may_lack)
    for name in listing.columns.keys() - {*request.used}:
        if _SPEED_NAME.search(str(name)) or unit_in(listing.heading(name)):
            with suppress(FileFormatError):
                read_units(text, listing, name, request.decimal, False)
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


def find_column(text: Text, listing: Listing, name: str) -> None:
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


def _check_numbers(text: Text, listing: Listing, name: str, is_limit: bool, may_lack: bool) -> None:
    """Only a limit may be infinite. An attribute may be absent, but a cell may not be empty."""
    if name in listing.flaws:
        raise listing.flaws[name]
    values, lacking = listing.columns[name], []
    columns = listing.layout.others if listing.layout else ()
    is_column = name.casefold() in map(str.casefold, columns)
    for link, value in enumerate(values.tolist()):
        if type(value) in (int, float) and 0 <= value < math.inf:
            continue
        is_empty = value is MISSING and is_column
        if type(value) is str:
            is_empty = not value.strip()
            number = math.inf if is_infinite(value.strip()) else number_or_text(value)
            value = values[link] = MISSING if is_empty else number
        if isinstance(value, int | float) and value >= 0 and (is_limit or value < math.inf):
            continue
        if listing.tails[link] == listing.heads[link]:
            values[link] = value if isinstance(value, int | float) else MISSING  # it has no effect
        elif value is MISSING and (may_lack or not is_empty):
            lacking.append(link)
        else:
            hint = _LAPLACIAN if _is_laplacian(listing, values) else ""
            fault = f"{name} {value!r:.60}, not a non-negative number{hint}"
            if is_empty:
                fault = f"no {name}; fill the cell in{', with inf for no limit' * is_limit}"
            raise text.error(listing.line(link), f"{listing.describe(link)} has {fault}")
    if is_limit and len(zeros := np.flatnonzero((values == 0) & (listing.tails != listing.heads))):
        others = " and others" if len(zeros) > 1 else ""
        effect = (
            f"keeps {listing.describe(zeros[0])}{others} out of the tree; write inf for no limit"
        )
        if re.fullmatch(r"(?i)rate_?[abc]\b.*", listing.heading(name)):
            values[zeros], effect = math.inf, "is no limit, as in MATPOWER"
        text.note(listing.line(zeros[0]), f"a capacity of 0 {effect}")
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
