"""A kernel passes only if each tree below the bound gives it a solution."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import assume, given

from nx_stc import VerificationError
from nx_stc._verify.format import FORMAT_VERSION
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.relaxation import check_relaxation
from nx_stc._verify.reading import Terms
from tests.support.checker.proofs import graph_of, kernel
from tests.support.checker.truth import Truth
from tests.support.models import cases
from tests.support.strategies import array_graphs, blocks


def relax(G, evidence, claim, **model):
    graph = PlainGraph(G, Terms(**model), FORMAT_VERSION)
    evidence = {"nodes": sorted(G), "unit": ["1", "1"]} | evidence
    check_relaxation(graph, evidence, Kernel(evidence), Fraction(claim))


def hardest_kernel(case, claim, rng):
    """A kernel on one block that the checker accepts, and would not with any number changed."""
    H = nx.Graph(case.G.subgraph(rng.choice(list(nx.biconnected_components(nx.Graph(case.G))))))
    merged, busy = [], {v for u, w, amount in case.demands for v in (u, w)}
    for v in rng.sample(list(H), len(H)):
        if H.degree(v) == 2 and rng.random() < (0.2 if v in busy else 0.7):
            H.add_edge(*H[v])
            H.remove_node(v)
            merged.append(v)
    place = {v: i for i, v in enumerate(H)}
    evidence = kernel([(place[u], place[v]) for u, v in H.edges], 2**40, weights=0)
    evidence["traffic"] = [[*rng.sample(range(len(H)), 2), 0] for _ in range(len(case.demands[:4]))]
    evidence |= {"nodes": [*H, *merged], "unit": rng.choice([["1", "1"], ["1", "2"], ["2", "1"]])}
    graph = PlainGraph(case.G, Terms(**case.keywords), FORMAT_VERSION)

    def passes():
        try:
            check_relaxation(graph, evidence, Kernel(evidence), claim)
        except VerificationError:
            return False
        return True

    def push(row, column, end):
        """Bisect towards `end`."""
        good, bad = row[column], end
        while abs(bad - good) > 1:
            row[column] = middle = (good + bad) // 2
            good, bad = (middle, bad) if passes() else (good, middle)
        row[column] = good

    if not passes():
        return None
    for row in evidence["edges"] + evidence["traffic"]:
        push(row, 2, 2**14)
    for row in evidence["edges"]:
        row[3] = 2**18
        push(row, 3, -2)
        push(row, 4, 2)
    return evidence


@pytest.mark.slow
@given(cases(blocks(max_nodes=6) | array_graphs(max_nodes=6, max_edges=8), may_be_plain=True))
def test_the_hardest_kernel_that_passes_has_a_solution_if_the_graph_has_one(case):
    assume((optimum := case.optimum()) is not None)
    evidence = hardest_kernel(case, optimum + Fraction(1, 10**6), random.Random(repr(case.edges)))
    assume(evidence)
    assert Truth(evidence).solutions


TRIANGLE, SQUARE = "01 02 12", "01 12 23 03"
LOPSIDED = graph_of(SQUARE, w=[2, 2, 1, 3], t=[2, 2, 2, 3], part=[None, None, "included", None])
WEIGHTS = {"weight": "w", "tree_weight": "t", "partition": "part"}


def test_edges_in_series_become_the_lighter_with_the_lesser_spare():
    relax(LOPSIDED, kernel(TRIANGLE, [4, 2, 4], [2, 1, 2]), 5, **WEIGHTS)
    with pytest.raises(VerificationError, match="overstates a weight"):
        relax(LOPSIDED, kernel(TRIANGLE, [4, 2, 4], [2, 2, 2]), 5, **WEIGHTS)
    with pytest.raises(VerificationError, match="for a lower bound than"):
        relax(LOPSIDED, kernel(TRIANGLE, [4, 1, 4], [2, 1, 2]), 5, **WEIGHTS)


@pytest.mark.parametrize(
    ("evidence", "model", "message"),
    [
        (kernel(TRIANGLE, 4, included=[1]), {}, "includes an open edge"),
        (kernel(TRIANGLE, 4), {"demands": [(3, 1, 1)]}, "does not reduce"),
        (kernel(TRIANGLE, 4, traffic=[(0, 1, 2)]), {"demands": [(0, 1, 1)]}, "overstates a demand"),
        (kernel(f"{SQUARE} 02", 4), {}, "about other edges"),
        (kernel("01 12 23", 4), {}, "about other edges"),
        (kernel(f"{SQUARE} 34", 4), {}, "does not reduce"),
    ],
)
def test_a_kernel_that_is_too_hard_is_refused(evidence, model, message):
    with pytest.raises(VerificationError, match=message):
        relax(LOPSIDED, evidence, 5, **WEIGHTS, **model)


def test_only_a_vertex_with_two_neighbours_is_merged():
    for pairs in "01 02 03 12 13 23", "01 02 12 23":
        with pytest.raises(VerificationError, match="does not reduce"):
            relax(graph_of(pairs), kernel(TRIANGLE, 9), 3)


def test_an_edge_without_room_for_itself_may_have_any_room():
    G = graph_of(TRIANGLE, t=[2, 1, 1])
    relax(G, kernel(TRIANGLE, [-1, 1, 1]), 2, tree_weight="t")
    with pytest.raises(VerificationError, match="for a lower bound than"):
        relax(G, kernel(TRIANGLE, [1, -1, 1]), 2, tree_weight="t")


def test_the_bound_0_has_no_proof():
    with pytest.raises(VerificationError, match="must be positive"):
        relax(graph_of(TRIANGLE), kernel(TRIANGLE, 0), 0)


def test_under_duplex_each_direction_is_compared():
    graph = PlainGraph(graph_of(TRIANGLE), Terms(demands=[(0, 1, 2)], duplex=True), FORMAT_VERSION)
    evidence = kernel(TRIANGLE, 9, 0, traffic=[(1, 0, 2)], nodes=[0, 1, 2], unit=["1", "2"])
    with pytest.raises(VerificationError, match="overstates a direction"):
        check_relaxation(graph, evidence, Kernel(evidence, is_duplex=True), Fraction(2))
