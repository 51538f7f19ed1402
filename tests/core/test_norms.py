"""The p-norm of the congestions, and stretch."""

import json
import math
import random
from itertools import islice
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc import VerificationError
from nx_stc._cli.main import main
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.objective import Norm, objective_of
from nx_stc._core.search.problem import Problem, Question
from nx_stc._core.search.solver import first_tree
from nx_stc._core.search.strategy import Strategy
from nx_stc._core.strategies.bounds.norms import bounds
from nx_stc._core.strategies.bounds.routing.fractional import norm_routing_steps
from nx_stc._core.strategies.exact.norms import exhaustive
from nx_stc._core.strategies.trees.annealing.norm_rounds import NormRounds
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from tests.support import brute_force
from tests.support.checker.proofs import resealed
from tests.support.harness import solving_by
from tests.support.models import cases
from tests.support.results import stored
from tests.support.strategies import array_graphs, blocks, sparse_block, to_multigraph

POWERS = [1, 1.5, 2, 5, 1000]
BOUNDS = {
    "detours": bounds.detour_steps,
    "flows": bounds.flow_tree_steps,
    "routing": norm_routing_steps,
}
SMALL = blocks(max_nodes=6) | array_graphs(max_nodes=6, max_edges=11)

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute 'c'")


def close_to(value):
    return pytest.approx(value, rel=1e-10, abs=0)


def problem_of(G, weight=None, tree_weight=None, **model):
    source = pose(G, Model(weight, tree_weight, **model))
    graph = source.graph
    tree, _ = first_tree(objective_of(graph), None)
    return source, Problem(graph, tree, graph.vertices(), Question(None, Budget()))


@pytest.mark.parametrize("p", POWERS)
@given(case=cases(array_graphs(connected=False), may_be_plain=True))
def test_it_agrees_with_listing_all_trees(p, case):
    assume((optimum := case.optimum(p)) is not None)
    G, options = case.G, case.keywords | {"p": p}
    result = nx_stc.solve(G, None, **options)
    assert result.lower == result.upper == close_to(optimum)
    assert type(result.upper) is (int if p == 1 and "capacity" not in options else float)
    assert case.congestion([key for *_, key in result.edges], p) == close_to(optimum)
    assert nx_stc.tree_congestion(G, result.tree, **options) == close_to(optimum)
    answers = [result.upper, optimum * (1 - 1e-8) - 1e-99]
    assert [nx_stc.is_stc_k(G, k, **options) for k in answers] == [True, False]
    nx_stc.verify(G, json.loads(json.dumps(result.to_dict())), **options)


@pytest.mark.parametrize("steps", [exhaustive.subset_sum_steps, exhaustive.enumeration_steps])
@given(case=cases(SMALL, may_be_plain=True), p=st.sampled_from(POWERS))
def test_each_exact_search_alone_finds_the_optimum(steps, case, p):
    assume((optimum := case.optimum(p)) is not None)
    source, problem = problem_of(case.G, p=p, **case.keywords)
    running = steps(problem)
    while problem.is_open:
        next(running)
    assert source.value(problem.tree) == close_to(optimum)


@pytest.mark.parametrize("seed", range(8))
def test_the_exact_searches_and_the_annealer_agree_beyond_listing_all_trees(seed):
    rng = random.Random(seed)
    G, optima = to_multigraph(sparse_block(15, rng, double=True)), []
    for steps in exhaustive.subset_sum_steps, exhaustive.enumeration_steps:
        _, problem = problem_of(G, "w1", "w2", p=POWERS[seed % 4])
        assert any(not problem.is_open for _ in steps(problem))
        optima.append(problem.upper)
    _, problem = problem_of(G, "w1", "w2", p=POWERS[seed % 4])
    annealing = islice(NormRounds(problem).steps(), 3000)
    assert any(problem.upper == close_to(optima[0]) for _ in annealing)
    assert optima[0] == close_to(optima[1])


def bound_alone(G, kind, **options):
    """The result of one bound's first rounds, once the checker has reproduced it."""

    def steps(problem):
        return islice(BOUNDS[kind](problem), 300)

    with solving_by(Strategy(kind, "bounds", steps, (Norm,))):
        claims = stored(G, **options)
    assert nx_stc.verify(G, claims).lower_rechecked
    return claims


@pytest.mark.parametrize("kind", BOUNDS)
@given(case=cases(SMALL, may_be_plain=True), p=st.sampled_from(POWERS))
def test_each_bound_is_sound_and_checkable(kind, case, p):
    assume((optimum := case.optimum(p)) is not None)
    assert bound_alone(case.G, kind, p=p, **case.keywords)["lower"] <= optimum * (1 + 1e-10)


@pytest.mark.parametrize(
    ("kind", "G", "options", "optimum"),
    [
        ("detours", nx.ladder_graph(30), {"p": 1}, 59 + 3 * 29),
        ("flows", nx.complete_graph(6), {"p": 2}, 5 * 5**0.5),
        ("routing", nx.cycle_graph(5), {"p": 1, "demands": {0: dict.fromkeys(range(5), 1)}}, 6),
    ],
)
def test_a_bound_is_tight_and_cannot_be_raised(kind, G, options, optimum):
    claims = bound_alone(G, kind, **options)
    assert claims["lower"] == close_to(optimum)
    T = nx.dfs_tree(G, 1).to_undirected()
    claims |= {"edges": list(T.edges), "upper": nx_stc.tree_congestion(G, T, **options)}
    claims |= {"lower": optimum + 1, "optimal": optimum + 1 == claims["upper"]}
    with pytest.raises(VerificationError, match="proves the lower bound"):
        nx_stc.verify(G, resealed(claims))
    certificate = claims["certificate"]
    certificate.update(parts=2 * certificate["parts"], nodes=2 * certificate["nodes"])
    with pytest.raises(VerificationError, match="counted twice"):
        nx_stc.verify(G, resealed(claims))


def test_a_feeder_gets_the_bound_of_its_electrical_flow():
    G, rng = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4)), np.random.default_rng(0)
    for *_, data in G.edges(data=True):
        data.update(conductance=(g := rng.uniform(1, 4)), c=g**0.5)
    loads = np.r_[0, rng.integers(1, 9, 11)]
    laplacian = nx.laplacian_matrix(G, weight="conductance").toarray()[1:, 1:]
    least_loss = loads[1:] @ np.linalg.solve(laplacian, loads[1:])
    lower = bound_alone(G, "routing", p=2, capacity="c", demands={0: dict(enumerate(loads))})[
        "lower"
    ]
    assert 0.98 * least_loss <= lower**2 <= least_loss


def test_the_optima_of_many_blocks_add_up():
    G = nx.Graph(e for i in range(300) for e in nx.complete_graph(range(3 * i, 3 * i + 4)).edges)
    G.add_edge(0, "leaf")
    assert nx_stc.spanning_tree_congestion(G, p=1, workers=2) == 300 * 9 + 1


def test_sums_too_large_for_exact_floats_come_back_as_floats():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 2**55 + 1}, "w")
    result = nx_stc.solve(G, weight="w", p=1)
    assert (result.upper, type(result.upper), result.optimal) == (close_to(2**55), float, True)
    nx_stc.verify(G, result)


@pytest.mark.parametrize("p", [0.5, 0, -1, math.nan, "2", None])
def test_a_bad_p_is_refused(p):
    with pytest.raises(ValueError, match="p must be a number, at least 1"):
        nx_stc.solve(nx.path_graph(3), p=p)


def test_p_works_in_every_way_in(tmp_path, capsys):
    G = nx.complete_graph(4)
    assert next(nx_stc.solve_many([G], p=1, workers=1)).upper == 9
    assert igraph_backend.spanning_tree_congestion(igraph.Graph.Full(4), p=1) == 9
    assert nx_stc.spanning_tree_congestion(G, p=float("inf")) == 3
    with pytest.raises(VerificationError, match="another p"):
        nx_stc.verify(G, stored(G, p=1), p=2)
    nx.write_edgelist(G, path := str(tmp_path / "g.edges"), data=False)
    assert [main([command, path, "--p", "1"]) for command in ("solve", "batch")] == [0, 0]
    assert "1-norm = 9 (proved" in capsys.readouterr().out
    assert main(["solve", path, "--p", "2", "--json"]) == 0
    Path(tmp_path / "r.json").write_text(capsys.readouterr().out)
    assert main(["verify", path, str(tmp_path / "r.json")]) == 0
    assert "the 2-norm" in capsys.readouterr().out


@given(array_graphs(connected=False, double=False))
def test_stretch_agrees_with_its_definition(graph):
    edges = [(u, v, w + 0.5, 0) for u, v, w, _ in brute_force.edges_of(graph)]
    G = nx.empty_graph(graph.n, nx.MultiGraph)
    G.add_edges_from((u, v, e, {"km": km}) for e, (u, v, km, _) in enumerate(edges))

    def stretch(tree):
        T = nx.Graph((*edges[e][:2], {"km": edges[e][2]}) for e in tree)
        return sum(nx.shortest_path_length(T, u, v, "km") / km for u, v, km, _ in edges)

    T = nx_stc.low_stretch_spanning_tree(G, "km")
    total = stretch([key for *_, key in T.edges])
    assert total == close_to(min(map(stretch, brute_force.spanning_forests(edges))))
    assert nx_stc.average_stretch(G, T, "km") == close_to(total / max(1, len(edges)))
    assert nx_stc.average_stretch(G, T.edges(), "km") == close_to(total / max(1, len(edges)))


def test_stretch_in_igraph_and_with_a_bad_length():
    G = igraph.Graph.Ring(4)
    tree = igraph_backend.low_stretch_spanning_tree(G, [1, 6, 1, 1], return_tree=False)
    assert (tree, igraph_backend.average_stretch(G, tree, [1, 6, 1, 1])) == ([0, 2, 3], 3.5 / 4)
    with pytest.raises(ValueError, match=r"edge \(1, 2\) has length 0"):
        nx_stc.low_stretch_spanning_tree(G, [1, 0, 1, 1])


def test_coarsening_gives_a_large_grid_a_far_lower_stretch_than_shortest_paths():
    _, problem = problem_of(nx.grid_2d_graph(60, 60), p=1)
    first = problem.upper
    for _ in NormRounds(problem)._multilevel(3000):
        pass
    assert problem.upper < 0.5 * first
