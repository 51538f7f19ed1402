"""A file of demands: a traffic matrix, or any graph file with an amount on each link."""

from dataclasses import replace
from typing import Any

from nx_stc._files.cells import Row, split_rows
from nx_stc._files.numbers import is_number, number_column
from nx_stc._files.reading import detect_format, parse_graph
from nx_stc._files.text import Text

Triple = tuple[str, str, Any]

_AMOUNT_NAMES = ("weight", "amount", "demand", "traffic")


def parse_demands(text: Text, nodes: list[str] | None, decimal: str | None) -> list[Triple]:
    """Each listing counts. A matrix without labels needs the `nodes` to be numbered."""
    format = detect_format(text)
    if format in ("edgelist", "csv"):
        rows, _, delimiter = split_rows(replace(text, notes=[]), format == "csv")
        if matrix := _labelled(text, rows) or _bare(text, rows, nodes):
            columns, rows = matrix
            places = [
                (row, v, cell)
                for row in rows
                for v, cell in zip(columns, row.cells[1:], strict=False)
                if cell and not (v == row.cells[0] and cell == "-")
            ]
            cells = [(row.line, cell) for row, _, cell in places]
            amounts = number_column(text, "amount", cells, decimal, delimiter)
            return [(row.cells[0], v, x) for (row, v, _), x in zip(places, amounts, strict=True)]

    G = parse_graph(replace(text, notes=[]), format, [], "keep", decimal=decimal)
    names = list(dict.fromkeys(name for *_, data in G.edges(data=True) for name in data))
    known = [name for name in names if str(name).casefold() in _AMOUNT_NAMES]
    if len(names := known or names) > 1:
        raise text.error(None, f"any of {names} could hold the amounts; keep one, named amount")
    G = parse_graph(text, format, names, "keep", decimal=decimal)
    if not names:
        text.note(None, "the demands have no amounts, so each counts 1")
        return [(u, v, 1) for u, v in G.edges()]
    triples = list(G.edges(data=names[0]))
    for u, v, amount in triples:
        if amount is None:
            raise text.error(None, f"the demand {u!r}–{v!r} has no {names[0]}")
    return triples


def _labelled(text: Text, rows: list[Row]) -> tuple[list[str], list[Row]] | None:
    """The first row names the columns, after a corner or none, with the names of the other rows."""
    labels = [row.cells[0] for row in rows[1:]]
    if len(labels) < 2 or len(rows[0].cells) - len(labels) not in (0, 1):
        return None
    columns = rows[0].cells[-len(labels) :]
    if sorted(columns) != sorted(set(labels)):
        return None
    if len(rows[0].cells) <= 3 and all(map(is_number, rows[0].cells)):
        return None  # as likely a first demand
    for row in rows[1:]:
        if len(row.cells) > len(columns) + 1:
            raise text.error(row.line, f"the row has more than {len(columns)} amounts")
    return columns, rows[1:]


def _bare(
    text: Text, rows: list[Row], nodes: list[str] | None
) -> tuple[list[str], list[Row]] | None:
    """A square of numbers with a zero diagonal."""
    size = len(rows)
    if size < 2 or not all(
        len(row.cells) == size and all(map(is_number, row.cells)) for row in rows
    ):
        return None
    if any(row.cells[i].strip("0.,") for i, row in enumerate(rows)) and size <= 3:
        return None
    for first in 0, 1:
        labels = [str(first + i) for i in range(size)]
        if size > 3 and set(labels) == set(nodes or ()):
            pairs = zip(labels, rows, strict=True)
            return labels, [Row(row.line, [label, *row.cells]) for label, row in pairs]
    raise text.error(
        None,
        "this looks like a matrix, but does not say which node each row is; add a header and a "
        "first column of names, or to a list the header source target amount",
    )
