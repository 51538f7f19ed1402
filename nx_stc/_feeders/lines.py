"""Which lines of a feeder may be closed together."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.graph import Ids
from nx_stc._core.model.instance import Instance
from nx_stc._problem.feasibility import cycle_in
from nx_stc._problem.names import Names


@dataclass(frozen=True, eq=False)
class Lines:
    """`given` is the graph as the user has it. In `joined`, all sources' lines start at the first.

    So a tree of `joined` is a forest with one source in each of its trees.
    """

    names: Names
    sources: Ids
    given: Instance
    joined: Instance

    @classmethod
    def of(cls, names: Names, sources: Ids) -> "Lines":
        ones = np.ones(len(names.tails), np.int64)
        given = Instance(len(names.nodes), names.tails, names.heads, ones, ones)
        place = given.vertices()
        place[sources] = sources[0]
        return cls(names, sources, given, given.renumbered(place))

    def loop_in(self, ids: Ids) -> str | None:
        """For a message: those of these lines that give some bus two supplies, and how."""
        joined = self.joined
        forest = greedy_forest(joined.n, joined.tails, joined.heads, ids)
        if len(forest) == len(ids):
            return None
        cycle = cycle_in(joined, forest, int(np.setdiff1d(ids, forest)[0]))
        is_path = len(np.unique(self.given.ends()[cycle])) > len(cycle)
        return (
            f"{self.names.describe_all(cycle)} {'join two sources' if is_path else 'close a cycle'}"
        )

    def unsupplied(self, ids: Ids) -> str | None:
        """For a message: the buses that these lines do not join to a source."""
        part = component_labels(self.given.edge_graph(ids))
        stranded = np.flatnonzero(~np.isin(part, part[self.sources]))
        if not len(stranded):
            return None
        names = first_few((repr(self.names.nodes[v]) for v in stranded.tolist()), len(stranded))
        return f"the bus{'es' * (len(stranded) > 1)} {names}"

    def usable(self, included: Ids, excluded: Ids) -> Ids:
        """All but the excluded lines and those between sources, if some tree has the included."""
        if loop := self.loop_in(included):
            raise nx.NetworkXUnfeasible(f"the included lines {loop}")
        ids = np.setdiff1d(np.flatnonzero(self.joined.tails != self.joined.heads), excluded)
        if stranded := self.unsupplied(ids := ids.astype(np.int32)):
            raise nx.NetworkXUnfeasible(f"no line that may be closed supplies {stranded}")
        return ids
