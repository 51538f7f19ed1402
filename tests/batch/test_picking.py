"""A census as a filter, rechecked as a whole, and from text in Python."""

import gzip
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support import brute_force


def code(G, write=nx.to_graph6_bytes):
    return write(G, header=False).decode()


SMALL = [*nx.graph_atlas_g()[1:209], nx.petersen_graph()]
VALUES = [brute_force.stc([(u, v, 1, 1) for u, v in G.edges]) for G in SMALL]
#: With graphs that the kernel for small ones does not take.
LINES = [
    *map(code, SMALL),
    *(code(G, nx.to_sparse6_bytes) for G in SMALL[::9]),
    code(nx.complete_graph(16)),
]
STC = [*VALUES, *VALUES[::9], 15]


@pytest.mark.parametrize(
    ("word", "least", "most"),
    [
        ("4", 4, 4),
        (":3", 0, 3),
        ("5:", 5, 99),
        ("2:4", 2, 4),
        ("0", 0, 0),
        ("2.5:3.5", 3, 3),
        ("70:", 70, 70),
        (":", 0, 99),
    ],
)
def test_pick_writes_the_graphs_in_its_range_unchanged(tmp_path, capfd, word, least, most):
    (file := tmp_path / "in.g6").write_text("".join(LINES))
    assert main(["batch", str(file), "--pick", word, "--workers", "1"]) == 0
    assert capfd.readouterr().out == "".join(
        x for x, k in zip(LINES, STC, strict=True) if least <= k <= most
    )


def test_pick_takes_weights_and_writes_a_file(tmp_path):
    triangles = [
        nx.Graph([(0, 1, {"w": w}), (1, 2, {"w": 0.1}), (0, 2, {"w": 0.1})])
        for w in (0.1, 0.2, 0.7)
    ]
    lines = [json.dumps(nx.node_link_data(G, edges="edges")) + "\n" for G in triangles]
    (file := tmp_path / "in.jsonl").write_text("".join(lines))
    flags = ["--weight", "w", "--output", str(out := tmp_path / "out"), "--workers", "1"]
    assert main(["batch", str(file), "--pick", "0.3:0.79", *flags]) == 0
    assert out.read_text() == lines[1]


def test_pick_names_what_it_cannot_decide_and_decides_no_more_than_it_must(tmp_path, capfd):
    (file := tmp_path / "in.g6").write_text(line := code(nx.random_regular_graph(3, 400, seed=1)))
    assert main(["batch", str(file), "--pick", "10:80", "--workers", "1"]) == 0
    assert capfd.readouterr().out == line
    assert main(["batch", str(file), "--pick", "45:", "--time-limit", "0.2"]) == 3
    out, err = capfd.readouterr()
    assert (out, "undecided: graph 0" in err) == ("", True)
    file.write_text("Bw\nB!\nBw\n")
    assert main(["batch", str(file), "--pick", "2"]) == 2
    assert capfd.readouterr().out == "Bw\nBw\n"


@pytest.mark.parametrize("word", ["", "x", "5:4", "1:2:3", "nan", "inf"])
def test_a_bad_range_is_refused(word, capsys):
    with pytest.raises(SystemExit):
        main(["batch", "-", "--pick", word])
    assert "no range" in capsys.readouterr().err


@pytest.fixture(scope="module")
def census(tmp_path_factory):
    (graphs := tmp_path_factory.mktemp("census") / "in.g6").write_text("".join(LINES[-60:]))
    rows = graphs.with_name("rows")
    assert main(["batch", str(graphs), "--certify", "--output", str(rows)]) == 0
    return str(graphs), rows.read_text().splitlines(keepends=True)


def test_a_whole_census_is_rechecked_in_one_call(census, tmp_path, capsys):
    (file := tmp_path / "rows.gz").write_bytes(gzip.compress("".join(census[1]).encode()))
    assert main(["verify", census[0], str(file), "--unweighted"]) == 0
    assert "The values of 60 hold: " in (out := capsys.readouterr().out)
    assert f"{STC[-60:].count(4)} with 4, " in out


def test_rows_are_known_in_any_order_of_their_keys(census, tmp_path):
    rows = [json.dumps(json.loads(row), sort_keys=True) for row in census[1]]
    (file := tmp_path / "rows").write_text("\n".join(rows))
    assert main(["verify", census[0], str(file)]) == 0


def changed(rows, i, **keys):
    return [*rows[:i], json.dumps(json.loads(rows[i]) | keys) + "\n", *rows[i + 1 :]]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda rows: rows[:7] + rows[8:], "row 8: the row of graph 8 comes too soon"),
        (lambda rows: rows[:8] + rows[7:], "row 9: the row of graph 7 is doubled"),
        (lambda rows: rows[:-1], "end after 59"),
        (lambda rows: rows + rows[-1:], "more rows"),
        (lambda rows: [*rows[:-1], rows[-1][:50]], "no row of batch"),
        (lambda rows: changed(rows[:8] + rows[7:8] + rows[9:], 8, index=8), "another graph"),
        (lambda rows: changed(rows, 30, lower=1, upper=1), "row 31: the tree has congestion"),
        (
            lambda rows: changed(
                rows, 9, certificate=json.loads(rows[9])["certificate"] | {"p": 1}
            ),
            "another problem",
        ),
    ],
)
def test_a_missing_doubled_or_false_row_is_rejected(census, tmp_path, capsys, spoil, cause):
    (file := tmp_path / "rows").write_text("".join(spoil(census[1])))
    assert main(["verify", census[0], str(file)]) == 1
    assert cause in capsys.readouterr().err


def test_rows_without_proofs_do_not_pass(census, tmp_path, capsys):
    rows = str(tmp_path / "rows")
    assert main(["batch", census[0], "--output", rows]) == 0
    assert main(["verify", census[0], rows]) == 3
    assert "60 have no certificate" in capsys.readouterr().out
    assert main(["verify", census[0], rows, "--strict"]) == 1


@pytest.mark.parametrize(
    "where", [{"workers": 1}, {"workers": 2}, {"executor": ThreadPoolExecutor(2)}]
)
def test_solve_many_takes_lines_among_graphs(where):
    given = [*LINES, LINES[20].strip().encode(), ">>graph6<<Bw", nx.cycle_graph(5), "B!", ""]
    *results, bad, empty = nx_stc.solve_many(given, **where)
    assert [result.upper for result in results] == [*STC, STC[20], 2, 2]
    assert isinstance(bad, ValueError)
    assert isinstance(empty, ValueError)


def test_the_result_of_a_line_is_whole():
    G = nx.petersen_graph()
    (result,) = pickle.loads(pickle.dumps(list(nx_stc.solve_many([code(G)], workers=1))))
    assert nx_stc.tree_congestion(G, result.tree) == result.log[-1].upper == 5
    assert result.to_dict()["reason"] == result.reason
    assert nx_stc.verify(G, nx_stc.certify(G, result))
    (doubled,) = nx_stc.solve_many([code(G)], weight=lambda *_: 2, workers=2)
    assert doubled.upper == 10
    with pytest.raises(TypeError, match="not one graph"):
        nx_stc.solve_many(code(G))
