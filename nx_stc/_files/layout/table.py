"""Rows of cells, held as integers so that a million can be examined at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nx_stc._core.model.graph import Ids, Indices, Mask
from nx_stc._files.text.numbers import are_plain, is_text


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

    def __getitem__(self, rows: slice | Mask | Indices) -> "Table":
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

    @property
    def usual_width(self) -> int:
        """Two ends and two weights; but in "a,b,1,5" the last cell may belong to a decimal."""
        return 3 if self.delimiter == "," else 4

    def filled(self) -> "Table":
        """Without the rows that hold only separators."""
        return self if self.widths.all() else self[self.widths > 0]

    def without_margin(self) -> "Table":
        """Without the empty columns at the left, as when a sheet begins at B2."""
        if self.column(0).any():
            return self
        _, columns, codes = self.cells()
        return self.from_column(int(columns[codes > 0].min())) if codes.any() else self[:0]

    def without_footer(self) -> "Table":
        """Without a last row that begins with a word and has a gap, as one of totals does."""
        last = self.row(-1) if len(self) > 1 else []
        return self[:-1] if "" in last and is_text(next(filter(None, last))) else self

    def from_column(self, j: int) -> "Table":
        spans, widths = np.maximum(self.spans - j, 0), np.maximum(self.widths - j, 0)
        return replace(self, starts=self.starts + j, spans=spans, widths=widths)

    def copies_of(self, codes: Ids) -> Mask:
        """Which rows have just these cells."""
        rows = np.flatnonzero(self.widths == len(codes))
        for j, code in enumerate(codes.tolist()):
            rows = rows[self.codes[self.starts[rows] + j] == code]
        return np.bincount(rows, minlength=len(self)) > 0

    def below(self, row: int) -> "Table":
        """The later rows, without those that repeat this one."""
        rest = self[row + 1 :]
        return rest[~is_copy] if (is_copy := rest.copies_of(self.row_codes(row))).any() else rest

    def is_distinct(self, j: int) -> bool:
        return self.present(self.column(j)).sum() == len(self)

    def line(self, row: int) -> int:
        return int(self.lines[row])

    def row_codes(self, row: int) -> Ids:
        return self.codes[self.starts[row] : self.starts[row] + self.widths[row]]

    def row(self, row: int) -> list[str]:
        return self.texts(self.row_codes(row))

    def texts(self, codes: Ids | Indices) -> list[str]:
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

    def where(self, test: Callable[[str], object], codes: Ids) -> Mask:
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
