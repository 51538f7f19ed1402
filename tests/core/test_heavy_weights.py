"""Weights that total the most that is allowed. Under .ci/sanitize, an overflow fails these too."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import objective_of
from nx_stc._core.strategies.bounds.pursuit.distances import DualPursuit
from nx_stc._core.strategies.exact.largest_part.large_shores import LargeShoreLister
from tests.support import brute_force
from tests.support.exact import FOREVER, WITHOUT_DEMANDS
from tests.support.harness import array_graph, close, dual_of, each_strategy, new_problem
from tests.support.strategies import array_graphs, blocks, to_multigraph


@st.composite
def heavy(draw, graphs, total=MAX_TOTAL_WEIGHT):
    """All edges share the total, or a few do, or one has it as after merging parallel ones."""
    graph, rng = draw(graphs), draw(st.randoms(use_true_random=True))
    w1, w2 = graph.w1.tolist(), graph.w2.tolist()
    factor = rng.choice([0, 1, total // (sum(w2) + 1)])
    w1, w2 = [w * factor for w in w1], [w * factor for w in w2]
    for sharers in range(rng.choice([1, 1, 2, 3]), 0, -1):
        e, more = rng.randrange(graph.m), (total - sum(w2)) // sharers
        w1[e], w2[e] = w1[e] + more * (rng.random() < 0.9), w2[e] + more
    return Instance.from_edges(graph.n, graph.ends(), w1, w2)


@given(heavy(blocks(max_nodes=8) | blocks(max_nodes=8, planar=True)), st.booleans())
def test_no_strategy_claims_too_much(graph, needs_proof):
    edges, optimum = brute_force.edges_of(graph), brute_force.optimum(graph)
    for problem in each_strategy(graph, 12, needs_proof):
        assert problem.question.bound.value <= optimum
        assert problem.upper == brute_force.congestion(edges, problem.tree)


@pytest.mark.parametrize("strategy", WITHOUT_DEMANDS.values(), ids=WITHOUT_DEMANDS)
@given(graph=heavy(blocks(max_nodes=8)))
def test_each_exact_search_decides_both_sides_of_the_optimum(strategy, graph):
    optimum = brute_force.optimum(graph)
    for k in optimum - 1, optimum:
        problem = new_problem(graph, k)
        lower, upper = close(problem, *strategy(problem))
        assert lower <= optimum <= upper
        assert problem.question.is_refuted == (k < optimum)


@given(heavy(array_graphs()))
def test_solve_agrees_with_listing_all_trees(graph):
    G, optimum = to_multigraph(graph), brute_force.stc(brute_force.edges_of(graph))
    result = nx_stc.solve(G, None, weight="w1", tree_weight="w2")
    assert result.lower == result.upper == optimum
    assert nx_stc.verify(G, nx_stc.certify(G, result)).lower_rechecked


@given(heavy(array_graphs(max_nodes=6), total=2**59), st.sampled_from([1, 2, float("inf")]))
def test_the_general_model_agrees_with_listing_all_trees(graph, p):
    G, edges = to_multigraph(graph), brute_force.edges_of(graph)
    demands, capacities = [(0, 1, 2**59)], [1 + e % 3 for e in range(graph.m)]
    for *_, e, data in G.edges(keys=True, data=True):
        data["c"] = capacities[e]
    optimum = brute_force.general_optimum(edges, capacities, demands, ["open"] * graph.m, p)
    value = nx_stc.spanning_tree_congestion(G, "w1", "w2", capacity="c", demands=demands, p=p)
    assert value == pytest.approx(optimum, rel=1e-10)


@given(heavy(array_graphs(double=False)))
def test_the_minimum_cut_is_the_lightest(graph):
    G, cuts = to_multigraph(graph), brute_force.cut_weights(graph.n, brute_force.edges_of(graph))
    if least := min(cuts[1:-1]):
        cactus = nx_stc.minimum_cut_cactus(G, "w1")
        assert (cactus.value, len(list(cactus.cuts()))) == (least, cuts.count(least) // 2)


def test_parallel_edges_may_hold_the_whole_total():
    G = nx.MultiGraph([(0, 1, {"w": MAX_TOTAL_WEIGHT - 1}), (0, 1, {"w": 1})])
    assert nx_stc.minimum_cut_cactus(G, "w").value == MAX_TOTAL_WEIGHT
    assert len(nx_stc.tight_spanning_tree(G, "w").edges) == 1
    G.add_edges_from([(1, 2), (2, 0)], w=0)
    assert nx_stc.spanning_tree_congestion(G, "w") == MAX_TOTAL_WEIGHT


def test_many_parametric_flows_of_heavy_masses_list_the_same_shores_as_light_ones():
    graph = array_graph(nx.random_regular_graph(3, 60, seed=1))

    def shores(mass):
        lister = LargeShoreLister(graph, np.full(60, mass), 2**60 - 2, None, 20 * mass, 10)
        found = set()
        while not lister.finished:
            found.add(lister.next_shore(FOREVER)[1])
        return found - {0}

    assert shores(2**15) == shores(1) != set()


def test_the_pursuit_round_one_heavy_edge_ends_as_round_a_light_one():
    book = [(spine, page) for spine in (3, 4) for page in range(3)] + [(3, 4)]

    def play(weight):
        dual = dual_of(Instance.from_edges(5, book, [0] * 6 + [weight]))
        game = DualPursuit(dual, np.arange(7, dtype=np.int32), weight - 1, 7)
        game.run(FOREVER, Budget())
        return game.has_escaped, game.survivors().tolist()

    assert play(MAX_TOTAL_WEIGHT) == play(1)


def test_tree_weights_whose_total_wraps_are_not_taken_for_small_ones():
    graph = array_graph(nx.cycle_graph(16))
    capacities = Capacities.of(np.ones(16, np.int32), (0, 1))
    assert objective_of(graph := replace(graph, capacities=capacities, p=1)).has_whole_sums
    assert not objective_of(replace(graph, w2=np.full(16, 2**59))).has_whole_sums
