"""The runners-up to a feeder's best tree."""

import heapq
from collections.abc import Iterator

import numpy as np

from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance


def nearby_trees(graph: Instance, best: Ids) -> Iterator[Ids]:
    """`best`, and then always the allowed tree of least loss that is one exchange from an earlier.

    A tree is kept as the set of lines in which it differs from `best`.
    """
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    seen = {waiting[0][1]}
    while waiting:
        loss, difference = heapq.heappop(waiting)
        tree = np.setxor1d(best, np.array(difference, np.int32))
        yield tree
        for change, *lines in _exchanges(graph, tree):
            if (other := tuple(sorted({*difference} ^ {*lines}))) not in seen:
                seen.add(other)
                heapq.heappush(waiting, (loss + change, other))


def _exchanges(graph: Instance, tree: Ids) -> Iterator[tuple[float, int, int]]:
    """Each allowed one: its change in loss as in `exchanger.pyx`, and the two lines."""
    feeder = graph.feeder
    assert feeder is not None
    places, fed, flows = feeder.flows(graph, tree)
    lines, resistances = tree[places], feeder.resistances
    place = dict(zip(fed.tolist(), range(len(fed)), strict=True)) | {feeder.source: -1}
    above = [place[v] for v in (graph.tails[lines] ^ graph.heads[lines] ^ fed).tolist()]
    is_new = np.zeros(graph.m, int) if feeder.initial is None else 1 - feeder.initial
    is_free = np.ones(graph.m, bool) if graph.included is None else ~graph.included
    spare_changes = (feeder.max_changes or 0) - is_new[tree].sum()
    for closing in np.delete(np.arange(graph.m), tree).tolist():
        ends, cycle, signs = [place[graph.tails[closing]], place[graph.heads[closing]]], [], []
        while ends[0] != ends[1]:
            side = int(ends[1] > ends[0])  # the later one is no ancestor of the other
            cycle.append(ends[side])
            signs.append([1.0 - 2 * side])
            ends[side] = above[ends[side]]
        along, r = flows[cycle] * signs, resistances[lines[cycle]]
        changes = (r.sum() + resistances[closing]) * (along**2).sum(axis=1) - 2 * along @ (
            r @ along
        )
        for change, line in zip(changes.tolist(), lines[cycle].tolist(), strict=True):
            if is_free[line] and is_new[closing] - is_new[line] <= spare_changes:
                yield change, closing, line
