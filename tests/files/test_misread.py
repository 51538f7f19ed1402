"""Small files of the kinds that other tools write, each with its right result."""

import re

import pytest

from nx_stc._cli.main import main
from tests.support.misread import FOLDER, ROWS

READ_RATHER_THAN_REFUSED = {"cytoscape_numeric.sif": "3 3 2", "cytoscape.cyjs": "4 6 3"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_the_command_gives_the_expected_result(row, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    status = main(["solve", row["file"], "--workers", "1", *row["flags"].split()])
    out, err = capsys.readouterr()
    said = re.sub(r"(?m)^nx-stc: \w+: [^:]*:", "", err)  # the name of a file proves nothing
    match READ_RATHER_THAN_REFUSED.get(row["file"], row["nodes edges stc"]).split():
        case "refuse", word:
            assert (status, out, err.count("\n")) == (2, "", 1)
            assert word in said
        case "note", word:
            assert (status, word in said) == (0, True)
        case nodes, edges, stc:
            size, value = out.splitlines()[:2]
            assert size == f"{nodes} nodes, {edges} edges"
            assert (float(value.split()[2]), "proved optimal" in value) == (float(stc), True)
        case expectation:
            pytest.fail(f"unknown expectation {expectation}")
