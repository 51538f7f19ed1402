"""The formulas of docs/known-results.md, at the sizes that it names."""

from itertools import combinations_with_replacement

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from tests.support.harness import proved, shuffled


def stc(G):
    return proved(shuffled(G, seed=len(G))).upper


def test_trees_cycles_wheels_and_complete_graphs():
    for n in range(2, 31):
        assert stc(nx.random_labeled_tree(n, seed=n)) == 1
        assert stc(nx.complete_graph(n)) == n - 1
        assert n < 3 or stc(nx.cycle_graph(n)) == 2
        assert n < 4 or stc(nx.wheel_graph(n)) == 3


@given(st.lists(st.integers(1, 14), min_size=2, max_size=6).map(sorted))
def test_complete_multipartite_graphs(sizes):
    n = sum(sizes)
    expected = n - sizes[1] if sizes[0] == 1 else 2 * n - sizes[-1] - sizes[-2] - 2
    assert stc(nx.complete_multipartite_graph(*sizes)) == expected


def test_grids():
    for a, b in combinations_with_replacement(range(2, 13), 2):
        assert stc(nx.grid_2d_graph(a, b)) == (a if a == b or a % 2 else a + 1)


def test_tori():
    for a, b in combinations_with_replacement(range(3, 11), 2):
        assert stc(nx.grid_2d_graph(a, b, periodic=True)) == 2 * a


@pytest.mark.parametrize("s", range(2, 21))
def test_triangular_grids(s):
    G = nx.Graph()
    for x in range(s - 1):
        for y in range(s - 1 - x):
            nx.add_cycle(G, [(x, y), (x + 1, y), (x, y + 1)])
    assert stc(G) == 4 * (s // 3) + 2 * (s % 3 == 2)


def test_more_edges_can_lower_it():
    G = nx.complete_bipartite_graph(6, 8)
    nx.add_star(G, range(6))
    assert stc(G) == nx_stc.tree_congestion(G, nx.star_graph(13)) == 9
