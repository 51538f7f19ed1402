"""A tree with what it carries, on the graph as the user has it."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from nx_stc._core.model.graph import Floats, Ids
from nx_stc._feeders.feeder import FeederSource
from nx_stc._problem import Source
from nx_stc._results.display.rooted import Rooted


@dataclass(frozen=True, eq=False)
class TreeView:
    """`edges` is the tree in the graph of `links`, and `heat` is what colours each of them.

    That is its congestion, or in a feeder the size of its flow. A feeder's `source` has merged and
    dropped lines, so only there do `links` and `edges` differ from `source` and `tree`.
    """

    source: Source
    tree: Ids
    links: Source
    edges: Ids
    rooted: Rooted
    heat: Floats

    @classmethod
    def of(cls, source: Source, tree: Ids) -> Self:
        heat: Any
        if isinstance(source, FeederSource):
            links, edges, roots = source.lines, source.kept[tree], source.sources
            heat = np.abs(source.flows_and_losses(tree)[0])
        else:
            links, edges, roots, heat = source, tree, None, source.congestions(tree)
        rooted = Rooted.of(links.graph.edge_graph(edges), roots)
        return cls(source, tree, links, edges, rooted, np.array(heat, float))

    @property
    def is_feeder(self) -> bool:
        return isinstance(self.source, FeederSource)

    @property
    def is_utilisation(self) -> bool:
        return self.source.scale.capacities is not None

    @property
    def heat_name(self) -> str:
        if self.is_feeder:
            return "apparent power"
        return "utilisation" if self.is_utilisation else "congestion"

    @property
    def top_heat(self) -> float:
        """The end of the colour scale."""
        return float(self.heat[np.isfinite(self.heat)].max(initial=0)) or 1

    @property
    def left_out(self) -> Ids:
        return np.delete(np.arange(self.links.graph.m, dtype=np.int32), self.edges)

    def busiest(self, count: int) -> Ids:
        """Positions in `edges`."""
        return np.argsort(-self.heat, kind="stable")[:count].astype(np.int32)
