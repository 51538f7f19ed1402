"""Excel workbooks give the same tables as CSV does."""

import csv
import zipfile

import openpyxl
import pytest

from nx_stc import read_graph
from nx_stc._cli.main import main
from tests.support.files import links
from tests.support.paths import DATA

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINKS = [["from", "to", "km"], [1, 2, 0.1 + 0.2], [2, "#3", 1500]]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def rows_of(name):
    return list(csv.reader((DATA / "spreadsheets" / name).read_text().splitlines()))


def test_the_one_sheet_with_data_is_read_with_all_digits():
    G = read_graph(workbook(Notes=[["Surveyed in May"]], Links=LINKS), weight="km")
    assert links(G, "km") == [("#3", "2", 1500), ("1", "2", pytest.approx(0.3, 1e-15))]


def test_of_several_sheets_one_must_be_named():
    path = workbook(Links=LINKS, Old=LINKS[:2])
    with pytest.raises(ValueError, match=r"several sheets.*\['Links', 'Old'].*--sheet"):
        read_graph(path)
    with pytest.raises(ValueError, match="no sheet 'New'"):
        read_graph(path, sheet="New")
    assert read_graph(path, sheet="old").number_of_edges() == 1


def test_a_formula_without_a_saved_value_is_no_empty_cell():
    path = workbook(Links=[*LINKS, [1, 4, "=C2+C3"]])
    with pytest.raises(ValueError, match=r"line 4: .*#VALUE!"):
        read_graph(path, weight="km")


def test_the_limit_on_unpacked_size_holds():
    with zipfile.ZipFile(workbook(Links=LINKS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", " " * 10**6)
    with pytest.raises(ValueError, match="unpacks to more than"):
        read_graph("book.xlsx", max_bytes=10**5)


@pytest.mark.parametrize(
    ("command", "first", "flag", "second"),
    [
        ("solve --capacity gbps", "links.csv", "demands", "demand_unit.csv"),
        ("feeder --source ash --kv 10", "lines.csv", "loads", "loads_pf.csv"),
    ],
)
def test_two_sheets_stand_for_two_files(command, first, flag, second, capsys):
    path, folder = workbook(One=rows_of(first), Two=rows_of(second)), DATA / "spreadsheets"
    assert main([*command.split(), str(folder / first), f"--{flag}", str(folder / second)]) == 0
    expected = capsys.readouterr().out.splitlines()[:2]
    words = [*command.split(), path, "--sheet", "One", f"--{flag}", path]
    assert main(words) == 2
    assert f"--{flag}-sheet" in capsys.readouterr().err
    assert main([*words, f"--{flag}-sheet", "Two"]) == 0
    assert capsys.readouterr().out.splitlines()[:2] == expected
