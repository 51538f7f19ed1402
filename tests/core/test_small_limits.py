"""Small K on large graphs: the work must grow about as the graph does."""

import random

import networkx as nx
import pytest

import nx_stc
from tests.support import classes
from tests.support.harness import array_graph, new_problem, steps_of


@pytest.mark.parametrize("seed", range(30))
def test_a_halin_graph_with_a_chord_needs_no_search(seed):
    G = classes.halin_with_chord(60, random.Random(seed))
    result = nx_stc.solve(G, workers=1)
    assert next(row.strategy for row in result.log if row.lower == 4) in ("flow", "tight")
    assert nx_stc.verify(G, nx_stc.certify(G, result))


def test_the_bonds_of_a_long_ring_are_listed_and_covered_in_linear_work():
    def work(n):
        problem = new_problem(array_graph(nx.circulant_graph(n, [1, 2, 3])), k=11)
        used = sum(steps_of("bonds", problem))
        assert problem.question.bound.value == 12
        return used

    assert work(8000) < 5 * work(2000)


@pytest.mark.slow
def test_a_long_ring_gets_its_tree_and_a_proof():
    G = nx.circulant_graph(1500, [1, 2, 3])
    result = nx_stc.solve(G, time_limit=None, workers=1)
    assert (result.lower, result.upper) == (12, 12)
    assert nx_stc.verify(G, nx_stc.certify(G, result))


def test_annealing_alone_mends_the_last_overloaded_edges_round_a_hub():
    problem = new_problem(array_graph(classes.planted_hub(6000, random.Random(1), 4)), k=4)
    steps = steps_of("annealing", problem)
    while problem.is_open and problem.spent < 2e9:
        problem.spent += next(steps)
    assert problem.upper == 4
