"""The question that is answered is the one that was asked."""

import copy
import csv
import html
import io
import json
import math
import pickle
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pytest

import igraph_backend
import nx_stc
from igraph_backend._interface import backend
from nx_stc._cli.main import main
from tests.support.paths import DATA


def triangle():
    return nx.Graph((u, v, {"gbps": 0.1, "km": 5}) for u, v in nx.cycle_graph(3).edges)


@pytest.mark.parametrize("convert", [nx.Graph, nx.MultiGraph, igraph.Graph.from_networkx])
@pytest.mark.parametrize(
    "model",
    [{key: "typo"} for key in ("weight", "tree_weight", "capacity", "partition")]
    + [{"capacity": "capacity"}, {"capacity": "weight"}],
    ids=str,
)
def test_a_name_that_no_edge_has_is_refused(convert, model):
    G = convert(triangle())
    result = nx_stc.solve(G)
    for call in (
        lambda: nx_stc.is_stc_k(G, 1, **model),
        lambda: nx_stc.tree_congestion(G, result.edges, **model),
        lambda: nx_stc.verify(G, result, **model),
    ):
        with pytest.raises(ValueError, match=r"no edge has the attribute .* have .*'km'"):
            call()


def test_the_usual_names_may_be_absent_and_any_without_edges():
    with warnings.catch_warnings(action="error"):
        result = nx_stc.solve(G := triangle(), weight="weight", tree_weight="tree_weight")
        assert (result.upper, nx_stc.verify(G, result, weight="weight").lower_rechecked) == (
            2,
            True,
        )
        result = nx_stc.solve(G := nx.Graph([(0, 0)]), capacity="any")
        assert nx_stc.verify(G, result, capacity="any").lower_rechecked
        assert nx_stc.least_loss_tree(nx.path_graph(3), 0, load={2: 3}).upper == 18
    with pytest.raises(ValueError, match="no resistance 'resistance'; the lines have 'gbps', 'km'"):
        nx_stc.least_loss_tree(triangle(), 0, load={2: 3})


@pytest.mark.parametrize("name", ["weight", "capacity", "load"])
def test_a_result_that_was_stored_with_such_a_name_still_opens(name, tmp_path):
    stored = json.loads((DATA / "results-v4-absent-names.json").read_text())[name]
    nx.set_edge_attributes(G := nx.cycle_graph(4), 2, "resistance")
    result = nx_stc.certify(G, stored)
    assert result.to_dict()["certificate"]["graph"] == stored["certificate"]["graph"]
    assert nx_stc.verify(G, result).lower_rechecked
    nx_stc.write_report(G, result, tmp_path / "report.html")


def test_a_view_of_a_multigraph_is_the_graph_that_it_shows():
    M = nx.MultiGraph([*nx.complete_graph(5).edges] * 2)
    for view in M.edge_subgraph(list(M.edges)[3:]), nx.restricted_view(M, [], list(M.edges)[:4]):
        result = nx_stc.solve(view)
        assert result.upper == nx_stc.spanning_tree_congestion(view.copy())
        assert sorted(result.edges + result.left_out) == sorted(view.edges)


def test_a_bare_graphblas_matrix_gets_the_line_that_converts_it():
    library = pytest.importorskip("graphblas_algorithms")
    with pytest.raises(TypeError, match=r"graphblas_algorithms.Graph\(G\)"):
        nx_stc.solve(library.Graph.from_networkx(nx.cycle_graph(4)).matrix)


@pytest.mark.parametrize(
    ("solved", "given", "largest"),
    [
        ({"demands": {(0, 2): 5, (2, 0): 3}, "duplex": True}, {}, 5),
        ({"demands": {(0, 2): 5, (2, 0): 3}, "duplex": True}, {"duplex": False}, 8),
        ({"demands": {(0, 2): 5}}, {"demands": None}, 2),
        ({"weight": "km"}, {"weight": None}, 2),
        ({"weight": "km", "tree_weight": "far"}, {"tree_weight": None}, 10),
        ({"weight": "km", "tree_weight": "far"}, {"weight": None}, 2),
        ({"capacity": "gbps"}, {"capacity": None}, 2),
        ({"p": 1}, {"p": math.inf}, 2),
    ],
    ids=str,
)
def test_a_keyword_overrides_a_result_even_with_its_default(solved, given, largest, tmp_path):
    nx.set_edge_attributes(G := triangle(), 7, "far")
    nx_stc.write_tree(G, result := nx_stc.solve(G, **solved), path := tmp_path / "t.csv", **given)
    rows = csv.DictReader(path.read_text().splitlines())
    assert max(float(row["congestion"]) for row in rows) == largest
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    title = nx_stc.draw(G, result, axes, **given).get_title()
    assert title == f"congestion {'' if given else '= '}{largest}"


def test_a_picture_of_an_edited_graph_claims_no_optimum():
    result = nx_stc.solve(G := triangle(), weight="km")
    G.edges[result.left_out[0]]["km"] = 6
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    assert nx_stc.draw(G, result, axes).get_title() == "congestion 11"


def read(text, **settings):
    with warnings.catch_warnings(action="ignore"):
        return nx_stc.read_graph(io.StringIO(text), "csv", **settings)


COPIES = {
    "copy": lambda G: G.copy(),
    "pickle": lambda G: pickle.loads(pickle.dumps(G)),
    "constructor": nx.MultiGraph,
    "relabelled": lambda G: nx.relabel_nodes(G, {}),
}


@pytest.mark.parametrize("twin", COPIES.values(), ids=COPIES)
def test_a_copy_of_demands_counts_as_the_original_or_is_refused(twin):
    G, both_ways = read("from,to,speed\na,b,10G"), "from,to,amount,peak\na,b,5,7\nb,a,5,7"
    kept = twin(read(both_ways, repeats="keep", weight="peak"))
    result = nx_stc.solve(G, demands=kept)
    assert (result.upper, nx_stc.verify(G, result, demands=kept).lower_rechecked) == (14, True)
    for graph, model, cause in [
        (G, {"demands": twin(read(both_ways))}, "lists twice were merged"),
        (G, {"demands": kept, "duplex": True}, "lost its file's directions"),
        (G, {"demands": kept, "capacity": "speed"}, "have units"),
        (twin(G), {"demands": read(both_ways), "capacity": "speed"}, "have units"),
    ]:
        with pytest.raises(ValueError, match=cause):
            nx_stc.solve(graph, **model)
    assert nx_stc.solve(G, demands=copy.deepcopy(read(both_ways)), duplex=True).upper == 5


def test_a_converted_graph_keeps_its_edges_and_names():
    text = "source,target,key\n3,2,x\n3,2,x\n2,1,y\n1,3,z\n1,0,z"
    H, G = read(text, repeats="keep", backend="stc_igraph"), read(text, repeats="keep")
    for twin in H, H.copy(), pickle.loads(pickle.dumps(H)):
        assert nx.utils.graphs_equal(backend.convert_to_nx(twin), G)
    T = backend.convert_to_nx(nx_stc.minimum_congestion_spanning_tree(H))
    assert nx_stc.tree_congestion(G, T) == nx_stc.spanning_tree_congestion(G)
    H.vs[0]["name"] = H.vs[1]["name"]
    with pytest.raises(ValueError, match="a 'name' of its own"):
        backend.convert_to_nx(H)


@pytest.mark.parametrize("name", ["minimum_congestion_spanning_tree", "low_stretch_spanning_tree"])
@pytest.mark.parametrize("keyword", ["gap", "verbose", "feeder", "tim_limit"])
def test_the_igraph_interface_has_no_hidden_keywords(name, keyword):
    with pytest.raises(TypeError, match=f"{name}.. got an unexpected keyword argument '{keyword}'"):
        getattr(igraph_backend, name)(igraph.Graph.Ring(4), **{keyword: 1})


@pytest.mark.parametrize(
    ("flags", "problem", "unused"),
    [
        ("", "every link counts 1", "'Weight', 'capacity_gbps', 'status'"),
        ("--weight weight", "weights from 'weight'", "'capacity_gbps', 'status'"),
        (
            "--tree-weight Weight --partition status",
            "every link counts 1; tree weights from 'Weight'; included and excluded links from "
            "'status'",
            "'capacity_gbps'",
        ),
        (
            "--capacity capacity_gbps --demands d.csv --duplex",
            "2 demands, and each direction counts alone; capacities from 'capacity_gbps', and 1 "
            "link without a limit",
            "'Weight', 'status'",
        ),
    ],
)
def test_each_verdict_states_its_problem(flags, problem, unused, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "a,b,2,1,open,1\nb,c,2,1,open,1\nc,a,3,inf,excluded,1"
    Path("g.csv").write_text(f"from,to,Weight,capacity_gbps,status,km\n{rows}")
    Path("d.csv").write_text("from,to,amount\na,b,1\nb,a,1")
    for command in "solve --report r.html", "decide -k 9", "decide -k 0":
        main(f"{command} g.csv {flags}".split())
        assert f"\nproblem: {problem}\nnot used: {unused}; see" in capsys.readouterr().out
    page = html.unescape(Path("r.html").read_text("utf-8"))
    assert f"The problem: {problem}. Not used: {unused}.<" in page
    main(f"solve --json g.csv {flags}".split())
    assert f"not used: {unused}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("model", "has_traffic"),
    [
        ({}, False),
        ({"weight": "weight"}, False),
        ({"demands": {(0, 1): 0}}, False),
        ({"demands": {(0, 1): 0.05}}, True),
        ({"weight": "km"}, True),
    ],
)
def test_only_traffic_is_said_to_fit(model, has_traffic):
    summary = nx_stc.solve(triangle(), capacity="gbps", **model)._repr_html_()
    assert ("traffic fits" in summary) == has_traffic


def test_a_bound_that_was_not_rechecked_does_not_pass():
    result = nx_stc.solve(G := nx.petersen_graph())
    assert not nx_stc.verify(G, result)
    assert nx_stc.verify(G, nx_stc.certify(G, result))


@pytest.mark.parametrize(
    ("demands", "cause"),
    [
        (nx.Graph([("a", "b", {"amount": 5}), ("b", "c")]), "but no 'amount'"),
        (nx.Graph([("a", "b", {"weight": 5}), ("b", "c", {"wieght": 7})]), "but no 'weight'"),
        (nx.Graph([("a", "b", {"amount": 5, "traffic": 7})]), "could hold the amounts"),
        (read("from,to,amount,weight\na,b,3,30").copy(), "could hold the amounts"),
    ],
)
def test_no_amount_is_guessed(demands, cause):
    with pytest.raises(ValueError, match=cause):
        nx_stc.solve(nx.path_graph("abc"), demands=demands)
