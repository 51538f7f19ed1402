"""A whole proof: it ends with no centroid, no layout, the empty clause or a closed family."""

from collections.abc import Callable
from fractions import Fraction

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.fields import Evidence
from nx_stc._verify.graph import Network, PlainGraph, components
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.clauses import Clauses
from nx_stc._verify.proof.family import Family
from nx_stc._verify.proof.islands import IslandLemma, Islands
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.lemmas import Lemma
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.relaxation import check_relaxation
from nx_stc._verify.proof.words import Words, unpacked, word_count

#: Given the number of words in a proof, it returns what is told of each piece.
Progress = Callable[[int], Callable[[int], object]]

_UNFINISHED = "the proof ends in the middle of a step, a list or a lemma"


def check_proof(
    graph: PlainGraph, evidence: Evidence, claim: Fraction, progress: Progress | None
) -> None:
    """Raise unless the proof shows that no tree has congestion below `claim`."""
    kernel = Kernel(evidence, graph.is_duplex)
    check_relaxation(graph, evidence, kernel, claim)
    meter = Meter(kernel.pass_work)
    on_piece = progress(word_count(evidence)) if progress else lambda words: None
    replay, words = Replay(kernel, meter), Words(unpacked(evidence, meter, on_piece), kernel.n)
    try:
        for step in words.rest:
            replay.replay(step, words)
    except StopIteration:
        raise VerificationError(_UNFINISHED) from None
    require(replay.open is None, _UNFINISHED)
    require(replay.is_refuted(), "the proof leaves a vertex that may be the centroid")


class Replay:
    """All that the checker believes so far. A list or lemma that is `open` takes the next step."""

    def __init__(self, kernel: Kernel, meter: Meter) -> None:
        self.kernel, self.meter = kernel, meter
        self.open: Listing | Lemma | IslandLemma | None = None
        self.listing: Listing | None = None
        self.lemmas: set[tuple[int, int]] = set()
        self.islands: Islands | None = None
        self.clauses: Clauses | None = None
        self.family = Family(kernel, meter)
        self.is_closed = False
        self.images: Network = {v: {} for v in range(kernel.n)}  # its components are the orbits

    def replay(self, step: int, words: Words) -> None:
        kernel, meter = self.kernel, self.meter
        if self.open is not None:
            if self.open.replay(step, words):
                self.open = None
        elif step == steps.LIST:
            meter.release(self.listing.held_bytes if self.listing else 0)
            self.listing = self.islands = None
            self.open = self.listing = Listing(kernel, meter, words)
        elif step == steps.LEMMA and self.listing is not None:
            self.open = Lemma(kernel, meter, words, self.listing, self.lemmas)
        elif step == steps.ISLAND and self.listing is not None:
            self.islands = self.islands or Islands(kernel, meter, self.listing)
            self.open = IslandLemma(kernel, meter, words, self.islands)
        elif step in (steps.WATCH, steps.SPAN, steps.OVERLOAD, steps.LEARN):
            self.clauses = self.clauses or Clauses(kernel, meter)
            self.clauses.replay(step, words)
        elif step == steps.BRANCH:
            self.family.replay_branch(words)
        elif step == steps.CLOSED:
            self.family.check_closed()
            self.is_closed = True
        elif step == steps.SYMMETRY:
            self._join_orbits([words.take_vertex() for _ in range(kernel.n)])
        else:
            raise VerificationError(f"the proof has the unexpected step {step}")

    def is_refuted(self) -> bool:
        """Whether the kernel is shown to have no solution."""
        everything = self.kernel.everything
        return (
            self.is_closed
            or (self.clauses is not None and self.clauses.formula.is_refuted)
            or (
                self.islands is not None
                and any(rest == everything for _, rest in self.islands.known)
            )
            or all(
                any((v, everything ^ 1 << v) in self.lemmas for v in orbit)
                for orbit in components(self.images)
            )
        )

    def _join_orbits(self, image: list[int]) -> None:
        """A symmetry takes solutions to solutions, and their centroids to centroids."""
        kernel = self.kernel
        self.meter.spend(4 * kernel.pass_work)
        self.meter.hold(100 * kernel.n)
        edges = {(frozenset((u, v)), *values) for u, v, *values in kernel.edges}
        moved = {(frozenset((image[u], image[v])), *values) for u, v, *values in kernel.edges}
        # Each vertex has an edge, so a map that gives all the edges again is a permutation.
        is_kept = moved == edges and [kernel.masses[v] for v in image] == kernel.masses
        require(is_kept and not kernel.traffic, "a symmetry changes the problem")
        for v, u in enumerate(image):
            self.images[v][u] = self.images[u][v] = 1
