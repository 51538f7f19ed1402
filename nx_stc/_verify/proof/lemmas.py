"""Replaying the steps that show that a region cannot hang from a parent.

A *branch* at a parent is a shore X with a *root* r in it, such that the edge from the parent to r
has room for the cut of X and is its included edge if it has one, and X - r hangs from r. A region
*hangs* from a parent if it is a disjoint union of branches there. The lemma (parent, region) says
that it does not. At a solution's centroid c, all other vertices hang from c.

Invariant: each way for the region to hang is still open in one of the cases. It holds the shores
tried on the way to that case, and each of its other branches is a *candidate* there, or is smaller
than the list's floor. So when no case is left, there is no way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.words import Words

#: The vertices of each, and its possible roots.
Candidates = dict[int, list[int]]

_BITS = bytes.maketrans(b"01", b"\0\1")
_CANDIDATE_BYTES = 80


@dataclass
class Case:
    region: int  # what is left of it
    candidates: Candidates
    held_bytes: int


class Lemma:
    """Once it is proved, it joins those `known`."""

    def __init__(
        self,
        kernel: Kernel,
        meter: Meter,
        words: Words,
        listing: Listing,
        known: set[tuple[int, int]],
    ) -> None:
        self._kernel, self._meter, self._known = kernel, meter, known
        parent, region, self.floor = words.take_vertex(), words.take_set(), listing.floor
        self.parent, self.region, beyond = parent, region, ~region
        is_listed = not region & ~listing.region and listing.parent in (None, parent)
        require(is_listed, "a lemma reaches beyond its list")
        ways = [(kernel.heads[arc], arc >> 1) for arc in kernel.arcs[parent]]
        require(all(kernel.rooms[e] <= listing.limit for _, e in ways), "a list's limit is too low")
        meter.spend(len(listing.beside[parent]) * kernel.set_work)
        shores = [shore for shore in listing.beside[parent] if not shore[0] & beyond]
        meter.spend((1 + len(shores)) * len(ways) * kernel.set_work)
        candidates = {}
        for shore, weight, included in shores:
            roots = []
            for v, e in ways:  # this is the checker's busiest loop, and a plain one is quickest
                if shore >> v & 1 and weight <= kernel.rooms[e] and included in (None, e):
                    roots.append(v)
            if roots:
                candidates[shore] = roots
        self.cases: list[Case] = []
        self._open(region, candidates)

    def replay(self, step: int, words: Words) -> bool:
        """Return whether the lemma is proved."""
        case = self.cases[-1]
        if step == steps.DROP:
            self._drop(case, words)
            return False
        self._meter.spend(len(case.candidates) * self._kernel.set_work)
        if (
            step == steps.TRY
        ):  # the new case has the ways with this branch, and the old one the rest
            shore, _ = _take_candidate(case, words)
            apart = {other: roots for other, roots in case.candidates.items() if not other & shore}
            self._open(case.region ^ shore, apart)
        elif step == steps.COUNT:
            self._keep_worthy(case, int.bit_count)
        elif step == steps.PRICES:
            self._meter.spend((1 + len(case.candidates)) * (self._kernel.n // 8))
            self._keep_worthy(case, _take_prices(words, case.region))
        elif step == steps.END:
            require(self._is_hopeless(case), "a lemma ends too soon")
            self._meter.release(self.cases.pop().held_bytes)
        else:
            raise VerificationError(f"a lemma has the unknown step {step}")
        if not self.cases:
            self._meter.hold(self._kernel.set_bytes)
            self._known.add((self.parent, self.region))
        return not self.cases

    def _open(self, region: int, candidates: Candidates) -> None:
        size = self._kernel.set_bytes + _CANDIDATE_BYTES * len(candidates)
        self.cases.append(Case(region, candidates, self._meter.hold(size)))

    def _drop(self, case: Case, words: Words) -> None:
        """If it were a branch, the rest of the region would hang, and so would its own inside."""
        shore, roots = _take_candidate(case, words)
        self._meter.spend(len(roots) * self._kernel.set_work)
        insides = ((root, shore ^ 1 << root) for root in roots)
        is_shown = (self.parent, case.region ^ shore) in self._known or self._known.issuperset(
            insides
        )
        require(is_shown, "a shore is dropped without a lemma")

    def _keep_worthy(self, case: Case, price: Callable[[int], int]) -> None:
        """Branches are disjoint, so their first roots differ, and their prices are the region's."""
        require(self.floor == 1, "prices need a list of all shores")
        prices = list(map(price, case.candidates))
        dearest: dict[int, int] = {}
        for value, roots in zip(prices, case.candidates.values(), strict=True):
            dearest[roots[0]] = max(value, dearest.get(roots[0], 0))
        surplus = sum(dearest.values()) - price(case.region)
        rated = zip(prices, case.candidates.items(), strict=True)
        case.candidates = {
            shore: roots for value, (shore, roots) in rated if dearest[roots[0]] - value <= surplus
        }

    def _is_hopeless(self, case: Case) -> bool:
        """Some vertex is in no branch, or the largest for each first root are too small in all."""
        kernel, covered = self._kernel, 0
        self._meter.spend(len(kernel.arcs[self.parent]) * kernel.set_work)
        largest = {v: self.floor - 1 for v in kernel.network[self.parent] if case.region >> v & 1}
        for shore, (root, *_) in case.candidates.items():
            covered, largest[root] = covered | shore, max(largest[root], kernel.size(shore))
        is_uncovered = self.floor == 1 and covered != case.region
        return is_uncovered or sum(largest.values()) < kernel.size(case.region)


def _take_candidate(case: Case, words: Words) -> tuple[int, list[int]]:
    """Remove it, and return it with its roots."""
    require((shore := words.take_set()) in case.candidates, "a shore is no candidate")
    return shore, case.candidates.pop(shore)


def _take_prices(words: Words, region: int) -> Callable[[int], int]:
    def members(vertices: int) -> bytes:
        return f"{vertices:b}"[::-1].encode().translate(_BITS)

    prices = [words.take_signed() if bit else 0 for bit in members(region)]
    return lambda vertices: sum(compress(prices, members(vertices)))
