"""One table of a feeder, with its columns found by their names."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

from nx_stc._feeders.tables.headings import UNITS, Heading, words_of
from nx_stc._files.layout.cells import COMMENTS, table_of
from nx_stc._files.layout.heading import MOST_TITLES, split_at
from nx_stc._files.layout.totals import without_total
from nx_stc._files.readers.names import plain_names, refuse_twins
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.numbers import is_absent, number_column


class Sheet:
    """The header is the first row with all `needed` roles; each comes with a name to suggest."""

    def __init__(
        self,
        text: Text,
        request: Request,
        read_header: Callable[[list[str]], list[Heading]],
        needed: Mapping[str, str],
    ) -> None:
        self.text, self._request = text, request
        text.check_decoded(COMMENTS)
        table = table_of(text, Request("csv")).filled().without_margin()
        rows = [*map(table.row, range(min(len(table), MOST_TITLES))), table.remark]
        roles = ({heading.role for heading in read_header(row)} for row in rows)
        lacking = [[name for role, name in needed.items() if role not in own] for own in roles]
        if fewest := min(lacking, key=len):
            raise text.error(None, f"no header row names a column such as {' and '.join(fewest)}")
        place = lacking.index([])
        self._names, self.body = (
            split_at(text, table, place) if place < len(rows) - 1 else (rows[-1], table)
        )
        self._take_row_of_units()
        self._headings, self._used = read_header(self._names), set[int]()
        if not len(self.body):
            raise text.error(None, "the table has no rows below its header")
        self._check_widths()

    def _take_row_of_units(self) -> None:
        row = self.body.row(0) if len(self.body) else []
        words = {word for cell in row for word in words_of(cell)}
        if words & UNITS and words <= {*UNITS, "per"} and len(row) <= len(self._names):
            units = row + [""] * len(self._names)
            self._names = [f"{x} {y}".strip() for x, y in zip(self._names, units, strict=False)]
            self.body = self.body[1:]

    def _check_widths(self) -> None:
        """Without separators, an empty cell would move the next ones."""
        widths, width = self.body.widths, len(self._names)
        is_odd = widths > width if self.body.delimiter else widths != width
        for row in is_odd.nonzero()[0][:1].tolist():
            raise self.error(
                row,
                f"the row has {widths[row]} cells, and the header {width}; quote names and numbers "
                "that hold the separator",
            )

    def drop_total(self, *roles: str) -> None:
        """If the last row is one. These roles name its buses."""
        self.body = without_total(self.text, self.body, [*map(self._place, roles)])

    def __len__(self) -> int:
        return len(self.body)

    def error(self, row: int, message: str) -> FileFormatError:
        return self.text.error(self.body.line(row), message)

    def has(self, role: str) -> bool:
        return any(heading.role == role for heading in self._headings)

    def _place(self, role: str) -> int:
        first, *others = (j for j, heading in enumerate(self._headings) if heading.role == role)
        others = [j for j in others if (self.body.column(j) != self.body.column(first)).any()]
        if others and role not in ("name", "case"):
            names = f"{self._names[first]!r} and {self._names[others[0]]!r}"
            raise self.text.error(None, f"the columns {names} say the same; rename or remove one")
        self._used |= {j for j, heading in enumerate(self._headings) if heading.role == role}
        return first

    def heading(self, role: str) -> Heading:
        return self._headings[self._place(role)]

    def name(self, role: str) -> str:
        return self._names[self._place(role)]

    def cells(self, role: str) -> list[str]:
        return self.body.texts(self.body.column(self._place(role)))

    def buses(self, *roles: str) -> list[str]:
        """Those of each role in turn."""
        for role in roles:
            for row, cell in enumerate(self.cells(role)):
                if not cell or cell.casefold() in ("nan", "#n/a", "<na>"):
                    raise self.error(row, f"the column {self.name(role)!r} names no bus")
        buses = [cell for role in roles for cell in self.cells(role)]
        if not self._request.exact_names:
            refuse_twins(self.text, list(dict.fromkeys(buses := plain_names(buses))))
        return buses

    def take_as(self, role: str, column: str) -> None:
        """Give this role to just the column with that name."""
        names = [name.casefold() for name in self._names]
        if column.casefold() not in names:
            raise self.text.error(None, f"there is no column {column!r}; there are {self._names}")
        self._headings = [x._replace(role=None) if x.role == role else x for x in self._headings]
        self._headings[names.index(column.casefold())] = Heading(role, None)

    def numbers(self, role: str, blank: float | None = None, is_limit: bool = False) -> list[float]:
        """An empty cell or a dash is `blank`, or else an error. Only a limit may be infinite."""
        cells, name = self.cells(role), self.name(role)
        filled = [row for row, cell in enumerate(cells) if cell not in ("", "-", "–")]
        words = [cells[row].replace("−", "-") for row in filled]
        values = [blank] * len(cells)
        given = number_column(
            self.text,
            name,
            words,
            self.body.lines[filled].item,
            self._request.decimal,
            self.body.delimiter,
        )
        for row, value in zip(filled, given, strict=True):
            values[row] = value
        numbers = [math.nan if value is None else float(value) for value in values]
        for row, number in enumerate(numbers):
            if not (math.isfinite(number) or (is_limit and number == math.inf)):
                wanted = "a number, or inf for no limit" if is_limit else "a finite number"
                raise self.error(row, f"the {name} {cells[row][:40]!r} is not {wanted}")
        return numbers

    def flags(self, role: str, meanings: Mapping[str, bool], blank: bool | None) -> list[bool]:
        flags = []
        for row, cell in enumerate(self.cells(role)):
            word = (
                " ".join(words_of(re.sub(r"(?<=\d)[.,]0$", "", cell))) if cell[:1] != "-" else cell
            )
            flag = meanings.get(word, blank if is_absent(cell) else None)
            if flag is None:
                choices = ", ".join(list(meanings)[:6])
                raise self.error(row, f"the {self.name(role)} {cell[:40]!r} is none of {choices}")
            flags.append(flag)
        return flags

    def note_unused(self, harmless: Sequence[str]) -> None:
        pairs = enumerate(zip(self._names, self._headings, strict=True))
        unused = [
            repr(name)
            for j, (name, heading) in pairs
            if name and j not in self._used and heading.role not in harmless
        ]
        if unused:
            self.text.note(None, f"these columns are not used: {', '.join(unused)}")
