"""A congestion, a bound or a limit may be 0 at any moment."""

import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc._core.model.instance import Instance
from tests.support import brute_force
from tests.support.harness import each_strategy
from tests.support.models import cases
from tests.support.strategies import array_graphs, blocks

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "ignore:no edge has the attribute 'c'"
)


@st.composite
def mostly_zeros(draw, graphs):
    graph, rng = draw(graphs), draw(st.randoms(use_true_random=True))
    light_odds, heavy_odds = rng.choice([0, 0, 0.2]), rng.choice([0.2, 0.4])
    w1 = [int(rng.random() < light_odds) for _ in range(graph.m)]
    w2 = [w + rng.choice([1, 1000]) * (rng.random() < heavy_odds) for w in w1]
    return Instance.from_edges(graph.n, graph.ends(), w1, w2)


def test_a_search_may_find_a_tree_of_congestion_zero():
    G = nx.Graph([(0, 1, {"t": 1000})])
    G.add_edges_from([(2, 1), (0, 2), (0, 3), (3, 1)], t=0)
    result = nx_stc.solve(G, None, tree_weight="t", demands=[(0, 2, 0)])
    assert (result.lower, result.upper) == (0, 0)


@pytest.mark.parametrize("p", [math.inf, 1, 2])
@given(case=cases(mostly_zeros(array_graphs()), may_be_plain=True), sent=st.integers(0, 1))
def test_many_zeros_agree_with_listing_all_trees(p, case, sent):
    case.demands[sent:] = [(u, v, 0) for u, v, _ in case.demands[sent:]]
    if (optimum := case.optimum(p)) is not None:
        result = nx_stc.solve(case.G, None, p=p, **case.keywords)
        assert result.lower == result.upper == pytest.approx(optimum, rel=1e-10, abs=0)
        assert nx_stc.is_stc_k(case.G, 0, p=p, **case.keywords) == (optimum == 0)


@given(mostly_zeros(blocks()), st.booleans())
def test_every_strategy_keeps_a_share_and_claims_nothing_false(graph, needs_proof):
    optimum = brute_force.optimum(graph)
    for problem in each_strategy(graph, 8, needs_proof):
        assert problem.question.bound.value <= optimum <= problem.upper
