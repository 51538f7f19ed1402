"""Tables with more than one possible reading: the right one is taken, or none."""

import re
import shlex

import networkx as nx
import pytest

import nx_stc
from tests.support.files import pairs, read, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINKS = ["hub1 hub2", "hub1 east", "hub1 west", "hub2 east", "hub2 west", "east west"]
K4 = "east-hub1 east-hub2 east-west hub1-hub2 hub1-west hub2-west"
#: Each letter is a column of the six links. A capital belongs to the second end.
COLUMNS = {
    "n": [link.split()[0] for link in LINKS],
    "N": [link.split()[1] for link in LINKS],
    "p": ["xe0", "xe1", "xe2", "xe1", "xe2", "xe5"],
    "P": ["xe0", "xe8", "xe8", "xe9", "xe9", "xe5"],
    "s": ["Gi0/1", "Gi0/2", "Gi0/3", "Gi0/2", "Gi0/3", "Gi0/4"],
    "S": ["Gi0/1", "Gi0/1", "Gi0/1", "Gi0/2", "Gi0/2", "Gi0/3"],
    "q": [1, 2, 3, 2, 3, 4],
    "Q": [2, 1, 1, 3, 2, 3],
    "v": [110, 110, 110, 20, 20, 10],
    "V": [20, 10, 10, 10, 10, 10],
    "r": ["north", "north", "north", "south", "south", "coast"],
    "R": ["south", "coast", "coast", "coast", "coast", "coast"],
    "d": [f"2024-03-0{day}" for day in (1, 2, 2, 3, 4, 5)],
    "D": [f"2024-03-0{day}" for day in (2, 3, 4, 4, 5, 6)],
    "x": [50.1, 50.1, 50.1, 51.25, 51.25, 49.5],
    "X": [51.25, 49.5, 48.75, 49.5, 48.75, 48.75],
    "i": range(101, 107),
    "c": [f"cable{i}" for i in range(6)],
    "k": ["fibre"] * 6,
    "w": [40, 10, 10, 10, 10, 1],
}


def cables(header, letters):
    rows = zip(*map(COLUMNS.get, letters), strict=True)
    return (header and f"{header}\n") + table(rows, ",")


def offered(text):
    """The graphs that the flags in the refusal lead to."""
    with pytest.raises(ValueError, match="--columns") as refusal:
        read(text)
    flags = re.findall(r"--columns (.*?) \(", str(refusal.value))
    return [pairs(read(text, columns=shlex.split(flag))) for flag in flags]


@pytest.mark.parametrize(
    ("header", "letters"),
    [
        ("StartDevice,StartPort,EndDevice,EndPort,Gbps", "npNPw"),
        ("src_if,src_hostname,dst_if,dst_hostname", "snSN"),
        ("srcport,dstport,srcswitch,dstswitch", "qQnN"),
        ("from_p,from_tower,to_p,to_tower", "pnPN"),
        ("Cable,A Device,A Port,Z Device,Z Port,Speed", "cnqNQw"),
        ("Hostname,Local Intf,Neighbor,Port ID,Speed", "nsNSw"),
        ("side_a_device,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name", "nkpNkP"),
        ("Hostname,Interface,Neighbor,Neighbor Interface", "nsNS"),
        ("device,port,device,port", "npNP"),
        ("Rechner,Anschluss,Gegenstelle,Buchse", "npNP"),
        ("local,remote", "nN"),
        ("Person,Friend", "nN"),
        ("A side,,B side,\nDevice,Port,Device,Port", "npNP"),
        ("u,v", "nN"),
        ("x,y,src_port,dst_port", "nNqQ"),
        ("src_port,dst_port,src_ip,dst_ip", "qQnN"),
        ("protein_a,protein_b,source_group,target_group", "nNrR"),
        ("von,nach,Art", "nNk"),
        ("Switch,Uplink device", "nN"),
        ("from_bus,to_bus,from_kv,to_kv", "nNvV"),
        ("start,end,station_a,station_b,km", "dDnNw"),
        ("from,to,u,v,km", "dDnNw"),
        ("started_at,ended_at,start_station_name,end_station_name", "dDnN"),
        ("start_lat,end_lat,start_place,end_place", "xXnN"),
        ("u,v,start,end", "nNqQ"),
        ("Nummer,Art,Anfang,Schluss,Länge", "iknNw"),
        ("trafo,hv_bus,lv_bus,vn_hv_kv,vn_lv_kv", "inNvV"),
        ("source,target,source_host,target_host", "nNrR"),
        ("from_id,to_id,from_name,to_name", "nNnN"),
        ("from_port,to_port,tonnes", "nNw"),
        ("town,other,cost1,cost2", "nNqQ"),
        ("", "inN"),
        ("", "nNqQ"),
        ("", "nNrR"),
    ],
)
def test_the_ends_are_found_where_the_facts_decide(header, letters):
    assert pairs(read(cables(header, letters))) == K4


@pytest.mark.parametrize(
    ("header", "letters"),
    [
        ("from_city,to_city,from_airport,to_airport", "rRnN"),
        ("from_u,to_u,from_pylon,to_pylon", "vVnN"),
        ("source_area,target_area,source_tower,target_tower", "rRnN"),
        ("", "npNP"),
        ("", "nkpNkP"),
        ("", "pPnN"),
        ("", "dDnN"),
        ("", "cknN"),
        ("0,1,2,3", "npNP"),
    ],
)
def test_a_refusal_offers_the_flag_that_leads_to_the_graph(header, letters):
    assert K4 in offered(cables(header, letters))


@pytest.mark.parametrize("first", ["2024-03-0{}", "170000000{}"])
def test_a_time_before_numbered_ends_is_no_node(first):
    rows = [(first.format(t), u, v) for t, u, v in [(1, 1, 2), (1, 2, 3), (2, 3, 1)]]
    assert offered(table(rows, " "))[0] == "1-2 1-3 2-3"


def test_a_header_is_no_link_when_positions_name_the_ends():
    text = cables("Device,Interface,Connected to,Far end", "npNP")
    assert pairs(read(text, columns=(1, 3))) == K4


@pytest.mark.parametrize(
    "text",
    [
        "router_a router_b\nrouter_c router_d\n",
        "switch host\nhost n1\nn1 n2\nn2 n3\n",
        "left right\nright top\n",
        "n0,n1\nann,bob\nn1,n2\nn2,n3\nn3,n1\n",
    ],
)
def test_nodes_may_be_named_like_columns(text):
    assert read(text).number_of_edges() == text.count("\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("| from | to |\n|---|:--|\n| a | b |\n| b | c |\n", "a-b b-c"),
        ("```\nfrom,to,km\n-,-,-\na,b,1\nb,c,2\n```\n", "a-b b-c"),
        ("id,from,to\n7,1,2\n8,2,3\nTotal,3,5\n", "1-2 2-3"),
        ("from,to,km\na,b,1\nb,c,2\nSum,,3\n", "a-b b-c"),
        ("a b 1\nsum b 2\n", "a-b b-sum"),
        ('a "(b"\n', "(b-a"),
        ('"(a" "b)"\n"(a" c\n', "(a-b) (a-c"),
        ("Bonn (Nord),Ems [old]\nEms [old],(x)\n", "(x)-Ems [old] Bonn (Nord)-Ems [old]"),
        ("# nodes 4\n# edges 3\n# links\na x\nb y\n\n# cables\na b\n", "a-b a-x b-y"),
    ],
)
def test_one_table_may_have_rulers_brackets_and_parts(text, expected):
    assert pairs(read(text)) == expected


def test_the_advice_for_an_npz_archive_leads_to_the_graph(tmp_path, monkeypatch):
    scipy = pytest.importorskip("scipy")
    monkeypatch.chdir(tmp_path)
    scipy.sparse.save_npz("g.npz", nx.to_scipy_sparse_array(nx.path_graph(3)))
    with pytest.raises(ValueError, match="npz array as Matrix Market"):
        nx_stc.read_graph("g.npz")
    scipy.io.mmwrite("graph.mtx", scipy.sparse.load_npz("g.npz"))
    assert pairs(nx_stc.read_graph("graph.mtx")) == "1-2 2-3"


def test_the_advice_for_several_tables_and_for_colons_leads_to_the_graph(tmp_path):
    nodes, links = "NODES 2\nlabel x y\na 0 0\nb 1 1\n\n", "EDGES 1\nlabel src dest\nl a b\n"
    (path := tmp_path / "net.graph").write_text(nodes + links)
    with pytest.raises(ValueError, match=r"line 7: .*keep only the table of links"):
        nx_stc.read_graph(path)
    path.write_text(links)
    assert pairs(nx_stc.read_graph(path)) == "a-b"
    with pytest.raises(ValueError, match="only spaces between, and add --format adjacency"):
        read(text := "a: b, c\nb: c, d\n")
    assert pairs(read(re.sub("[:,]", "", text), format="adjacency")) == "a-b a-c b-c b-d"


@pytest.mark.parametrize(
    ("header", "letters", "weight", "note"),
    [
        (
            "from_sw,from_port,to_sw,to_port,Gbps",
            "npNPw",
            "gbps",
            "'from_sw' and 'to_sw'; the weight is 'Gbps'; ignored: 'from_port', 'to_port'",
        ),
        ("town,other,km", "nNw", None, "'town' and 'other'; ignored: 'km'"),
        ("", "nNwk", "3", "column 1 and column 2; the weight is column 3; ignored: column 4"),
    ],
)
def test_one_note_says_what_the_columns_were_read_as(header, letters, weight, note, recwarn):
    read(cables(header, letters), weight=weight)
    notes = [str(x.message) for x in recwarn if "the ends are" in str(x.message)]
    assert notes == [f"the input: the ends are {note}; --columns picks other ends"]


@pytest.mark.parametrize(
    ("header", "letters", "options"),
    [
        ("id,source,target,kind", "inNk", {}),
        ("from_bus,to_bus,km", "nNw", {}),
        ("", "nN", {}),
        ("", "nNw", {"format": "edgelist"}),
        ("", "npNP", {"columns": (1, 3)}),
    ],
)
def test_columns_that_are_named_need_no_note(header, letters, options, recwarn):
    assert (pairs(read(cables(header, letters), **options)), recwarn.list) == (K4, [])


def test_of_two_ways_to_name_one_graph_the_surest_is_taken():
    rows = "1,2,a,b\n2,3,b,c\n"
    assert pairs(read(f"from_bus,to_bus,source_name,target_name\n{rows}")) == "a-b b-c"
    assert pairs(read(f"from_id,to_id,from_name,to_name\n{rows}")) == "1-2 2-3"
    assert pairs(read(rows)) == "1-2 2-3"


def test_nodes_may_look_like_measurements():
    assert pairs(read("gene1,gene2,weight\n1.1,1.2,5\n1.2,2.1,7\n")) == "1.1-1.2 1.2-2.1"


def test_any_column_may_be_named_as_an_end():
    assert pairs(read("a b {}\n", columns=(1, 3))) == "a-{}"


@pytest.mark.parametrize(
    "text",
    [
        "leaf,leaf_port,spine,spine_port\na,eth1,x,eth1\na,eth2,y,eth1\nb,eth1,x,eth2\n",
        "a eth1 x eth1\na eth2 y eth1\nb eth1 x eth2\n",
    ],
)
def test_ends_that_share_no_names_are_offered_too(text):
    assert "a-x a-y b-x" in offered(text)


def test_an_arrow_is_no_node():
    assert offered("0 -> 1 5\n1 -> 2 7\n")[0] == "0-1 1-2"
