"""Splitting an edge list or a CSV file into rows of cells."""

import csv
import re
from typing import NamedTuple

from nx_stc._files.numbers import is_number
from nx_stc._files.text import Text

_COMMENTS = ("#", "%", "//")
_WORD = re.compile(r"""\{.*\}$|"(?:[^"]|"")*"(?=\s|$)|\S+""")
_NETWORKX_ROW = re.compile(r".*\s\{.*\}")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_GUARDED = re.compile(r"'+[-=+@]")  # text that a spreadsheet would otherwise take for a formula


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(text: Text, is_csv: bool) -> tuple[list[Row], list[str], str | None]:
    """Return the rows, the cells of the last comment above them, and the delimiter if any."""
    lines = list(text.lines(_COMMENTS))
    if not lines:
        return [], [], None
    everything = text.content.split("\n")
    above = [line.strip() for line in everything[: lines[0][0] - 1] if line.strip()]
    remark = above[-1].lstrip("#%/") if above else ""
    if declared := re.fullmatch(r'"?sep=(.)"?', everything[lines[0][0] - 1]):
        delimiter, lines = declared[1], lines[1:]
    else:
        delimiter = _delimiter([line for _, line in lines[:50] + lines[-50:]], is_csv)
    if delimiter is None or not lines:
        return (
            [Row(number, _words(text, number, line)) for number, line in lines],
            remark.split(),
            None,
        )
    rows = _delimited(text, everything, lines[0][0], delimiter)
    return rows, [cell.strip() for cell in remark.split(delimiter)], delimiter


def _delimiter(sample: list[str], is_csv: bool) -> str | None:
    sample = [re.sub(r'"[^"]*"', "x", line) for line in sample]
    if not is_csv and all(map(_NETWORKX_ROW.fullmatch, sample[-3:])):
        return None
    for delimiter in "\t;,|":
        if 2 * sum(delimiter in line for line in sample) < len(sample):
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


def _words(text: Text, number: int, line: str) -> list[str]:
    if '"' not in line and "{" not in line and "#" not in line:
        return line.split()
    words: list[str] = []
    for word in _WORD.findall(line):
        if word == "#" or (word[0] == "#" and len(words) >= 2):
            break
        if word[0] == '"':
            if len(word) < 2 or word[-1] != '"':
                raise text.error(number, "a quote is not closed")
            word = word[1:-1].replace('""', '"')
        words.append(word)
    return words


def _delimited(text: Text, everything: list[str], first: int, delimiter: str) -> list[Row]:
    lines = []
    for number, line in enumerate(everything[first - 1 :], first):
        if line.lstrip().startswith(_COMMENTS):
            if _SPREADSHEET_ERROR.match(line):
                raise text.error(number, f"a cell holds the error {line.split(delimiter)[0]}")
            if delimiter in line:
                text.note(number, "skipped as a comment; if it is a link, quote its first name")
            line = ""
        lines.append(
            re.sub(f'" +(?=[{delimiter}]|$)', '"', line) + "\n" if '"' in line else line + "\n"
        )
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, number = [], first
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(number, [c[1:] if _GUARDED.match(c) else c for c in cells]))
            number = first + reader.line_num
    except csv.Error as error:
        raise text.error(number, f"a quote is misplaced or not closed ({error})") from None
    return rows
