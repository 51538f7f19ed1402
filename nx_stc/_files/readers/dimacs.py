"""DIMACS, with ``e`` and ``a`` lines, and PACE, with bare pairs."""

import numpy as np

from nx_stc._files.listing import Links, Listing, numbered_nodes
from nx_stc._files.readers.numbering import Numbering
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import number_or_text

_HEADER = "'p FORMAT NODES EDGES'"
_ABOUT_NODES = ("n", "v", "d", "x")  # weights, roles, coordinates and parameters


def read_dimacs(text: Text, request: Request) -> Listing:
    lines = text.lines(comments=("c", "#", "%"))
    number, line = next(lines, (0, ""))
    header = line.split()
    if not line:
        raise text.error(None, f"there is no header {_HEADER}")
    if len(header) != 4 or header[0] != "p" or header[1] == "cnf":
        raise text.error(number, f"expected the graph header {_HEADER}, not {line[:40]!r}")
    numbering = Numbering.declared(text, number, header[2])
    declared = text.integer(number, header[3])
    links = Links()
    for number, line in lines:
        words = line.split()
        if words[0] == "p":
            raise text.error(number, f"expected one graph header, {_HEADER}")
        if words[0] in _ABOUT_NODES:
            continue
        words = words[words[0] in ("e", "a") :]
        names = (
            ("lower", "capacity", "cost") if header[1] == "min" and len(words) == 5 else ("weight",)
        )
        if len(words) > 2 + len(names):
            raise text.error(
                number, f"expected two vertices and perhaps a weight, not {line[:60]!r}"
            )
        data = dict(zip(names, map(number_or_text, words[2:]), strict=False))
        links.add(*numbering.ends(number, words), data, number)
    listing = links.listing(text, request.used, numbered_nodes(numbering.count))
    listing.is_simple = listing.is_one_sided = header[1] in ("edge", "edges", "col")
    _check_count(text, listing, declared)
    return listing


def _check_count(text: Text, listing: Listing, declared: int) -> None:
    listed = len(listing.tails)
    if declared == listed:
        return
    if declared == len(np.unique(np.sort(np.c_[listing.tails, listing.heads]), axis=0)):
        return
    mismatch = f"the header declares {declared:,} edges, but {listed:,} are listed"
    if not (listing.is_simple and declared == 2 * listed):
        raise text.error(None, mismatch)
    text.note(None, f"{mismatch}; it is taken to count each in both directions")
