import networkx as nx
import pytest
from hypothesis import given

import nx_stc
from tests.support import brute_force
from tests.support.strategies import array_graphs, to_multigraph


@given(array_graphs(max_nodes=14, max_edges=30, connected=False).filter(lambda graph: graph.m))
def test_loads_match_the_definition(graph):
    G = to_multigraph(graph)
    tree = list(nx.minimum_spanning_edges(G, weight="w2", data=False))
    expected = brute_force.loads(brute_force.edges_of(graph), [key for *_, key in tree])
    assert nx_stc.edge_congestion(G, tree, "w1", "w2") == dict(zip(tree, expected, strict=True))
    assert nx_stc.tree_congestion(G, tree, "w1", "w2") == max(expected)


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ([(0, 1), (1, 2)], "does not span G: it has no path from"),
        ([(0, 1), (1, 2), (0, 2)], "closes a cycle"),
        ([(0, 1), (1, 0), (2, 3)], "closes a cycle"),
        ([(0, 0), (0, 1), (1, 2)], "closes a cycle"),
        ([(0, 1), (1, 3), (1, 2)], r"\(1, 3\), which is not in G"),
        ([(0, 1), (1, 2), (2, "x")], "node that is not in G: 'x'"),
        ([0, 1, 2], "not an edge"),
        (None, "must be a graph or edges"),
    ],
)
def test_a_non_tree_is_refused_with_the_reason(tree, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nx_stc.tree_congestion(nx.cycle_graph(4), tree)


def test_a_light_float_cut_is_not_lost_beside_heavy_ones():
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1e20 / 3), (1, 2, 1e-20 / 3), (2, 3, 1e20 / 7)])
    assert nx_stc.edge_congestion(G, G, "weight") == nx.get_edge_attributes(G, "weight")


def test_without_a_key_the_best_parallel_edge_is_meant():
    G = nx.MultiGraph([(0, 1, {"w2": 9}), (0, 1, {"w2": 4})])
    assert nx_stc.edge_congestion(G, [(1, 0)], tree_weight="w2") == {(1, 0, 1): 5}
    assert nx_stc.tree_congestion(G, [(1, 0, 0)], tree_weight="w2") == 10
    with pytest.raises(nx.NetworkXError, match="no such key"):
        nx_stc.tree_congestion(G, [(0, 1, 7)])
