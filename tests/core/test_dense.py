"""Dense blocks: the bound by packing, and the trees by regrouping."""

import random
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given

import nx_stc
from nx_stc._core.strategies.exact.subsets.filling import subset_steps
from tests.support import brute_force, classes
from tests.support.harness import (
    ROWS,
    array_graph,
    bound_of,
    checked,
    close,
    new_problem,
    solving_by,
    steps_of,
)
from tests.support.strategies import dense_blocks


@given(dense_blocks(max_nodes=9))
def test_packing_is_sound_and_checkable(graph):
    assert checked(bound_of(graph, ROWS["packing"].steps)) <= brute_force.optimum(graph)


@given(dense_blocks(max_nodes=15))
def test_packing_and_regrouping_enclose_the_exact_value(graph):
    problem, exact = bound_of(graph, ROWS["packing"].steps), new_problem(graph)
    list(islice(steps_of("regrouping", problem), 20))
    assert problem.upper == brute_force.congestion(brute_force.edges_of(graph), problem.tree)
    assert checked(problem) <= close(exact, subset_steps(exact))[1] <= problem.upper


@pytest.mark.parametrize(
    ("G", "optimum"),
    [
        (nx.complete_bipartite_graph(43, 87), 128),
        (nx.Graph(nx.paley_graph(101)), 98),
        (nx.complete_multipartite_graph(*[2] * 50), 194),
        (nx.gnp_random_graph(120, 0.5, seed=1), 115),
        (classes.two_cliques(210, random.Random(1)), 340),  # it takes negative masses
    ],
)
def test_the_two_meet_without_any_other_strategy(G, optimum):
    problem = bound_of(array_graph(G), ROWS["packing"].steps)
    assert checked(problem) == optimum
    assert close(problem, steps_of("regrouping", problem)) == (optimum, optimum)


@pytest.mark.parametrize("weights", [(1, 2, 3), (0.1, 0.25), (1 / 3, 2**0.5), (2**40, 2**40 + 1)])
def test_any_weights_keep_the_evidence_valid(weights):
    G, rng = nx.gnp_random_graph(40, 0.7, seed=1), random.Random(1)
    nx.set_edge_attributes(G, {e: rng.choice(weights) for e in G.edges}, "weight")
    nx.add_path(G, [0, "merged", 1], weight=weights[0])
    with solving_by(ROWS["packing"]):
        result = nx_stc.solve(G, time_limit=None, weight="weight")
    assert result.certificate["kind"] == "packing"
    assert nx_stc.verify(G, result)


def test_an_eigenvalue_counts_as_the_next_weight_that_a_cut_can_have():
    graph = array_graph(classes.two_cliques(90, random.Random(1)))
    assert checked(bound_of(graph, ROWS["packing"].steps)) == 94
