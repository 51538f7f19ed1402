"""A feeder as junctions and the chains of lines between them.

A bridge carries the same flow in every tree, so it only adds to a fixed loss. Every other block is
fed through one vertex, and these all become junction 0, the *ground*. The other junctions are the
vertices with three or more lines in the block that feeds them. One number, the chain's *flow*, sets
the flows of all lines in a chain, and a tree opens at most one of them.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.blocks import label_blocks
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Indices, Mask, Weights
from nx_stc._core.strategies.supply import Supply

EPSILON = 2.0**-52


class Discs(NamedTuple):
    """A line carries its chain's flow less the flow at which it would carry nothing.

    So its rating keeps the chain's flow within a disc, in each case. The discs of chain c are
    ``starts[c]`` to ``starts[c + 1]``.
    """

    starts: Ids
    centres: Floats
    radii: Floats

    def boxes(self) -> Floats:
        """For each chain, the least and the most that its discs allow in each part of its flow."""
        boxes = np.tile([[[-np.inf], [np.inf]]], (len(self.starts) - 1, 1, self.centres.shape[1]))
        chain = np.repeat(np.arange(len(boxes)), np.diff(self.starts))
        np.maximum.at(boxes[:, 0], chain, self.centres - self.radii[:, None])
        np.minimum.at(boxes[:, 1], chain, self.centres + self.radii[:, None])
        return boxes


class Chains:
    """Powers are rows, with a real and a reactive part for each case.

    Chain c is edge c of `graph`. Its flow x runs from tail to head, and is the mean of its lines'
    flows, weighted by resistance. So it loses ``resistances[c] * |x|²`` beyond `fixed_loss`, if its
    loads are shared out to its ends as in `demands`.

    An *opening* is a line that a tree may leave out. Those of chain c are ``starts[c]`` to
    ``starts[c + 1]``, from tail to head. Opening i sets the flow to ``settings[i]``, and counts
    against the limit on changes if ``is_change[i]``.

    If chain c is closed and feeds its head, its flow is between the two rows of ``forward[c]``;
    if it feeds its tail, between those of ``backward[c]``. No flow exceeds `most_flow`.

    The lines of a chain that could pass their ratings are in `discs`. If a bridge does, all trees
    `are_overloaded`.
    """

    def __init__(self, block: ArrayGraph, supply: Supply) -> None:
        feeder = supply.feeder
        self.max_changes = supply.changes and supply.changes.most
        is_initial = np.zeros(block.m, bool) if supply.changes is None else supply.changes.initial
        # An initial forest that does not span needs more lines closed than it has opened.
        self.most_closed = (self.max_changes or 0) + block.n - 1 - int(is_initial.sum())
        self._lines = _useful_lines(block, supply, is_initial)
        lines, resistances = block.edge_graph(self._lines), feeder.resistances[self._lines]
        cyclic, ends, loads, bridges, squares = _grounded(lines, supply)
        ratings = (
            np.full(lines.m, np.inf) if feeder.ratings is None else feeder.ratings[self._lines]
        )
        self.fixed_loss = float(resistances[bridges] @ squares.sum(axis=1))
        self.are_overloaded = bool((squares > ratings[bridges, None] ** 2).any())
        is_junction = np.bincount(ends.ravel(), minlength=block.n) > 2
        is_junction[feeder.source] = False
        self.junctions = np.flatnonzero(is_junction).astype(np.int32)  # all but the ground
        places = np.r_[feeder.source, self.junctions]
        order, near, firsts, chain_ends = _traced(ends, places, block.n)
        path, chain = cyclic[order], np.cumsum(np.isin(np.arange(len(order)), firsts)) - 1
        self.graph = ArrayGraph.from_edges(len(places), chain_ends)
        self.most_flow = float(np.linalg.norm(np.abs(loads).sum(axis=0, dtype=float)))

        # What the chain has delivered before each line. A sum that wraps round cancels out.
        before = np.cumsum(loads[near], axis=0)
        before -= before[firsts][chain]
        delivered, r = before.astype(float), resistances[path]
        self.resistances = np.bincount(chain, r, self.graph.m).astype(float)  # even if empty
        shares = np.divide(r, self.resistances[chain], out=np.zeros(len(r)), where=r > 0)
        at_tail = _sums(chain, shares[:, None] * delivered, self.graph.m)
        at_head = delivered[np.r_[firsts, len(path)][1:] - 1] - at_tail
        settings = delivered - at_tail[chain]
        self.fixed_loss += float(r @ np.square(settings).sum(axis=1))
        self._share_out(loads, places, at_tail, at_head)

        line = self._lines[path]
        kept = _distinct_openings(chain, before, ~supply.is_fixed[line], is_initial[line])
        self.starts = np.searchsorted(chain[kept], np.arange(self.graph.m + 1)).astype(np.int32)
        self.settings, self.is_change = settings[kept], is_initial[line[kept]]
        self._opened = path[kept]
        # Each stored power is off by a few roundings for each line, of at most `most_flow` each.
        self.flow_error = 4 * EPSILON * (len(path) + 4) * self.most_flow
        rated = np.flatnonzero(ratings[path] < 2 * self.most_flow)
        starts = np.searchsorted(chain[rated], np.arange(self.graph.m + 1)).astype(np.int32)
        self.discs = Discs(starts, settings[rated], ratings[path[rated]] + 4 * self.flow_error)
        self.root_error = self.flow_error * math.sqrt(r.sum())  # of the root of any loss

    def _share_out(self, loads: Weights, places: Indices, at_tail: Floats, at_head: Floats) -> None:
        graph, own = self.graph, loads[places].astype(float)
        self.demands = own + _sums(graph.tails, at_tail, graph.n)
        self.demands += _sums(graph.heads, at_head, graph.n)
        # A line that feeds a junction carries its load, and those of some other vertices.
        least = np.minimum(loads, 0).sum(axis=0, dtype=float) + np.maximum(own, 0)
        most = np.maximum(loads, 0).sum(axis=0, dtype=float) + np.minimum(own, 0)
        self.forward = np.stack([least, most], axis=1)[graph.heads] + at_head[:, None]
        self.backward = -np.stack([most, least], axis=1)[graph.tails] - at_tail[:, None]

    @property
    def cycle_count(self) -> int:
        return self.graph.m - self.graph.n + 1

    def tree(self, openings: Indices) -> Ids:
        """The block's tree that has these openings, one for each cycle."""
        return np.delete(self._lines, self._opened[openings])

    def spanning_chains(self, preference: Floats) -> Ids:
        """A spanning tree of the chains, with the greatest `preference`."""
        graph, order = self.graph, np.argsort(-preference, kind="stable").astype(np.int32)
        return greedy_forest(graph.n, graph.tails, graph.heads, order)


def _sums(groups: Indices, rows: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T]).astype(float)


def _useful_lines(block: ArrayGraph, supply: Supply, is_initial: Mask) -> Ids:
    """A tree has at most one of some parallel lines, and its flow does not depend on which.

    So only a fixed one is needed; or else the one of least resistance, and the initial one. With
    ratings, any might be the only one that can carry the flow.
    """
    usable = np.flatnonzero(supply.is_usable)
    low, high = np.sort(block.ends()[usable].astype(np.int64)).T
    pairs, resistances = low * block.n + high, supply.feeder.resistances[usable]
    order = np.lexsort((~is_initial[usable], resistances, ~supply.is_fixed[usable], pairs))
    is_kept = is_initial.copy()
    if supply.feeder.ratings is not None:
        is_kept[usable] |= ~np.isin(pairs, pairs[supply.is_fixed[usable]])
    is_kept[usable[order[np.unique(pairs[order], return_index=True)[1]]]] = True
    return np.flatnonzero(is_kept).astype(np.int32)


def _grounded(lines: ArrayGraph, supply: Supply) -> tuple[Indices, Ids, Weights, Ids, Floats]:
    """The lines on cycles; their ends, with the source for the vertex that feeds their block;
    what each vertex takes out of the block that feeds it; the bridges; and their squared flows."""
    source, tree = supply.feeder.source, breadth_first(lines, supply.feeder.source)[0]
    places, fed, flows = supply.feeder.flows(lines, tree)
    tree, (count, labels) = tree[places], label_blocks(lines)
    is_bridge = (np.bincount(labels, minlength=count) == 1)[labels]
    bridges = is_bridge[tree]
    fixed = tree[bridges], supply.feeder.squares(lines, tree)[bridges]

    feeding_block = np.full(lines.n, -1)
    feeding_block[fed] = labels[tree]
    ends = lines.ends()
    ends[feeding_block[ends] != labels[:, None]] = source
    loads, tree, fed = np.zeros_like(supply.feeder.loads), tree[~bridges], fed[~bridges]
    loads[fed] = flows[~bridges]
    np.subtract.at(loads, ends[tree, 0] ^ ends[tree, 1] ^ fed, flows[~bridges])
    loads[source] = 0
    return np.flatnonzero(~is_bridge), ends[~is_bridge], loads, *fixed


def _traced(ends: Ids, junctions: Indices, n: int) -> tuple[Ids, Indices, Indices, Indices]:
    """The lines chain by chain, each one's vertex towards the tail, the place of each chain's first
    line, and the chains' ends as places in `junctions`.

    Give each line at a junction an end of its own, numbered before all vertices. That leaves
    disjoint paths, and a breadth-first search walks along each from one of these ends.
    """
    place = np.full(n, -1)
    place[junctions] = np.arange(len(junctions))
    is_stub = place[ends] >= 0
    vertices, inner = np.unique(ends[~is_stub], return_inverse=True)
    old_ids, parted = np.r_[ends[is_stub], vertices], np.empty_like(ends)
    parted[is_stub], parted[~is_stub] = np.arange(is_stub.sum()), inner + is_stub.sum()
    order, walk, distance = breadth_first(ArrayGraph.from_edges(len(old_ids), parted), 0)
    is_first = distance[walk] == 0
    is_last, walk = np.roll(is_first, -1), old_ids[walk]
    chain_ends = np.column_stack([place[walk[is_first]], place[walk[is_last]]])
    return order, walk[~is_last], np.flatnonzero(is_first[~is_last]), chain_ends


def _distinct_openings(chain: Indices, before: Weights, is_free: Mask, is_change: Mask) -> Indices:
    """Openings that set the same flow are alike, so one will do; at best, one without change."""
    free = np.flatnonzero(is_free)
    keys = np.c_[chain, before][free]
    order = np.lexsort((is_change[free], *keys.T))
    is_new = np.ones(len(free), bool)
    is_new[1:] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    return np.sort(free[order[is_new]])
