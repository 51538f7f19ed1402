"""Pictures of trees, gadgets and cacti."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_stc._common.types import Positions
from nx_stc._core.kernels.evaluate import net_flows
from nx_stc._core.model.graph import ArrayGraph, Floats, Ids
from nx_stc._problem.loads import busy_ends
from nx_stc._problem.problem import UserProblem
from nx_stc._results.display.canvas import Canvas, legible
from nx_stc._results.display.colours import GREY, HEAT, INK, RED
from nx_stc._results.display.layout import given_coordinates, graph_layout, tree_layout
from nx_stc._results.display.view import TreeView

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

_MOST_LABELS = 40
_MOST_DOTS = 500  # more nodes would hide the colours of the edges


class Look(NamedTuple):
    """Of the tree's edges, as the keywords of `draw` say."""

    edge_labels: bool = False
    cmap: "Colormap | str | None" = None
    vmin: float | None = None
    vmax: float | None = None


def picture(
    problem: UserProblem, tree: Ids | None, ax: "Axes | None", pos: Positions | None, look: Look
) -> "Axes":
    links, view = problem.links, None if tree is None else TreeView.of(problem, tree)
    if coordinates := given_coordinates(problem, pos):
        canvas = Canvas(ax, links, coordinates.xy)
    else:
        canvas = Canvas(ax, links, tree_layout(links, view.rooted) if view else graph_layout(links))
    if view is None:
        _draw_roles(canvas, problem)
    elif problem.roots is not None:
        _draw_feeder(canvas, view, problem.roots, look)
    else:
        _draw_tree(canvas, view, look)
    if links.n <= _MOST_LABELS:
        canvas.label(list(map(str, problem.names.nodes)))
    return canvas.finish()


def cactus_picture(
    graph: ArrayGraph, members: Mapping[int, list[str]], ax: "Axes | None"
) -> "Axes":
    """`members` has the vertices of each node that holds any."""
    canvas = Canvas(ax, graph, graph_layout(graph))
    canvas.edges(np.arange(graph.m), color=INK, linewidth=1.2)
    is_full = np.isin(np.arange(graph.n), list(members))
    canvas.nodes(is_full, 2, color="#2c7bb6", label="holds vertices")
    canvas.nodes(~is_full, 2, facecolor="white", edgecolor=INK, label="empty")
    if graph.n <= _MOST_LABELS:
        groups = (members.get(node, []) for node in range(graph.n))
        canvas.label([", ".join(g) if len(g) <= 4 else f"{len(g)} vertices" for g in groups])
    return canvas.finish()


def _draw_tree(canvas: Canvas, view: TreeView, look: Look) -> None:
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    problem, graph, tree = view.problem, view.problem.graph, view.tree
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
    colorbar = _draw_trunk(canvas, view, look)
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
        colorbar(ticks=MaxNLocator(integer=not problem.scale.is_float))
        canvas.ax.set_title(f"congestion {view.heat[worst]:.12g}")


def _draw_feeder(canvas: Canvas, view: TreeView, sources: Ids, look: Look) -> None:
    if len(view.left_out):
        canvas.edges(view.left_out, 1.3, color=RED, linestyle=(0, (3, 2)), label="open line")
    if view.links.n <= _MOST_DOTS:
        canvas.nodes(slice(None), 0.6, color=INK)
    canvas.nodes(sources, 4 / canvas.scale**2, color=INK, marker="s", label="source")
    if len(view.edges):
        _draw_trunk(canvas, view, look)()


def _trunk_widths(canvas: Canvas, view: TreeView) -> Floats:
    """In points. Twigs get finer in a larger graph, and the trunk does not."""
    return 2 * canvas.scale + 3.5 * view.rooted.thickness


def _draw_trunk(canvas: Canvas, view: TreeView, look: Look) -> Callable[..., object]:
    """Draw the tree, and return a function that adds its colour bar."""
    from matplotlib.colors import LinearSegmentedColormap

    colours = look.cmap or LinearSegmentedColormap.from_list("nx-stc", HEAT)
    low, high = look.vmin or 0, view.top_heat if look.vmax is None else look.vmax
    if not low <= high:
        raise ValueError(f"the colour scale must rise, but goes from {low} to {high}")
    heat = np.where(np.isfinite(view.heat), view.heat, high)
    lines = canvas.edges(view.edges, 1, array=heat, cmap=colours, zorder=4)
    lines.set(capstyle="round", clim=(low, high), linewidth=_trunk_widths(canvas, view))
    if look.edge_labels:
        canvas.label_edges(view.edges, list(map(view.label, view.heat.tolist())))
    label = view.problem.words.heat
    return partial(canvas.ax.figure.colorbar, lines, ax=canvas.ax, shrink=0.7, label=label)


def _draw_roles(canvas: Canvas, problem: UserProblem) -> None:
    edges = problem.source.edge_data(np.arange(problem.links.m, dtype=np.int32))
    is_double = np.array(
        [data.get("tree_weight", 0) > data.get("weight", 1) for data in edges], bool
    )
    is_double |= problem.graph.surcharge > 0
    canvas.edges(~is_double, 1.2, color=INK)
    if is_double.any():
        canvas.edges(is_double, 1.2, color=RED, linestyle=(0, (3, 2)), label="double weight")
    roles = np.array([str(data.get("role") or "") for data in problem.source.node_data()])
    for role in dict.fromkeys(roles):
        canvas.nodes(roles == role, 2, label=legible(role))
