"""A graph as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_stc._core.kernels.adjacency import adjacency_arrays

Ids: TypeAlias = NDArray[np.int32]
Indices: TypeAlias = NDArray[np.signedinteger[Any]]  # ids that no kernel will see
Weights: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.float64]

MAX_TOTAL_WEIGHT = 2**62


class Adjacency(NamedTuple):
    """The arcs out of vertex v have the positions ``offsets[v]:offsets[v + 1]``."""

    offsets: Ids
    neighbors: Ids
    edges: Ids


@dataclass(frozen=True, eq=False)
class ArrayGraph:
    """An undirected multigraph on the vertices 0..n-1, without self-loops.

    Edge e joins ``tails[e]`` and ``heads[e]``. It adds ``w1[e]`` to each cut that it crosses,
    but ``w2[e]`` to its own cut when it is a tree edge. Always ``0 <= w1 <= w2``, and no load
    exceeds `MAX_TOTAL_WEIGHT`. A tree is an array of edge ids. The arrays are contiguous and
    never written to.
    """

    n: int
    tails: Ids
    heads: Ids
    w1: Weights
    w2: Weights

    @classmethod
    def from_edges(
        cls, n: int, edges: ArrayLike, w1: ArrayLike | None = None, w2: ArrayLike | None = None
    ) -> Self:
        """Build from pairs of vertices; `w1` defaults to 1 and `w2` to `w1`."""
        tails, heads = np.array(edges, np.int32).reshape(-1, 2).T.copy()
        light = np.ones(len(tails), np.int64) if w1 is None else np.array(w1, np.int64)
        return cls(n, tails, heads, light, light if w2 is None else np.array(w2, np.int64))

    @property
    def m(self) -> int:
        return len(self.tails)

    def vertices(self) -> Ids:
        return np.arange(self.n, dtype=np.int32)

    def renumbered(self, new_id: Ids) -> Self:
        return replace(self, tails=new_id[self.tails], heads=new_id[self.heads])

    def ends(self) -> Ids:
        """A new m × 2 array of the edges' tails and heads."""
        return np.column_stack([self.tails, self.heads])

    @cached_property
    def surcharge(self) -> Weights:
        """What a tree edge carries beyond the w1-weight of its cut."""
        return self.w2 - self.w1

    @cached_property
    def has_double_weights(self) -> bool:
        return self.w2 is not self.w1 and bool(self.surcharge.any())

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency(*adjacency_arrays(self.n, self.tails, self.heads))

    @cached_property
    def degrees(self) -> Weights:
        """The total w1 at each vertex."""
        degrees = np.zeros(self.n, np.int64)
        np.add.at(degrees, self.tails, self.w1)
        np.add.at(degrees, self.heads, self.w1)
        return degrees

    @cached_property
    def mean_weight(self) -> float:
        return float(self.w1.mean())

    def net_outflows(self, amounts: Weights) -> Weights:
        """At each vertex, if each edge carries its amount from tail to head."""
        outflows = np.zeros(self.n, np.int64)
        np.add.at(outflows, self.tails, amounts)
        np.subtract.at(outflows, self.heads, amounts)
        return outflows

    def subgraph(self, edges: Indices) -> tuple["ArrayGraph", Ids]:
        """The graph of these edges and their ends, and the old ids of its vertices."""
        vertices, ends = np.unique([self.tails[edges], self.heads[edges]], return_inverse=True)
        tails, heads = ends.reshape(2, -1).astype(np.int32)
        return ArrayGraph(len(vertices), tails, heads, self.w1[edges], self.w2[edges]), vertices

    def edge_graph(self, edges: Indices | Mask) -> "ArrayGraph":
        """The graph of these edges on all the vertices."""
        tails, heads = self.tails[edges], self.heads[edges]
        return ArrayGraph(self.n, tails, heads, self.w1[edges], self.w2[edges])


def demand_graph(
    n: int, tails: Indices, heads: Indices, amounts: Weights, is_directed: bool = False
) -> ArrayGraph | None:
    """With the amounts of each pair added up; None if nothing is sent."""
    is_sent = (tails != heads) & (amounts > 0)
    ends = np.array([tails[is_sent], heads[is_sent]], np.int64)
    first, second = ends if is_directed else np.sort(ends, axis=0)
    pairs, pair = np.unique(first * n + second, return_inverse=True)
    totals = np.zeros(len(pairs), np.int64)
    np.add.at(totals, pair, amounts[is_sent])
    return ArrayGraph.from_edges(n, np.c_[pairs // n, pairs % n], totals) if len(pairs) else None
