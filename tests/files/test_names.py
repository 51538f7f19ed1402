"""One name is one node, however it is spelt; and where that is in doubt, the user says."""

import json
from pathlib import Path

import igraph
import pytest

from nx_stc import read_graph
from nx_stc._cli.main import main
from tests.support.files import pairs, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ko\u0308ln a\nb K\xf6ln\n", "K\xf6ln-a K\xf6ln-b"),
        ("1.0000000e+00 2.0000000e+00\n2.0000000e+00 1.0000000e+01\n", "1-2 10-2"),
        ("from,to\n1,2.0\n2,3.0\n", "1-2 2-3"),
        ("1.0 1.1\n1.1 2.5\n", "1.0-1.1 1.1-2.5"),
        ("007 7\n", "007-7"),
        ("a A\nA b\n", "A-a A-b"),
        ("sw.1 sw.2\nsw.2 sw.3\n", "sw.1-sw.2 sw.2-sw.3"),
        ("10.0.0.1 10.0.0.2\n10.0.0.2 10.0.1.1\n", "10.0.0.1-10.0.0.2 10.0.0.2-10.0.1.1"),
        ("a.example.org b.example.org\n", "a.example.org-b.example.org"),
    ],
)
def test_names_that_leave_no_doubt(text, expected):
    assert pairs(read(text)) == expected


@pytest.mark.parametrize(
    ("one", "other", "cause"),
    [
        ("Bonn", "BONN", "letter case"),
        ("12", "１２", "letter case"),
        ("Straße", "STRASSE", "letter case"),
        ("St Ives", "St  Ives", "spacing"),
        ("St Ives", "St\xa0Ives", "spacing"),
        ("Bonn", "Bonn\u200b", "spacing"),
        ("sw1", "SW1.campus.example", "a domain"),
        ("sw1.campus", "sw1.campus.example.", "a domain"),
        ("632", "632.1.2.3", "a phase suffix"),
        ("bus7.1", "bus7.1.2", "a phase suffix"),
    ],
)
def test_two_names_that_look_like_one_are_refused_unless_they_are_exact(one, other, cause):
    text = f"from,to\n{one},hub\nhub,{other}\n"
    with pytest.raises(ValueError, match=f"{cause}.*--exact-names"):
        read(text)
    assert set(read(text, exact_names=True)) == {one, other, "hub"}


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_igraphs_names_name_the_nodes(format, tmp_path):
    G = igraph.Graph.Formula("ash-birch-cedar")
    G.write(path := str(tmp_path / f"g.{format}"))
    assert pairs(read_graph(path)) == "ash-birch birch-cedar"
    assert "ash" not in read_graph(path, exact_names=True)


def test_a_result_under_exact_names_is_verified_without_the_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for text in "1.0 2.0\n2.0 3.0\n3.0 1.0\n", "Bonn Ems\nEms BONN\n":
        Path("g.edges").write_text(text)
        assert main(["solve", "g.edges", "--exact-names", "--json"]) == 0
        Path("result.json").write_text(json.dumps(json.loads(capsys.readouterr().out)))
        assert main(["verify", "g.edges", "result.json"]) == 0
        capsys.readouterr()


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("id,from,to\nc1,a,b\nc2,b,a\nc3,b,c\nc4,c,d\n", 4),
        ("from,to,cable\na,b,c1\nb,a,c1\nb,c,c2\nc,b,c3\n", 3),
        ("id,from,to\n1,a,b\n2,b,a\n3,b,c\n4,c,b\n", 2),  # the ids of arcs
    ],
)
def test_cables_with_their_own_ids_are_two_links(text, edges):
    assert read(text).number_of_edges() == edges
