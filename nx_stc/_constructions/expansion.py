"""Replacing double-weighted edges by unweighted gadgets, and carrying trees across."""

import math
import numbers
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._common.types import (
    Column,
    Graph,
    Node,
    PerEdge,
)
from nx_stc._constructions.blueprint import BadArgument, Blueprint, check_size
from nx_stc._constructions.gadgets import double_weight_piece, inner_roles, inner_size
from nx_stc._core.model.graph import Ids, Mask
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._problem.values import Numbers


class Expansion:
    """The layout of an expansion, found without building it.

    The old vertices keep their numbers. The gadgets follow in the order of their edges' ends, so
    the same graph expands the same way whatever order its edges are in.
    """

    def __init__(self, n: int, ends: Ids, light: Column, heavy: Column) -> None:
        ends = np.sort(ends, axis=1)
        self.old_n = n
        self._order = np.lexsort((ends[:, 1], ends[:, 0]))
        self._ends = ends[self._order]
        self._weights = [(light[e], heavy[e]) for e in self._order.tolist()]
        sizes = [(0, 1) if b == 1 else inner_size(a, b) for a, b in self._weights]
        self._first_vertex = list(accumulate((nodes for nodes, _ in sizes), initial=n))
        self.n, self.m = self._first_vertex[-1], sum(edges for _, edges in sizes)

    @classmethod
    def of_blueprint(cls, plan: Blueprint) -> "Expansion":
        return cls(plan.n, plan.ends, plan.edge_data["weight"], plan.edge_data["tree_weight"])

    def _gadgets(self) -> Iterator[tuple[Ids, Mask]]:
        """For each edge in turn, its gadget's ends, and which of them the paper's tree has."""
        piece_for = cache(double_weight_piece)
        for ends, (a, b), first in zip(self._ends, self._weights, self._first_vertex, strict=False):
            if b == 1:
                yield ends[None], np.ones(1, bool)
            else:
                piece = piece_for(a, b)
                vertex = np.r_[ends, first + np.arange(len(piece.positions) - 2, dtype=np.int32)]
                yield vertex[piece.ends], piece.in_tree

    def blueprint(self, plan: Blueprint, max_edges: float | None) -> Blueprint:
        """The expansion, with the node and graph attributes of `plan`."""
        check_size(self.n, self.m, max_edges)
        added = self.n - self.old_n
        node_data = {key: [*values, *[None] * added] for key, values in plan.node_data.items()}
        roles = node_data.setdefault("role", [None] * self.n)
        roles[self.old_n :] = [r for a, b in self._weights if b > 1 for r in inner_roles(a, b)]
        graph_data = {key: value for key, value in plan.graph_data.items() if key != "tree"}
        ends = _stacked([ends for ends, _ in self._gadgets()])
        return Blueprint(self.n, ends, dict(node_data), {}, graph_data | {"expanded": True})

    def lift(self, tree: Ids) -> Ids:
        """The ends of the expansion's tree: it passes through the gadgets of the tree's edges."""
        is_used = np.isin(self._order, tree)
        kept = (ends[in_tree] for ends, in_tree in self._gadgets())
        return _stacked(
            [ends if used else ends[:-1] for ends, used in zip(kept, is_used, strict=True)]
        )

    def project(self, ends: Ids) -> Ids:
        """The ids of the edges whose gadgets a spanning tree of the expansion passes through."""
        # It has one edge for each inner vertex of a gadget, and one more if it joins the ports.
        low, high = np.sort(ends, axis=1).T
        is_inner = high >= self.old_n
        gadget = np.searchsorted(self._first_vertex, high[is_inner], side="right") - 1
        through = np.bincount(gadget, minlength=len(self._order)) > np.diff(self._first_vertex)
        plain = {
            tuple(self._ends[i].tolist()): i for i, (_, b) in enumerate(self._weights) if b == 1
        }
        direct = zip(low[~is_inner].tolist(), high[~is_inner].tolist(), strict=True)
        through[[plain[pair] for pair in direct]] = True
        return np.sort(self._order[through]).astype(np.int32)


def _stacked(parts: list[Ids]) -> Ids:
    return np.concatenate([np.empty((0, 2), np.int32), *parts])


class GraphExpansion:
    """The expansion of a user's graph, in that graph's library and labels."""

    def __init__(self, G: Graph, weight: PerEdge, tree_weight: PerEdge) -> None:
        if is_graphblas(G) or is_sparse(G):
            kind = "GraphBLAS graph" if is_graphblas(G) else "sparse array"
            raise nx.NetworkXNotImplemented(f"a {kind} cannot hold a gadget's attributes")
        self._G: Any = G
        self.problem = problem = pose(G, Model(*_names_in_use(G, weight, tree_weight)))
        light, heavy = (_positive_integers(problem, column) for column in problem.scale.originals)
        self.layout = Expansion(problem.graph.n, problem.graph.ends(), light, heavy)

    def build(self, max_edges: float | None) -> Any:
        G, plan = self._G, Blueprint(self.layout.old_n, np.empty((0, 2), np.int32))
        if is_igraph(G):
            plan.node_data = {key: G.vs[key] for key in G.vertex_attributes()}
            plan.graph_data = {key: G[key] for key in G.attributes()}
            return self.layout.blueprint(plan, max_edges).to_igraph(type(G))
        plan.graph_data = G.graph
        expanded = self.layout.blueprint(plan, max_edges)
        H = expanded.to_networkx(type(G), labels=self.labels())
        H.add_nodes_from(G.nodes(data=True))
        return H

    def labels(self) -> Sequence[Node]:
        """New nodes take the integers after the largest number among the old ones."""
        old: Sequence[Node] = self.problem.names.nodes
        layout = self.layout
        if isinstance(old, range):
            return range(layout.n)
        numeric: list[Any] = [v for v in old if isinstance(v, numbers.Real) and math.isfinite(v)]
        first = int(max(numeric, default=-1)) + 1
        return [*old, *range(first, first + layout.n - layout.old_n)]


def _names_in_use(G: Graph, weight: PerEdge, tree_weight: PerEdge) -> list[Any]:
    """The two arguments, less default names that no edge has: those are not typos."""
    present: set[Any] = set()
    if is_igraph(G):
        present.update(G.edge_attributes())
    elif isinstance(G, nx.Graph):
        present.update(*(data for *_, data in G.edges(data=True)))
    given = zip((weight, tree_weight), ("weight", "tree_weight"), strict=True)
    return [
        None if isinstance(name, str) and name == default and name not in present else name
        for name, default in given
    ]


def _positive_integers(problem: UserProblem, weights: Numbers) -> list[int]:
    bad = np.flatnonzero((weights < 1) | (weights % 1 != 0))[:1].astype(np.int32)
    if bad.size:
        (edge,) = problem.edge_names(bad)
        raise BadArgument(
            f"edge {edge!r} has weight {weights[bad[0]]}; only positive integers can be expanded"
        )
    return list(map(int, weights.tolist()))
