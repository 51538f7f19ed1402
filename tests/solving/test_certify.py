"""Every kind of result gets a proof that the checker accepts."""

import json
import math
import random

import igraph
import networkx as nx
import pytest
from hypothesis import assume, given

import igraph_backend
import nx_stc
from nx_stc import TimeLimitExceeded, VerificationError
from nx_stc._core.strategies.exact import attempt as exact_attempt
from nx_stc._core.strategies.exact import proof_log
from tests.support.checker.proofs import resealed
from tests.support.models import cases
from tests.support.paths import DATA
from tests.support.provers import WEIGHTS, only, unproved
from tests.support.results import through_json, version_1
from tests.support.strategies import array_graphs, blocks, sparse_block, to_multigraph

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute 'c'")


def assert_certified(G, claims, **options):
    result = nx_stc.certify(G, claims, **options)
    after = through_json(result)
    assert nx_stc.verify(G, after).lower_rechecked
    assert (result.lower, result.upper) == (claims["lower"], claims["upper"])
    assert sorted(map(repr, after["edges"])) == sorted(map(repr, claims["edges"]))
    return after["certificate"]


@pytest.mark.parametrize("prover", ["bonds", "largest-part", "clauses", "growth"])
@given(graph=blocks() | array_graphs(connected=False))
def test_each_prover_alone_certifies_the_optimum(prover, graph):
    G = to_multigraph(graph)
    claims = unproved(nx_stc.solve(G, None, **WEIGHTS))
    with only(prover):
        assert_certified(G, claims)


@pytest.mark.parametrize("prover", ["bonds", "clauses"])
@given(case=cases(blocks(max_nodes=7) | array_graphs(connected=False)))
def test_each_prover_alone_certifies_the_general_model(prover, case):
    try:
        claims = unproved(nx_stc.solve(case.G, None, **case.keywords))
    except nx.NetworkXUnfeasible:
        assume(False)
    with only(prover):
        assert_certified(case.G, claims)


@pytest.mark.parametrize("prover", ["largest-part", "growth"])
@given(case=cases(blocks(max_nodes=7), capacity=True, demands=False, partition=False))
def test_the_provers_without_demands_meet_the_optimum_with_capacities(prover, case):
    assume((optimum := case.optimum()) not in (None, math.inf))
    with only(prover):
        result = nx_stc.solve(case.G, None, **case.keywords)
        assert result.lower == result.upper == float(optimum)
        assert_certified(case.G, unproved(result))


@given(blocks())
def test_strict_edges_alone_certify_where_loose_edges_are_free(graph):
    G, total, rng = to_multigraph(graph), int(graph.w1.sum()), random.Random(graph.m)
    for *_, data in G.edges(data=True):
        data["w2"] = data["w1"] + (rng.random() < 0.8) * (3 * total + rng.randint(0, total // 3))
    claims = unproved(nx_stc.solve(G, None, **WEIGHTS))
    assume(claims["lower"] > total)
    with only("strict-edges"):
        assert_certified(G, claims)


@given(blocks())
def test_any_floats_are_certified(graph):
    G, rng = to_multigraph(graph), random.Random(graph.m)
    for *_, data in G.edges(data=True):
        scale = rng.lognormvariate(0, 1)
        data |= {"w1": data["w1"] * scale, "w2": data["w2"] * scale, "c": rng.uniform(1, 3)}
    for model in {}, {"capacity": "c"}:
        assert_certified(G, unproved(nx_stc.solve(G, None, **WEIGHTS, **model)))


@pytest.mark.parametrize("prover", ["bonds", "largest-part"])
@pytest.mark.parametrize("seed", range(4))
def test_larger_proofs_with_prices_and_parametric_flows(prover, seed):
    G = to_multigraph(sparse_block(45, random.Random(seed), double=seed % 2))
    claims = unproved(nx_stc.solve(G, None, **WEIGHTS))
    with only(prover):
        assert_certified(G, claims)


def test_a_long_thin_ring_is_proved_and_certified():
    G = nx.grid_2d_graph(3, 150, periodic=True)
    G.remove_edges_from(random.Random(1).sample(list(G.edges), 8))
    result = nx_stc.solve(G, None)
    assert result.upper == 5
    with only("growth"):
        assert_certified(G, through_json(result))


@pytest.mark.parametrize("prover", ["bonds", "largest-part"])
def test_symmetries_shorten_a_proof(prover, monkeypatch):
    G = nx.pappus_graph()
    claims = unproved(nx_stc.solve(G))
    with only(prover):
        plain = assert_certified(G, claims)
        monkeypatch.setattr(exact_attempt, "_WORTH_SYMMETRY", 0)
        assert assert_certified(G, claims)["words"] < plain["words"]


def test_the_tight_kind_is_certified():
    G = nx.complete_bipartite_graph(3, 3)
    claims = through_json(nx_stc.solve(G))
    assert claims["certificate"]["kind"] == "tight"
    assert assert_certified(G, claims)["kind"] == "proof"


@pytest.mark.parametrize("kind", ["degree", "flow", "dual", "centroid", "tight", "search"])
def test_results_of_format_1_are_certified(kind):
    assert_certified(*version_1(kind))


def test_an_unsatisfiable_formula_is_certified():
    rows = map(json.loads, (DATA / "formulas.jsonl").read_text().splitlines())
    clauses = min((row["clauses"] for row in rows if not row["satisfiable"]), key=len)
    G = nx_stc.generators.stc_reduction_graph(clauses, 4)
    result = nx_stc.solve(G, None, weight="weight", tree_weight="tree_weight")
    assert result.lower > G.graph["k"]
    assert_certified(G, through_json(result), workers=2)


def test_a_bound_too_large_for_any_search_gets_another_certificate():
    G = nx.grid_2d_graph(20, 20)
    assert assert_certified(G, unproved(nx_stc.solve(G)))["kind"] != "proof"


def test_a_certificate_that_can_be_rechecked_is_kept():
    G = nx.grid_2d_graph(20, 20)
    claims = through_json(result := nx_stc.solve(G))
    assert nx_stc.certify(G, result) is result
    assert through_json(nx_stc.certify(G, claims, time_limit=0)) == claims


def test_open_bounds_keep_their_gap():
    G = nx.petersen_graph()
    claims = resealed(unproved(nx_stc.solve(G)) | {"lower": 4, "optimal": False})
    assert_certified(G, claims)


def test_igraph_results_with_lists_of_weights_and_demands(capsys):
    G = igraph.Graph.Famous("Petersen")
    G.add_edges([(0, 0), (0, 1)])
    result = igraph_backend.solve(G, weights=[1, 2] * 8 + [3], demands={(0, 7): 2})
    certified = igraph_backend.certify(G, unproved(result), progress=True)
    assert certified.edges == result.edges
    assert igraph_backend.verify(G, certified, progress=True).lower_rechecked
    assert "certifying" in capsys.readouterr().err


def test_a_false_bound_is_exposed():
    G = nx.petersen_graph()
    tree = list(nx.dfs_edges(G, 0))
    changes = {"edges": tree, "upper": (upper := nx_stc.tree_congestion(G, tree)), "lower": upper}
    claims = resealed(unproved(nx_stc.solve(G)) | changes)
    with pytest.raises(VerificationError, match=f"{upper} is false: a tree has congestion"):
        nx_stc.certify(G, claims)


def test_another_graph_is_refused():
    with pytest.raises(VerificationError, match="another graph"):
        nx_stc.certify(nx.cycle_graph(10), nx_stc.solve(nx.petersen_graph()))


def test_a_norm_is_refused_at_once():
    G = nx.petersen_graph()
    with pytest.raises(nx.NetworkXNotImplemented, match="p-norm"):
        nx_stc.certify(G, nx_stc.solve(G, p=2))


def test_running_out_of_time_keeps_the_result():
    G = nx.petersen_graph()
    with pytest.raises(TimeLimitExceeded) as caught:
        nx_stc.certify(G, result := nx_stc.solve(G), time_limit=0)
    assert caught.value.result is result


def test_a_proof_that_would_be_too_large_is_an_error(monkeypatch):
    monkeypatch.setattr(proof_log, "MOST_WORDS", 10)
    G = nx.random_regular_graph(3, 30, seed=1)
    with pytest.raises(ValueError, match="limits of size"):
        nx_stc.certify(G, nx_stc.solve(G))


def test_a_block_too_large_for_a_proof_is_named_as_the_cause(monkeypatch):
    G = nx.hoffman_singleton_graph().subgraph(range(30))
    result = nx_stc.solve(G)
    monkeypatch.setattr("nx_stc._core.search.problem.MOST_PROVED_VERTICES", 10)
    with pytest.raises(ValueError, match=r"it may have 50,000 vertices, but a block has \d+"):
        nx_stc.certify(G, result)
