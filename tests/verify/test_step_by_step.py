"""After each step of a random proof, all that the checker believes is true.

`python -m tests.verify.test_step_by_step MINUTES` goes on with further seeds for that long.
"""

import sys
import time
from collections import Counter
from itertools import count, takewhile

import pytest

from nx_stc._verify.errors import require
from nx_stc._verify.proof import listing
from nx_stc._verify.proof import words as steps
from tests.support.checker.writer import Writer

pytestmark = pytest.mark.slow

BATCHES = 4
EVERY_STEP = {
    "NoneType": "LIST LEMMA SYMMETRY ISLAND WATCH SPAN OVERLOAD LEARN BRANCH CLOSED",
    "Listing": "ASSUME_INSIDE ASSUME_OUTSIDE PATH HEAVY ENCLOSED PACKING PARAMETRIC",
    "Lemma": "TRY DROP COUNT PRICES END",
    "IslandLemma": "TRY END",
}


def write_proofs(seeds):
    accepted = Counter()
    for seed in seeds:
        writer = Writer(seed)
        try:
            writer.write()
        except AssertionError as error:
            error.add_note(f"seed {seed}: the kernel {writer.evidence}, the words {writer.words}")
            raise
        accepted += writer.accepted + Counter(proofs=1)
    return accepted


@pytest.mark.parametrize("batch", range(BATCHES))
def test_the_checker_believes_only_what_is_true(batch, examples):
    accepted = write_proofs(range(batch, BATCHES * examples, BATCHES))
    for context, names in EVERY_STEP.items():
        assert [name for name in names.split() if not accepted[context, getattr(steps, name)]] == []


def test_it_finds_the_fault_in_a_checker_that_allows_the_floor_0(monkeypatch):
    def lenient(condition, message):
        require(condition or "floor must be" in message, message)

    monkeypatch.setattr(listing, "require", lenient)
    with pytest.raises(AssertionError, match=r"a lemma (is false|has lost a way to hang)"):
        write_proofs(range(2000))  # about one in a hundred shows it


if __name__ == "__main__":
    end = time.monotonic() + 60 * float(sys.argv[1])
    accepted = write_proofs(takewhile(lambda _: time.monotonic() < end, count(10**6)))
    print(*(f"{key}: {number:,}" for key, number in sorted(accepted.items(), key=str)), sep="\n")
