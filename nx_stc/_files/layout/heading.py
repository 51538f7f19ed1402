"""Where the links of a table begin: below its counts, its titles and its header.

A header is a first row of text whose cells occur nowhere below it. So is a link that touches no
other, and where nothing else tells the two apart, the user does.
"""

import re

import numpy as np

from nx_stc._files.layout.columns import is_anonymous, is_position, mirrors, named_ends, role_of
from nx_stc._files.layout.table import Table
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import counts_up, is_number, is_text

MOST_TITLES = 20
EDGE_LISTS = ".edges .edgelist .el .ncol"


def take_header(text: Text, table: Table, request: Request) -> tuple[list[str] | None, Table]:
    """The header, if there is one, and the rows below it."""
    given = [str(column).casefold() for column in request.columns or ()]
    if wanted := {name for name in given if not is_position(name) or "0" in given}:
        return _header_with(text, table, wanted)
    table = _without_counts(text, table, request)
    if request.header is None:
        for i in range(min(len(table), MOST_TITLES)):
            if _names_ends(table, i) and all(_is_new(table, title, 0, 1) for title in range(i)):
                return split_at(text, table, i)
    for _ in range(MOST_TITLES):
        if not _is_title(table):
            break
        skip_title(text, table, 0)
        table = table[1:]
    if _is_header(text, table, request) if request.header is None else request.header:
        return split_at(text, table, 0)
    remark, width = table.remark, table.width
    fits = len(remark) == width or (table.delimiter and len(remark) > width)
    is_named = fits and request.header is None and not any(map(is_number, remark))
    return remark if is_named and (mirrors(remark) or not remark[0]) else None, table


def _header_with(text: Text, table: Table, wanted: set[str]) -> tuple[list[str], Table]:
    for i in range(min(len(table), MOST_TITLES)):
        if wanted <= set(map(str.casefold, table.row(i))):
            return split_at(text, table, i)
    if wanted <= set(map(str.casefold, table.remark)):
        return table.remark, table
    raise text.error(
        None,
        f"no header row names the columns {' and '.join(map(repr, sorted(wanted)))}; "
        "positions, as in --columns 1 2, need no header",
    )


def skip_title(text: Text, table: Table, row: int) -> None:
    text.note(table.line(row), f"skipped as a title: {' '.join(table.row(row))[:60]}")


def split_at(text: Text, table: Table, row: int) -> tuple[list[str], Table]:
    """That row as the header, and the rows below. Files that were joined repeat their header."""
    for title in range(row):
        skip_title(text, table, title)
    header, body = table.row(row), table[row + 1 :]
    if all(map(is_number, header)):
        return header, body  # a row like it is a link
    return ["", *header] if _has_row_names(text, table[row:]) else header, table.below(row)


def _has_row_names(text: Text, table: Table) -> bool:
    """R begins each row with its number, and leaves that column out of the header."""
    header, body = table.row(0), table[1:]
    if not len(body) or (body.spans != table.spans[0] + 1).any() or any(map(is_number, header)):
        return False
    if not (body.is_distinct(0) and all(map(str.isdecimal, names := body.texts(body.column(0))))):
        return is_anonymous(header) and body.is_distinct(0)
    is_quoted = text.content.split("\n", body.line(0))[body.line(0) - 1].lstrip().startswith('"')
    return is_anonymous(header) or is_quoted or (bool(named_ends(header)) and counts_up(names))


def _names_ends(table: Table, i: int) -> bool:
    """Whether row i is surely a header, since it has names such as from and to."""
    if not (ends := named_ends(row := table.row(i))):
        return False
    below = table.below(i)
    return is_over_numbers(row, below) or (_is_new(table, i, *ends) and not is_like(row, below))


def is_heading(table: Table, i: int, follows_gap: bool) -> bool:
    """Whether row i, among links, is the header of another table."""
    row, is_last = table.row(i), i == len(table) - 1
    if is_last or any(map(is_number, row)) or not all(row[:2]) or is_like(row, table[:i]):
        return False
    if not ((ends := named_ends(row)) or follows_gap):
        return False
    rest, own = table[~table.copies_of(table.row_codes(i))], table.row_codes(i)
    return not rest.present(rest.column(0), rest.column(1))[own[[*ends]] if ends else own].any()


def _is_new(table: Table, i: int, *columns: int) -> bool:
    """Whether no later row has any of these cells of row i in one of these columns."""
    below = table.below(i)
    own = [table[i : i + 1].column(j)[0] for j in columns]
    return not below.present(*map(below.column, columns))[own].any()


def is_like(row: list[str], others: Table) -> bool:
    """Whether its first two cells are built like those of other rows, as n1 is like n7."""
    names = others.texts(np.r_[others[:200].column(0), others[:200].column(1)])
    forms = {_form(name) for name in names}
    return all(_form(cell) in forms and is_text(cell) for cell in row[:2])


def _form(name: str) -> str:
    return re.sub(r"(?<![^\W\d_])[^\W\d_](?![^\W_])", "x", re.sub(r"\d+", "0", name[:100]))


def _number_columns(body: Table, width: int) -> list[bool]:
    """Of the last rows, but for the very last, which may hold totals."""
    last = body[-20:-1] if len(body) > 2 else body
    columns = (list(filter(None, last.texts(last.column(j)))) for j in range(min(width, 100)))
    return [bool(cells) and all(map(is_number, cells)) for cells in columns]


def is_over_numbers(row: list[str], body: Table) -> bool:
    pairs = zip(row, _number_columns(body, len(row)), strict=False)
    return any(is_text(cell) and are_numbers for cell, are_numbers in pairs)


def _is_title(table: Table) -> bool:
    """Whether the first row can be neither a link of this table nor its header."""
    row, body = table.row(0), table[1:]
    if not len(body) or all(map(is_number, row)):
        return False
    has_number, is_apart = any(map(is_number, row)), body.line(0) > table.line(0) + 1
    pairs = zip(row[2:], _number_columns(body, len(row))[2:], strict=False)
    has_value = any(
        is_number(cell) and (are_numbers or len(body) < 2) for cell, are_numbers in pairs
    )
    is_short = len(row) < body[:100].width or not table.delimiter
    is_odd = (
        (is_short and len(row) not in body.widths[:100])
        or (has_number and is_over_numbers(row[:2], body))
        or (is_apart and _is_new(table, 1, 0, 1) and not any(map(is_number, row + body.row(0))))
    )
    if has_value or not is_odd or (table.spans[0] + 1 == body.spans[0] > 2 and is_anonymous(row)):
        return False
    is_new = _is_new(table, 0, *range(min(len(row) + 1, 20) if not has_number else 2))
    return len(row) == 1 or (is_new and not is_like(row, body))


def _is_header(text: Text, table: Table, request: Request) -> bool:
    row, body = table.row(0), table.below(0)
    if not len(body):
        return False
    if (len(row) > 2 and not row[0] and body.column(0).all()) or _has_row_names(text, table):
        return True  # above an index
    if is_anonymous(row) and row[0] == "0":
        return _is_numbered_header(text, table)
    if any(map(is_number, row)) or len(row) < 2:
        return False
    counts = np.bincount(body.cells()[2], minlength=len(body.words))
    counts[0] = 0
    is_new = not counts[table.row_codes(0)].any()
    if is_over_numbers(row, body):
        is_sure = is_new or _is_new(table, 0, 0, 1)
    else:
        is_list = request.format == "edgelist" or text.suffix in EDGE_LISTS.split()
        is_named = bool(mirrors(row)) or all(map(role_of, row[:2]))
        if not is_new or is_like(row, body) or (is_list and not is_named):
            return False
        is_lonely = np.all([counts[body.column(j)] == 1 for j in range(len(row[:9]))], axis=0)
        is_sure = is_named or bool(table.delimiter and not is_lonely.any())
    if not is_sure:
        raise _in_doubt(text, table, f"{' '.join(row)[:60]!r} may be a header")
    if not mirrors(row):
        text.note(table.line(0), f"read as the header: {', '.join(row)[:80]}")
    return True


def _in_doubt(text: Text, table: Table, doubt: str) -> Exception:
    return text.error(table.line(0), f"{doubt}, or a link; say which with --header or --no-header")


def _is_numbered_header(text: Text, table: Table) -> bool:
    """pandas calls columns 0, 1, 2, ..., which is also a likely first link."""
    row, sample = table.row(0), table[1:1000]
    has_numbers = sample.where(is_number, np.r_[sample.column(0), sample.column(1)]).any()
    if len(row) == sample.width and (len(row) > 4 or not has_numbers):
        text.note(table.line(0), f"read as the header: {', '.join(row)[:80]}")
        return True
    if table.delimiter and len(row) == sample.width:
        text.note(table.line(0), "read as a link; if it is a header of numbers, add --header")
    return False


def _without_counts(text: Text, table: Table, request: Request) -> Table:
    """Some lists begin with their numbers of nodes and of links, on one line or on two."""
    lines = 2 if len(table) > 2 and (table.widths[:2] == 1).all() else 1
    counts, body = [x for i in range(lines) for x in table.row(i)], table[lines:]
    if not (len(body) and all(x.isdecimal() and len(x) < 20 for x in counts)):
        return table
    n, m, is_alone = int(counts[0]), int(counts[-1]), table.widths[0] == 1
    is_size = len(counts) == 2 or counts[1:-1] == counts[:1]  # or that of a matrix: n n m
    if not (is_alone or (is_size and m == len(body) and request.header is not False)):
        return table
    named = body.present(body.column(0), body.column(1)).sum()
    is_as_wide = len(counts) in body.widths
    if is_alone and m != len(body) and (lines == 2 or n < named):
        raise text.error(table.line(0), f"it declares {m:,} links, but {len(body):,} are listed")
    if not is_alone and (n < named or (n > named and is_as_wide)):
        return table  # the first link, with numbers that fit by chance
    if is_as_wide and not (is_alone or request.header or m > n + 1):
        if request.format == "edgelist" or n == m:  # a loop changes no value
            return table
        raise _in_doubt(text, table, "this may be the numbers of nodes and edges")
    text.note(table.line(0), f"read as the size of the graph: {' '.join(counts)}")
    return body
