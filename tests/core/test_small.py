"""The search on machine words."""

import random

import networkx as nx
import numpy as np
from hypothesis import given

import nx_stc
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.exact.small import small_optimum
from tests.support import brute_force
from tests.support.harness import ROWS, array_graph, solving_by
from tests.support.strategies import array_graphs


def by_general_search(G):
    with solving_by(*(row for row in ROWS.values() if not row.opens)):
        return nx_stc.spanning_tree_congestion(G)


def assert_agrees(G):
    graph = Instance.from_edges(len(G), list(G.edges))
    value, tree = small_optimum(graph)
    assert value == by_general_search(G) == nx_stc.tree_congestion(G, graph.ends()[tree].tolist())


@given(array_graphs(simple=True, max_edges=14))
def test_it_finds_the_optimum(graph):
    graph = Instance.from_edges(graph.n, graph.ends())
    value, tree = small_optimum(graph)
    assert value == brute_force.optimum(graph)
    assert brute_force.congestion(brute_force.edges_of(graph), tree) == value


def test_it_agrees_with_the_general_search_on_all_graphs_of_up_to_seven_nodes():
    for G in nx.graph_atlas_g()[1:]:
        assert_agrees(G)


def test_it_agrees_with_the_general_search_up_to_its_limit(examples):
    rng = random.Random(0)
    for _ in range(2 * examples):
        n = rng.randint(8, 14)
        assert_agrees(nx.gnm_random_graph(n, rng.randint(n - 2, rng.choice([2, 6]) * n), seed=rng))


def test_it_leaves_other_graphs_alone():
    triangle = [(0, 1), (1, 2), (0, 2)]
    assert small_optimum(array_graph(nx.cycle_graph(15))) is None
    assert small_optimum(Instance.from_edges(3, [*triangle, (1, 0)])) is None
    assert small_optimum(Instance.from_edges(3, triangle, [1, 1, 2])) is None
    assert small_optimum(Instance.from_edges(3, triangle, np.ones(3), [1, 1, 2])) is None


def test_a_bound_that_can_be_rechecked_is_still_preferred():
    G = nx.grid_2d_graph(3, 3)
    G.add_edges_from([((0, 1), (2, 1))])
    assert nx_stc.verify(G, nx_stc.solve(G)).lower_rechecked
