"""The step from "large sets have heavy cuts" to a bound on every tree."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.strategies.bounds.centroid.enclosures import Encloser
from nx_stc._core.strategies.bounds.centroid.holdings import all_pairs, bottleneck
from nx_stc._core.strategies.bounds.centroid.nested.flows import harper
from tests.support import brute_force
from tests.support.harness import array_graph, new_problem, outcome
from tests.support.strategies import array_graphs


def is_enclosure(graph, holdings, masses, inside):
    best = {}
    for (a, b), holding in zip(graph.ends().tolist(), holdings, strict=True):
        for u, v in (a, b), (b, a):
            if u in inside and v not in inside and masses[v] <= holding:
                best[v] = max(holding, best.get(v, 0))
    return sum(best.values()) < sum(mass for v, mass in enumerate(masses) if v not in inside)


@given(array_graphs(max_nodes=8, max_edges=16), st.randoms(use_true_random=True))
def test_a_vertex_gets_a_true_enclosure_and_under_equal_holdings_any_that_it_has(graph, rng):
    masses = np.array([rng.choice([0, 1, 1, 2, 5]) for _ in range(graph.n)])
    holdings = np.array([rng.randint(0, masses.sum() // 2) for _ in range(graph.m)], np.int64)
    holdings[:] = holdings[0] if (are_equal := rng.random() < 0.5) else holdings
    sets = [{*c} for size in range(graph.n) for c in combinations(range(graph.n), size)]
    enclosures = [inside for inside in sets if is_enclosure(graph, holdings, masses, inside)]
    for centre in graph.vertices().reshape(-1, 1):
        encloser = Encloser(graph, np.arange(graph.m, dtype=np.int32), masses, centre)
        encloser.hold(holdings)
        encloser.run(10**9, Budget())
        has_one = any(centre[0] in inside for inside in enclosures)
        assert encloser.finished == has_one or (has_one and not are_equal)
        if len(members := encloser.enclosures()[1]):
            assert set(members.tolist()) in enclosures


@given(array_graphs(max_nodes=7), st.randoms(use_true_random=True))
def test_every_tree_has_an_edge_with_the_bottlenecks_mass_on_each_side(graph, rng):
    masses = np.array([rng.choice([0, 1, 1, 2, 9]) for _ in range(graph.n)])
    total, edges = int(masses.sum()), brute_force.edges_of(graph)
    found = outcome(bottleneck(new_problem(graph), masses, all_pairs(total)))
    for tree in brute_force.spanning_forests(edges):
        others = ([edges[f][:2] for f in tree if f != e] for e in tree)
        sides = (int(masses[list(brute_force.component(0, rest))].sum()) for rest in others)
        assert found.ratio <= max((x * (total - x) for x in sides), default=0)


def test_a_vertex_counts_only_for_the_branches_that_can_get_away():
    """Of the 12 neighbours of 0, only two lead anywhere."""
    G = nx.cycle_graph(100)
    G.add_edges_from((u, v) for u in (0, 1) for v in range(100, 110))
    masses = np.ones(len(G), np.int64)
    found = outcome(bottleneck(new_problem(array_graph(G)), masses, lambda mass: mass))
    assert found.ratio >= Fraction(len(G), 3)
    assert len(found.sizes)


def test_the_shape_of_nested_flows_is_the_least_that_any_set_of_tokens_gives():
    least = [0, 0]
    for digits in range(1, 8):
        half = 2 ** (digits - 1)
        least = [
            min(
                least[a] + least[s - a] + abs(2 * a - s)
                for a in range(max(0, s - half), min(s, half) + 1)
            )
            for s in range(2 * half + 1)
        ]
        expected = [min(least[s : half + 1]) for s in range(half + 1)]
        assert harper(2 * half)(np.arange(half + 1)).tolist() == expected
