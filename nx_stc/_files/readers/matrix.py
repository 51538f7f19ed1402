"""Adjacency matrices."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from nx_stc._files.layout.cells import COMMENTS, table_of
from nx_stc._files.layout.heading import skip_title
from nx_stc._files.layout.squares import MARKS, Square, find_square
from nx_stc._files.listing import Listing, numbered_nodes
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import (
    counts_up,
    is_absent,
    is_infinite,
    is_number,
    is_speed,
    number_column,
    speed_column,
)
from nx_stc._problem.sources.from_columns import values_of


def read_matrix(text: Text, request: Request) -> Listing:
    """Each entry other than 0 is a link, and its weight. Without labels, nodes count from 0."""
    text = text.pick(matrices(text) if are_several(text) else [text], request.index, can_batch=True)
    square = find_square(text, table_of(text, request))
    if square is None:
        raise text.error(
            None,
            "this is no square matrix of numbers, with or without a first row and column of names",
        )
    _check_numeric_labels(text, square)
    listing = listing_of(text, square, request)
    listing = listing.take(listing.columns["weight"] != 0)
    if loops := int((listing.tails == listing.heads).sum()):
        text.note(None, f"{loops:,} entries on the diagonal are loops, which no tree holds")
    listing.is_two_way = square.is_symmetric
    return listing


def matrices(text: Text) -> Iterator[Text]:
    """The parts between blank rows, each named for its first line."""
    line, start = 1, 0
    for gap in re.finditer(r"\n[\s,;]*\n|\Z", text.content):
        part = text.content[start : gap.start()]
        if part.strip(",; \n") and not all(
            x.startswith(COMMENTS) for x in part.strip().split("\n")
        ):
            yield replace(text, name=f"{text.name}, counting from line {line}", content=part)
        line, start = line + text.content.count("\n", start, gap.end()), gap.end()


def are_several(text: Text) -> bool:
    """Whether the first two parts are each a matrix with nothing on its diagonal."""
    parts = [replace(part, notes=[]) for part in islice(matrices(text), 2)]
    squares = (find_square(part, table_of(part, Request())) for part in parts)
    return len(parts) == 2 and all(x and _is_a_graph(x) for x in squares)


def _is_a_graph(square: Square) -> bool:
    is_regular = square.is_symmetric or square.has_matching_labels or len(square) > 3
    return is_regular and square.has_zero_diagonal and len(square.entries[0]) > 0


def _check_numeric_labels(text: Text, square: Square) -> None:
    """In any symmetric matrix the first row equals the first column, as labels do."""
    labels, n = square.row_labels or [], len(square)
    if square.corner is None or labels != square.column_labels or not all(map(is_number, labels)):
        return
    if square.corner == "" and not square.body.column(0)[0] and not counts_up(labels):
        if square.is_symmetric and len(square.entries[0]) == n * (n - 1):
            raise text.error(
                None,
                "the first row and column of the matrix may be names or entries; put a word in its "
                "empty corner if they are names, and otherwise 0",
            )
    elif not is_number(square.corner):
        return
    text.note(None, "the first row and column of the matrix are read as the names of its nodes")


def listing_of(text: Text, square: Square, request: Request, is_traffic: bool = False) -> Listing:
    """With a link for each filled cell, zeros too."""
    body, n = square.body, len(square.column_labels or square)
    for row in range(len(square.titles)):
        skip_title(text, square.titles, row)
    if square.had_totals:
        text.note(None, "the matrix is read without its totals")
    if body.width > n:
        raise text.error(body.line(int(body.widths.argmax())), f"the row has more than {n} entries")
    is_ragged = body.delimiter is None and (body.widths != n).any()
    if is_ragged and (np.diff(body.widths) != 1).any():  # a lower triangle is in its place
        raise text.error(
            body.line(int(body.widths.argmin())),
            f"the row has fewer than {n} entries, and spaces do not show which are left out",
        )
    rows, columns, codes = square.cells
    is_limit = request.capacity is not None  # otherwise inf is a distance, and so no link
    is_filled = body.where(lambda x: not is_absent(x) or (is_limit and is_infinite(x)), codes)
    is_gap = body.where(lambda x: x not in "-–.", codes) & ~is_filled & (rows != columns)
    if is_gap.any():
        line, gaps = body.line(rows[is_gap][0]), body.texts(np.unique(codes[is_gap]))
        if is_traffic and (unknown := [x for x in gaps if x[0] in "#?" or is_infinite(x)]):
            raise text.error(line, f"{unknown[0]} is no amount; write 0 where there is no traffic")
        text.note(line, f"{' and '.join(gaps)} in the matrix is read as an empty cell")
    rows, columns, codes = rows[is_filled], columns[is_filled], codes[is_filled]
    distinct, firsts, ranks = body.distinct(codes)
    words = [MARKS.get(word.casefold(), word) for word in body.texts(distinct)]
    lines, has_units = body.lines[rows], any(map(is_speed, words))
    read = speed_column if has_units else number_column
    values = read(text, "entry", words, lines[firsts].item, request.decimal, body.delimiter)
    ends = rows.astype(np.int32), columns.astype(np.int32)
    listing = Listing(_names(text, square), *ends, {"weight": values_of(values)[ranks]}, lines)
    return replace(listing, units={"weight": has_units})


def _names(text: Text, square: Square) -> list[str]:
    rows, columns = square.row_labels, square.column_labels
    if not (rows and columns) or square.has_matching_labels or square.is_oblong:
        return square.labels or numbered_nodes(len(square), 0)
    # R writes the column of "7" as V7 or X7, and that of "New York" as New.York.
    pairs = list(zip(rows, columns, strict=True))
    odd = [(a, b) for a, b in pairs if not _letters(b).endswith(_letters(a))]
    if not odd or counts_up(columns):
        return rows
    if counts_up(rows):
        return columns
    raise text.error(
        None,
        f"the matrix has a row {odd[0][0]!r} where its column is {odd[0][1]!r}; name them alike",
    )


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()
