"""Capacities, demands and partitions."""

import json
import math
from fractions import Fraction
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc import VerificationError
from tests.support import brute_force
from tests.support.checker.proofs import resealed
from tests.support.marks import needs_ortools
from tests.support.models import cases
from tests.support.results import stored
from tests.support.strategies import array_graphs

MIXES = list(product([False, True], repeat=3))[1:]
stc = nx_stc.spanning_tree_congestion

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute 'c'")


def check_against_all_trees(case, **options):
    G, options, optimum = case.G, case.keywords | options, case.optimum()
    if optimum is None:
        with pytest.raises(nx.NetworkXUnfeasible):
            nx_stc.solve(G, None, **options)
        return
    result = nx_stc.solve(G, None, **options)
    assert result.lower == result.upper == float(optimum)
    assert type(result.upper) is (float if "capacity" in options else int)
    assert case.congestion([key for *_, key in result.edges]) == optimum
    assert nx_stc.tree_congestion(G, result.tree, **case.keywords) == result.upper
    answers = [optimum, result.upper, optimum - Fraction(1, 10**30)]
    assert [nx_stc.is_stc_k(G, k, **options) for k in answers] == [True, True, False]
    nx_stc.verify(G, json.loads(json.dumps(result.to_dict())))
    nx_stc.verify(G, result, **case.keywords)


@pytest.mark.parametrize("mix", MIXES)
@given(data=st.data())
def test_every_mix_agrees_with_listing_all_trees(mix, data):
    check_against_all_trees(data.draw(cases(array_graphs(connected=False), *mix)))


@needs_ortools
@given(cases(array_graphs(max_nodes=6, max_edges=10, connected=False)))
def test_cp_sat_agrees_with_listing_all_trees(case):
    check_against_all_trees(case, method="cp-sat")


@settings(max_examples=50)
@given(cases(array_graphs(), capacity=True, demands=True))
def test_floats_that_are_no_short_decimals(case):
    if (optimum := case.optimum()) is None:
        return
    for *_, data in case.G.edges(data=True):
        data.update({key: data[key] * 2**0.5 for key in ("w1", "w2")})
        data.update({"c": data["c"] / 3} if "c" in data else {})
    options = case.keywords | {"demands": [(u, v, x * 2**0.5) for u, v, x in case.demands]}
    result, expected = nx_stc.solve(case.G, None, **options), float(optimum) * 3 * 2**0.5
    assert result.lower == result.upper == pytest.approx(expected, rel=1e-9)
    assert nx_stc.is_stc_k(case.G, expected, **options)
    assert not nx_stc.is_stc_k(case.G, expected * (1 - 1e-8) - 1e-99, **options)
    nx_stc.verify(case.G, result)


@given(cases(array_graphs(connected=False), partition=False))
def test_each_edges_congestion_and_the_best_of_parallel_edges(case):
    tree = next(brute_force.allowed_forests(case.edges, case.capacities, case.statuses), None)
    if tree is None:
        return
    T = [(*case.edges[e][:2], e) for e in tree]
    expected = list(map(float, brute_force.ratios(case.edges, tree, case.capacities, case.demands)))
    assert list(nx_stc.edge_congestion(case.G, T, **case.keywords).values()) == expected
    by_ends = nx_stc.edge_congestion(case.G, [edge[:2] for edge in T], **case.keywords)
    assert all(best <= own for best, own in zip(by_ends.values(), expected, strict=True))


def square(**attributes):
    G = nx.cycle_graph("abcd")
    for name, values in attributes.items():
        nx.set_edge_attributes(
            G, dict(zip(map(tuple, ["ab", "bc", "cd", "da"]), values, strict=False)), name
        )
    return G


@pytest.mark.parametrize(
    "demands",
    [
        {("a", "c"): 2, ("c", "a"): 3, ("b", "b"): 9},
        {"a": {"c": 2}, "c": {"a": 3}},
        iter([("a", "c", 5)]),
        nx.Graph([("a", "c", {"weight": 5})]),
        nx.MultiDiGraph([("a", "c", {"weight": 4}), ("c", "a")]),
        igraph.Graph.TupleList([("c", "a", 5)], weights=True),
    ],
)
def test_every_form_of_demands(demands):
    assert stc(square(), demands=demands) == 5


def test_edges_send_their_own_weight_only_if_it_is_named():
    G, demands = square(w=[1] * 4, t=[0, 0, 7, 7]), {("a", "c"): 5}
    assert [stc(G, weight, demands=demands) for weight in (None, "w")] == [5, 7]
    assert stc(G, tree_weight="t", demands=demands) == 7
    assert stc(G, demands={}) == 0


def test_short_decimals_are_compared_exactly():
    G = nx.path_graph(2)
    G[0][1]["c"] = 0.3
    assert nx_stc.is_stc_k(G, 1, capacity="c", demands=[(0, 1, 0.1), (1, 0, 0.2)])
    G[0][1]["c"] = 10**12
    assert not nx_stc.is_stc_k(G, 1, capacity="c", demands=[(0, 1, 10**12 + 1)])


def test_an_edge_without_a_capacity_has_no_limit():
    assert stc(square(c=[1, math.inf]), capacity="c") == 0.0
    with pytest.raises(ValueError, match="no edge has the attribute 'typo'"):
        stc(square(), capacity="typo")


def test_an_edge_of_capacity_zero_stays_out_but_sends_its_weight():
    G = square(c=[0, 1, 1, 1])
    assert stc(G, capacity="c") == 2.0
    assert nx_stc.tree_congestion(G, ["ab", "bc", "cd"], capacity="c") == math.inf
    assert nx_stc.solve(G, capacity="c", initial_tree=["ab", "bc", "cd"]).upper == 2.0


@pytest.mark.parametrize(
    ("attributes", "options", "error", "message"),
    [
        ({}, {"demands": {("a", "x"): 1}}, ValueError, "node 'x', which is not in the graph"),
        ({}, {"demands": {("a", "b"): -1}}, ValueError, r"demand \('a', 'b'\) has amount -1"),
        ({}, {"demands": [("a", "b", "9")]}, ValueError, "has amount '9'"),
        ({}, {"demands": [("a", "b", math.nan)]}, ValueError, "has amount nan"),
        ({}, {"demands": [("a", "b")]}, ValueError, r"not \(u, v, amount\)"),
        ({}, {"demands": {"ab": 1}}, ValueError, "not a pair"),
        ({}, {"demands": "traffic"}, TypeError, "demands are a dict"),
        ({"c": [1, -2]}, {"capacity": "c"}, ValueError, r"edge \('b', 'c'\) has capacity -2"),
        ({"c": [None]}, {"capacity": "c"}, ValueError, "has capacity None"),
        ({"c": [math.nan]}, {"capacity": "c"}, ValueError, "has capacity nan"),
        ({"c": [1e-200, 1e200]}, {"capacity": "c"}, ValueError, "capacities range"),
        ({"p": ["fixed"]}, {"partition": "p"}, ValueError, "has partition 'fixed'"),
        ({"p": ["Included"] * 4}, {"partition": "p"}, nx.NetworkXUnfeasible, r"'b', 'c'.*a cycle"),
        (
            {"p": ["excluded"] * 2},
            {"partition": "p"},
            nx.NetworkXUnfeasible,
            r"\('a', 'b'\), \('b', 'c'\) are excluded.*side of 'b'",
        ),
        ({"c": [0, 1, 0, 1]}, {"capacity": "c"}, nx.NetworkXUnfeasible, "they are a cut"),
        (
            {"c": [0], "p": ["included"]},
            {"capacity": "c", "partition": "p"},
            nx.NetworkXUnfeasible,
            "have capacity 0",
        ),
    ],
)
def test_bad_input_is_named(attributes, options, error, message):
    with pytest.raises(error, match=message):
        stc(square(**attributes), **options)


def test_a_demand_between_components_is_unfeasible():
    G = nx.Graph(["ab", "cd"])
    for call in (
        lambda **model: stc(G, **model),
        lambda **model: nx_stc.tree_congestion(G, G, **model),
    ):
        with pytest.raises(nx.NetworkXUnfeasible, match="between 'a' and 'd'"):
            call(demands={("a", "d"): 1})
        assert call(demands={("a", "d"): 0}) == 0


@pytest.mark.parametrize(("T", "message"), [("ab bc cd", "has the excluded"), ("bc", "span")])
def test_a_given_tree_must_keep_the_partition(T, message):
    G = square(p=["excluded"])
    with pytest.raises(nx.NetworkXError, match=message):
        nx_stc.tree_congestion(G, T.split(), partition="p")
    with pytest.raises(nx.NetworkXError, match="lacks the included"):
        nx_stc.solve(square(p=["included"]), partition="p", initial_tree=["bc", "cd", "da"])


def test_igraph_takes_sequences_and_vertex_names():
    G = igraph.Graph([(0, 0), (0, 1), (1, 2), (2, 3), (3, 0)])
    G.vs["name"] = list("abcd")
    model = {
        "capacity": [7, 10, None, np.int32(2), 1],
        "demands": {("a", "c"): 5, (3, "c"): 1},
        "partition": [None, None, nx.EdgePartition.INCLUDED, "open", "excluded"],
    }
    result = igraph_backend.solve(G, **model)
    assert (result.upper, result.edges) == (0.5, [1, 2, 3])
    assert igraph_backend.tree_congestion(G, result.edges, **model) == 0.5
    assert igraph_backend.edge_congestion(G, [1, 2, 3], capacity=model["capacity"])[2] == 0
    claims = json.loads(json.dumps(result.to_dict()))
    assert "capacities are a list stored in the result" in nx_stc.verify(G, claims).message
    assert igraph_backend.verify(G, claims, **model).lower_rechecked


def test_the_backend_graphblas_and_solve_many_take_the_model():
    G, demands = square(c=[4, 4, 1, 1]), [("a", "c", 2)]
    assert stc(G, capacity="c", demands=demands, backend="stc_igraph") == 0.5
    results = nx_stc.solve_many([G, G], capacity="c", demands=iter(demands), workers=2)
    assert [result.upper for result in results] == [0.5, 0.5]
    H = pytest.importorskip("graphblas_algorithms").Graph.from_networkx(G, weight="c")
    result = nx_stc.solve(H, capacity="any", demands=demands)
    assert (result.upper, nx_stc.verify(H, result).lower_rechecked) == (0.5, True)


def test_a_result_is_checked_against_its_whole_model():
    G = square(c=[4, 4, 1, 1], p=["open", "open", "excluded"])
    model = {"capacity": "c", "demands": [("a", "c", 2)], "partition": "p"}
    claims = stored(G, **model)
    with pytest.raises(VerificationError, match="other demands"):
        nx_stc.verify(G, claims, **model | {"demands": [("a", "c", 3)]})
    with pytest.raises(VerificationError, match="an excluded edge"):
        nx_stc.verify(G, claims | {"edges": [["a", "b"], ["b", "c"], ["c", "d"]]})
    edited = json.loads(json.dumps(claims))
    edited["certificate"]["demands"][0][2] = 1
    with pytest.raises(VerificationError, match=r"congestion 0\.25, not 0\.5"):
        nx_stc.verify(G, resealed(edited))
    for name, value in ("c", 5), ("p", "included"):
        H = G.copy()
        H["a"]["b"][name] = value
        with pytest.raises(VerificationError, match="another graph"):
            nx_stc.verify(H, claims)
