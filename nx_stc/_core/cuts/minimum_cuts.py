"""All minimum cuts as a tree of basic shores, and the trees that use no other cuts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from nx_stc._core.cuts.hubs import Hubs
from nx_stc._core.cuts.sweep import Sweep
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.forests import preorder
from nx_stc._core.model.graph import ArrayGraph, Ids, Indices, Mask
from nx_stc._core.model.locality import localized
from nx_stc._core.model.series_parallel import Reduction


@dataclass(frozen=True)
class MinimumCuts:
    """The basic shores in preorder, after the whole graph as number 0.

    Shore Z has the descendants ``Z + 1 .. end[Z] - 1``, and holds the vertices whose `node_of` is Z
    or one of those. If Z `is_cycle`, each run of its children is a shore as well. With `value` 0,
    the graph is disconnected and the rest means nothing.
    """

    value: int
    parent: Ids
    end: Ids
    is_cycle: Mask
    node_of: Ids

    def children(self, shore: int) -> list[int]:
        found, child = [], shore + 1
        while child < self.end[shore]:
            found.append(child)
            child = int(self.end[child])
        return found

    def shores(self) -> Iterator[Indices]:
        """The vertices on one side of each minimum cut, once."""
        vertices = np.argsort(self.node_of, kind="stable")
        start = np.searchsorted(self.node_of[vertices], np.arange(len(self.end) + 1))
        for shore in range(1, len(self.end)):
            yield vertices[start[shore] : start[self.end[shore]]]
            if self.is_cycle[shore]:
                children = self.children(shore)
                for first, last in combinations(children, 2):
                    if (first, last) != (children[0], children[-1]):
                        yield vertices[start[first] : start[self.end[last]]]

    def cactus(self) -> tuple[int, Ids, Ids]:
        """The number of cactus nodes, the links, and the node of each vertex."""
        # A cycle hangs from its parent's node; where the parent is a cycle too, from an empty one.
        shores = np.arange(1, len(self.end))
        on_cycle = np.r_[False, self.is_cycle[self.parent[1:]]]
        has_node = ~self.is_cycle | on_cycle
        node = np.cumsum(has_node) - 1
        node = np.where(has_node, node, node[self.parent])

        bridged = shores[~self.is_cycle[1:] & ~on_cycle[1:]]
        lined_up = shores[on_cycle[1:]]
        head, after = self.parent[lined_up], self.end[lined_up]
        cycles = np.flatnonzero(self.is_cycle)
        tails = np.r_[np.repeat(self.parent[bridged], 2), cycles, lined_up]
        heads = np.r_[
            np.repeat(bridged, 2), cycles + 1, np.where(after < self.end[head], after, head)
        ]
        return int(has_node.sum()), node[np.c_[tails, heads]], node[self.node_of]


def minimum_cuts(graph: ArrayGraph, budget: Budget, seed: int = 0) -> MinimumCuts:
    """The minimum cuts of a graph with two or more vertices. `seed` picks the root."""
    graph, new_id = localized(graph)
    order, sweep = _sweep_order(graph, seed), Sweep(graph, budget)
    guess = max(1, int(graph.degrees.min()))
    value = sweep.run(order, guess)
    if 0 < value < guess:
        sweep.run(order, value)
    parent, rank, is_cycle, owner = sweep.tree()
    position, end = preorder(parent, rank)
    shore_at = np.argsort(position)
    parent = np.r_[np.int32(-1), position[parent[shore_at[1:]]]]
    return MinimumCuts(value, parent, end, is_cycle[shore_at], position[owner[new_id]])


def _sweep_order(graph: ArrayGraph, seed: int) -> Ids:
    """Random, but early for vertices with many edges, which are dear to search through."""
    arcs = 1 + np.diff(graph.adjacency.offsets)
    keys = np.random.default_rng(seed).exponential(size=graph.n) / arcs
    keys[arcs > 10 * graph.m**0.5] = 0
    order = np.argsort(keys).astype(np.int32)
    for bits in range(8, graph.n.bit_length()):
        order[
            2**bits : 2 ** (bits + 1)
        ].sort()  # the earlier ones are dense enough; spare the cache
    return order


def tight_tree(graph: ArrayGraph, budget: Budget, seed: int = 0) -> tuple[int, Ids | None]:
    """The edge connectivity, and a tree with that congestion if there is one.

    The graph has no isolated vertices, and positive weights.
    """
    merged = Reduction(graph, free_load=-1)
    cuts = minimum_cuts(merged.graph, budget, seed)
    if cuts.value == 0 or np.bincount(cuts.node_of).max() > 1:
        return cuts.value, None
    tree = Hubs(merged.graph, cuts).tight_tree(budget)
    return cuts.value, None if tree is None else merged.lift(tree)
