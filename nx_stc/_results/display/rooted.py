"""A forest hung from its centroids, so that its trunk is known and each branch is an interval."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nx_stc._core.kernels.forests import preorder
from nx_stc._core.kernels.paths import breadth_first, component_labels, sums_below
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Mask


@dataclass(frozen=True, eq=False)
class Rooted:
    """Edge i of the forest joins ``children[i]`` to ``parents[i]`` above it.

    Each vertex has a `rank` in preorder, a `depth`, and the `size` of its branch, itself included.
    """

    children: Ids
    parents: Ids
    rank: Ids
    depth: Ids
    size: Ids

    @classmethod
    def of(cls, forest: ArrayGraph, roots: Ids | None = None) -> Self:
        """`roots` has one vertex of each tree; by default, its centroid."""
        if roots is None:
            labels = component_labels(forest)
            size = cls.of(forest, np.unique(labels, return_index=True)[1].astype(np.int32)).size
            large = np.flatnonzero(2 * size > np.bincount(labels)[labels])
            large = large[np.argsort(size[large], kind="stable")]
            roots = large[np.unique(labels[large], return_index=True)[1]].astype(np.int32)
        # One more vertex above the roots makes it a tree. It is number 0, as `preorder` wants.
        ends = np.r_[forest.ends() + 1, np.c_[np.zeros_like(roots), roots + 1]]
        tree = ArrayGraph.from_edges(forest.n + 1, ends)
        edges, order, depth = breadth_first(tree, 0)
        children, parent = np.empty(tree.m, np.int32), np.full(tree.n, -1, np.int32)
        children[edges] = order[1:]
        parent[children] = tree.tails ^ tree.heads ^ children
        size = sums_below(tree, edges, order, np.ones((tree.n, 1)))[:, 0].astype(np.int32)
        rank, children = preorder(parent, tree.vertices())[0], children[: forest.m]
        return cls(children - 1, parent[children] - 1, rank[1:] - 1, depth[1:] - 1, size[1:])

    @property
    def thickness(self) -> Floats:
        """For each edge, from 0 at a leaf to 1 where most vertices are below it."""
        girth = np.sqrt(self.size[self.children]) - 1
        return girth / max(girth.max(initial=0), 1)

    def trunk(self, count: int) -> Ids:
        """So many edges with the most vertices below them. With each comes the one above it."""
        return np.argsort(-self.size[self.children], kind="stable")[:count].astype(np.int32)

    def is_below(self, edge: int) -> Mask:
        first = self.rank[self.children[edge]]
        return (first <= self.rank) & (self.rank < first + self.size[self.children[edge]])
