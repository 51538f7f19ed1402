"""Splitting text into rows of cells, which are held as integers."""

import csv
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import Any

import numpy as np

from nx_stc._core.graph import Ids, Indices, Mask
from nx_stc._files.numbers import are_plain, is_number, is_text
from nx_stc._files.request import Request
from nx_stc._files.text import Text

COMMENTS = ("#", "%", "//")

_SAMPLE_LINES = 50
_BATCH_CELLS = 2**16
_PLAIN_WORD = re.compile(r'"(?:[^"]|"")*"(?=\s|$)|\S+')
_WORD = re.compile(rf"\{{.*\}}$|{_PLAIN_WORD.pattern}")  # with NetworkX's dict of attributes
_TUPLES = re.compile(r"(\([^()]*\))\s+(\([^()]*\))(?:\s+|$)")  # nodes of NetworkX's grids
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_GUARDED = re.compile(r"'+[-=+@]")  # text that a spreadsheet would otherwise take for a formula
_SINGLY_QUOTED = re.compile(r",'[^',]+,[^']+'(,|$)", re.MULTILINE)  # as PyPSA writes geometries

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    """Rows of cells. A cell is a *code*: its position in `words`, where 0 is the empty cell.

    Row i stands at `lines[i]`, and has `spans[i]` cells from `codes[starts[i]]` on. Without its
    empty cells at the end it has `widths[i]`. `remark` is the last comment above the rows.
    """

    words: list[str]
    codes: Ids
    starts: Indices
    spans: Indices
    widths: Indices
    lines: Indices
    delimiter: str | None
    remark: list[str]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: Any) -> "Table":
        return replace(
            self,
            starts=self.starts[rows],
            spans=self.spans[rows],
            widths=self.widths[rows],
            lines=self.lines[rows],
        )

    @property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    def filled(self) -> "Table":
        """Without the rows that hold only separators."""
        return self if self.widths.all() else self[self.widths > 0]

    def without_margin(self) -> "Table":
        """Without the empty columns at the left, as when a sheet begins at B2."""
        if not len(self) or self.column(0).any():
            return self
        _, columns, codes = self.cells()
        return self.from_column(int(columns[codes > 0].min()))

    def from_column(self, j: int) -> "Table":
        spans, widths = np.maximum(self.spans - j, 0), np.maximum(self.widths - j, 0)
        return replace(self, starts=self.starts + j, spans=spans, widths=widths)

    def copies_of(self, codes: Ids) -> Mask:
        """Which rows have just these cells."""
        rows = np.flatnonzero(self.widths == len(codes))
        for j, code in enumerate(codes.tolist()):
            rows = rows[self.codes[self.starts[rows] + j] == code]
        return np.isin(np.arange(len(self)), rows)

    def line(self, row: int) -> int:
        return int(self.lines[row])

    def row_codes(self, row: int) -> Ids:
        return self.codes[self.starts[row] : self.starts[row] + self.widths[row]]

    def row(self, row: int) -> list[str]:
        return self.texts(self.row_codes(row))

    def texts(self, codes: Any) -> list[str]:
        return list(map(self.words.__getitem__, codes.tolist()))

    def column(self, j: int) -> Ids:
        return np.where(self.widths > j, self.codes.take(self.starts + j, mode="clip"), 0)

    def cells(self, first: int = 0) -> tuple[Indices, Indices, Ids]:
        """The row, column and code of each cell, with the columns counted from `first`."""
        sizes = np.maximum(self.widths - first, 0)
        rows = np.repeat(np.arange(len(self)), sizes)
        columns = np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[rows]
        return rows, columns, self.codes[self.starts[rows] + first + columns]

    def present(self, *codes: Ids) -> Mask:
        """For each word, whether it is among these cells. The empty one never is."""
        found = np.zeros(len(self.words), bool)
        for some in codes:
            found[some] = True
        found[0] = False
        return found

    def where(self, test: Callable[[str], Any], codes: Ids) -> Mask:
        """For each cell, whether it is filled and passes the test, which sees each word once."""
        passes = self.present(codes)
        passes[passes] = [bool(test(word)) for word in self.texts(np.flatnonzero(passes))]
        return passes[codes]

    def holds_text(self, codes: Ids) -> Mask:
        """For each cell, whether it is neither a number nor a way to say that there is none."""
        if are_plain(self.texts(np.flatnonzero(self.present(codes)))):
            return np.zeros(codes.shape, bool)
        return self.where(is_text, codes)

    def distinct(self, codes: Ids) -> tuple[Ids, Indices, Ids]:
        """The codes in the order of their first cells, those cells, and each cell's rank there."""
        first = np.full(len(self.words), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        firsts = np.sort(first[first < len(codes)])
        rank = np.zeros(len(self.words), np.int32)
        rank[codes[firsts]] = np.arange(len(firsts))
        return codes[firsts], firsts, rank[codes]


def table_of(text: Text, request: Request) -> Table:
    """The text's cells. Telling its format and reading it share one split."""
    if text.table is None:
        is_csv = request.format == "csv" or (not request.format and text.suffix in (".csv", ".tsv"))
        text.table = split(text, _delimiter(_sample(text), is_csv))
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
    rows = _spaced(text) if delimiter is None else _delimited(text, first, delimiter)
    table = _encoded(rows, delimiter, [cell.strip() for cell in remark.split(delimiter)])
    return table if delimiter is None else _trimmed(table)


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
    if all(map(_TUPLES.match, sample[-3:])) and "\t" not in sample[-1]:
        return None
    for delimiter in "\t;,|":
        if not sample or 2 * sum(delimiter in line for line in sample) < len(sample):
            continue
        rows = [line.split() for line in sample if delimiter in line]
        if delimiter == "," and all(
            len(row) > 2 and "," not in row[0] + row[1] and all(map(is_number, row[2:]))
            for row in rows
        ):
            return None  # "a b 1,5"
        if delimiter == "\t" and not is_csv and all(all(map(is_number, row)) for row in rows):
            return None  # tabs and spaces mixed
        return delimiter
    return None


def _spaced(text: Text) -> Rows:
    if not any(mark in text.content for mark in ('"', "{", "(", *COMMENTS)):
        return ((number, cells) for number, line in text.raw_lines() if (cells := line.split()))
    return ((number, _words(text, number, line)) for number, line in text.lines(COMMENTS))


def _words(text: Text, number: int, line: str) -> list[str]:
    words: list[str] = []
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


def _encoded(rows: Rows, delimiter: str | None, remark: list[str]) -> Table:
    """Each word is kept once, so a file takes little more memory than its names."""
    first_place, places = {"": 0}, count(1)
    batches, lines, sizes, cells = [np.zeros(1, np.int32)], [], [], []
    for number, row in chain(rows, [(0, [])]):
        lines.append(number)
        sizes.append(len(row))
        cells += row
        if len(cells) > _BATCH_CELLS or not number:
            batches.append(np.fromiter(map(first_place.setdefault, cells, places), np.int32))
            cells = []
    firsts = np.concatenate(batches)
    codes = (np.cumsum(firsts == np.arange(len(firsts)), dtype=np.int32) - 1)[firsts]
    spans = np.array(sizes[:-1], np.intp)
    starts, numbers = np.cumsum(spans) - spans + 1, np.array(lines[:-1], np.intp)
    return Table(list(first_place), codes, starts, spans, spans, numbers, delimiter, remark)


def _trimmed(table: Table) -> Table:
    """Strip the words, and leave the empty cells at the end of each row out of its width."""
    words = [
        w[1:] if w[:1] == "'" and _GUARDED.match(w) else w for w in map(str.strip, table.words)
    ]
    codes = table.codes
    if words != table.words:
        code: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code.__getitem__, words), np.int32, len(words))[codes]
        words = list(code)
    filled = np.r_[-1, np.flatnonzero(codes)]
    last = filled[np.searchsorted(filled, table.starts + table.spans) - 1]
    return replace(table, words=words, codes=codes, widths=np.maximum(last + 1 - table.starts, 0))
