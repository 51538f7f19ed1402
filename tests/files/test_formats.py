"""Each format as its own tools write it."""

import bz2
import io
import json
import struct
from pathlib import Path

import igraph
import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support.files import TNTP, TRIPS, graphml, links, pairs, read, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HOUSE = nx.house_graph()
nx.set_edge_attributes(HOUSE, {edge: 2 + sum(edge) for edge in HOUSE.edges}, "weight")


def matrix_rows(zero, *, triangular=False):
    entries = nx.to_numpy_array(HOUSE, dtype=int).tolist()
    return [
        [zero if x == 0 or (triangular and j < i) else x for j, x in enumerate(row)]
        for i, row in enumerate(entries)
    ]


def labelled(rows, labels):
    return [[label, *row] for label, row in zip(labels, rows, strict=True)]


LAYOUTS = {
    "bare": lambda rows, names: rows,
    "header": lambda rows, names: [names, *rows],
    "first column": labelled,
    "empty corner": lambda rows, names: [["", *names], *labelled(rows, names)],
    "corner": lambda rows, names: [["node", *names], *labelled(rows, names)],
    "title": lambda rows, names: [["Links of 2020"], ["", *names], *labelled(rows, names)],
    "columns reversed": lambda rows, names: [
        ["", *names[::-1]],
        *labelled([row[::-1] for row in rows], names),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("names", ["abcde", "01234"])
@pytest.mark.parametrize(("separator", "zero"), [(" ", 0), (",", "0.0"), (";", ""), ("\t", "")])
def test_adjacency_matrices(layout, names, separator, zero):
    expected = nx.relabel_nodes(HOUSE, dict(enumerate("01234" if layout == "bare" else names)))
    for triangular in False, True:
        rows = LAYOUTS[layout](matrix_rows(zero, triangular=triangular), list(names))
        assert links(read(table(rows, separator), weight="weight")) == links(expected)


@pytest.mark.parametrize(
    ("text", "nodes", "expected"),
    [
        (",,,,\n,,1,,1\n,1,,1,\n,,1,,\n,1,,,\n", 5, "1-2 1-4 2-3"),
        ("01001\n10100\n01010\n00101\n10010\n", 5, "0-1 0-4 1-2 2-3 3-4"),
        ('"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,0\n"3",1,0,0\n', 3, "1-2 1-3"),
        (",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n", 3, "a-b b-c"),
        (";a;b;c\na;-;1,5;NA\nb;1,5;-;x\nc;NA;x;-\n", 3, "a-b b-c"),
        ("a b c\na 0\nb 1 0\nc 0 1 0\n", 3, "a-b b-c"),
        ("0,3,4,7\n3,0,5,6\n4,5,0,2\n7,6,2,0\n", 4, "0-1 0-2 0-3 1-2 1-3 2-3"),
    ],
)
def test_matrices_of_other_habits(text, nodes, expected):
    G = read(text)
    assert (len(G), pairs(G)) == (nodes, expected)


@pytest.mark.parametrize("flags", ["", "1", "10", "011", "111", "11 2"])
def test_metis_with_its_flags(flags):
    size, weights, has_edge_weights = map(int, flags.split(" ")[0].zfill(3))
    G = nx.relabel_nodes(HOUSE, lambda v: v + 1)
    text = f"% a house\n5 6 {flags}\n"
    for v in G:
        cells = [f"{u} {G[v][u]['weight']}" if has_edge_weights else u for u in G[v]]
        text += table([[9] * (size + weights + (flags == "11 2")) + cells], " ") + "% more\n"
    assert links(read(text)) == links(G, "weight" if has_edge_weights else "none")


def test_a_multigraph_of_the_tenth_dimacs_challenge():
    assert pairs(read("4 7 100\n2 2 3\n1 1\n1 3\n\n")) == "1-2 1-2 1-3 3-3"
    assert pairs(read("3 2 100\n1 2\n1 1 3\n1 2\n")) == "1-2 2-3"  # METIS with vertex sizes


def test_a_blank_line_of_metis_is_a_vertex():
    G = read("6 4\n3 4 5\n\n1 4\n1 3\n1\n\n")
    assert (len(G), pairs(G)) == (6, "1-3 1-4 1-5 3-4")


@pytest.mark.parametrize(
    ("text", "format", "as_format", "as_links"),
    [
        ("0 1 1\n1 0 1\n1 1 0\n", "matrix", "0-1 0-2 1-2", "0-1 1-1"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "metis", "1-2 1-4 2-3 3-4", "1-3 1-3 2-4 2-4 4-4"),
        ("1 pp 2\n2 pp 3\n", "sif", "1-2 2-3", "1-pp 2-pp"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "adjacency", None, "1-2 1-3 1-4"),
    ],
)
def test_two_readings_are_refused_until_a_flag_picks_one(text, format, as_format, as_links):
    with pytest.raises(ValueError, match=f"--format {format}.*--format edgelist"):
        read(text)
    assert pairs(read(text, format=format)) == (as_format or "1-2 1-3 1-4 2-3 2-4 3-4")
    assert pairs(read(text, format="edgelist")) == as_links


def test_tntp_with_its_trips(tmp_path, capsys):
    G = read(TNTP)
    assert (len(G), links(G, "free_flow_time")) == (
        4,
        [("1", "2", 6), ("1", "3", 8), ("2", "3", 7)],
    )
    (net := tmp_path / "net.tntp").write_text(TNTP)
    (trips := tmp_path / "trips.tntp").write_text(TRIPS)
    assert main(["solve", str(net), "--capacity", "Capacity", "--demands", str(trips)]) == 0
    assert "utilisation = 0.75 (proved" in capsys.readouterr().out


def test_the_columns_of_a_two_mode_konect_file_are_different_nodes():
    G = read("% bip positive\n% 3 2 2\n1 1 5 1400\n1 2 6 1500\n2 1 7 1600\n")
    assert links(G) == [("L1", "R1", 5), ("L1", "R2", 6), ("L2", "R1", 7)]
    assert pairs(read("% asym positive\n1 2 1\n2 1 1\n1 1 1\n")) == "1-1 1-2"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("% sym positive\n% 3 3 3\n1 2 1 50\n2 1 1 60\n2 3 1 70\n", "1-2 1-2 2-3"),
        ("%sym\tunweighted\n1\t2\n2\t1\n", "1-2 1-2"),
        ("% sym positive\n% 5 3 3\n1 2 3\n2 3 2\n", "1-2 2-3"),
        ("% asym dynamic\n1 2 +1 5\n2 1 +1 6\n2 3 +1 7\n1 2 -1 8\n2 3 -1 9\n", "1-2"),
        ("% sym dynamic\n2 1 -1 8\n1 2 +1 5\n2 3 1 9\n2 3 -1 7\n2 3 1 6\n", "2-3"),
        ("% bip dynamic\n1 2 1\n2 1 1\n1 2 -1\n", "L2-R1"),
    ],
)
def test_konect_obeys_its_banner(text, expected):
    assert pairs(read(text)) == expected


def test_konect_has_times_and_counts():
    assert read("% asym posweighted\n1 2 3 1400")["1"]["2"] == {"weight": 3, "time": 1400}
    with pytest.raises(ValueError, match="declares 3 links, but 2"):
        read("% bip unweighted\n% 3 2 2\n1 1\n1 2\n")
    with pytest.raises(ValueError, match=r"line 3: expected \+1 or -1"):
        read("% sym dynamic\n1 2 1 5\n1 2 0 6\n")


def planar_code(G, order=None):
    _, embedding = nx.check_planarity(G)
    entries = [len(G), *(u + 1 for v in G for u in [*embedding.neighbors_cw_order(v), -1])]
    return b"\0" + struct.pack(f"{order}{len(entries)}H", *entries) if order else bytes(entries)


@pytest.mark.parametrize(
    ("header", "order"), [("", "<"), ("", ">"), (" le", "<"), (" be", ">"), (" le", None)]
)
def test_planar_code_in_bytes_and_in_pairs_of_either_order(header, order):
    graphs = nx.wheel_graph(14), nx.cycle_graph(513 if order else 255)
    data = f">>planar_code{header}<<".encode() + b"".join(planar_code(G, order) for G in graphs)
    for index, G in enumerate(graphs):
        assert links(read(data, index=index)) == links(nx.relabel_nodes(G, lambda v: v + 1))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("n", [256, 257, 258, 512, 514, 771])
def test_planar_code_whose_size_fits_both_orders(n, order):
    G = nx.cycle_graph(n)
    data = b">>planar_code<<" + 2 * planar_code(G, order)
    assert links(read(data, index=1)) == links(nx.relabel_nodes(G, lambda v: v + 1))


def test_planar_code_without_a_header_and_with_a_loop():
    assert pairs(read(bytes([2, 1, 1, 2, 2, 0, 1, 1, 0]), format="planar_code")) == "1-1 1-2 1-2"


def test_a_batch_of_planar_code_resumes(tmp_path):
    data = b">>planar_code<<" + b"".join(planar_code(nx.wheel_graph(n)) for n in (4, 10, 13, 26))
    (tmp_path / "in").write_bytes(bz2.compress(data + planar_code(nx.path_graph(3)), 1))
    command = ["batch", str(tmp_path / "in"), "--workers", "1", "--output", str(tmp_path / "out")]
    assert main(command) == 0
    rows = (tmp_path / "out").read_text().splitlines(keepends=True)
    found = [(row["nodes"], row["upper"]) for row in map(json.loads, rows)]
    assert found == [(4, 3), (10, 3), (13, 3), (26, 3), (3, 1)]
    (tmp_path / "out").write_text("".join(rows[:2]))
    assert (main(command), (tmp_path / "out").read_text()) == (0, "".join(rows))


def batch_rows(tmp_path, capsys, text, *flags):
    (tmp_path / "in").write_text(text)
    assert main(["batch", str(tmp_path / "in"), "--workers", "1", *flags]) == 0
    return list(map(json.loads, capsys.readouterr().out.splitlines()))


@pytest.mark.parametrize("flags", [(), ("--certify",)])
def test_incremental_sparse6(flags, tmp_path, capsys):
    text = ":CwI\n;ov\n;y\n;pv\n;y\n;f\n;\n"  # geng -c 4 | copyg -i, and the last graph again
    whole = [":CwI", ":Co`", ":Co`V", ":CoKN", ":CoKI", ":CcKI", ":CcKI"]
    assert [pairs(read(text, index=i)) for i in range(7)] == [pairs(read(x)) for x in whole]
    rows = batch_rows(tmp_path, capsys, text, *flags)
    assert [row["upper"] for row in rows] == [1, 1, 2, 2, 3, 3, 3]
    assert [pairs(read(row["graph"])) for row in rows] == [pairs(read(x)) for x in whole]
    with pytest.raises(ValueError, match="line 1: incremental sparse6 needs"):
        read(";ov\n")


HEADING = "\nGraph 1, order 4.\n"
PRINTOUTS = {
    "showg": HEADING + "  0 : 2 3;\n  1 : 2 3;\n  2 : 0 1\n    3;\n  3 : 0 1 2;\n",
    "showg -q": "4\n  0 : 2 3;\n  1 : 2 3;\n  2 : 0 1 3;\n  3 : 0 1 2;\n",
    "showg -t -o1": HEADING + "  1 : 3 4;\n  2 : 3 4;\n  3 : 4;\n  4 : ;\n",
    "showg -a": HEADING + "0011\n0011\n1101\n1110\n",
    "showg -A -t": HEADING + "0 1 1\n1 1\n1\n",
    "showg -e": HEADING + "4 5\n0 2  0 3  1 2\n1 3  2 3\n",
    "showg -e -o1": HEADING + "4 5\n1 3  1 4  2 3  2 4  3 4\n",
    "plantri -a": "4 bcd,ac,abd,ac\n",
}


@pytest.mark.parametrize("text", PRINTOUTS.values(), ids=PRINTOUTS)
def test_what_showg_and_plantri_print(text, tmp_path, capsys):
    assert nx.is_isomorphic(read(text), nx.diamond_graph())
    assert nx.is_isomorphic(read(3 * text, index=2), nx.diamond_graph())
    with pytest.raises(ValueError, match="holds 3 graphs"):
        read(3 * text)
    with pytest.raises(ValueError, match=r"expected|only one end"):
        read(text[:-2])
    rows = batch_rows(tmp_path, capsys, 3 * text)
    assert [(row["edge_count"], row["upper"]) for row in rows] == [(5, 3)] * 3


def test_plantri_with_loops_and_beyond_its_letters():
    assert pairs(read("4 b,abcdcb,bbd,bc\n")) == "1-2 2-2 2-3 2-3 2-4 3-4"
    star = b"40 " + bytes(range(ord("b"), ord("b") + 39)) + b",a" * 39
    with pytest.raises(ValueError, match="plantri has run out of letters"):
        read(star, encoding="latin-1")


def written(write, G):
    write(G, file := io.BytesIO())
    return file.getvalue()


WRITERS = {
    "gexf": lambda G: written(nx.write_gexf, G),
    "graphml": lambda G: written(nx.write_graphml_xml, G),
    "gml": lambda G: written(nx.write_gml, G),
    "pajek": lambda G: written(nx.write_pajek, G),
    "edgelist": lambda G: written(nx.write_edgelist, G),
    "node-link": lambda G: json.dumps(nx.node_link_data(G, edges="edges")),
    "adjacency data": lambda G: json.dumps(nx.adjacency_data(G)),
    "cytoscape": lambda G: json.dumps(nx.cytoscape_data(G)),
    "elements": lambda G: json.dumps(nx.cytoscape_data(G)["elements"]),
    "bare elements": lambda G: json.dumps(
        [
            {"group": group, **element}
            for group, elements in nx.cytoscape_data(G)["elements"].items()
            for element in elements
        ],
        indent=1,
    ),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_what_networkx_writes(write, kind):
    G = kind(HOUSE)
    expected = links(HOUSE)
    if kind is nx.MultiGraph:
        G.add_edge(0, 1, weight=9)
        expected = links(G)
    assert links(read(write(G), weight="weight")) == expected


@pytest.mark.parametrize("format", ["graphml", "gml", "pajek", "ncol"])
def test_what_igraph_writes(format, tmp_path):
    G = igraph.Graph(5, list(HOUSE.edges), edge_attrs={"weight": [w for *_, w in links(HOUSE)]})
    G.write(str(tmp_path / "graph"), format)
    H = nx_stc.read_graph(tmp_path / "graph", weight="weight")
    assert nx.is_isomorphic(H, HOUSE, edge_match=dict.__eq__)


def test_gexf_with_labels_defaults_and_omitted_weights():
    G = read("""<gexf><graph defaultedgetype="directed"><attributes class="edge">
        <attribute id="0" title="km" type="float"><default>4</default></attribute></attributes>
        <nodes><node id="1" label="a"><viz:position x="1" y="2"/></node><node id="2" label="b">
        <nodes><node id="3" label="c"/></nodes></node></nodes>
        <edges><edge source="1" target="2" weight="2.5"/><edge source="2" target="1" weight="2.5"/>
        <edge source="2" target="3"><attvalues><attvalue for="0" value="7"/></attvalues></edge>
        </edges></graph></gexf>""")
    assert links(G) == [("a", "b", 2.5), ("b", "c", 1)]
    assert (links(G, "km"), G.nodes["a"]) == ([("a", "b", 4), ("b", "c", 7)], {"x": 1, "y": 2})


def test_gexf_kinds_are_parallel_and_weigh_one():
    edges = [("a", "b", "road"), ("b", "a", "rail"), ("b", "a", "road")]
    body = "".join(f'<edge source="{u}" target="{v}" kind="{kind}"/>' for u, v, kind in edges)
    text = f'<gexf><graph defaultedgetype="directed"><edges>{body}</edges></graph></gexf>'
    assert links(read(text), "kind") == [("a", "b", "rail"), ("a", "b", "road")]
    assert links(read(text, weight="weight")) == [("a", "b", 1)] * 2
    assert pairs(read(text, repeats="merge")) == "a-b"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a pp b\na pp b\nb pp a\n", "a-b"),
        ("a pp b c\nb pd a\n", "a-b a-b a-c"),
        ('#1 pp "b\n%c pp #1 //d\n', '"b-#1 #1-%c %c-//d'),
        ("# from a survey\na b\tpp\t#c\n", "#c-a b"),
    ],
)
def test_sif_has_one_link_of_a_kind_and_no_quotes(text, expected):
    assert pairs(read(text, format="sif")) == expected


@pytest.mark.parametrize(
    "text",
    [
        graphml('<edge source="a" target="b"><data key="x">R&D \x03</data></edge>'),
        graphml(
            '<edge source="a" target="b"><data key="x">tall</data></edge>',
            '<key id="x" attr.name="weight" attr.type="double"><default>?</default></key>',
        ),
        'graph [ node [ id 1 label "a" size 5" pipe" ]\n node [ id 2 label b\n at New York\n]'
        ' edge [ source 1 weight 1,5 on 2020-01-01 name "a "b" c" target 2 ] ]',
        'A remark\n*Vertices 2\n1 a\n2 "b" x y\n*Edges :1 "ties"\n1 2 1,5 l "open\n',
        '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1, "w": "\t"}]}',
        "from,to,weight,note,note\na,b,#DIV/0!,1,2\n",
        'from,to,note\na,b,"big" pipe\n',
        "from,to,shape\na,b,'LINESTRING (1 2, 3 4)'\n",
        f'from,to,shape\na,b,"{"1 2, " * 40_000}"\n',
        "a b {'when': datetime.date(2020, 1, 1)}\n",
    ],
    ids=lambda text: str(text[:30]),
)
def test_a_flaw_in_an_attribute_stops_only_a_call_that_uses_it(text):
    format = "pajek" if "*Edges" in str(text) else None
    assert pairs(read(text, format=format)) == "a-b"
    with pytest.raises(ValueError, match=r"weight|not a Python dict"):
        read(text, format=format, weight="weight")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 1 2\n3 2 4 0", "1-2 2-3"),
        ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1D+00\n0\n2", "1-2 2-3"),
        ("p min 3 2\nn 1 4\na 1 2 0 4 2\na 2 3 0 2 2", "1-2 2-3"),
        ('*Vertices 2\n0 "x"\n1 "y"\n*Edges\n0 1\ny x', "x-y x-y"),
        ("*Vertices 3\n*Matrix\n0 1\n0 0 0\n1 0 0 0", "1-2 2-3"),
        ("graph [ node [ id 1 ] node [ ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1-2"),
        ("a\tpp\tb c\td\nalone\n", "a-b c a-d"),
        ("a -> b\nb -> c\n", "a-b b-c"),
    ],
)
def test_variants_of_formats(text, expected):
    assert pairs(read(text)) == expected


def test_an_index_picks_one_of_several_graphs():
    project = "*Network a\n*Vertices 2\n*Vector v\n*Vertices 2\n1\n2\n*Network b\n*Vertices 3\n"
    two = "<graphml><graph/><graph><node id='a'/><node id='b'/><node id='c'/></graph></graphml>"
    for text in project, two:
        assert len(read(text, index=1)) == 3
        with pytest.raises(ValueError, match=r"holds 2 graphs.*--index"):
            read(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("/* a */\nstrict graph G {\n a -- b\n}", "DOT.*gv2gml"),
        ('digraph "my graph"\n{ a -> b }', "DOT"),
        ("# nodes\nNODES (\n A ( 1 2 )\n)", "SNDlib.*CSV"),
        ('<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network">', "SNDlib"),
        ("function mpc = case9\nmpc.version = '2';", "MATPOWER.*mpc.branch"),
        ("; a net\n[TITLE]\n\n[JUNCTIONS]\n 1 2", "EPANET.*PIPES"),
        (">>digraph6<<&BH?", "digraph6.*underlyingg"),
        (b"PK\x03\x04" + bytes(26) + b"[Content_Types].xml", "Excel.*CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "Excel"),
        ("dl n=3\nformat=edgelist1\ndata:\n1 2", "UCINET"),
        ("nodedef>name VARCHAR,label VARCHAR\na,b", "GDF"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12", "Git LFS"),
        ("(0, 1)\n(1, 2)\n", "brackets"),
        ("[[0, 1],\n [1, 2]]\n", "brackets"),
        ("{1, 2}\n{2, 3}\n", "brackets"),
        ("{1 2}\n{2 3}\n", "brackets"),
        ('("a", "b")\n("b", "c")\n', "brackets"),
        ("(0, 1) (1, 2) (2, 0)\n", "brackets"),
        ("{0: [1, 2], 1: [0, 2]}\n", "brackets"),
        ("G = {\n 'a': ['b'],\n 'b': ['c']\n}\n", "brackets"),
        ("edges = [(0, 1), (1, 2)]\n", "brackets"),
        ("Graph[{1 <-> 2, 2 <-> 3,\n 3 <-> 4, 4 <-> 1}]\n", "brackets"),
        ("UndirectedEdge[1, 2]\nUndirectedEdge[2, 3]\n", "brackets"),
        ("[0 1 1]\n[1 0 1]\n[1 1 0]\n", "brackets"),
        ("A = [0 1 1\n1 0 1\n1 1 0];\n", "brackets"),
        ("array([[0, 1, 1],\n       [1, 0, 1],\n       [1, 1, 0]])\n", "brackets"),
        ("     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n", "brackets"),
        ("  (0, 1)\t1.0\n  (1, 0)\t1.0\n", "brackets"),
        ("1 <-> 2, 2 <-> 3, 3 <-> 1\n", "whole links"),
        ("1 <-> 2,\n2 <-> 3,\n3 <-> 1\n", "whole links"),
        ("1-2, 2-3, 3-1\n", "whole links"),
        ("0 1 1;1 0 1;1 1 0\n", "whole links or rows"),
        ("<1, 2>\n<2, 3>\n", "brackets"),
        ("⎡0  1  1⎤\n⎢1  0  1⎥\n⎣1  1  0⎦\n", "brackets"),
        ("sw1:eth0,sw2:eth0\nsw2:eth1,sw3:eth0\n", "seem to be ports"),
        ("1 2 2 3 3 1\n", "on one line"),
        ("name: lab\nlinks:\n  - endpoints: [a, b]\n", "YAML"),
        ("---\n- [a, b]\n- [b, c]\n", "YAML"),
        ("a:\n  b: 1\nb:\n  c: 2\n", "YAML"),
        ("a: b, c\nb: c, d\n", "colons"),
        ("4 5\n0 2  0 3  1 2  1 3  2 3\n", "showg"),
        ("3\n0 1 1\n1 0 1\n1 1 0\n", "--format matrix"),
        (b"\x80\x04\x95\x10\0", "pickle"),
        ("NODES 2\nlabel x y\na 0 0\nb 1 1\n\nEDGES 1\nlabel src dest\nl 0 1\n", "line 7: another"),
        ("# nodes\n1 0 0\n2 1 1\n# edges\n1 2 5\n", "line 5: another table"),
        ("[nodes]\na\nb\n[links]\na b\n", r"two ends.*\[nodes]"),
        ("source,target\na,b\nb,c\n\nid,label\na,Ann\nb,Bo\n", "line 5: another table"),
        ("source,target\na,b\nsrc,dst\nb,c\n", "line 3: another table"),
        ("1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n", "line 5: another table"),
        ("a 0.5 1\nb 2 1.5\nc 0 0\n\na b\nb c\n", "line 5: another table"),
        ("Graph 1\n1 2\n2 3\nGraph 2\n1 2\n1 3\n", "line 4: another table"),
    ],
)
def test_other_formats_are_named_with_a_way_to_convert(text, name):
    with pytest.raises(ValueError, match=name):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(matrix_rows(0)[:-1], ","), "not a square one"),
        (",x,y,z,w\na,1,0,1,0\nb,0,1,1,0\nc,1,1,0,1\n", "not a square one"),
        (",a,b,c,note\na,0,3,4,x1\nb,3,0,5,x2\nc,4,5,0,x3\n", "not a square one"),
        (table([[*"abcde", "x"], *([*row, 7] for row in matrix_rows(0))], ","), "not a square"),
        (
            table([["", *"abcd"], *labelled([x[:4] for x in matrix_rows(0)], "abcde")], ","),
            "square",
        ),
        ("#REF!,2\n2,3\n", "line 1: a cell holds the error"),
        (",a,b,c\na,0,1,1\nb,1,0,l\nc,1,1,0\n", "line 3: the entry 'l' is not a number"),
        (",a,b,c\na,0,1,1\nB2,1,0,1\nc,1,1,0\n", "a row 'B2' where its column is 'b'"),
        (",3,4,7\n3,,5,6\n4,5,,2\n7,6,2,\n", "names or entries"),
        ("5 7\n2 3\n1 4\n1 4 5\n2 3 5\n3 4\n", "declares 7 edges.*not METIS"),
        ("5 6\n2 3\n1 4\n1 4 5\n2 3 5\n3 2\n", "line 6: .* only one end"),
        (TNTP.removesuffix("3 1 10 8\n"), "declares 4 links, but 3"),
        (b">>planar_code<<\x03\x02\x00\x01", "cut short"),
        (b">>planar_code<<\x02\x02\x00\x00", "only one end"),
        ('graph [\n node [\n id 1\n label "a\n ]\n node [\n label "b"\n ]\n]', "line 4: a quote"),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n", "needs 3 rows"),
        (graphml("<hyperedge/>"), "hyperedges"),
    ],
)
def test_a_damaged_file_is_not_taken_for_another_format(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_an_extension_settles_a_tie(tmp_path):
    for name, edges in ("g.edges", 5), ("g.graph", 4), ("g.adjlist", 5):
        Path(tmp_path / name).write_text("4 4\n2 4\n1 3\n2 4\n1 3\n")
        assert nx_stc.read_graph(tmp_path / name).number_of_edges() == edges


def test_defaults_and_line_ends_cost_no_more_than_the_file():
    keys = "".join(
        f'<key id="k{i}" for="edge" attr.name="a{i}"><default>{i}</default></key>'
        for i in range(900)
    )
    G = read(graphml('<edge source="a" target="b"/>' * 900, keys), weight="a7")
    assert [data for *_, data in G.edges(data=True)] == [{"a7": 7}] * 900
    label = "\n" * 10**6
    assert list(read(f'graph [ node [ id 1 note "{label}" ] ]')) == ["1"]


def test_a_byte_that_does_not_decode_is_refused_in_any_column():
    text = "from,to,note\na,b,Köln\n".encode("cp1252")
    with pytest.raises(ValueError, match="line 2: the byte 0xf6"):
        read(text)
    assert read(text, encoding="cp1252")["a"]["b"] == {"note": "Köln"}
    xml = graphml('<edge source="a" target="b"><data key="x">Köln</data></edge>')
    declared = f'<?xml version="1.0" encoding="ISO-8859-1"?>{xml}'
    assert read(declared.encode("latin-1"))["a"]["b"] == {"x": "Köln"}


def test_a_title_above_a_matrix_is_no_graph_and_its_labels_are_no_title():
    rows = [
        ["", *"abcd"],
        ["a", 0, 1, 2, 0],
        ["b", 1, 0, 3, 7],
        ["c", 2, 3, 0, 1],
        ["d", 0, 7, 1, 0],
    ]
    assert pairs(read("Report,,,,\n,,,,\n" + table(rows, ","))) == "a-b a-c b-c b-d c-d"
    with pytest.raises(ValueError, match="looks like a matrix"):
        read(table((row[::-1] for row in rows), ","))
