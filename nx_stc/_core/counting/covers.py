"""The trees of a block within a limit, as covers by the shores of its light bonds.

Root each tree at vertex 0. Below any parent, the branches share out a region, and each is a light
shore. Taking first the branch with the region's first vertex, each tree comes about in exactly one
way. So the counts of regions multiply and add, and a tree can be read off from its number.

No edges are merged, since that would change the count. Sets of vertices are the bits of integers.
"""

from collections import defaultdict
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from nx_stc._core.kernels.adjacency import maximum_adjacency_order
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import cut_rooms, with_surcharges
from nx_stc._core.search.problem import BYTE_LIMIT, Steps
from nx_stc._core.strategies.exact.bond_cover.bonds import BondLister
from nx_stc._core.strategies.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.strategies.exact.bond_cover.priced_bonds import PricedBondLister
from nx_stc._core.strategies.exact.nesting import solved

_TURN = 1_000_000


class Branch(NamedTuple):
    """`trees` of a region have this `shore` as their first branch, hung at `head` by `edge`."""

    trees: int
    shore: int
    head: int
    edge: int


class Covers:
    """`count` is known once the `steps` have ended. They raise MemoryError if there is no room."""

    def __init__(self, graph: Instance, limit: int) -> None:
        self._graph, self._rooms = graph, cut_rooms(graph, limit)
        self._whole, self._bytes, self.count = 2**graph.n - 2, 0, 0
        self._around = [0] * graph.n
        #: For each parent and first vertex: the shores, with the heads and edges they may hang by.
        self._ways: dict[tuple[int, int], dict[int, list[tuple[int, int]]]] = defaultdict(dict)
        self._counts = {(0, v): 1 for v in range(graph.n)}  # by region and parent
        self._branches: dict[tuple[int, int], list[Branch]] = {}

    def steps(self) -> Steps:
        yield from self._file((yield from self._list_bonds()))
        yield from solved(self._count(self._whole, 0))
        self.count = self._counts[self._whole, 0]

    def tree(self, number: int) -> list[int]:
        """A different one for each number below `count`."""
        edges, pending = [], [(self._whole, 0, number)]
        while pending:
            region, parent, number = pending.pop()
            for trees, shore, head, edge in self._branches[region, parent] if region else ():
                if number < trees:
                    rest, inside = divmod(number, self._counts[shore ^ 1 << head, head])
                    pending += (region ^ shore, parent, rest), (shore ^ 1 << head, head, inside)
                    edges.append(edge)
                    break
                number -= trees
        return edges

    def _list_bonds(self) -> Generator[int, None, Catalogue]:
        graph, limit = with_surcharges(self._graph, self._rooms)
        if graph.demands is None:
            order = maximum_adjacency_order(graph)
            lister = BondLister(graph, order, iter(range(1, graph.n)), limit)
        else:
            order = np.argsort(-graph.traffic.degrees, kind="stable").astype(np.int32)
            lister = PricedBondLister(graph, order, iter(range(graph.n)), limit)
        catalogue = Catalogue(graph, order[0])
        while not lister.finished:
            yield 10_000 + lister.run(_TURN, catalogue, Budget())
            self._hold(0, catalogue.byte_count + lister.byte_count + len(catalogue) * graph.n)
        return catalogue

    def _file(self, catalogue: Catalogue) -> Steps:
        """A branch hangs by an edge with room for its cut, and no other included one leaves it."""
        graph = self._graph
        included = np.zeros(graph.m, bool) if graph.included is None else graph.included
        for weight, holds in zip(*catalogue.table(), strict=True):
            is_held = holds ^ holds[0]
            shore = int.from_bytes(np.packbits(is_held, bitorder="little").tobytes(), "little")
            cut = np.flatnonzero(is_held[graph.tails] != is_held[graph.heads])
            usable = cut[(self._rooms[cut] >= weight) & (included[cut] == included[cut].sum())]
            ways = defaultdict(list)
            ends = graph.tails[usable].tolist(), graph.heads[usable].tolist()
            for edge, u, v in zip(usable.tolist(), *ends, strict=True):
                head, parent = (u, v) if shore >> u & 1 else (v, u)
                ways[parent].append((head, edge))
                self._around[parent] |= 1 << head
            for parent, own in ways.items():
                self._ways[parent, (shore & -shore).bit_length()][shore] = own
            self._hold(300 * len(ways))
            yield 20_000 + 5 * graph.m

    def _count(self, region: int, parent: int) -> Generator[Any, Any, None]:
        """A subproblem, which fills in the count and the branches."""
        counts, branches, outside = self._counts, [], ~region
        shores = self._ways.get((parent, (region & -region).bit_length()), {})
        heads = region & self._around[parent]
        if heads & heads - 1:
            fitting = [shore for shore in shores if not shore & outside]
            yield 2000 + 40 * len(shores) + 200 * len(fitting)
        else:  # there can be only one branch
            fitting = [region] if region in shores else []
        for shore in fitting:
            if (rest := region ^ shore) and not rest & heads:
                continue
            if (rest, parent) not in counts:
                yield self._count(rest, parent)
            for head, edge in shores[shore] if counts[rest, parent] else ():
                if (inside := (shore ^ 1 << head, head)) not in counts:
                    yield self._count(*inside)
                if counts[inside]:
                    branches.append(
                        Branch(counts[rest, parent] * counts[inside], shore, head, edge)
                    )
        counts[region, parent] = sum(branch.trees for branch in branches)
        if branches:
            self._branches[region, parent] = branches
        self._hold(200 + self._graph.n // 7 + 130 * len(branches))
        yield 3000

    def _hold(self, more: int, for_now: int = 0) -> None:
        self._bytes += more
        if self._bytes + for_now > 2 * BYTE_LIMIT:
            raise MemoryError("the graph has too many light cuts to count its trees in 2 GB")
