"""A tree with what it carries, on the graph as the user has it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._problem.problem import UserProblem
from nx_stc._results.display.rooted import Rooted


@dataclass(frozen=True, eq=False)
class TreeView:
    """`edges` is the `tree` among the problem's `links`, and `heat` is what colours each."""

    problem: UserProblem
    tree: Ids
    links: Instance
    edges: Ids
    rooted: Rooted
    heat: Floats

    @classmethod
    def of(cls, problem: UserProblem, tree: Ids) -> Self:
        links, edges = problem.links, problem.link_ids(tree)
        rooted = Rooted.of(links.edge_graph(edges), problem.roots)
        return cls(problem, tree, links, edges, rooted, problem.heat(tree))

    @property
    def is_utilisation(self) -> bool:
        return self.problem.scale.capacities is not None

    @property
    def top_heat(self) -> float:
        """The end of the colour scale."""
        return float(self.heat[np.isfinite(self.heat)].max(initial=0)) or 1

    @property
    def left_out(self) -> Ids:
        return np.delete(np.arange(self.links.m, dtype=np.int32), self.edges)

    def label(self, heat: float) -> str:
        """To write on an edge."""
        if self.is_utilisation:
            return f"{100 * heat:.3g}%" if heat < 10 else f"{heat:.0%}"
        return f"{heat:.0f}" if heat.is_integer() or heat >= 1000 else f"{heat:.4g}"

    def busiest(self, count: int) -> Ids:
        """Positions in `edges`."""
        return np.argsort(-self.heat, kind="stable")[:count].astype(np.int32)
