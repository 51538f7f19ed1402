"""The definitions, computed the slow way. Nothing here uses the code under test."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations


def component(start, pairs):
    reached, size = {start}, 0
    while len(reached) > size:
        size = len(reached)
        reached.update(*(pair for pair in pairs if not reached.isdisjoint(pair)))
    return reached


def is_forest(pairs):
    leader = {}
    for u, v in pairs:
        while u in leader:
            u = leader[u]
        while v in leader:
            v = leader[v]
        if u == v:
            return False
        leader[u] = v
    return True


def forest_size(edges):
    forest = []
    for edge in edges:
        if is_forest([*forest, edge[:2]]):
            forest.append(edge[:2])
    return len(forest)


def loads(edges, tree):
    """The congestion of each edge in `tree`, a list of positions in the (u, v, w1, w2) `edges`."""
    result = []
    for e in tree:
        shore = component(edges[e][0], [edges[f][:2] for f in tree if f != e])
        crossing = [f for f, (u, v, *_) in enumerate(edges) if (u in shore) != (v in shore)]
        result.append(sum(edges[f][3 if f == e else 2] for f in crossing))
    return result


def congestion(edges, tree):
    """The largest load, after asserting that `tree` is a spanning forest."""
    assert is_forest(edges[e][:2] for e in tree)
    assert len(tree) == forest_size(edges)
    return max(loads(edges, tree), default=0)


def spanning_forests(edges):
    for tree in combinations(range(len(edges)), forest_size(edges)):
        if is_forest(edges[e][:2] for e in tree):
            yield tree


def stc(edges):
    return min(max(loads(edges, tree), default=0) for tree in spanning_forests(edges))


def edges_of(graph):
    """The (u, v, w1, w2) of an Instance."""
    columns = graph.tails, graph.heads, graph.w1, graph.w2
    return list(zip(*(column.tolist() for column in columns), strict=True))


def cut_weights(n, edges):
    """The w1-weight of the cut of every vertex set, indexed by its bit mask."""
    return [sum(w for u, v, w, _ in edges if (X >> u ^ X >> v) & 1) for X in range(1 << n)]


def stc_by_subsets(n, edges):
    """stc of a connected graph in 3^n steps, for graphs with too many trees to list."""
    cut = cut_weights(n, edges)
    ways = [[(a ^ b ^ v, w2 - w1) for a, b, w1, w2 in edges if v in (a, b)] for v in range(n)]

    @cache
    def branch(v, X):
        loads = (max(cut[X] + extra, hang(r, X ^ 1 << r)) for r, extra in ways[v] if X >> r & 1)
        return min(loads, default=math.inf)

    @cache
    def hang(v, R):
        best, X = math.inf if R else 0, R
        while X:
            if X & R & -R and cut[X] < best:
                best = min(best, max(branch(v, X), hang(v, R ^ X)))
            X = (X - 1) & R
        return best

    return hang(0, (1 << n) - 2)


def optimum(graph):
    return stc_by_subsets(graph.n, edges_of(graph))


def each_way(edges, tree, demands):
    """For each tree edge, the demands that go from its first end to its second, and back."""
    for e in tree:
        shore = component(edges[e][0], [edges[f][:2] for f in tree if f != e])
        forth = sum(amount for u, v, amount in demands if u in shore and v not in shore)
        yield forth, sum(amount for u, v, amount in demands if v in shore and u not in shore)


def ratios(edges, tree, capacities, demands, duplex=False):
    """Each tree edge's load over its capacity, where None is no limit; `demands` are triples."""
    carried = map(max if duplex else sum, each_way(edges, tree, demands))
    pairs = zip(tree, map(sum, zip(loads(edges, tree), carried, strict=True)), strict=True)
    return [0 if capacities[e] is None else Fraction(load) / capacities[e] for e, load in pairs]


def allowed_forests(edges, capacities, statuses):
    for tree in spanning_forests(edges):
        barred = (capacities[e] == 0 or statuses[e] == "excluded" for e in tree)
        if not any(barred) and all(e in tree for e, s in enumerate(statuses) if s == "included"):
            yield tree


def norm(values, p):
    peak = max(values, default=0)
    if p == math.inf or not peak:
        return peak
    return float(peak) * math.fsum(float(x / peak) ** p for x in values) ** (1 / p)


def general_optimum(edges, capacities, demands, statuses, p, duplex=False):
    """None if no tree is allowed."""
    forests = allowed_forests(edges, capacities, statuses)
    return min(
        (norm(ratios(edges, t, capacities, demands, duplex), p) for t in forests), default=None
    )
