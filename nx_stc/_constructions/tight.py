"""Random graphs whose edge connectivity and stc are both k.

A graph grows by small such pieces, in two ways that keep both numbers. A piece is *glued* at a
vertex, or it *replaces* a tree leaf: the leaf and one vertex of the piece, each of degree k, are
deleted, and their edges are paired, tree edge with tree edge. Gluing makes cactus nodes that hold
a vertex, replacing makes empty ones, and rings make cycles.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from random import Random

import numpy as np

from nx_stc._constructions.blueprint import Blueprint, check_size, whole_number


@dataclass(eq=False)
class _Edge:
    ends: list[int]
    in_tree: bool = False


def _bundle(u: int, v: int, count: int, in_tree: bool) -> list[_Edge]:
    return [_Edge([u, v], in_tree and i == 0) for i in range(count)]


def _random_piece(size: int, k: int, rng: Random, gap_at_zero: bool) -> list[_Edge]:
    """A piece of at most `size` vertices, in which vertex 0 has degree k."""
    shape = rng.choice(["bundle", "ring", "ring", "wheel", "wheel", "clique"])
    if shape == "ring" and k % 2 == 0 and size >= 3:
        gap = 0 if gap_at_zero else rng.randrange(size)
        return [e for v in range(size) for e in _bundle(v, (v + 1) % size, k // 2, v != gap)]
    if shape == "wheel" and k >= 3 and size >= 4:
        centre = size - 1
        rim = rng.randint(1, (k - -(-k // centre)) // 2)  # the spokes must add up to k or more
        spokes = [e for v in range(centre) for e in _bundle(v, centre, k - 2 * rim, True)]
        return spokes + [e for v in range(centre) for e in _bundle(v, (v + 1) % centre, rim, False)]
    if shape == "clique" and size > k:
        return [_Edge([u, v], v == k) for u, v in combinations(range(k + 1), 2)]
    return _bundle(0, 1, k, True)


def random_tight(n: int, k: int, rng: Random, max_edges: float | None) -> Blueprint:
    n, k = whole_number("n", n, 2), whole_number("k", k, 1)
    check_size(n, (n - 1) * k, max_edges, is_exact=False)  # each is in a cut of the tree
    edges = _bundle(0, 1, k, True)
    at: dict[int, list[_Edge]] = defaultdict(list, {0: list(edges), 1: list(edges)})
    count = 2
    longest, reach, replacing = rng.choice([4, 7, 20]), rng.choice([2, 10, n]), rng.random() ** 0.5
    while count < n:
        host = rng.randrange(max(0, count - reach), count)
        size = min(rng.randint(3, longest), n - count + 1)
        stems = [e for e in at[host] if e.in_tree] if len(at[host]) == k else []
        if len(stems) == 1 and rng.random() < replacing:
            # A piece with two tree edges at vertex 0 needs two edges from the leaf's parent.
            rng.shuffle(at[host])
            parent = sum(stems[0].ends) - host
            old = sorted(at[host], key=lambda e: (not e.in_tree, parent not in e.ends))
            piece = _random_piece(size + 1, k, rng, k == 1 or parent not in old[1].ends)
            label = [-1, host, *range(count, count + size)]
            at[host] = []
            cut = sorted((e for e in piece if 0 in e.ends), key=lambda e: not e.in_tree)
            for kept, dropped in zip(old, cut, strict=True):
                inner = label[sum(dropped.ends)]
                kept.ends[kept.ends.index(host)], kept.in_tree = inner, dropped.in_tree
                at[inner].append(kept)
            piece = [e for e in piece if 0 not in e.ends]
        else:
            piece, label = _random_piece(size, k, rng, False), [host, *range(count, count + size)]
        for edge in piece:
            edge.ends = [label[v] for v in edge.ends]
            for v in edge.ends:
                at[v].append(edge)
        edges += piece
        count = len(at)

    shuffled = np.array(rng.sample(range(n), n), np.int32)
    rng.shuffle(edges)
    ends = shuffled[np.array([edge.ends for edge in edges])]
    tree = [(u, v) for (u, v), edge in zip(ends.tolist(), edges, strict=True) if edge.in_tree]
    return Blueprint(n, ends, graph_data={"k": k, "tree": tree})
