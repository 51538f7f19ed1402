import bz2
import csv
import gzip
import json
import lzma
import math
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc import read_graph
from tests.support.files import PAW, SAMPLES, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_however_saved_by_name_and_by_content(name, save, tmp_path):
    (tmp_path / name).write_bytes(save(SAMPLES[name]))
    for G in read_graph(tmp_path / name), read(save(SAMPLES[name])):
        assert (type(G), set(G), set(map(frozenset, G.edges))) == (nx.Graph, set("1234"), PAW)


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6(write):
    assert nx.is_isomorphic(read(write(nx.petersen_graph())), nx.petersen_graph())
    two = write(nx.path_graph(3)) + write(nx.path_graph(5))
    assert len(read(two, index=1)) == 5
    with pytest.raises(ValueError, match="holds 2 graphs"):
        read(two)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight\na,b,1.5\nb,c,2\n",
        "Road survey\n\nSource;Target;Weight\na;b;1,5\n;;\nb;c;2\n",
        "sep=;\nnote;node_1;node_2;weight\n;a;b;1,50\nx;b;c;2,00\n",
        'from_bus, to_bus, weight,\n"a" , b, "1,5",\nb, c, 2,\n',
        "a b 1,5\nb c 2\n",
        "My small road network, 2024\na b 1.5\nb c 2\n",
        "# source target weight\na b 1.5\nb c 2\n",
        "a b {'weight': 1.5, 'x': [1, 2]}\nb c {'weight': 2}\n",
        "a|b|1.5\nb|c|2\n",
    ],
)
def test_tables_as_people_write_them(text):
    G = read(text, weight="weight")
    assert list(G.edges(data="weight")) == [("a", "b", 1.5), ("b", "c", 2)]


def test_names_stay_text_and_may_look_like_a_header():
    assert list(read('007 7\n7 "New York"\n"New York" NaN')) == ["007", "7", "New York", "NaN"]
    assert read("u v\nv w\nw u").number_of_edges() == 3
    assert read("a b\nc d\nd e").number_of_edges() == 3


def test_options_settle_what_a_file_leaves_open():
    assert list(read("Köln Bonn".encode("cp1252"), encoding="cp1252")) == ["Köln", "Bonn"]
    assert list(read("# Köln\na b".encode("cp1252"))) == ["a", "b"]
    assert read("a;b;1,234", weight="weight", decimal=",")["a"]["b"]["weight"] == 1.234
    assert read("a;b;1,234", weight="weight", decimal=".")["a"]["b"]["weight"] == 1234
    assert list(read("n,x,y\n1,a,b\n2,b,c", columns=("x", "y")).edges) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    ("text", "repeats", "edges", "note"),
    [
        ("a b\nb a\nb c", "auto", 2, "both directions"),
        ("a b\na b\nb c", "auto", 3, "parallel edges"),
        ("a b\nb a\na b\nb a", "auto", 2, "both directions"),
        ("p edge 2 2\ne 1 2\ne 1 2", "auto", 1, "more than once"),
        ("*vertices 2\n*edges\n1 2\n2 1", "auto", 2, "parallel edges"),
        (
            "graph [ node [id 1] node [id 2] " + "edge [source 1 target 2] " * 2 + "]",
            "auto",
            2,
            "par",
        ),
        ("a b\nb a\nb c", "keep", 3, None),
        ("a b\na b\nb a", "merge", 1, None),
    ],
)
def test_repeated_links_follow_the_convention_and_say_so(text, repeats, edges, note, recwarn):
    assert read(text, repeats=repeats).number_of_edges() == edges
    assert any(note in str(warning.message) for warning in recwarn) if note else not recwarn


def test_a_word_among_numbered_nodes_is_noted():
    with pytest.warns(UserWarning, match="most nodes are whole numbers"):
        read("1 2\n2 3\n3 n/a")


def test_two_directions_that_disagree_never_give_one_weight_silently():
    with pytest.raises(ValueError, match="has weight None"):
        nx_stc.spanning_tree_congestion(read("a b 1\nb a 2"), "weight")


def test_gml_exponents_and_graphml_defaults_and_repeated_ids():
    gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 w 1e3 ] ]"
    assert read(gml)["1"]["2"] == {"w": 1000}
    graphml = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="d" for="edge" attr.name="w" attr.type="int"><default>5</default></key>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <edge id="e" source="a" target="b"/><edge id="e" source="a" target="b"/>
        </graph></graphml>"""
    assert read(graphml).size("w") == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no graph"),
        ("a b\nb\n", "line 2: a link needs two ends"),
        ("a b 1\nb New York\n", "line 2: the weight 'York' is not a number"),
        ("a,b,1,5\nb,c,2,5\n", "line 1: the line has 4 cells"),
        ("a;b;1,234\n", "line 1: .* thousands separator"),
        ("a\tb\t7\nb\tc\t1.500\n", "line 2: .* thousands separator"),
        ("a,b,1\n#REF!,c,1\n", "line 2: a cell holds the error #REF!"),
        ("a;b;1,5\nb;c;2.5\n", "line 2: .* not written like"),
        ("a b 1\nb c -2\n", "line 2: .* not a non-negative number"),
        ("a b 1\nb a 2\n", "line 2: .* listed with weight 1 and again with 2"),
        ("source,target,km\na,b,1\n", r"no edge has the attribute 'weight'; the file has \['km'\]"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote"),
        ("3 4\n0 1\n1 2\n2 0\n0 1\n", "line 1: .* numbers of nodes and edges"),
        ("a b\nb Köln".encode("cp1252"), "line 2: the byte 0xf6 is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (b"PK\x03\x04", "zip archive"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-12], "damaged"),
        ("p edge 99999999999 1\ne 1 2", "line 1: the file claims 99,999,999,999 nodes"),
        (":~~~~~~~~", "claims 68,719,476,735 nodes"),
        ("p edge 3 3\ne 1 2", "declares 3 edges, but 1"),
        ("p tw 2 1\n1 3", "line 2: vertex 3 is not among"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0", "line 2: .* square"),
        ('*Vertices 2\n1 "a\n2 "b"', "line 2: a quote is not closed"),
        ("1: 2\n2: 1\n\n1: 2\n2: 1", "2 graphs; .* batch"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        ("<graphml><graph>", "not valid GraphML: .* line 1"),
        ("graph [\n node [ id 1 ", "not valid GML"),
        (
            '{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}',
            "'2', which is not among",
        ),
        ('{"lower": 1}', "missing 'nodes'"),
    ],
)
def test_a_malformed_or_ambiguous_file_is_refused_with_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read(text, weight="weight")


def test_an_archive_may_unpack_only_so_far():
    with pytest.raises(ValueError, match="unpacks to more than 1,000 bytes"):
        read(gzip.compress(b"a b\n" * 10_000, mtime=0), max_bytes=1000)


ODD_NAMES = ["007", "1e3", "=1+1", "'=x", "-5", "#7", "a b", 'say "hi"', "<b>&", "x,y;z", "Köln"]


@pytest.mark.parametrize("suffix", [".edges", ".csv", ".tsv", ".graphml", ".json", ".csv.gz"])
def test_a_written_tree_reads_back_with_its_names_and_loads(suffix, tmp_path):
    G = nx.wheel_graph(ODD_NAMES)
    nx.set_edge_attributes(G, 0.5, "w")
    result = nx_stc.solve(G, weight="w")
    nx_stc.write_tree(G, result, tmp_path / f"tree{suffix}")
    T = read_graph(tmp_path / f"tree{suffix}")
    loads = {(u, v): load for u, v, load in T.edges(data="congestion")}
    assert loads == nx_stc.edge_congestion(G, T, "w")
    assert max(loads.values()) == result.upper


def test_a_spreadsheet_finds_no_formula(tmp_path):
    G = nx.path_graph(["=1+1", "@x"])
    nx_stc.write_tree(G, G, tmp_path / "tree.csv")
    rows = list(csv.reader((tmp_path / "tree.csv").read_text().splitlines()))
    assert rows == [["source", "target", "congestion"], ["'=1+1", "'@x", "1"]]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "tree.edges").write_text("old")
    G = nx.path_graph(["a", "two\nlines"])
    with pytest.raises(ValueError, match="cannot hold"):
        nx_stc.write_tree(G, G, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", [".edges", ".csv", ".graphml", ".json"])
def test_every_kind_of_number_is_written_as_a_number(suffix, tmp_path):
    values = [1, 2.5, Decimal("0.25"), Fraction(1, 8), np.longdouble(4), np.float32(0.1)]
    G = nx.path_graph(len(values) + 1)
    nx.set_edge_attributes(G, dict(zip(G.edges, values, strict=True)), "w")
    nx_stc.write_tree(G, G, path := tmp_path / f"tree{suffix}", "w")
    expected = [1, 2.5, 0.25, 0.125, 4, 0.1]
    assert [w for *_, w in read_graph(path).edges(data="w")] == expected
    if suffix == ".graphml":
        assert igraph.Graph.Read_GraphML(str(path)).es["w"] == expected


def test_what_is_no_plain_number_is_written_as_other_readers_need(tmp_path):
    G = nx.path_graph(3)
    G[0][1].update(gap=math.nan, mixed=1, nested={(1, 2): [math.inf]})
    G[1][2].update(gap=2, mixed="one")
    nx_stc.write_tree(G, G, tmp_path / "tree.json")
    edge = json.loads((tmp_path / "tree.json").read_text(), parse_constant=pytest.fail)["edges"][0]
    assert (edge["gap"], edge["nested"]) == (None, {"(1, 2)": ["inf"]})
    nx_stc.write_tree(G, G, tmp_path / "tree.graphml")
    T = igraph.Graph.Read_GraphML(str(tmp_path / "tree.graphml"))
    assert (math.isnan(T.es["gap"][0]), T.es["gap"][1], T.es["mixed"]) == (True, 2, ["1", "one"])
