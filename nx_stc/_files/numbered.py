"""Line-based formats that number their vertices from 1."""

import re
from collections import Counter
from itertools import product
from typing import Any

from nx_stc._files.listing import Link, Listing
from nx_stc._files.numbers import plain_number
from nx_stc._files.text import Text

_PAJEK_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def _numbered(text: Text, line: int, word: str) -> Listing:
    count = text.node_count(line, text.integer(line, word))
    return Listing({str(v): {} for v in range(1, count + 1)})


def _vertex(text: Text, line: int, word: str, listing: Listing) -> str:
    if word not in listing.nodes and (word := str(text.integer(line, word))) not in listing.nodes:
        raise text.error(
            line, f"vertex {word} is not among the file's {len(listing.nodes)} vertices"
        )
    return word


def _add_link(
    text: Text, line: int, words: list[str], listing: Listing, has_mirror: bool = True
) -> None:
    if not 2 <= len(words) <= 3:
        raise text.error(
            line, f"expected two vertices and perhaps a weight, not {' '.join(words)[:60]!r}"
        )
    u, v = (_vertex(text, line, word, listing) for word in words[:2])
    data = {"weight": plain_number(text, line, words[2])} if len(words) == 3 else {}
    listing.links.append(Link(u, v, data, line, has_mirror))


def read_dimacs(text: Text) -> Listing:
    """DIMACS (``e`` and ``a`` lines) and PACE (bare pairs)."""
    listing, declared = None, 0
    for number, line in text.lines(comments=("c", "#", "%")):
        words = line.split()
        if words[0] == "p":
            if listing is not None or len(words) != 4 or words[1] == "cnf":
                raise text.error(number, "expected one graph header, 'p FORMAT NODES EDGES'")
            listing, declared = _numbered(text, number, words[2]), text.integer(number, words[3])
            listing.is_simple = words[1] in ("edge", "edges", "col")
        elif listing is None:
            raise text.error(
                number, f"expected the header 'p FORMAT NODES EDGES', not {line[:40]!r}"
            )
        elif words[0] != "n":  # a node's weight or role
            _add_link(text, number, words[1:] if words[0] in ("e", "a") else words, listing)
    if listing is None:
        raise text.error(None, "there is no header 'p FORMAT NODES EDGES'")
    listed = len(listing.links)
    if declared != listed and declared != len({frozenset(link[:2]) for link in listing.links}):
        mismatch = f"the header declares {declared:,} edges, but {listed:,} are listed"
        if not (listing.is_simple and declared == 2 * listed):
            raise text.error(None, mismatch)
        text.note(None, f"{mismatch}; it is taken to count each in both directions")
    return listing


def read_matrix_market(text: Text) -> Listing:
    lines = text.lines(comments=("%",))
    banner = re.match(
        r"\s*%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(pattern|integer|real)\s+(general|symmetric)",
        text.content,
        re.IGNORECASE,
    )
    if banner is None:
        raise text.error(
            1, "expected '%%MatrixMarket matrix' with real entries, general or symmetric"
        )
    is_dense, is_symmetric = banner[1].lower() == "array", banner[3].lower() == "symmetric"
    number, line = next(lines, (1, ""))
    size = line.split()
    if len(size) != (2 if is_dense else 3) or size[0] != size[1]:
        raise text.error(number, f"expected the size of a square matrix, not {line[:40]!r}")
    listing = _numbered(text, number, size[0])
    n, entries = len(listing.nodes), list(lines)
    expected = (
        (n * (n + 1) // 2 if is_symmetric else n * n) if is_dense else text.integer(number, size[2])
    )
    if len(entries) != expected:
        raise text.error(
            number, f"the header declares {expected:,} entries, but there are {len(entries):,}"
        )
    if is_dense:
        places = (
            (i, j) for j, i in product(range(1, n + 1), repeat=2) if i >= j or not is_symmetric
        )
        entries = [
            (number, f"{i} {j} {line}")
            for (i, j), (number, line) in zip(places, entries, strict=True)
            if plain_number(text, number, line)
        ]
    for number, line in entries:
        _add_link(text, number, line.split(), listing)
    return listing


def read_adjacency_list(text: Text) -> Listing:
    """House of Graphs: ``vertex: neighbours``."""
    listing, rows = Listing(), []
    for number, line in text.lines(comments=("#", "%")):
        row = re.fullmatch(r"(\d+)\s*:([\d\s]*)", line)
        if row is None:
            raise text.error(number, f"expected 'vertex: neighbours', not {line[:40]!r}")
        if row[1] in listing.nodes:
            raise text.error(
                number, f"vertex {row[1]} appears again; nx-stc batch reads many graphs"
            )
        listing.nodes[row[1]] = {}
        rows.append((number, row[1], row[2].split()))
    for number, v, neighbors in rows:
        for u in neighbors:
            _add_link(text, number, [v, u], listing)
    return listing


def read_pajek(text: Text) -> Listing:
    """Unlike NetworkX's reader, this one takes several sections and names a faulty line."""
    listing, section, row, labels = None, "", 0, {}
    for number, line in text.lines(comments=("%", "#")):
        if line.count('"') % 2:
            raise text.error(number, f"a quote is not closed: {line[:60]}")
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        if line.startswith("*"):
            section, row = words[0].lower(), 0
            if section == "*vertices" and listing is None and len(words) > 1:
                listing = _numbered(text, number, words[1])
            elif section != "*network" and (listing is None or section not in _PAJEK_LINKS):
                raise text.error(number, f"the section {words[0]} is not expected here")
        elif listing is None:
            raise text.error(number, f"expected *Vertices, not {line[:40]!r}")
        elif section == "*vertices":
            v = _vertex(text, number, words[0], listing)
            labels[v] = words[1] if len(words) > 1 else v
            listing.nodes[v] |= _pajek_position(words[2:4])
        elif section == "*matrix":
            row += 1
            if len(words) != len(listing.nodes):
                raise text.error(number, f"a row of the matrix needs {len(listing.nodes)} entries")
            for column, word in enumerate(words, 1):
                if plain_number(text, number, word):
                    _add_link(text, number, [str(row), str(column), word], listing)
        else:
            words = words[words[0].endswith(":") :]  # the number of a relation
            if section.endswith("list"):
                pairs = [[words[0], word] for word in words[1:]]
            else:
                pairs = [words[: 2 if "".join(words[2:3]).isalpha() else 3]]  # then come colours
            for pair in pairs:
                _add_link(text, number, pair, listing, has_mirror=section != "*edges")
    if listing is None:
        raise text.error(None, "there is no *Vertices line")
    return with_labels(text, listing, labels)


def _pajek_position(words: list[str]) -> dict[str, Any]:
    try:
        x, y = map(float, words)
    except ValueError:
        return {}
    return {"x": x, "y": y}


def with_labels(text: Text, listing: Listing, labels: dict[str, str]) -> Listing:
    """Name the nodes by their labels, unless that would make two of them one."""
    name = {v: labels.get(v, v) for v in listing.nodes}
    repeated = [label for label, count in Counter(name.values()).items() if count > 1]
    if repeated:
        text.note(None, f"several nodes have the label {repeated[0]!r}, so nodes go by their ids")
        for v, label in labels.items():
            listing.nodes[v]["label"] = label
        return listing
    links = [link._replace(u=name[link.u], v=name[link.v]) for link in listing.links]
    return Listing({name[v]: data for v, data in listing.nodes.items()}, links)
