"""The parts of the pursuits."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.bounds.pursuit.distances import DualPursuit
from nx_stc._core.strategies.bounds.pursuit.rings import RingPursuit
from nx_stc._core.strategies.bounds.pursuit.short_cycles import CycleBasis
from nx_stc._verify.limits import Allowance
from nx_stc._verify.ring_pursuit import _burnt, _require_generators
from tests.support import brute_force
from tests.support.harness import array_graph, dual_of
from tests.support.strategies import blocks, to_multigraph

FOREVER = 10**15


def basis_of(graph):
    basis = CycleBasis(graph, 1)
    basis.run(FOREVER, Budget())
    assert basis.finished
    return basis.cycles()


def listed(cycles):
    return [cycle.tolist() for cycle in np.split(cycles[1], cycles[0][1:-1])]


def played(game):
    game.run(FOREVER, Budget())
    assert game.finished
    return game


def dual_game(graph, labels, limit):
    return played(DualPursuit(dual_of(graph), labels, limit, graph.m))


def ring_game(graph, labels, limit):
    fine = Instance(graph.n, graph.tails, graph.heads, 4 * graph.w1, 4 * graph.w1)
    cycles = basis_of(graph)
    return played(RingPursuit(fine, cycles, [len(cycles[0]) - 1], labels, 4 * limit, graph.m))


@given(blocks(max_nodes=14))
def test_the_cycles_are_a_minimum_basis(graph):
    cycles = listed(basis_of(graph))
    _require_generators(Allowance(0), cycles, graph.ends().tolist(), len(cycles))
    least = nx.minimum_cycle_basis(nx.Graph(to_multigraph(graph)))
    assert sorted(map(len, cycles)) == sorted(map(len, least))


@pytest.mark.parametrize(("game", "planar"), [(dual_game, True), (ring_game, False)])
@given(data=st.data())
def test_the_robber_is_caught_at_the_optimum_however_fine_the_cells(game, planar, data):
    graph = data.draw(blocks(max_nodes=10, planar=planar, double=False))
    optimum = brute_force.optimum(graph)
    for labels in np.zeros(graph.m, np.int32), np.arange(graph.m, dtype=np.int32):
        assert game(graph, labels, optimum).is_caught


@given(blocks(max_nodes=8, double=False), st.floats(0, 1))
def test_no_light_bond_holds_a_post_and_an_edge_that_the_fire_spares(graph, share):
    edges, cycles = brute_force.edges_of(graph), listed(basis_of(graph))
    cut, fuel = brute_force.cut_weights(graph.n, edges), graph.w1.tolist()
    limit = int(share * max(cut))
    through = [[i for i, cycle in enumerate(cycles) if e in cycle] for e in range(graph.m)]
    is_burnt = _burnt(Allowance(0), [0], graph.ends().tolist(), fuel, cycles, through, limit)
    for X, weight in enumerate(cut):
        crossing = [e for e, (u, v, *_) in enumerate(edges) if (X >> u ^ X >> v) & 1]
        rest = [edge[:2] for e, edge in enumerate(edges) if e not in crossing]
        shores = {frozenset(brute_force.component(v, rest)) for v in range(graph.n)}
        if weight <= limit and 0 in crossing and len(shores) == 2:
            assert all(is_burnt[e] for e in crossing)


def test_cells_are_split_only_where_the_robber_needs_it():
    graph = array_graph(nx.grid_2d_graph(40, 40))
    game = dual_game(graph, np.zeros(graph.m, np.int32), 30)
    assert game.has_escaped
    assert game.labels().max() < graph.m // 20
