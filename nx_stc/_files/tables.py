"""Edge lists and CSV files: which rows are links, and which columns their ends."""

import ast
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import permutations

from nx_stc._files.cells import Row, split_rows
from nx_stc._files.listing import Link, Listing
from nx_stc._files.numbers import is_number, number_column
from nx_stc._files.text import FileFormatError, Text

_END_WORDS = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("tail", "head"),
    ("start", "end"),
    ("fbus", "tbus"),
]
_WEAK_END_NAMES = re.compile(r"u v|i j|a b|(.*(?:node|vertex|bus|id|name).?)[1a] \1[2b]")
_UNNAMED = ["source", "target", "weight", "tree_weight"]
_MOST_HEADING_ROWS = 8


def read_table(
    text: Text, is_csv: bool, columns: Sequence[str] | None, decimal: str | None, weights: list[str]
) -> Listing:
    rows, remark, delimiter = split_rows(text, is_csv)
    header, rows = _take_header(text, rows, columns)
    if (
        header is None
        and _end_columns(remark, columns)
        and all(len(row.cells) <= len(remark) for row in rows)
    ):
        header = remark
    if header is None:
        if columns:
            raise text.error(
                None, f"no header row names the columns {columns[0]!r} and {columns[1]!r}"
            )
        # In "a,b,1,5" the fourth cell may well be the rest of a decimal.
        names, ends = _UNNAMED[: 3 if delimiter == "," else 4], (0, 1)
    else:
        names, ends = header, _end_columns(header, columns) or _guess_ends(text, header, rows)
        rows = [row for row in rows if row.cells != header]
        if len(set(filter(None, names))) < len(list(filter(None, names))):
            raise text.error(None, f"the header has two columns of the same name: {names}")

    links = [_link(text, row, ends, len(names), header is not None) for row in rows]
    for column, name in enumerate(names):
        if column in ends or not name:
            continue
        name = next((weight for weight in weights if weight.casefold() == name.casefold()), name)
        filled = [i for i, row in enumerate(rows) if "".join(row.cells[column : column + 1])]
        cells = [(rows[i].line, rows[i].cells[column]) for i in filled]
        values: Sequence[object]
        try:
            values = number_column(text, name, cells, decimal, delimiter)
        except FileFormatError:
            if name in weights or (header is None and not all(is_number(c) for _, c in cells)):
                raise
            values = [cell for _, cell in cells]
        for i, value in zip(filled, values, strict=True):
            links[i].data[name] = value
    _note_odd_names(text, links)
    return Listing(links=links)


def _link(text: Text, row: Row, ends: tuple[int, int], width: int, has_header: bool) -> Link:
    cells, data = row.cells, {}
    if len(cells) == 3 and cells[2].startswith("{") and not has_header:  # as NetworkX writes
        try:
            data = dict(ast.literal_eval(cells.pop()))
        except (SyntaxError, TypeError, ValueError, RecursionError, MemoryError):
            raise text.error(row.line, "the attributes are not a Python dict") from None
    if len(cells) <= max(ends) or not (cells[ends[0]] and cells[ends[1]]):
        raise text.error(
            row.line, f"a link needs two ends, but the line has {' '.join(cells)[:60]!r}"
        )
    if len(cells) > width:
        raise text.error(
            row.line,
            f"the line has {len(cells)} cells, more than {width}; quote names and numbers that "
            "hold the separator, or add a header that names every column",
        )
    return Link(cells[ends[0]], cells[ends[1]], data, row.line)


def _end_columns(header: list[str], columns: Sequence[str] | None) -> tuple[int, int] | None:
    names = [name.casefold() for name in header]
    if columns:
        wanted = [name.casefold() for name in columns]
        return (
            (names.index(wanted[0]), names.index(wanted[1])) if set(wanted) <= set(names) else None
        )
    pairs = list(permutations(range(min(len(names), 60)), 2))
    for first, second in _END_WORDS:
        matches = [
            (i, j)
            for i, j in pairs
            if first in names[i] and names[i].replace(first, second) == names[j]
        ]
        if matches:
            return min(matches, key=lambda pair: len(names[pair[0]]))
    return next(
        ((i, j) for i, j in pairs if _WEAK_END_NAMES.fullmatch(f"{names[i]} {names[j]}")), None
    )


def _take_header(
    text: Text, rows: list[Row], columns: Sequence[str] | None
) -> tuple[list[str] | None, list[Row]]:
    """Split off the header and the titles above it. A row whose names recur is never one."""
    for i, row in enumerate(rows[:_MOST_HEADING_ROWS]):
        body, ends = rows[i + 1 :], _end_columns(row.cells, columns)
        names = {cell for other in body if other.cells != row.cells for cell in other.cells}
        recurs = not names.isdisjoint([row.cells[j] for j in ends] if ends else row.cells[:2])
        is_wordy = not any(map(is_number, row.cells[:2] if not ends else row.cells))
        width = max((len(other.cells) for other in body[:100]), default=0)
        if (
            ends
            and not recurs
            and is_wordy
            and (len(row.cells[ends[0]]) > 1 or _stands_out(row, body))
        ):
            return row.cells, body
        if columns and i + 1 < len(rows):
            is_title = True
        elif recurs or not body or all(map(is_number, row.cells)):
            _check_counts(text, row, body)
            break
        elif len(row.cells) == width and is_wordy and _stands_out(row, body):
            text.note(row.line, f"read as the header: {', '.join(row.cells)[:80]}")
            return row.cells, body
        else:
            is_title = len(row.cells) != len(body[-1].cells) or _stands_out(row, body)
            is_title |= any(
                _end_columns(other.cells, None) for other in body[:1] if len(other.cells[0]) > 1
            )
        if not is_title:
            text.note(
                row.line,
                "read as a link that touches no other; if it is a heading, put # before it",
            )
            break
        if len(row.cells) == 2 and not _stands_out(row, body) and not columns:
            break  # it may be a link without a weight
        text.note(row.line, f"skipped as a title: {' '.join(row.cells)[:60]}")
    else:
        return None, rows
    return None, rows[i:]


def _stands_out(row: Row, body: list[Row]) -> bool:
    """Whether the row has words where the rows at the end have numbers, or a header follows."""
    below = body[-20:][1:] or body
    if body and len(body[0].cells[0]) > 1 and _end_columns(body[0].cells, None):
        return True
    return any(
        not is_number(cell)
        and any(column := [other.cells[j] for other in below if len(other.cells) > j])
        and all(map(is_number, filter(None, column)))
        for j, cell in enumerate(row.cells)
    )


def _check_counts(text: Text, row: Row, body: list[Row]) -> None:
    """Some edge lists begin with the numbers of nodes and edges."""
    if len(row.cells) != 2 or row.cells[1] != str(len(body)):
        return
    names = {cell for other in body for cell in other.cells[:2]}
    if row.cells[0] == str(len(names)):
        doubt = "this may be the numbers of nodes and edges; if so, put # before it"
        if row.cells[1] not in names:
            raise text.error(row.line, f"{doubt}; if it is a link, move it down")
        text.note(row.line, f"read as a link, but {doubt}")


def _guess_ends(text: Text, header: list[str], rows: list[Row]) -> tuple[int, int]:
    firsts, seconds = ([row.cells[j] for row in rows if len(row.cells) > j] for j in (0, 1))
    may_be_ids = len(set(firsts)) == len(firsts) or set(firsts).isdisjoint(seconds)
    if len(header) > 2 and may_be_ids:
        raise text.error(
            None,
            f"name the two columns of {header} that hold a link's ends with columns (--columns)",
        )
    return 0, 1


def _note_odd_names(text: Text, links: list[Link]) -> None:
    """Names are compared as text, so a slip in one makes a new node."""
    names = list(dict.fromkeys(end for link in links for end in link[:2]))
    seen: dict[object, str] = {}
    for name in names:
        plain: object = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).strip(".,")
        with suppress(ArithmeticError):
            plain = Decimal(str(plain)) if is_number(str(plain)) else plain
        if seen.setdefault(plain, name) != name:
            text.note(None, f"{seen[plain]!r} and {name!r} are read as different nodes")
            break
    words = [name for name in names if not is_number(name)]
    if 0 < 3 * len(words) < len(names):
        text.note(None, f"{words[0]!r} is read as a node, though most nodes are numbers")
