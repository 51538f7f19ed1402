"""Rounding float weights decides no answer."""

import json
import math
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc._problem import weights
from tests.support import brute_force
from tests.support.models import cases
from tests.support.strategies import array_graphs, to_multigraph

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


AWKWARD = [
    [1, 2, 3],
    [10**16 + 1, 3],
    [0.1, 0.7, 0.3, 2.5],
    [0.7 + 0.1, 0.1 + 0.2, 1.1 * 3, 1.0],
    [1 / 3, 2 / 3, 1 / 7, 1.0],
    [np.float32(0.1), np.float32(1 / 3)],
    [1e-3, 1e3, math.pi],
    [1e150, 3e149],
    [1e-150, 1e-150 / 3],
]
SUBNORMAL = [5e-324, 1e-320, 1e-310]


@st.composite
def awkward_cases(draw):
    """A graph and its keywords, from any model."""
    case = draw(cases(array_graphs(max_nodes=6, max_edges=9), may_be_plain=True))
    rng = draw(st.randoms(use_true_random=True))
    loads, widths = rng.choice(AWKWARD + 3 * [SUBNORMAL]), rng.choice(AWKWARD)
    for *_, data in case.G.edges(data=True):
        weight = rng.choice(loads)
        data.update(w1=weight, w2=weight * rng.choice([1, 1, 2]), c=rng.choice(widths))
    if case.demands:
        case.keywords["demands"] = [(u, v, rng.choice(loads)) for u, v, _ in case.demands[:4]]
    return case.G, case.keywords | {"p": rng.choice([math.inf, math.inf, 1, 2, 3.5])}


@settings(max_examples=10 * settings().max_examples)
@given(awkward_cases())
def test_is_stc_k_is_true_at_the_value_and_false_clearly_below(case):
    G, options = case
    try:
        value = nx_stc.spanning_tree_congestion(G, **options)
    except nx.NetworkXUnfeasible:
        return
    assert nx_stc.is_stc_k(G, value, **options)
    assert not nx_stc.is_stc_k(G, value * (1 - 1e-8) - 1e-323, **options)


@given(st.integers(1, 999), st.integers(1, 999), st.sampled_from([(1, 100), (100, 1), (10, 100)]))
def test_a_ratio_of_short_decimals_may_be_taken_in_floats(top, bottom, divisors):
    weight, capacity = (x / d if d > 1 else x for x, d in zip((top, bottom), divisors, strict=True))
    G, ratio = nx.Graph([(0, 1, {"w": weight, "c": capacity})]), weight / capacity
    answers = [nx_stc.is_stc_k(G, k, "w", capacity="c") for k in (ratio, ratio * (1 - 1e-14))]
    assert answers == [True, False]


@pytest.mark.parametrize("p", [math.inf, 1, 2])
@pytest.mark.parametrize("capacity", [1, 3, 0.1, 1 / 3])
@pytest.mark.parametrize("weight", [0.7 + 0.1, 0.1 + 0.2, 1.1 * 3, 1 - 0.9, 1 / 3])
def test_a_weight_that_just_misses_a_decimal_fits_its_own_ratio(weight, capacity, p):
    G = nx.Graph([(0, 1, {"w": weight, "c": capacity})])
    ratio = weight / capacity
    for options in {"weight": "w"}, {"demands": [(0, 1, weight)]}:
        answers = [
            nx_stc.is_stc_k(G, k, capacity="c", p=p, **options) for k in (ratio, ratio * (1 - 2e-9))
        ]
        assert answers == [True, False]


def test_k_may_be_a_float_sum_of_short_decimals_that_are_compared_exactly():
    G = nx.MultiGraph([(0, 1, {"w": weight, "c": 1}) for weight in (0.7, 0.1)])
    answers = [nx_stc.is_stc_k(G, k, "w", capacity="c") for k in (0.7 + 0.1, 0.8 - 1e-14)]
    assert answers == [True, False]


def test_a_norm_of_ratios_too_small_for_floats_is_rounded_once():
    G = nx.star_graph(16)
    nx.set_edge_attributes(G, 5e-324, "w")
    nx.set_edge_attributes(G, 4, "c")
    assert nx_stc.spanning_tree_congestion(G, "w", capacity="c", p=2) == 5e-324


@pytest.mark.parametrize(("weight", "capacity"), [(1e306, 1e-10), (1e-200, 1e200), (1e-300, 1e19)])
def test_a_result_that_no_float_can_hold_is_refused(weight, capacity):
    G = nx.Graph((u, v, {"w": weight, "c": capacity}) for u, v in nx.cycle_graph(3).edges)
    with pytest.raises(ValueError, match=r"a float .* hold; use other units"):
        nx_stc.solve(G, weight="w", capacity="c")


@given(awkward_cases(), st.sampled_from([0.0, 1e-18, 1e-300]), st.booleans())
def test_whatever_certify_writes_verify_accepts(case, tiny, is_alone):
    G, options = case
    others = [] if is_alone else options.get("demands", [])
    options["demands"] = [*others, *((u, v, tiny) for u, v in list(G.edges())[:2])]
    try:
        result = nx_stc.solve(G, **options)
    except (nx.NetworkXUnfeasible, ValueError) as error:
        assume("other units" not in str(error) and isinstance(error, ValueError))
        raise
    assume(options["p"] == math.inf or result.certificate["kind"] != "search")
    proved = nx_stc.certify(G, result)
    assert nx_stc.verify(G, proved)
    assert nx_stc.verify(G, proved, **options)


def test_a_tiny_demand_keeps_its_ends_in_a_proof():
    G = nx.Graph([(0, 1, {"c": 10, "w": 2}), (0, 2, {"c": 2, "w": 2}), (1, 2, {"c": 1, "w": 1})])
    result = nx_stc.solve(G, weight="w", capacity="c", demands=[(1, 0, 1e-18)])
    assert (result.upper, bool(nx_stc.verify(G, nx_stc.certify(G, result)))) == (1.5, True)


@pytest.mark.parametrize("demand", [(0, 1, 0.0), (1, 1, 0.5)])
def test_a_float_that_is_not_sent_leaves_integers_exact(demand):
    nx.set_edge_attributes(G := nx.petersen_graph(), 10**15 + 1, "w")
    result = nx_stc.certify(G, nx_stc.solve(G, weight="w", demands=[demand]))
    assert (result.lower, type(result.lower)) == (5 * 10**15 + 5, int)
    assert nx_stc.verify(G, result, weight="w", demands=[demand])
