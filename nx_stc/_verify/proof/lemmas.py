"""Replaying the steps that show that a region cannot hang from a hub.

Suppose a tree is rooted at a centroid. The lemma (hub, region) says that the region is no union of
branches just below the hub. If it were, each of those branches would be a shore beside the hub,
and so would be one of the *candidates*, or be smaller than the list's floor.
"""

from collections.abc import Callable
from itertools import compress

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.words import Words

#: For the vertices of each, those at which the hub's edge may enter it.
Candidates = dict[int, list[int]]

_BITS = bytes.maketrans(b"01", b"\0\1")


def replay_lemma(
    kernel: Kernel, words: Words, listing: Listing, known: set[tuple[int, int]]
) -> None:
    """Add the next lemma to those `known`."""
    hub, region = words.take(), words.take_set()
    is_listed = not region & ~listing.region and (listing.hub >= kernel.n or listing.hub == hub)
    require(is_listed, "a lemma reaches beyond its list")
    links = [(kernel.heads[arc], arc >> 1) for arc in kernel.arcs[hub]]
    require(all(kernel.rooms[e] <= listing.limit for _, e in links), "a list's limit is too low")
    candidates, beyond = {}, ~region
    for shore, weight, included in listing.beside[hub]:
        if not shore & beyond:
            fitting = (link for link in links if weight <= kernel.rooms[link[1]])
            if roots := [v for v, e in fitting if shore >> v & 1 and included in (None, e)]:
                candidates[shore] = roots

    suspended: list[tuple[int, Candidates]] = []
    while True:
        step = words.take()
        if step == steps.TRY:  # if this is a branch, the rest hangs too; afterwards it is none
            shore = words.take_set()
            require(candidates.pop(shore, None), "a shore that is tried is no candidate")
            suspended.append((region, candidates))
            region ^= shore
            candidates = {other: roots for other, roots in candidates.items() if not other & shore}
        elif step == steps.DROP:
            shore = words.take_set()
            insides = ((root, shore ^ 1 << root) for root in candidates.pop(shore))
            require(
                (hub, region ^ shore) in known or known.issuperset(insides),
                "a shore is dropped without a lemma",
            )
        elif step in (steps.COUNT, steps.PRICES):
            require(listing.floor == 1, "prices need a list of all shores")
            price = int.bit_count if step == steps.COUNT else _take_prices(words, region)
            candidates = _worthy(candidates, price, price(region))
        elif step == steps.END:
            entries = [v for v, _ in links if region >> v & 1]
            is_hopeless = _is_hopeless(kernel, region, candidates, entries, listing.floor)
            require(is_hopeless, "a lemma ends too soon")
            if not suspended:
                known.add((hub, region))
                return
            region, candidates = suspended.pop()
        else:
            raise VerificationError(f"a lemma has the unknown step {step}")


def _take_prices(words: Words, region: int) -> Callable[[int], int]:
    def members(vertices: int) -> bytes:
        return f"{vertices:b}"[::-1].encode().translate(_BITS)

    prices = [words.take_signed() if bit else 0 for bit in members(region)]
    return lambda vertices: sum(compress(prices, members(vertices)))


def _worthy(candidates: Candidates, price: Callable[[int], int], total: int) -> Candidates:
    """Branches are disjoint, so their first roots differ, and their prices add up to the total."""
    prices = list(map(price, candidates))
    dearest: dict[int, int] = {}
    for value, roots in zip(prices, candidates.values(), strict=True):
        dearest[roots[0]] = max(value, dearest.get(roots[0], 0))
    surplus = sum(dearest.values()) - total
    rated = zip(prices, candidates.items(), strict=True)
    return {shore: roots for value, (shore, roots) in rated if dearest[roots[0]] - value <= surplus}


def _is_hopeless(
    kernel: Kernel, region: int, candidates: Candidates, entries: list[int], floor: int
) -> bool:
    """Some vertex is in no branch, or the largest for each first root are too small together."""
    covered, largest = 0, dict.fromkeys(entries, floor - 1)
    for shore, roots in candidates.items():
        covered, largest[roots[0]] = covered | shore, max(largest[roots[0]], kernel.size(shore))
    return (floor == 1 and covered != region) or sum(largest.values()) < kernel.size(region)
