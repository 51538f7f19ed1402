"""Totals are a last row or column that adds up the others, whatever its label."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from nx_stc._core.model.graph import Ids, Indices, Mask
from nx_stc._files.layout.heading import is_like
from nx_stc._files.layout.table import Table
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import is_number, is_text, is_zero, rough_value

#: A row with such a label may also hold means or counts.
_TOTAL = re.compile(r"(?i)(\w+[ _])?(totals?|sum)([ _]\w+)?:?|all|[Σ∑]")


def without_total(text: Text, body: Table, ends: Collection[int]) -> Table:
    """A list's last row is no link if it lacks an end, or if even its ends are sums."""
    if len(body) < 2:
        return body
    row, above = body.row(-1), body[:-1]
    cells = [body.words[body[-1:].column(j)[0]] for j in ends]
    place = int(np.flatnonzero(codes := body.row_codes(-1))[0])
    label, lacks_end = row[place], not all(cells)
    is_node = is_text(label) and above.present(*map(above.column, {place, *ends}))[codes[place]]
    if is_node or not (lacks_end or (is_text(label) and not is_like([label], above))):
        return body
    is_sum = _adds_up(body, *above.cells()[1:], codes)[list(map(is_number, row))]
    is_told = _TOTAL.fullmatch(label) and (lacks_end or place not in ends or len(ends) == 1)
    are_sums = len(above) > 1 and is_sum.all() and all(x == label or is_number(x) for x in cells)
    if is_told or (is_sum.any() and (lacks_end or are_sums)):
        text.note(body.line(-1), "skipped as a row of totals")
        return above
    return body


def matrix_without_totals(rows: Table, head: int, nodes: Collection[str]) -> Table:
    """Its labels are row `head` and the first column. A node sends itself no sum."""
    header, last, entries = rows.row(head), rows.row(-1), rows[head + 1 :].from_column(1)
    at, columns, codes = entries.cells()
    width, is_inner = entries.width, columns < entries.width - 1
    if len(entries) < 2 or width < 2:
        return rows
    has_column = _is_total(header[-1], nodes) or (
        header[-1] not in nodes
        and _adds_up(rows, at[is_inner], codes[is_inner], entries.column(width - 1)).all()
    )
    is_inner = at < len(entries) - 1
    sums = np.pad(entries.row_codes(-1), (0, width - len(last) + 1))
    has_row = _is_total(last[0], nodes) or (
        last[0] not in nodes and _adds_up(rows, columns[is_inner], codes[is_inner], sums).all()
    )
    if header[-1] == last[0]:
        corner = rows.words[sums[-1]]
        is_grand = is_number(corner) and not is_zero(corner) if corner else _is_total(last[0], ())
        if not (has_row and has_column and is_grand):
            return rows
    if has_column and header[-1] not in rows.texts(rows[head + 1 : -1].column(0)):
        limits = np.full(len(rows), width)
        limits[head] = len(header) - 1
        spans, widths = np.minimum([rows.spans, rows.widths], limits)
        rows = replace(rows, spans=spans, widths=widths)
    return rows[:-1] if has_row and last[0] not in header[1:-1] else rows


def _is_total(label: str, nodes: Collection[str]) -> bool:
    return bool(_TOTAL.fullmatch(label)) and label not in nodes


def _adds_up(table: Table, groups: Indices, parts: Ids, totals: Ids) -> Mask:
    """For each of the `totals`, whether the `parts` in its group give it, as rounded for show."""
    codes, fits = np.flatnonzero(table.present(parts, totals)), np.zeros(len(totals), bool)
    for mark in ".,":
        values = np.zeros(len(table.words))
        values[codes] = [rough_value(word, mark) for word in table.texts(codes)]
        sums = np.bincount(groups, values[parts], len(totals))[: len(totals)]
        fits |= np.isclose(sums, values[totals], rtol=0.005, atol=0) & sums.any()
    return fits
