"""Pictures of trees, gadgets and cacti, with Matplotlib."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from nx_stc._api.minimum_cuts import Cactus
from nx_stc._core.kernels.evaluate import net_flows
from nx_stc._core.kernels.paths import breadth_first, reachable
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids
from nx_stc._inputs import Model, Source, read
from nx_stc._inputs.feeder import FeederSource
from nx_stc._result import Result, load_tree
from nx_stc._verify.format import norm_name

_MOST_LABELS = 40
_COORDINATES = ("x", "y"), ("lon", "lat"), ("longitude", "latitude"), ("Longitude", "Latitude")
_GREY, _INK, _RED = "#c3c7cc", "#33373d", "#d7191c"


def draw(
    G: Any,
    tree_or_result: Any = None,
    ax: Any = None,
    *,
    pos: Any = None,
    weight: Any = None,
    tree_weight: Any = None,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
) -> Any:
    """Draw `G` with a spanning tree coloured by congestion, and return the Matplotlib axes.

    The busiest tree edge and the other edges of its cut are red. Without a tree, nodes are coloured
    by their ``role`` and double-weighted edges are dashed, which suits the gadgets. A result of
    :func:`least_loss_tree` shows the size of each line's flow, the sources and the open lines.

    Parameters
    ----------
    G : graph
    tree_or_result : Result, graph or iterable of edges, optional
        A Result brings the weights and the model that it was solved for.
    ax : Matplotlib axes, optional
    pos : dict or sequence, optional
        Positions by node. By default the node attributes ``pos``, ``x`` and ``y``, or ``lon`` and
        ``lat``, if all nodes have them; otherwise a force-directed layout.
    weight, tree_weight, capacity, demands, duplex, partition, p : optional
        With capacities, the colours show utilisation. With `duplex`, arrows show the heavier way.
    """
    model = Model(weight, tree_weight, capacity, demands, partition, p, duplex)
    if tree_or_result is None:
        source, tree = read(G, model), None
    else:
        source, tree = load_tree(G, tree_or_result, model)
    shown = source.lines if isinstance(source, FeederSource) else source
    canvas = _Canvas(ax, shown.graph, _positions(shown, pos))
    if tree is None:
        _draw_roles(canvas, source)
    elif isinstance(source, FeederSource):
        _draw_feeder(canvas, source, tree)
    else:
        _draw_tree(canvas, source, tree)
    if isinstance(result := tree_or_result, Result):
        name, style = ("stc", ".12g") if source.scale.capacities is None else ("utilisation", ".1%")
        if source.scale.is_norm:
            name, style = norm_name(source.graph.p), ".6g"
        if isinstance(source, FeederSource):
            name, style = "loss", ".6g"
        bounds = f"{result.lower:{style}} ≤ {name} ≤ " if not result.optimal else f"{name} = "
        canvas.ax.set_title(f"{bounds}{result.upper:{style}}")
    if source.graph.n <= _MOST_LABELS:
        canvas.label(list(map(str, source.nodes)))
    return canvas.finish()


def draw_cactus(cactus: Cactus, ax: Any = None) -> Any:
    """Draw a cactus of minimum cuts, its nodes labelled with their vertices; return the axes."""
    graph = read(cactus.graph).graph
    members = defaultdict(list)
    node_of = cactus.node_of
    for vertex, node in node_of.items() if isinstance(node_of, dict) else enumerate(node_of):
        members[node].append(str(vertex))
    canvas = _Canvas(ax, graph, _layout(graph))
    canvas.edges(np.arange(graph.m), color=_INK, linewidth=1.2)
    is_full = np.isin(np.arange(graph.n), list(members))
    canvas.nodes(is_full, 2, color="#2c7bb6", label="holds vertices")
    canvas.nodes(~is_full, 2, facecolor="white", edgecolor=_INK, label="empty")
    if graph.n <= _MOST_LABELS:
        groups = (members[node] for node in range(graph.n))
        canvas.label([", ".join(g) if len(g) <= 4 else f"{len(g)} vertices" for g in groups])
    canvas.ax.set_title(f"minimum cuts of weight {cactus.value:.12g}")
    return canvas.finish()


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError(
            "pictures need Matplotlib: run `python -m pip install matplotlib`"
        ) from None


class _Canvas:
    def __init__(self, ax: Any, graph: ArrayGraph, xy: Floats) -> None:
        require_matplotlib()
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        self.ax, self._xy = ax, xy
        self.scale = float(np.clip(3.2 / graph.n**0.28, 0.1, 1))  # finer lines for more nodes

        # Parallel edges fan out, so that each can be seen.
        start, end = (
            xy[np.minimum(graph.tails, graph.heads)],
            xy[np.maximum(graph.tails, graph.heads)],
        )
        seen: Counter[frozenset[int]] = Counter()
        bundles = list(map(frozenset, zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)))
        sizes, bend = Counter(bundles), np.zeros((graph.m, 1))
        for e, bundle in enumerate(bundles):
            bend[e] = (seen[bundle] - (sizes[bundle] - 1) / 2) / (sizes[bundle] + 1)
            seen[bundle] += 1
        t = np.linspace(0, 1, 9 if bend.any() else 2)[:, None, None]
        normal = (end - start)[:, ::-1] * [-1, 1]
        self._curves = (start + t * (end - start) + 1.6 * t * (1 - t) * bend * normal).swapaxes(
            0, 1
        )

    def edges(self, which: Any, linewidth: float, **style: Any) -> Any:
        from matplotlib.collections import LineCollection

        lines = LineCollection(list(self._curves[which]), linewidth=linewidth * self.scale, **style)
        return self.ax.add_collection(lines)

    def arrows(self, edges: Ids, tails: Ids, **style: Any) -> None:
        """At the middle of each of these edges, away from its tail."""
        curves = self._curves[edges]
        middles = (curves[:, curves.shape[1] // 2] + curves[:, ~(curves.shape[1] // 2)]) / 2
        along = curves[:, 0] + curves[:, -1] - 2 * self._xy[tails]
        along /= np.hypot(*along.T).clip(1e-300)[:, None]
        shape = {
            "headwidth": 4,
            "headlength": 5,
            "headaxislength": 4.5,
            "width": 0.035 * self.scale,
        }
        size = {"units": "inches", "scale_units": "inches", "scale": 5.7 / self.scale}
        self.ax.quiver(*middles.T, *along.T, angles="xy", pivot="mid", **shape, **size, **style)

    def nodes(self, which: Any, size: float, **style: Any) -> None:
        if len(points := self._xy[which]):
            self.ax.scatter(*points.T, s=20 * size * self.scale**3, zorder=5, **style)

    def label(self, names: list[str]) -> None:
        style = {"textcoords": "offset points", "fontsize": 8, "parse_math": False, "zorder": 6}
        for name, point in zip(names, self._xy, strict=True):
            self.ax.annotate(name, point, xytext=(4, 5), **style)

    def finish(self) -> Any:
        self.ax.set_aspect("equal", adjustable="datalim")
        self.ax.autoscale_view()
        self.ax.set_axis_off()
        if self.ax.get_legend_handles_labels()[0]:
            legend = self.ax.legend(
                loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=8
            )
            for entry in legend.get_texts():
                entry.set_parse_math(False)
        return self.ax


def _draw_tree(canvas: _Canvas, source: Source, tree: Ids) -> None:
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    graph, loads = source.graph, np.array(source.congestions(tree), float)
    if not len(tree):
        canvas.nodes(slice(None), 1, color=_INK)
        return
    worst = tree[loads.argmax()]
    forest = graph.edge_graph(tree[tree != worst])
    in_shore = reachable(forest, graph.tails[worst], np.ones(graph.n, bool))
    in_cut = in_shore[graph.tails] != in_shore[graph.heads]
    is_chord = ~np.isin(np.arange(graph.m), tree)

    canvas.edges([worst], 7, color=_RED, label="busiest edge", zorder=3)
    canvas.edges(is_chord & in_cut, 1.3, color=_RED, linestyle=(0, (3, 2)), label="its cut")
    canvas.edges(is_chord & ~in_cut, 0.9, color=_GREY, label="other edges", zorder=1)
    top = loads[np.isfinite(loads)].max(initial=0) or 1
    lines = canvas.edges(tree, 3, array=loads.clip(0, top), cmap="viridis", zorder=4)
    lines.set(capstyle="round", clim=(0, top))
    if graph.is_duplex:
        uneven = net_flows(graph, tree, graph.excess) != 0
        canvas.arrows(tree[uneven], source.busy_ends(tree)[0][uneven], color=_INK, zorder=5)
    canvas.nodes(in_shore, 1, color=_INK)
    canvas.nodes(~in_shore, 1, facecolor="white", edgecolor=_INK, linewidth=canvas.scale)
    colorbar = partial(canvas.ax.figure.colorbar, lines, ax=canvas.ax, shrink=0.7)
    if source.scale.capacities is None:
        colorbar(label="congestion", ticks=MaxNLocator(integer=not source.scale.is_float))
        canvas.ax.set_title(f"congestion {loads.max():.12g}")
    else:
        colorbar(label="utilisation", format=PercentFormatter(1))
        canvas.ax.set_title(f"utilisation {loads.max():.1%}")


def _draw_feeder(canvas: _Canvas, source: FeederSource, tree: Ids) -> None:
    closed, flows = source.kept[tree], np.abs(source.flows_and_losses(tree)[0])
    if (is_open := ~np.isin(np.arange(source.lines.graph.m), closed)).any():
        canvas.edges(is_open, 1.3, color=_RED, linestyle=(0, (3, 2)), label="open line")
    canvas.nodes(slice(None), 0.6, color=_INK)
    canvas.nodes(source.sources, 4 / canvas.scale**2, color=_INK, marker="s", label="source")
    if len(tree):
        lines = canvas.edges(closed, 3, array=flows, cmap="viridis", zorder=4)
        lines.set(capstyle="round", clim=(0, flows.max() or 1))
        canvas.ax.figure.colorbar(lines, ax=canvas.ax, shrink=0.7, label="apparent power")


def _draw_roles(canvas: _Canvas, source: Source) -> None:
    edges = source.edge_data(np.arange(source.graph.m, dtype=np.int32))
    is_double = np.array(
        [data.get("tree_weight", 0) > data.get("weight", 1) for data in edges], bool
    )
    is_double |= source.graph.surcharge > 0
    canvas.edges(~is_double, 1.2, color=_INK)
    if is_double.any():
        canvas.edges(is_double, 1.2, color=_RED, linestyle=(0, (3, 2)), label="double weight")
    roles = np.array([str(data.get("role") or "") for data in source.node_data()])
    for role in dict.fromkeys(roles):
        canvas.nodes(roles == role, 2, label=role)


def _positions(source: Source, pos: Any) -> Floats:
    if pos is None:
        rows = source.node_data()
        given = [[row.get("pos") for row in rows]]
        given += [[(row.get(x), row.get(y)) for row in rows] for x, y in _COORDINATES]
        for points in map(_as_points, given):
            if points is not None and np.ptp(points, axis=0).any():
                return points
        return _layout(source.graph)
    listed = [pos.get(node) for node in source.nodes] if isinstance(pos, Mapping) else list(pos)
    points = _as_points(listed)
    if points is None or len(points) != source.graph.n:
        raise ValueError("pos must give two finite coordinates for every node")
    return points


def _as_points(values: list[Any]) -> Floats | None:
    try:
        points = np.array(values, float)
    except (TypeError, ValueError):
        return None
    return points if points.shape[1:] == (2,) and np.isfinite(points).all() else None


def _layout(graph: ArrayGraph) -> Floats:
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
    if graph.n > 2000:
        return xy
    G = igraph.Graph(graph.n, graph.ends().tolist())
    seed = xy * (np.sqrt(graph.n) / 2 / np.abs(xy).max())
    return np.array(G.layout_kamada_kawai(seed=seed.tolist()).coords)
