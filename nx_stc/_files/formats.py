"""The formats, and deciding which one a file is in before any of it is read as a graph."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from nx_stc._files.layout.cells import COMMENTS, table_of
from nx_stc._files.layout.heading import EDGE_LISTS
from nx_stc._files.layout.shapes import format_by_shape
from nx_stc._files.listing import Listing
from nx_stc._files.readers import (
    adjacency,
    dimacs,
    gexf,
    gml,
    graph6,
    graphml,
    konect,
    matrix,
    matrix_market,
    metis,
    node_link,
    pajek,
    planar_code,
    printouts,
    tables,
    tntp,
)
from nx_stc._files.request import Request
from nx_stc._files.text import Text, foreign
from nx_stc._files.text.streams import PLANAR_CODE, suffix_of


class Format(NamedTuple):
    """A `banner` is matched at the start of the file, an `opening` below its comments.

    A format without `comments` sees to its bytes itself.
    """

    read: Callable[[Text, Request], Listing]
    suffixes: str = ""
    banner: str = ""
    opening: str = ""
    holds_many: bool = False
    comments: tuple[str, ...] = COMMENTS


_XML: dict[str, Any] = {"holds_many": True, "comments": ()}
FORMATS = {
    "edgelist": Format(tables.read_table, EDGE_LISTS, r"# source target (congestion|loss)\b"),
    "csv": Format(tables.read_table, ".csv .tsv"),
    "matrix": Format(matrix.read_matrix, holds_many=True),
    "planar_code": Format(planar_code.read_planar_code, ".pc", PLANAR_CODE, "", True, ()),
    "mtx": Format(matrix_market.read_matrix_market, ".mtx", r"(?i)%%?matrixmarket"),
    "konect": Format(
        konect.read_konect, banner=r"%\s*(bip\b|a?sym\s+\w*(weighted|positive|signed|dynamic))"
    ),
    "tntp": Format(
        tntp.read_tntp,
        opening=r"(?i)(~.*\n)*?(<(number|total) [ \w]+>|~\s*init.node)",
        comments=("~", "<", *COMMENTS),
    ),
    "gexf": Format(gexf.read_gexf, ".gexf", opening=r"(?s:<[?!].*?)?<(\w+:)?gexf\b", **_XML),
    "graphml": Format(graphml.read_graphml, ".graphml", opening=r"<[?!a-z]", **_XML),
    "json": Format(node_link.read_json, ".json .cyjs", opening=r'\[?\s*\{\s*"'),
    "gml": Format(gml.read_gml, ".gml", "", r"(?i:(creator|version)\b.*\n)*graph\s*\[", True),
    "pajek": Format(pajek.read_pajek, ".net .paj", "", r"(?i)\*(vertices|network)\b", True),
    "dimacs": Format(
        dimacs.read_dimacs,
        ".col .clq .dimacs .gr",
        opening=r"(c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\n(c\b.*\n)*(\Z|[eanvdx]?\s*\d)",
        comments=("c", *COMMENTS),
    ),
    "adjacency": Format(
        adjacency.read_adjacency_list,
        ".lst .adjlist .multiline_adjlist",
        opening=rf"\d+\s*:([ \t]+\d+)*\s*;?$|{adjacency.MULTILINE}",
        holds_many=True,
    ),
    "metis": Format(metis.read_metis, ".metis .graph"),
    "sif": Format(adjacency.read_sif, ".sif", comments=("# ",)),
    "graph6": Format(graph6.read_graph6, ".g6 .s6 .graph6 .sparse6", holds_many=True),
}
TABLES = ("edgelist", "csv")


def format_of_name(name: str) -> str | None:
    suffix = suffix_of(name)
    return next((kind for kind, known in FORMATS.items() if suffix in known.suffixes.split()), None)


def recognise(text: Text, request: Request) -> str:
    """The format: as given, by a mark in the file, by extension, or by the shape of its rows."""
    format = request.format or format_by_mark(text)
    if comments := FORMATS[format or format_of_name(text.name) or "csv"].comments:
        text.check_decoded(comments)
    if format and format != "csv":  # which may hold a matrix as well as links
        return format
    if not format:
        foreign.refuse_suffix(text)
    format = format or format_of_name(text.name)
    if format == "metis" and not next(text.lines(COMMENTS), (0, "0"))[1][0].isdecimal():
        format = None  # many kinds of file are called .graph
    if format in (None, *TABLES) and not request.columns:
        format = format_by_shape(text, table_of(text, request), format == "edgelist") or format
    return format or "edgelist"


def format_by_mark(text: Text) -> str | None:
    """A mark counts for more than the extension, since files are often misnamed."""
    if text.delimiter:
        return "csv"
    head, lines = text.content[:100_000].lstrip(), foreign.opening_of(text)
    for name, format in FORMATS.items():
        if format.banner and re.match(format.banner, head):
            return name
    opening = "".join(f"{line}\n" for line in lines)
    found = (
        kind
        for kind, format in FORMATS.items()
        if format.opening and re.match(format.opening, opening, re.MULTILINE)
    )
    kind = next(found, "adjacency" if printouts.is_printout(lines) else None)
    if kind is None or (kind == "graphml" and not re.search(r"<(\w+:)?graphml\b", opening)):
        foreign.refuse_foreign(text)
    is_graph6 = lines and all(map(graph6.GRAPH6_LINE.fullmatch, lines))
    return kind or ("graph6" if is_graph6 and not format_of_name(text.name) else None)
