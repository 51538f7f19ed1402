"""A distribution grid: what its buses draw, and what its lines lose."""

from dataclasses import dataclass, replace

import numpy as np

from nx_stc._core.kernels.paths import breadth_first, sums_below
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Mask, Weights


@dataclass(frozen=True, eq=False)
class Feeder:
    """The vertex `source` supplies all others, except those without any edge.

    Row v of `loads` is the real and the reactive power that v draws. They are whole numbers, so
    flows add up exactly even where generation cancels a load. A tree may lack at most
    `max_changes` of the edges marked `initial`, which are a tree; without a limit both are None.
    """

    source: int
    loads: Weights
    resistances: Floats
    initial: Mask | None = None
    max_changes: int | None = None

    def flows(self, graph: ArrayGraph, tree: Ids) -> tuple[Ids, Ids, Weights]:
        """The places in `tree` from the source outwards, the vertex each feeds, and their flows."""
        forest = graph.edge_graph(tree)
        places, order, _ = breadth_first(forest, self.source)
        fed = order[1 : len(places) + 1]
        return places, fed, sums_below(forest, places, order, self.loads)[fed]

    def losses(self, graph: ArrayGraph, tree: Ids) -> Floats:
        """On each edge of `tree`, in its order."""
        places, _, flows = self.flows(graph, tree)
        squares = np.empty(len(tree))
        squares[places] = np.square(flows, dtype=float).sum(axis=1)
        return self.resistances[tree] * squares

    def allows(self, tree: Ids) -> bool:
        if self.initial is None or self.max_changes is None:
            return True
        return int(np.count_nonzero(~self.initial[tree])) <= self.max_changes

    def shrunk(self, n: int, new_id: Ids, edges: Ids) -> "Feeder":
        """The feeder of these `edges`, with each vertex moved to its `new_id` below `n`."""
        loads, source = np.zeros((n, 2), np.int64), int(new_id[self.source])
        np.add.at(loads, new_id, self.loads)
        loads[source] = 0
        initial = None if self.initial is None else self.initial[edges]
        return replace(
            self, source=source, loads=loads, resistances=self.resistances[edges], initial=initial
        )
