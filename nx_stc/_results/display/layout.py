"""Where to draw each vertex."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_stc._common.types import Attributes, Column, Positions
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.graph import ArrayGraph, Floats
from nx_stc._problem.problem import UserProblem
from nx_stc._results.display.rooted import Rooted

_PLANE = ("x", "y"), ("X", "Y")
_GLOBE = ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"), ("Longitude", "Latitude")
_MOST_FOR_SPRINGS = 2000


class Coordinates(NamedTuple):
    """`guessed` vertices had none, and are put next to a neighbour."""

    xy: Floats
    are_degrees: bool = False
    guessed: int = 0

    def flattened(self) -> Floats:
        """So that a kilometre is as long to the east as to the north."""
        if not self.are_degrees or np.abs(self.xy[:, 1]).max() >= 90:
            return self.xy
        return self.xy * [np.cos(np.radians(self.xy[:, 1].mean())), 1]


def given_coordinates(problem: UserProblem, pos: Positions | None) -> Coordinates | None:
    """From `pos`, or else from the attributes of the nodes."""
    if pos is None:
        return coordinates_in(problem.source.node_data(), problem.links)
    listed = list(map(pos.get, problem.names.nodes) if isinstance(pos, Mapping) else pos)
    points = _as_points(listed)
    if len(points) != problem.links.n or np.isnan(points).any():
        raise ValueError("pos must give two finite coordinates for every node")
    return Coordinates(points)


def coordinates_in(rows: Sequence[Attributes], graph: ArrayGraph) -> Coordinates | None:
    """The attributes that place most vertices, if those are at least half."""
    best, names = None, set().union(*rows)
    for keys in ("pos",), *_PLANE, *_GLOBE:
        if not names.issuperset(keys):
            continue
        pairs = [row.get("pos") if len(keys) == 1 else list(map(row.get, keys)) for row in rows]
        points = _as_points(pairs)
        known = points[~np.isnan(points[:, 0])]
        is_usable = 2 * len(known) >= len(rows) and np.ptp(known, axis=0).any()
        if is_usable and (best is None or len(rows) - len(known) < best.guessed):
            best = Coordinates(points, keys in _GLOBE, len(rows) - len(known))
    return best._replace(xy=_completed(best.xy, graph)) if best and best.guessed else best


def _as_points(values: Column) -> Floats:
    """With NaN for what is not two finite numbers."""

    def point(value: Any) -> tuple[float, float]:
        if isinstance(value, str | bytes):  # "12" is no point
            return np.nan, np.nan
        try:
            x, y = value
            return float(x), float(y)
        except (TypeError, ValueError, OverflowError):
            return np.nan, np.nan

    points = np.array(list(map(point, values))).reshape(-1, 2)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points


def _completed(points: Floats, graph: ArrayGraph) -> Floats:
    """Each missing point goes a short step from the one before it on a path from a known one."""
    known = np.flatnonzero(~np.isnan(points[:, 0]))
    ends = np.r_[graph.ends(), np.c_[np.full(len(known), graph.n), known]]
    joined, xy = ArrayGraph.from_edges(graph.n + 1, ends), points.copy()
    step = np.ptp(points[known], axis=0).max() / np.sqrt(graph.n) / 3
    turns = np.random.default_rng(0).uniform(0, 2 * np.pi, graph.n)
    edges, order, distance = breadth_first(joined, graph.n)
    parents = dict(zip(order[distance[order] > 0].tolist(), edges.tolist(), strict=True))
    corner = points[known].min(axis=0)  # for a component without any
    for v in order[1 + len(known) :].tolist():
        near = xy[ends[parents[v]].sum() - v] if v in parents else corner
        xy[v] = near + step * np.array([np.cos(turns[v]), np.sin(turns[v])])
    return xy


def graph_layout(graph: ArrayGraph) -> Floats:
    """Distances to a few far-flung vertices, projected to the plane; then springs if affordable."""
    import igraph

    columns, nearest, far = [], np.full(graph.n, graph.n), 0
    for _ in range(30):
        columns.append(breadth_first(graph, far)[2])
        nearest = np.minimum(nearest, columns[-1])
        far = int(nearest.argmax())
    distances = np.array(columns, float).T
    distances -= distances.mean(axis=0)
    xy = distances @ np.linalg.eigh(distances.T @ distances)[1][:, :-3:-1]
    xy += np.random.default_rng(0).normal(0, 0.3, xy.shape)
    if graph.n > _MOST_FOR_SPRINGS:
        return xy
    G = igraph.Graph(graph.n, graph.ends().tolist())
    seed = xy * (np.sqrt(graph.n) / 2 / np.abs(xy).max())
    return np.array(G.layout_kamada_kawai(seed=seed.tolist()).coords)


def radial_layout(rooted: Rooted) -> Floats:
    """The root is in the middle, and each branch has an angle in proportion to its size."""
    angles = 2 * np.pi * (rooted.rank + rooted.size / 2) / len(rooted.rank)
    radii = rooted.depth + (np.count_nonzero(rooted.depth == 0) > 1)
    return radii[:, None] ** 0.75 * np.c_[np.cos(angles), np.sin(angles)]


def is_tangle(xy: Floats, graph: ArrayGraph) -> bool:
    """Whether so many edges are so long that a tree would be lost, as in a social network."""
    if graph.n <= 200 or not graph.m:
        return False
    lengths = np.hypot(*(xy[graph.tails] - xy[graph.heads]).T)
    spread = np.median(np.hypot(*(xy - np.median(xy, axis=0)).T))
    return bool(np.median(lengths) > spread / 4)


def tree_layout(graph: ArrayGraph, rooted: Rooted) -> Floats:
    """For a graph without coordinates: whichever shows its tree better."""
    xy = graph_layout(graph)
    return radial_layout(rooted) if is_tangle(xy, graph) else xy
