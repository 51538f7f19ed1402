"""Choosing the reader for a file."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any

import networkx as nx

from nx_stc._files import numbered, structured
from nx_stc._files.listing import REPEATS, Link, Listing
from nx_stc._files.tables import read_table
from nx_stc._files.text import ARCHIVE_SUFFIXES, MAX_NODES, MAX_UNPACKED_BYTES, Text
from nx_stc._inputs.model import status_of
from nx_stc._inputs.source import gc_paused

_READERS: dict[str, Callable[[Text], Listing]] = {
    "graphml": structured.read_graphml,
    "gml": structured.read_gml,
    "json": structured.read_node_link,
    "pajek": numbered.read_pajek,
    "dimacs": numbered.read_dimacs,
    "mtx": numbered.read_matrix_market,
    "adjacency": numbered.read_adjacency_list,
}
FORMATS = ("edgelist", "csv", "graph6", *_READERS)

_SUFFIXES = {
    "edgelist": ".edges .edgelist .el .ncol",
    "csv": ".csv .tsv",
    "graph6": ".g6 .s6 .graph6 .sparse6",
    "graphml": ".graphml",
    "gml": ".gml",
    "json": ".json",
    "pajek": ".net .paj",
    "dimacs": ".col .clq .dimacs .gr",
    "mtx": ".mtx",
    "adjacency": ".lst",
}
_OPENINGS = {  # matched against the first lines that are not comments
    "graphml": r"<[?!a-z]",
    "json": r"\{\s*\"",
    "gml": r"(?i:(creator|version)\b.*\n)*graph\s*\[",
    "pajek": r"(?i)\*(vertices|network)\b",
    "dimacs": r"(c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\s*$",
    "adjacency": r"\d+\s*:([ \t]+\d+)*\s*$",
    "graph6": rf"({structured.GRAPH6_LINE.pattern}\n)+\Z",
}
_FOREIGN_SUFFIXES = (".adjlist", ".metis", ".graph", ".d6", ".dot", ".gv", ".gexf")


def read_graph(
    path: Any,
    format: str | None = None,
    *,
    weight: str | None = None,
    tree_weight: str | None = None,
    capacity: str | None = None,
    partition: str | None = None,
    repeats: str = "auto",
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    index: int | None = None,
    max_nodes: float = MAX_NODES,
    max_bytes: float = MAX_UNPACKED_BYTES,
) -> nx.Graph:
    """Read a graph file, in a format told by its content or extension. Nodes are named by text.

    Whatever was decided for you, such as merging the two directions of a link, is a warning.

    Parameters
    ----------
    path : path, ``"-"`` or open file
        It may be compressed with gzip, bzip2 or xz.
    format : str, optional
        One of edgelist, csv, graph6, graphml, gml, json, pajek, dimacs, mtx and adjacency.
    weight, tree_weight, capacity, partition : str, optional
        Attributes that will be used, so that a bad value is reported with its line.
    repeats : {"auto", "merge", "keep"}
        For links listed more than once: follow the format's convention, count each once, or make
        them parallel edges.
    columns : pair of str, optional
        The columns of a table that hold the ends of a link.
    decimal : {".", ","}, optional
        A table's decimal mark, if its numbers leave that in doubt.
    encoding : str, optional
        Needed only for text that is neither UTF-8 nor UTF-16.
    index : int, optional
        Which graph of a graph6 file, from 0.
    max_nodes, max_bytes : int
        The most nodes that a header may claim, and bytes that an archive may unpack to.

    Returns
    -------
    Graph, or MultiGraph if there are parallel edges

    Raises
    ------
    ValueError
        Naming the line and the cause, if the file is malformed or ambiguous.

    Examples
    --------
    >>> import io
    >>> list(read_graph(io.StringIO("from;to;km\\nBonn;Köln;24,5")).edges(data=True))
    [('Bonn', 'Köln', {'km': 24.5})]
    """
    for name, value, choices in (
        ("format", format, (None, *FORMATS)),
        ("repeats", repeats, REPEATS),
        ("decimal", decimal, (None, ".", ",")),
    ):
        if value not in choices:
            raise ValueError(f"{name} must be one of {choices}, not {value!r}")
    if columns is not None and (
        isinstance(columns, str) or not len(set(columns)) == len(columns) == 2
    ):
        raise ValueError(f"columns must be two different names, not {columns!r}")
    text = Text.read(path, encoding, max_bytes)
    text.max_nodes = max_nodes
    weights = [name for name in (weight, tree_weight, capacity) if name is not None]
    return parse_graph(text, format, weights, repeats, columns, decimal, index, partition)


def parse_graph(
    text: Text,
    format: str | None,
    weights: list[str],
    repeats: str = "auto",
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
    index: int | None = None,
    partition: str | None = None,
) -> nx.Graph:
    format = format or detect_format(text)
    if index and format != "graph6":
        raise text.error(None, "only graph6 and sparse6 files take an index")
    with gc_paused():
        if format == "graph6":
            listing = structured.read_graph6(text, index)
        elif format in _READERS:
            listing = _READERS[format](text)
        else:
            listing = read_table(text, format == "csv", columns, decimal, weights)
        if not listing.nodes and not listing.links:
            raise text.error(None, "the file holds no graph")
        for name in weights:
            _check_weights(text, listing, name)
        if partition is None:
            return listing.to_graph(text, repeats, weights)
        _check_partition(text, listing, partition)
        return listing.to_graph(text, repeats, [*weights, partition])


def format_of_name(name: str) -> str | None:
    return next(
        (kind for kind, known in _SUFFIXES.items() if suffix_of(name) in known.split()), None
    )


def suffix_of(name: str) -> str:
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in ARCHIVE_SUFFIXES else path).suffix


def detect_format(text: Text) -> str:
    """By content where that is unmistakable, since files are often misnamed."""
    head = text.content[:100_000].lstrip()
    if re.match(r"(?i)%%?matrixmarket", head):
        return "mtx"
    lines = [line.strip() for line in head.split("\n")]
    opening = "".join(f"{line}\n" for line in lines if line and line[0] not in "#%")
    by_name = format_of_name(text.name)
    for kind, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.MULTILINE) and not (kind == "graph6" and by_name):
            return kind
    if suffix_of(text.name) in _FOREIGN_SUFFIXES:
        raise text.error(
            None, "this format is not supported; if it is another, name it with --format"
        )
    return by_name or "edgelist"


def _lacking(text: Text, listing: Listing, name: str) -> list[Link]:
    """The links without an attribute, which some must have."""
    lacking = [link for link in listing.links if name not in link.data]
    if lacking and len(lacking) == len(listing.links):
        known = sorted({str(key) for link in listing.links for key in link.data})
        raise text.error(
            None, f"no edge has the attribute {name!r}; the file has {known or 'none'}"
        )
    return lacking


def _check_partition(text: Text, listing: Listing, name: str) -> None:
    """Also spell each status one way, so that the two directions of a link compare equal."""
    for link in listing.links:
        for key in [key for key in link.data if str(key).casefold() == name.casefold()]:
            link.data[name] = link.data.pop(key)
    _lacking(text, listing, name)
    for link in listing.links:
        if (status := status_of(link.data.get(name))) is None:
            raise text.error(
                link.line,
                f"the link {link.u!r}–{link.v!r} has {name} {link.data[name]!r}, "
                "not included, excluded or open",
            )
        link.data[name] = status


def _check_weights(text: Text, listing: Listing, name: str) -> None:
    if lacking := _lacking(text, listing, name):
        text.note(lacking[0].line, f"{len(lacking)} links have no {name}, and take the default")
    for link in listing.links:
        value = link.data.get(name, 1)
        if link.u != link.v and not (isinstance(value, int | float) and 0 <= value < math.inf):
            raise text.error(
                link.line,
                f"the link {link.u!r}–{link.v!r} has {name} {value!r}, not a non-negative number",
            )
