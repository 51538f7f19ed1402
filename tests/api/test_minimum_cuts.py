import json
import random
from collections import Counter
from itertools import combinations

import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc._core.cuts.minimum_cuts import minimum_cuts, tight_tree
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem
from nx_stc.generators import random_tight_graph
from tests.support import brute_force, families
from tests.support.paths import DATA
from tests.support.strategies import array_graphs, to_multigraph

KCONN = [json.loads(line) for line in (DATA / "kconn.jsonl").open()]


def many_ties(rng, n):
    """A union of cycles and paths, or a tight graph with edges swapped: rich in minimum cuts."""
    if rng.random() < 0.5:
        G = random_tight_graph(n, rng.choice([2, 3, 4, 4, 6]), rng)
        for _ in range(rng.randrange(3)):
            (a, b), (c, d) = rng.choices(list(G.edges()), k=2)
            if len({a, b, c, d}) == 4:
                G.remove_edges_from([(a, b), (c, d)])
                G.add_edges_from([(a, c), (b, d)])
        return G if nx.is_connected(G) else many_ties(rng, n)
    G = nx.cycle_graph(rng.sample(range(n), n), nx.MultiGraph)
    for _ in range(rng.randrange(4)):
        rng.choice([nx.add_cycle, nx.add_path])(G, rng.sample(range(n), rng.randint(2, n)))
    return G


def check_cactus(G, weight=None):
    n, cactus = len(G), nx_stc.minimum_cut_cactus(G, weight)
    cut = brute_force.cut_weights(n, [(u, v, w, w) for u, v, w in G.edges(data="w1", default=1)])
    value = min(cut[1:-1])
    expected = [X for X in range(2, 1 << n, 2) if cut[X] == value]

    def without_zero(shore):
        X = sum(1 << v for v in shore)
        return (1 << n) - 1 - X if X & 1 else X

    assert cactus.value == value
    assert sorted(map(without_zero, cactus.cuts())) == expected

    pictured, links = set(), list(cactus.graph.edges())
    for block in nx.biconnected_components(cactus.graph):
        cycle = [i for i, link in enumerate(links) if block.issuperset(link)]
        assert len(cycle) == len(block)
        for pair in combinations(cycle, 2):
            side = brute_force.component(0, [link for i, link in enumerate(links) if i not in pair])
            pictured.add(without_zero(v for v in G if cactus.node_of[v] in side))
    assert sorted(pictured) == expected


def test_the_cactus_has_exactly_the_minimum_cuts():
    rng = random.Random(0)
    for _ in range(20 * settings().max_examples):
        check_cactus(many_ties(rng, rng.randint(2, 9)))


@given(array_graphs(max_nodes=9, max_edges=20, double=False))
def test_the_cactus_of_weighted_graphs(graph):
    G = to_multigraph(graph)
    if nx.is_connected(nx.subgraph_view(G, filter_edge=lambda u, v, key: graph.w1[key] > 0)):
        check_cactus(G, "w1")
    else:
        with pytest.raises(nx.NetworkXError, match="positive weight"):
            nx_stc.minimum_cut_cactus(G, "w1")


def check_tight(n, edges, k, answer, seed):
    graph = Instance.from_edges(n, edges)
    connectivity, tree = tight_tree(graph, Budget(), seed)
    assert (connectivity, tree is not None) == (k, answer)
    assert tree is None or brute_force.congestion(brute_force.edges_of(graph), tree) == k


def test_the_oracle_rows_under_relabelling():
    rng = random.Random(0)
    for row in KCONN * 3:
        label = rng.sample(range(row["n"]), row["n"])
        edges = [(label[u], label[v]) for u, v in row["edges"]]
        check_tight(row["n"], edges, row["k"], row["answer"], rng.getrandbits(32))


@given(st.randoms(use_true_random=True), st.integers(2, 9))
def test_tight_trees_agree_with_brute_force(rng, n):
    edges = list(many_ties(rng, n).edges())
    weighted = [(u, v, 1, 1) for u, v in edges]
    k = min(brute_force.cut_weights(n, weighted)[1:-1])
    check_tight(n, edges, k, brute_force.stc_by_subsets(n, weighted) == k, rng.getrandbits(32))


@given(st.randoms(use_true_random=True), st.integers(2, 9))
def test_a_tight_tree_avoids_the_edges_with_a_surcharge(rng, n):
    for _ in range(10):
        edges = list(many_ties(rng, n).edges())
        graph = Instance.from_edges(n, edges, None, rng.choices([1, 2], [6, 1], k=len(edges)))
        k, tree = tight_tree(graph, Budget(), rng.getrandbits(32))
        assert (tree is not None) == (brute_force.optimum(graph) == k)
        assert tree is None or brute_force.congestion(brute_force.edges_of(graph), tree) == k


@given(array_graphs(double=False))
def test_zero_weights_may_be_edges_of_a_tight_tree(graph):
    G, k = (
        to_multigraph(graph),
        min(brute_force.cut_weights(graph.n, brute_force.edges_of(graph))[1:-1]),
    )
    T = nx_stc.tight_spanning_tree(G, "w1")
    assert (T is not None) == (brute_force.optimum(graph) == k)
    assert T is None or nx_stc.tree_congestion(G, T, "w1") == k


def check_from_every_root(text, k):
    edges = [(int(w[0]), int(w[1])) for w in text.split() for _ in range(int(w[3:] or 1))]
    n, roots = max(map(max, edges)) + 1, set()
    answer = brute_force.stc([(u, v, 1, 1) for u, v in edges]) == k
    for seed in range(100):
        check_tight(n, edges, k, answer, seed)
        cuts = minimum_cuts(Instance.from_edges(n, edges), Budget(), seed)
        roots.add(cuts.node_of.argmin())
    assert len(roots) == n
    return answer


def test_erratum_a_back_spine_takes_the_earliest_start():
    assert check_from_every_root("02×2 03×2 05×2 13 14×2 15 24×2 35", 4)


def test_erratum_an_empty_node_on_two_cycles_repeats_a_basic_cut():
    assert check_from_every_root("01 04 05×2 12×2 13 24×2 34 35×2", 4)


def test_erratum_a_type_1_vertex_need_not_touch_its_own_cut():
    assert not check_from_every_root("03×2 04 13×2 14 23×2 24", 3)


def family_members():
    for answer in True, False:
        for shape in families.SHAPES_ANY_K:
            yield families.blocked_cactus(3, shape, 200, answer)
        for shape in families.SHAPES_ANY_K + families.SHAPES_EVEN_K:
            yield families.blocked_cactus(6, shape, 100, answer)
        yield families.nested_cliques(5, 200, answer)
        yield families.nested_rings(4, 200, 5, answer)
    yield families.wheel(2000)
    yield families.weighted_chain(2000)


@pytest.mark.parametrize("instance", list(family_members()))
def test_large_families_are_decided_without_any_search(instance, monkeypatch):
    monkeypatch.delattr(Problem, "merged")
    instance = families.shuffled(instance)
    G = igraph.Graph([edge[:2] for edge in instance.edges])
    weights = [edge[2] if len(edge) == 3 else 1 for edge in instance.edges]
    assert igraph_backend.is_stc_k(G, instance.k, weights) == instance.answer
    assert not igraph_backend.is_stc_k(G, instance.k - 1, weights)
    tree = igraph_backend.tight_spanning_tree(G, weights, return_tree=False)
    assert (tree is not None) == instance.answer
    assert tree is None or igraph_backend.tree_congestion(G, tree, weights) == instance.k


def test_the_theorem_is_applied_to_a_block_but_not_to_double_weights(monkeypatch):
    G = nx.MultiGraph(families.nested_rings(4, 50, 5).edges)
    G.add_edge(0, "pendant")
    with monkeypatch.context() as patch:
        patch.delattr(Problem, "merged")
        assert nx_stc.spanning_tree_congestion(G) == 4
    W = nx.wheel_graph(6)
    W[0][1]["t"] = 9
    assert nx_stc.spanning_tree_congestion(W, tree_weight="t") == 4


@given(st.integers(2, 60), st.integers(1, 8), st.integers(0, 10**6))
def test_random_tight_graphs_are_tight(n, k, seed):
    G = random_tight_graph(n, k, seed)
    assert len(G) == n
    assert igraph.Graph(list(G.edges())).mincut_value() == k
    assert nx_stc.tree_congestion(G, G.graph["tree"]) == k
    assert nx_stc.tree_congestion(G, nx_stc.tight_spanning_tree(G)) == k


def test_random_tight_graphs_have_varied_cacti():
    seen = Counter()
    for seed in range(20):
        cactus = nx_stc.minimum_cut_cactus(random_tight_graph(40, 4, seed))
        full = set(cactus.node_of.values())
        seen["empty"] += len(cactus.graph) - len(full)
        seen["inner"] += sum(cactus.graph.degree[node] > 2 for node in full)
        seen["cycle"] += sum(len(block) > 3 for block in nx.biconnected_components(cactus.graph))
    assert min(seen.values()) >= 20


@pytest.mark.parametrize("function", [nx_stc.minimum_cut_cactus, nx_stc.tight_spanning_tree])
def test_bad_input_is_refused_with_the_reason(function):
    with pytest.raises(nx.NetworkXError, match="not connected"):
        function(nx.empty_graph(2))
    G = nx.cycle_graph(3)
    nx.set_edge_attributes(G, 1 / 3, "w")
    with pytest.raises(ValueError, match="rounding"):
        function(G, "w")


def test_decimal_weights_tie_as_written():
    G = nx.MultiGraph([(0, 1, {"w": 0.1}), (0, 1, {"w": 0.2}), (1, 2, {"w": 0.3})])
    cactus = nx_stc.minimum_cut_cactus(G, "w")
    assert (cactus.value, len(list(cactus.cuts()))) == (0.3, 2)


def test_one_node_has_a_tight_tree_but_no_cactus():
    assert len(nx_stc.tight_spanning_tree(nx.empty_graph(1))) == 1
    with pytest.raises(nx.NetworkXError, match="no cuts"):
        nx_stc.minimum_cut_cactus(nx.empty_graph(1))
