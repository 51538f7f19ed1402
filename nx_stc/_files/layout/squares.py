"""Finding a square of numbers among a table's rows, with or without labels."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from nx_stc._core.model.graph import Ids, Indices
from nx_stc._files.layout.cells import split
from nx_stc._files.layout.columns import is_anonymous, named_ends
from nx_stc._files.layout.table import Table
from nx_stc._files.layout.totals import matrix_without_totals
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import (
    counts_up,
    is_absent,
    is_infinite,
    is_number,
    is_speed,
    is_text,
    is_zero,
)

#: Entries that are no numbers.
MARKS = {"true": "1", "x": "1", "false": "0"}

_MOST_TITLES = 3


@dataclass(frozen=True)
class Square:
    """`body` has the rows without their labels. `corner` is None if the header has none.

    One that `is_oblong` has different nodes in its rows and its columns.
    """

    titles: Table
    body: Table
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    corner: str | None = None
    had_totals: bool = False
    is_oblong: bool = False

    def __len__(self) -> int:
        return len(self.body)

    @property
    def has_matching_labels(self) -> bool:
        return self.row_labels is not None and set(self.row_labels) == set(self.column_labels or ())

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys([*(self.row_labels or ()), *(self.column_labels or ())]))

    @cached_property
    def cells(self) -> tuple[Indices, Indices, Ids]:
        """The row, column and code of each cell, with the columns in the order of the rows."""
        rows, columns, codes = self.body.cells()
        if self.column_labels and (self.has_matching_labels or self.is_oblong):
            place = {label: v for v, label in enumerate(self.labels)}
            places = np.array([*map(place.get, self.column_labels), len(place)])
            columns = places[np.minimum(columns, len(self.column_labels))]
        return rows, columns, codes

    @cached_property
    def entries(self) -> tuple[Indices, Indices, Ids]:
        """The cells that hold a value."""
        rows, columns, codes = self.cells
        is_filled = self.body.where(lambda word: not is_absent(word), codes)
        return rows[is_filled], columns[is_filled], codes[is_filled]

    @cached_property
    def _nonzeros(self) -> tuple[Indices, Indices, Ids]:
        rows, columns, codes = self.entries
        kept = ~self.body.where(lambda word: is_zero(MARKS.get(word.casefold(), word)), codes)
        return rows[kept], columns[kept], codes[kept]

    @property
    def has_zero_diagonal(self) -> bool:
        rows, columns, _ = self._nonzeros
        return not (rows == columns).any()

    @property
    def is_symmetric(self) -> bool:
        rows, columns, codes = self._nonzeros
        ours, theirs = rows * len(self) + columns, columns * len(self) + rows
        one, other = np.argsort(ours), np.argsort(theirs)
        return bool((ours[one] == theirs[other]).all() and (codes[one] == codes[other]).all())

    @property
    def is_binary(self) -> bool:
        words = self.body.texts(np.unique(self._nonzeros[2]))
        return {word.casefold() for word in words} <= {"1", "1.0", *MARKS}

    @property
    def is_numeric(self) -> bool:
        """A few slips must lead to an error, and not to another format."""
        codes = self.entries[2]
        slips = (~self.body.where(_is_entry, codes)).sum()
        allowed = len(self) // 2 if self.has_matching_labels else len(self) // 4
        return bool(slips == 0 or (len(self) > 2 and slips <= min(allowed, len(codes) / 4)))


def _is_entry(word: str) -> bool:
    return is_number(word) or word.casefold() in MARKS or is_speed(word) or is_infinite(word)


def find_square(text: Text, table: Table, nodes: Collection[str] = ()) -> Square | None:
    """Known `nodes` tell labels from entries where all are numbers."""
    for cells in _splits(text, table):
        if len(filled := cells.filled()) > cells.spans.max(initial=0) + 3 + _MOST_TITLES:
            continue
        for skipped in _starts(filled):
            titles, inner = filled[:skipped], matrix_without_totals(filled, skipped, nodes)
            square = None if inner is filled else _with_all_labels(titles, inner[skipped:], nodes)
            if square and square.has_matching_labels and square.is_numeric:
                return replace(square, had_totals=True)
            # A row of separators may be padding, or a node without links.
            below = cells[cells.lines > filled.line(skipped - 1)] if skipped else cells
            found = (
                shape(titles, rows, nodes) for rows, shape in product(_paddings(below), _SHAPES)
            )
            if squares := [square for square in found if square and square.is_numeric]:
                return max(squares, key=lambda x: x.has_matching_labels or x.has_zero_diagonal)
    return None


def find_oblong(table: Table, nodes: Collection[str]) -> Square | None:
    """A matrix from some of the `nodes` to others."""
    filled, known = table.filled(), set(nodes)
    folded = set(map(str.casefold, nodes))  # a slip is reported as one
    for skipped in _starts(filled):
        if len(folded.intersection(map(str.casefold, filled.row(skipped)))) < 2:
            continue
        rows = matrix_without_totals(filled, skipped, known)
        header, body = rows.row(skipped), rows[skipped + 1 :]
        has_corner = len(header) >= body.width
        corner, labels = header[0] * has_corner, header[has_corner:]
        if corner in known or is_number(corner) or len(labels) < 2 or not _labels(labels):
            continue
        if is_anonymous(labels) and not corner and rows is filled:  # as pandas heads any table
            continue
        senders = _labels(body.texts(body.column(0)))
        if senders and 2 * len(known.intersection(senders)) > len(senders):
            titles, entries = rows[:skipped], body.from_column(1)
            return Square(titles, entries, senders, labels, corner, rows is not filled, True)
    return None


def _starts(rows: Table) -> Iterator[int]:
    """How many rows may be titles. One with a cell for each column is a header, or entries."""
    for skipped in range(min(_MOST_TITLES + 1, len(rows))):
        yield skipped
        title, width = rows.row(skipped), rows[skipped + 1 :].width
        if title == [str(len(rows) - skipped - 1)]:  # the number of nodes
            continue
        is_full = len(title) >= max(3, width)
        if all(map(is_number, filter(None, title[is_full:]))):
            return
        cells = rows.without_margin().row(skipped)
        if named_ends(title) or (is_full and all(cells) and rows.delimiter):
            return


def _splits(text: Text, table: Table) -> Iterator[Table]:
    """Between tabs a cell may be empty, which an edge list's tabs do not mean."""
    is_small = len(table) ** 2 <= 4 * len(text.content)
    if is_small and table.delimiter is None and text.content.count("\t") >= len(table):
        yield split(Text(text.name, text.content, notes=[]), "\t")
    if is_small and table.width == 1 and not text.content.strip("01 \n"):
        yield split(Text(text.name, " ".join(text.content)), None)  # no separator at all
    yield table


def _paddings(rows: Table) -> Iterator[Table]:
    if not rows.widths.all():
        span = int(rows.spans.max())
        sizes = (size for size in (span, span + 1, span - 1) if not rows.widths[size:].any())
        yield from (rows[:size] for size in sizes)
    yield rows.filled()


def _has_full_rows(body: Table) -> bool:
    """Separators at the end of a row may be too many, but not too few."""
    return len(body) > 0 and body.width <= len(body) <= body.spans.min()


def _labels(cells: list[str]) -> list[str] | None:
    return cells if all(cells) and len(set(cells)) == len(cells) else None


def _with_all_labels(titles: Table, rows: Table, nodes: Collection[str]) -> Square | None:
    n, header, body = len(rows) - 1, rows.row(0), rows[1:].from_column(1)
    if n < 2 or len(header) not in (n, n + 1):
        return None
    corner = header[0] if len(header) > n else None
    row_labels, column_labels = _labels(rows.texts(rows.column(0))[1:]), _labels(header[-n:])
    if not (row_labels and column_labels):
        return None
    if corner and all(map(is_number, header)):  # or else the first row of a symmetric matrix
        is_known = set(row_labels) <= set(nodes) and len(nodes) != n + 1
        if (
            n < 3
            or not (counts_up(row_labels) or is_known)
            or set(row_labels) != set(column_labels)
        ):
            return None
    if corner == "" and all(map(is_number, row_labels)) and not body.column(0)[0]:
        are_names = all(map(str.isdecimal, row_labels)) or set(row_labels) <= set(nodes)
        if not (are_names and body.width):
            return None  # likewise, with an empty diagonal
    square = Square(titles, body, row_labels, column_labels, corner)
    is_ragged = square.has_matching_labels and (corner is not None or body.spans.max() >= n - 1 > 1)
    return square if is_ragged or _has_full_rows(body) else None


def _bare(titles: Table, rows: Table, nodes: Collection[str]) -> Square | None:
    is_heading = rows.where(
        lambda word: is_text(word) and word.casefold() not in MARKS, rows.row_codes(0)
    )
    return Square(titles, rows) if _has_full_rows(rows) and is_heading.sum() < 2 else None


def _with_column_labels(titles: Table, rows: Table, nodes: Collection[str]) -> Square | None:
    labels, body = _labels(rows.row(0)), rows[1:]
    if not labels or len(labels) != len(body) or not _has_full_rows(body):
        return None
    is_entries = all(map(is_number, labels)) and not counts_up(labels)
    square = Square(titles, body, None, labels)
    return square if not is_entries or square.has_zero_diagonal else None


def _with_row_labels(titles: Table, rows: Table, nodes: Collection[str]) -> Square | None:
    labels, body = _labels(rows.texts(rows.column(0))), rows.from_column(1)
    if not labels or not _has_full_rows(body):
        return None
    is_entries = all(map(is_number, labels)) and not counts_up(labels)
    square = Square(titles, body, labels)
    return square if not is_entries or square.has_zero_diagonal else None


_SHAPES = _with_all_labels, _bare, _with_column_labels, _with_row_labels
