"""Formats with a node and its neighbours on each line."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from nx_stc._files.layout.cells import table_from, table_of
from nx_stc._files.layout.table import Table
from nx_stc._files.listing import Links, Listing
from nx_stc._files.readers.numbering import Numbering
from nx_stc._files.readers.printouts import Lines, as_lists, is_plantri, is_printout, printed_graphs
from nx_stc._files.readers.tables import attributes_in
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.foreign import opening_of
from nx_stc._problem.sources.from_columns import values_of

_COMMENTS = ("#", "%")
INVARIANT = re.compile(r"[\w-]*[A-Za-z][^:]{0,99}:")  # as House of Graphs lists below a graph
MULTILINE = r"(.+ 0\n)*+.+ \d+\n(\S+|\(.*\)) \{.*\}\n"


def read_adjacency_list(text: Text, request: Request) -> Listing:
    """House of Graphs writes ``vertex: neighbours``; NetworkX has no colon, and any names."""
    head = [line for _, line in islice(text.lines(_COMMENTS), 2)] or [""]
    if is_printout(head):
        graph = text.pick(printed_graphs(text.lines(_COMMENTS)), request.index, can_batch=True)
        lines = as_lists(text, graph)
        if is_plantri(head[0]):
            return embedded(text, lines)
        return replace(_with_colons(text, lines), is_two_way=True)
    if re.match(r"\d+\s*:", first := head[0]):
        graphs = listed_graphs(text.raw_lines())
        return _with_colons(text, text.pick(graphs, request.index, can_batch=True))
    if request.index:
        raise text.error(None, "this adjacency list holds one graph, so it takes no index")
    if re.match(MULTILINE, "\n".join([*opening_of(text), ""])):
        return _multiline(text, request)
    rows = table_of(text, request).filled()
    if rows.where(lambda word: word[-1] == ":", rows.column(0)).any():
        raise text.error(
            rows.line(0), f"expected 'vertex: neighbours' in numbers, not {first[:40]!r}"
        )
    return _stars(text, rows, 1)[0]


def listed_graphs(lines: Iterable[tuple[int, str]]) -> Iterator[Lines]:
    """Each starts after a gap, with the same vertex. Invariants may stand between."""
    graph: Lines = []
    follows_gap = False
    for number, line in ((number, line.strip()) for number, line in lines):
        if not line or (graph and INVARIANT.match(line) and follows_gap):
            follows_gap = True
        elif not line.startswith(_COMMENTS):
            if graph and follows_gap and line.split(":")[0] == graph[0][1].split(":")[0]:
                yield graph
                graph = []
            graph.append((number, line))
            follows_gap = False
    yield graph


def _multiline(text: Text, request: Request) -> Listing:
    """A node and its degree, and then a line for each neighbour with the link's attributes."""
    links, lines = Links(), text.lines(_COMMENTS)
    for first, heading in lines:
        name, _, degree = heading.rpartition(" ")
        u = links.index[name]
        for _ in range(text.integer(first, degree)):
            number, line = next(lines, (first, ""))
            other, brace, rest = line.partition(" {")
            if not brace or (data := attributes_in("{" + rest)) is None:
                raise text.error(number, f"expected a neighbour of {name[:40]!r} and a Python dict")
            links.add(u, links.index[other], data, number)
    return links.listing(text, request.used)


def read_sif(text: Text, request: Request) -> Listing:
    """Cytoscape's: a node, a kind of interaction, and other nodes. With tabs, names hold spaces."""
    separator = "\t" if "\t" in text.content else None
    if remark := re.search(r"(?m)^#+ ", text.content):  # SIF has none, yet people write them
        text.note(text.line_at(remark.start()), "lines that begin with '# ' are skipped as remarks")
    if not separator and (quoted := re.search(r'(?<!\S)"[^"\s]+ [^"\n]*"', text.content)):
        text.note(text.line_at(quoted.start()), "SIF has no quotes; only tabs keep spaces in names")
    rows = table_from(
        (number, [cell.strip() for cell in line.split(separator)])
        for number, line in text.lines()
        if not re.match(r"#+( |$)", line)
    )
    if (rows.widths == 2).any():
        line = rows.line(int((rows.widths == 2).argmax()))
        raise text.error(line, "SIF needs a node, a kind of interaction and another node")
    listing, at = _stars(text, rows, 2)
    if len(at):
        listing.columns["interaction"] = values_of(rows.words)[rows.column(1)[at]]
    listing.is_simple, listing.kind = True, "interaction"
    return listing


def _stars(text: Text, rows: Table, first: int) -> tuple[Listing, np.ndarray]:
    """Link each row's first cell to those from column `first` on. Also return each link's row."""
    centres = rows.column(0)
    if not centres.all():
        raise text.error(rows.line(int(centres.argmin())), "the line does not begin with a node")
    at, _, others = rows.cells(first)
    at, others = at[others > 0], others[others > 0]
    names, _, vertices = rows.distinct(np.r_[centres, others])
    listing = Listing(rows.texts(names), vertices[at], vertices[len(rows) :], lines=rows.lines[at])
    return listing, at


def embedded(text: Text, lines: Iterable[tuple[int, str]]) -> Listing:
    """The lists of a plane graph, which have each link at both ends, and so a loop twice."""
    listing = _with_colons(text, lines)
    listing.lines = None
    listing.check_two_way(text)
    is_loop = listing.tails == listing.heads
    return listing.take(~is_loop | (is_loop.cumsum() % 2 == 1))


def _with_colons(text: Text, lines: Iterable[tuple[int, str]]) -> Listing:
    rows: list[tuple[int, list[str]]] = []
    vertex = {}
    for number, line in lines:
        row = re.fullmatch(r"(\d+)\s*:([\d\s]*);?", line)
        if row is None:
            raise text.error(number, f"expected 'vertex: neighbours', not {line[:40]!r}")
        if row[1] in vertex:
            raise text.error(number, f"vertex {row[1]} appears again")
        vertex[row[1]] = len(rows)
        rows.append((number, row[2].split()))
    links, numbering = Links(), Numbering(text, len(rows), vertex)
    for v, (number, neighbors) in enumerate(rows):
        for word in neighbors:
            links.add(v, numbering.vertex(number, word), {}, number)
    return links.listing(text, [], list(vertex))
