"""Units, in a column's cells, in a column of their own, or in its name."""

import math
import re
from decimal import Decimal

from nx_stc._files.listing import Listing
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import is_speed, speed_column
from nx_stc._problem.sources.from_columns import Values
from nx_stc._problem.sources.source import MISSING
from nx_stc._problem.units import unit_in

_NAMES_UNITS = re.compile(r"(?i)(?<![a-z])(units?|uom)$")


def read_units(text: Text, listing: Listing, name: str, decimal: str | None, is_rate: bool) -> None:
    """Values with units become bits per second or watts. A unit in the name is only recorded.

    If it `is_rate`, as capacities and amounts are, no column of units may be left without use.
    """
    values, delimiter = listing.columns[name], listing.layout and listing.layout.delimiter
    units = None if name in listing.flaws else _column_of_units(text, listing, name, is_rate)
    has_own = str in set(map(type, values)) and any(map(is_speed, map(str, values)))
    if units is None and not has_own:
        listing.units.setdefault(name, unit_in(listing.heading(name)) or False)
        return
    links = [link for link, x in enumerate(values.tolist()) if x not in (MISSING, "")]
    cells = [str(value).strip() for value in values[links]]
    if units is not None:
        cells, decimal = list(map(_with_unit, values[links], units[links])), "."
    values[links] = speed_column(
        text, name, cells, lambda i: listing.line(links[i]), decimal, delimiter
    )
    listing.units[name] = True
    listing.flaws.pop(name, None)


def _with_unit(value: object, unit: object) -> str:
    is_bare = type(value) in (int, float) and value != math.inf and unit is not MISSING
    return f"{Decimal(str(value)):f} {unit}" if is_bare else str(value)


def _column_of_units(text: Text, listing: Listing, name: str, is_rate: bool) -> Values | None:
    """One belongs to the column that it is named for, or the numbers before it, or after it."""
    names = list(listing.columns)
    for place, other in enumerate(names):
        is_named, cells = _NAMES_UNITS.search(str(other)), listing.columns[other]
        if other == name or not (is_named or (len(cells) and unit_in(f" {cells[0]}") == cells[0])):
            continue
        words = set(map(str, cells[cells != MISSING]))
        near = [x for x in names[max(0, place - 1) : place + 2] if x not in (other, *listing.flaws)]
        named_for = [x for x in names if x != other and str(other).startswith(str(x))]
        is_ours = (named_for[-1:] or near[:1]) == [name]
        are_known = all(is_speed(f"1 {word}") for word in words)
        if are_known and is_ours:
            return cells
        if is_named and ((len(words) > 1 and is_ours) or (are_known and is_rate and not named_for)):
            raise text.error(
                None,
                f"the column {other!r} may hold the units of {name!r}, but cannot be applied; put "
                "it right after that column, with units such as Mbps or kW, or else remove it",
            )
    return None
