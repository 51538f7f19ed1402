from itertools import islice

import networkx as nx
from hypothesis import given

from nx_stc._core.kernels.embedding import face_of_arcs, rotation_system
from nx_stc._core.strategies.trees.dual_trees import dual_tree_steps
from tests.support import brute_force
from tests.support.harness import array_graph, new_problem
from tests.support.strategies import array_graphs, blocks, to_multigraph


@given(array_graphs(max_nodes=20, max_edges=34, simple=True))
def test_planarity_agrees_with_networkx_and_euler(graph):
    rotation = rotation_system(graph)
    assert (rotation is not None) == nx.is_planar(to_multigraph(graph))
    if rotation is not None:
        assert graph.n - graph.m + len(set(face_of_arcs(rotation))) == 2


@given(blocks(planar=True))
def test_dual_trees_span_and_have_the_congestion_claimed(graph):
    problem = new_problem(graph)
    problem.upper += 10**9  # so that a dual tree is kept
    for _ in islice(dual_tree_steps(problem), 40):
        pass
    assert brute_force.congestion(brute_force.edges_of(graph), problem.tree) == problem.upper


def test_dual_trees_alone_reach_the_optimum_of_a_grid():
    problem = new_problem(array_graph(nx.grid_2d_graph(15, 40)), k=15)
    steps = dual_tree_steps(problem)
    assert any(not problem.is_open for _ in islice(steps, 100))
