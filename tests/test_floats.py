"""Rounding float weights decides no answer."""

import json
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc._inputs import weights
from tests import brute_force
from tests.strategies import array_graphs, to_multigraph

SIZE = 40_000
TINY = 0.999 * 2.0**-44  # the unit of rounding, for a total between 2^15 and 2^16


def drowned(ballast):
    """Nodes 0 and 1 have a flow of 1 + SIZE * TINY, and the ballast makes the unit coarse."""
    edges = [(0, 1, 1.0)] + [(end, v, TINY) for v in range(2, SIZE + 2) for end in (0, 1)]
    edges += ballast(range(SIZE + 2, 2 * SIZE + 2))
    G = igraph.Graph([edge[:2] for edge in edges])
    G.es["w"] = [edge[2] for edge in edges]
    return G


@pytest.mark.parametrize(
    ("ballast", "base"),
    [
        (lambda nodes: [(0, v, 1.0) for v in nodes], 1),
        (lambda nodes: [(*edge, 1.0) for edge in nx.utils.pairwise([0, *nodes, 1])], 2),
    ],
    ids=["in other blocks", "in the same block"],
)
def test_many_weights_below_the_unit_still_count(ballast, base):
    G, optimum = drowned(ballast), base + SIZE * TINY
    assert not nx_stc.is_stc_k(G, float(base), "w")
    assert nx_stc.is_stc_k(G, optimum, "w")
    result = nx_stc.solve(G, None, weight="w")
    assert result.lower == result.upper == pytest.approx(optimum, rel=1e-12)
    assert nx_stc.verify(G, result).lower_rechecked


@given(array_graphs(connected=False), st.integers(20, 36))
def test_a_coarse_unit_gives_the_right_answer_or_says_that_it_cannot(graph, bits):
    G = to_multigraph(graph)
    for *_, data in G.edges(data=True):
        data.update(w1=data["w1"] / 7, w2=data["w2"] / 7)
    optimum = brute_force.stc(brute_force.edges_of(graph)) / 7
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weights, "_LOAD_BITS", bits)
        result = nx_stc.solve(G, None, weight="w1", tree_weight="w2")
        assert result.lower * (1 - 1e-9) <= optimum <= result.upper * (1 + 1e-12)
        nx_stc.verify(G, result)
        for k, expected in (optimum, True), (optimum * (1 - 3e-9) - 1e-99, False):
            try:
                answer = nx_stc.is_stc_k(G, k, "w1", "w2")
            except ValueError as error:
                answer = "too wide a range" in str(error) and not result.optimal and expected
            assert answer == expected


@pytest.mark.parametrize("unit", [0.1, 1 / 3])
def test_the_tolerance_on_k_is_a_relative_1e_9(unit):
    G = nx.cycle_graph(3)
    nx.set_edge_attributes(G, unit, "w")
    answers = [nx_stc.is_stc_k(G, 2 * unit * (1 - gap), "w") for gap in (0.9e-9, 1.1e-9)]
    assert answers == [True, False]


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble, Fraction])
def test_short_decimals_are_meant_whatever_their_type(kind):
    values = [kind(text) for text in ("0.1", "0.6", "0.6")]
    G = igraph.Graph.Ring(3)
    G.es["w"] = values
    for given_as in "w", values, np.array(values):
        assert nx_stc.is_stc_k(G, 0.7, given_as)
        assert nx_stc.is_stc_k(G, kind("0.7"), given_as)
        assert not nx_stc.is_stc_k(G, 0.69999999, given_as)
        stored = json.loads(json.dumps(igraph_backend.solve(G, weights=given_as).to_dict()))
        assert stored["upper"] == 0.7
        nx_stc.verify(G, stored)
        igraph_backend.verify(G, stored, weights=given_as)


def test_other_float32_weights_keep_their_exact_values():
    values = np.array([1 / 3, 2 / 3, 0.7], np.float32)
    result = nx_stc.solve(G := igraph.Graph.Ring(3), weight=values)
    assert result.upper == pytest.approx(float(values[0]) + float(values[2]), rel=1e-12)
    nx_stc.verify(G, result, weight=values)
