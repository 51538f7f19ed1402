"""A whole proof: it ends with no centroid, no cell, the empty clause or a closed family."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.graph import Network, PlainGraph, components
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.cells import Cells
from nx_stc._verify.proof.clauses import Clauses
from nx_stc._verify.proof.family import Family
from nx_stc._verify.proof.kernel import Kernel, check_relaxation
from nx_stc._verify.proof.lemmas import replay_lemma
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.words import Words


def check_proof(
    graph: PlainGraph,
    evidence: dict[str, Any],
    claim: Fraction,
    progress: Callable[[int], Callable[[int], object]] | None,
) -> None:
    """Raise unless the proof shows that no tree has congestion below `claim`."""
    kernel = Kernel(evidence)
    on_piece = progress(evidence["words"]) if progress else lambda words: None
    words = Words(evidence["steps"], evidence["words"], kernel.n, on_piece)
    check_relaxation(graph, evidence, kernel, claim)
    try:
        _replay(kernel, words)
    except StopIteration:
        raise VerificationError("the proof ends in the middle of a step") from None


def _replay(kernel: Kernel, words: Words) -> None:
    listing = cells = clauses = family = None
    is_closed = False
    everything = (1 << kernel.n) - 1
    known: set[tuple[int, int]] = set()
    images: Network = {v: {} for v in range(kernel.n)}
    for step in words.rest:
        if step == steps.LIST:
            listing, cells = Listing(kernel, words), None
        elif step == steps.LEMMA and listing is not None:
            replay_lemma(kernel, words, listing, known)
        elif step == steps.CELL and listing is not None:
            cells = cells or Cells(kernel, listing)
            cells.replay_lemma(words)
        elif steps.WATCH <= step <= steps.LEARN:
            clauses = clauses or Clauses(kernel)
            clauses.replay(step, words)
        elif step == steps.BRANCH:
            family = family or Family(kernel)
            family.replay_branch(words)
        elif step == steps.CLOSED and not is_closed:
            (family or Family(kernel)).check_closed()
            is_closed = True
        elif step == steps.SYMMETRY:
            for v, image in enumerate(_take_symmetry(kernel, words)):
                images[v][image] = images[image][v] = 1
        else:
            raise VerificationError(f"the proof has the unexpected step {step}")
    if is_closed or (clauses is not None and clauses.is_refuted):
        return
    if cells is not None and any(region == everything for _, region in cells.known):
        return
    for orbit in components(images):
        is_refuted = any((v, everything ^ 1 << v) in known for v in orbit)
        require(is_refuted, "the proof leaves a vertex that may be the centroid")


def _take_symmetry(kernel: Kernel, words: Words) -> list[int]:
    """It takes trees to trees and centroids to centroids."""
    image = [words.take() for _ in range(kernel.n)]
    require(sorted(image) == list(range(kernel.n)), "a symmetry is no permutation")
    edges = {(frozenset((u, v)), *values) for u, v, *values in kernel.edges}
    moved = {(frozenset((image[u], image[v])), *values) for u, v, *values in kernel.edges}
    is_kept = moved == edges and [kernel.masses[v] for v in image] == kernel.masses
    require(is_kept and not kernel.has_demands, "a symmetry changes the problem")
    return image
