"""Edge lists and CSV files: a link on each row."""

import ast
import re
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from nx_stc._common.types import Attributes
from nx_stc._core.model.graph import Ids
from nx_stc._files.layout.cells import table_of
from nx_stc._files.layout.columns import Ends, is_position
from nx_stc._files.layout.ends import find_ends
from nx_stc._files.layout.heading import EDGE_LISTS, is_over_numbers, take_header
from nx_stc._files.layout.lookalikes import refuse_other_shapes
from nx_stc._files.layout.table import Table
from nx_stc._files.layout.totals import without_total
from nx_stc._files.listing import Layout, Links, Listing, fits_in_columns
from nx_stc._files.readers.names import refuse_ports
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import TIME, is_number, is_text, number_column
from nx_stc._problem.sources.from_columns import values_of
from nx_stc._problem.sources.source import MISSING

_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")


def read_table(text: Text, request: Request) -> Listing:
    if not len(rows := table_of(text, request).filled().without_margin()):
        raise text.error(None, "the file holds no graph")
    header, body = take_header(text, rows, request)
    if len(body) and request.format != "edgelist" and not request.columns:
        refuse_other_shapes(text, header, body)
    headings, body = with_units_below(header or [], body)
    ends, is_named = find_ends(text, header, body, request)
    listing = links_of(text, body := without_total(text, body, ends), ends)
    if header is None:
        body = _take_dicts(text, listing, body, request)
        names = _default_names(body, ends)
        if not request.columns:
            _doubt_decimals(text, listing, body, request)
        # These formats define the columns after the ends as weights.
        is_declared = request.format == "edgelist" or text.suffix in EDGE_LISTS.split()
        is_named |= body.width == 2 or (is_declared and _are_weights(body))
    else:
        names = header
        _check_widths(text, listing, body, len(header), ends)
    headings += [""] * len(names)
    names = add_columns(text, listing, body, names, ends, request)
    shown = [repr(name) if header and name else f"column {j}" for j, name in enumerate(names, 1)]
    others = {name: shown[j] for j, name in enumerate(names) if name and j not in ends}
    pair = " and ".join(shown[j] if j < len(shown) else f"column {j + 1}" for j in ends)
    full = {name: x for name, x in zip(names, headings, strict=False) if name in others}
    listing.layout = Layout(pair, others, is_named, body.delimiter, names[0], full)
    if not (request.columns or request.exact_names):
        refuse_ports(text, listing.nodes, len(body))
    return listing


def with_units_below(header: list[str], body: Table) -> tuple[list[str], Table]:
    """The header with any row of units that follows it, and the rows below that."""
    row = body.row(0) if header and len(body) > 1 else []
    cells = [cell.strip("()[]") for cell in row if cell.strip("-–")]
    are_units = 0 < len(cells) <= len(header) - 2 and all(map(is_text, cells))
    if not (are_units and is_over_numbers(row, body[1:])):
        return [*header], body
    return [f"{x} {y}".strip() for x, y in zip_longest(header, row, fillvalue="")], body[1:]


def links_of(text: Text, body: Table, ends: Ends) -> Listing:
    pairs = np.column_stack([body.column(j) for j in ends])
    if not pairs.all():
        row = int(pairs.all(axis=1).argmin())
        may_be_list = body.width > 2 and not body.delimiter
        hint = "; --format adjacency reads a node and its neighbours" if may_be_list else ""
        raise text.error(
            body.line(row),
            f"a link needs two ends, but the line has {' '.join(body.row(row))[:60]!r}{hint}",
        )
    names, _, vertices = body.distinct(pairs.ravel())
    return Listing(body.texts(names), vertices[::2].copy(), vertices[1::2].copy(), lines=body.lines)


def _default_names(body: Table, ends: Ends) -> list[str]:
    names = [f"column{j}" for j in range(1, body.width + 1)]
    after = max(ends) + 1
    if after < len(names):
        names[after] = "weight"
    if after + 2 == len(names) and body.usual_width == 4:
        names[after + 1] = "tree_weight"
    return names


def _are_weights(body: Table) -> bool:
    head = body[:100]
    return body.width <= body.usual_width and not head.holds_text(head.cells(2)[2]).any()


def _doubt_decimals(text: Text, listing: Listing, body: Table, request: Request) -> None:
    if body.delimiter != "," or body.width < 4 or request.decimal == ".":
        return
    fourths = body.column(3)
    may_be_decimal = body.where(str.isdecimal, body.column(2)) & body.where(str.isdecimal, fourths)
    if (may_be_decimal == (fourths > 0)).all() and not body.where(TIME.fullmatch, fourths).all():
        row = int(may_be_decimal.argmax())
        listing.flaws[None] = text.error(
            body.line(row),
            f"the line has {body.widths[row]} cells, and the fourth may be the rest of a decimal; "
            "quote such numbers, or else confirm the columns with --columns 1 2",
        )


def _check_widths(text: Text, listing: Listing, body: Table, width: int, ends: Ends) -> None:
    """A row with too many cells has a separator in some cell. If not in its ends, it is a link."""
    is_wide = body.widths > width
    if not is_wide.any():
        return
    wide, regular = body[is_wide], body[~is_wide]

    def error(row: int) -> FileFormatError:
        return text.error(
            wide.line(row),
            f"the line has {wide.widths[row]} cells, more than {width}; quote names and numbers "
            "that hold the separator, or add a header that names every column",
        )

    is_known = body.present(*map(regular.column, ends))
    is_sure = np.logical_and(*(is_known[wide.column(j)] for j in ends))
    if max(ends) == 1:  # nothing precedes them, and a number holds no separator
        is_sure |= np.logical_and(*(wide.where(str.isdecimal, wide.column(j)) for j in ends))
    if not len(regular) or width == max(ends) + 1 or not is_sure.all():
        raise error(int(is_sure.argmin()))
    text.note(wide.line(0), f"the cells beyond the header's {width} are ignored")
    # The values are in their places only if it was text in the last column that fell apart.
    usual = [*map(is_number, regular.row(0)[: width - 1]), False]
    for row in range(len(wide)):
        if list(map(is_number, wide.row(row)[:width])) != usual:
            listing.flaws[None] = error(row)
            break


def _take_dicts(text: Text, listing: Listing, body: Table, request: Request) -> Table:
    """Read the attributes that NetworkX writes as a dict, and return the table without them."""
    if "{" not in text.content:
        return body
    thirds = body.column(2)
    has_dict = (body.widths == 3) & body.where(lambda word: word[0] == "{", thirds)
    if not has_dict.any():
        return body
    codes, firsts, ranks = body.distinct(np.where(has_dict, thirds, 0))
    distinct = Links()
    for word, row in zip(body.texts(codes), firsts.tolist(), strict=True):
        if (data := attributes_in(word)) is None:
            flaw = text.error(body.line(row), "the attributes are not a Python dict")
            listing.flaws.setdefault(None, flaw)
        distinct.add(0, 0, data or {})
    columns = distinct.listing(text, request.used).columns
    listing.columns = {name: values[ranks] for name, values in columns.items()}
    return replace(body, widths=body.widths - has_dict)


def attributes_in(word: str) -> Attributes | None:
    """Of a dict as NetworkX prints it."""
    with suppress(SyntaxError, TypeError, ValueError, RecursionError, MemoryError):
        return dict(ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", word) or "{}"))
    return None


def add_columns(
    text: Text, listing: Listing, body: Table, names: list[str], ends: Ends, request: Request
) -> list[str]:
    """Return the `names`, where an attribute in use may have been named by its position."""
    names = names + [""] * (body.width - len(names))
    for name in request.used:
        if is_position(name) and name not in names and 1 <= int(name) <= len(names):
            names[int(name) - 1] = name
    columns = [(j, name) for j, name in enumerate(names[: body.width]) if name and j not in ends]
    if not fits_in_columns(len(body), len(columns), int(body.widths.sum())):
        text.note(None, f"of {len(columns):,} columns, only those in use are kept")
        columns = [(j, name) for j, name in columns if name in request.used]
    seen = {name for j, name in enumerate(names) if j in ends}
    for j, name in columns:
        if name in seen:
            repeat = text.error(None, f"the header has two columns of the same name: {name!r}")
            is_used = name.casefold() in (str(used).casefold() for used in request.used)
            listing.flaws[None if is_used else name] = repeat
        elif (codes := body.column(j)).any():
            _add_column(text, listing, body, name, codes, request.decimal)
        seen.add(name)
    return names


def _add_column(
    text: Text, listing: Listing, body: Table, name: str, codes: Ids, decimal: str | None
) -> None:
    """Numbers if all its cells are, and otherwise text."""
    filled = np.flatnonzero(codes)
    distinct, firsts, ranks = body.distinct(codes[filled])
    words: list[Any] = body.texts(distinct)
    line_of = body.lines[filled[firsts]].item
    try:
        words = number_column(text, name, words, line_of, decimal, body.delimiter)
    except FileFormatError as flaw:
        listing.flaws[name] = flaw.with_traceback(None)
    values = listing.columns.setdefault(name, np.full(len(body), MISSING, object))
    values[filled] = values_of(words)[ranks]
