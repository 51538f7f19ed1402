"""A stored result becomes a Result again, and a Result stands for its tree."""

import json
import math

import igraph
import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc import Result, generators, reductions
from tests.support.grids import grids
from tests.support.models import cases
from tests.support.paths import DATA
from tests.support.results import through_json
from tests.support.strategies import array_graphs


def wheel():
    G = nx.wheel_graph(6)
    for i, (*_, data) in enumerate(G.edges(data=True)):
        data.update(km=1 + i % 4, c=2 + i % 3, resistance=1 + i)
    return G


@given(cases(array_graphs(connected=False), may_be_plain=True, duplex=None), st.booleans())
def test_from_dict_is_the_inverse_of_to_dict(case, is_certified):
    assume(case.optimum() is not None)
    result = nx_stc.solve(case.G, **case.keywords)
    result = nx_stc.certify(case.G, result) if is_certified else result
    again = Result.from_dict(case.G, data := through_json(result))
    assert through_json(again) == data
    assert (again.edges, again.left_out) == (result.edges, result.left_out)
    assert nx_stc.tree_congestion(case.G, again) == pytest.approx(float(case.optimum()))


@given(grids())
def test_a_feeders_result_comes_back(grid):
    assume(grid.trees())
    result = grid.solve()
    again = Result.from_dict(grid.G, through_json(result))
    assert (again.edges, again.lower, again.upper) == (result.edges, result.lower, result.upper)
    assert nx_stc.verify(grid.G, again) == nx_stc.verify(grid.G, result)
    assert nx_stc.tree_congestion(grid.G, again) == pytest.approx(result.upper)


def stored_documents():
    for name, document in json.loads((DATA / "results-v1.json").read_text()).items():
        G = nx.from_sparse6_bytes(document["graph"].encode())
        yield pytest.param(G, document["result"], id=f"1 {name}")
    for version in 2, 3, 4, 5, 6:
        for name, document in json.loads((DATA / f"results-v{version}.json").read_text()).items():
            G = nx.node_link_graph(document["graph"], edges="edges")
            yield pytest.param(G, document["result"], id=f"{version} {name}")


@pytest.mark.parametrize(("G", "data"), list(stored_documents()))
def test_every_format_version_opens_whole(G, data):
    result = Result.from_dict(G, data)
    assert (result.lower, result.upper) == (data["lower"], data["upper"])
    assert result.certificate["kind"] == data["certificate"]["kind"]
    assert bool(nx_stc.verify(G, through_json(result))) == bool(nx_stc.verify(G, data))
    assert nx_stc.tree_congestion(G, result) == pytest.approx(data["upper"])


def test_the_values_of_functions_come_back_even_without_a_limit():
    G = wheel()
    result = nx_stc.solve(G, weight=lambda u, v, _: u + v, capacity=lambda u, *_: u or math.inf)
    assert through_json(Result.from_dict(G, data := through_json(result))) == data


def test_igraphs_sequences_come_back():
    G = igraph.Graph([(0, 0), (0, 1), (0, 1), (1, 2), (2, 0)])
    result = igraph_backend.solve(G, weights=[9, 1, 2, 3, 4], capacity=[1, 1, 5, None, 2])
    again = Result.from_dict(G, data := through_json(result))
    assert (through_json(again), type(again.tree)) == (data, igraph.Graph)


@pytest.mark.parametrize(
    ("G", "edit", "message"),
    [
        (nx.wheel_graph(7), {}, "another graph"),
        (nx.wheel_graph(6), {"lower": 2, "optimal": False}, "edited"),
        (nx.wheel_graph(6), {"format_version": 99}, "format version 99"),
        (nx.wheel_graph(6), {"certificate": None}, "malformed"),
    ],
)
def test_other_data_is_refused(G, edit, message):
    with pytest.raises(nx_stc.VerificationError, match=message):
        Result.from_dict(G, through_json(nx_stc.solve(nx.wheel_graph(6))) | edit)


def test_text_is_no_stored_result():
    with pytest.raises(ValueError, match="expected a result's dict, not str"):
        Result.from_dict(nx.path_graph(2), "{}")


@pytest.mark.parametrize("backend", [None, "stc_igraph"])
def test_a_result_brings_its_model_unless_a_keyword_overrides_it(backend):
    G, model = wheel(), {"weight": "km", "capacity": "c"}
    result = nx_stc.solve(G, **model)
    assert nx.tree_congestion(G, result, backend=backend) == result.upper
    assert nx.edge_congestion(G, result, backend=backend) == nx.edge_congestion(
        G, result.edges, **model
    )
    assert nx.tree_congestion(G, result, capacity=None) == nx.tree_congestion(G, result.tree, "km")
    assert nx.average_stretch(G, result) == nx.average_stretch(G, result.tree, "km")
    assert nx.average_stretch(G, result, None) == nx.average_stretch(G, result.tree)


def test_an_initial_tree_brings_no_model():
    G = wheel()
    start = nx_stc.solve(G, weight="km")
    assert nx_stc.solve(G, initial_tree=start).upper == 3
    load = dict.fromkeys(G, 1)
    assert (
        nx_stc.least_loss_tree(G, 0, load=load, initial_tree=start, max_changes=0).edges
        == start.edges
    )


def test_the_reductions_take_a_result():
    G = generators.flower_gadget(3, 5)
    result = nx_stc.solve(G, weight="weight", tree_weight="tree_weight")
    H, large = generators.expand_double_weights(G), reductions.tree_to_expansion(G, result)
    T = reductions.tree_from_expansion(G, nx_stc.solve(H, 0, initial_tree=large))
    assert nx.tree_congestion(G, T, "weight", "tree_weight") <= nx.tree_congestion(H, large)
    formula = reductions.random_m2p1n_formula(12, seed=1, planted=True)
    G = generators.stc_reduction_graph(formula)
    start = reductions.assignment_to_tree(G, formula.solution)
    result = nx_stc.solve(G, 0, weight="weight", tree_weight="tree_weight", initial_tree=start)
    found = reductions.tree_to_assignment(G, result)
    assert all(any(found[abs(x)] == (x > 0) for x in clause) for clause in formula)


def test_edge_ids_are_not_taken_to_a_graph_with_another_order():
    edges = list(nx.wheel_graph(6).edges)
    result = nx_stc.solve(igraph.Graph(edges))
    for G in igraph.Graph(edges), igraph.Graph(edges[2:] + edges[:2]), nx.wheel_graph(6):
        assert nx_stc.tree_congestion(G, result) == 3
    assert igraph_backend.tree_congestion(igraph.Graph(edges), nx_stc.solve(nx.wheel_graph(6))) == 3
