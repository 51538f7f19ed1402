"""The exact searches without the annealer, which would hide a false refutation."""

import random
from itertools import islice

import networkx as nx
import numpy as np
import pytest

from nx_stc._core.model.instance import Instance
from nx_stc._core.search import limits
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.strategies.exact.bond_cover.attempt import BondAttempt
from nx_stc._core.strategies.exact.clause_learning.descent import clause_steps
from nx_stc._core.strategies.exact.largest_part.attempt import LargestPartAttempt
from nx_stc._core.strategies.trees.annealing.rounds import AnnealingRounds
from tests.support import brute_force
from tests.support.harness import array_graph, close, new_problem, steps_of
from tests.support.strategies import sparse_block


def known_congestion(graph):
    """That of a good tree, found and evaluated without any exact search."""
    problem = new_problem(graph)
    for _ in islice(AnnealingRounds(problem).steps(), 150):
        pass
    return brute_force.congestion(brute_force.edges_of(graph), problem.tree)


def relabelled(graph, rng, factor):
    label, order = rng.permutation(graph.n), rng.permutation(graph.m)
    weights = factor * graph.w1[order], factor * graph.w2[order]
    return Instance.from_edges(graph.n, label[graph.ends()[order]], *weights)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("strategy", "most_nodes"),
    [
        (lambda problem: steps_of("bonds", problem), 60),
        (lambda problem: steps_of("growth", problem), 26),
        (clause_steps, 24),
    ],
)
def test_it_meets_a_known_tree_and_agrees_with_itself_on_copies(strategy, most_nodes, seed):
    rng = random.Random(seed)
    n = rng.randint(20, most_nodes)
    graph = sparse_block(n, rng, double=n < 40)
    known = known_congestion(graph)
    at_known = new_problem(graph, k=known)
    assert close(at_known, strategy(at_known))[1] <= known

    while True:
        below = new_problem(graph, k=known - 1)
        if (upper := close(below, strategy(below))[1]) >= known:
            break
        known = upper
    for factor in 1, 10**9 + 7:
        copy = relabelled(graph, np.random.default_rng([seed, factor]), factor)
        for k, is_met in (factor * known, True), (factor * known - 1, False):
            problem = new_problem(copy, k)
            assert (close(problem, strategy(problem))[1] <= k) == is_met


@pytest.mark.parametrize("seed", range(12))
def test_the_search_of_strict_edges_does_not_refute_a_known_tree(seed):
    rng = random.Random(seed)
    plain = sparse_block(rng.randint(20, 60), rng, double=False)
    base = 10 * int(plain.w1.sum())
    surcharges = np.array([rng.choice([0, base, base]) for _ in range(plain.m)])
    graph = Instance(plain.n, plain.tails, plain.heads, plain.w1, plain.w1 + surcharges)
    known = known_congestion(graph)
    problem = new_problem(graph, k=known)
    for _ in islice(steps_of("strict-edges", problem), 300):
        pass
    assert base <= problem.question.bound.value <= known


def test_attempts_that_run_out_get_a_larger_allowance(monkeypatch):
    monkeypatch.setattr(limits, "FIRST_ALLOWANCE", 1000)
    graph = Instance.from_edges(20, list(nx.dodecahedral_graph().edges), 10**6 + np.arange(30))
    problem = new_problem(graph)
    problem.spent = 10**8
    steps = islice(steps_of("bonds", problem), 2000)
    assert any(not problem.is_open for _ in steps)


@pytest.mark.parametrize(("degree", "n"), [(3, 30), (3, 40), (3, 50), (3, 56), (4, 24), (4, 30)])
def test_the_largest_branch_and_all_bonds_give_the_same_optimum(degree, n):
    graph, values = array_graph(nx.random_regular_graph(degree, n, seed=n)), set()
    for kind in BondAttempt, LargestPartAttempt:
        problem = new_problem(graph)
        values |= set(close(problem, LimitSearch(problem, kind).steps()))
        assert brute_force.congestion(brute_force.edges_of(graph), problem.tree) == problem.upper
    assert len(values) == 1


def core_with_districts(seed):
    """Most vertices are in loosely attached rings, so equal masses would miss the hard place."""
    rng, G = random.Random(seed), nx.random_regular_graph(4, 14, seed=seed)
    for _ in range(3):
        first = len(G)
        G = nx.disjoint_union(G, nx.circular_ladder_graph(5))
        G.add_edges_from((rng.randrange(14), rng.randrange(first, len(G))) for _ in range(2))
    weights = [rng.choice([3, 4, 5, 20]) if seed % 2 else 1 for _ in G.edges]
    return Instance.from_edges(len(G), list(G.edges), weights)


@pytest.mark.parametrize("seed", range(4))
def test_weighed_masses_give_the_optimum_of_all_bonds(seed):
    graph, values = core_with_districts(seed), set()
    for kind in BondAttempt, LargestPartAttempt:
        problem = new_problem(graph)
        values |= set(close(problem, LimitSearch(problem, kind).steps()))
    assert len(values) == 1
