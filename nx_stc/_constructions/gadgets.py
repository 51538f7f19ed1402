"""The flower, the bottleneck and the double-weight gadget."""

import cmath
from typing import NamedTuple

import numpy as np

from nx_stc._constructions.blueprint import Blueprint, Sketch, check_size, pairs, whole_number
from nx_stc._core.model.graph import Floats, Ids, Mask


class Flower(NamedTuple):
    center: int
    terminals: list[int]
    tree: list[tuple[int, int]]


class Piece(NamedTuple):
    """An unweighted gadget. The edges that are `in_tree` make the paper's spanning tree."""

    ends: Ids
    in_tree: Mask
    positions: Floats


def add_flower(sketch: Sketch, size: int, k: int, middle: complex = 0, radius: float = 1) -> Flower:
    def ring(role: str, share: float, shift: float) -> list[int]:
        angles = (2 * cmath.pi * (i + shift) / size for i in range(size))
        return [sketch.vertex(role, middle + cmath.rect(share * radius, a)) for a in angles]

    core, dummy, terminal = ring("core", 0.35, 0), ring("dummy", 0.65, 0), ring("terminal", 1, 0.5)
    tree = [sketch.edge(core[0], dummy[0])]
    for i in range(size):
        tree.append(sketch.edge(terminal[i], dummy[i]))
        after = (i + 1) % size
        onward = [sketch.edge(core[i], core[after]), sketch.edge(terminal[i], dummy[after])]
        if after:
            tree += onward
            sketch.edge(core[after], dummy[after], 1, k - 1)
    return Flower(core[0], terminal, tree)


def flower(terminals: int, k: int, max_edges: float | None) -> Blueprint:
    terminals, k = whole_number("terminals", terminals, 3), whole_number("k", k, 2)
    check_size(3 * terminals, 4 * terminals, max_edges)
    sketch = Sketch()
    return sketch.blueprint(k=k, **add_flower(sketch, terminals, k)._asdict())


def wall_size(w: int) -> tuple[int, int]:
    return 2 * w * (w - 1), 3 * w * w - 4 * w


def wall(w: int) -> Piece:
    """B(w): w - 1 slanted rows of w - 1 bricks. Its gates are its first and last vertex."""
    lines = np.arange(w)
    first_x = np.maximum(lines - 1, 0)
    lengths = np.where((lines == 0) | (lines == w - 1), w, 2 * w)
    start = np.r_[0, lengths.cumsum()]
    y = np.repeat(lines, lengths)
    place = np.arange(len(y)) - start[y]
    is_border = (y == 0) | (y == w - 1)
    x = first_x[y] + place * np.where(is_border, 2, 1)

    # The tree keeps the middle line or lines; above and below, it only runs up and down.
    middle = (w - 1) // 2
    left = np.flatnonzero(y[:-1] == y[1:])
    is_cut = (
        (y[left] < middle) & ((x[left] - y[left]) % 2 == 0) & (x[left] - y[left] <= 2 * (w - 2))
    )
    is_cut = is_cut | is_cut[::-1]  # the wall is the same after a half turn

    row, column = np.divmod(np.arange(w * (w - 1)), w)
    below = start[row] + np.where(row == 0, column, 2 * column + 1)
    above = start[row + 1] + np.where(row == w - 2, column, 2 * column)
    is_kept = (row != middle) | (column == w // 2) | (w % 2 == 1)
    ends = np.r_[np.c_[left, left + 1], np.c_[below, above]].astype(np.int32)
    return Piece(ends, np.r_[~is_cut, is_kept], np.c_[x, y].astype(float))


def bottleneck(w: int, max_edges: float | None) -> Blueprint:
    w = whole_number("w", w, 2)
    check_size(*wall_size(w), max_edges)
    piece = wall(w)
    n = len(piece.positions)
    return Blueprint(
        n,
        piece.ends,
        {"role": ["gate", *["wall"] * (n - 2), "gate"], "pos": pairs(piece.positions)},
        graph_data={"gates": (0, n - 1), "tree": pairs(piece.ends[piece.in_tree])},
    )


def inner_size(a: int, b: int) -> tuple[int, int]:
    """The vertices of W(a, b) other than its ports, and its edges."""
    nodes, edges = wall_size(b - a + 1) if a < b else (1, 0)
    return a * nodes, a * (edges + 2)


def inner_roles(a: int, b: int) -> list[str]:
    return a * (["gate", *["wall"] * (wall_size(b - a + 1)[0] - 2), "gate"] if a < b else ["path"])


def double_weight_piece(a: int, b: int) -> Piece:
    """W(a, b), with the ports 0 and 1. Its last edge is the one that joins them in the tree."""
    if a < b:
        one = wall(b - a + 1)
    else:
        one = Piece(np.empty((0, 2), np.int32), np.empty(0, bool), np.zeros((1, 2)))
    size, (width, height) = len(one.positions), one.positions.max(axis=0)
    firsts = 2 + size * np.arange(a)
    ends = np.r_[
        (one.ends + firsts[:, None, None]).reshape(-1, 2),
        np.c_[np.zeros(a, int), firsts],
        np.c_[firsts + size - 1, np.ones(a, int)],
    ]
    in_tree = np.r_[np.tile(one.in_tree, a), np.ones(a, bool), np.arange(a) == a - 1]
    lifts = (height + 1.5) * np.arange(a)
    stacked = one.positions + np.c_[np.zeros(a), lifts][:, None]
    margin = 2 + lifts[-1] / 3
    ports = [[-margin, lifts.mean()], [width + margin, lifts.mean() + height]]
    return Piece(ends.astype(np.int32), in_tree, np.r_[ports, stacked.reshape(-1, 2)])


def double_weight(a: int, b: int, max_edges: float | None) -> Blueprint:
    a = whole_number("a", a, 1)
    b = whole_number("b", b, a)
    nodes, edges = inner_size(a, b)
    check_size(nodes + 2, edges, max_edges)
    piece = double_weight_piece(a, b)
    return Blueprint(
        nodes + 2,
        piece.ends,
        {"role": ["port", "port", *inner_roles(a, b)], "pos": pairs(piece.positions)},
        graph_data={"ports": (0, 1), "tree": pairs(piece.ends[piece.in_tree])},
    )
