"""The general model at one limit, where a capacity is only a surcharge.

Within the limit, each edge has room for some load. Take the largest room as the limit for all,
and charge each edge what its own falls short of that. Parallel edges then merge as in the plain
model, and so do edges in series unless a demand or an included edge could tell them apart.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import Ids, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.locality import in_preorder
from nx_stc._core.model.series_parallel import Reduction


class Restriction(NamedTuple):
    """`lift` takes the trees of `graph` with loads up to `limit` to trees within the old limit.

    `graph` has no capacities, and has such a tree if the old graph has one. It has no limit on
    changes either. `vertices` are the old ids of its own.
    """

    graph: Instance
    limit: int
    lift: Callable[[Ids], Ids]
    vertices: Ids

    def renumbered(self, new_id: Ids) -> "Restriction":
        vertices = self.vertices[np.argsort(new_id)]
        return self._replace(graph=self.graph.renumbered(new_id), vertices=vertices)

    def in_preorder(self) -> "Restriction":
        """So that a set with a small cut is a few runs of vertices, in memory and in a proof."""
        return self.renumbered(in_preorder(self.graph)[1])


def cut_rooms(graph: Instance, limit: int) -> Weights:
    """The heaviest cut that each edge may have as a tree edge within `limit`, or -1."""
    if graph.capacities is None:
        return np.maximum(-1, limit - graph.surcharge)
    total = int(graph.w1.sum())
    if graph.demands is not None:
        total += int(graph.amounts.sum(axis=0).max()) * (2 if graph.is_duplex else 1)
    rooms = graph.capacities.rooms(limit, total + int(graph.surcharge.max()))
    return np.clip(rooms - graph.surcharge, -1, total)


def with_surcharges(graph: Instance, rooms: Weights) -> tuple[Instance, int]:
    """The graph without capacities, and the limit at which its edges have these `rooms`."""
    limit = max(0, int(rooms.max()))
    return replace(graph, w2=graph.w1 + (limit - rooms), capacities=None), limit


def restricted(graph: Instance, limit: int) -> Restriction:
    if graph.is_plain:
        return Restriction(graph, limit, lambda tree: tree, graph.vertices())
    rooms, included = cut_rooms(graph, limit), graph.included
    if included is not None:
        fixed = (pairs := _pairs(graph))[included]
        rooms[np.isin(pairs, fixed) & ~included] = -1
    charged, limit = with_surcharges(graph, rooms)
    has_only_edges = graph.demands is None and included is None and graph.changes is None
    reduction = Reduction(charged, limit if has_only_edges else -1)
    merged = reduction.graph
    if included is not None:
        included = np.isin(_pairs(merged), fixed)
    merged = replace(merged, demands=graph.demands, included=included, is_duplex=graph.is_duplex)
    merged = replace(merged, scenarios=graph.scenarios)
    return Restriction(merged, limit, reduction.lift, reduction.vertices)


def _pairs(graph: Instance) -> Weights:
    low, high = np.sort(graph.ends().astype(np.int64)).T
    return low * graph.n + high
