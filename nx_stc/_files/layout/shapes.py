"""Telling apart the formats that are only rows of cells, and bear no mark of their own.

Each is chosen on evidence that an edge list would not give by chance. If a file is a sound edge
list and also sound in another format, it is refused.
"""

import re

import numpy as np

from nx_stc._files.layout.columns import is_anonymous, mirrors, named_ends
from nx_stc._files.layout.squares import Square, find_square
from nx_stc._files.layout.table import Table
from nx_stc._files.readers.matrix import are_several
from nx_stc._files.readers.metis import read_metis
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import is_number, is_text

_INTERACTION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts.*|<?[-=–]+>?|[→↔]")


def format_by_shape(text: Text, table: Table, is_named_a_list: bool) -> str | None:
    """The format, or None for a table of links. The file's name settles only a tie."""
    rows = table.filled()
    if not len(rows):
        return None
    if len(rows) > 3 and np.diff(rows.lines[:1000]).max() > 1 and are_several(text):
        return "matrix"
    for format, what, weigh in (
        ("adjacency", "an adjacency list", lambda: _is_adjacency_list(rows)),
        ("matrix", "an adjacency matrix", lambda: is_matrix(find_square(text, table), rows)),
        ("metis", "a METIS file", lambda: _is_metis(text, rows)),
        ("sif", "SIF", lambda: _is_sif(rows)),
    ):
        verdict = weigh()
        if verdict is None and not (is_named_a_list and rows.width <= rows.usual_width):
            raise text.error(
                None,
                f"this may be {what} (--format {format}) or a link on each line "
                "(--format edgelist), which are different graphs; say which",
            )
        if verdict:
            return format
    return None


def is_matrix(square: Square | None, rows: Table) -> bool | None:
    """Like each test here, it answers None if the rows are links just as well.

    A matrix is *hollow* if its diagonal is zero, and *regular* if it is symmetric or binary.
    """
    if square is None:
        return False
    n, header = len(square), square.column_labels or []
    is_hollow, is_regular = square.has_zero_diagonal, square.is_symmetric or square.is_binary
    has_words = not all(map(is_number, [*header, square.corner or "0"]))
    if square.has_matching_labels and (has_words or square.corner == ""):
        if not (is_anonymous(header) and header[0] == "0"):
            return is_hollow or n > 2 or square.corner == ""
        # pandas labels any table so, and a few links easily make a square.
        if n > 3:
            return True if is_hollow or is_regular else None
        return (True if is_regular else None) if is_hollow else False
    if n < 3 or named_ends(header):
        return False
    if square.row_labels and header and not square.has_matching_labels:  # as R writes both kinds
        if square.is_symmetric or (is_hollow and (is_regular or n > 4)):
            return True
        return None if is_hollow else False
    if square.body.delimiter != rows.delimiter and n > 4 and is_hollow:
        return True  # its empty cells fall into place only between tabs

    links = rows[len(square.titles) + has_words :].without_margin().without_footer()
    firsts, seconds = links.column(0), links.column(1)
    has_ends = firsts.all() and seconds.all()
    if has_ends and links.width <= 4:  # as narrow as links with weights
        is_simple = _pair_count(links) == len(links) and (firsts != seconds).all()
        if not is_hollow and (is_simple or not is_regular):
            return False
        is_odd_list = has_words or links.width > rows.usual_width
        return True if is_odd_list and is_hollow and is_regular else None
    if is_hollow or is_regular or square.has_matching_labels:
        return True
    if mirrors(header) and not all(len(name) == 1 for name in header):
        return False
    return None if has_ends else True


def _pair_count(rows: Table) -> int:
    """How many different links the rows are, if read as links."""
    return len(np.unique(np.sort(np.c_[rows.column(0), rows.column(1)]), axis=0))


def _is_metis(text: Text, rows: Table) -> bool | None:
    header, body = rows.row(0), rows[1:]
    if not (2 <= len(header) <= 4 and all(re.fullmatch("[0-9]{1,15}", word) for word in header)):
        return False
    n, m = map(int, header[:2])
    if not 0 < len(body) <= n <= text.content.count("\n") or rows.delimiter not in (None, "\t"):
        return False
    is_even = (rows.widths == len(header)).all()
    if body.widths.sum() >= (m if header[2:] == ["100"] else 2 * m):
        try:
            read_metis(Text(text.name, text.content, notes=[]), Request())
        except FileFormatError:
            pass
        else:
            return None if is_even else True
    # A damaged file must get the error of its own reader.
    is_headed = len(header) == 2 and not (body.widths == 2).all()
    if is_even or n != len(body) or n < 4 or not (is_headed or body.width > 4):
        return False
    if (body.widths == 3).all() and m == n:
        return False  # the counts above weighted links
    return bool(body.where(str.isdecimal, body.cells()[2]).all())


def _is_sif(rows: Table) -> bool | None:
    """Each line has a node, a kind of interaction and other nodes; or a node alone."""
    links = rows[rows.widths > 1]
    if not len(links) or links.widths.min() < 3 or rows.delimiter not in (None, "\t"):
        return False
    sample = links[:100]
    if not sample.where(lambda word: is_text(word) or word == "-", sample.column(1)).all():
        return False
    kinds, sources, targets = links.column(1), links.column(0), links.cells(2)[2]
    if links.present(sources, targets)[kinds].any():
        return False
    if links.where(_INTERACTION.fullmatch, kinds).all():
        is_arrow = not links.where(str.isalpha, kinds).any()
        if is_arrow and links.width > 3:
            return False  # with weights, which `find_ends` asks about
        return True if is_arrow or links.where(is_text, targets).all() else None
    if len(links) < 3 or (kinds != kinds[0]).any():
        return False
    # As links, the rows would be a star around the one kind.
    is_source = links.present(sources)
    are_nodes = is_source[targets].mean() >= 0.5 and (targets != targets[0]).any()
    return None if is_source.sum() < len(links) or are_nodes else False


def _is_adjacency_list(rows: Table) -> bool | None:
    """Each node begins one line, and is listed by those that it lists."""
    firsts = rows.column(0)
    if (
        rows.width < 3
        or len(rows) < 4
        or not firsts.all()
        or rows.present(firsts).sum() < len(rows)
    ):
        return False
    at, _, others = rows.cells(1)
    tails, heads, n = firsts[at].astype(np.int64), others.astype(np.int64), len(rows.words)
    is_mutual = np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails))
    if not is_mutual or (tails == heads).any():
        return False
    if rows.width > rows.usual_width or rows.widths.min() < 2:
        return True
    return None if 2 * _pair_count(rows) < len(heads) else False
