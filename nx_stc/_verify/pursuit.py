"""Rechecking that the robber of a pursuit escapes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import and_, or_
from typing import TypeAlias

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, rows, wholes
from nx_stc._verify.limits import Allowance, require_memory, require_passes

#: For each vertex, its edges as (the other end, the edge's number).
Board: TypeAlias = list[list[tuple[int, int]]]


def board_of(size: int, edges: Sequence[Sequence[int]]) -> Board:
    board: Board = [[] for _ in range(size)]
    for e, (u, v) in enumerate(edges):
        board[u].append((v, e))
        board[v].append((u, e))
    return board


def require_escape(
    allowance: Allowance,
    board: Board,
    edges: Sequence[Sequence[int]],
    evidence: Evidence,
    spot_of: Sequence[int],
    far_from: Callable[[list[int]], list[bool]],
    passes: int,
) -> None:
    """At each end of a post, each state of its cell needs a spot that every cell there has.

    A state is given by its cell and a place in `spot_of`. `far_from` marks a cell's far edges, and
    is expected to take so many `passes` over the board.
    """
    cell_of = wholes(evidence["cells"], WHOLE, "the cells")
    require(len(cell_of) == len(edges), "each edge needs a cell")
    starts = rows(evidence["states"], (WHOLE, range(len(spot_of))), "the states")
    posts, spots = defaultdict(list), defaultdict(list)
    for e, cell in enumerate(cell_of):
        posts[cell].append(e)
    for cell, place in starts:
        spots[cell].append(spot_of[place])
    require(posts.keys() == spots.keys(), "each cell needs a state")
    require_passes(passes * len(posts), len(edges))
    require_memory(len(starts) * len(board) // 7)
    set_work = 1 + len(board) // 4096

    @cache  # and only when they are needed, so that a robber who is caught is caught early
    def states_of(cell: int) -> tuple[list[int], int]:
        """With their union."""
        allowance.spend(len(edges) + len(spots[cell]) * (len(board) // 64))
        taken = {v for e in posts[cell] for v in edges[e]}
        states = _states(board, taken, spots[cell], far_from(posts[cell]))
        return states, reduce(or_, states)

    for cells in dict.fromkeys(frozenset(cell_of[e] for _, e in links) for links in board):
        common = reduce(and_, (states_of(cell)[1] for cell in cells))
        states = [state for cell in cells for state in states_of(cell)[0]]
        allowance.spend(len(states) * set_work)
        require(all(state & common for state in states), "the robber is caught")


def _states(board: Board, taken: set[int], starts: list[int], is_far: list[bool]) -> list[int]:
    """Where far edges lead from each start, without touching `taken`, as sets of bits."""
    require(taken.isdisjoint(starts), "the robber stands beside the cop")
    is_seen, states = [False] * len(board), []
    for v in taken:
        is_seen[v] = True
    for start in starts:
        if is_seen[start]:
            continue
        is_seen[start], reached = True, [start]
        digits = bytearray(b"0") * len(board)
        for v in reached:
            digits[v] = 49  # "1"
            for u, e in board[v]:
                if is_far[e] and not is_seen[u]:
                    is_seen[u] = True
                    reached.append(u)
        states.append(int(digits, 2))
    return states
