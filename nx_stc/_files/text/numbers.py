"""Numbers as people write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from nx_stc._files.text.lines import Text

_ABSENT = {"", "-", "–", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "none", "null", "\\n", "inf"}
_PLAIN = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d{1,3})?")
_PLAIN_CELLS = re.compile(rf"(?:[0-9]++\.?+[0-9]*+\0|{_PLAIN.pattern}\0)*+")  # the usual kind first
_ZERO = re.compile(r"[-+]?(0++[.,]?0*+|[.,]0++)([eE][-+]?\d+)?")
_OF_MATHEMATICA = re.compile(r"(-?\d+\.?\d*)(?:`[\d.]*)?(?:\*\^(-?\d{1,3}))?")
_HEXADECIMAL = re.compile(r"-?0x[0-9a-f](\.[0-9a-f]*)?p[-+][0-9]{1,3}")  # as graph-tool writes
TIME = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d)([ T:].*)?|1\d{9}(\d{3})?"
)
_INFINITY = re.compile(r"(?i)\+?(inf|infinity|∞)")
# A bare m may be metres, and a bare B is a size.
_SPEED = re.compile(
    r"(?P<number>[\d.,]*\d) ?(?![mbBeE]?$|mW)(?P<prefix>[kKmMgGtT]?)"
    r"(?:(?P<bytes>B(ytes?)?(ps|/s(ec)?))|(?i:(b|bits?)(ps|/s(ec)?)|bits?|ig|b?e|w|va)|b)?"
)
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[-+]?([1-9]\d{{0,2}}([{group} '’\xa0\u202f]\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return cell.isdecimal() or any(style.fullmatch(cell) for style in _WRITTEN_WITH.values())


def are_plain(cells: Sequence[str]) -> bool:
    """Whether all are numbers with a decimal point if any. It is quick on a million."""
    return bool(_PLAIN_CELLS.fullmatch("\0".join([*cells, ""])))


def is_infinite(cell: str) -> bool:
    return bool(_INFINITY.fullmatch(cell))


def is_speed(cell: str) -> bool:
    return bool(_SPEED.fullmatch(cell))


def is_absent(cell: str) -> bool:
    """Whether it is one of the ways to write that there is no value."""
    return cell.casefold() in _ABSENT


def is_text(cell: str) -> bool:
    return not (is_number(cell) or is_absent(cell))


def is_zero(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..., as an index is."""
    first = int(cells[0] == "1") if cells else 0
    return all(cell == str(i) for i, cell in enumerate(cells, first))


def number_or_text(word: str) -> int | float | str:
    """What is no plain number stays text, which is an error only if it is used."""
    plain = word.strip()
    if plain.isdecimal() or _PLAIN.fullmatch(plain):
        return _value(plain)
    if real := _OF_MATHEMATICA.fullmatch(plain):
        return float(f"{real[1]}e{real[2] or 0}")
    return float.fromhex(plain) if _HEXADECIMAL.fullmatch(plain) else word


def rough_value(word: str, mark: str) -> float:
    """With this decimal mark; 0 if it is no such number."""
    if not _WRITTEN_WITH[mark].fullmatch(word):
        return 0
    return min(1e300, max(-1e300, float(re.sub(rf"[^-+eE\d{mark}]", "", word).replace(",", "."))))


def plain_number(text: Text, line: int, word: str) -> int | float:
    if not _PLAIN.fullmatch(word):
        raise text.error(line, f"expected a number with a decimal point if any, not {word[:40]!r}")
    return _value(word)


def _value(word: str) -> int | float:
    is_whole = "." not in word and len(word) < 100 and word.lstrip("+-").isdecimal()
    return int(word) if is_whole else float(word)


def number_column(
    text: Text,
    name: str,
    cells: Sequence[str],
    line_of: Callable[[int], int | None],
    mark: str | None,
    delimiter: str | None,
) -> list[int | float]:
    """Read the cells in one style: that of `mark`, or the only one that fits."""
    if mark != "," and are_plain(cells):
        may_group = not mark and delimiter in (";", "\t")
        if not (may_group and all(map(_WRITTEN_WITH[","].fullmatch, cells))):
            return list(map(_value, cells))
    if any(map(is_infinite, cells)):
        finite = ["0" if is_infinite(cell) else cell for cell in cells]
        values = number_column(text, name, finite, line_of, mark, delimiter)
        return [math.inf if is_infinite(cell) else x for cell, x in zip(cells, values, strict=True)]
    marks = [mark] if mark else list(_WRITTEN_WITH)
    for i, cell in enumerate(cells):
        marks = [mark for mark in marks if _WRITTEN_WITH[mark].fullmatch(cell)]
        if not marks:
            problem = (
                "is not written like the numbers above it" if is_number(cell) else "is not a number"
            )
            raise text.error(line_of(i), f"the {name} {cell[:40]!r} {problem}")
    if len(marks) > 1:
        # Spreadsheets that write 1.500 for 1500 separate cells by semicolons or tabs.
        doubts_points = delimiter == ";" or (delimiter == "\t" and any("." not in c for c in cells))
        for i, cell in enumerate(cells):
            if "," in cell or ("." in cell and doubts_points):
                raise text.error(
                    line_of(i),
                    f"the {name} {cell!r} may have a decimal mark or a thousands separator; "
                    "name the decimal mark with decimal (--decimal)",
                )
    grouping = re.compile(rf"[^-+eE\d{marks[0]}]")
    return [_value(grouping.sub("", cell).replace(",", ".")) for cell in cells]


def speed_column(
    text: Text,
    name: str,
    cells: Sequence[str],
    line_of: Callable[[int], int | None],
    mark: str | None,
    delimiter: str | None,
) -> list[int | float]:
    """Read cells like 10G and 2.5 Gbit/s as bits per second, and 5 kW as watts."""
    speeds = list(map(_SPEED.fullmatch, cells))
    for i, (cell, speed) in enumerate(zip(cells, speeds, strict=True)):
        if not (speed or is_zero(cell) or is_infinite(cell)):
            raise text.error(
                line_of(i), f"the {name} {cell[:40]!r} has no unit like G or Mbps, as others have"
            )
    figures = [
        speed["number"] if speed else cell for cell, speed in zip(cells, speeds, strict=True)
    ]
    values = number_column(text, name, figures, line_of, mark, delimiter)
    for i, speed in enumerate(speeds):
        if speed and values[i] < math.inf:
            factor = 1000 ** " kmgt".index(speed["prefix"].lower()) * (8 if speed["bytes"] else 1)
            exact = Decimal(repr(values[i])) * factor
            values[i] = int(exact) if exact == int(exact) else float(exact)
    return values
