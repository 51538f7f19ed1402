"""The definitions, computed the slow way. Nothing here uses the code under test."""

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
    """The (u, v, w1, w2) of an ArrayGraph."""
    columns = graph.tails, graph.heads, graph.w1, graph.w2
    return list(zip(*(column.tolist() for column in columns), strict=True))
