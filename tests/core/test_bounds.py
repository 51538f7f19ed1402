from itertools import combinations

import networkx as nx
from hypothesis import given

from nx_stc._api.verification import verify
from nx_stc._core.bounds.centroid import centroid_steps
from nx_stc._core.bounds.connectivity import ConnectivityBound
from nx_stc._core.bounds.dual_distances import dual_steps
from nx_stc._core.budget import Budget
from nx_stc._core.graph import ArrayGraph
from nx_stc._core.planar.dual import Dual
from nx_stc._core.planar.embedding import rotation_system
from nx_stc._inputs import read
from nx_stc._result import Result
from tests import brute_force
from tests.core.harness import new_problem
from tests.strategies import array_graphs, blocks, to_multigraph


def check_bound(problem, steps):
    """Run a bound alone; it must be sound, not empty, and the checker must reproduce it."""
    for _ in steps:
        pass
    graph, bound = problem.graph, problem.question.bound
    assert int(graph.w1.all()) <= bound.value <= brute_force.optimum(graph)
    G = to_multigraph(graph)
    source = read(G, "w1", "w2")
    tree = source.tree_ids(zip(graph.tails[problem.tree], graph.heads[problem.tree], strict=True))
    assert verify(G, Result._of(source, tree, bound.value, problem.upper, bound)).lower_rechecked


@given(array_graphs(max_nodes=9, max_edges=20, connected=False))
def test_the_flow_bound_is_the_largest_local_connectivity(graph):
    cut = brute_force.cut_weights(graph.n, brute_force.edges_of(graph))
    expected = max(
        min(weight for X, weight in enumerate(cut) if (X >> u ^ X >> v) & 1)
        for u, v in combinations(range(graph.n), 2)
    )
    bound = ConnectivityBound(graph)
    while not bound.finished:
        bound.run(1, 0, Budget())
    assert bound.value == expected


@given(blocks(planar=True))
def test_the_dual_bound_is_sound_and_checkable(graph):
    problem = new_problem(graph)
    check_bound(problem, dual_steps(problem))


@given(blocks())
def test_the_centroid_bound_is_sound_and_checkable(graph):
    problem = new_problem(graph)
    check_bound(problem, centroid_steps(problem, seed=0, batches=2))


@given(array_graphs(max_nodes=20, max_edges=34, simple=True))
def test_planarity_agrees_with_networkx_and_euler(graph):
    rotation = rotation_system(graph)
    assert (rotation is not None) == nx.is_planar(to_multigraph(graph))
    if rotation is not None:
        assert graph.n - graph.m + len(Dual(graph, rotation).starts) - 1 == 2


def test_the_centroid_bound_sees_what_local_connectivity_cannot():
    G = nx.random_regular_graph(3, 100, seed=1)
    problem = new_problem(ArrayGraph.from_edges(100, list(G.edges)))
    for _ in centroid_steps(problem, seed=0, batches=0):
        pass
    assert problem.question.bound.value >= 10
