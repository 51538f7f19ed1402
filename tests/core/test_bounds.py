"""Each lower bound alone: sound, reproduced by the checker, and tight somewhere."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.connectivity import ConnectivityBound
from nx_stc._core.model.instance import Instance
from nx_stc._core.strategies.bounds.centroid import stages
from nx_stc._core.strategies.bounds.centroid.nested.flows import nested_steps
from nx_stc._core.strategies.bounds.centroid.stages import STAGES, Stage, centroid_steps
from nx_stc._core.strategies.bounds.product import gaps as product_gaps
from nx_stc._core.strategies.bounds.product.boundaries import product_steps
from nx_stc._core.strategies.exact.subsets.filling import subset_steps
from tests.support import brute_force
from tests.support.harness import (
    BOUNDS,
    ROWS,
    array_graph,
    bound_of,
    checked,
    close,
    new_problem,
    steps_of,
)
from tests.support.strategies import array_graphs, blocks, products, sparse_block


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


def quick_centroid(problem):
    return centroid_steps(problem, (Stage(0, 9, 3), Stage(2, 5, 3)))


def nearby(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stages, "_SENDERS_IN_A_BRANCH", 0)
        yield from centroid_steps(problem, (Stage(0, 20, 3), Stage(0, 20, 4, 2)))


@st.composite
def products_with_gaps(draw):
    graph = draw(products(max_nodes=10))
    edges = np.delete(np.arange(graph.m), draw(st.integers(0, graph.m - 1)))
    graph = Instance.from_edges(graph.n, graph.ends()[edges], graph.w1[edges])
    assume(nx.is_biconnected(nx.Graph(graph.ends().tolist())) and graph.degrees.all())
    return graph


@given(products_with_gaps())
def test_a_product_with_a_gap_gives_a_sound_bound(graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(product_gaps, "_short_of_edges", lambda graph: graph.vertices())
        assert checked(bound_of(graph, ROWS["near-product"].steps)) <= brute_force.optimum(graph)


@pytest.mark.parametrize(
    ("G", "gaps", "value"),
    [
        (nx.hypercube_graph(7), 1, 58),
        (nx.grid_2d_graph(20, 20, periodic=True), 3, 37),
        (nx.cartesian_product(nx.complete_graph(6), nx.cycle_graph(12)), 2, 10),
    ],
)
def test_a_product_loses_only_the_edges_that_it_lacks(G, gaps, value):
    G = nx.restricted_view(G, [], list(G.edges)[::37][:gaps])
    assert checked(bound_of(array_graph(G), ROWS["near-product"].steps)) == value


def test_nearby_pairs_prove_more_than_all_pairs_where_branches_are_many():
    graph = array_graph(nx.circulant_graph(300, [1, 17, 18]))
    bound = checked(bound_of(graph, lambda problem: centroid_steps(problem, [Stage(0, 300, 24)])))
    mean = nx.average_shortest_path_length(nx.Graph(graph.ends().tolist()))
    assert bound > 1 + 2 * 50 * 250 / (300 * 299 * mean / graph.m)


def by_groups(problem):
    return product_steps(problem, most_tabulated=0)


@pytest.mark.parametrize(
    ("steps", "graphs"),
    [
        (BOUNDS["dual"], blocks(planar=True)),
        (quick_centroid, blocks()),
        (nearby, blocks()),
        (BOUNDS["product"], products(max_nodes=10)),
        (by_groups, products(max_nodes=10)),
        (BOUNDS["nested"], blocks()),
    ],
    ids=["dual", "centroid", "nearby", "product", "product by groups", "nested"],
)
@given(data=st.data())
def test_a_bound_is_sound_not_empty_and_checkable(steps, graphs, data):
    graph = data.draw(graphs)
    assert int(graph.w1.all()) <= checked(bound_of(graph, steps)) <= brute_force.optimum(graph)


@pytest.mark.parametrize(("kind", "planar"), [("dual_pursuit", True), ("ring_pursuit", False)])
@given(data=st.data())
def test_a_pursuit_is_sound_and_checkable(kind, planar, data):
    graph = data.draw(blocks(max_nodes=10, planar=planar))
    assert checked(bound_of(graph, BOUNDS[kind])) <= brute_force.optimum(graph)


@pytest.mark.parametrize(
    ("kind", "planar", "least_share"),
    [
        ("dual", True, 0.6),
        ("dual_pursuit", True, 0.7),
        ("ring_pursuit", True, 0.7),
        ("ring_pursuit", False, 0.5),
        ("centroid", False, 0.4),
    ],
)
def test_a_bound_stays_below_the_exact_search_and_near_it(kind, planar, least_share, examples):
    shares = []
    for seed in range(examples // 10):
        rng = random.Random(seed)
        graph = sparse_block(
            rng.randint(20, 80 if planar else 60), rng, double=False, planar=planar
        )
        value = checked(bound_of(graph, quick_centroid if kind == "centroid" else BOUNDS[kind]))
        exact = new_problem(graph)
        shares.append(value / close(exact, steps_of("bonds", exact))[1])
    assert max(shares) <= 1
    assert np.mean(shares) >= least_share


def torus(*sides):
    return nx.grid_graph(sides, periodic=True)


@pytest.mark.parametrize(
    ("kind", "G", "optimum"),
    [
        ("dual", nx.grid_2d_graph(12, 12), 12),
        ("dual_pursuit", nx.tutte_graph(), 5),
        ("dual_pursuit", nx.dodecahedral_graph(), 6),
        ("dual_pursuit", nx.grid_2d_graph(12, 12), 12),
        ("ring_pursuit", nx.tutte_graph(), 5),
        ("ring_pursuit", nx.grid_2d_graph(11, 11), 11),
        ("centroid", nx.complete_graph(8), 7),
        ("nested", nx.cycle_graph(8), 2),
        ("product", nx.hypercube_graph(7), 59),
        ("product", torus(12, 12), 24),
        ("product", torus(30, 30), 60),
        ("product", torus(5, 200), 10),
    ],
)
def test_a_bound_is_tight(kind, G, optimum):
    assert checked(bound_of(array_graph(G), BOUNDS[kind])) == optimum


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        (nx.hypercube_graph(8), 98),
        (nx.grid_graph([5, 5, 5]), 22),
        (torus(3, 3, 3, 3), 42),
        (nx.cartesian_product(nx.complete_graph(20), nx.path_graph(2)), 20),
        (nx.cartesian_product(nx.circulant_graph(10, [1, 5]), nx.cycle_graph(5)), 18),  # Möbius
        (nx.circulant_graph(40, [1, 7]), 0),  # a torus with a twist is no product
        (nx.petersen_graph(), 0),
    ],
)
def test_products_are_found_whatever_their_labels(G, expected):
    assert checked(bound_of(array_graph(G), BOUNDS["product"])) == expected


@given(products(max_nodes=16))
def test_the_product_bound_is_at_most_the_optimum(graph):
    value = checked(bound_of(graph, BOUNDS["product"]))
    exact = new_problem(graph)
    assert value <= close(exact, subset_steps(exact))[1]


@given(products(max_nodes=16))
def test_two_groups_never_give_more_than_the_whole_table(graph):
    assert checked(bound_of(graph, by_groups)) <= bound_of(graph, BOUNDS["product"]).question.goal


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        (torus(30, 30), 60),
        (torus(31, 31), 62),
        (torus(25, 30), 50),
        (torus(4, 300), 8),
        (nx.grid_graph([12, 12, 12]), 114),
        (nx.hypercube_graph(9), 167),
    ],
)
def test_two_groups_are_tight_on_tori_and_close_elsewhere(G, expected):
    graph = array_graph(G)
    value, most = (
        checked(bound_of(graph, by_groups)),
        bound_of(graph, BOUNDS["product"]).question.goal,
    )
    assert value == expected
    assert 0.8 * most <= value <= most


@pytest.mark.slow
def test_a_torus_past_the_largest_table_is_proved():
    problem = bound_of(array_graph(torus(200, 300)), BOUNDS["product"])
    assert (checked(problem), problem.upper) == (400, 400)


@pytest.mark.slow
def test_nested_flows_reach_a_third_of_the_tree_in_a_damaged_cube():
    G = nx.grid_graph([10, 10, 10])
    G.remove_edges_from(random.Random(1).sample(list(G.edges), 80))
    assert 36 <= checked(bound_of(array_graph(G), BOUNDS["nested"])) <= 100


def test_nested_flows_work_on_a_part_of_a_graph_that_is_too_large():
    graph = array_graph(nx.grid_graph([9, 9, 9]))
    problem = bound_of(graph, lambda problem: nested_steps(problem, regions=(500,)))
    assert len(problem.question.bound.evidence["edges"]) == 500
    assert checked(problem) > 6


def test_the_centroid_bound_comes_early_and_sees_what_local_connectivity_cannot():
    graph = array_graph(nx.random_regular_graph(3, 100, seed=1))
    assert checked(bound_of(graph, lambda problem: centroid_steps(problem, STAGES[:1]))) >= 10


def test_a_pursuit_is_checkable_where_one_edge_outweighs_the_bound():
    tails = [3, 4, 6, 9, 8, 0, 6, 9, 1, 6, 6, 8, 9, 9, 8, 2, 6]
    heads = [0, 9, 8, 5, 1, 5, 9, 3, 4, 7, 3, 5, 0, 2, 2, 7, 2]
    w1 = [0, 2, 2, 1, 0, 2, 1, 2, 2, 1, 0, 0, 1, 0, 0, 2, 0]
    w2 = [2, 2, 12, 1, 1, 4, 1, 3, 2, 2, 0, 1, 1, 10, 2, 4, 10]
    graph = Instance(10, *np.array([tails, heads], np.int32), *np.array([w1, w2], np.int64))
    assert 0 < checked(bound_of(graph, BOUNDS["dual_pursuit"])) <= brute_force.optimum(graph)


@pytest.mark.parametrize(("sides", "optimum"), [((3, 40), 6), ((5, 20), 10), ((7, 9), 14)])
def test_the_comb_of_a_torus_meets_its_bound(sides, optimum):
    problem = bound_of(array_graph(nx.grid_graph(sides, periodic=True)), BOUNDS["product"])
    assert (problem.question.bound.value, problem.upper) == (optimum, optimum)
