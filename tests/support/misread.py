"""Files that once were misread, with what each should give."""

import csv

from tests.support.paths import DATA

FOLDER = DATA / "misread"
ROWS = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))
