"""First the branches at the centre, as sets, and then any tree within each.

In expanders and in meshes of three dimensions those branches have the heaviest cuts, and swaps of
tree edges hardly change their shapes. If they are few, they are the parts of a partition. A part
need not touch the centre, since a thin path that leads there costs little. If they are many, they
are grown side by side.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import breadth_first, component_labels, shortest_paths
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, ArrayGraph, Floats, Ids, Mask
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.even_branches import even_branches
from nx_stc._core.strategies.trees.annealing.partitions import Partitioner

# Tuned on random regular graphs of 200 to 20,000 vertices, and on meshes.
_LEAST_VERTICES, _MANY_BRANCHES, _MOST_PARTS = 80, 24, 32
_WORTH_OPENING, _HUGE = 50_000, 300_000  # edges
_UNEVEN = 5  # times the mean degree: with such hubs, the parts are not alike
_HUB = 0.1, 0.4  # of the best congestion; the least degree of a hub is drawn from this range
_EXPANDING = 0.1  # of all weight, between the branches of the best tree
_SOLID = 0.2  # times m^(2/3) edges in the busiest cut; in the plane there are about m^(1/2)


def _most_branches(graph: ArrayGraph) -> int:
    return int(np.diff(graph.adjacency.offsets).max())


def _may_be_expander(problem: Problem) -> bool:
    return _EXPANDING * problem.graph.w1.sum() < problem.upper * _most_branches(problem.graph) / 2


def suits_growing(problem: Problem) -> bool:
    graph = problem.graph
    has_many = graph.n >= _LEAST_VERTICES and _most_branches(graph) > _MANY_BRANCHES
    return graph.is_plain and has_many and _may_be_expander(problem)


def suits_partitioning(problem: Problem, is_rough: bool) -> bool:
    """A tree that `is_rough`, and not yet annealed, tells less, and only of a huge graph."""
    graph = problem.graph
    if is_rough and graph.m < _HUGE:
        return False
    most = min(3 * _MOST_PARTS, _UNEVEN * 2 * graph.m / graph.n)
    has_few = graph.n >= _LEAST_VERTICES and _most_branches(graph) <= most
    is_solid = problem.upper > (1 + is_rough) * _SOLID * graph.m ** (2 / 3) * graph.mean_weight > 0
    has_choice = np.count_nonzero(graph.surcharge) < graph.m / 10  # the parts cannot see surcharges
    return bool(graph.is_plain and has_choice and has_few and is_solid)


def even_branch_steps(problem: Problem) -> Steps:
    """On the whole graph, since a huge one takes seconds to split into blocks."""
    graph = problem.graph
    if graph.m > _WORTH_OPENING and _most_branches(graph) > _MANY_BRANCHES:
        centre = int(np.diff(graph.adjacency.offsets).argmax())
        grown_first = np.r_[even_branches(graph, centre, problem.question.seed), problem.tree]
        problem.offer(greedy_forest(graph.n, graph.tails, graph.heads, grown_first))
    yield from ()


def grown_tree(
    problem: Problem, work: int, noise: np.random.Generator, attempt: int
) -> Generator[int, None, Ids]:
    """The first attempts are at the vertex of highest degree, and later ones at others too.

    A hub fills much of a branch, so mostly each first gets a light path of its own from the centre.
    """
    graph = problem.graph
    offsets, neighbors, _ = graph.adjacency
    by_degree = np.argsort(-np.diff(offsets), kind="stable")
    centre = int(by_degree[int(min(max(1, attempt), graph.n) ** noise.random()) - 1])
    is_hub = graph.degrees > noise.uniform(*_HUB) * problem.upper
    most = min(offsets[centre + 1] - offsets[centre], work // (100 * graph.m)) * (attempt % 3 > 0)
    hubs = by_degree[is_hub[by_degree] & (by_degree != centre)][:most]
    lengths, paths = _path_lengths(graph, noise), []
    is_taken = np.isin(graph.vertices(), [centre, *hubs])
    for hub in hubs.tolist():
        path = _path(graph, hub, graph.vertices() == centre, lengths, is_taken)
        if not is_taken[path[1:-1]].any():
            is_taken[path] = True
            rows = (neighbors[offsets[u] : offsets[u + 1]] for u in path[:-1])
            paths.append(
                offsets[path[:-1]]
                + [(row == v).argmax() for row, v in zip(rows, path[1:], strict=True)]
            )
        yield 50_000 + 100 * graph.m
    return even_branches(graph, centre, int(noise.integers(2**63)), paths)


def tree_by_parts(
    problem: Problem, work: int, noise: np.random.Generator
) -> Generator[int, None, tuple[Ids, int]]:
    """A tree of shortest paths within the parts, and its root."""
    graph, counts = problem.graph, np.diff(problem.graph.adjacency.offsets)
    is_mesh = _EXPANDING * graph.w1.sum() > problem.upper * np.median(counts) / 2
    # Some vertex near the middle must have an edge for each part.
    sample = noise.choice(counts, int(graph.n ** noise.uniform(0.5, 1))) if is_mesh else counts
    count = min(int(sample.max()), _MOST_PARTS)
    partitioner = Partitioner(graph, count, is_mesh, noise)
    parts = (yield from partitioner.partition(work)).parts
    root, heads, pinned = yield from _join_at_a_root(graph, parts, count, noise)
    parts = (
        yield from partitioner.settled(parts, min(work // 8, 100 * graph.m + 10**7), 0.25, pinned)
    ).parts
    is_top = (graph.tails == root) | (graph.heads == root)
    is_usable = (parts[graph.tails] == parts[graph.heads]) | (
        is_top & np.isin(graph.ends(), heads).any(axis=1)
    )
    usable = np.flatnonzero(is_usable).astype(np.int32)
    # Breadth-first trees have smoother cuts than others. A stray piece hangs from any neighbour.
    first = np.r_[
        usable[breadth_first(graph.edge_graph(usable), root)[0]],
        np.flatnonzero(~is_top),
        np.flatnonzero(is_top),
    ]
    yield 100_000 + 100 * graph.m
    return greedy_forest(graph.n, graph.tails, graph.heads, first.astype(np.int32)), root


def _join_at_a_root(
    graph: ArrayGraph, parts: Ids, count: int, noise: np.random.Generator
) -> Generator[int, None, tuple[int, Ids, Ids]]:
    """Give each part a path from a root near them all. Return it, the heads, and all the paths."""
    from scipy.optimize import linear_sum_assignment

    pieces = component_labels(graph.edge_graph(parts[graph.tails] == parts[graph.heads]))
    lengths = _path_lengths(graph, noise)
    bulks = [
        pieces == np.bincount(pieces[parts == part], minlength=1).argmax() for part in range(count)
    ]
    squares = np.empty((count, graph.n), np.float32)
    for part, is_bulk in enumerate(bulks):
        outside = lengths * ~(is_bulk[graph.tails] & is_bulk[graph.heads])
        squares[part] = (
            shortest_paths(graph, int(is_bulk.argmax()), outside)[2] / lengths.max()
        ) ** 2
        yield 50_000 + 80 * graph.m
    offsets, neighbors, _ = graph.adjacency
    root = int(np.where(np.diff(offsets) < count, np.inf, squares.sum(axis=0)).argmin())
    beside = np.unique(neighbors[offsets[root] : offsets[root + 1]])
    headed, places = linear_sum_assignment(squares[:, beside])
    heads = beside[places]
    parts[root], parts[heads] = count, headed
    is_pinned = np.isin(graph.vertices(), [root, *heads])
    for head in heads[np.argsort(-squares[headed, heads])].tolist():
        if not bulks[parts[head]][head]:
            path = _path(graph, head, bulks[parts[head]], lengths, is_pinned)
            path = path[~is_pinned[path]]
            parts[path], is_pinned[path] = parts[head], True
            yield 50_000 + 100 * graph.m
    return root, heads, np.flatnonzero(is_pinned).astype(np.int32)


def _path(graph: ArrayGraph, start: int, is_goal: Mask, lengths: Floats, is_taken: Mask) -> Ids:
    """The vertices of a shortest path, backwards. It avoids those that are taken, if it can."""
    detours = graph.n * lengths.max() * (1.0 * is_taken[graph.tails] + is_taken[graph.heads])
    tree, order, _ = shortest_paths(graph, start, lengths + detours)
    path, position = [order[is_goal[order].argmax()]], np.argsort(order)
    while (v := path[-1]) != start:
        path.append(v ^ graph.tails[edge := tree[position[v] - 1]] ^ graph.heads[edge])
    return np.array(path, np.int32)


def _path_lengths(graph: ArrayGraph, noise: np.random.Generator) -> Floats:
    """A thin path adds the degrees of its vertices to a cut."""
    costs = noise.uniform(1, 1.2, graph.n) * (1.0 + graph.degrees)
    return costs[graph.tails] + costs[graph.heads]


def fenced(graph: Instance, tree: Ids, root: int) -> tuple[Instance, int]:
    """The graph in which no light tree joins two branches at `root`; and their heaviest cut."""
    is_top = (graph.tails == root) | (graph.heads == root)
    branches = component_labels(graph.edge_graph(tree[~is_top[tree]]))
    is_fence = (branches[graph.tails] != branches[graph.heads]) & ~is_top
    loads = graph.loads(tree)
    fence = min(int(loads.max()), MAX_TOTAL_WEIGHT - int(graph.w2.sum()))
    return replace(graph, w2=graph.w2 + max(0, fence) * is_fence), int(loads[is_top[tree]].max())
