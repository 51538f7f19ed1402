"""Which rows of a table are links, which columns their ends, and which listings one link."""

import json
from pathlib import Path

import igraph
import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support.files import links, pairs, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n0,a,b\n1,b,c\n2,a,c\n",
        ",0,1,2\n0,a,b,5\n1,b,c,6\n2,a,c,7\n",
        ",Unnamed: 0,x,y\n0,0,a,b\n1,1,b,c\n0,0,a,c\n",
        '"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","a","c"\n',
        '"x" "y"\n"4" "a" "b"\n"7" "b" "c"\n"9" "a" "c"\n',
        "from\tto\tw\n1\ta\tb\t5\n2\tb\tc\t6\n3\ta\tc\t7\n",
        "0,1\na,b\nb,c\na,c\n",
        "V1,V2\na,b\nb,c\na,c\n",
        "gene1 gene2\na b\nb c\na c\n",
        "name,bus0,bus1,bus2\n1,a,b,\n2,b,c,\n3,a,c,\n",
        "source,target,role\na,b,source\nb,c,target\na,c,\n",
        ",,\n,a,b\n,b,c\n,a,c\n",
        "a,b,5,1400000000,x\nb,c,1,1400000100,y\na,c,2,1400000200,x\n",
        "a b red\nb c blue\na c red\n",
        "a b 1\nb c n/a\na c 2\n",
        "from,to,note\na,b,fine\nb,c,fine\na,c,old, and rusty\n",
    ],
)
def test_indices_headers_and_extra_columns(text):
    assert pairs(read(text)) == "a-b a-c b-c"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3\n2 3 1\n3 1 2\n", "1-2 1-3 2-3"),
        ("1 2\n2 3\n", "1-2 2-3"),
        ("source,target,weight\n0,1,1\n1,0,1\n1,2,0\n", "0-1 1-2"),
        ("Road survey\n1 2 5\n2 3 1\n3 1 2\n", "1-2 1-3 2-3"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("node1 node3 8\nnode2 node1 7\n", "node1-node2 node1-node3"),
        ("source,target,weight\nsource,a,1\na,target,2\n", "a-source a-target"),
        ("1 hub 5\n2 hub 3\n3 hub 7\n", "1-hub 2-hub 3-hub"),
    ],
)
def test_an_edge_list_that_resembles_something_else(text, expected):
    assert pairs(read(text)) == expected


@pytest.mark.parametrize("data", [False, True, ["weight"]])
def test_the_nodes_of_a_networkx_grid_keep_their_brackets(data):
    G = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(G, 2, "weight")
    assert pairs(read("\n".join(nx.generate_edgelist(G, data=data)))) == pairs(
        nx.relabel_nodes(G, str)
    )


def test_columns_and_weights_by_position():
    for text in "7,a,x,b,1.5\n8,b,y,c,2\n", "id,p,kind,q,km\n7,a,x,b,1.5\n8,b,y,c,2\n":
        for columns in (2, 4), ("2", "4"):
            assert links(read(text, columns=columns, weight="5"), "5") == [
                ("a", "b", 1.5),
                ("b", "c", 2),
            ]
    with pytest.raises(ValueError, match="positions, as in --columns 1 2"):
        read("a b\nb c", columns=(0, 1))


def test_a_header_of_numbers_gets_a_note_and_a_flag():
    with pytest.warns(UserWarning, match="header of numbers.*--header"):
        assert pairs(read("0,1\n1,2\n2,3\n")) == "0-1 1-2 2-3"
    for flag in {"columns": ("0", "1")}, {"header": True}:
        assert pairs(read("0,1\n0,1\n1,2\n", **flag)) == "0-1 1-2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1 2\n2 1 3\n3 1 4\n4 2 3\n5 2 4\n", "--columns 2 3.*--columns 1 2"),
        ("a knows b\nb likes c\na knows c\n", "--columns 1 3"),
        ("bus,kw,kvar\nash,5,1\nbirch,7,2\n", "--columns"),
        ("Bonn Ems\nEms New York\n", "line 2: .*'York'"),
        ("a,b,1\nWashington, DC,c,5\n", "line 2"),
        ("from,to,km\na,b,1\nWashington, DC,a,5\n", "line 3: the line has 4 cells"),
        ("((0, 0), 1) ((0, 1), 1)\n((0, 0), 1) ((1, 0), 1)\n", "--columns"),
        ("0 1 2 3 4\n1 2\n2 3\n", "line 1: .*--format adjacency"),
        ("3 4\n1 2\n2 3\n1 3\n1 2\n", "numbers of nodes and edges"),
    ],
)
def test_where_the_ends_are_in_doubt_the_user_is_asked(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_stray_separator_shifts_no_weight_silently():
    text = "from,to,km,note\na,b,1,fine\nb,c,2,fine\n"
    assert links(read(text + "a,c,3,old, rusty", weight="km"), "km")[1] == ("a", "c", 3)
    with pytest.raises(ValueError, match="line 4: the line has 5 cells"):
        read(text + "a,c,3,5,fine", weight="km")


def test_weights_stored_as_text_are_numbers():
    edges = [{"source": 0, "target": 1, "km": " 1.5", "length": "2", "ref": "007"}]
    text = json.dumps({"nodes": [0, 1], "edges": edges})
    assert read(text, weight="km")["0"]["1"] == {"km": 1.5, "length": 2, "ref": "007"}
    assert read("a b {'w': np.float64(1.5)}", weight="w")["a"]["b"] == {"w": 1.5}


def test_two_directions_may_differ_by_rounding_only():
    assert links(read("a b 0.6\nb a 0.6000000001", weight="weight")) == [("a", "b", 0.6)]
    for text in "a b 0.6\nb a 0.60000001", "a b 10000000000\nb a 10000000001":
        with pytest.raises(ValueError, match="--combine min, max or sum"):
            read(text, weight="weight")


@pytest.mark.parametrize(
    ("combine", "expected"), [("min", [2, 4, 1]), ("max", [3, 4, 1]), ("sum", [5, 8, 1])]
)
def test_directions_that_differ_are_combined_on_request(combine, expected):
    for weight in "weight", None:
        G = read("a b 2\nb a 3\nb c 4\nc b 4\nc d 1", weight=weight, combine=combine)
        assert [w for *_, w in links(G)] == expected
    assert read("a b 1\na b 2\nb a 4", repeats="merge", combine="sum").size("weight") == 7


def test_among_parallel_links_each_finds_its_own_other_direction():
    G = read("a b 5\nb a 7\nb a 5.0000000001\nb a 9\na b 9", weight="weight")
    assert sorted(w for *_, w in links(G)) == [5, 7, 9]


MULTIGRAPH = "c b 4\nb a 1\nc b 2\na a 1\na c 3\nd c 1\nb a 5\nd a 2\n"


def test_the_command_builds_no_networkx_graph_yet_agrees_with_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("g.edges").write_text(MULTIGRAPH)
    G = nx_stc.read_graph("g.edges", weight="weight")
    expected = nx_stc.solve(G, weight="weight")
    monkeypatch.setattr(nx.Graph, "__init__", pytest.fail)
    for suffix in "csv", "json", "graphml":
        flags = f"--weight weight --workers 1 --json --output tree.{suffix}"
        assert main(["solve", "g.edges", *flags.split()]) == 0
        Path("r.json").write_text(printed := capsys.readouterr().out)
        assert json.loads(printed) == expected.to_dict()
    assert main(["verify", "g.edges", "r.json"]) == 0


def test_a_large_file_shows_progress_and_then_its_notes(capsys):
    text = "".join(f"{'x' * 500}{i} hub\n" for i in range(2200)) + f"hub {'x' * 500}1\n"
    with pytest.warns(UserWarning, match="both directions"):
        assert read(text, progress=True).number_of_edges() == 2200
    assert "reading the input" in capsys.readouterr().err


def test_the_backend_reads_into_igraph():
    G = read(MULTIGRAPH, weight="weight", backend="stc_igraph")
    assert isinstance(G, igraph.Graph)
    assert (G.vs["name"], G.es["weight"]) == (list("cbad"), [4, 2, 1, 5, 1, 3, 1, 2])
    expected = nx_stc.spanning_tree_congestion(read(MULTIGRAPH), "weight")
    assert nx_stc.spanning_tree_congestion(G, "weight") == expected
    assert nx.has_path(G, "d", "b", backend="networkx")


def test_in_igraph_a_capacity_in_dispute_is_not_unlimited():
    G = read("a b 1\nb a 2", backend="stc_igraph")
    with pytest.raises(ValueError, match="capacity nan"):
        nx_stc.solve(G, capacity="weight")
