"""What a result may ask of the checker, so that a small file cannot tie it up.

Work is counted and never timed, so a verdict is the same on every machine. These limits are
in docs/certificates.md and docs/proofs/format.md, and docs/figures.md says how far honest proofs
stay below them.

A rule charges its work as it goes. tests/verify/test_charges.py counts the lines that each rule
runs, and fails one that outruns its charges.
"""

from nx_stc._verify.errors import VerificationError, require

MOST_BYTES = 2**28  # of a proof, when compressed
MOST_WORDS = 2**30
MOST_VERTICES = 50_000
MOST_MEMBERS = 10_000  # in a bound by an eigenvalue, which takes their number cubed
MOST_MEMORY = 2**33  # bytes

FREE_PASSES, MOST_PASSED_EDGES = 64, 2**28
EVIDENCE_WORK, EVIDENCE_WORK_PER_EDGE = 2**29, 2**10
FREE_WORDS, LEAST_WORDS_PER_BYTE = 2**21, 32
FREE_WORK, PASSES_PER_BYTE, BYTES_PER_WORK = 2**25, 16, 16


def require_passes(count: int, edges: int) -> None:
    """The evidence asks for `count` searches through a graph with so many `edges`.

    This only spares the wait for a refusal. Each search is still charged when it runs.
    """
    is_affordable = count <= FREE_PASSES or count * edges <= MOST_PASSED_EDGES
    require(is_affordable, f"the certificate needs {count:,} passes over {edges:,} edges: too many")


def require_memory(size: int) -> None:
    if size > MOST_MEMORY:
        raise VerificationError(f"the certificate needs over {MOST_MEMORY:,} bytes of memory")


class Allowance:
    """What the rule for some evidence may still spend, in a graph of this `size`.

    A unit of work is a look at an edge or a vertex. A step that takes longer counts as several.
    """

    def __init__(self, size: int) -> None:
        self._full = self._left = EVIDENCE_WORK + EVIDENCE_WORK_PER_EDGE * size

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise VerificationError("the certificate takes too much work for its size")

    def renew(self) -> None:
        self._left = self._full


class Meter:
    """What the replay of a proof may still spend. Each compressed byte that is read adds to it.

    A unit of work is a look at one vertex, edge, literal or set, and a pass over the kernel takes
    `kernel_size` units. But for CLOSED, a step takes a few passes over the kernel and over what is
    kept, and a step that says something new takes a byte or more. So a byte pays for that much.
    """

    def __init__(self, kernel_size: int) -> None:
        self.words, self.work, self.held = FREE_WORDS, FREE_WORK, 0
        self._kernel_size = kernel_size

    def earn(self, byte_count: int) -> None:
        self.words += byte_count * (LEAST_WORDS_PER_BYTE + self._kernel_size // 4)
        self.work += byte_count * (
            PASSES_PER_BYTE * self._kernel_size + self.held // BYTES_PER_WORK
        )

    def unpack(self, word_count: int) -> None:
        self.words -= word_count
        require(self.words >= 0, "the proof has too many words for its size")

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise VerificationError("the proof takes too much work for its size")

    def hold(self, size: int) -> int:
        """Filling memory is work too. Return the `size` in bytes, to `release` it later."""
        self.held += size
        require_memory(self.held)
        self.spend(size // BYTES_PER_WORK)
        return size

    def release(self, size: int) -> None:
        self.held -= size
