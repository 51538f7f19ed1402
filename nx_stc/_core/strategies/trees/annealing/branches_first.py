"""Trees for expanders: first the branches at the centre, as sets, and then any tree within each.

There those branches have the heaviest cuts. If they are few, a light part is connected or nearly
so, and the parts are annealed: moving one vertex is far cheaper than a move of the tree, and no
subtree holds it back. If they are many, they are grown side by side.
"""

import math
from collections.abc import Generator

import numpy as np

from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import component_labels, shortest_paths
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.trees.annealing.even_branches import even_branches
from nx_stc._core.strategies.trees.annealing.parts import PartAnnealer

# Tuned on random regular graphs of 200 to 20,000 vertices.
_LEAST_VERTICES, _MOST_ANNEALED = 80, 24
_WORTH_OPENING = 50_000  # edges
_EXPANDING = 0.1  # of all weight, between the branches of the best tree
_HOT, _COOLING, _LEAST_STEPS = 0.48, 3, 30  # the first times the root of the mean onward degree


def may_be_expander(problem: Problem) -> bool:
    graph = problem.graph
    if not graph.is_plain or graph.n < _LEAST_VERTICES:
        return False
    branches = int(np.diff(graph.adjacency.offsets).max())
    return 0 < _EXPANDING * graph.w1.sum() < problem.upper * branches / 2


def has_many_branches(graph: ArrayGraph) -> bool:
    return np.diff(graph.adjacency.offsets).max() > _MOST_ANNEALED


def even_branch_steps(problem: Problem) -> Steps:
    """On the whole graph, since a huge one takes seconds to split into blocks."""
    graph = problem.graph
    if graph.m > _WORTH_OPENING and has_many_branches(graph):
        centre = int(np.diff(graph.adjacency.offsets).argmax())
        grown_first = np.r_[even_branches(graph, centre, problem.question.seed), problem.tree]
        problem.offer(greedy_forest(graph.n, graph.tails, graph.heads, grown_first))
    yield from ()


def tree_by_branches(
    problem: Problem, work: int, noise: np.random.Generator, attempt: int
) -> Generator[int, None, Ids]:
    """The first attempts are at the vertex of highest degree, and later ones at others too."""
    graph = problem.graph
    if not has_many_branches(graph):
        return (yield from _tree_by_annealed_parts(problem, work, noise))
    by_degree = np.argsort(-np.diff(graph.adjacency.offsets), kind="stable")
    centre = by_degree[int(min(1 + attempt, graph.n) ** noise.random()) - 1]
    tree = even_branches(graph, centre, int(noise.integers(2**63)))
    yield 50_000 + 200 * graph.m
    return tree


def _tree_by_annealed_parts(
    problem: Problem, work: int, noise: np.random.Generator
) -> Generator[int, None, Ids]:
    graph = problem.graph
    offsets, neighbors, _ = graph.adjacency
    centre = int((np.diff(offsets) + noise.random(graph.n)).argmax())
    roots = np.unique(neighbors[offsets[centre] : offsets[centre + 1]])
    annealer = PartAnnealer(graph, centre, roots, int(noise.integers(2**63)))
    yield 100_000 + 100 * graph.n
    hot = _HOT * math.sqrt(2 * graph.m / graph.n - 1) * graph.w1.mean()
    steps = max(_LEAST_STEPS, work // problem.quantum)
    for step in range(steps):
        yield 10_000 + annealer.anneal(work // steps, hot / _COOLING ** (step / steps))
    parts = annealer.parts()
    for root in roots.tolist():
        _join_to_its_part(graph, parts, root, np.r_[roots, centre])
        yield 50_000 + 100 * graph.m
    is_between = parts[graph.tails] != parts[graph.heads]
    return shortest_paths(graph, centre, noise.uniform(1, 2, graph.m) + 2 * graph.n * is_between)[0]


def _join_to_its_part(graph: ArrayGraph, parts: Ids, root: int, pinned: Ids) -> None:
    """If the root is cut off from the bulk of its part, that takes over a shortest path."""
    is_own = parts == parts[root]
    pieces = component_labels(graph.edge_graph(is_own[graph.tails] & is_own[graph.heads]))
    is_bulk = pieces == np.bincount(pieces[is_own]).argmax()
    if is_bulk[root]:
        return
    is_pinned = np.isin(graph.ends(), pinned[pinned != root]).any(axis=1)
    tree, order, _ = shortest_paths(graph, root, np.where(is_pinned, float(graph.n), 1.0))
    v, position = order[is_bulk[order].argmax()], np.argsort(order)
    while v != root:
        parts[v] = parts[root]
        v ^= graph.tails[edge := tree[position[v] - 1]] ^ graph.heads[edge]
