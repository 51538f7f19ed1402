"""What the user calls a graph's vertices and edges."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._common.messages import first_few
from nx_stc._common.types import Edges, Node
from nx_stc._core.model.graph import Ids, Indices


@dataclass(frozen=True, eq=False)
class Names:
    """Edge e joins the vertices ``tails[e]`` and ``heads[e]``. The `loops` are no edges.

    An edge is named by its two nodes; in a multigraph also by its key; and in igraph by its id.
    """

    nodes: Sequence[Node]
    tails: Ids
    heads: Ids
    loops: Edges
    keys: Sequence[Hashable] | None = None
    igraph_ids: Indices | None = None

    def __post_init__(self) -> None:
        if not self.nodes:
            raise nx.NetworkXPointlessConcept("a graph with no nodes has no spanning tree")

    @property
    def edge_count(self) -> int:
        """As the user counts them."""
        return len(self.tails) + len(self.loops)

    @cached_property
    def vertex_of(self) -> dict[Node, int]:
        return {node: v for v, node in enumerate(self.nodes)}

    def vertices(self, nodes: Iterable[Node]) -> Ids:
        try:
            return np.fromiter(map(self.vertex_of.__getitem__, nodes), np.int32)
        except (KeyError, TypeError) as error:
            raise nx.NetworkXError(f"T has a node that is not in G: {error}") from None

    def pairs(self, tails: Ids, heads: Ids) -> list[tuple[Node, Node]]:
        name = self.nodes.__getitem__
        with gc_paused():
            return list(zip(map(name, tails.tolist()), map(name, heads.tolist()), strict=True))

    def edges(self, ids: Ids | None = None, tails: Ids | None = None) -> Edges:
        """By default all. `tails` says which end of each comes first."""
        ids = np.arange(len(self.tails), dtype=np.int32) if ids is None else ids
        if self.igraph_ids is not None:
            return self.igraph_ids[ids].tolist()
        tails = self.tails[ids] if tails is None else tails
        pairs, keys = self.pairs(tails, self.tails[ids] ^ self.heads[ids] ^ tails), self.keys
        if keys is None:
            return pairs
        with gc_paused():
            return [(u, v, keys[e]) for (u, v), e in zip(pairs, ids.tolist(), strict=True)]

    def describe(self, e: int) -> tuple[Hashable, ...]:
        """For a message, which names even an edge of igraph by its ends."""
        ends = self.nodes[self.tails[e]], self.nodes[self.heads[e]]
        return ends if self.keys is None else (*ends, self.keys[e])

    def describe_all(self, ids: Ids | Indices) -> str:
        return first_few((repr(self.describe(e)) for e in ids), len(ids))
