"""The number of a block's trees where the limit rules none out."""

import heapq
from collections import Counter
from collections.abc import Generator
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.restriction import cut_rooms


def has_room_for_all(graph: Instance, limit: int) -> bool:
    """An edge's cut lacks at least the other n - 2 edges of its tree."""
    rooms = cut_rooms(graph, limit)
    heaviest = int(np.sort(graph.w1)[graph.n - 2 :].sum())
    heaviest += int(graph.amounts.sum(axis=0).max()) * (1 + graph.is_duplex)
    return bool(((rooms >= heaviest) | (rooms < 0)).all())


def all_trees(graph: Instance, limit: int) -> Generator[int, None, int]:
    """The determinant of Kirchhoff's theorem, by eliminating a vertex of least degree at a time."""
    included = np.zeros(graph.m, bool) if graph.included is None else graph.included
    part = component_labels(graph.edge_graph(included))
    rows: dict[int, Any] = {v: Counter() for v in part.tolist()}
    for u, v in part[graph.ends()[cut_rooms(graph, limit) >= 0]].tolist():
        if u != v:
            rows[u][v] = rows[v][u] = rows[u][v] + 1
    count, heap = Fraction(1), sorted((len(row), v) for v, row in rows.items())
    while len(rows) > 1:
        size, v = heapq.heappop(heap)
        if v in rows and size == len(rows[v]):
            row = rows.pop(v)
            count *= (degree := sum(row.values()))
            for a, b in combinations(row, 2):
                rows[a][b] = rows[b][a] = rows[a][b] + Fraction(row[a] * row[b], degree)
                yield 5000
            for u in row:
                del rows[u][v]
                heapq.heappush(heap, (len(rows[u]), u))
    return int(count)
