from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.branches_first import (
    even_branch_steps,
    grown_tree,
    suits_growing,
    suits_partitioning,
    tree_by_parts,
)
from nx_stc._core.strategies.trees.annealing.coarsen import coarsen
from nx_stc._core.strategies.trees.annealing.even_branches import even_branches
from nx_stc._core.strategies.trees.annealing.faces import flattened
from nx_stc._core.strategies.trees.annealing.partitions import Partitioner
from nx_stc._core.strategies.trees.annealing.rounds import AnnealingRounds
from tests.support import brute_force
from tests.support.harness import array_graph, new_problem, outcome
from tests.support.strategies import array_graphs, blocks


@given(array_graphs(max_nodes=20, max_edges=50), st.integers(0, 5), st.booleans())
def test_the_annealer_keeps_true_loads(graph, squarings, moves_trunk):
    annealer = Annealer(graph, 1)
    annealer.trunk_share = moves_trunk / 2
    annealer.start(breadth_first(graph, 0)[0])
    annealer.anneal(300_000, 3.0 * graph.w1.max() + 1, 0.1, squarings, -1, Budget())
    assert (
        brute_force.congestion(brute_force.edges_of(graph), annealer.best_tree()) == annealer.best
    )


@given(blocks(max_nodes=8))
def test_the_tree_search_alone_reaches_the_optimum_of_small_graphs(graph):
    problem = new_problem(graph, k=brute_force.optimum(graph))
    steps = islice(AnnealingRounds(problem).steps(), 5000)
    assert any(not problem.is_open for _ in steps)


@given(array_graphs(max_nodes=20, max_edges=40))
def test_a_coarse_tree_and_the_matching_span_with_the_same_cuts(graph):
    coarse, matching, origins, _ = coarsen(graph, 1)
    tree = breadth_first(coarse, 0)[0]
    edges, fine = brute_force.edges_of(graph), np.r_[origins[tree], matching]
    brute_force.congestion(edges, fine)
    expected = brute_force.loads(brute_force.edges_of(coarse), tree)
    assert brute_force.loads(edges, fine)[: len(tree)] == expected


def test_the_multilevel_start_beats_breadth_first_search_on_a_geometric_graph():
    G = nx.random_geometric_graph(1500, 0.05, seed=1)
    G = nx.convert_node_labels_to_integers(G.subgraph(max(nx.connected_components(G), key=len)))
    problem = new_problem(Instance.from_edges(len(G), list(G.edges)))
    first = problem.upper

    def start():
        problem.offer((yield from AnnealingRounds(problem)._multilevel_tree(50_000_000)))

    for _ in start():
        pass
    assert problem.upper < 0.7 * first


def by_parts(problem, work, seed):
    return outcome(tree_by_parts(problem, work, np.random.default_rng(seed)))


@given(blocks(), st.integers(0, 99))
def test_parts_give_a_spanning_tree_of_any_block(graph, seed):
    assume(graph.w1.any())
    tree, _ = by_parts(new_problem(graph), 3000, seed)
    assert brute_force.congestion(brute_force.edges_of(graph), tree) >= brute_force.optimum(graph)


@given(blocks(), st.booleans(), st.integers(0, 99))
def test_a_partition_has_the_cuts_that_it_states(graph, is_mesh, seed):
    partitioner = Partitioner(graph, 2 + seed % (graph.n - 1), is_mesh, np.random.default_rng(seed))
    parts, cuts = outcome(partitioner.partition(3000))
    for part, cut in enumerate(cuts):
        assert cut == graph.w1[(parts[graph.tails] == part) != (parts[graph.heads] == part)].sum()


def test_a_tilted_face_is_flattened():
    G = nx.grid_graph([12, 12, 12])
    graph = Instance.from_edges(len(G), list(nx.convert_node_labels_to_integers(G).edges))
    tilted = np.array([8 * x + y + z // 2 < 52 for x, y, z in G], np.int32)
    parts = outcome(flattened(graph, tilted))
    assert (tilted[graph.tails] != tilted[graph.heads]).sum() > 160
    assert (parts[graph.tails] != parts[graph.heads]).sum() == 144


@pytest.mark.parametrize("seed", range(4))
def test_parts_split_an_expander_evenly_and_lightly_at_one_centre(seed):
    graph = array_graph(nx.random_regular_graph(3, 600, seed=seed))
    problem = new_problem(graph)
    assert suits_partitioning(problem, is_rough=False)
    tree, root = by_parts(problem, 10**7, seed)
    G, T = (nx.Graph(graph.ends()[edges].tolist()) for edges in (..., tree))
    T.remove_node(root)
    branches = list(nx.connected_components(T))
    assert all(170 < len(branch) < 230 for branch in branches)
    assert max(nx.cut_size(G, branch) for branch in branches) < 0.7 * problem.upper


def test_parts_of_uneven_sizes_beat_the_comb_in_a_cubic_grid():
    problem = new_problem(array_graph(nx.grid_graph([12, 12, 12])))
    for used in AnnealingRounds(problem).steps():
        problem.spent += used
        if problem.upper < 144 or problem.spent > 3e9:
            break
    assert problem.upper < 144


def test_a_flat_mesh_suits_neither_parts_nor_growing():
    problem = new_problem(array_graph(nx.grid_2d_graph(150, 150)))
    problem.upper = 150
    assert not suits_partitioning(problem, is_rough=False)
    assert not suits_growing(problem)


@given(array_graphs(max_nodes=12, max_edges=30), st.integers(0, 99))
def test_even_branches_span_and_start_at_every_neighbour(graph, seed):
    centre, edges = seed % graph.n, brute_force.edges_of(graph)
    tree = even_branches(graph, centre, seed).tolist()
    assert len(tree) == graph.n - 1
    assert brute_force.is_forest(edges[e][:2] for e in tree)
    beside = [{*edges[e][:2]} for e in tree if centre in edges[e][:2]]
    assert all({u, v} in beside for u, v, *_ in edges if centre in (u, v)) or not graph.w1.all()


@pytest.mark.parametrize("seed", range(3))
def test_the_first_rounds_share_a_scale_free_graph_evenly_among_a_hubs_branches(seed):
    graph = array_graph(nx.barabasi_albert_graph(5000, 4, seed=seed))
    problem = new_problem(graph)
    for _ in islice(AnnealingRounds(problem).steps(), 3):
        pass
    even_share = 2 * (graph.m - graph.n) / graph.degrees.max()
    assert problem.upper <= 1.1 * max(even_share, np.sort(graph.degrees)[-2])


def test_a_large_graph_with_a_hub_opens_with_even_branches_even_if_it_is_disconnected():
    G = nx.disjoint_union(nx.barabasi_albert_graph(13_000, 4, seed=1), nx.cycle_graph(9))
    problem = new_problem(array_graph(G))
    first = problem.upper
    assert list(even_branch_steps(problem)) == []
    assert len(problem.tree) == len(G) - 2
    assert problem.graph.loads(problem.tree).max() == problem.upper < first / 10


def test_hubs_get_branches_of_their_own():
    """Four hubs lie side by side, a few steps from the centre. The rest is a random graph."""
    G = nx.random_regular_graph(3, 400, seed=1)
    G.add_edges_from(("centre", v) for v in range(60))
    G.add_edges_from((("hub", i), v) for i in range(4) for v in range(60 + 45 * i, 105 + 45 * i))
    G.add_edges_from(nx.complete_graph(("hub", i) for i in range(4)).edges)
    problem = new_problem(graph := array_graph(G))
    problem.upper = 70
    tree = outcome(grown_tree(problem, 10**7, np.random.default_rng(0), attempt=1))
    T = nx.Graph(graph.ends()[tree].tolist())
    assert nx.is_tree(T)
    assert len(T) == len(G)
    T.remove_node(graph.degrees.argmax())
    assert max((graph.degrees[list(x)] > 40).sum() for x in nx.connected_components(T)) == 1
