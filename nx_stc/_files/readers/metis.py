"""METIS, Chaco and the tenth DIMACS challenge: line i lists the neighbours of vertex i."""

import re
from itertools import dropwhile

import numpy as np

from nx_stc._files.listing import Listing, numbered_nodes
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import number_or_text
from nx_stc._problem.sources.from_columns import values_of

_HEADER = re.compile(r"(\d{1,15})\s+(\d{1,15})(?:\s+([01]{1,3})(?:\s+(\d{1,6}))?)?")


def read_metis(text: Text, request: Request) -> Listing:
    try:
        return _read(text)
    except FileFormatError as error:
        if request.format:
            raise
        raise FileFormatError(f"{error}; if this is not METIS, add --format edgelist") from None


def _read(text: Text) -> Listing:
    stripped = ((number, line.strip()) for number, line in text.raw_lines())
    lines = dropwhile(lambda x: not x[1], (x for x in stripped if not x[1].startswith(("%", "#"))))
    first, line = next(lines, (1, ""))
    if not (header := _HEADER.fullmatch(line)):
        raise text.error(first, f"expected the header 'NODES EDGES [FLAGS]', not {line[:40]!r}")
    n, m = text.node_count(first, int(header[1])), int(header[2])
    has_size, has_vertex_weights, has_weights = map(int, (header[3] or "").zfill(3))
    # The challenge marks a multigraph so. It counts entries, and lists a loop once.
    rows = list(lines)
    is_multigraph = header[3] == "100" and m == sum(len(line.split()) for _, line in rows)
    skipped = has_size - is_multigraph + has_vertex_weights * (int(header[4] or 1) or 1)

    heads: list[int] = []
    weights: list[str] = []
    numbers: list[int] = []
    degrees = []
    for number, line in rows:
        words = line.split()
        if len(numbers) == n:
            if words:
                raise text.error(number, f"the header declares only {n:,} vertices")
            continue
        if len(words) < skipped or (has_weights and (len(words) - skipped) % 2):
            raise text.error(number, f"the line lacks a weight that the flags {header[3]} call for")
        neighbors = words[skipped :: 1 + has_weights]
        try:
            vertices = list(map(int, neighbors))
        except ValueError:
            vertices = [text.integer(number, word) for word in neighbors]
        if vertices and not 1 <= min(vertices) <= max(vertices) <= n:
            raise text.error(number, f"the vertices are numbered from 1 to {n:,}")
        heads += vertices
        weights += words[skipped + 1 :: 2] if has_weights else []
        numbers.append(number)
        degrees.append(len(vertices))
    if len(heads) != 2 * m and not is_multigraph:
        raise text.error(
            first,
            f"the header declares {m:,} edges, so {2 * m:,} neighbours, not {len(heads):,}",
        )
    if len(numbers) < n and skipped:  # otherwise only blank lines at the end are lost
        raise text.error(
            first, f"the header declares {n:,} vertices, but there are {len(numbers):,}"
        )
    tails = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    listing = Listing(numbered_nodes(n), tails, np.array(heads, np.int32) - 1)
    listing.lines = np.array(numbers, np.intp)[tails]
    if (loops := np.flatnonzero(tails == listing.heads)).size and not is_multigraph:
        raise text.error(listing.line(loops[0]), "a vertex lists itself")
    if has_weights:
        value = {word: number_or_text(word) for word in set(weights)}
        listing.columns["weight"] = values_of(list(map(value.get, weights)))
    listing.check_two_way(text)
    return listing
