"""A sheet of an Excel workbook, as the CSV that Excel would save of it, but with all digits."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from nx_stc._files.text.streams import FileFormatError

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet


def as_csv(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """A line for each row, so that a message can give its number."""
    for row in rows:
        cells = (" ".join(str("" if x is None else x).splitlines()).replace('"', '""') for x in row)
        yield ",".join(cell and f'"{cell}"' for cell in cells) + "\n"


def sheet_of(name: str, data: bytes, wanted: str | None, max_bytes: float) -> Iterator[str]:
    """The sheet that is `wanted`, or else the only one that has a row of two cells."""
    from openpyxl import load_workbook

    try:
        if sum(x.file_size for x in zipfile.ZipFile(io.BytesIO(data)).infolist()) > max_bytes:
            raise too_large(name, max_bytes)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=x) for x in (True, False)
            )
            yield from as_csv(_rows(values, formulas, _chosen(name, formulas, wanted)))
    except (FileFormatError, MemoryError):
        raise
    except Exception as error:  # it has no error class of its own
        raise FileFormatError(
            f"{name}: this zip archive is no workbook that can be read ({error!r:.100}); unzip it, "
            "save an Excel sheet as .xlsx or CSV, or write an npz array as Matrix Market"
        ) from None


def too_large(name: str, max_bytes: float) -> FileFormatError:
    return FileFormatError(
        f"{name}: the archive unpacks to more than {max_bytes:,} bytes; unpack it first, or raise "
        "max_bytes (--max-bytes)"
    )


def _chosen(name: str, book: "Workbook", wanted: str | None) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if wanted is None:
        titles = [x.title for x in book.worksheets if x.sheet_state == "visible" and _has_data(x)]
    found = [x for x in titles if wanted is None or x.casefold() == wanted.casefold()]
    if len(found) != 1:
        fault = "no sheet" if not found else "several sheets"
        fault += " with data" if wanted is None else f" {wanted!r}"
        choice = f"; name one of {titles} with sheet (--sheet)" * bool(titles)
        raise FileFormatError(f"{name}: the workbook has {fault}{choice}")
    return found[0]


def _has_data(sheet: "Worksheet") -> bool:
    sheet.reset_dimensions()
    return any(len(row) - row.count(None) > 1 for row in islice(sheet.values, 1000))


def _rows(values: "Workbook", formulas: "Workbook", title: str) -> Iterator[list[object]]:
    """A program that writes a formula may leave its value out, which must not pass for empty."""
    for book in values, formulas:
        book[title].reset_dimensions()  # some programs state them wrongly
    computed, place = values[title].iter_rows(), 0
    for i, row in enumerate(formulas[title].iter_rows()):
        if any(cell.data_type == "f" for cell in row):  # only then is the sheet read twice
            saved, place = next(islice(computed, i - place, None)), i + 1
            is_lost = [x.value is None and x.data_type == "n" for x in saved]
            pairs = zip(row, saved, is_lost, strict=True)
            yield ["#VALUE!" if lost and x.value else y.value for x, y, lost in pairs]
        else:
            yield [cell.value for cell in row]
