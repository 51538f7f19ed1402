import json
import re
from itertools import permutations
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_stc
from nx_stc import VerificationError
from nx_stc._verify.flow import maximum_flow
from nx_stc._verify.format import fingerprint, name_keys
from tests.support import brute_force
from tests.support.checker.proofs import resealed
from tests.support.harness import shuffled
from tests.support.paths import DATA
from tests.support.results import stored, version_1
from tests.support.strategies import array_graphs


def test_a_shuffled_grid_is_proved_by_a_certificate():
    G = shuffled(nx.grid_2d_graph(50, 50))
    claims = stored(G)
    assert claims["lower"] == claims["upper"] == 50
    assert nx_stc.verify(shuffled(G, seed=1), claims).lower_rechecked


def test_exhaustive_search_is_said_not_to_be_rechecked():
    G = nx.petersen_graph()
    verification = nx_stc.verify(G, stored(G))
    assert not verification.lower_rechecked
    assert "exhaustive search and was not rechecked" in str(verification)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"upper": 6}, "congestion 5, not 6"),
        ({"lower": 6}, "exceeds"),
        ({"lower": 4}, "contradicts"),
        ({"lower": 4, "optimal": False}, "edited"),
        ({"edges": [[0, 1]] * 9}, "cycle"),
        ({"edges": [[0, 1]]}, "does not span"),
        ({"edges": [[0, 2]]}, "no edge"),
        ({"edges": None}, "malformed"),
        ({"format_version": 99}, "format version 99"),
    ],
)
def test_an_edited_result_is_rejected(change, message):
    G = nx.petersen_graph()
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, stored(G) | change)


def test_a_result_for_another_graph_or_other_weights_is_rejected():
    G = nx.karate_club_graph()
    claims = stored(G, weight="weight")
    G[0][1]["weight"] += 1
    for other in G, nx.petersen_graph():
        with pytest.raises(VerificationError, match="another graph"):
            nx_stc.verify(other, claims)


def test_the_verdict_names_the_weights_and_the_caller_can_fix_them():
    G = igraph.Graph.Lattice([5, 5], circular=False)
    claims = stored(G, weight=[100] * G.ecount())
    assert "weights are a list stored in the result" in nx_stc.verify(G, claims).message
    assert "weights are those given" in nx_stc.verify(G, claims, weight=[100] * 40).message
    for fixed in {"weight": None}, {"tree_weight": None}, {"weight": [1] * 40}:
        with pytest.raises(VerificationError, match="other weights"):
            nx_stc.verify(G, claims, **fixed)
    G = nx.karate_club_graph()
    claims = stored(G, weight="weight")
    assert "attribute 'weight'" in nx_stc.verify(G, claims, weight="weight").message
    claims["certificate"]["tree_weight"] = "typo"
    assert "no edge has the attribute 'typo'" in nx_stc.verify(G, resealed(claims)).message


@pytest.mark.parametrize(
    ("w1", "w2"), [(1, -1), (-1, -1), (2, 1), (1, float("inf")), ("1", "1"), (None, 1)]
)
def test_weights_that_solve_refuses_are_refused(w1, w2):
    G = igraph.Graph([(0, 1)])
    claims = stored(G)
    claims["certificate"] |= {"weight": [w1], "tree_weight": [w2], "kind": "search"}
    if type(w1) is type(w2) is int:
        claims |= {"lower": w2, "upper": w2}
        claims["certificate"]["graph"] = fingerprint(name_keys([0, 1]), [(0, 1, w1, w2)])
    with pytest.raises(VerificationError, match=r"non-negative|of type|below its"):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("solved_on", [None, "networkx"])
@pytest.mark.parametrize("checked_on", [None, "networkx", "stc_igraph"])
def test_a_backend_graph_verifies_on_either_backend(solved_on, checked_on):
    for H in (
        nx.bottleneck_gadget(3, backend="stc_igraph"),
        nx.random_tight_graph(9, 4, seed=1, backend="stc_igraph"),
    ):
        result = nx_stc.solve(H, backend=solved_on)
        assert f"congestion {result.upper}" in nx_stc.verify(H, result, backend=checked_on).message


@given(array_graphs(max_nodes=9, max_edges=20, connected=False))
def test_the_checkers_flow_is_the_least_cut(graph):
    edges = brute_force.edges_of(graph)
    network = {v: {} for v in range(graph.n)}
    for u, v, w, _ in edges:
        network[u][v] = network[v][u] = network[u].get(v, 0) + w
    assert maximum_flow(None, network, 0, 1) == min(brute_force.cut_weights(graph.n, edges)[1::4])


def test_float32_weights_of_format_1_are_read_as_they_were():
    G = nx.cycle_graph(3)
    nx.set_edge_attributes(G, float(np.float32(0.1)), "w")
    claims = stored(G, weight="w")
    claims["format_version"] = claims["certificate"]["format_version"] = 1
    nx.set_edge_attributes(G, np.float32(0.1), "w")
    assert nx_stc.verify(G, resealed(claims)).lower_rechecked


@pytest.mark.parametrize("kind", ["degree", "flow", "dual", "centroid", "tight", "search"])
def test_stored_results_of_format_1_still_verify(kind):
    G, claims = version_1(kind)
    assert claims["certificate"]["kind"] == kind
    assert nx_stc.verify(G, claims).lower_rechecked == (kind not in ("tight", "search"))


@pytest.mark.parametrize("version", [2, 3, 4, 5, 6])
def test_stored_results_of_later_formats_still_verify(version):
    for name, document in json.loads((DATA / f"results-v{version}.json").read_text()).items():
        G = nx.node_link_graph(document["graph"], edges="edges")
        assert nx_stc.verify(G, document["result"]).lower_rechecked, name


@pytest.mark.parametrize("kind", ["degree", "flow", "dual", "centroid"])
def test_a_raised_bound_fails_on_the_mathematics_even_with_a_forged_seal(kind):
    G, claims = version_1(kind)
    tree = nx.dfs_tree(G, 0).to_undirected()
    claims |= {"edges": list(tree.edges), "upper": nx_stc.tree_congestion(G, tree)}
    claims["lower"] += 1
    claims["optimal"] = claims["lower"] == claims["upper"]
    with pytest.raises(VerificationError, match=r"proves the lower bound|could be the centroid"):
        nx_stc.verify(G, resealed(claims))


def swap_neighbours(certificate):
    around = [row for row in certificate["rotation"] if row[0] == 20]
    following = {u: w for _, u, w in around}
    for row in around:
        row[2] = next(u for u, w in following.items() if w == row[1])


@pytest.mark.parametrize(
    ("kind", "forge", "message"),
    [
        ("centroid", lambda c: c.update(rate=2 * c["rate"]), "does not meet its demands"),
        ("centroid", lambda c: (c["senders"].pop(), c["flows"].pop()), "must send"),
        ("dual", swap_neighbours, "not planar"),
        ("dual", lambda c: c["nodes"].pop(20), "not a reduced block"),
    ],
)
def test_forged_evidence_is_rejected(kind, forge, message):
    G, claims = version_1(kind)
    forge(claims["certificate"])
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))


def test_odd_nodes_and_float_weights_survive_json():
    G = nx.MultiGraph(nx.complete_graph([1, "1", (1, "a"), frozenset({1, 2}), 2.5]))
    for i, (*_, data) in enumerate(G.edges(data=True)):
        data["w"] = (i + 1) / 7
    assert "congestion" in str(nx_stc.verify(G, stored(G, weight="w")))


def test_the_checker_imports_no_solver():
    for path in (Path(nx_stc.__file__).parent / "_verify").rglob("*.py"):
        assert not re.search(r"(from|import) (nx_stc(?!\._verify)|igraph)", path.read_text())
        multiplies_matrices = path.name in ("spectrum.py", "packing.py")  # too large for loops
        assert bool(re.search("(from|import) numpy", path.read_text())) == multiplies_matrices


@pytest.mark.parametrize(
    "G", [nx.petersen_graph(), nx.grid_2d_graph(3, 4), nx.Graph([(-1, 0.5), (0.5, "a"), ("a", -1)])]
)
def test_a_result_holds_for_the_same_graph_with_its_names_as_text(G):
    G = nx.compose(G, nx.empty_graph([99]))
    for solved, other in permutations([G, nx.relabel_nodes(G, str)]):
        stored = nx_stc.solve(solved, demands=[(*list(solved)[:2], 3)], weight="weight").to_dict()
        proved = nx_stc.certify(other, stored)
        assert set(proved.tree) == set(other)
        assert nx_stc.verify(solved, proved, demands=[(*list(solved)[:2], 3)], weight="weight")


def test_names_that_differ_only_as_text_stay_apart():
    result = nx_stc.solve(nx.path_graph([1, 2, 3]))
    for nodes in ["1", "2", "03"], ["2", "1", "3"], [1, "1", 3]:
        with pytest.raises(nx_stc.VerificationError, match="another graph"):
            nx_stc.verify(nx.path_graph(nodes), result)


def test_a_stored_tree_is_found_among_very_many_parallel_edges():
    G = igraph.Graph(3, [(0, 1)] * 50_000 + [(1, 2)])
    stored = nx_stc.solve(G).to_dict() | {"edges": [[0, 1, 49_999], [1, 2, 0]]}
    assert nx_stc.certify(G, stored).edges == [49_999, 50_000]
