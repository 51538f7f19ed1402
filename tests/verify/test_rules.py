"""Each rule on proofs that no honest solver would write, as examples/proofs has them."""

import base64
import json
import zlib

import pytest

import nx_stc
from nx_stc import VerificationError
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.replay import Replay
from nx_stc._verify.proof.sides import INSIDE, Sides
from nx_stc._verify.proof.words import Words
from tests.support.checker.proofs import kernel, proving, words_of
from tests.support.checker.rules import ALLOWED, SQUARE, START, VALID
from tests.support.checker.truth import Truth
from tests.verify.examples import FOLDER, documents, verified


@pytest.mark.parametrize("path", sorted(FOLDER.glob("accept/*")), ids=lambda path: path.stem)
def test_a_valid_proof_is_accepted(path):
    assert verified(json.loads(path.read_text())).lower_rechecked


@pytest.mark.parametrize("path", sorted(FOLDER.glob("reject/*")), ids=lambda path: path.stem)
def test_an_invalid_proof_is_refused_for_its_own_reason(path):
    document = json.loads(path.read_text())
    with pytest.raises(VerificationError, match=document["refusal"]):
        verified(document)


@pytest.mark.parametrize("name", ALLOWED)
def test_a_step_at_the_edge_of_its_rule_is_allowed(name):
    G, _, claims = proving(*ALLOWED[name])
    with pytest.raises(VerificationError, match=r"ends in the middle|may be the centroid"):
        nx_stc.verify(G, claims)


def test_the_kernels_of_the_valid_proofs_have_no_solution():
    assert [name for name, case in VALID.items() if Truth(case[0]).solutions] == []


@pytest.mark.slow
def test_the_folder_is_up_to_date():
    def essence(text):  # zlib may pack the same words in another way, and ties may fall otherwise
        document = json.loads(text)
        certificate = document.pop("result")["certificate"]
        words = zlib.decompress(base64.b64decode(certificate.pop("steps")))
        return document, words, certificate | {"seal": None}

    assert set(FOLDER.glob("*/*")) == documents().keys()
    for path, document in documents().items():
        assert essence(path.read_text()) == essence(json.dumps(document))


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("INSIDE 0 INSIDE 1 OUTSIDE 2 OUTSIDE 3 ENCLOSED 0", {0b0011}),
        ("INSIDE 0 INSIDE 1 OUTSIDE 2 OUTSIDE 3 ENCLOSED 2", {0b0011}),
        ("INSIDE 0 INSIDE 2 OUTSIDE 1 OUTSIDE 3 ENCLOSED 0", set()),
    ],
)
def test_an_enclosure_keeps_the_whole_inside_or_nothing(text, kept):
    square = Kernel(kernel(SQUARE, 2))
    replay = Replay(square, Meter(square.pass_work))
    words = Words(iter(words_of(f"{START} {text}")), square.n)
    for step in words.rest:
        replay.replay(step, words)
    assert {shore[0] for shores in replay.listing.beside for shore in shores} == kept


@pytest.mark.parametrize(("region", "must_cross"), [(0b111, False), (0b101, True)])
def test_a_demand_must_cross_only_to_a_vertex_outside_the_region(region, must_cross):
    triangle = Kernel(kernel("01 02 12", 9, traffic=[(0, 1, 5)]))
    sides = Sides(triangle, Meter(triangle.pass_work), region)
    sides.assume(0, INSIDE)
    assert sides.pulls.exceed(4, None) == must_cross
