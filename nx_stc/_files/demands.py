"""A file of demands: a traffic matrix, or any graph file with an amount on each link."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Node
from nx_stc._files.formats import TABLES, format_by_mark, format_of_name
from nx_stc._files.layout.cells import COMMENTS, table_of
from nx_stc._files.layout.columns import MOST_SEARCHED_COLUMNS, in_words, mirrors, role_of
from nx_stc._files.layout.heading import take_header
from nx_stc._files.layout.shapes import is_matrix
from nx_stc._files.layout.squares import Square, find_oblong, find_square
from nx_stc._files.layout.table import Table
from nx_stc._files.listing import Layout, Listing, numbered_nodes
from nx_stc._files.readers.matrix import are_several, listing_of
from nx_stc._files.readers.names import with_plain_names
from nx_stc._files.reading import parse_listing
from nx_stc._files.repeats import settled
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import TIME, is_number, is_speed, is_zero
from nx_stc._files.used import check_used, find_column, note_columns
from nx_stc._problem.demands import AMOUNT_NAMES, FileDemands
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._problem.sources.source import MISSING
from nx_stc._problem.units import unit_in

_SAMPLE_ROWS = 1000
_TIME_NAME = re.compile(r"\b(time|timestamp|date|day|hour|month|year|period|snapshot|scenario)\b")
_ID_NAME = re.compile(
    r"(?<!per )\b(id|no|nr|index|idx|key|label|name|unnamed|date|timestamp"
    r"|year|port|vlan|priority)$"
)


def demands_of(text: Text, given: Sequence[Node], request: Request) -> FileDemands:
    """Each listing counts. The request's `weight` names the amounts."""
    request = replace(request, repeats="keep")
    nodes = [node for node in given if isinstance(node, str)]  # a file can name no others
    with gc_paused():
        square = _traffic_matrix(text := replace(text), request, nodes)
        if square is None:
            listing = _list_of_demands(text, request, nodes)
        else:
            listing = listing_of(text, square, request, is_traffic=True)
            if not square.labels:
                listing.nodes = _numbered(text, square, nodes, request)
            listing = listing if request.exact_names else with_plain_names(text, listing)
        return listed_demands(text, listing, request, is_sorted=square is None)


def scenarios_of(text: Text, request: Request, column: str) -> dict[str, FileDemands]:
    """A list of demands, parted by the values in one column."""
    request = replace(request, repeats="keep")
    with gc_paused():
        listing = _list_of_demands(text := replace(text), request, [])
        find_column(text, listing, column)
        rows = defaultdict[str, list[int]](list)
        for link, case in enumerate(listing.columns.pop(column).tolist()):
            if case is MISSING:
                raise text.error(listing.line(link), f"{listing.describe(link)} has no {column}")
            rows[str(case)].append(link)
        if listing.layout:
            others = {x: y for x, y in listing.layout.others.items() if x in listing.columns}
            listing.layout = listing.layout._replace(others=others)
        name = _amount_column(text, listing, request, is_series=True)
        parts = {case: listing.take(np.array(links)) for case, links in rows.items()}
        for part in parts.values():
            _refuse_series(text, part, name)
        return {case: _as_demands(text, part, name, None) for case, part in parts.items()}


def listed_demands(
    text: Text, listing: Listing, request: Request, is_sorted: bool = False
) -> FileDemands:
    name = _amount_column(text, listing, request)
    return _as_demands(text, listing, name, request if is_sorted else None)


def _as_demands(
    text: Text, listing: Listing, name: Hashable, sorting: Request | None
) -> FileDemands:
    G = ColumnGraph(listing.nodes, listing.tails, listing.heads, listing.columns)
    rows = list(zip(*G.end_names(), G.column(name, 1), strict=True))
    are_arcs = np.broadcast_to(listing.has_mirror & (not listing.is_one_sided), len(rows)).tolist()
    back = [(v, u, x) for (u, v, x), is_arc in zip(rows, are_arcs, strict=True) if not is_arc]
    if sorting:  # as stored results list them
        G = settled(text, listing, sorting).in_networkx_order()
    demands = FileDemands(zip(*G.end_names(), G.column(name, 1), strict=True))
    demands.as_sent = FileDemands(rows + back)
    demands.unit = demands.as_sent.unit = listing.units.get(name, False)
    if len(rows) == len(demands):
        demands.as_listed = FileDemands(rows)
        demands.as_listed.unit = demands.unit
    demands.as_sent.as_sent = demands.as_sent
    return demands


def _list_of_demands(text: Text, request: Request, nodes: list[str]) -> Listing:
    if text.table is not None and not request.columns:
        _refuse_other_tables(text, text.table.filled().without_margin()[:_SAMPLE_ROWS], set(nodes))
    try:
        return parse_listing(text, request)
    except FileFormatError as error:
        if not re.search("--(columns|format|header)", str(error)):
            raise
        raise FileFormatError(
            f"{error}; but those flags are for the graph, so give a list of demands the header "
            "source target amount, and a matrix the same names in its first row and column"
        ) from None


def _refuse_other_tables(text: Text, rows: Table, nodes: set[str]) -> None:
    """Loads at single nodes, and a matrix that lacks both labels and its shape."""
    if not len(rows):
        return
    found, body = take_header(replace(text, notes=[]), rows, Request(format="edgelist"))
    if not len(body) or mirrors(header := found or []):
        return
    names = [*header, *["column"] * body.width][: min(body.width, MOST_SEARCHED_COLUMNS)]
    columns = [body.texts(body.column(j)) for j in range(len(names))]
    ends = [
        j
        for j, (name, cells) in enumerate(zip(names, columns, strict=True))
        if name and role_of(name) != "value" and _may_be_nodes(cells, nodes)
    ]
    is_hollow = all(is_zero(cells[j]) for j, cells in enumerate(columns[: len(body)]))
    if not header and len(nodes) in (body.width, len(body)) and len(columns) > 3 and is_hollow:
        raise text.error(
            None,
            "this looks like a matrix, but not a square one; name the nodes in its first row and "
            "column, or give a list the header source target amount",
        )
    if len(ends) == 1 and any(all(map(is_number, x)) for x in columns[ends[0] + 1 :][:1]):
        raise text.error(
            None,
            "only one column holds nodes, as in a table of loads; a demand needs two, so add one "
            "with the node that feeds each load, under the header source target amount",
        )


def _may_be_nodes(cells: list[str], nodes: set[str]) -> bool:
    return not nodes or 2 * sum(cell in nodes for cell in cells) > len(cells)


def _traffic_matrix(text: Text, request: Request, nodes: list[str]) -> Square | None:
    """Traffic is seldom symmetric and may stay within a node, so a square shape says enough."""
    format = request.format or format_by_mark(text) or format_of_name(text.name)
    if format not in (None, "matrix", *TABLES) or request.format == "edgelist" or request.columns:
        return None
    text.check_decoded(COMMENTS)
    table = table_of(text, request)
    if are_several(text):
        raise text.error(None, "the file holds several matrices, which are not added up; keep one")
    square = find_square(text, table, nodes)
    if not (square and square.has_matching_labels) and (oblong := find_oblong(table, nodes)):
        return oblong
    if square is None or format == "matrix":
        return square
    if square.has_matching_labels:
        header = table.filled().row(len(square.titles))
        is_square = len(header) > 3 or not all(map(is_number, header))  # or a first demand
    elif square.row_labels or square.column_labels:
        labels = square.row_labels or square.column_labels or []
        has_one_side = not (square.row_labels and square.column_labels)
        names_nodes = has_one_side and set(labels) <= set(nodes) and not any(map(is_number, labels))
        is_square = (names_nodes and len(square) > 3) or bool(is_matrix(square, table.filled()))
    else:
        is_square = len(square) > 3 or (len(square) > 1 and square.has_zero_diagonal)
    return square if is_square else None


def _numbered(text: Text, square: Square, nodes: list[str], request: Request) -> list[str]:
    for labels in numbered_nodes(len(square), 0), numbered_nodes(len(square), 1):
        if (len(square) > 3 or request.format) and set(labels) == set(nodes):
            return labels
    raise text.error(
        None,
        "this looks like a matrix, but does not say which node each row is; add a header and a "
        "first column of names, or to a list the header source target amount",
    )


def _amount_column(
    text: Text, listing: Listing, request: Request, is_series: bool = False
) -> Hashable:
    """The attribute that holds the amounts, or MISSING if each is 1."""
    name = _guess_amounts(text, listing) if request.weight is None else request.weight
    if not is_series:
        _refuse_series(text, listing, name)
    if name is not None:
        amounts = Request(weight=name, decimal=request.decimal)
        check_used(replace(text, notes=[]), listing, amounts, are_amounts=True)
        for link, amount in enumerate(listing.columns[name].tolist()):
            if amount is MISSING:
                raise text.error(listing.line(link), f"{listing.describe(link)} has no {name}")
    elif None in listing.flaws:
        raise listing.flaws[None]
    else:
        text.note(None, "the demands have no amounts, so each counts 1")
    layout = listing.layout or Layout("", {str(x): repr(x) for x in listing.columns}, True)
    is_named = request.weight or len(listing.columns) == (str(name).casefold() in AMOUNT_NAMES)
    if not (is_named and layout.is_named):
        note_columns(text, layout, {"amount": name}, "--amount picks the amounts")
    return MISSING if name is None else name


def _guess_amounts(text: Text, listing: Listing) -> str | None:
    """By its name or its unit, or as the only one with numbers that is no id."""
    known = [name for name in listing.columns if str(name).casefold() in AMOUNT_NAMES]
    if all(name.casefold() == "weight" for name in known):  # which may be a priority
        known += [x for x in listing.columns if x not in known and _has_unit(listing, x)]
    others = [name for name in listing.columns if not _is_id(listing, name)]
    numeric = [name for name in others if any(map(_is_amount, listing.columns[name]))]
    if len(names := known or numeric or others) > 1:
        raise text.error(
            None, f"any of {names} could hold the amounts; name one with --amount (weight)"
        )
    return names[0] if names else None


def _has_unit(listing: Listing, name: str) -> bool:
    cells = map(str, listing.columns[name][:9])
    return bool(unit_in(listing.heading(name))) or any(map(is_speed, cells))


def _is_amount(value: object) -> bool:
    return is_number(str(value)) or is_speed(str(value))


def _is_id(listing: Listing, name: str) -> bool:
    """By its name, or because it comes first and counts up."""
    if _ID_NAME.search(in_words(str(name))):
        return True
    values = listing.columns[name].tolist()
    is_first = listing.layout and name == listing.layout.first and role_of(name) != "value"
    is_count = all(type(x) is int and x - i == values[0] for i, x in enumerate(values))
    return bool(is_first and is_count and len(values) > 1)


def _refuse_series(text: Text, listing: Listing, amounts: Hashable) -> None:
    """Rows that list the same pairs again for another time or case are no one traffic."""
    pairs = (listing.tails.astype(np.int64) * len(listing.nodes) + listing.heads).tolist()
    if (count := len(set(pairs))) == len(pairs):
        return
    for name, values in listing.columns.items():
        cases = list(map(str, values))
        listed = Counter(pair for pair, _ in set(zip(pairs, cases, strict=True)))
        repeated = sum(times > 1 for times in listed.values())
        is_time = TIME.fullmatch(cases[0]) or _TIME_NAME.search(in_words(str(name)))
        is_case = 2 * repeated > count > 1 and len(set(cases)) <= max(listed.values())
        if name != amounts and repeated and (is_time or is_case):
            raise text.error(
                None,
                f"the column {name!r} parts the rows into several traffic matrices, which are not "
                f"added up; plan for all with --scenario {name!r}, or remove that column if they "
                "flow at once",
            )
