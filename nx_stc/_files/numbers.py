"""Numbers as people write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence

from nx_stc._files.text import Text

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[-+]?([1-9]\d{{0,2}}([{group} '’\xa0\u202f]\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return cell.isdecimal() or any(style.fullmatch(cell) for style in _WRITTEN_WITH.values())


def plain_number(text: Text, line: int, word: str) -> int | float:
    if not _PLAIN.fullmatch(word):
        raise text.error(line, f"expected a number with a decimal point if any, not {word[:40]!r}")
    return _value(word)


def _value(word: str) -> int | float:
    return int(word) if len(word) < 100 and word.lstrip("+-").isdecimal() else float(word)


def number_column(
    text: Text, name: str, cells: Sequence[tuple[int, str]], mark: str | None, delimiter: str | None
) -> list[int | float]:
    """Read the (line, cell) pairs in one style: that of `mark`, or the only one that fits."""
    if all(cell.isdecimal() for _, cell in cells):
        return [_value(cell) for _, cell in cells]
    marks = [mark] if mark else list(_WRITTEN_WITH)
    for line, cell in cells:
        marks = [mark for mark in marks if _WRITTEN_WITH[mark].fullmatch(cell)]
        if not marks:
            problem = (
                "is not written like the numbers above it" if is_number(cell) else "is not a number"
            )
            raise text.error(line, f"the {name} {cell[:40]!r} {problem}")
    if len(marks) > 1:
        # Spreadsheets that write 1.500 for 1500 separate cells by semicolons or tabs.
        doubts_points = delimiter == ";" or (
            delimiter == "\t" and any("." not in c for _, c in cells)
        )
        for line, cell in cells:
            if "," in cell or ("." in cell and doubts_points):
                raise text.error(
                    line,
                    f"the {name} {cell!r} may have a decimal mark or a thousands separator; "
                    "name the decimal mark with decimal (--decimal)",
                )
    grouping = re.compile(rf"[^-+eE\d{marks[0]}]")
    return [_value(grouping.sub("", cell).replace(",", ".")) for _, cell in cells]
