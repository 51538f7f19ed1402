"""A small result cannot tie up the checker. Work is counted, so none of this is timed."""

import base64
import json
import tracemalloc
import zlib
from itertools import combinations

import networkx as nx
import pytest

import nx_stc
from nx_stc import VerificationError
from nx_stc._verify import limits, product
from nx_stc._verify.proof import words
from tests.support.checker.evidence import DATA, example
from tests.support.checker.proofs import kernel, packed, proving, resealed, whole_list, words_of
from tests.support.checker.rules import DIAMOND, NO_TREE, WORKED
from tests.verify.examples import verified

FULL = kernel(list(combinations(range(10), 2)), 30)
LISTED, MIRRORED = whole_list(10), whole_list(10, is_mirrored=True)
REST = "{1 2 3 4 5 6 7 8 9}"


def repeating(kernel, before, text, times):
    G, _, claims = proving(kernel, "")
    claims["certificate"] |= packed(words_of(text), times, words_of(before))
    return G, resealed(claims)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("floor_zero", "floor must be at least 1"),
        ("own_tolerance", "congestion 1000000000000, not"),
        ("huge_number", "`upper` must be a number"),
        ("sum_plus_one", "lower bound 158302597112452000, not"),
        ("closed_forever", "lacks a branch"),
    ],
)
def test_the_forgeries_that_once_passed_or_never_ended(name, message):
    with pytest.raises(VerificationError, match=message):
        verified(json.loads((DATA / "forged" / f"{name}.json").read_text()))


def test_paths_that_zigzag_are_stopped_before_they_fill_the_memory():
    wide = kernel("01 02 12 13 23", 10**13, [10**12, 10**12, 1, 10**12, 10**12])
    start = "LIST 0 1 0 4 {0 1 2} INSIDE 0"
    G, claims = repeating(wide, start, "PATH 0 1 2 PATH 1 1 2", 10**6)
    tracemalloc.start()
    with pytest.raises(VerificationError, match="too many paths"):
        nx_stc.verify(G, claims)
    assert tracemalloc.get_traced_memory()[1] < 2**22
    tracemalloc.stop()


@pytest.mark.slow
def test_a_family_with_countless_unions_is_given_up():
    star = kernel([(0, v) for v in range(1, 45)], 99)
    leaves = " ".join(f"BRANCH {v} 0 0" for v in range(3, 45))  # no union's cut is a bond
    with pytest.raises(VerificationError, match="too much work"):
        nx_stc.verify(*repeating(star, leaves, "CLOSED", 1))


def test_words_that_pack_too_well_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "FREE_WORDS", 1000)
    with pytest.raises(VerificationError, match="too many words for its size"):
        nx_stc.verify(*repeating(NO_TREE, "LEARN 2 0 1", "LEARN 2 0 1", 10**5))


@pytest.mark.parametrize(
    ("kernel", "before", "text"),
    [
        (FULL, "", "LIST 0 1 0 10 {} HEAVY"),
        (FULL, "", "SYMMETRY 0 1 2 3 4 5 6 7 8 9"),
        (FULL, "", "SPAN {0}"),
        (FULL, LISTED, "LEMMA 0 {0} END"),
        (FULL, f"{LISTED} LEMMA 0 {REST}", "COUNT"),
        (FULL, f"{LISTED} LEMMA 0 {REST}", "PRICES 0 0 0 0 0 0 0 0 0"),
        (FULL, f"{MIRRORED} ISLAND 0 {REST}", "TRY 1 {1} END 0"),
        (FULL, " ".join(f"WATCH {e}" for e in range(45)), "LEARN 3 1 90 92"),
        (kernel(DIAMOND, 1), "", "CLOSED"),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) and value else "",
)
def test_no_step_can_be_repeated_for_free(kernel, before, text, monkeypatch):
    monkeypatch.setattr(limits, "FREE_WORK", 300_000)
    monkeypatch.setattr(limits.Meter, "earn", lambda *_: None)
    with pytest.raises(VerificationError, match="too much work"):
        nx_stc.verify(*repeating(kernel, before, text, 100_000))


def test_each_byte_pays_for_work_and_words(monkeypatch):
    for free in "FREE_WORK", "FREE_WORDS":
        monkeypatch.setattr(limits, free, 0)
    for name, document in json.loads((DATA / "results-v3.json").read_text()).items():
        G = nx.node_link_graph(document["graph"], edges="edges")
        assert nx_stc.verify(G, document["result"]).lower_rechecked, name


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (LISTED, 1),
        ("BRANCH 0 1 0", 1000),
        ("SPAN {0}", 1000),
        ("SYMMETRY 0 1 2 3 4 5 6 7 8 9", 1000),
    ],
    ids=["shores", "branches", "clauses", "orbits"],
)
def test_what_is_kept_counts_as_memory(text, times, monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMORY", 50_000)
    with pytest.raises(VerificationError, match="over 50,000 bytes of memory"):
        nx_stc.verify(*repeating(FULL, "", text, times))


def test_what_is_let_go_no_longer_counts(monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMORY", 20_000)
    G, claims = repeating(NO_TREE, WORKED, WORKED.partition(" LEMMA")[0], 200)
    assert nx_stc.verify(G, claims).lower_rechecked


@pytest.mark.parametrize(
    "name", ["dual", "dual_pursuit", "ring_pursuit", "product", "routing", "sum of detours"]
)
def test_evidence_may_ask_for_only_so_many_passes(name, monkeypatch):
    monkeypatch.setattr(limits, "MOST_PASSED_EDGES", 3)
    monkeypatch.setattr(limits, "FREE_PASSES", 10**6)
    assert nx_stc.verify(*example(name)).lower_rechecked
    monkeypatch.setattr(limits, "FREE_PASSES", 0)
    with pytest.raises(VerificationError, match="passes over"):
        nx_stc.verify(*example(name))


def test_each_flow_of_a_part_is_a_pass(monkeypatch):
    monkeypatch.setattr(limits, "FREE_PASSES", 0)
    monkeypatch.setattr(limits, "MOST_PASSED_EDGES", 18)
    assert nx_stc.verify(*example("sum of flows")).lower_rechecked
    monkeypatch.setattr(limits, "MOST_PASSED_EDGES", 17)
    with pytest.raises(VerificationError, match="3 passes over 6 edges"):
        nx_stc.verify(*example("sum of flows"))


@pytest.mark.parametrize("name", ["dual_pursuit", "ring_pursuit"])
def test_a_pursuit_may_ask_for_only_so_much_memory(name, monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMORY", 10)
    G, claims = example(name)
    if name == "ring_pursuit":  # its cycles come before its states
        claims["certificate"]["states"] = []
    with pytest.raises(VerificationError, match="bytes of memory"):
        nx_stc.verify(G, resealed(claims))


def test_a_product_has_a_largest_size(monkeypatch):
    monkeypatch.setattr(product, "MOST_VERTICES", 4)
    assert nx_stc.verify(*example("product")).lower_rechecked
    monkeypatch.setattr(product, "MOST_VERTICES", 3)
    with pytest.raises(VerificationError, match="over 3 nodes"):
        nx_stc.verify(*example("product"))


@pytest.mark.parametrize(
    ("name", "limit", "size", "message"),
    [
        ("packing", "packing.MOST_MEMBERS", 6, "small block"),
        ("nearby", "flows._MOST_SCALES", 1, "too many scales"),
    ],
)
def test_evidence_of_a_centroid_has_a_largest_size(name, limit, size, message, monkeypatch):
    monkeypatch.setattr(f"nx_stc._verify.centroid.{limit}", size)
    assert nx_stc.verify(*example(name)).lower_rechecked
    monkeypatch.setattr(f"nx_stc._verify.centroid.{limit}", size - 1)
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(*example(name))


def test_a_proof_has_a_largest_size(monkeypatch):
    G, _, claims = proving(NO_TREE, WORKED)
    size = len(base64.b64decode(claims["certificate"]["steps"]))
    monkeypatch.setattr(words, "MOST_BYTES", size)
    monkeypatch.setattr(words, "MOST_WORDS", claims["certificate"]["words"])
    monkeypatch.setattr("nx_stc._verify.proof.kernel.MOST_VERTICES", 4)
    assert nx_stc.verify(G, claims).lower_rechecked
    monkeypatch.setattr(words, "MOST_BYTES", size - 3)
    with pytest.raises(VerificationError, match=f"over {size - 3} bytes"):
        nx_stc.verify(G, claims)


@pytest.mark.parametrize(
    ("repack", "more_words", "message"),
    [
        (lambda data: zlib.compress(data) + b"\0", 0, "goes on after its end"),
        (lambda data: zlib.compress(data)[:-4], 0, "cut short"),
        (lambda data: zlib.compress(data + b"\0"), 0, "cut short"),
        (lambda data: b"\0" + zlib.compress(data), 0, "cannot be unpacked"),
        (zlib.compress, 1, "cut short"),
        (zlib.compress, -1, "more words than it says"),
        (zlib.compress, 2**30, "has over"),
    ],
)
def test_the_stream_has_just_the_words_that_it_says(repack, more_words, message):
    G, _, claims = proving(NO_TREE, WORKED)
    certificate = claims["certificate"]
    data = repack(zlib.decompress(base64.b64decode(certificate["steps"])))
    certificate |= {"steps": base64.b64encode(data).decode()}
    certificate["words"] += more_words
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))


def test_each_limit_may_be_reached():
    limits.require_passes(64, 2**40)
    limits.require_passes(2**14, 2**14)
    limits.require_memory(2**33)
    meter = limits.Meter(kernel_size=40)
    meter.hold(1600)
    meter.earn(10)
    meter.unpack(2**21 + 10 * (32 + 10))
    meter.spend(2**25 - 100 + 10 * (16 * 40 + 100))
    for overdraw in meter.unpack, meter.spend:
        with pytest.raises(VerificationError, match="for its size"):
            overdraw(1)


def test_enclosures_may_ask_for_only_so_many_passes(monkeypatch):
    G, claims = example("nested")
    monkeypatch.setattr(limits, "MOST_PASSED_EDGES", -1)
    monkeypatch.setattr(limits, "FREE_PASSES", -1)
    with pytest.raises(VerificationError, match="passes over"):
        nx_stc.verify(G, resealed(claims))
