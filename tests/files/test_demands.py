"""Files of demands, in the command and in Python."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support.files import read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATH = "from,to\na,b\nb,c\nc,d\n"


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """The value on a path, which is its own tree, or None; and the notes or the refusal."""
    monkeypatch.chdir(tmp_path)

    def run(demands, flags="", links=PATH):
        Path("links.csv").write_text(links)
        Path("demands.csv").write_text(demands)
        with warnings.catch_warnings(action="always"):
            status = main(f"solve links.csv --demands demands.csv --workers 1 {flags}".split())
        out, err = capsys.readouterr()
        return None if status else float(out.splitlines()[1].split()[2]), err

    return run


@pytest.mark.parametrize(
    "matrix",
    [
        "site,a,b,c\na,0,1,2\nb,0,0,3\nc,4,0,0\nTotal,4,1,5\n",
        "site,a,b,c,Sum\na,0,1,2,3\nb,0,0,3,3\nc,4,0,0,4\n",
        ",a,b,c,All\na,,1,2,3\nb,,,3,3\nc,4,,,4\nAll,4,1,5,10\n",
        "a b c total\na 0 1 2 3\nb 0 0 3 3\nc 4 0 0 4\ntotal 4 1 5 10\n",
        "Peak hour\nfrom/to;c;d\na;1;2\nb;6;0\n",
        ",b,c,d\na,0,4,5\n",
        "site,c,d,Grand Total\na,1,2,3\nb,6,,6\nGrand Total,7,2,9\n",
    ],
)
def test_matrices_with_totals_or_with_other_rows_than_columns(solve, matrix):
    assert solve(matrix)[0] == 9


def test_a_misspelt_label_of_a_matrix_is_named(solve):
    assert "node 'B', which is not in the graph" in solve("site,B,C,D\na,1,2,3\nb,0,1,1\n")[1]


def test_a_gap_in_a_matrix_is_never_silently_no_traffic(solve):
    matrix = ",a,b,c\na,{},1,{}\nb,0,0,3\nc,4,0,0\n"
    assert solve(matrix.format("#N/A", "-")) == (7, "")
    value, note = solve(matrix.format(0, "NaN"))
    assert (value, "line 2: NaN in the matrix" in note) == (7, True)
    for gap in "#N/A", "#DIV/0!", "?", "inf":
        value, refusal = solve(matrix.format(0, gap))
        assert (value, gap in refusal) == (None, True)


@pytest.mark.parametrize(
    ("demands", "value", "note"),
    [
        ("flow_id,src,dst\n101,a,b\n205,a,c\n", 2, "ignored: 'flow_id'"),
        ("flow,src,dst\n7,a,b\n8,a,c\n", 2, "ignored: 'flow'"),
        ("src,dst,FlowID\na,b,7\na,c,9\n", 2, "ignored: 'FlowID'"),
        ("No.,src,dst,Mbps\n1,a,b,7\n2,a,c,8\n", 15, "the amount is 'Mbps'; ignored: 'No.'"),
        ("from,to,class,volume\na,b,gold,1\na,c,tin,2\n", 3, "the amount is 'volume'"),
        ("from,to,2024\na,b,1\na,c,2\n", 3, "the amount is '2024'"),
        ("from,to,vlan,trips per year\na,b,7,1\na,c,8,2\n", 3, "the amount is 'trips per year'"),
        ("gbps,from,to\n1,a,b\n2,a,c\n", 3, "the amount is 'gbps'"),
        ("DEMANDS 2\nlabel src dest bw\nd1 a b 5\nd2 a c 4\n", 9, "the amount is 'bw'"),
        ("a b 5\na c 4\n", 9, "the ends are column 1 and column 2; the amount is column 3"),
    ],
)
def test_a_note_says_where_the_amounts_were_found(solve, demands, value, note):
    found, notes = solve(demands)
    assert (found, note in notes) == (value, True)


def test_a_flag_names_the_amounts(solve):
    demands = "from,to,day,night\na,b,1,20\na,c,2,30\n"
    assert "name one with --amount" in solve(demands)[1]
    assert [solve(demands, f"--amount {x}") for x in ("Day", 4)] == [(3, ""), (50, "")]
    assert solve("a b 1 20\na c 2 30\n", "--amount 4")[0] == 50
    assert "no edge has the attribute 'noon'" in solve(demands, "--amount noon")[1]
    assert main(["solve", "links.csv", "--amount", "day"]) == 2


@pytest.mark.parametrize(
    "loads",
    [
        "bus,kw\n2,3\n3,4\n4,4\n",
        "bus,kw,kvar\n1,0,0\n2,100,60\n3,90,40\n4,1,2\n",
        ",name,bus,p_mw,q_mvar\n0,,2,0.1,0.05\n1,,3,0.2,0.1\n",
        "Knoten;Last\n2;30\n3;40\n",
        "2 100\n3 90\n",
    ],
)
def test_loads_are_no_demands_and_the_advice_makes_them_so(solve, loads):
    links = "1 2\n2 3\n3 4\n"
    value, refusal = solve(loads, links=links)
    assert (value, "a table of loads" in refusal) == (None, True)
    assert solve("source target amount\n1 2 100\n1 3 90\n", links=links)[0] == 190


@pytest.mark.parametrize(
    "matrix", ["0 1 2 3 1 0 1 1 2 2 0 1 1 1 1 0\n", "0 1 2 3\n1 0 1 1\n2 2 0 1\n1 1 1 0\n4 4 4 5\n"]
)
def test_a_matrix_out_of_shape_is_refused_as_one(solve, matrix):
    value, refusal = solve(matrix, links="0 1\n1 2\n2 3\n")
    assert (value, "matrix" in refusal) == (None, True)


SPEEDS = "from,to,speed,gbps\na,b,10G,10\nb,c,1G,1\nc,d,inf,inf\n"
FILES = [
    "from,to,amount\na,c,5\nc,a,5\nd,b,2\nb,d,3\n",
    "from,to,Mbps\na,c,5\nb,d,2\n",
    "flow_id,from,to\n7,a,c\n9,c,a\n",
    ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    ",a,b,c,Total\na,0,1,2,3\nb,5,0,3,8\nc,2,3,0,5\nTotal,7,4,5,16\n",
    "a c {'demand': 4}\nc a {'demand': 1}\n",
    "from,to,amount\na,c,2G\nc,a,500M\n",
]


@pytest.mark.parametrize("backend", [None, "stc_igraph"])
@pytest.mark.parametrize("text", FILES)
def test_python_finds_what_the_command_finds(solve, text, backend):
    value, _ = solve(text)
    G, demands = (nx_stc.read_graph(f"{x}.csv", backend=backend) for x in ("links", "demands"))
    result = nx_stc.solve(G, demands=demands)
    (other,) = nx_stc.solve_many([G], demands=demands, workers=1)
    assert result.upper == other.upper == value
    assert nx_stc.verify(G, result, demands=demands).lower_rechecked


def test_a_matrix_without_labels_goes_by_the_nodes_in_python_too(solve):
    value, _ = solve(
        "0,0,3,0,0\n0,0,0,0,0\n4,0,0,0,1\n" + "0,0,0,0,0\n" * 2, links="1 2\n2 3\n3 4\n4 5"
    )
    G, demands = nx_stc.read_graph("links.csv"), nx_stc.read_graph("demands.csv")
    assert nx_stc.solve(G, demands=demands).upper == value == 7
    assert next(nx_stc.solve_many([G], demands=demands, workers=1)).upper == 7


def test_demands_that_were_changed_or_copied_count_as_they_are_now():
    G, demands = read(PATH), read("from,to,gbps\na,c,5\n")
    demands["a"]["c"]["gbps"] = 6
    assert nx_stc.spanning_tree_congestion(G, demands=demands) == 6
    with pytest.raises(ValueError, match=r"has \['gbps'\], but no 'weight'"):
        nx_stc.spanning_tree_congestion(G, demands=demands.copy())
    with pytest.raises(ValueError, match="no 'weight'"):
        nx_stc.verify(G, nx_stc.solve(G), demands=demands.copy())
    for twin in (
        read(FILES[0], repeats="keep").copy(),
        pickle.loads(pickle.dumps(read(FILES[0], combine="sum"))),
    ):
        result = nx_stc.solve(G, demands=twin)
        assert (result.upper, nx_stc.verify(G, result, demands=twin).lower_rechecked) == (15, True)
    assert nx_stc.spanning_tree_congestion(G, demands=read(FILES[0], combine="max")) == 8
    (merged := read(FILES[0])).remove_edge("b", "d")
    with pytest.raises(ValueError, match="repeats='keep'"):
        nx_stc.solve(G, demands=merged)
    assert b"nx_stc" not in pickle.dumps(merged)


@pytest.mark.parametrize(
    ("capacity", "amount", "value"),
    [
        ("speed", "500 Mbps", 0.5),
        ("gbps", "0.5", 0.5),
        ("speed", "0.5", None),
        ("gbps", "5M", 0.005),
    ],
)
def test_capacities_and_amounts_have_units_both_or_neither(solve, capacity, amount, value):
    found, message = solve(f"from,to,amount\na,d,{amount}\n", f"--capacity {capacity}", SPEEDS)
    assert (found, "have units" in message) == (value, value is None)
    model = {"capacity": capacity, "demands": nx_stc.read_graph("demands.csv")}
    with ThreadPoolExecutor(1) as pool:
        (outcome,) = nx_stc.solve_many([nx_stc.read_graph("links.csv")], pool, **model)
    assert outcome.upper == value if value else "have units" in str(outcome)
