"""The notions of docs/proofs/ for a tiny kernel, by their definitions. Sets are bits."""

from functools import cache
from itertools import combinations

from tests.support import brute_force


def members(X):
    return [v for v in range(X.bit_length()) if X >> v & 1]


def subsets(X):
    part = X
    while part:
        yield part
        part = part - 1 & X


def reach(start, pairs):
    return sum(1 << v for v in brute_force.component(start, pairs))


def trees_of(n, edges):
    """For each spanning tree, each of its edges with the side of that edge's first end."""
    for tree in combinations(range(len(edges)), n - 1):
        if brute_force.is_forest(edges[e][:2] for e in tree):
            yield {e: reach(edges[e][0], [edges[f][:2] for f in tree if f != e]) for e in tree}


def heavier_way(traffic, X):
    return max(sum(x for u, v, x in traffic if Y >> u & ~Y >> v & 1) for Y in (X, ~X))


class Truth:
    def __init__(self, evidence, is_duplex=False):
        self.n = n = evidence["size"]
        self.edges, self.traffic = evidence["edges"], evidence["traffic"]
        self.everything, sets = (1 << n) - 1, range(1 << n)
        self.rooms = [edge[3] for edge in self.edges]
        self.fixed = {e for e, edge in enumerate(self.edges) if edge[4]}
        self.crossing = [
            {e for e, (u, v, *_) in enumerate(self.edges) if (X >> u ^ X >> v) & 1} for X in sets
        ]
        self.edge_cut = [sum(self.edges[e][2] for e in self.crossing[X]) for X in sets]
        self.cut = [
            self.edge_cut[X] + sum(x for u, v, x in self.traffic if (X >> u ^ X >> v) & 1)
            for X in sets
        ]
        sizes = evidence.get("masses", [1] * n)
        masses = [self.cut[1 << v] for v in range(n)] if self.traffic else sizes
        if is_duplex:
            self.cut = [self.edge_cut[X] + 2 * heavier_way(self.traffic, X) for X in sets]
        self.size = [sum(sizes[v] for v in members(X)) for X in sets]
        self.mass = [sum(masses[v] for v in members(X)) for X in sets]
        self.sides = {X for X in sets if self._is_side(X)}
        self.shores = {X for X in self.sides if 2 * self.mass[X] <= self.mass[-1]}
        self.solutions = [
            tree
            for tree in trees_of(n, self.edges)
            if self.fixed <= tree.keys() and all(self.cut[tree[e]] <= self.rooms[e] for e in tree)
        ]
        for name in (
            "links",
            "roots",
            "ways_to_hang",
            "layouts",
            "_partings",
            "is_subtree",
            "_splits",
        ):
            setattr(self, name, cache(getattr(self, name)))

    def _is_side(self, X):
        """Of a bond with at most one included edge."""
        pairs = [edge[:2] for edge in self.edges]
        is_bond = self.is_connected(X, pairs) and self.is_connected(self.everything ^ X, pairs)
        return is_bond and len(self.crossing[X] & self.fixed) <= 1

    def is_connected(self, X, pairs):
        return X and reach(members(X)[0], [(u, v) for u, v in pairs if X >> u & X >> v & 1]) == X

    def links(self, v):
        """Its edges in order, each with its other end."""
        return [(e, a ^ b ^ v) for e, (a, b, *_) in enumerate(self.edges) if v in (a, b)]

    def entries(self, parent, X):
        """The edges from `parent` into X with room for its cut."""
        ways = self.links(parent) if not X >> parent & 1 else []
        return [(e, r) for e, r in ways if X >> r & 1 and self.cut[X] <= self.rooms[e]]

    def roots(self, parent, X):
        """Those with which X is a branch at `parent`."""
        return [
            r
            for e, r in (self.entries(parent, X) if X in self.shores else ())
            if self.crossing[X] & self.fixed <= {e} and self.ways_to_hang(r, X ^ 1 << r)
        ]

    def ways_to_hang(self, parent, region):
        """Each is a set of branches."""
        if not region:
            return [frozenset()]
        firsts = (X for X in subsets(region) if X & region & -region and self.roots(parent, X))
        return [way | {X} for X in firsts for way in self.ways_to_hang(parent, region ^ X)]

    def layouts(self, root, region, limit):
        """Each is an island, and a set of parts with the vertex that each hangs from."""
        loose = [(u, v) for u, v, weight, room, _ in self.edges if room > limit and room >= weight]
        islands = (X for X in subsets(region) if X >> root & 1 and self.is_connected(X, loose))
        return [(X, parts) for X in islands for parts in self._partings(X, region ^ X, limit)]

    def _partings(self, island, rest, limit):
        if not rest:
            return [frozenset()]
        return [
            parts | {(v, X)}
            for X in subsets(rest)
            if X & rest & -rest and X in self.sides
            for v in members(island)
            if any(
                self.rooms[e] <= limit and self.layouts(r, X, limit) for e, r in self.entries(v, X)
            )
            for parts in self._partings(island, rest ^ X, limit)
        ]

    def is_subtree(self, parent, X):
        """A branch of any mass."""
        entries = self.entries(parent, X) if X in self.sides else ()
        return any(self._splits(r, X ^ 1 << r) for _, r in entries)

    def _splits(self, parent, region):
        firsts = (X for X in subsets(region) if X & region & -region)
        return not region or any(
            self.is_subtree(parent, X) and self._splits(parent, region ^ X) for X in firsts
        )

    def centroids(self):
        for tree in self.solutions:
            for c in range(self.n):
                beyond = (X ^ self.everything if X >> c & 1 else X for X in tree.values())
                if all(2 * self.mass[X] <= self.mass[-1] for X in beyond):
                    yield c
