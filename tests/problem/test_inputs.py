"""One test for each kind of input, over every way in."""

import copy
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import igraph_backend
import nx_stc
from tests.support import brute_force
from tests.support.strategies import array_graphs, to_multigraph

stc = nx_stc.spanning_tree_congestion


def by_priority(G, **options):
    with nx.config.backend_priority(algos=["stc_igraph"]):
        return nx.algorithms.spanning_tree_congestion(G, **options)


def natively(G, weight=None, tree_weight=None):
    return igraph_backend.spanning_tree_congestion(
        igraph.Graph.from_networkx(G), weight, tree_weight
    )


WAYS_IN = {
    "nx_stc": stc,
    "nx": lambda G, **options: nx.spanning_tree_congestion(G, **options),
    "backend": lambda G, **options: stc(G, backend="stc_igraph", **options),
    "priority": by_priority,
    "igraph": lambda G, **options: stc(igraph.Graph.from_networkx(G), **options),
    "native": natively,
}


def triangle(*weights):
    G = nx.Graph()
    G.add_weighted_edges_from(zip((0, 1, 0), (1, 2, 2), weights, strict=True), "w")
    return G


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("stc", WAYS_IN.values(), ids=WAYS_IN)
class TestEveryWayIn:
    @settings(max_examples=25)
    @given(graph=array_graphs(connected=False))
    def test_random_graphs(self, stc, graph):
        expected = brute_force.stc(brute_force.edges_of(graph))
        assert stc(to_multigraph(graph), weight="w1", tree_weight="w2") == expected

    def test_mixed_nodes_in_a_frozen_graph(self, stc):
        G = nx.freeze(nx.complete_graph([0, "0", (0,), frozenset(), 0.5]))
        assert stc(G) == 4

    def test_the_input_is_not_changed(self, stc):
        G = nx.karate_club_graph()
        before = copy.deepcopy(G)
        stc(G, weight="weight")
        assert nx.utils.graphs_equal(G, before)

    def test_parallel_edges_each_count(self, stc):
        assert stc(nx.MultiGraph([(0, 1)] * 3)) == 3

    def test_self_loops_are_ignored(self, stc):
        G = triangle(1, 1, 1)
        G.add_edge(0, 0, w=-5)
        assert stc(G, weight="w") == 2

    def test_disconnected_graphs_get_their_largest_value(self, stc):
        assert stc(nx.disjoint_union(nx.cycle_graph(5), nx.complete_graph(5))) == 4

    @pytest.mark.parametrize("n", [1, 3])
    def test_no_edges(self, stc, n):
        assert stc(nx.empty_graph(n), weight="w") == 0

    def test_no_nodes(self, stc):
        with pytest.raises(nx.NetworkXPointlessConcept):
            stc(nx.Graph())

    def test_directed(self, stc):
        with pytest.raises(nx.NetworkXNotImplemented, match=r"to_undirected\(\)"):
            stc(nx.DiGraph([(0, 1)]))

    def test_integers_are_exact(self, stc):
        value = stc(triangle(np.int64(2**60 + 1), 2**60, np.uint8(1)), weight="w")
        assert (value, type(value)) == (2**60 + 2, int)
        assert stc(triangle(2**61, 2**61 - 1, 1), weight="w") == 2**61 + 1

    @pytest.mark.parametrize("weights", [(2**61, 2**61, 1), (10**30, 1, 1)])
    def test_a_total_past_the_limit(self, stc, weights):
        with pytest.raises(ValueError, match=r"2\*\*62"):
            stc(triangle(*weights), weight="w")

    @pytest.mark.parametrize("unit", [1.0, 0.1, 1 / 3, 1e-300, 1e300, Fraction(1, 7)])
    def test_floats(self, stc, unit):
        value = stc(triangle(unit, 2 * unit, 4 * unit), weight="w")
        assert (value, type(value)) == (pytest.approx(float(5 * unit), rel=1e-12, abs=0), float)

    def test_zero_weights(self, stc):
        assert stc(triangle(0, 0, 5), weight="w") == 5
        assert stc(triangle(0, 0, 0), weight="w") == 0

    @pytest.mark.parametrize("bad", [-1, float("nan"), float("inf"), None, "3", 1j])
    def test_a_bad_weight_names_its_edge(self, stc, bad):
        with pytest.raises(ValueError, match=rf"edge \(1, 2\) has weight {bad!r}"):
            stc(triangle(1, bad, 1), weight="w")

    def test_a_tree_weight_below_the_weight(self, stc):
        G = triangle(1, 5, 1)
        nx.set_edge_attributes(G, 2, "t")
        with pytest.raises(
            ValueError, match=r"edge \(1, 2\) has tree_weight 2, below its weight 5"
        ):
            stc(G, weight="w", tree_weight="t")

    def test_an_unknown_attribute_is_refused(self, stc):
        with pytest.raises(ValueError, match="'wieght'; the edges have 'w'"):
            stc(triangle(3, 3, 3), weight="wieght")

    def test_edits_between_calls_are_seen(self, stc):
        G = triangle(1, 1, 1)
        view = G.subgraph([0, 1, 2])
        assert stc(G, weight="w") == stc(view, weight="w") == 2
        G[0][1]["w"] = 5
        assert stc(G, weight="w") == stc(view, weight="w") == 6
        G.remove_edge(1, 2)
        assert stc(G, weight="w") == stc(view, weight="w") == 5


def test_missing_attributes_take_their_defaults():
    G = nx.path_graph(3)
    G[0][1]["w"], G[1][2]["t"] = 7, 3
    assert nx_stc.edge_congestion(G, G, "w", "t") == {(0, 1): 7, (1, 2): 3}


def test_rounding_decides_nothing():
    assert nx_stc.is_stc_k(triangle(0.1, 0.2, 0.2), 0.3, "w")
    assert nx_stc.is_stc_k(triangle(0.1 + 0.2, 0, 0), 0.3, "w")
    assert not nx_stc.is_stc_k(triangle(0.1, 0.2, 0.2), 0.2999999, "w")


def test_a_forbidding_tree_weight_does_not_drown_float_weights():
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, 1 / 3, "w")
    G[0][1]["t"] = G[2][3]["t"] = 1e200
    assert stc(G, "w", "t") == pytest.approx(4 / 3)


@pytest.mark.parametrize("backend", [None, "stc_igraph"])
def test_a_tree_has_the_class_keys_and_copied_attributes_of_its_graph(backend):
    class Grid(nx.MultiGraph):
        pass

    G = Grid(name="g")
    G.add_node("alone", colour="red")
    G.add_edges_from([(0, 1, "dear", {"t": 9}), (0, 1, "cheap", {"t": 1})])
    T = nx_stc.minimum_congestion_spanning_tree(G, tree_weight="t", backend=backend)
    assert (type(T), T.graph, dict(T.nodes(data=True))) == (Grid, G.graph, dict(G.nodes(data=True)))
    assert list(T.edges(keys=True, data=True)) == [(0, 1, "cheap", {"t": 1})]
    T[0][1]["cheap"]["t"] = T.nodes["alone"]["colour"] = None
    assert (G[0][1]["cheap"]["t"], G.nodes["alone"]["colour"]) == (1, "red")


def test_something_that_is_no_graph():
    with pytest.raises(TypeError, match="not list"):
        stc([(0, 1)])


def test_igraph_is_answered_in_its_own_terms():
    G = igraph.Graph([(0, 0), (0, 1), (0, 1), (1, 2)])
    G.vs["name"], G.es["t"], G["title"] = list("abc"), [1, 9, 4, 1], "g"
    result = nx_stc.solve(G, tree_weight="t")
    T = result.tree
    assert (result.edges, T.vs["name"], T.es["t"], T["title"]) == ([2, 3], list("abc"), [4, 1], "g")
    for tree in T, [2, 3], np.array([2, 3]), G.es[2:], [(1, 0), (1, 2)]:
        assert nx_stc.edge_congestion(G, tree, tree_weight="t") == {2: 5, 3: 1}
    assert (
        nx_stc.tree_congestion(G, G.subgraph_edges([1, 3], delete_vertices=False), tree_weight="t")
        == 10
    )
    ids = igraph_backend.minimum_congestion_spanning_tree(G, None, [1, 1, 2, 1], return_tree=False)
    assert ids == [1, 3]
    assert nx_stc.verify(G, igraph_backend.solve(G, weights=np.arange(4.0))).lower_rechecked
    with pytest.raises(ValueError, match="2 weights for 4 edges"):
        igraph_backend.spanning_tree_congestion(G, weights=[1, 2])
    for tree, message in ([0, 3], "loop"), ([2, 4], "not in G"), ([1, 2], "cycle"), ([3], "span"):
        with pytest.raises(nx.NetworkXError, match=message):
            nx_stc.tree_congestion(G, tree)


def test_graphblas_graphs():
    algorithms = pytest.importorskip("graphblas_algorithms")
    plain = nx.les_miserables_graph().subgraph(list(nx.les_miserables_graph())[:30]).copy()
    G = algorithms.Graph.from_networkx(plain, weight="weight")
    assert stc(G) == stc(G, backend="stc_igraph") == stc(plain)
    result = nx_stc.solve(G, weight="weight")
    assert isinstance(result.tree, algorithms.Graph)
    assert result.upper == stc(plain, "weight") == nx_stc.tree_congestion(G, result.tree, "weight")
    assert result.upper == nx_stc.tree_congestion(plain, result.edges, "weight")
    nx_stc.verify(G, result)
    assert nx_stc.minimum_cut_cactus(G).value == 1
    G.matrix[0, 1] = G.matrix[1, 0] = 1000
    assert stc(G, "weight") >= 1000
    G.matrix[0, 1] = 1
    with pytest.raises(ValueError, match="symmetric"):
        stc(G, "weight")
    with pytest.raises(nx.NetworkXNotImplemented):
        stc(algorithms.DiGraph.from_networkx(nx.DiGraph([(0, 1)])))


def test_the_edges_of_another_igraph_graph_are_matched_by_their_ends():
    G = igraph.Graph.Full(4)
    path = igraph.Graph([(0, 1), (1, 2), (2, 3)])  # its ids, read in G, are a star
    assert nx_stc.tree_congestion(G, path.es) == 4
    assert nx_stc.edge_congestion(G, path.es) == {0: 3, 3: 4, 5: 3}
    with pytest.raises(nx.NetworkXError, match="not VertexSeq"):
        nx_stc.tree_congestion(G, G.vs[:3])


def test_named_igraph_vertices_are_matched_by_name():
    G = igraph.Graph.TupleList([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)], weights=True)
    T = igraph.Graph.TupleList([("b", "c"), ("c", "a")])
    assert nx_stc.edge_congestion(G, T, "weight") == {1: 3, 2: 5}


def test_the_values_of_a_graphblas_multigraph_are_multiplicities():
    algorithms = pytest.importorskip("graphblas_algorithms")
    plain = nx.MultiGraph([(0, 1)] * 3 + [(1, 2)] * 2 + [(0, 2)])
    G = algorithms.MultiGraph.from_networkx(plain)
    result = nx_stc.solve(G)
    assert result.upper == stc(plain) == nx_stc.tree_congestion(G, result.tree) == 4
    assert stc(result.tree) == 1
    assert nx_stc.verify(G, result).lower_rechecked
    G.matrix[0, 1] = G.matrix[1, 0] = -1
    with pytest.raises(ValueError, match="-1 parallel edges"):
        stc(G)
