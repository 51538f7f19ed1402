"""What becomes of the links that a file lists more than once."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, islice, pairwise
from operator import add, ne
from typing import Any

import numpy as np

from nx_stc._core.model.graph import Indices
from nx_stc._files.layout.columns import in_words, role_of
from nx_stc._files.listing import Listing
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._problem.scale import TOLERANCE
from nx_stc._problem.sources.from_columns import ColumnGraph, Values
from nx_stc._problem.sources.source import MISSING

_COMBINE: dict[str, Callable[[Any, Any], Any]] = {"min": min, "max": max, "sum": add}
_MOST_COMPARED = 20  # candidates for a link's twin, so that a huge bundle takes linear time


def settled(text: Text, listing: Listing, request: Request) -> ColumnGraph:
    """Merge what is one link. A *bundle* is all the links between two nodes."""
    leaders = _leaders(listing)
    links = np.arange(len(leaders))
    if (leaders != links).any():
        merges_all = request.repeats == "merge" or (request.repeats == "auto" and listing.is_simple)
        if request.repeats == "keep":
            twins = links
        else:
            is_blind = request.repeats == "merge"
            alike = leaders if is_blind else _of_one_kind(listing, leaders, request.used)
            twins = alike if merges_all else _twins(listing, alike, request.used)
        _merge_values(text, listing, twins, request)
        kept = links[twins == links]
        if request.repeats == "auto":
            parallel = int((leaders[kept] != kept).sum())
            merged = 0 if listing.is_two_way else len(links) - len(kept)
            _note_repeats(text, merged, merges_all, parallel)
        listing = listing.take(kept[np.argsort(leaders[kept], kind="stable")])
    units = {name: listing.units.get(name, False) for name in listing.columns}
    ends = listing.tails, listing.heads
    G = ColumnGraph(listing.nodes, *ends, listing.columns, listing.node_data, units=units)
    return replace(G, has_merged=len(G.tails) < len(links))


def _leaders(listing: Listing) -> Indices:
    """For each link, the first of its bundle."""
    low, high = np.minimum(listing.tails, listing.heads), np.maximum(listing.tails, listing.heads)
    pairs = low.astype(np.int64) * len(listing.nodes) + high
    _, firsts, bundles = np.unique(pairs, return_index=True, return_inverse=True)
    return firsts[bundles]


def _of_one_kind(listing: Listing, leaders: Indices, used: list[str]) -> Indices:
    """For each link, the first of its kind in its bundle."""
    if (kind := listing.kind or _own_ids(listing, leaders, used)) not in listing.columns:
        return leaders
    firsts: dict[Any, int] = {}
    keys = zip(leaders.tolist(), map(str, listing.columns[kind]), strict=True)
    return np.fromiter(map(firsts.setdefault, keys, count()), np.intp)


def _own_ids(listing: Listing, leaders: Indices, used: list[str]) -> str | None:
    """A table's column that names each cable. Where most are listed both ways, ids are of arcs."""
    if listing.layout is None:
        return None
    is_back = listing.tails != listing.tails[leaders]
    are_arcs = 2 * len(np.unique(leaders[is_back])) > len(np.unique(leaders))
    for name in (x for x in listing.layout.others if x in listing.columns and x not in used):
        words, values = in_words(name), listing.columns[name]
        if re.fullmatch(r"(cable|circuit)( id| no| nr| name| label)?", words):
            return name
        is_id = name == listing.layout.first or re.search(r"\b(id|no|nr|name|label)$", words)
        is_own = is_id and role_of(name) != "value" and len(set(map(str, values))) == len(values)
        if is_own and not are_arcs:
            return name
    return None


def _twins(listing: Listing, leaders: Indices, used: list[str]) -> Indices:
    """For each link, the earlier one whose other direction it is, or else itself."""
    twins = np.arange(len(leaders))
    can_pair = listing.has_mirror & (listing.tails != listing.heads)
    is_forward = listing.tails < listing.heads
    forward, backward = (
        np.bincount(leaders[can_pair & way], minlength=len(leaders))[leaders]
        for way in (is_forward, ~is_forward)
    )
    links = np.flatnonzero(can_pair & (forward > 0) & (backward > 0))
    links = links[np.argsort(leaders[links], kind="stable")]
    is_couple = (forward + backward)[links] == 2
    twins[links[is_couple][1::2]] = links[is_couple][::2]

    crowded = links[~is_couple]
    names = [*used, *(name for name in listing.columns if name not in used)]
    columns = [listing.columns[name][crowded].tolist() for name in names]
    rows = list(zip(crowded.tolist(), is_forward[crowded].tolist(), *columns, strict=True))
    starts = np.flatnonzero(np.diff(leaders[crowded], prepend=-1, append=-1)).tolist()
    for start, end in pairwise(starts):
        for pair in _pairs(rows[start:end], len(used)):
            twins[max(pair)] = min(pair)
    return twins


def _pairs(bundle: list[tuple[Any, ...]], used: int) -> Iterator[tuple[int, int]]:
    """Pair opposite links, those first that agree in the values in use.

    A row holds a link, its direction, the `used` values in use, and then the others.
    """
    waiting: dict[Any, deque[tuple[Any, ...]]] = defaultdict(deque)
    for row in bundle:
        values = row[2 : 2 + used]
        if others := waiting[not row[1], values]:
            twin = others[0]
            if len(others) > 1 and len(row) > 2 + used:
                candidates = islice(others, _MOST_COMPARED)
                twin = min(candidates, key=lambda other: sum(map(ne, other, row)))
            others.remove(twin)
            yield twin[0], row[0]
        else:
            waiting[row[1], values].append(row)
    if not used:
        return

    single: list[tuple[Any, ...]] = []
    left = (row for rows in waiting.values() for row in rows)
    for row in sorted(left, key=lambda row: [_magnitude(x) for x in row[2 : 2 + used]]):
        last = single[-1] if single else row
        if last[1] != row[1] and all(map(_agree, last[2 : 2 + used], row[2:])):
            yield single.pop()[0], row[0]
        else:
            single.append(row)
    ways = ([row[0] for row in single if row[1] == way] for way in (True, False))
    yield from zip(*ways, strict=False)


def _magnitude(value: Any) -> float:
    return value if _is_number(value) else math.inf


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e308


def _agree(a: Any, b: Any) -> bool:
    """Integers are exact, but a length summed in two directions differs in its last digits."""
    if a == b:
        return True
    is_rounded = _is_number(a) and _is_number(b) and float in (type(a), type(b))
    return is_rounded and math.isclose(a, b, rel_tol=TOLERANCE)


def _merge_values(text: Text, listing: Listing, twins: Indices, request: Request) -> None:
    """Give each kept link the values that stand for it and its twins."""
    dropped = np.flatnonzero(twins != np.arange(len(twins)))
    for name, values in listing.columns.items():
        is_combined = request.combine and (name in request.numeric or not request.numeric)
        links = dropped if is_combined else dropped[values[dropped] != values[twins[dropped]]]
        for link, twin in zip(links.tolist(), twins[links].tolist(), strict=True):
            a, b = values[twin], values[link]
            if (
                request.combine
                and is_combined
                and all(_is_number(x) or x == math.inf for x in (a, b))
            ):
                values[twin] = _COMBINE[request.combine](a, b)
            elif not _agree(a, b):
                if name in request.used:
                    raise _disagreement(text, listing, name, values, twin, link)
                values[twin] = None  # neither value is right, and no solver takes this one


def _disagreement(
    text: Text, listing: Listing, name: str, values: Values, twin: int, link: int
) -> Exception:
    a, b = (None if values[i] is MISSING else values[i] for i in (twin, link))
    offer = "--combine min, max or sum takes the least, the greatest or the sum, and "
    return text.error(
        listing.line(link),
        f"{listing.describe(link)} is listed with {name} {a!r} and again with {b!r}; "
        f"{offer if _is_number(a) and _is_number(b) else ''}--repeats keep counts both",
    )


def _note_repeats(text: Text, merged: int, merges_all: bool, parallel: int) -> None:
    if merged:
        how = "more than once" if merges_all else "in both directions"
        text.note(
            None,
            f"{merged} links are listed {how}, and each counts once; "
            "--repeats keep makes them parallel edges",
        )
    if parallel:
        text.note(
            None,
            f"{parallel} links repeat others, and count as parallel edges; "
            "--repeats merge counts each once",
        )
