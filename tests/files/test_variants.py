"""Any small graph, saved as people save it, reads as that graph or is refused with its cause."""

import bz2
import gzip
import io
import lzma
import re
import unicodedata
from collections import Counter

import openpyxl
import pytest
from hypothesis import event, given
from hypothesis import strategies as st

from nx_stc._files.text import FileFormatError
from tests.support.files import read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = [
    [str(v) for v in range(1, 8)],
    [f"sw{v}" for v in range(7)],
    list("abcdefg"),
    ["Évora", "Köln", "Ash", "Birch", "New York", "Łódź", "東京"],
]
HEADERS = [
    None,
    ["source", "target", "weight"],
    ["From", "To", "Weight"],
    ["Origem", "Destino", "Peso"],
    ["Откуда", "Куда", "Вес"],
]
FORMS = (
    "title", "blank rows", "empty rows", "stray dash", "index", "totals", "trailing separator",
    "margin", "quoted", "padded", "decimal comma", "decomposed", "comment", "no last line end",
    "header again",
)  # fmt: skip
CAUSES = "--(header|columns|format|decimal|exact-names)"


@st.composite
def weighted_links(draw):
    names = draw(st.sampled_from(NAMES))[: draw(st.integers(3, 7))]
    names = draw(st.permutations(names))
    pairs = {(draw(st.integers(0, v - 1)), v) for v in range(1, len(names))}
    pairs |= draw(st.sets(st.sampled_from([(u, v) for v in range(len(names)) for u in range(v)])))
    weights = st.sampled_from([1, 2, 7, 40, 1.5, 12.25])
    return [(names[u], names[v], draw(weights)) for u, v in draw(st.permutations(sorted(pairs)))]


def laid_out(links, header, forms):
    rows = [list(link) for link in links]
    if "totals" in forms:
        rows.append(["Summe", "", sum(w for *_, w in links)])
    if "index" in forms and header:
        rows = [[i, *row] for i, row in enumerate(rows[: len(links)], 1)] + [
            [row[0], "", *row[1:]] for row in rows[len(links) :]
        ]
        header = ["Nr", *header]
    if header:
        rows[1:1] = [header] * ("header again" in forms)
        rows.insert(0, header)
    width = len(rows[0])
    if "empty rows" in forms:
        rows += [[""] * width] * 2
    if "stray dash" in forms:
        rows.append(["", "-", ""])
    if "title" in forms:
        rows[:0] = [["Liste des liens du réseau"], []]
    if "blank rows" in forms:
        rows.insert(len(rows) - 1, [])
    margin, end = [""] * ("margin" in forms), [""] * ("trailing separator" in forms)
    return [row and [*margin, *row, *end] for row in rows]


def as_text(rows, separator, line_end, forms):
    def cell(value):
        word = str(value)
        if isinstance(value, float) and "decimal comma" in forms:
            word = word.replace(".", ",")
        if word and ("quoted" in forms or separator in word):
            return f'"{word}"'
        return f" {word} " if word and "padded" in forms else word

    lines = ["# exported"] * ("comment" in forms) + [separator.join(map(cell, x)) for x in rows]
    text = line_end.join(lines) + line_end * ("no last line end" not in forms)
    return unicodedata.normalize("NFD", text) if "decomposed" in forms else text


def as_workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([int(x) if str(x).isdecimal() else x or None for x in row])
    book.save(file)
    return file.getvalue()


@given(
    weighted_links(),
    st.sampled_from(HEADERS),
    st.sets(st.sampled_from(FORMS), max_size=4),
    st.sampled_from([",", ";", "\t", "|", " ", "workbook"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([bytes, bytes, gzip.compress, bz2.compress, lzma.compress]),
)
def test_a_table_reads_as_its_graph_or_is_refused_with_the_cause(
    links, header, forms, separator, line_end, encoding, pack
):
    if separator == " ":  # where no cell can be empty
        forms -= {"totals", "stray dash"}
    rows = laid_out(links, header, forms)
    if separator == "workbook":
        data = as_workbook(rows)
    else:
        data = pack(as_text(rows, separator, line_end, forms).encode(encoding))
    weight, refusal = header[2] if header else "weight", None
    try:
        G = read(data, weight=weight)
    except FileFormatError as error:
        refusal = str(error)
    if refusal:
        event(re.sub(r"'.*?'|\d+", "", refusal)[:80])
        is_plain = header in HEADERS[1:3]
        assert re.search(CAUSES, refusal)
        assert not is_plain
    else:
        found = Counter((frozenset((u, v)), w) for u, v, w in G.edges(data=weight))
        assert found == Counter((frozenset((u, v)), w) for u, v, w in links)
