from dataclasses import replace
from itertools import takewhile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.graph import demand_graph
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import restricted
from nx_stc._core.search import limits
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.strategies.exact import attempt as exact_attempt
from nx_stc._core.strategies.exact.bond_cover import attempt
from nx_stc._core.strategies.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.strategies.exact.bond_cover.priced_bonds import PricedBondLister
from nx_stc._core.strategies.exact.clause_learning import descent
from nx_stc._core.strategies.exact.clause_learning.descent import clause_steps
from nx_stc._core.strategies.exact.largest_part.attempt import LargestPartAttempt
from nx_stc._core.strategies.exact.largest_part.balance import Balance
from nx_stc._core.strategies.exact.largest_part.large_shores import LargeShoreLister
from nx_stc._core.strategies.exact.largest_part.listing import Listers
from nx_stc._core.strategies.exact.largest_part.weighing import Weighing
from nx_stc._core.strategies.exact.subsets.filling import subset_steps
from nx_stc._core.strategies.exact.symmetry import Symmetry
from tests.support import brute_force
from tests.support.exact import FOREVER, WITHOUT_DEMANDS, bond_search, catalogue_of, covered
from tests.support.harness import array_graph, close, new_problem, steps_of
from tests.support.strategies import blocks


@pytest.mark.parametrize("strategy", WITHOUT_DEMANDS.values(), ids=WITHOUT_DEMANDS)
@given(graph=blocks())
def test_each_exact_search_alone_finds_the_optimum(strategy, graph):
    problem, optimum = new_problem(graph), brute_force.optimum(graph)
    assert close(problem, *strategy(problem)) == (optimum, optimum)
    assert brute_force.congestion(brute_force.edges_of(graph), problem.tree) == optimum


@given(blocks(), st.integers(0, 2**32), st.integers(-1, 0))
def test_the_search_of_strict_edges_refutes_nothing_feasible_and_is_exact_if_loose_edges_are_free(
    graph, seed, gap
):
    total = int(graph.w1.sum())
    rng = np.random.default_rng(seed)
    surcharges = (rng.random(graph.m) < 0.7) * (
        3 * total + rng.integers(0, total // 3 + 1, graph.m)
    )
    graph = Instance(graph.n, graph.tails, graph.heads, graph.w1, graph.w1 + surcharges)
    optimum = brute_force.optimum(graph)
    problem = new_problem(graph, k=optimum + gap)
    for _ in takewhile(lambda _: problem.is_open, steps_of("strict-edges", problem)):
        pass
    assert problem.question.bound.value <= optimum
    assert optimum <= total or not problem.is_open


def bonds_of(graph):
    """Both shores of each, as bits."""
    edges, everything = brute_force.edges_of(graph), (1 << graph.n) - 1

    def is_connected(X):
        inside = [(u, v) for u, v, *_ in edges if X >> u & X >> v & 1]
        return len(brute_force.component(X.bit_length() - 1, inside)) == X.bit_count()

    return [X for X in range(1, everything) if is_connected(X) and is_connected(everything - X)]


@given(blocks(), st.randoms(use_true_random=True))
def test_with_demands_every_light_shore_of_at_most_half_the_mass_is_listed(graph, rng):
    n = graph.n
    tails, heads = np.array([rng.sample(range(n), 2) for _ in range(n)]).T
    amounts = np.array([rng.randint(1, 50) for _ in range(n)])
    graph = replace(graph, demands=demand_graph(n, tails, heads, amounts))
    cut, masses = (
        brute_force.cut_weights(n, brute_force.edges_of(graph.traffic)),
        graph.traffic.degrees,
    )
    limit, order = rng.choice(cut), np.argsort(-masses).astype(np.int32)
    catalogue = Catalogue(graph, order[0])
    PricedBondLister(graph, order, iter(range(n)), limit).run(FOREVER, catalogue, Budget())
    light = [X for X in bonds_of(graph) if cut[X] <= limit]
    small = [X for X in light if 2 * masses @ (X >> np.arange(n) & 1) <= masses.sum()]
    assert sorted(catalogue.table()[1] @ 2 ** np.arange(n)) == small


def large_shore_case(graph, rng, **options):
    """A lister with random terms, and the sets that meet them, but for being its bonds."""
    n, cut = graph.n, brute_force.cut_weights(graph.n, brute_force.edges_of(graph))
    region = (1 << n) - 1 & ~(rng.getrandbits(n) & rng.getrandbits(n) * rng.randint(0, 1))
    masses = np.array(rng.choices(rng.choice([[1], [1, 2, 3], [1, 1, 900, 100_000]]), k=n))
    floor, limit = rng.randint(1, masses.sum() // 2), min(rng.choices(cut[1:-1], k=3))
    parent = rng.choice([None, *(v for v in range(n) if not region >> v & 1)])
    lister, listed = LargeShoreLister(graph, masses, region, parent, floor, limit, **options), []
    while not lister.finished:
        _, shore, weight = lister.next_shore(FOREVER)
        listed += [(shore, weight)] if shore else []
    mass = (np.arange(1 << n)[:, None] >> np.arange(n) & 1) @ masses
    large = np.flatnonzero((floor <= mass) & (2 * mass <= masses.sum())).tolist()
    light = {X: cut[X] for X in large if cut[X] <= limit and not X & ~region}
    beside = sum(1 << int(u + v - parent) for u, v in graph.ends() if parent in (u, v)) or region
    shores = [(X, light[X]) for X in bonds_of(graph) if X in light and X & beside]
    return sorted(listed), shores, light


@given(blocks(max_nodes=11), st.randoms(use_true_random=True))
def test_parametric_flows_lose_no_large_shore(graph, rng):
    listed, shores, _ = large_shore_case(graph, rng)
    assert listed == shores


@given(blocks(max_nodes=11), st.randoms(use_true_random=True))
def test_a_trial_listing_adds_only_sets_that_are_light_and_large(graph, rng):
    listed, shores, light = large_shore_case(graph, rng, is_trial=True)
    assert set(shores) <= set(listed) <= set(light.items())


@given(blocks())
def test_the_catalogue_has_every_light_bond_once(graph):
    n, limit = graph.n, int(graph.degrees.max()) + 1
    cut = brute_force.cut_weights(n, brute_force.edges_of(graph))
    light = [X for X in range(1, 1 << n) if cut[X] <= limit and 2 * X.bit_count() <= n]
    bonds = set(light).intersection(bonds_of(graph))
    weights, shores = catalogue_of(graph, limit).table()
    listed = (shores @ 2 ** np.arange(n)).tolist()
    assert bonds <= set(listed) <= set(light)
    assert len(set(listed)) == len(listed)
    assert weights.tolist() == [cut[X] for X in listed]


@given(blocks(max_nodes=10))
def test_prices_and_remembered_failures_refute_nothing_feasible(graph):
    optimum = brute_force.optimum(graph)
    tree = covered(graph, optimum, patience=0)
    assert brute_force.congestion(brute_force.edges_of(graph), tree) == optimum
    assert covered(graph, optimum - 1, patience=0) is None


@given(blocks(max_nodes=15))
def test_the_exact_searches_agree_beyond_brute_force(graph):
    by_clauses = new_problem(graph)
    optimum, _ = close(by_clauses, clause_steps(by_clauses))
    by_subsets = new_problem(graph)
    assert close(by_subsets, subset_steps(by_subsets)) == (optimum, optimum)
    assert covered(graph, optimum, patience=0) is not None
    assert covered(graph, optimum - 1, patience=0) is None


@given(blocks(max_nodes=8))
def test_symmetry_short_attempts_and_shared_work_keep_the_optimum(graph):
    problem, optimum = new_problem(graph), brute_force.optimum(graph)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact_attempt, "_WORTH_SYMMETRY", 0)
        patch.setattr(limits, "FIRST_ALLOWANCE", 500)
        patch.setattr(type(problem), "quantum", 200)
        assert close(problem, *bond_search(problem, workers=3)) == (optimum, optimum)


@pytest.mark.parametrize(("heavy", "orbits"), [(1, 1), (2, 3)])
def test_automorphisms_respect_weights(heavy, orbits):
    graph = Instance.from_edges(6, list(nx.cycle_graph(6).edges), [heavy, 1, 1, 1, 1, 1])
    symmetry, order = Symmetry(graph), np.arange(6)
    assert sum(symmetry.is_first_of_orbit(v, order) for v in range(6)) == orbits


def test_a_search_out_of_memory_gives_up_and_claims_nothing_false(monkeypatch):
    for module in attempt, descent:
        monkeypatch.setattr(module, "BYTE_LIMIT", 2000)
    problem = new_problem(Instance.from_edges(20, list(nx.dodecahedral_graph().edges)))
    for steps in *bond_search(problem), clause_steps(problem):
        for _ in steps:
            assert problem.is_open
    assert 0 < problem.question.bound.value < 6


def weighed(graph, limit, lowest):
    """The limit that masses alone refute, or None."""
    listers = Listers(restricted(graph, limit), is_logging=False)
    steps = Weighing(new_problem(graph)).scales(listers, lowest)
    with pytest.raises(StopIteration) as finished:  # noqa: PT012
        while True:
            next(steps)
    return None if finished.value.value.listings[0].log is None else listers.limit


@given(blocks(), st.floats(0, 1))
def test_masses_alone_refute_nothing_feasible(graph, share):
    optimum = brute_force.optimum(graph)
    refuted = weighed(graph, optimum + 1, int(share * optimum))
    assert refuted is None or int(share * optimum) <= refuted < optimum


def test_masses_alone_are_tight_where_equal_ones_are_not():
    G = nx.disjoint_union(nx.petersen_graph(), nx.circular_ladder_graph(12))
    G.add_edges_from([(0, 10), (1, 16)])
    graph = array_graph(G)
    optimum = nx_stc.spanning_tree_congestion(G)
    assert weighed(graph, optimum + 3, optimum - 1) == optimum - 1


def test_some_vertex_is_no_outlier_whatever_an_earlier_limit_left():
    graph = array_graph(nx.wheel_graph(9))
    balance = Balance(restricted(graph, 5), np.ones(9), degree=2)
    assert balance.outliers == [graph.degrees.argmax()]
    assert (balance.floor(None), balance.floor(balance.outliers[0])) == (3, 1)


def test_a_question_of_one_limit_falls_back_on_the_masses_of_lower_ones():
    G = nx.disjoint_union(nx.petersen_graph(), nx.circular_ladder_graph(12))
    G.add_edges_from([(0, 10), (1, 16)])
    graph, optimum = array_graph(G), nx_stc.spanning_tree_congestion(G)
    for k in optimum - 1, optimum:
        problem = new_problem(graph, k)
        close(problem, (search := LimitSearch(problem, LargestPartAttempt)).steps())
        assert problem.question.is_refuted == (k < optimum)
        assert search.attempt._weighing._lacks_ladder == (k < optimum)
