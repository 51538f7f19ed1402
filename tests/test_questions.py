"""The question that is answered is the one that was asked."""

import json
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pytest

import nx_stc

DATA = Path(__file__).parent / "data"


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
