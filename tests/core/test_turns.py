"""No kernel does more than linear work in a turn, and each counts what it does."""

import tracemalloc
from itertools import islice

import networkx as nx
import numpy as np
import pytest

from nx_stc._core.kernels.adjacency import maximum_adjacency_order
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.connectivity import ConnectivityBound
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.exact.bond_cover.bonds import BondLister
from nx_stc._core.strategies.exact.bond_cover.catalogue import Catalogue
from tests.support import awkward
from tests.support.harness import BOUNDS, array_graph, bound_of, new_problem, tasks_of


def graph_of(edges):
    edges = np.array(edges)
    return Instance.from_edges(int(edges[:, :2].max()) + 1, edges[:, :2], *edges[:, 2:].T)


def test_a_flow_of_many_long_paths_takes_linear_work_in_short_turns():
    size = 2000
    edges = awkward.ring_of_routes(size)
    edges += [(end, 2 * size + 1 + end // size, 10**6, 10**6) for end in (0, size)]  # go first
    graph = graph_of(edges)
    flows, turns = ConnectivityBound(graph), []
    while flows.value < 2 * size:
        turns.append(flows.run(1000, 0, Budget()))
    assert max(turns) <= 1000 + 30 * graph.m
    assert sum(turns) <= 200 * graph.m
    assert len(turns) > 20


def test_listing_large_bonds_pays_for_each_as_it_is_found():
    graph = graph_of(awkward.four_centres(500))
    order = maximum_adjacency_order(graph)
    catalogue = Catalogue(graph, order[0])
    lister = BondLister(graph, order, iter(range(1, graph.n)), graph.m)
    for _ in range(20):
        before = len(catalogue)
        assert lister.run(500_000, catalogue, Budget()) <= 500_000 + 100 * graph.m
        assert len(catalogue) - before <= 500_000 // (15 * 500) + 2
    assert len(catalogue) > 100


@pytest.mark.parametrize("shape", awkward.SHAPES[1:])
def test_every_strategy_takes_turns_of_linear_work(shape):
    graph = graph_of(shape(1000))
    problem = new_problem(graph)
    problem.spent = 8_000_000
    for task in tasks_of(problem):
        for used in islice(iter(task.take_turn, None), 30):
            assert used <= 2 * problem.quantum + 2000 * graph.m
            if not problem.is_open:
                return


def test_a_long_product_gets_its_comb_but_no_quadratic_table():
    graph = array_graph(nx.circular_ladder_graph(10_000))
    tracemalloc.start()
    problem = bound_of(graph, BOUNDS["product"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (problem.upper, peak < 50e6) == (4, True)
