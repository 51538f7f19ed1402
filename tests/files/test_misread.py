"""Small files of the kinds that other tools write, each with its right result."""

import re

import pytest

from nx_stc._cli.main import main
from tests.support.misread import ROWS


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['path'].name} {row['flags']}")
def test_the_command_gives_the_expected_result(row, capsys, monkeypatch):
    monkeypatch.chdir(row["path"].parent)
    flags = row["flags"].split()
    command = flags.pop(0) if flags[:1] == ["feeder"] else "solve"
    status = main([command, row["path"].name, "--workers", "1", *flags])
    out, err = capsys.readouterr()
    said = re.sub(r"(?m)^nx-stc: \w+: [^:]*:", "", err)  # the name of a file proves nothing
    match row["expected"].split():
        case "refuse", word:
            assert (status, out, err.count("\n")) == (2, "", 1)
            assert word in err.replace(row["path"].name, "")
        case "note", word:
            assert (status, word in said) == (0, True)
        case nodes, edges, value:
            size, headline = [x for x in out.splitlines() if "loss before" not in x][:2]
            assert re.findall(r"\d+", size)[:2] == [nodes, edges]
            found = float(re.search(r"[\d.]+", headline)[0])
            assert (found, "(proved" in headline) == (
                pytest.approx(float(value), 0.002),
                True,
            )
        case expectation:
            pytest.fail(f"unknown expectation {expectation}")
