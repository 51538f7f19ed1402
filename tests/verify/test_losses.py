"""Results about feeders that no honest solver would write."""

import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc import VerificationError
from nx_stc._verify.electrical import electrical_bound
from nx_stc._verify.feeder import PlainFeeder
from nx_stc._verify.format import seal
from tests.support.checker.proofs import resealed
from tests.support.grids import Grid, grids
from tests.support.results import through_json

GRAIN = Fraction(1, 2**300)


def theta():
    """The source 0 reaches the junction 1 by three paths. Bus 5 hangs there; 6 is a source."""
    G = nx.MultiGraph(nx.complete_bipartite_graph(2, 3))
    G.add_edges_from([(1, 5), (0, 6), (2, 3)])
    for i, (*_, data) in enumerate(G.edges(data=True)):
        data.update(resistance=1 + i % 3, status="open")
    G.edges[2, 3, 0]["status"], G.edges[0, 2, 0]["status"] = "excluded", "included"
    nx.set_node_attributes(G, {1: 2 + 1j, 3: 1, 5: 0.5}, "load")
    return Grid(G, [0, 6], [(0, 2, 0), (0, 3, 0), (0, 4, 0), (1, 3, 0), (1, 5, 0)], 1)


def forged(changes=None, certificate=None, feeder=None):
    claims = through_json((grid := theta()).solve()) | (changes or {})
    keys = claims["certificate"]
    keys |= certificate or {}
    keys["feeder"] |= feeder or {}
    keys["seal"] = seal(keys, claims["lower"], claims["upper"])
    return grid.G, claims


@given(grids(), st.integers(0, 2**32))
def test_no_potentials_prove_more_than_the_least_loss(grid, seed):
    """They climb at random from the solver's, so that an unsound rule would be found out."""
    rng, least, evidence = random.Random(seed), min(grid.trees().values()), grid.solve().certificate
    feeder, size = PlainFeeder(grid.G, evidence), float(least) or 1
    rows = dict.fromkeys(grid.G, (0, 0, 0)) | dict(
        zip(evidence["nodes"], evidence["potentials"], strict=True)
    )
    best, price = -1, evidence["change_price"]
    for _ in range(25):
        step, v = size * 10 ** rng.uniform(-3, 0.5), rng.choice(list(rows))
        new_rows = rows | {v: [x + rng.choice([0, 1]) * rng.gauss(0, step) for x in rows[v]]}
        new_price = max(0, price + rng.choice([0, 0, 1]) * rng.gauss(0, step))
        tried = {
            "nodes": [*new_rows],
            "potentials": [*new_rows.values()],
            "change_price": new_price,
        }
        proved = electrical_bound(feeder, tried, GRAIN)
        assert proved <= least
        if proved >= best:
            best, rows, price = proved, new_rows, new_price


def test_the_rule_is_tight():
    """At the potential 6, each path would earn 18 by feeding the junction; the price takes that."""
    G = nx.complete_bipartite_graph(2, 3)
    certificate = nx_stc.least_loss_tree(G, 0, None, {1: 3}).certificate
    feeder, evidence = PlainFeeder(G, certificate), {"nodes": [1], "change_price": 0}
    assert electrical_bound(feeder, evidence | {"potentials": [[6, 0, -18]]}, GRAIN) == 18
    assert electrical_bound(feeder, evidence | {"potentials": [[6, 0, 0]]}, GRAIN) == 0
    assert electrical_bound(feeder, evidence | {"potentials": [[2, 0, 0]]}, GRAIN) == 12


@pytest.mark.parametrize(("rating", "status"), [(None, "open"), ("kva", "included")])
def test_a_needless_parallel_line_makes_no_junction(rating, status):
    """So the triangle stays one chain, whose bound is exact without potentials."""
    G = nx.MultiGraph([(0, 1), (0, 2), (1, 2, {"status": status, "kva": 9}), (1, 2)])
    result = nx_stc.least_loss_tree(G, 0, None, {1: 3}, rating=rating, partition="status")
    evidence = {"nodes": [], "potentials": [], "change_price": 0}
    assert electrical_bound(PlainFeeder(G, result.certificate), evidence, GRAIN) == 9


def test_the_verdict_says_what_rests_on_search():
    G, claims = forged(certificate={"kind": "search", "nodes": [], "potentials": []})
    verdict = nx_stc.verify(G, claims)
    assert not verdict.lower_rechecked
    for words in "electrical bound", "rests on exhaustive search", "are [0, 6]", "at most 1 of":
        assert words in verdict.message
    assert "cases" not in verdict.message
    with pytest.raises(VerificationError, match="was not rechecked"):
        nx_stc.verify(G, claims, strict=True)


def test_a_loss_of_0_holds():
    result = nx_stc.least_loss_tree(G := nx.cycle_graph(3), 0, None, {})
    assert nx_stc.verify(G, result, strict=True).lower_rechecked


def tree_with(old, new):
    return {"edges": [edge for edge in theta().initial_tree if edge not in old] + new}


@pytest.mark.parametrize(
    ("forgery", "message"),
    [
        ({"changes": {"lower": 1, "upper": 1}}, "the tree has the loss"),
        ({"changes": {"lower": 1e9, "optimal": False}}, "exceeds the tree's loss"),
        ({"changes": {"optimal": False}}, "contradicts"),
        ({"changes": {"nodes": 8}}, "another graph"),
        ({"changes": {"edge_count": 3}}, "another graph"),
        ({"changes": {"format_version": 99}}, "format version"),
        ({"changes": tree_with([(1, 5, 0)], [])}, "just one supply"),
        ({"changes": tree_with([], [(1, 4, 0)])}, "just one supply"),
        ({"changes": tree_with([(1, 5, 0)], [(1, 4, 0)])}, "just one supply"),
        ({"changes": tree_with([(1, 5, 0)], [(1, 3, 0)])}, "just one supply"),
        ({"changes": tree_with([(0, 3, 0)], [(2, 3, 0)])}, "must stay open"),
        ({"changes": tree_with([], [(0, 6, 0)])}, "must stay open"),
        ({"changes": tree_with([(0, 2, 0)], [(1, 2, 0)])}, "lacks an included"),
        (
            {"changes": tree_with([(0, 3, 0), (0, 4, 0)], [(1, 2, 0), (1, 4, 0)])},
            "too many changes",
        ),
        (
            {"certificate": {"kind": "electrical", "nodes": [], "potentials": []}},
            "proves the lower",
        ),
        ({"certificate": {"kind": "sum"}}, "no kind of bound"),
        ({"certificate": {"partition": None}}, "another graph"),
        ({"certificate": {"change_price": -1}}, "price of a change"),
        ({"certificate": {"nodes": [1], "potentials": []}}, "needs a row"),
        ({"certificate": {"nodes": [1, 1], "potentials": [[0, 0, 0]] * 2}}, "two rows"),
        ({"certificate": {"nodes": [9], "potentials": [[0, 0, 0]]}}, "no node 9"),
        ({"certificate": {"nodes": [1], "potentials": [[0, 0]]}}, "3 numbers"),
        *(
            ({"certificate": {"nodes": [1], "potentials": [[0, x, 0]]}}, "must be a number")
            for x in (math.nan, math.inf, 1e300, 10**400, "1e999999999", True, None)
        ),
        ({"feeder": {"sources": []}}, "needs a source"),
        ({"feeder": {"sources": [0]}}, "just one supply"),
        ({"feeder": {"sources": [0, 2]}}, "joins two sources"),
        ({"feeder": {"resistance": None}}, "another graph"),
        ({"feeder": {"load": "kw"}}, "other loads"),
        ({"feeder": {"load_values": [[1, 2, 1]]}}, "other loads"),
        ({"feeder": {"load_values": [[1, True, 1]]}}, "a load is malformed"),
        ({"feeder": {"load_values": [[1, 1, True]]}}, "a load is malformed"),
        ({"feeder": {"load_values": [[1, 2, 1, 5]]}}, "a load is malformed"),
        ({"feeder": {"load_values": [[1]]}}, "numbers of cases"),
        ({"feeder": {"load_values": [[1, 1, math.inf]]}}, "not finite"),
        ({"feeder": {"load_values": {}}}, "must be a list"),
        ({"feeder": {"sources": {}}}, "must be a list"),
        ({"changes": {"edges": {}}}, "must be a list"),
        ({"changes": {"lower": -1, "optimal": False}}, "at least 0"),
        ({"certificate": {"nodes": {}, "potentials": []}}, "must be a list"),
        ({"certificate": {"nodes": [], "potentials": {}}}, "must be a list"),
        ({"certificate": {"nodes": [], "potentials": [[0, 0, 0]]}}, "needs a row"),
        ({"certificate": {"nodes": [1], "potentials": [[0, 0, 0, 0]]}}, "3 numbers"),
        ({"feeder": {"load_values": [[1, math.inf, 1]]}}, "not finite"),
        ({"feeder": {"max_changes": -1}}, "limit on changes"),
        ({"feeder": {"initial_tree": [[0, 99]]}}, "no node"),
        ({"feeder": {"initial_tree": [[2, 3, 0]]}}, "initial tree has a line that must stay open"),
    ],
)
def test_a_forgery_is_refused_even_with_a_new_seal(forgery, message):
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(*forged(**forgery))


def test_an_edit_or_another_problem_is_refused():
    G, claims = forged()
    nx_stc.verify(G, claims)
    with pytest.raises(VerificationError, match="not about a congestion"):
        nx_stc.verify(G, claims, weight=None)
    with pytest.raises(VerificationError, match="was edited"):
        nx_stc.verify(G, claims | {"lower": 0, "optimal": False})
    for load, message in (1 + 2j, "other loads"), ("2+1j", "not a number"):
        G.nodes[1]["load"] = load
        with pytest.raises(VerificationError, match=message):
            nx_stc.verify(G, claims)
    G.edges[1, 5, 0]["resistance"], G.nodes[1]["load"] = 7, 2 + 1j
    with pytest.raises(VerificationError, match="other resistances"):
        nx_stc.verify(G, claims)


def rated():
    """Of two cases, the second overloads 0 - 1 unless bus 2 is fed the long way round."""
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 1, (1, 2): 1, (2, 3): 5, (0, 3): 5}, "resistance")
    nx.set_node_attributes(G, {1: [1, 2], 2: [1, 1j]}, "load")
    G[0][1]["kva"] = 2
    return G, through_json(nx_stc.least_loss_tree(G, 0, rating="kva"))


def test_a_rating_holds_in_each_case():
    G, claims = rated()
    assert "keeps the ratings" in str(nx_stc.verify(G, claims))
    loose = through_json(nx_stc.least_loss_tree(G, 0))
    assert loose["upper"] < claims["upper"]
    loose["certificate"]["feeder"] = claims["certificate"]["feeder"]
    with pytest.raises(VerificationError, match="more than its rating"):
        nx_stc.verify(G, resealed(loose))
    G[0][1]["kva"] = 3
    with pytest.raises(VerificationError, match="other ratings"):
        nx_stc.verify(G, claims)


def test_an_idle_line_keeps_the_rating_0():
    G = nx.Graph([(0, 1, {"kva": 0}), (0, 2, {"kva": 1})])
    assert nx_stc.verify(G, nx_stc.least_loss_tree(G, 0, None, {}, rating="kva"))


def test_cases_may_be_an_array():
    G, claims = rated()
    G.nodes[1]["load"] = np.array([1, 2])
    assert "the mean of 2 cases" in str(nx_stc.verify(G, claims))


@pytest.mark.parametrize(
    ("load", "message"),
    [([1], "numbers of cases"), ([1, "2"], "not a number"), ([2, 1], "other loads")],
)
def test_each_case_of_the_loads_is_checked(load, message):
    G, claims = rated()
    G.nodes[1]["load"] = load
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, claims)
