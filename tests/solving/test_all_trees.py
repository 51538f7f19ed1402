"""Listing and counting, against all the trees of small graphs and against Kirchhoff's theorem."""

import math
import time
from itertools import islice

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc import low_congestion_spanning_trees as listed
from nx_stc import number_of_low_congestion_spanning_trees as counted
from nx_stc._core.counting import covers, trees
from tests.support.models import cases, with_scenarios
from tests.support.strategies import array_graphs, blocks

GRAPHS = array_graphs(max_nodes=7, max_edges=11) | blocks(max_nodes=6)


@settings(max_examples=300)
@given(
    cases(GRAPHS, may_be_plain=True, duplex=None) | with_scenarios(GRAPHS, duplex=None),
    st.integers(0, 50),
    st.sampled_from([-(10**6), 0, 10**9]),
)
def test_each_tree_within_k_comes_once(case, rank, head_start):
    values = {tuple(tree): case.value(tree) for tree in case.trees()}
    assume(values)
    levels = sorted(set(values.values()))
    k = levels[rank % len(levels)]
    expected = sorted(tree for tree, value in values.items() if value <= k)
    given_k = None if k == levels[0] else k
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trees, "_HEAD_START", head_start)
        found = listed(case.G, given_k, **case.keywords)
        assert sorted(tuple(sorted(e for *_, e in T.edges)) for T in found) == expected
    assert counted(case.G, given_k, **case.keywords) == len(expected)
    assert counted(case.G, math.inf, **case.keywords) == len(values)


def test_float_weights_count_like_the_integers_that_they_scale():
    G = nx.gnm_random_graph(8, 16, seed=1)
    whole, scaled = (lambda u, v, _, x=x: (1 + (u * v) % 3) * x for x in (1, math.pi))
    k = nx_stc.spanning_tree_congestion(G, whole)
    assert counted(G, weight=whole) == counted(G, weight=scaled) > 0
    assert counted(G, k + 3, whole) == counted(G, (k + 3) * math.pi, scaled)


@pytest.mark.parametrize("G", [nx.ladder_graph(12), nx.complete_graph(8), nx.grid_2d_graph(4, 4)])
def test_covers_and_elimination_both_give_kirchhoffs_count(G, monkeypatch):
    expected = round(np.linalg.det(nx.laplacian_matrix(G).toarray()[1:, 1:]))
    assert counted(G, 200) == expected
    monkeypatch.setattr(trees, "has_room_for_all", lambda *_: False)
    assert counted(G, 200) == expected


def test_counts_are_exact_beyond_floats():
    ladders = [1, 4]
    while len(ladders) < 40:
        ladders.append(4 * ladders[-1] - ladders[-2])
    assert counted(nx.ladder_graph(40), 200) == ladders[-1]
    assert (counted(nx.complete_graph(12)), counted(nx.complete_graph(12), 99)) == (12, 12**10)
    triangles = nx.Graph(
        (2 * i + a, 2 * i + b) for i in range(50) for a, b in [(0, 1), (1, 2), (0, 2)]
    )
    assert counted(triangles) == 3**50


def test_below_the_optimum_there_are_none_and_one_node_has_one():
    assert (list(listed(nx.petersen_graph(), 4)), counted(nx.petersen_graph(), 4)) == ([], 0)
    assert [list(T) for T in listed(nx.empty_graph(1))] == [[0]]
    assert counted(nx.empty_graph(3)) == 1


def test_trees_come_long_before_they_could_be_counted():
    G = nx.grid_2d_graph(15, 15)
    found = list(islice(listed(G, 40, time_limit=60), 50))
    assert len({frozenset(map(frozenset, T.edges)) for T in found}) == 50
    assert all(nx_stc.tree_congestion(G, T) <= 40 for T in found)
    with pytest.raises(nx_stc.TimeLimitExceeded, match="not all found"):
        counted(G, 40, time_limit=0.3)


def test_the_callers_time_does_not_count():
    found = listed(nx.cycle_graph(3), time_limit=0.5)
    assert [time.sleep(0.3) for _ in found] == [None] * 3


def test_without_memory_a_list_does_not_end_as_if_it_were_whole(monkeypatch):
    monkeypatch.setattr(covers, "BYTE_LIMIT", 100)
    with pytest.raises(MemoryError, match="too many light cuts"):
        list(listed(nx.petersen_graph()))


def test_bad_input_raises_at_the_call():
    with pytest.raises(nx.NetworkXNotImplemented, match="infinite p"):
        listed(nx.cycle_graph(3), p=2)
    with pytest.raises(TypeError, match="k must be a number"):
        listed(nx.cycle_graph(3), "3")


def test_igraph_and_the_backend_list_their_own_trees():
    G = igraph.Graph.Ring(4)
    assert sorted(igraph_backend.low_congestion_spanning_trees(G, return_tree=False))[0] == [
        0,
        1,
        2,
    ]
    assert [T.ecount() for T in listed(G)] == [3] * 4
    assert igraph_backend.number_of_low_congestion_spanning_trees(G, weights=[1, 2, 2, 2]) == 1
    assert len(list(nx.low_congestion_spanning_trees(nx.cycle_graph(4), backend="stc_igraph"))) == 4
