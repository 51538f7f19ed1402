"""Each rule on proofs that no honest solver would write, as examples/proofs has them."""

import base64
import json
import zlib

import networkx as nx
import pytest

import nx_stc
from nx_stc import VerificationError
from tests.checker.rules import FOLDER, INVALID, VALID, document, path_of
from tests.checker.truth import Truth


def verified(example):
    G = nx.Graph()
    G.add_nodes_from(example["nodes"])
    G.add_edges_from(example["edges"])
    return nx_stc.verify(G, example["result"], strict=True, **example["options"])


@pytest.mark.parametrize("name", VALID)
def test_a_valid_proof_is_accepted(name):
    assert not Truth(VALID[name][0]).solutions
    assert verified(json.loads(path_of("accept", name).read_text())).lower_rechecked


@pytest.mark.parametrize("name", INVALID)
def test_an_invalid_proof_is_refused_for_its_own_reason(name):
    with pytest.raises(VerificationError, match=INVALID[name][2]):
        verified(json.loads(path_of("reject", name).read_text()))


def test_the_folder_has_just_these_proofs():
    def essence(example):  # zlib may pack the same words in another way
        certificate = example["result"].pop("certificate")
        words = zlib.decompress(base64.b64decode(certificate.pop("steps")))
        return example | {"result": None}, words, certificate | {"seal": None}

    paths = set()
    for verdict, cases in ("accept", VALID), ("reject", INVALID):
        for name, case in cases.items():
            paths.add(path := path_of(verdict, name))
            assert essence(json.loads(path.read_text())) == essence(document(name, *case))
    assert set(FOLDER.glob("*/*")) == paths
