"""A distribution grid: what its buses draw, and what its lines lose."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nx_stc._core.kernels.paths import breadth_first, sums_below
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights


@dataclass(frozen=True, eq=False)
class Feeder:
    """The vertex `source` supplies all others, except those without any edge.

    Row v of `loads` has the real and the reactive power that v draws, for one *case* after another.
    They are whole numbers, so flows add up exactly even where generation cancels a load. The loss
    is summed over the cases.

    In no case may the size of a line's flow pass its entry in `ratings`. A line that does counts
    as losing at least `penalty`, which is more than any tree loses. So a tree that keeps the
    ratings beats any that does not, and a lower bound of `penalty` shows that none does.
    """

    source: int
    loads: Weights
    resistances: Floats
    ratings: Floats | None = None
    penalty: float = math.inf

    def rated(self, ratings: Floats) -> "Feeder":
        most = float(np.square(np.abs(self.loads).sum(axis=0, dtype=float)).sum())
        return replace(self, ratings=ratings, penalty=4 * most * float(self.resistances.sum()) or 1)

    def flows(self, graph: ArrayGraph, tree: Ids) -> tuple[Ids, Ids, Weights]:
        """The places in `tree` from the source outwards, the vertex each feeds, and their flows."""
        forest = graph.edge_graph(tree)
        places, order, _ = breadth_first(forest, self.source)
        fed = order[1 : len(places) + 1]
        return places, fed, sums_below(forest, places, order, self.loads)[fed]

    def squares(self, graph: ArrayGraph, tree: Ids) -> Floats:
        """|flow|², with a row for each edge of `tree`, in its order, and a column for each case."""
        places, _, flows = self.flows(graph, tree)
        parts = np.square(flows, dtype=float)
        squares = np.empty((len(tree), parts.shape[1] // 2))
        squares[places] = parts[:, ::2] + parts[:, 1::2]
        return squares

    def loss(self, graph: ArrayGraph, tree: Ids) -> float:
        """Without any penalties."""
        return float(self.resistances[tree] @ self.squares(graph, tree).sum(axis=1))

    def losses(self, graph: ArrayGraph, tree: Ids) -> Floats:
        """On each edge of `tree`. The penalty grows with the overload, to twice its size."""
        squares = self.squares(graph, tree)
        losses = self.resistances[tree] * squares.sum(axis=1)
        if self.ratings is not None:
            limits, peaks = self.ratings[tree] ** 2, squares.max(axis=1)
            is_over = peaks > limits
            losses[is_over] += self.penalty * (2 - limits[is_over] / peaks[is_over])
        return losses

    def shrunk(self, n: int, new_id: Ids, edges: Ids) -> "Feeder":
        """The feeder of these `edges`, with each vertex moved to its `new_id` below `n`."""
        loads, source = np.zeros((n, self.loads.shape[1]), np.int64), int(new_id[self.source])
        np.add.at(loads, new_id, self.loads)
        loads[source] = 0
        ratings = None if self.ratings is None else self.ratings[edges]
        return Feeder(source, loads, self.resistances[edges], ratings, self.penalty)
