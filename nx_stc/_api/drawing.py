"""Pictures of trees, gadgets and cacti, with Matplotlib."""

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import EllipsisType
from typing import Any

import numpy as np

from nx_stc._api.minimum_cuts import Cactus
from nx_stc._core.kernels.evaluate import net_flows
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids
from nx_stc._files.writing.values import NOT_IN_XML
from nx_stc._problem.loads import busy_ends
from nx_stc._problem.model import Model
from nx_stc._problem.problem import UserProblem, pose
from nx_stc._results.display.colours import GREY, HEAT, INK, RED
from nx_stc._results.display.layout import given_coordinates, graph_layout, tree_layout
from nx_stc._results.display.view import TreeView
from nx_stc._results.result import Result, load_tree

_MOST_LABELS = 40
_MOST_DOTS = 500  # more nodes would hide the colours of the edges


def draw(
    G: Any,
    tree_or_result: Any = None,
    ax: Any = None,
    *,
    pos: Any = None,
    weight: Any = ...,
    tree_weight: Any = ...,
    capacity: Any = ...,
    demands: Any = ...,
    duplex: bool | EllipsisType = ...,
    partition: Any = ...,
    p: float | EllipsisType = ...,
) -> Any:
    """Draw `G` with a spanning tree, in Matplotlib.

    A tree edge is darker the higher its congestion, and wider the more nodes lie beyond it, so
    the tree's trunk stands out. The busiest tree edge and the other edges of its cut are red. A
    result of :func:`least_loss_tree` shows the size of each line's flow, the sources and the open
    lines. Without a tree, nodes are coloured by their ``role`` and double-weighted edges are
    dashed, which suits the gadgets.

    Parameters
    ----------
    G : graph
    tree_or_result : Result, graph or iterable of edges, optional
        A Result brings the weights and the model that it was solved for.
    ax : Matplotlib axes, optional
        By default the current ones.
    pos : dict or sequence, optional
        Two coordinates for each node. By default the node attributes ``pos``, ``x`` and ``y``, or
        ``lon`` and ``lat``, if at least half of the nodes have them; the others are put next to a
        neighbour. Otherwise the graph is laid out by its distances, or where that would be a
        tangle, the tree is drawn in rings round its centroid.
    weight, tree_weight, capacity, demands, duplex, partition, p : optional
        As for :func:`write_tree`. With capacities, the colours show utilisation. With `duplex`,
        arrows show the heavier direction. The title has a Result's bounds only if they are about
        the problem that is drawn.

    Returns
    -------
    Matplotlib axes
        Those that were drawn on.

    Raises
    ------
    ImportError
        If Matplotlib is not installed.
    NetworkXError
        If the tree is not a spanning tree of `G`.
    ValueError
        If `pos` lacks a node.
    """
    view = None if tree_or_result is None else TreeView.of(*load_tree(G, tree_or_result, locals()))
    problem = pose(G, Model.of(locals())) if view is None else view.problem
    canvas = _Canvas(ax, problem.links, _positions(problem, pos, view))
    if view is None:
        _draw_roles(canvas, problem)
    elif problem.roots is not None:
        _draw_feeder(canvas, view, problem.roots)
    else:
        _draw_tree(canvas, view)
    with suppress(ValueError):  # nodes with one repr cannot be compared
        if view and isinstance(tree_or_result, Result) and tree_or_result._is_about(problem):
            canvas.ax.set_title(tree_or_result._verdict.formula)
    if problem.links.n <= _MOST_LABELS:
        canvas.label(list(map(str, problem.names.nodes)))
    return canvas.finish()


def draw_cactus(cactus: Cactus, ax: Any = None) -> Any:
    """Draw a cactus of minimum cuts, its nodes labelled with their vertices.

    Parameters
    ----------
    cactus : Cactus
        From :func:`minimum_cut_cactus`.
    ax : Matplotlib axes, optional
        By default the current ones.

    Returns
    -------
    Matplotlib axes
        Those that were drawn on.
    """
    graph = pose(cactus.graph).graph
    members = defaultdict(list)
    node_of = cactus.node_of
    for vertex, node in node_of.items() if isinstance(node_of, dict) else enumerate(node_of):
        members[node].append(str(vertex))
    canvas = _Canvas(ax, graph, graph_layout(graph))
    canvas.edges(np.arange(graph.m), color=INK, linewidth=1.2)
    is_full = np.isin(np.arange(graph.n), list(members))
    canvas.nodes(is_full, 2, color="#2c7bb6", label="holds vertices")
    canvas.nodes(~is_full, 2, facecolor="white", edgecolor=INK, label="empty")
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
            self.ax.annotate(_legible(name), point, xytext=(4, 5), **style)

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


def _legible(name: str) -> str:
    """No font has a control character, and no SVG file may."""
    return NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], name)


def _draw_tree(canvas: _Canvas, view: TreeView) -> None:
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    source, graph, tree = view.problem, view.problem.graph, view.tree
    if not len(tree):
        canvas.nodes(slice(None), 1, color=INK)
        return
    (worst,), chords = view.busiest(1), view.left_out
    is_beyond = view.rooted.is_below(worst)
    in_cut = is_beyond[graph.tails[chords]] != is_beyond[graph.heads[chords]]

    halo = (_trunk_widths(canvas, view)[worst] + 4) / canvas.scale
    canvas.edges([tree[worst]], halo, color=RED, label="busiest edge", zorder=3)
    canvas.edges(chords[in_cut], 1.3, color=RED, linestyle=(0, (3, 2)), label="its cut")
    faintness = float(np.clip(2 * graph.n / max(len(chords), 1), 0.05, 1) ** 2 * canvas.scale**0.5)
    canvas.edges(chords[~in_cut], 0.9, color=GREY, alpha=faintness, label="other edges", zorder=1)
    colorbar = _draw_trunk(canvas, view)
    if graph.is_duplex:
        uneven = net_flows(graph, tree, graph.excess) != 0
        style = {"color": "white", "edgecolor": INK, "linewidth": canvas.scale, "zorder": 5}
        canvas.arrows(tree[uneven], busy_ends(graph, tree)[0][uneven], **style)
    if graph.n <= _MOST_DOTS:
        canvas.nodes(~is_beyond, 1, color=INK)
        canvas.nodes(is_beyond, 1, facecolor="white", edgecolor=INK, linewidth=canvas.scale)
    if view.is_utilisation:
        colorbar(format=PercentFormatter(1))
        canvas.ax.set_title(f"utilisation {view.heat[worst]:.1%}")
    else:
        colorbar(ticks=MaxNLocator(integer=not source.scale.is_float))
        canvas.ax.set_title(f"congestion {view.heat[worst]:.12g}")


def _draw_feeder(canvas: _Canvas, view: TreeView, sources: Ids) -> None:
    if len(view.left_out):
        canvas.edges(view.left_out, 1.3, color=RED, linestyle=(0, (3, 2)), label="open line")
    if view.links.n <= _MOST_DOTS:
        canvas.nodes(slice(None), 0.6, color=INK)
    canvas.nodes(sources, 4 / canvas.scale**2, color=INK, marker="s", label="source")
    if len(view.edges):
        _draw_trunk(canvas, view)()


def _trunk_widths(canvas: _Canvas, view: TreeView) -> Floats:
    """In points. Twigs get finer in a larger graph, and the trunk does not."""
    return 2 * canvas.scale + 3.5 * view.rooted.thickness


def _draw_trunk(canvas: _Canvas, view: TreeView) -> Callable[..., Any]:
    """Draw the tree, and return a function that adds its colour bar."""
    from matplotlib.colors import LinearSegmentedColormap

    colours, top = LinearSegmentedColormap.from_list("nx-stc", HEAT), view.top_heat
    lines = canvas.edges(view.edges, 1, array=view.heat.clip(0, top), cmap=colours, zorder=4)
    lines.set(capstyle="round", clim=(0, top), linewidth=_trunk_widths(canvas, view))
    label = view.problem.words.heat
    return partial(canvas.ax.figure.colorbar, lines, ax=canvas.ax, shrink=0.7, label=label)


def _draw_roles(canvas: _Canvas, source: UserProblem) -> None:
    edges = source.source.edge_data(np.arange(source.links.m, dtype=np.int32))
    is_double = np.array(
        [data.get("tree_weight", 0) > data.get("weight", 1) for data in edges], bool
    )
    is_double |= source.graph.surcharge > 0
    canvas.edges(~is_double, 1.2, color=INK)
    if is_double.any():
        canvas.edges(is_double, 1.2, color=RED, linestyle=(0, (3, 2)), label="double weight")
    roles = np.array([str(data.get("role") or "") for data in source.source.node_data()])
    for role in dict.fromkeys(roles):
        canvas.nodes(roles == role, 2, label=_legible(role))


def _positions(source: UserProblem, pos: Any, view: TreeView | None) -> Floats:
    if coordinates := given_coordinates(source, pos):
        return coordinates.xy
    return graph_layout(source.links) if view is None else tree_layout(source.links, view.rooted)
