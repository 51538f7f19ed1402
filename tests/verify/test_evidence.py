"""Each field of each kind of evidence has a range, and no evidence proves too much."""

import math
import random
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import nx_stc
from nx_stc import VerificationError
from nx_stc._verify.centroid import packing
from nx_stc._verify.centroid import spectrum as spectrum_module
from nx_stc._verify.centroid.flows import nearby, nested
from nx_stc._verify.centroid.spectrum import spectrum
from nx_stc._verify.limits import Allowance
from tests.support import brute_force
from tests.support.checker.evidence import K4, NAMES, SQUARE, example, pairs, rotation
from tests.support.checker.proofs import ABOUT_THE_PROBLEM, claiming, graph_of, resealed
from tests.support.models import cases
from tests.support.strategies import array_graphs, blocks, dense_blocks

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute")


def number_fields(evidence, path=()):
    """The path to each number in the evidence; of a list of lists, to those of its last row."""
    if isinstance(evidence, dict):
        for key in evidence.keys() - ABOUT_THE_PROBLEM - {"nodes"}:
            yield from number_fields(evidence[key], (*path, key))
    elif isinstance(evidence, list):
        is_row = isinstance(path[-1], int)
        for i in range(len(evidence))[0 if is_row else -1 :]:
            yield from number_fields(evidence[i], (*path, i))
    elif isinstance(evidence, int):
        yield path


def holder(claims, path):
    values = claims["certificate"]
    for key in path[:-1]:
        values = values[key]
    return values


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_hold(name):
    assert nx_stc.verify(*example(name)).lower_rechecked


@pytest.mark.parametrize("name", NAMES[2:])
def test_each_number_has_a_range(name):
    paths = list(number_fields(example(name)[1]["certificate"]))
    assert paths
    for path in paths:
        for spoil in float, str, bool, lambda x: [x], lambda _: 2**63, lambda _: -(2**63) - 1:
            G, claims = example(name)
            values = holder(claims, path)
            values[path[-1]] = spoil(values[path[-1]])
            with pytest.raises(VerificationError, match=r"must be (a )?whole number"):
                nx_stc.verify(G, resealed(claims))
        if "flows" not in path and (name, path[0]) != ("packing", "masses"):
            values[path[-1]] = -2
            with pytest.raises(VerificationError, match=r"must be (a )?whole number"):
                nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("name", NAMES)
def test_each_list_must_be_one(name):
    certificate = example(name)[1]["certificate"]
    lists = {path[:i] for path in number_fields(certificate) for i in range(1, len(path))}
    for path in lists | {("nodes",)}:
        G, claims = example(name)
        if isinstance(values := holder(claims, path)[path[-1]], list):
            holder(claims, path)[path[-1]] = dict(enumerate(values))
            with pytest.raises(VerificationError, match="must be a list"):
                nx_stc.verify(G, resealed(claims))


def setting(*path, to):
    def change(certificate):
        values = holder({"certificate": certificate}, path)
        values[path[-1]] = to(values[path[-1]]) if callable(to) else to

    return change


def ending_the_ring_early(certificate):
    """Round vertex 0, each neighbour is met, but the last leads back to the second."""
    for row in certificate["rotation"]:
        row[2] = {1: 2, 2: 3, 3: 2}[row[1]] if row[0] == 0 else row[2]


def shorter(values):
    return values[:-1]


def longer(values):
    return values + values[-1:]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("degree", setting("kind", to="new"), "no kind of certificate"),
        ("degree", setting("nodes", to=[0]), "two or more distinct"),
        ("degree", setting("nodes", to=[0, 1, 1]), "two or more distinct"),
        ("degree", setting("nodes", to=[0, 1, 9]), "no node 9"),
        ("degree", setting("nodes", to=[0, 1, 2]), "not a reduced block"),
        ("flow", setting("nodes", to=[0, 1, 2]), "needs two nodes"),
        ("centroid", setting("flows", to=7), "the flows must be a list"),
        ("centroid", setting("edges", to=7), "the edges must be a list"),
        ("centroid", setting("masses", to=longer), "each node needs a mass"),
        ("centroid", setting("masses", to=shorter), "each node needs a mass"),
        ("centroid", setting("rate", to=0), "the rate must be"),
        ("centroid", setting("rate", to=2), "does not meet its demands"),
        ("centroid", setting("senders", to=shorter), "with mass must send"),
        ("centroid", setting("senders", to=longer), "with mass must send"),
        ("centroid", setting("flows", to=shorter), "a flow on each edge"),
        ("centroid", setting("flows", 0, to=longer), "a flow on each edge"),
        ("centroid", setting("edges", 0, to=longer), "rows of 2"),
        ("centroid", setting("edges", 0, to=shorter), "rows of 2"),
        ("centroid", lambda c: c.update(masses=[0] * 4, senders=[], flows=[]), "could be the"),
        ("nearby", setting("scales", to=[]), "must rise to a half"),
        ("nearby", setting("scales", to=[[1, 4, 1]]), "must rise to a half"),
        ("nearby", setting("scales", to=[[2, 4, 1]] * 2), "must rise to a half"),
        ("nearby", setting("scales", to=[[1, 4, 1], [2, 4, 1]]), "must be 8 flows"),
        ("nearby", setting("scales", to=[[2, 1, 1]]), "as far as it serves"),
        ("nearby", setting("scales", to=[[2, 2, 1]]), "could be the centroid"),
        ("nearby", setting("scales", to=[[2, 5, 1]]), "does not meet its demands"),
        ("nearby", setting("scales", to=[[2, 4, 2]]), "does not meet its demands"),
        ("nearby", setting("scales", to=[[2, 4, 0]]), "the scales must be"),
        ("nearby", setting("flows", 3, to=2), "starts at another node"),
        ("nearby", lambda c: c.update(flows=[3, 0, 0, *c["flows"][3:]]), "does not meet its"),
        ("nearby", setting("masses", to=[1, 1, 1, 2]), "does not meet its demands"),
        (
            "nearby",
            lambda c: c.update(masses=[5] * 4, scales=[[x, 20, 1] for x in range(2, 11)]),
            "too many scales",
        ),
        ("product with a gap", setting("added", to=[[0, 1], [1, 0]]), "two nodes without one"),
        ("product with a gap", setting("added", to=[[0, 0]]), "two nodes without one"),
        ("product with a gap", setting("added", to=[[1, 2]]), "two nodes without one"),
        ("product with a gap", setting("added", to=[[0, 4]]), "the added edges must be"),
        ("product with a gap", setting("added", to=[[0, 1], [0, 2]]), "proves the lower bound"),
        ("nested", setting("tokens", to=shorter), "a power of two"),
        ("nested", setting("tokens", to=[]), "a power of two"),
        ("nested", setting("tokens", to=[0, 2, 1, 3]), "does not meet its demands"),
        ("nested", setting("tokens", 0, to=4), "the tokens must be"),
        ("nested", setting("rate", to=0), "the rate must be"),
        ("nested", setting("rate", to=2), "does not meet its demands"),
        ("nested", setting("flow_sizes", to=[4, 2]), "must be 3 flows"),
        ("nested", setting("flow_sizes", to=[4, 1, 1, 0]), "must be 3 flows"),
        ("nested", setting("flow_sizes", 2, to=0), "do not have those sizes"),
        ("nested", setting("flow_sizes", 2, to=2), "do not have those sizes"),
        ("nested", setting("flows", to=shorter), "do not have those sizes"),
        ("nested", setting("flows", to=longer), "do not have those sizes"),
        ("nested", setting("flow_edges", 0, to=4), "edges of the flows must be"),
        ("nested", setting("flows", to=[2, -1, 3, 2, 1, 1]), "could lie in an enclosure"),
        ("nested", setting("enclosure_sizes", to=[2]), "do not have those sizes"),
        ("nested", setting("enclosures", to=[0, 1]), "do not have those sizes"),
        ("nested", setting("enclosures", to=[4]), "the enclosures must be"),
        (
            "centroid",
            lambda c: (c["edges"].append([0, 0]), [flow.append(1) for flow in c["flows"]]),
            "pair without weight",
        ),
        ("dual", setting("rotation", to=longer), "each arc once"),
        ("dual", setting("rotation", to=shorter), "each arc once"),
        ("dual", setting("rotation", 0, 2, to=1), "not a cyclic order"),
        ("dual", setting("rotation", 0, 2, to=0), "not a cyclic order"),
        ("dual", ending_the_ring_early, "not a cyclic order"),
        ("dual", setting("outer", to=[0, 0]), "is no arc"),
        ("dual", setting("stretches", to=[0, 1, 1]), "in order"),
        ("dual", setting("stretches", to=[0, 3]), "from 0 to 2"),
        ("dual", setting("stretches", to=[0]), "cannot reach two stretches"),
        ("dual_pursuit", lambda c: c["rotation"].append(c["rotation"].pop(0)), "together"),
        ("dual_pursuit", setting("cells", to=longer), "each edge needs a cell"),
        ("dual_pursuit", setting("cells", to=shorter), "each edge needs a cell"),
        ("dual_pursuit", setting("cells", 0, to=999), "each cell needs a state"),
        ("dual_pursuit", lambda c: c["states"].append([999, 0]), "each cell needs a state"),
        ("dual_pursuit", lambda c: c["states"].append([c["cells"][0], 0]), "beside the cop"),
        ("ring_pursuit", setting("edges", to=longer), "not those of its nodes"),
        ("ring_pursuit", setting("edges", to=lambda e: sorted(map(sorted, e))[:-1]), "not those"),
        ("ring_pursuit", setting("fuel", to=longer), "needs its fuel"),
        ("ring_pursuit", setting("fuel", to=shorter), "needs its fuel"),
        ("ring_pursuit", setting("fuel", to=lambda fuel: [0] * len(fuel)), "needs its fuel"),
        ("ring_pursuit", setting("fuel", 0, to=256), "from 0 to 255"),
        ("ring_pursuit", setting("fires", to=[]), "1 to 4 fires"),
        ("ring_pursuit", setting("fires", to=lambda fires: fires[:1] * 5), "1 to 4 fires"),
        ("ring_pursuit", setting("fires", to=[0]), "do not generate"),
        ("ring_pursuit", setting("cycles", to=longer), "do not have those sizes"),
        ("ring_pursuit", setting("cycles", to=shorter), "do not have those sizes"),
        ("ring_pursuit", setting("cycle_sizes", to=lambda s: s + [0] * 99), "those sizes"),
        ("ring_pursuit", lambda c: c["cycles"].append(c["cycles"].pop(0)), "not closed"),
        (
            "ring_pursuit",
            lambda c: c.update(cycles=[0, 0, *c["cycles"]], cycle_sizes=[2, *c["cycle_sizes"]]),
            "not closed",
        ),
        ("product", setting("coordinates", to=longer), "each node needs coordinates"),
        ("product", setting("coordinates", to=shorter), "each node needs coordinates"),
        ("product", setting("coordinates", 0, to=[1, 1]), "clash"),
        ("product", setting("coordinates", to=[[0], [1]] * 2), "clash"),
        ("product", setting("coordinates", 0, to=[2, 0]), "clash"),
        ("product", setting("coordinates", to=[[v, 0] for v in range(4)]), "two or more vertices"),
        ("product", setting("coordinates", to=[[v, v, v] for v in range(4)]), "too many factors"),
        ("product", setting("profiles", to=longer), "each factor needs a profile"),
        ("product", setting("profiles", to=shorter), "each factor needs a profile"),
        ("product", setting("profiles", 0, to=1), "not concave"),
        ("product", setting("profiles", 2, to=1), "not concave"),
        ("product", setting("profiles", to=[1] * 6), "not concave"),
        ("product by groups", setting("split", to=0), "the split must be"),
        ("product by groups", setting("split", to=2), "the split must be"),
        ("product by groups", setting("group_profiles", to=longer), "needs a profile"),
        ("product by groups", setting("group_profiles", 0, to=1), "not concave"),
        ("product by groups", setting("group_profiles", to=[0] * 6), "the lower bound 0"),
        ("spectrum", setting("eigenvalue", to=2 * 10**9), "eigenvalue is lower"),
        ("spectrum", setting("eigenvalue", to=2**63 - 1), "eigenvalue is lower"),
        ("spectrum", setting("eigenvalue", to=0), "the eigenvalue must be"),
        ("spectrum", setting("masses", to=[0, 0, 0, 0]), "must have all the mass"),
        ("spectrum", setting("masses", to=[1, 0, 0, 0]), "could be the centroid"),
        ("spectrum", setting("members", to=[0, 2, 2]), "or repeats"),
        ("spectrum", setting("members", to=[0, 1, 2]), "has no traffic"),
        ("spectrum", setting("members", to=[0, 4]), "the members must be"),
        ("spectrum", setting("masses", to=[1, 1, 1, 0]), "must have all the mass"),
        ("spectrum", setting("masses", to=longer), "each node needs a mass"),
        ("packing", setting("classes", to=shorter), "needs a class"),
        ("packing", setting("classes", to=longer), "needs a class"),
        ("packing", setting("classes", 0, to=6), "the classes must be"),
        ("packing", setting("classes", 0, to=1), "rows of 2"),
        ("packing", setting("masses", 0, 0, to=2**32), "the masses must be"),
        ("packing", setting("masses", 0, 0, to=-(2**32) - 1), "the masses must be"),
        ("packing", setting("masses", to=[]), "could be the centroid"),
        ("packing", setting("masses", to=[[0], [-1]]), "could be the centroid"),
        ("packing", setting("eigenvalue", to=10**9 + 1), "eigenvalue is lower"),
        ("cut", setting("nodes", to=[0, 1, 2]), "not a block"),
        ("pair", setting("ends", to=[0]), "needs two nodes"),
        ("pair", setting("ends", to=[0, 0]), "needs two nodes"),
        ("pair", setting("ends", to=[0, 2, 2]), "needs two nodes"),
        ("pair", setting("ends", to=[0, 1, 2]), "needs two nodes"),
        ("routing", setting("lengths", to=longer), "needs a length"),
        ("routing", setting("lengths", to=shorter), "needs a length"),
        ("routing", setting("edges", 0, to=[0, 2]), "needs a length"),
        ("routing", setting("edges", 0, to=[0, 0]), "needs a length"),
        ("sum of flows", setting("kind", to="degree"), "is a sum"),
        ("sum of flows", setting("kind", to="proof"), "about the maximum"),
        ("sum of flows", setting("nodes", to=longer), "do not share out"),
        ("sum of flows", setting("parts", to=longer), "do not share out"),
        ("sum of flows", setting("parts", 0, "kind", to="cut"), "no kind of part"),
        ("sum of flows", setting("parts", 0, "pairs", to=longer), "not a tree"),
        ("sum of flows", setting("parts", 0, "pairs", to=shorter), "not a tree"),
        ("sum of flows", setting("parts", 0, "pairs", 0, to=[1, 3]), "not a tree"),
        ("sum of flows", lambda c: c.update(nodes=2 * c["nodes"], parts=2 * c["parts"]), "twice"),
        ("sum of routing", setting("parts", 0, "lengths", to=[0] * 6), "may have a length"),
        ("sum of detours", setting("parts", 0, "reach", to=257), "from 1 to 256"),
        ("proof with masses", setting("size", to=1), "2 to 50,000"),
        ("proof with masses", setting("size", to=5), "a mass for each"),
        ("proof with masses", setting("masses", to=longer), "a mass for each"),
        ("proof with masses", setting("masses", 0, to=2**32), "masses must be"),
        ("proof with masses", setting("edges", to=longer), "repeats an edge"),
        ("proof with masses", setting("edges", 0, 1, to=0), "has a loop"),
        ("proof with masses", setting("edges", 0, 4, to=2), "from 0 to 1"),
        ("proof with masses", setting("edges", to=lambda edges: edges[:2]), "not connected"),
        ("proof with demands", setting("traffic", 0, 1, to=0), "has a loop"),
        ("proof with demands", setting("unit", to=[1, 1]), "as text"),
        ("proof with demands", setting("unit", to=["1", "0"]), "as text"),
        ("proof with demands", setting("unit", to=["1", "1" * 601]), "as text"),
        ("proof with demands", setting("unit", to=["1"]), "as text"),
        ("proof with demands", setting("unit", to=["1"] * 3), "as text"),
        ("proof with demands", setting("unit", to="11"), "must be a list"),
    ],
)
def test_each_condition_on_the_evidence_is_enforced(name, change, message):
    G, claims = example(name)
    change(claims["certificate"])
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))


def test_a_pursuit_with_rings_may_have_the_most_fires_and_cycles():
    G, claims = example("ring_pursuit")
    certificate = claims["certificate"]
    certificate["fires"] = (certificate["fires"] * 4)[:4]
    certificate["cycle_sizes"] += [0] * (
        len(certificate["edges"]) - len(certificate["cycle_sizes"])
    )
    assert nx_stc.verify(G, resealed(claims)).lower_rechecked


def refusal(G, lower, evidence, **model):
    with pytest.raises(VerificationError) as caught:
        nx_stc.verify(G, claiming(G, lower, evidence, **model))
    return str(caught.value)


def test_the_nodes_must_be_connected():
    G = graph_of("01 23", c=1)
    assert "not connected" in refusal(G, 1, {"kind": "degree", "nodes": [0, 1, 2, 3]})
    evidence = {"kind": "cut", "nodes": [0, 1, 2, 3], "inside": [0]}
    assert "not connected" in refusal(G, 1, evidence, capacity="c")


def test_a_pursuit_in_the_dual_has_no_bridge():
    G = graph_of("01 02 12 23")
    evidence = {"kind": "dual_pursuit", "nodes": list(G), "rotation": rotation(G)}
    assert "has a bridge" in refusal(G, 2, evidence | {"cells": [0] * 4, "states": []})


def test_the_first_group_of_a_product_is_the_smaller():
    G = nx.grid_2d_graph(3, 2)
    evidence = {"kind": "product", "nodes": list(G), "coordinates": list(G), "split": 1}
    profiles = dict.fromkeys(["profiles", "group_profiles"], (0, 1, 1, 0, 0, 1, 0))
    assert "must be the smaller" in refusal(G, 2, evidence | profiles)


def test_a_large_factor_must_be_connected():
    G = nx.cycle_graph(34)
    places = [[v % 2, v // 2] for v in G]
    evidence = {"kind": "product", "nodes": list(G), "coordinates": places}
    assert "not connected" in refusal(G, 2, evidence | {"profiles": [0] * 21})


def test_an_edge_without_a_limit_has_no_length_in_a_norm():
    G = graph_of(SQUARE, c=[1, 1, 1, None])
    part = {"kind": "routing", "size": 4, "edges": pairs(G), "lengths": [1] * 4}
    evidence = {"kind": "sum", "nodes": list(G), "parts": [part]}
    assert "may have a length" in refusal(G, 1, evidence, capacity="c", p=2)


def test_a_dual_certificate_of_a_block_of_parallel_edges_holds():
    G = nx.MultiGraph([(0, 1, {"c": 4})] * 3)
    dual = {"rotation": [[0, 1, 1], [1, 0, 0]], "outer": [0, 1], "stretches": [0, 1]}
    claims = claiming(G, 0.75, {"kind": "dual", "nodes": [0, 1], **dual}, [(0, 1, 0)], capacity="c")
    assert nx_stc.verify(G, claims).lower_rechecked


def test_an_embedding_must_be_planar():
    G = graph_of(K4)
    turns = [[v, u, min(set(G[v]) & {*range(u + 1, 4)} or G[v])] for v in G for u in G[v]]
    dual = {"rotation": turns, "outer": [0, 1], "stretches": [0, 1]}
    assert "not planar" in refusal(G, 3, {"kind": "dual", "nodes": list(G), **dual})


def nested_flows(G, tokens):
    """Each token of a first half sends along a shortest path to its twin in the second."""
    arcs, sizes, used = [*pairs(G), *([v, u] for u, v in G.edges)], [], []
    for part in range(1, len(tokens)):
        count = len(tokens) >> part.bit_length() - 1
        own = tokens[part * count - len(tokens) :][:count]
        paths = map(partial(nx.shortest_path, G), own[: count // 2], own[count // 2 :])
        flow = [arcs.index(list(arc)) for path in paths for arc in nx.utils.pairwise(path)]
        sizes.append(len(flow))
        used += flow
    flows = {"flow_sizes": sizes, "flow_edges": used, "flows": [1] * len(used)}
    return {"tokens": tokens, "rate": 1, "edges": arcs} | flows


def nearby_flows(G, masses, rng):
    """Each node sends along shortest paths to random others, and sometimes more than counts."""
    half, arcs = sum(masses) // 2, [*pairs(G), *([v, u] for u, v in G.edges)]
    lasts, used, amounts, sizes = sorted({rng.randint(1, max(1, half)), half}), [], [], []
    scales = [
        [last, rng.choice([sum(masses), rng.randint(last, 2 * half + 1)]), 1] for last in lasts
    ]
    for _, reach, _ in scales:
        for s in filter(masses.__getitem__, sorted(G)):
            left, before = reach - masses[s], len(used)
            for t in rng.sample(sorted(G.nodes - {s}), len(G) - 1):
                path = nx.utils.pairwise(nx.shortest_path(G, s, t)) if left > 0 else ()
                used += [arcs.index(list(arc)) for arc in path]
                amounts += [masses[s] * masses[t] + (t == 0)] * (len(used) - len(amounts))
                left -= masses[t]
            sizes.append(len(used) - before)
    flows = {"flow_sizes": sizes, "flow_edges": used, "flows": amounts}
    return {"masses": masses, "scales": scales, "edges": arcs} | flows


@pytest.mark.parametrize("kind", ["nested", "nearby"])
@given(graph=blocks(max_nodes=7), rng=st.randoms(use_true_random=True))
def test_the_checker_believes_of_flows_only_what_holds_for_every_set(kind, graph, rng):
    G, network = nx.Graph(), {v: Counter() for v in range(graph.n)}
    for u, v, weight, _ in brute_force.edges_of(graph):
        G.add_edge(u, v)
        network[u][v] = network[v][u] = weight + 1 + network[u][v]
    tokens = rng.choices(range(graph.n), k=2 ** rng.randint(1, 4))
    if kind == "nested":
        masses, rate, shape = nested(network, nested_flows(G, tokens))
    else:
        evidence = nearby_flows(G, [tokens.count(v) for v in range(graph.n)], rng)
        evidence["scales"] = [[x, min(y, len(tokens)), r] for x, y, r in evidence["scales"]]
        masses, rate, shape = nearby(network, evidence)
    for inside in (c for size in range(graph.n) for c in combinations(range(graph.n), size)):
        cut = sum(x for u in inside for v, x in network[u].items() if v not in inside)
        mass = sum(masses[v] for v in inside)
        assert cut >= rate * shape(min(mass, len(tokens) - mass))


@given(blocks(max_nodes=9), st.randoms(use_true_random=True))
def test_the_checker_takes_a_rate_just_below_the_eigenvalue_and_none_above(graph, rng):
    network, scale = {v: Counter() for v in range(graph.n)}, rng.choice([1, 10**6, 2**50])
    for u, v, weight, _ in brute_force.edges_of(graph):
        network[u][v] = network[v][u] = (weight % 5 + 1) * scale + network[u][v]
    masses = [rng.randint(1, 9) * 1000 for _ in network]
    weights = np.array([[row[u] for u in network] for row in network.values()], float)
    laplacian = (np.diag(weights.sum(axis=1)) - weights) / np.sqrt(np.outer(masses, masses))
    value = np.linalg.eigvalsh(laplacian)[1] * sum(masses) / weights.sum()

    def profile(share):
        return spectrum(
            network,
            {
                "members": list(network),
                "masses": masses,
                "eigenvalue": math.ceil(value * share * 1e9),
            },
        )

    _, rate, shape = profile(0.999)
    for inside in (c for size in range(graph.n) for c in combinations(network, size)):
        cut = sum(x for u in inside for v, x in network[u].items() if v not in inside)
        assert cut >= rate * shape(sum(masses[v] for v in inside))
    with pytest.raises(VerificationError, match="eigenvalue is lower"):
        profile(1 + 1e-9)


@given(blocks(max_nodes=8) | dense_blocks(max_nodes=8), st.randoms(use_true_random=True))
def test_the_checker_lists_the_pattern_of_every_branch(graph, rng):
    G, allowance = nx.Graph(), Allowance(0)
    G.add_weighted_edges_from((u, v, w) for u, v, w, _ in brute_force.edges_of(graph))
    kernel = {v: {u: G[v][u]["weight"] for u in G[v]} for v in range(graph.n)}
    class_of = rng.choice([list(kernel), rng.choices(range(3), k=graph.n)])
    sets = [X for size in range(graph.n // 2) for X in combinations(kernel, size + 1)]
    cuts = {X: nx.cut_size(G, X, weight="weight") for X in sets if nx.is_connected(G.subgraph(X))}
    claim = rng.choice(list(cuts.values())) + rng.randint(0, 1)
    most, drop = packing._largest_branch(kernel, {"eigenvalue": 0}, claim, allowance)
    listed = packing._patterns(kernel, class_of, claim, most, drop, allowance)
    found = {tuple(sorted(pattern)) for pattern in listed}
    light = {tuple(sorted(class_of[v] for v in X)) for X, cut in cuts.items() if cut < claim}
    assert found >= light
    assert all(len(p) <= most and Counter(p) <= Counter(class_of) for p in found)
    if class_of == list(kernel):  # then only sets that are not connected are too many
        assert found & cuts.keys() == light


@pytest.mark.parametrize(
    "spoil", [np.zeros_like, np.negative, lambda x: x * 2**20, lambda x: x * np.nan]
)
def test_no_guess_at_the_factor_is_believed(spoil, monkeypatch):
    """The rate is too high, and the guesses are those for a low one, or worse."""
    G, claims = example("spectrum")
    guesses, guess = [], spectrum_module._guessed_columns
    monkeypatch.setattr(
        spectrum_module,
        "_guessed_columns",
        lambda *a, **k: guesses.append(guess(*a, **k)) or guesses[0],
    )
    nx_stc.verify(G, claims)
    monkeypatch.setattr(spectrum_module, "_guessed_columns", lambda *a, **k: spoil(guesses[0]))
    claims["certificate"]["eigenvalue"] = 2_000_000_001
    with pytest.raises(VerificationError, match="eigenvalue is lower"):
        nx_stc.verify(G, resealed(claims))


def random_evidence(case, kind, rng):
    """With the right shape as a rule, on a block or on some of its nodes."""
    G = nx.Graph(case.G)
    nodes = list(rng.choice([*nx.biconnected_components(G), list(G)]))
    nodes = rng.sample(nodes, rng.choice([len(nodes)] * 3 + [rng.randint(1, len(nodes))]))
    H, n = nx.relabel_nodes(G.subgraph(nodes), {v: i for i, v in enumerate(nodes)}), len(nodes)
    evidence = {"kind": kind, "nodes": nodes[:2] if kind == "flow" else nodes}

    def numbers(count, *likely):
        return [rng.choice([0, 1, 1, 1, 2, *likely]) for _ in range(count)]

    if kind in ("cut", "pair"):
        evidence |= {"inside": rng.sample(range(n), rng.randint(0, n))}
        evidence |= {"ends": rng.choices(range(n), k=2)}
    elif kind == "dual" and nx.is_planar(H) and H.edges:
        starts = sorted(rng.sample(range(4), rng.randint(2, 3)))
        evidence |= {"rotation": rotation(H), "outer": rng.choice(pairs(H)), "stretches": starts}
    elif kind == "product":
        side = rng.choice([k for k in range(1, n + 1) if n % k == 0])
        sizes = [size for size in (side, n // side) if size > 1]
        profiles = [min(s, k - s, rng.choice([1, k])) for k in sizes for s in range(k + 1)]
        places = [[v % side, v // side] if len(sizes) == 2 else [v] for v in range(n)]
        evidence |= {"coordinates": places, "profiles": profiles}
        evidence["added"] = [list(pair) for pair in nx.non_edges(H) if rng.random() < 0.2]
        if rng.random() < 0.5:
            evidence |= {"split": 1, "group_profiles": [rng.choice([1, 7]) * x for x in profiles]}
    elif kind == "nested" and nx.is_connected(H):
        evidence |= nested_flows(H, rng.choices(range(n), k=2 ** rng.randint(0, 3)))
    elif kind == "nearby" and nx.is_connected(H):
        evidence |= nearby_flows(H, numbers(n, 5), rng)
    elif kind == "centroid" and nx.is_connected(H):
        masses, edges = numbers(n, 5), pairs(H)
        senders = [v for v in range(n) if masses[v]]
        flows = [[0] * len(edges) for _ in senders]
        for s, flow in zip(senders, flows, strict=True):
            for t, path in nx.shortest_path(H, s).items():
                for u, v in nx.utils.pairwise(path):
                    e, sign = (
                        (edges.index([u, v]), 1) if [u, v] in edges else (edges.index([v, u]), -1)
                    )
                    flow[e] += sign * masses[s] * masses[t]
        evidence |= {
            "masses": masses,
            "rate": 1,
            "senders": senders,
            "edges": edges,
            "flows": flows,
        }
    elif kind in ("routing", "sum"):
        usable = zip(case.edges, case.capacities, case.statuses, strict=True)
        edges = [
            [nodes.index(u), nodes.index(v)]
            for (u, v, *_), capacity, status in usable
            if u in nodes and v in nodes and capacity != 0 and status != "excluded"
        ]
        evidence |= {"edges": edges, "lengths": numbers(len(edges), 2**63 - 1)}
    elif kind == "spectrum":
        evidence |= {"members": list(range(n))}
        evidence |= {
            "masses": numbers(n, 5),
            "eigenvalue": rng.randint(1, 2 * 10**9),
        }
    elif kind == "packing":
        classes = rng.choice([[0] * n, list(range(n)), rng.choices(range(n), k=n)])
        evidence |= {"classes": classes, "eigenvalue": rng.choice([0, rng.randint(1, 10**9)])}
        evidence["masses"] = [numbers(max(classes) + 1, -1, 5) for _ in range(40)]
    if kind in ("centroid", "nearby", "nested", "spectrum"):
        sets = [rng.sample(range(n), rng.randrange(n)) for _ in range(rng.choice([0, 1, 3]))]
        members = [v for inside in sets for v in inside]
        evidence |= {"enclosure_sizes": list(map(len, sets)), "enclosures": members}
    if kind == "sum":
        part = {"kind": rng.choice(["routing", "flows", "detours"]), "size": n}
        part |= {"pairs": [[v, rng.randrange(v)] for v in range(1, n)]}
        part |= {"reach": rng.choice([1, 2, 3, 256])}
        evidence["parts"] = [{key: evidence.pop(key) for key in ("edges", "lengths")} | part]
    return evidence


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind",
    [
        "degree",
        "flow",
        "centroid",
        "nearby",
        "nested",
        "spectrum",
        "packing",
        "dual",
        "product",
        "cut",
        "pair",
        "routing",
        "sum",
    ],
)
@settings(suppress_health_check=[HealthCheck.filter_too_much, HealthCheck.too_slow])
@given(
    case=cases(
        blocks(max_nodes=6) | array_graphs(max_nodes=6, max_edges=9), may_be_plain=True, duplex=None
    )
)
def test_no_evidence_proves_more_than_the_optimum(kind, case):
    rng = random.Random(repr(case.edges))
    assume(kind != "sum" or not case.duplex)
    p = rng.choice([1, 1, 2, 3.5]) if kind == "sum" else math.inf
    trees = list(brute_force.allowed_forests(case.edges, case.capacities, case.statuses))
    values = [
        brute_force.norm(
            brute_force.ratios(case.edges, tree, case.capacities, case.demands, case.duplex), p
        )
        for tree in trees
    ]
    assume(trees)
    lower = float(Fraction(min(values)) * (1 + Fraction(1, 10**8))) or 1e-9
    assume(lower <= max(values))
    worst = [(*case.edges[e][:2], e) for e in trees[values.index(max(values))]]
    claims = claiming(case.G, lower, {}, worst, **case.keywords, p=p)
    for _ in range(8):
        certificate = claims["certificate"] | random_evidence(case, kind, rng)
        with pytest.raises(VerificationError):
            nx_stc.verify(case.G, resealed(claims | {"certificate": certificate}))


def test_a_spectrum_has_a_most_of_members_and_leaves_out_the_others_traffic(monkeypatch):
    traffic = {0: {1: 6, 2: 9}, 1: {0: 6}, 2: {0: 9}}
    evidence = {"masses": [1, 1, 0], "members": [0, 1], "eigenvalue": 10**9}
    monkeypatch.setattr(spectrum_module, "MOST_MEMBERS", 2)
    assert spectrum(traffic, evidence).rate == 3
    monkeypatch.setattr(spectrum_module, "MOST_MEMBERS", 1)
    with pytest.raises(VerificationError, match="too many members"):
        spectrum(traffic, evidence)


@pytest.mark.parametrize(
    ("entries", "guess", "is_accepted"),
    [
        ([(0, 0, 1)], 0, True),
        ([(0, 0, 0)], 0, False),  # it may be out by 1
        ([(0, 0, 2**52 + 1)], 2**26, False),  # beyond what floats multiply exactly
        ([(0, 0, 2**50), (1, 1, 2**50), (1, 0, 2**48 - 1)], 0, True),
        ([(0, 0, 2**50), (1, 1, 2**50), (1, 0, 2**48)], 0, False),
    ],
)
def test_a_remainder_counts_only_within_its_ranges(entries, guess, is_accepted, monkeypatch):
    monkeypatch.setattr(
        spectrum_module,
        "_guessed_columns",
        lambda block, margin: np.full(block.shape, guess, float),
    )
    with nullcontext() if is_accepted else pytest.raises(VerificationError, match="is lower"):
        spectrum_module._require_semidefinite(np.array(entries), np.zeros(entries[-1][0] + 1))
