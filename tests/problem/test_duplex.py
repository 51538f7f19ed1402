"""Links whose directions each have the whole capacity."""

import csv
import json
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given

import igraph_backend
import nx_stc
from nx_stc._cli.main import main
from tests.support import brute_force
from tests.support.checker.proofs import resealed
from tests.support.harness import ROWS, solving_by
from tests.support.models import cases
from tests.support.results import through_json
from tests.support.strategies import array_graphs, blocks

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute")

SMALL = blocks(max_nodes=6) | array_graphs(max_nodes=7, max_edges=10, connected=False)
PATH, THERE_AND_BACK = nx.path_graph("abc"), [("a", "c", 5), ("c", "a", 3), ("c", "b", 4)]


@given(cases(SMALL, demands=True, duplex=True))
def test_the_optimum_is_that_of_all_trees_and_can_be_certified(case):
    assume((optimum := case.optimum()) is not None)
    result = nx_stc.solve(case.G, None, **case.keywords)
    assert result.lower == result.upper == float(optimum)
    assert case.congestion([key for *_, key in result.edges]) == optimum
    assert nx_stc.is_stc_k(case.G, result.upper, **case.keywords)
    assert not nx_stc.is_stc_k(case.G, result.upper * 0.9999 - 1e-9, **case.keywords)
    proved = through_json(nx_stc.certify(case.G, through_json(result)))
    assert nx_stc.verify(case.G, proved, strict=True, **case.keywords).lower_rechecked


@given(cases(SMALL, demands=True, partition=False, duplex=True))
def test_floats_give_the_heavier_direction_too(case):
    assume(case.optimum() is not None)
    rng = random.Random(len(case.demands))
    case.demands[:] = [(u, v, amount * rng.random()) for u, v, amount in case.demands]
    result = nx_stc.solve(case.G, None, **case.keywords)
    assert result.lower == result.upper == pytest.approx(float(case.optimum()))
    assert nx_stc.verify(case.G, through_json(nx_stc.certify(case.G, result))).lower_rechecked


@pytest.mark.parametrize("seed", range(6))
def test_a_proof_beyond_brute_force_is_checked_and_no_other_model_takes_it(seed):
    G, rng = nx.random_regular_graph(3, 14, seed=seed), random.Random(seed)
    demands = [(u, v, rng.randint(1, 9)) for u in G for v in G if u != v]
    result = nx_stc.certify(G, nx_stc.solve(G, None, demands=demands, duplex=True))
    edges = [(u, v, 0, 0) for u, v in result.edges]
    assert max(map(max, brute_force.each_way(edges, range(13), demands))) == result.upper
    assert "heavier direction" in str(nx_stc.verify(G, result, strict=True))
    with pytest.raises(nx_stc.VerificationError, match="the result is for duplex"):
        nx_stc.verify(G, result, demands=demands)
    with pytest.raises(nx_stc.VerificationError, match="other demands"):
        nx_stc.verify(G, result, demands=[(v, u, x) for u, v, x in demands], duplex=True)
    with pytest.raises(nx_stc.VerificationError, match="not for duplex"):
        nx_stc.verify(G, nx_stc.solve(G, demands=demands), demands=demands, duplex=True)


def test_a_proof_may_not_turn_a_demand_round():
    G = nx.petersen_graph()
    demands = [(u, v, 1 + (u < v)) for u in G for v in G if u != v]
    with solving_by(ROWS["annealing"], ROWS["bonds"]):
        claims = through_json(nx_stc.certify(G, nx_stc.solve(G, demands=demands, duplex=True)))
    row = next(row for row in claims["certificate"]["traffic"] if row[2] == 2)
    twin = next(other for other in claims["certificate"]["traffic"] if other[:2] == row[1::-1])
    row[2], twin[2] = twin[2], row[2]
    with pytest.raises(nx_stc.VerificationError, match="overstates a direction"):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize(
    ("demands", "expected"),
    [
        (THERE_AND_BACK, [5, 7]),
        (nx.DiGraph([(u, v, {"weight": x}) for u, v, x in THERE_AND_BACK]), [5, 7]),
        ({"a": {"c": 5}, "c": {"a": 3, "b": 4}}, [5, 7]),
        (nx.Graph([("a", "c", {"weight": 5}), ("c", "b", {"weight": 4})]), [5, 9]),
        (igraph.Graph.TupleList([("a", "c", 5), ("c", "b", 4)], weights=True), [5, 9]),
    ],
)
def test_a_demand_has_a_direction_unless_it_is_an_edge_of_an_undirected_graph(demands, expected):
    loads = nx_stc.edge_congestion(PATH, PATH, demands=demands, duplex=True)
    assert list(loads.values()) == expected
    assert all(type(load) is int for load in loads.values())
    (result,) = nx_stc.solve_many([PATH], demands=demands, duplex=True, workers=1)
    assert result.upper == expected[1]
    assert nx_stc.verify(PATH, result, demands=demands, duplex=True)


def test_an_edge_sends_its_own_weight_each_way():
    G = nx.path_graph(2)
    G[0][1]["w"] = 3
    assert nx_stc.spanning_tree_congestion(G, "w", duplex=True) == 3
    assert nx_stc.verify(G, nx_stc.solve(G, weight="w"), weight="w", duplex=True)
    assert nx_stc.tree_congestion(G, G, "w", demands=[(0, 1, 4), (1, 0, 1)], duplex=True) == 7


def test_igraph_takes_it_and_a_matrix_sends_from_row_to_column():
    G, matrix = igraph.Graph.Ring(4), np.triu(np.ones((4, 4), int)) * 3 + np.tri(4, dtype=int)
    tree = igraph_backend.minimum_congestion_spanning_tree(G, demands=matrix, duplex=True)
    assert igraph_backend.tree_congestion(G, tree, demands=matrix, duplex=True) == 9
    assert nx.spanning_tree_congestion(G.to_networkx(), demands=matrix, duplex=True) == 9


def test_what_it_cannot_go_with_is_refused():
    model = {"demands": THERE_AND_BACK, "duplex": True}
    for other, message in ({"p": 2}, "finite p"), ({"method": "cp-sat"}, "does not take duplex"):
        with pytest.raises(nx.NetworkXNotImplemented, match=message):
            nx_stc.solve(PATH, **model, **other)
    for call in nx_stc.solve, lambda G, **model: nx_stc.verify(G, nx_stc.solve(G), **model):
        with pytest.raises(TypeError, match="duplex must be True or False"):
            call(PATH, **model | {"duplex": "half"})
    claims = through_json(nx_stc.solve(PATH, **model))
    for change in {"duplex": 1}, {"demands": None}, {"p": 2}:
        with pytest.raises(nx_stc.VerificationError, match="`duplex` must be true"):
            nx_stc.verify(PATH, claims | {"certificate": claims["certificate"] | change})


UNDIRECTED = nx.Graph([("1", "3", {"weight": 5}), ("3", "2", {"weight": 4})])
FILES = {
    "list.csv": ("from,to,amount\n3,2,4\n1,3,5\n3,1,3\n", "3 -> 2 carries 7"),
    "swapped.csv": ("to,from,amount\n2,3,4\n3,1,5\n1,3,3\n", "3 -> 2 carries 7"),
    "matrix.csv": ("node,1,2,3\n1,0,0,5\n2,0,0,0\n3,3,4,0\n", "3 -> 2 carries 7"),
    "trips.tntp": (
        "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n3 : 5;\nOrigin 3\n1 : 3; 2 : 4;\n",
        "3 -> 2 carries 7",
    ),
    "both.graphml": ("\n".join(nx.generate_graphml(UNDIRECTED)), "2 -> 3 carries 9"),
    "both.mtx": (
        "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 5\n3 2 9\n",
        "2 -> 3 carries 9",
    ),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
def test_a_file_keeps_its_directions_in_the_command_and_in_python(name, tmp_path, capsys):
    (links := tmp_path / "links.edges").write_text("1 2\n2 3\n")
    (demands := tmp_path / name).write_text(FILES[name][0])
    flags = [str(links), "--demands", str(demands), "--duplex"]
    assert main(["solve", *flags, "--output", str(tmp_path / "tree.csv")]) == 0
    assert f"busiest link: {FILES[name][1]}" in capsys.readouterr().out
    *_, row = csv.DictReader((tmp_path / "tree.csv").read_text().splitlines())
    assert "{busy_from} -> {busy_to} carries {congestion}".format(**row) in (
        FILES[name][1],
        FILES[name][1] + ".0",
    )
    assert main(["solve", *flags, "--json"]) == 0
    (result := tmp_path / "result.json").write_text(capsys.readouterr().out)
    assert main(["verify", flags[0], str(result), *flags[1:]]) == 0
    assert main(["verify", flags[0], str(result), *flags[1:-1]]) == 1
    G = nx_stc.read_graph(links)
    model = {"demands": nx_stc.read_graph(demands, repeats="keep"), "duplex": True}
    assert nx_stc.solve(G, **model).upper == int(FILES[name][1][-1])
    assert nx_stc.verify(G, json.loads(result.read_text()), **model)


def test_a_graph_from_a_file_is_refused_once_it_has_lost_the_directions(tmp_path):
    (path := tmp_path / "list.csv").write_text(FILES["list.csv"][0])
    demands, G = nx_stc.read_graph(path, repeats="keep"), nx.path_graph("123")
    demands.add_edge("1", "2", amount=1)
    with pytest.raises(ValueError, match="lost its file's directions"):
        nx_stc.solve(G, demands=demands, duplex=True)
    with pytest.raises(nx_stc.VerificationError, match="lost their directions"):
        nx_stc.verify(G, nx_stc.solve(G), demands=demands, duplex=True)


def test_a_batch_records_it(tmp_path, capsys):
    (graphs := tmp_path / "graphs.g6").write_bytes(nx.to_graph6_bytes(nx.path_graph(3)))
    (demands := tmp_path / "list.csv").write_text("from,to,amount\n0,2,5\n2,0,3\n")
    assert main(["batch", str(graphs), "--demands", str(demands), "--duplex", "--certify"]) == 0
    row = json.loads(capsys.readouterr().out)
    assert (row["upper"], row["options"]["duplex"], row["lower_rechecked"]) == (5, True, True)


def test_a_picture_has_an_arrow_for_each_busy_direction():
    from matplotlib.figure import Figure
    from matplotlib.quiver import Quiver

    result = nx_stc.solve(PATH, demands=THERE_AND_BACK, duplex=True)
    ax = nx_stc.draw(PATH, result, Figure().add_subplot(), pos=[(0, 0), (1, 0), (2, 0)])
    (arrows,) = (artist for artist in ax.collections if isinstance(artist, Quiver))
    assert sorted(zip(arrows.X, arrows.U, strict=True)) == [(0.5, 1), (1.5, -1)]
