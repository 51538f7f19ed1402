"""Files that are easily misread, with what each should give."""

import csv

from tests.support.paths import DATA

#: Each has the `path` of a file, the `flags` to read it with, and what is `expected`.
ROWS = [
    {"path": folder / file, "flags": flags, "expected": expected}
    for folder in (DATA / "misread", DATA / "spreadsheets")
    for file, flags, expected, _ in csv.reader(
        (folder / "expected.tsv").read_text("utf-8").splitlines()[1:], delimiter="\t"
    )
]
