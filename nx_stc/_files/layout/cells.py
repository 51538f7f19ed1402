"""Splitting text into rows of cells."""

import csv
import re
import unicodedata
from array import array
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice
from typing import Any

import numpy as np

from nx_stc._files.layout.lookalikes import refuse_notation
from nx_stc._files.layout.table import Table
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import is_number

COMMENTS = ("#", "%", "//")

_SAMPLE_LINES = 50
_BATCH_ROWS = 1000
_PLAIN_WORD = re.compile(r'"(?:[^"]|"")*"(?=\s|$)|\S+')
_WORD = re.compile(rf"\{{.*\}}$|{_PLAIN_WORD.pattern}")  # with NetworkX's dict of attributes
_TUPLES = re.compile(r"(\([^()]*\))\s+(\([^()]*\))(?:\s+|$)")  # nodes of NetworkX's grids
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
#: Text that a spreadsheet could take for a formula, with any apostrophes that prevent that.
FORMULA = re.compile(r"'*([\t\r\n]|\s*[-=+@＝＋－＠])")
_MARKS = re.compile(r"\0([-=+─┼|:`_* ]{3,}|[-–—.]+)(?=\0)")
_SINGLY_QUOTED = re.compile(r",'[^',]+,[^']+'(,|$)", re.MULTILINE)  # as PyPSA writes geometries

Rows = Iterator[tuple[int, list[str]]]
#: Some line numbers, and the cells on those lines.
Batches = Iterator[tuple[Sequence[int], Sequence[list[str]]]]


def table_of(text: Text, request: Request) -> Table:
    """The text's cells. Telling its format and reading it share one split."""
    if text.table is None:
        if not request.exact_names:
            text.content = unicodedata.normalize("NFC", text.content)
        is_csv = request.format == "csv" or (not request.format and text.suffix in (".csv", ".tsv"))
        delimiter = text.delimiter or _delimiter(_sample(text), is_csv)
        text.table = _without_strays(split(text, delimiter))
        refuse_notation(text, text.table)
    return text.table


def split(text: Text, delimiter: str | None) -> Table:
    """Without a `delimiter`, cells are separated by white space."""
    remark, first = "", 1
    for first, line in text.raw_lines():
        if line.strip().startswith(COMMENTS):
            remark = line.strip().lstrip("#%/")
            if delimiter:
                _check_for_error(text, first, line, delimiter)
        elif line.strip() or (delimiter and delimiter in line):
            break
    if declared := re.fullmatch(r'"?sep=([^"\s]|\t)"?', line):
        delimiter, first = declared[1], first + 1
    batches = _spaced(text) if delimiter is None else _batched(_delimited(text, first, delimiter))
    table = _encoded(batches, delimiter, [cell.strip() for cell in remark.split(delimiter)])
    return table if delimiter is None else _trimmed(table)


def _without_strays(table: Table) -> Table:
    """A ruled line or a stray dash is as good as a blank row."""
    if not (marks := set(_MARKS.findall("\0".join(["", *table.words, ""])))):
        return table
    is_mark = np.array([word in marks for word in table.words])
    rows, _, codes = table.cells()
    is_stray = np.bincount(rows, ~is_mark[codes] & (codes > 0), len(table)) == 0
    return replace(table, widths=np.where(is_stray, 0, table.widths))


def table_from(rows: Rows) -> Table:
    """For a format that splits its lines by rules of its own."""
    return _encoded(_batched(rows), None, [])


def _sample(text: Text) -> list[str]:
    """The first and the last lines."""
    head = [line for _, line in islice(text.lines(COMMENTS), _SAMPLE_LINES)]
    end = text.content[text.content.rfind("\n", 0, -(2**16)) + 1 :]
    tail = deque(Text("", end).lines(COMMENTS), maxlen=_SAMPLE_LINES)
    return head + [line for _, line in tail]


def _delimiter(sample: list[str], is_csv: bool) -> str | None:
    sample = [re.sub(r'"[^"]*"', "x", line) for line in sample]
    if not is_csv and all(line[-1] == "}" and re.search(r"\s\{", line) for line in sample[-3:]):
        return None
    if all(_TUPLES.match(line) and "\t" not in line for line in sample[-3:]):
        return None
    are_decimal = not any(re.search(r"\D,|,\D", line) for line in sample)  # as in "a|b|1,5"
    for delimiter in "\t;|," if are_decimal else "\t;,|":
        if 2 * sum(delimiter in line for line in sample) < len(sample):
            continue
        rows = [line.split() for line in sample if delimiter in line]
        if delimiter == "," and all(map(_has_decimal_commas, rows)):
            return None  # "a b 1,5"
        if delimiter == "\t" and not is_csv and all(all(map(is_number, row)) for row in rows):
            return None  # tabs and spaces mixed
        return delimiter
    return None


def _has_decimal_commas(words: list[str]) -> bool:
    return all(
        j > 1 and word[-1] != "," and is_number(word) for j, word in enumerate(words) if "," in word
    )


def _spaced(text: Text) -> Batches:
    first = 1
    for block in text.blocks():
        lines = block.split("\n")
        numbers = range(first, first + len(lines))
        first = numbers.stop
        if any(mark in block for mark in ('"', "{", "(", *COMMENTS)):
            pairs = zip(numbers, map(str.strip, lines), strict=True)
            yield numbers, [_words(text, number, line) for number, line in pairs]
        else:
            yield numbers, list(map(str.split, lines))


def _batched(rows: Rows) -> Batches:
    while batch := list(islice(rows, _BATCH_ROWS)):
        numbers, cells = zip(*batch, strict=True)
        yield numbers, cells


def _words(text: Text, number: int, line: str) -> list[str]:
    words: list[str] = []
    if not line or line.startswith(COMMENTS):
        return words
    if line[0] == "(" and (ends := _TUPLES.match(line)):
        words, line = [*ends.groups()], line[ends.end() :]
    if '"' not in line and "{" not in line and "#" not in line:
        return words + line.split()
    for word in (_WORD if line[-1] == "}" else _PLAIN_WORD).findall(line):
        if word == "#" or (word[0] == "#" and len(words) >= 2):
            break
        if word[0] == '"' and len(word) > 1 and word[-1] == '"':
            word = word[1:-1].replace('""', '"')
        elif word[0] == '"' and len(words) < 2:
            raise text.error(number, "a quote is not closed")
        words.append(word)
    return words


def _delimited(text: Text, first: int, delimiter: str) -> Rows:
    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')
    last = ""

    def lines() -> Iterator[str]:
        nonlocal last
        for number, line in islice(text.raw_lines(), first - 1, None):
            if line.lstrip().startswith(COMMENTS):
                _check_for_error(text, number, line, delimiter)
                if delimiter in line:
                    text.note(number, "skipped as a comment; if it is a link, quote its first name")
                line = ""
            yield (last := (padding.sub('"', line) if '" ' in line else line) + "\n")

    # The limit is the whole process's, so it only ever rises. A road's geometry may pass it.
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text.content), 2**31 - 1)))
    is_single = '"' not in text.content and _SINGLY_QUOTED.search(text.content[:100_000])
    style: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": True}
    style["quotechar"] = "'" if is_single and delimiter == "," else '"'
    reader, number = csv.reader(lines(), strict=True, **style), first
    while True:
        try:
            for cells in reader:
                if len(cells) > 1 or (cells and cells[0].strip()):
                    yield number, cells
                number = first + reader.line_num
            return
        except csv.Error as error:
            if first + reader.line_num > number + 1 or last.count(style["quotechar"]) % 2:
                raise text.error(number, f"a quote is misplaced or not closed ({error})") from None
            text.note(number, "a quote is misplaced, and is dropped")
            yield number, next(csv.reader([last], **style))
            number += 1


def _check_for_error(text: Text, number: int, line: str, delimiter: str) -> None:
    if _SPREADSHEET_ERROR.fullmatch(cell := line.split(delimiter)[0]):
        raise text.error(number, f"a cell holds the error {cell}")


def _encoded(batches: Batches, delimiter: str | None, remark: list[str]) -> Table:
    """Each word is kept once, so a file takes little more memory than its names."""
    first_place, places = {"": 0}, count(1)
    parts, lines, sizes = [np.zeros(1, np.int32)], array("q"), array("q")
    for numbers, rows in batches:
        lines.extend(numbers)
        sizes.extend(map(len, rows))
        cells = chain.from_iterable(rows)
        parts.append(np.fromiter(map(first_place.setdefault, cells, places), np.int32))
    firsts, spans = np.concatenate(parts), np.array(sizes, np.intp)
    codes = (np.cumsum(firsts == np.arange(len(firsts)), dtype=np.int32) - 1)[firsts]
    starts, words = np.cumsum(spans) - spans + 1, list(first_place)
    table = Table(words, codes, starts, spans, spans, np.array(lines, np.intp), delimiter, remark)
    return table[spans > 0]


def _trimmed(table: Table) -> Table:
    """Strip the words, and leave the empty cells at the end of each row out of its width."""
    words = [w[1:] if w[:1] == "'" and FORMULA.match(w) else w for w in map(str.strip, table.words)]
    codes = table.codes
    if words != table.words:
        code: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code.__getitem__, words), np.int32, len(words))[codes]
        words = list(code)
    filled = np.r_[-1, np.flatnonzero(codes)]
    last = filled[np.searchsorted(filled, table.starts + table.spans) - 1]
    return replace(table, words=words, codes=codes, widths=np.maximum(last + 1 - table.starts, 0))
