"""No rule can forget to charge its work: this counts the lines that each one runs.

A rule gets a few passes over the graph and the evidence for nothing, before its first charge and
between any two. Beyond that it must charge a unit for every few lines.
"""

import json
import math
import random
import sys
from functools import cache
from itertools import islice
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc import VerificationError
from nx_stc._core.search.strategy import Strategy
from nx_stc._verify import limits
from nx_stc._verify.detours import Detours
from nx_stc._verify.kinds import KINDS
from nx_stc._verify.norms import _PARTS
from tests.support.harness import BOUNDS, ROWS

CHECKER = str(Path(limits.__file__).parent)
FREE_LINES_PER_ITEM, LINES_PER_UNIT = 100, 15


def varied(G):
    rng, G = random.Random(1), nx.convert_node_labels_to_integers(G)
    for *_, data in G.edges(data=True):
        data.update(w=rng.randint(1, 9), c=rng.choice([2, 3, 5]), resistance=rng.random())
    nx.set_node_attributes(G, 1, "load")
    return G


GRID, CUBIC = varied(nx.grid_2d_graph(14, 14)), varied(nx.random_regular_graph(3, 200, seed=1))
TRAFFIC = {"capacity": "c", "demands": [(v, (v + i) % 200, i) for v in CUBIC for i in (7, 31)]}
#: By the kind of bound or of part: the strategy that finds it, a graph and its model.
CASES = {
    "none": ("annealing", GRID, {}),
    "degree": ("degree", GRID, {}),
    "flow": ("flow", GRID, {"weight": "w"}),
    "dual": ("stretches", GRID, {"weight": "w"}),
    "dual_pursuit": ("dual-pursuit", GRID, {"weight": "w"}),
    "ring_pursuit": ("ring-pursuit", GRID, {"weight": "w"}),
    "product": ("product", varied(nx.grid_graph([12, 12], periodic=True)), {}),
    "packing": ("packing", varied(nx.gnp_random_graph(50, 0.4, seed=1)), {}),
    "centroid": ("centroid", CUBIC, {}),
    "nearby": ("centroid", varied(nx.circulant_graph(250, [1, 15])), {}),
    "nested": ("nested-flows", CUBIC, {}),
    "spectrum": ("spectrum", CUBIC, TRAFFIC),
    "cut": ("cuts", CUBIC, TRAFFIC),
    "pair": ("pairs", CUBIC, {"capacity": "c"}),
    "routing": ("routing", CUBIC, TRAFFIC),
    "sum of routing": ("norm-routing", CUBIC, {"p": 2}),
    "sum of flows": ("flow-tree", CUBIC, {"p": 2, "weight": "w"}),
    "sum of detours": ("detours", CUBIC, {"p": 1, "capacity": "c"}),
}
REPEATING = ["dual_pursuit", "ring_pursuit", "routing", *(f"sum of {kind}" for kind in _PARTS)]


@cache
def honest(name):
    if name == "proof":
        G = varied(nx.random_regular_graph(3, 50, seed=1))
        return G, json.dumps(nx_stc.certify(G, nx_stc.solve(G)).to_dict())
    if name == "electrical":
        return GRID, json.dumps(nx_stc.least_loss_tree(GRID, 0, gap=0.5).to_dict())
    strategy, G, model = CASES[name]
    steps = BOUNDS.get(name, ROWS[strategy].steps)
    row = Strategy(strategy, "bounds", lambda x: islice(steps(x), 200), ROWS[strategy].objectives)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("nx_stc._solving.run.STRATEGIES", [] if name == "none" else [row])
        return G, json.dumps(nx_stc.solve(G, None, **model).to_dict())


def lines_and_units(name, monkeypatch):
    """The lines run before each charge and after the last; and the units that were charged."""
    G, text = honest(name)
    stretches, units = [0], []

    def count(frame, event, _):
        stretches[-1] += event == "line"
        return count

    for meter in limits.Allowance, limits.Meter:
        monkeypatch.setattr(meter, "spend", lambda _, x: [units.append(x), stretches.append(0)])
    claims, previous = json.loads(text), sys.gettrace()
    sys.settrace(lambda frame, *_: count if frame.f_code.co_filename.startswith(CHECKER) else None)
    try:
        assert nx_stc.verify(G, claims)
    finally:
        sys.settrace(previous)
    certificate = claims["certificate"]
    parts = [f"sum of {part['kind']}" for part in certificate.get("parts", [])]
    assert name in (certificate["kind"], *parts)
    free = FREE_LINES_PER_ITEM * (len(G) + G.number_of_edges() + text.count(","))
    return stretches, sum(units), free


def test_each_rule_has_a_case():
    kinds = {name for name, kind in KINDS.items() if any(kind[1:])}
    assert CASES.keys() == kinds | {f"sum of {kind}" for kind in _PARTS}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*CASES, "proof", "electrical"])
def test_no_rule_outruns_its_charges(name, monkeypatch):
    stretches, units, free = lines_and_units(name, monkeypatch)
    assert max(stretches) <= free
    assert sum(stretches) <= free + LINES_PER_UNIT * units
    assert name not in REPEATING or sum(stretches) > free  # so without charges it would fail


@pytest.mark.parametrize("name", ["dual", "product", "packing", "centroid", *REPEATING])
def test_a_rule_stops_when_its_allowance_is_spent(name, monkeypatch):
    G, text = honest(name)
    monkeypatch.setattr(limits, "EVIDENCE_WORK", 0)
    monkeypatch.setattr(limits, "EVIDENCE_WORK_PER_EDGE", 0 if name == "centroid" else 2)
    with pytest.raises(VerificationError, match="too much work"):
        nx_stc.verify(G, json.loads(text))


def test_an_allowance_may_be_spent_to_the_end_and_renewed():
    allowance = limits.Allowance(size=3)
    for _ in range(2):
        allowance.spend(2**29 + 3 * 1024)
        with pytest.raises(VerificationError, match="too much work"):
            allowance.spend(1)
        allowance.renew()


def test_a_robber_who_is_caught_is_caught_early(monkeypatch):
    G, text = honest("ring_pursuit")
    certificate = (claims := json.loads(text))["certificate"]
    edges = certificate["edges"]
    states = [[e, min({e % 5, 5, 6} - {*ends})] for e, ends in enumerate(edges)]
    certificate |= {"limit": 2**62, "cells": list(range(len(edges))), "states": states}
    monkeypatch.setattr(limits, "EVIDENCE_WORK", 0)
    with pytest.raises(VerificationError, match="the robber is caught"):
        nx_stc.verify(G, claims)


@pytest.mark.parametrize("G", [nx.complete_graph(60), nx.complete_bipartite_graph(40, 40)])
def test_the_detours_of_a_dense_graph_take_a_few_passes(G):
    allowance = limits.Allowance(0)
    detours = Detours(allowance, len(G), list(G.edges), [1.0] * G.size(), reach=200)
    assert {detours.around(e) for e in range(G.size())} == {2 + nx.is_bipartite(G)}
    allowance.spend(limits.EVIDENCE_WORK - 10 * len(G) * G.size())


@given(st.randoms(use_true_random=True), st.integers(1, 9))
def test_a_detour_is_the_shortest_or_as_far_as_its_reach(rng, reach):
    ends = [(v, (v + 1) % 8) for v in range(8)]
    ends += [tuple(rng.sample(range(8), 2)) for _ in range(rng.randrange(12))]
    lengths = rng.choices([0.0, 1.0, 2.0, 5.0, math.inf], k=len(ends))
    detours, G = Detours(limits.Allowance(0), 8, ends, lengths, reach), nx.MultiGraph()
    G.add_edges_from((*pair, e, {"weight": lengths[e]}) for e, pair in enumerate(ends))
    for e, pair in enumerate(ends):
        start, goal = sorted(pair, key=lambda v: (G.degree[v], v))
        others = nx.restricted_view(G, [], [(*pair, e)])
        distance = nx.single_source_dijkstra_path_length(others, start)
        stops = [distance[v] for v in G if v == goal or G.degree[v] > reach]
        stops += sorted(distance.values())[reach - 1 : reach]
        assert detours.around(e) <= distance[goal]
        assert min(stops) <= detours.around(e) < math.inf or distance[goal] == math.inf


def test_a_bridge_has_a_finite_detour():
    G = nx.barbell_graph(3, 0)
    detours = Detours(limits.Allowance(0), 6, list(G.edges), [1.0] * 7, reach=9)
    assert [detours.around(e) for e in range(7)] == [2, 2, 2, 1, 2, 2, 2]
