"""What each kind of evidence proves, to the last unit. The values are worked out by hand."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_stc import VerificationError
from nx_stc._verify import limits
from nx_stc._verify.centroid.packing import _largest_branch, _patterns
from nx_stc._verify.check import _proved
from nx_stc._verify.format import FORMAT_VERSION
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.kernel import rounded_up
from nx_stc._verify.norms import norm, sum_of_parts
from nx_stc._verify.product import _least_boundaries
from nx_stc._verify.reading import Terms
from nx_stc._verify.ring_pursuit import _burnt
from tests.support.checker.evidence import K4, SQUARE, by_hand, pairs
from tests.support.checker.proofs import graph_of

CAPACITY = {"capacity": "c"}
TWINS = nx.MultiGraph([(0, 1, {"c": 1}), (0, 1, {"c": 3})])
CENTROID = by_hand()["centroid"][3]


def proved(G, evidence, claim=1, p=math.inf, **model):
    graph, evidence = PlainGraph(G, Terms(**model), FORMAT_VERSION), {"nodes": list(G)} | evidence
    if p == math.inf:
        return _proved(graph, evidence, Fraction(claim))
    usable = nx.subgraph_view(G, filter_edge=lambda u, v: G[u][v].get("c") != 0)
    parts = {"nodes": list(G), "parts": [evidence | {"size": len(G)}]}
    return sum_of_parts(graph, parts, graph.rated_edges(list(nx.bfs_edges(usable, 0))), p)


@pytest.mark.parametrize(
    ("G", "evidence", "model", "value"),
    [
        (graph_of(K4, c=4), {"kind": "none", "nodes": None}, CAPACITY, 0),
        (graph_of(K4, c=4), {"kind": "degree"}, CAPACITY, Fraction(3, 4)),
        (graph_of(K4), {"kind": "cut", "inside": [0, 1]}, {}, 1),
        (graph_of(K4), {"kind": "cut", "inside": []}, {}, 0),
        (graph_of(K4, w=0), {"kind": "cut", "inside": [0]}, {"weight": "w"}, 0),
        (graph_of(SQUARE, c=[1, 1, 1, None]), {"kind": "cut", "inside": [0]}, CAPACITY, 0),
        (
            TWINS,
            {"kind": "routing", "edges": [[0, 1]] * 2, "lengths": [3, 2]},
            CAPACITY,
            Fraction(2, 3),
        ),
        (
            nx.MultiGraph([(0, 1, {"c": 7}), (0, 1, {"c": 70})]),
            {"kind": "routing", "edges": [[0, 1]] * 2, "lengths": [9, 1]},
            CAPACITY | {"demands": [(0, 1, 133), (0, 1, 0)], "tree_weight": "t"},
            Fraction(19, 10),
        ),
        (
            graph_of("01 12", w=[1, 3]),
            {"kind": "routing", "edges": [[0, 1], [1, 2]], "lengths": [1, 1]},
            {"weight": "w"},
            2,
        ),
    ],
)
def test_the_value_of_a_bound_on_the_maximum(G, evidence, model, value):
    assert proved(G, evidence, **model) == value


PAIR = by_hand()["spectrum"][3]


@pytest.mark.parametrize(
    ("G", "evidence", "model", "value"),
    [
        (graph_of(K4, w=[2, 4, 4, 4, 4, 4]), CENTROID, {"weight": "w"}, 6),
        (
            graph_of(K4, w=[3, 6, 6, 6, 6, 6]),
            CENTROID
            | {
                "flows": [
                    [x + (e == 0 == s) for e, x in enumerate(flow)]
                    for s, flow in enumerate(CENTROID["flows"])
                ]
            },
            {"weight": "w"},
            6,
        ),
        (
            graph_of(K4, w=[5] * 6),
            CENTROID
            | {
                "flows": [
                    [x * (1 + (s == 0) * 2) for x in flow]
                    for s, flow in enumerate(CENTROID["flows"])
                ]
            },
            {"weight": "w"},
            10,
        ),
        (graph_of(SQUARE, w=7), by_hand()["nested"][3], {"weight": "w"}, 14),
        (graph_of(SQUARE, c=[2, 2, 1, 1]), PAIR, CAPACITY | {"demands": [[0, 2, 6]]}, 3),
        (graph_of(SQUARE, c=[6, 2, 6, 3]), PAIR, CAPACITY | {"demands": [[0, 2, 6]]}, 1),
        (
            graph_of(SQUARE, c=[6, 2, 6, 3]),
            PAIR | {"enclosure_sizes": [2, 2], "enclosures": [0, 1, 2, 3]},
            CAPACITY | {"demands": [[0, 2, 6]]},
            2,
        ),
    ],
)
def test_the_most_that_rules_out_every_centroid(G, evidence, model, value):
    assert proved(G, evidence, value, **model) == value
    with pytest.raises(VerificationError, match=r"could be the centroid|could lie"):
        proved(G, evidence, value + Fraction(1, 1000), **model)


def test_of_parallel_edges_the_widest_is_the_shortest():
    G = nx.MultiGraph([(0, 1, {"c": 1, "w": 1, "t": 2}), (0, 1, {"c": 10, "w": 999, "t": 999})])
    evidence = {"kind": "routing", "edges": [[0, 1]] * 2, "lengths": [10, 1]}
    assert proved(G, evidence, weight="w", tree_weight="t", capacity="c") == 1000 / (10 + 10)


PATH = {"kind": "flows", "pairs": [[0, 1], [1, 2], [2, 3]]}
EVEN = {"kind": "routing", "edges": pairs(graph_of(SQUARE)), "lengths": [1] * 4}
HOUSE = "01 12 23 03 04 14"


@pytest.mark.parametrize(
    ("G", "part", "model", "value"),
    [
        (graph_of(SQUARE, c=[1, 2, 4, None]), PATH, CAPACITY | {"p": 1}, 2 / 2 + 2 / 4),
        (graph_of(SQUARE, w=0), PATH, {"weight": "w", "p": 2}, 0),
        (graph_of(SQUARE), EVEN, {"p": 2}, 2),
        (graph_of(SQUARE), EVEN | {"lengths": [1, 1, 1, 2]}, {"p": 2}, 5 / 7**0.5),
        (graph_of(SQUARE, c=3), EVEN, CAPACITY | {"p": 1}, 4 / 3),
        (graph_of(SQUARE), EVEN | {"lengths": [1, 1, 1, 2]}, {"p": 1}, 3),
        (
            graph_of(SQUARE, c=[1, 1, 1, None]),
            EVEN | {"lengths": [1, 0, 2, 2]},
            CAPACITY | {"p": 1},
            3,
        ),
        (graph_of(SQUARE), {"kind": "detours", "reach": 9}, {"p": 1}, 3 + 3),
        (graph_of(SQUARE), {"kind": "detours", "reach": 2}, {"p": 1}, 3 + 2),
        (graph_of(HOUSE), {"kind": "detours", "reach": 9}, {"p": 1}, 4 + 2 + 2),
        (
            graph_of("01 12 02", c=[1, 1, 0]),
            {"kind": "detours", "reach": 9},
            CAPACITY | {"p": 1},
            4,
        ),
        (nx.wheel_graph(7), {"kind": "detours", "reach": 2}, {"p": 1}, 6 + 6),
        (nx.cycle_graph(6), {"kind": "detours", "reach": 3}, {"p": 1}, 5 + 3),
        (nx.complete_bipartite_graph(2, 5), {"kind": "detours", "reach": 4}, {"p": 1}, 6 + 4 * 2),
        (nx.complete_bipartite_graph(2, 5), {"kind": "detours", "reach": 5}, {"p": 1}, 6 + 4 * 3),
        (graph_of(K4), {"kind": "detours", "reach": 3}, {"p": 1}, 3 + 3 * 2),
    ],
)
def test_the_value_of_a_bound_on_a_norm(G, part, model, value):
    assert proved(G, part, **model) == pytest.approx(value, rel=1e-12)


def test_a_bound_rises_to_a_multiple_of_all_weights():
    assert rounded_up({0: {1: 4, 2: 6}}, Fraction(9, 2)) == 6
    assert rounded_up({0: {1: 0}}, Fraction(0)) == 0


def test_a_sum_of_whole_numbers_is_exact():
    assert norm([2**60, 1, 1], 1) == 2**60 + 2
    assert norm([0, 0], 2) == norm([], math.inf) == 0
    assert norm([Fraction(1, 3), 2**60 + 1], math.inf) == 2**60 + 1


def product(G, sizes, profiles, claim=1):
    places = [[v // sizes[1], v % sizes[1]] for v in G]
    return proved(G, {"kind": "product", "coordinates": places, "profiles": profiles}, claim)


@pytest.mark.parametrize("pairs", ["01 23 03 12", "02 13 03 12"])
def test_an_edge_across_two_axes_is_in_no_factor(pairs):
    assert product(graph_of(pairs), (2, 2), [0, 1, 0] * 2) == 0


def test_adding_up_branches_takes_passes(monkeypatch):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(2, 3), ordering="sorted")
    assert product(G, (2, 3), [0, 1, 0, 0, 1, 1, 0], claim=3) == 2
    monkeypatch.setattr(limits, "FREE_PASSES", 3)
    monkeypatch.setattr(limits, "MOST_PASSED_EDGES", -1)
    assert product(G, (2, 3), [0, 1, 0, 0, 1, 1, 0], claim=2) == 2
    with pytest.raises(VerificationError, match="passes over"):
        product(G, (2, 3), [0, 1, 0, 0, 1, 1, 0], claim=3)


def test_light_branches_that_cannot_add_up_prove_the_claim():
    G = nx.hypercube_graph(8)
    evidence = {"kind": "product", "coordinates": list(G), "profiles": [0, 1, 0] * 8}
    assert [proved(G, evidence, claim) for claim in (96, 97, 98, 99)] == [96, 97, 98, 96]


def test_the_boundaries_of_a_factor():
    def boundaries(G):
        return _least_boundaries(limits.Allowance(0), {v: dict.fromkeys(G[v], 3) for v in G})

    assert boundaries(nx.cycle_graph(17)) == [0, *[6] * 16, 0]
    assert boundaries(nx.complete_graph(17)) == [3 * s * (17 - s) for s in range(18)]
    assert boundaries(nx.circular_ladder_graph(8))[8] == 3 * 4


@pytest.mark.parametrize(
    ("G", "eigenvalue", "claim", "size"),
    [
        (nx.complete_graph(6), 0, 9, 2),  # by their degrees, three nodes have the cut 9
        (nx.petersen_graph(), 0, 5, 5),
        (nx.petersen_graph(), 666_000_000, 5, 2),  # s nodes have almost s (10 - s) / 5 or more
    ],
)
def test_the_largest_branch_of_a_packing(G, eigenvalue, claim, size):
    kernel = {v: dict.fromkeys(G[v], 1) for v in G}
    most, _ = _largest_branch(kernel, {"eigenvalue": eigenvalue}, claim, limits.Allowance(0))
    assert most == size


def test_a_pattern_is_given_up_once_it_could_only_reach_the_claim():
    """Two nodes of class 0 have the cut 6, which a third node lowers by at most 3."""
    G = nx.Graph([(0, 3), (0, 4), (2, 4), (2, 5), (3, 6)])
    G.add_edges_from([(0, 1), (1, 4), (1, 5), (2, 6), (3, 4), (3, 5)], weight=2)
    kernel = {v: {u: G[v][u].get("weight", 1) for u in G[v]} for v in G}
    found = _patterns(kernel, [1, 1, 1, 1, 0, 1, 0], 3, 3, 3, limits.Allowance(0))
    assert sorted(found) == [(0, 1, 1), (1, 1, 1)]


def burnt_by_the_book(posts, edges, fuel, cycles, limit):
    """The fire of docs/bounds/pursuits.md."""
    left, lost, burnt, ashes = list(fuel), min(fuel[e] for e in posts), set(), set(posts)
    while lost <= limit:
        burnt |= ashes
        ring = {e for cycle in cycles if burnt & set(cycle) for e in cycle} - burnt
        if not ring:
            break
        bridges = set(map(frozenset, nx.bridges(nx.Graph(edges[e] for e in ring))))
        rates = {e: 1 + (frozenset(edges[e]) in bridges) for e in ring}
        if not (ashes := {e for e in ring if not fuel[e]}):
            time = min(left[e] // rates[e] for e in ring)
            lost += 2 * time
            for e in ring:
                left[e] -= time * rates[e]
            ashes = {e for e in ring if left[e] < (1 if time else rates[e])}
    return burnt


@given(st.randoms(use_true_random=True))
def test_a_fire_burns_as_the_manual_says(rng):
    edges = list(combinations(range(6), 2))
    cycles = [rng.sample(range(15), rng.randint(2, 6)) for _ in range(8)]
    through = [[i for i, cycle in enumerate(cycles) if e in cycle] for e in range(15)]
    fuel, posts = rng.choices([0, 1, 2, 3, 4, 5, 7], k=15), rng.sample(range(15), rng.randint(1, 2))
    for limit in range(12):
        is_burnt = _burnt(limits.Allowance(0), posts, edges, fuel, cycles[:6], through, limit)
        expected = burnt_by_the_book(posts, edges, fuel, cycles[:6], limit)
        assert {e for e in range(15) if is_burnt[e]} == expected
