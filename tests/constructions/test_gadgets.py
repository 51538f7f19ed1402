import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_stc
from nx_stc import generators, reductions
from tests.support import brute_force

WEIGHTS = {"weight": "weight", "tree_weight": "tree_weight"}


def path_loads(G, tree, ends):
    load = {frozenset(edge): w for edge, w in nx_stc.edge_congestion(G, tree).items()}
    return [load[frozenset(e)] for e in nx.utils.pairwise(nx.shortest_path(nx.Graph(tree), *ends))]


@pytest.mark.parametrize("terminals", [3, 4, 5, 6])
def test_flowers(terminals):
    G = generators.flower_gadget(terminals, terminals + 5)
    degrees = {(role, G.degree[v]) for v, role in G.nodes(data="role")}
    assert degrees == {("core", 3), ("dummy", 3), ("terminal", 2)}
    assert nx_stc.tree_congestion(G, G.graph["tree"], **WEIGHTS) == terminals + 1
    assert nx_stc.spanning_tree_congestion(G, **WEIGHTS) == terminals


@pytest.mark.parametrize("w", range(2, 12))
def test_bottlenecks_have_b1_and_b3_and_are_drawn_as_walls(w):
    G = generators.bottleneck_gadget(w)
    assert (len(G), G.number_of_edges()) == (2 * w * (w - 1), 3 * w * w - 4 * w)
    assert nx_stc.spanning_tree_congestion(G) == nx_stc.tree_congestion(G, G.graph["tree"]) == w
    assert [G.degree[gate] for gate in G.graph["gates"]] == [2, 2]
    assert max(degree for _, degree in G.degree) <= 3

    pos = G.nodes(data="pos")
    assert [pos[gate] for gate in G.graph["gates"]] == [(0, 0), (3 * w - 4, w - 1)]
    verticals = {(pos[u], pos[v]) for u, v in G.edges if pos[u][1] != pos[v][1]}
    assert verticals == {
        ((2 * i + j, j), (2 * i + j, j + 1)) for j in range(w - 1) for i in range(w)
    }


@pytest.mark.parametrize("w", [2, 3])
def test_b2_every_tree_loads_the_path_between_the_gates(w):
    G = generators.bottleneck_gadget(w)
    edges = [(u, v, 1, 1) for u, v in G.edges]
    for tree in brute_force.spanning_forests(edges):
        assert max(path_loads(G, [edges[e][:2] for e in tree], G.graph["gates"])) >= w


@pytest.mark.parametrize("w", [2, 3, 4])
def test_b2_by_solving(w):
    # A heavy edge between the gates, barred from the tree, makes only their path matter.
    G = generators.bottleneck_gadget(w)
    G.add_edge(*G.graph["gates"], weight=100, tree_weight=1000)
    assert nx_stc.spanning_tree_congestion(G, **WEIGHTS) == 100 + w


@pytest.mark.parametrize(("a", "b"), [(1, 1), (3, 3), (1, 2), (2, 5), (3, 4)])
def test_double_weight_gadgets(a, b):
    G = generators.double_weight_gadget(a, b)
    ports = G.graph["ports"]
    assert [G.degree[port] for port in ports] == [a, a]
    assert nx.edge_connectivity(G, *ports) == a
    assert max(path_loads(G, G.graph["tree"], ports)) == b


@st.composite
def double_weighted(draw):
    rng = draw(st.randoms(use_true_random=True))
    G = nx.MultiGraph(nx.random_labeled_tree(rng.randint(2, 5), seed=rng))
    G.add_edges_from([rng.sample(list(G), 2) for _ in range(rng.randint(0, 3))])
    for *_, data in G.edges(data=True):
        data["weight"] = rng.choice([1, 1, 1, 2])
        data["tree_weight"] = data["weight"] + rng.choice([0, 0, 0, 1, 2])
    return nx.relabel_nodes(G, {0: "zero", 1: 7})


@settings(max_examples=40)
@given(double_weighted())
def test_the_double_weight_lemma_and_carrying_trees(G):
    H = generators.expand_double_weights(G)
    assert all(H.degree[v] == G.degree(v, "weight") for v in G)
    assert all(H.degree[v] <= 3 for v in H if v not in G)
    index = {v: i for i, v in enumerate(G)}
    edges = [(index[u], index[v], d["weight"], d["tree_weight"]) for u, v, d in G.edges(data=True)]
    optimum, admissible = brute_force.stc(edges), max(3, *(b - a + 2 for *_, a, b in edges))
    for k in range(admissible, optimum + 2):
        assert nx_stc.is_stc_k(H, k) == (optimum <= k)

    lifted = reductions.tree_to_expansion(G, nx_stc.solve(G, **WEIGHTS).tree)
    assert optimum <= nx_stc.tree_congestion(H, lifted) <= max(optimum, admissible)
    for T in lifted, nx.minimum_spanning_tree(H):
        back = reductions.tree_from_expansion(G, T)
        assert nx_stc.tree_congestion(G, back, **WEIGHTS) <= nx_stc.tree_congestion(H, T)


def test_an_expansion_keeps_attributes_in_either_library():
    G = nx.Graph([(0, 1, {"weight": 2, "tree_weight": 3})], name="g")
    G.nodes[0]["colour"] = "red"
    H, J = map(generators.expand_double_weights, (G, igraph.Graph.from_networkx(G)))
    assert (H.name, H.nodes[0], H.nodes[2]) == ("g", {"colour": "red"}, {"role": "gate"})
    assert (J["name"], J.vs[0]["colour"], J.vs[2]["role"]) == ("g", "red", "gate")
    assert sorted(J.get_edgelist()) == sorted(H.edges)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generators.flower_gadget(2, 9), "terminals must be an integer of at least 3"),
        (lambda: generators.flower_gadget(3, 9, nx.DiGraph), "undirected"),
        (lambda: generators.bottleneck_gadget(2.5), "w must be an integer"),
        (lambda: generators.bottleneck_gadget(10**4), "299,960,000 edges, past the limit"),
        (lambda: generators.double_weight_gadget(3, 2), "b must be an integer of at least 3"),
        (lambda: generators.random_tight_graph(5, 2, create_using=nx.Graph), "multigraph"),
        (lambda: generators.expand_double_weights(nx.Graph([(0, 1, {"weight": 0})])), r"\(0, 1\)"),
        (lambda: generators.expand_double_weights(nx.Graph([(0, 1, {"weight": 2**60})])), "index"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(nx.NetworkXError, match=message):
        call()
