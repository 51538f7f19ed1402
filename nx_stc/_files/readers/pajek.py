"""Pajek networks, also within a project file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nx_stc._files.listing import Links, Listing, numbered_nodes
from nx_stc._files.readers.numbering import Numbering
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import number_or_text, plain_number

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NOT_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_WORD = re.compile(r'"((?:\\"(?!\s|$)|[^"])*)"|(\S+)')


class _Section(NamedTuple):
    line: int
    words: list[str]
    rows: list[tuple[int, str]]

    @property
    def kind(self) -> str:
        return self.words[0].lower().partition(":")[0]


def read_pajek(text: Text, request: Request) -> Listing:
    if not (networks := list(_networks(text))):
        raise text.error(None, "there is no *Vertices line")
    vertices, *sections = text.pick(networks, request.index)
    links = Links()
    numbering, labels = _vertices(text, vertices, links)
    by_label = {label: v for v, label in labels.items() if not label.lstrip("-").isdecimal()}

    def vertex(line: int, word: str) -> int:
        return by_label[word] if word in by_label else numbering.vertex(line, word)

    for section in sections:
        if section.kind == "*matrix":
            _matrix(text, section, vertices, links)
            continue
        for number, line in section.rows:
            words = _words(line)
            words = words[words[0].endswith(":") :]  # the number of a relation
            if section.kind.endswith("list") and words:
                u, *others = (vertex(number, word.removeprefix("-")) for word in words)  # signs
                for v in others:
                    links.add(u, v, {}, number)
            elif len(words) < 2:
                raise text.error(number, f"expected two vertices, not {line[:60]!r}")
            else:
                u, v = vertex(number, words[0]), vertex(number, words[1])
                links.add(u, v, _weight(words[2:]), number, has_mirror=section.kind == "*arcs")
    nodes = list(numbering.ids) or numbered_nodes(numbering.count)
    return links.listing(text, request.used, nodes).with_labels(text, labels)


def _networks(text: Text) -> Iterator[list[_Section]]:
    """The sections of each network, *Vertices first."""
    sections: list[_Section] = []
    rows: list[tuple[int, str]] = []  # those above the first section are remarks
    is_aside = False
    for number, line in text.lines(comments=("%", "#")):
        if line[0] != "*":
            rows.append((number, line))
            continue
        section = _Section(number, line.split(), rows := [])
        if section.kind in ("*network", *_NOT_NETWORKS):
            if sections:
                yield sections
            sections, is_aside = [], section.kind != "*network"
        elif is_aside and section.kind not in _LINKS:
            continue
        elif section.kind in (_LINKS if sections else ("*vertices",)):
            sections.append(section)
        else:
            raise text.error(number, f"the section {section.words[0][:40]} is not expected here")
    if sections:
        yield sections


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [quoted.replace('\\"', '"') or bare.strip('"') for quoted, bare in _WORD.findall(line)]


def _vertices(text: Text, section: _Section, links: Links) -> tuple[Numbering, dict[int, str]]:
    numbering = Numbering.declared(text, section.line, "".join(section.words[1:2]))
    rows = [(number, _words(line)) for number, line in section.rows]
    ids = {words[0]: v for v, (_, words) in enumerate(rows)}
    is_complete = len(ids) == len(rows) == numbering.count
    if is_complete and not all(x.isdecimal() and 0 < int(x[:20]) <= len(ids) for x in ids):
        numbering.ids = ids  # NetworkX writes a node's own id if it has one
    labels = {}
    for (number, words), (_, line) in zip(rows, section.rows, strict=True):
        if re.fullmatch(r'\S+\s+"[^"]*', line):
            raise text.error(number, f"a quote is not closed: {line[:60]}")
        v = numbering.vertex(number, words[0])
        if len(words) > 1:
            labels[v] = words[1]
        if position := _position(words[2:4]):
            links.node_data[v] = position
    return numbering, labels


def _position(words: list[str]) -> dict[str, object]:
    try:
        x, y = map(float, words)
    except ValueError:
        return {}
    return {"x": x, "y": y}


def _weight(words: list[str]) -> dict[str, object]:
    """It may be left out before a colour, a label or an interval of time."""
    if not words or words[0].isalpha() or words[0].startswith("["):
        return {}
    return {"weight": number_or_text(words[0])}


def _matrix(text: Text, section: _Section, vertices: _Section, links: Links) -> None:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    n, *modes = (text.integer(vertices.line, w) for w in vertices.words[1:3] if w[-1].isdecimal())
    rows = [(number, line.split()) for number, line in section.rows]
    height, offset = n, 0
    if modes and 0 < modes[0] < n and not (len(rows) == n == len(rows[0][1])):
        height = offset = modes[0]
    width = n - offset
    if sum(len(words) for _, words in rows) != height * width:
        is_whole = len(rows) == height
        odd = [
            number
            for number, words in rows
            if len(words) < width or (len(words) > width and not offset)
        ]
        if odd or not is_whole:
            raise text.error(
                odd[0] if odd else section.line,
                f"the matrix needs {height} rows of {width} entries",
            )
        text.note(section.line, f"entries beyond the {width} columns of the matrix are ignored")
        rows = [(number, words[:width]) for number, words in rows]
    entries = ((number, word) for number, words in rows for word in words)  # rows may be wrapped
    for place, (number, word) in enumerate(entries):
        if word != "0" and (weight := plain_number(text, number, word)):
            links.add(place // width, offset + place % width, {"weight": weight}, number)
