"""Exact search where large surcharges leave a few edges little room, as in the paper's reductions.

Call an edge *strict* if its surcharge is over half of K, and the others loose. Ignoring the loads
of loose edges can only make K easier to meet, so a refutation of the easier problem stands. It
needs only the bonds light enough for a strict edge, which are few however large K is.

Cut a tree at its strict edges. The *cell* of the root is connected by loose edges, and the rest of
the graph is disjoint shores that each hang from the cell by a strict edge, and are built the same
way inside. A vertex that loose edges cannot reach must be in such a shore, so the search picks one
and tries the shores that hold it.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from nx_stc._core.adjacency import maximum_adjacency_order
from nx_stc._core.bound import Bound
from nx_stc._core.exact.bond_cover.bonds import BondLister
from nx_stc._core.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.forests import greedy_forest
from nx_stc._core.graph import ArrayGraph, Ids, Indices, Mask
from nx_stc._core.paths import reachable
from nx_stc._core.problem import Problem, Steps

#: It yields the subproblems that it needs solved, and returns the options taken, or None.
Subproblem: TypeAlias = Generator[Any, Any, list[int] | None]

_MAX_CELLS = 20_000_000  # of the table of shores by vertices


def cell_steps(problem: Problem) -> Steps:
    graph, question = problem.graph, problem.question
    cheapest = greedy_forest(
        graph.n, graph.tails, graph.heads, np.argsort(graph.w2).astype(np.int32)
    )
    problem.prove(Bound(int(graph.w2[cheapest].max()), "search"))  # no tree avoids such an edge
    limit = question.goal
    while (is_strict := graph.surcharge > limit // 2).any():
        room = max(0, limit - int(graph.surcharge[is_strict].min()))
        order = maximum_adjacency_order(graph)
        catalogue = Catalogue(graph, order[0])
        lister = BondLister(graph, order, iter(range(1, graph.n)), room)
        while not lister.finished:
            yield 20_000 + lister.run(problem.quantum, catalogue, problem.budget)
            if len(catalogue) * graph.m > 10 * _MAX_CELLS:
                return
        options = _options(graph, catalogue, is_strict, limit)
        if options is None:
            return
        chosen = yield from CellSearch(graph, is_strict, options).steps()
        if chosen is not None:
            shores = options.shores[chosen]
            is_cut = (shores[:, graph.tails] != shores[:, graph.heads]).any(axis=0)
            edges = np.r_[options.edges[chosen], np.flatnonzero(~is_strict & ~is_cut)].astype(
                np.int32
            )
            problem.offer(greedy_forest(graph.n, graph.tails, graph.heads, edges))
            return
        problem.prove(Bound(limit + 1, "search"))
        limit = min(max(question.goal, limit + 1 + room // 8), problem.limit)
        yield 100_000


@dataclass(frozen=True)
class Options:
    """Each way to hang a shore that is without `root`, by an edge from `outer` to `inner`."""

    root: int
    shores: Mask
    edges: Indices
    outer: Ids
    inner: Ids


def _options(
    graph: ArrayGraph, catalogue: Catalogue, is_strict: Mask, limit: int
) -> Options | None:
    weights, shores = catalogue.table()
    strict = np.flatnonzero(is_strict)
    is_cut = shores[:, graph.tails[strict]] != shores[:, graph.heads[strict]]
    rows, columns = np.nonzero(is_cut & (weights[:, None] <= limit - graph.surcharge[strict]))
    if len(rows) * graph.n > _MAX_CELLS:
        return None
    shores, edges = shores[rows], strict[columns]
    root = int(shores.sum(axis=0).argmin())  # any will do; this keeps most shores small
    shores ^= shores[:, [root]]
    tails, heads = graph.tails[edges], graph.heads[edges]
    inner = np.where(shores[np.arange(len(edges)), tails], tails, heads)
    return Options(root, shores, edges, tails ^ heads ^ inner, inner)


class CellSearch:
    def __init__(self, graph: ArrayGraph, is_strict: Mask, options: Options) -> None:
        self._loose = graph.edge_graph(~is_strict)
        self._options = options
        self._packed = np.packbits(options.shores, axis=1)
        self._insides: dict[int, list[int] | None] = {}
        self._work = 0

    def steps(self) -> Generator[int, None, list[int] | None]:
        """Solve the first subproblem, keeping nested ones on a list, not on the call stack."""
        stack, answer = [self._hang(self._options.root, np.ones(self._loose.n, bool))], None
        while stack:
            try:
                stack.append(stack[-1].send(answer))
                answer = None
            except StopIteration as finished:
                stack.pop()
                answer = finished.value
            if self._work > 1_000_000:
                yield self._work
                self._work = 0
        return answer

    def _hang(self, root: int, region: Mask) -> Subproblem:
        return self._cover(root, region, [root], np.arange(len(self._options.edges)))

    def _cover(self, root: int, cell: Mask, anchors: list[int], candidates: Indices) -> Subproblem:
        """Take shores out of `cell`, but not its `anchors`, until loose edges connect it."""
        options = self._options
        self._work += 50_000 + 5 * self._loose.m + len(candidates) * (100 + len(cell) // 8)
        reached = reachable(self._loose, root, cell)
        if not reached[anchors].all():
            return None
        missing = np.flatnonzero(cell & ~reached)
        if not len(missing):
            return []
        barred = ~cell
        barred[anchors] = True
        fits = ~(self._packed[candidates] & np.packbits(barred)).any(axis=1)
        candidates = candidates[fits & reached[options.outer[candidates]]]
        rarest = missing[options.shores[candidates][:, missing].sum(axis=0).argmin()]
        for option in candidates[options.shores[candidates, rarest]].tolist():
            shore = options.shores[option]
            if option not in self._insides:
                self._insides[option] = yield self._hang(options.inner[option], shore)
            if (inside := self._insides[option]) is not None:
                rest = yield self._cover(
                    root, cell & ~shore, [*anchors, options.outer[option]], candidates
                )
                if rest is not None:
                    return [option, *inside, *rest]
        return None
