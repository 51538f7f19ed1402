"""Matrix Market, sparse or dense."""

import re
from collections.abc import Iterator

from nx_stc._files.listing import Links, Listing, numbered_nodes
from nx_stc._files.readers.numbering import Numbering
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import is_zero, number_or_text

_BANNER = re.compile(
    r"\s*%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(\S+)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)"
)


def read_matrix_market(text: Text, request: Request) -> Listing:
    banner = _BANNER.match(text.content[:10_000].lower())
    if banner is None:
        raise text.error(1, "expected '%%MatrixMarket matrix coordinate real general' or the like")
    is_dense, parts, symmetry = banner[1] == "array", 1 + (banner[2] == "complex"), banner[3]
    lines = text.lines(comments=("%",))
    first, line = next(lines, (1, ""))
    size = line.split()
    if len(size) != (2 if is_dense else 3) or size[0] != size[1]:
        raise text.error(first, f"expected the size of a square matrix, not {line[:40]!r}")
    numbering = Numbering.declared(text, first, size[0])
    n = numbering.count
    in_triangle = n * (n - 1) // 2 + n * (symmetry != "skew-symmetric")
    in_array = n * n if symmetry == "general" else in_triangle
    expected = in_array if is_dense else text.integer(first, size[2])

    links, places, listed, zeros = Links(), _places(n, symmetry), 0, 0
    for listed, (number, line) in enumerate(lines, 1):  # noqa: B007
        words = line.split()
        ends = next(places, (0, 0)) if is_dense else numbering.ends(number, words)
        words = words if is_dense else words[2:]
        if len(words) > parts:
            raise text.error(number, f"expected one entry, not {line[:60]!r}")
        if len(words) == 2 and is_zero(words[1]):
            words.pop()
        word = " ".join(words).replace("D", "e")  # Fortran's exponent
        if is_zero(word):
            if is_dense:
                continue
            zeros += ends[0] != ends[1]
        value = number_or_text(word)
        if is_dense and len(words) == 1 and isinstance(value, str):
            raise text.error(number, f"expected a number, not {word[:40]!r}")
        links.add(*ends, {"weight": value} if words else {}, number)
    if listed != expected:
        raise text.error(
            first, f"the header declares {expected:,} entries, but there are {listed:,}"
        )
    if zeros:
        text.note(None, f"{zeros:,} stored entries are zero, and count as links all the same")
    listing = links.listing(text, request.used, numbered_nodes(n))
    listing.is_one_sided = symmetry != "general"
    return listing


def _places(n: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """A dense matrix goes column by column, through its lower triangle if that says all."""
    for j in range(n):
        top = 0 if symmetry == "general" else j + (symmetry == "skew-symmetric")
        yield from ((i, j) for i in range(top, n))
