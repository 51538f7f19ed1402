"""No proof passes for a bound above the optimum."""

import base64
import copy
import random
import zlib
from functools import cache
from operator import length_hint

import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc import VerificationError
from nx_stc._core.strategies.exact import attempt as exact_attempt
from nx_stc._core.strategies.exact import strict_edges
from nx_stc._core.strategies.exact.bond_cover import attempt
from nx_stc._core.strategies.exact.clause_learning import descent
from nx_stc._core.strategies.exact.growth import attempt as growth
from nx_stc._core.strategies.exact.largest_part import listing
from nx_stc._core.strategies.exact.largest_part.hanging import Hanger
from nx_stc._core.strategies.exact.symmetry import Symmetry
from nx_stc._verify.limits import MOST_WORDS
from nx_stc._verify.proof import needs, words
from tests.support.checker.forging import mutate
from tests.support.checker.proofs import packed, resealed
from tests.support.provers import PROVERS, WEIGHTS, only, unproved
from tests.support.results import through_json

pytestmark = pytest.mark.slow


def graph_for(prover):
    G = nx.random_regular_graph(3, 10 if prover in ("clauses", "growth") else 20, seed=3)
    for u, v, data in G.edges(data=True):
        data |= {"w1": 1, "w2": 30 if prover == "strict-edges" and (u + v) % 4 else 1}
    return G


def with_worse_tree(G, claims):
    """So that a false bound is not exposed by the tree alone."""
    trees = (list(nx.dfs_edges(G, v)) for v in G)
    tree = max(trees, key=lambda tree: nx_stc.tree_congestion(G, tree, **WEIGHTS))
    upper = nx_stc.tree_congestion(G, tree, **WEIGHTS)
    assert upper > claims["lower"]
    return resealed(claims | {"edges": tree, "upper": upper, "optimal": False})


def overclaimed(claims):
    return resealed(
        claims | {"lower": claims["lower"] + 1, "optimal": claims["lower"] + 1 == claims["upper"]}
    )


@cache
def valid(prover):
    G = graph_for(prover)
    claims = unproved(nx_stc.solve(G, **WEIGHTS))
    with only(prover):
        claims = with_worse_tree(G, through_json(nx_stc.certify(G, claims)))
    assert claims["certificate"]["kind"] == "proof"
    assert nx_stc.verify(G, claims).lower_rechecked
    return G, claims


def steps_of(certificate):
    return np.frombuffer(zlib.decompress(base64.b64decode(certificate["steps"])), "<i4").tolist()


def set_steps(certificate, steps):
    certificate |= packed([word % 2**32 for word in steps])


@pytest.mark.parametrize("prover", PROVERS)
def test_a_proof_does_not_serve_the_next_bound(prover):
    G, claims = copy.deepcopy(valid(prover))
    with pytest.raises(VerificationError, match="for a lower bound than"):
        nx_stc.verify(G, claims := overclaimed(claims))
    for edge in claims["certificate"]["edges"]:
        edge[3] += 1
    with pytest.raises(VerificationError):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("prover", PROVERS)
def test_no_mutation_makes_it_serve_the_next_bound(prover, examples):
    (G, original), rng = valid(prover), random.Random(0)
    for _ in range(3 * examples):
        claims = overclaimed(copy.deepcopy(original))
        certificate = claims["certificate"]
        steps = steps_of(certificate)
        for edge in certificate["edges"]:
            edge[3] += rng.random() < 0.97
        for _ in range(rng.randint(1, 4)):
            mutate(
                rng.choice([steps, steps, steps, certificate["edges"], certificate["nodes"]]), rng
            )
        set_steps(certificate, steps)
        with pytest.raises(VerificationError):
            nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("prover", PROVERS)
def test_a_proof_passes_for_a_changed_graph_only_if_its_bound_holds_there(prover):
    (G, claims), rng = valid(prover), random.Random(0)
    false_claims = 0
    for u, v in G.edges:
        for change in "remove", "lighten", "move":
            H = G.copy()
            H.remove_edge(u, v)
            if change == "lighten":
                H.add_edge(u, v, w1=0, w2=0)
            elif change == "move":
                H.add_edge(u, rng.choice(sorted(nx.non_neighbors(H, u))), **G[u][v])
            own = unproved(nx_stc.solve(H, **WEIGHTS))
            if own["upper"] < claims["lower"]:
                forged = with_worse_tree(H, own)
                certificate = claims["certificate"] | {"graph": own["certificate"]["graph"]}
                forged |= {"certificate": certificate, "lower": claims["lower"]}
                forged["optimal"] = forged["lower"] == forged["upper"]
                false_claims += forged["lower"] <= forged["upper"]
                with pytest.raises(VerificationError):
                    nx_stc.verify(H, resealed(forged))
    assert false_claims


def prune_flows_at_the_limit(module):
    def plant(patch):
        class Hasty(module.BondLister):
            def run(self, *arguments):
                self.limit -= 1
                used = super().run(*arguments)
                self.limit += 1
                return used

        patch.setattr(module, "BondLister", Hasty)

    return plant


def refuse_full_cuts(patch):
    sound = attempt.CoverSearch
    patch.setattr(attempt, "CoverSearch", lambda *a, **k: sound(*a[:2], a[2] - 1, *a[3:], **k))


def skip_centroids(patch):
    patch.setattr(exact_attempt, "_WORTH_SYMMETRY", 0)
    patch.setattr(Symmetry, "is_first_of_orbit", lambda *_: False)


def invent_symmetries(patch):
    skip_centroids(patch)
    patch.setattr(Symmetry, "generators", [[*range(1, 20), 0]])


def demand_larger_parts(patch):
    sound = Hanger._need
    patch.setattr(Hanger, "_need", lambda *arguments: 2 * sound(*arguments))


def parametric_flow_for_more(patch):
    class Greedy(listing.LargeShoreLister):
        def __init__(self, graph, masses, region, parent, floor, *options):
            super().__init__(graph, masses, region, parent, floor + floor // 3, *options)

    patch.setattr(listing, "LargeShoreLister", Greedy)


def shrink_rooms(module):
    def plant(patch):
        sound = module.cut_rooms
        patch.setattr(module, "cut_rooms", lambda graph, limit: sound(graph, limit - 1))

    return plant


@pytest.mark.parametrize(
    ("prover", "plant", "message"),
    [
        ("bonds", prune_flows_at_the_limit(attempt), "given up too soon"),
        ("bonds", refuse_full_cuts, "lemma|shore"),
        ("bonds", skip_centroids, "may be the centroid"),
        ("bonds", invent_symmetries, "symmetry changes the problem"),
        ("largest-part", demand_larger_parts, "ends too soon"),
        ("largest-part", parametric_flow_for_more, "parametric flow leaves room|given up too soon"),
        ("strict-edges", prune_flows_at_the_limit(strict_edges), "given up too soon"),
        ("clauses", shrink_rooms(descent), "path|vertex"),
        ("growth", shrink_rooms(growth), "lacks a branch"),
    ],
)
def test_the_checker_catches_an_unsound_search(prover, plant, message, monkeypatch):
    G = graph_for(prover)
    claims = overclaimed(with_worse_tree(G, unproved(nx_stc.solve(G, **WEIGHTS))))
    plant(monkeypatch)
    with only(prover):
        fooled = nx_stc.certify(G, claims)
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, fooled)


def parametric_flow_steps(claims, monkeypatch):
    """Where the words of each parametric flow of a valid proof are, after its side."""
    G, steps, spans = graph_for("largest-part"), steps_of(claims["certificate"]), []
    counted = iter(range(len(steps)))
    start, priced_out = words.Words.__init__, needs.is_priced_out

    def counting(self, given, n):
        start(self, (word for word, _ in zip(given, counted, strict=False)), n)

    def noting(*arguments):
        first = len(steps) - length_hint(counted)
        is_priced_out = priced_out(*arguments)
        spans.append(range(first, len(steps) - length_hint(counted)))
        return is_priced_out

    with monkeypatch.context() as patch:
        patch.setattr(words.Words, "__init__", counting)
        patch.setattr("nx_stc._verify.proof.listing.is_priced_out", noting)
        nx_stc.verify(G, claims)
    return steps, spans


@pytest.mark.parametrize(
    ("place", "word", "message"),
    [
        (0, 65, "out of range"),
        (1, 0, "leaves room"),
        (2, 2**30, "overflows"),
        (2, -(2**30), "overflows"),
    ],
)
def test_a_parametric_flow_is_checked_word_by_word(place, word, message, monkeypatch):
    G, claims = copy.deepcopy(valid("largest-part"))
    steps, spans = parametric_flow_steps(claims, monkeypatch)
    steps[spans[0][place]] = word
    set_steps(claims["certificate"], steps)
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))


def test_a_symmetry_must_keep_the_masses():
    G = nx.petersen_graph()
    with only("bonds"):
        claims = through_json(nx_stc.certify(G, nx_stc.solve(G)))
    H = nx.Graph([edge[:2] for edge in claims["certificate"]["edges"]])
    image = next(m for m in nx.vf2pp_all_isomorphisms(H, H) if any(v != m[v] for v in m))
    set_steps(claims["certificate"], [words.SYMMETRY, *map(image.get, range(len(H)))])
    with pytest.raises(VerificationError, match="may be the centroid"):
        nx_stc.verify(G, resealed(claims))
    claims["certificate"]["masses"] = list(range(1, len(H) + 1))
    with pytest.raises(VerificationError, match="symmetry changes the problem"):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.update(words=MOST_WORDS + 1), "has over"),
        (lambda c: c.update(words=c["words"] - 1), "more words than it says"),
        (lambda c: c.update(words=c["words"] + 1), "cut short"),
        (lambda c: c.update(size=10**9), "2 to 50,000 vertices"),
        (lambda c: c.update(steps=c["steps"][:-8]), "cut short"),
        (lambda c: c.update(steps="AAAA" + c["steps"]), "cannot be unpacked"),
        (lambda c: c.update(steps="no base 64"), "malformed"),
        (lambda c: c.update(steps=None), "malformed"),
        (lambda c: c.update(packed([0], 10**6)), "unexpected step 0"),
        (lambda c: c.update(unit=["-1", "1"]), "must be positive"),
        (lambda c: c.update(unit=["2", "1"]), "overstates a weight"),
        (lambda c: c.update(traffic=[[0, 1, 5]]), "overstates a demand"),
        (lambda c: c["edges"][0].__setitem__(4, 1), "includes an open edge"),
        (lambda c: c.update(masses=[1]), "a mass for each vertex"),
        (lambda c: c.update(masses=[0] * c["size"]), "masses must be"),
        (lambda c: c["edges"].pop(), "other edges"),
        (lambda c: set_steps(c, []), "may be the centroid"),
        (lambda c: set_steps(c, steps_of(c)[:50]), "middle of a step"),
        (lambda c: set_steps(c, [words.LIST, 0, 1, 0, 0, 2, 0, 2**31 - 1]), "unknown vertex"),
    ],
)
def test_a_malformed_proof_is_refused_with_its_reason(change, message):
    G, claims = copy.deepcopy(valid("bonds"))
    change(claims["certificate"])
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))
