"""All the trees of a graph within a limit. They combine those of its blocks freely."""

import math
from collections import deque
from collections.abc import Generator, Iterator
from itertools import islice

import numpy as np

from nx_stc._core.counting.covers import Covers
from nx_stc._core.counting.kirchhoff import all_trees, has_room_for_all
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Steps

_HEAD_START = 20_000_000  # of the count, before any exchanges


class Trees:
    """`first` is one of them. Both methods yield often, for a look at the clock."""

    def __init__(self, graph: Instance, limit: int, first: Ids) -> None:
        self._graph, self._limit, self._first = graph, limit, np.sort(first)
        self._objective = objective_of(graph)
        self._blocks = Decomposition(graph, first, self._objective.edge_values(first))
        self._cyclic = np.flatnonzero(self._blocks.sizes > 1).tolist()
        self._covers: list[tuple[Covers, Ids]] = []

    def count(self) -> Generator[int, None, int]:
        counts = []
        for block in self._cyclic:
            graph, _ = self._blocks.block(block)
            if has_room_for_all(graph, self._limit):
                counts.append((yield from all_trees(graph, self._limit)))
            else:
                yield from (covers := Covers(graph, self._limit)).steps()
                counts.append(covers.count)
        return math.prod(counts)

    def each(self) -> Iterator[Ids | None]:
        """Until the covers are ready, exchanges of edges give the trees that they can reach."""
        yield self._first
        seen = {self._first.tobytes()}
        nearby, lead = self._by_exchanges(seen), -_HEAD_START
        cost = 40_000 + 30 * self._graph.traffic.m  # of a try; they get half of the work
        try:
            for used in self._cover_blocks():
                lead += used
                tries, lead = divmod(lead, cost) if lead > 0 else (0, lead)
                yield from islice(nearby, tries)
                yield None
        except MemoryError:
            self._covers = []
            yield from nearby
            raise
        bridges = np.setdiff1d(self._first, np.concatenate([[], *(x for _, x in self._covers)]))
        for number in range(math.prod(covers.count for covers, _ in self._covers)):
            parts = [bridges]
            for covers, old_edges in self._covers:
                number, own = divmod(number, covers.count)
                parts.append(old_edges[covers.tree(own)])
            tree = np.sort(np.concatenate(parts))
            yield None if tree.tobytes() in seen else tree

    def _cover_blocks(self) -> Steps:
        for block in self._cyclic:
            yield from (covers := Covers(self._blocks.block(block)[0], self._limit)).steps()
            self._covers.append((covers, self._blocks.old_edges(block)))

    def _by_exchanges(self, seen: set[bytes]) -> Iterator[Ids | None]:
        graph, pending = self._graph, deque([self._first])
        while pending:
            for tree in _exchanges(graph, pending.popleft()):
                is_new = tree.tobytes() not in seen and graph.allows(tree)
                if is_new and self._objective.value(tree) <= self._limit:
                    seen.add(tree.tobytes())
                    pending.append(tree)
                    yield tree
                else:
                    yield None


def _exchanges(graph: Instance, tree: Ids) -> Iterator[Ids]:
    """Each edge outside it, in place of each on its cycle."""
    places, order, depth = breadth_first(graph.edge_graph(tree), 0)
    above = dict(zip(order[depth[order] > 0].tolist(), tree[places].tolist(), strict=True))
    for edge in np.setdiff1d(np.arange(graph.m), tree).tolist():
        u, v = int(graph.tails[edge]), int(graph.heads[edge])
        while u != v:
            u, v = (u, v) if depth[u] >= depth[v] else (v, u)
            yield np.sort(np.where(tree == above[u], edge, tree)).astype(np.int32)
            u ^= int(graph.tails[above[u]] ^ graph.heads[above[u]])
