"""Pictures of trees, gadgets and cacti, with Matplotlib."""

from collections import defaultdict
from contextlib import suppress
from typing import TYPE_CHECKING

from nx_stc._api.minimum_cuts import Cactus
from nx_stc._common.types import (
    Demands,
    Graph,
    NotGiven,
    PerEdge,
    Positions,
    Scenarios,
)
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.display.pictures import Look, cactus_picture, picture
from nx_stc._results.display.verdict import Verdict
from nx_stc._results.result import Result, TreeOrResult, problem_of, tree_ids

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap


def draw(
    G: Graph,
    tree_or_result: TreeOrResult | None = None,
    ax: "Axes | None" = None,
    *,
    pos: Positions | None = None,
    edge_labels: bool = False,
    cmap: "Colormap | str | None" = None,
    vmin: float | None = None,
    vmax: float | None = None,
    weight: PerEdge | NotGiven = ...,
    tree_weight: PerEdge | NotGiven = ...,
    capacity: PerEdge | NotGiven = ...,
    demands: Demands | NotGiven = ...,
    scenarios: Scenarios | NotGiven = ...,
    duplex: bool | NotGiven = ...,
    partition: PerEdge | NotGiven = ...,
    p: float | NotGiven = ...,
) -> "Axes":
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
    edge_labels : bool, default False
        Whether to write on each tree edge the value that colours it.
    cmap : Matplotlib colormap or str, optional
        The colours of the tree's edges, such as ``"Greys"``.
    vmin, vmax : float, optional
        The values at the ends of the colour scale, by default 0 and the largest. Give two figures
        the same to compare them. A utilisation of 100% is 1.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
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
        If `pos` lacks a node, or `vmin` is above `vmax`.
    """
    look = Look(edge_labels, cmap, vmin, vmax)
    if tree_or_result is None:
        return picture(pose(G, Model.of(locals())), None, ax, pos, look)
    problem = problem_of(G, tree_or_result, locals())
    ax = picture(problem, tree_ids(problem, tree_or_result), ax, pos, look)
    if isinstance(tree_or_result, Result):
        with suppress(ValueError):  # nodes with one repr cannot be compared
            if problem.identity() == tree_or_result._outcome.problem.identity():
                ax.set_title(Verdict(tree_or_result._outcome).formula)
    return ax


def draw_cactus(cactus: Cactus, ax: "Axes | None" = None) -> "Axes":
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
    members, node_of = defaultdict(list), cactus.node_of
    for vertex, node in node_of.items() if isinstance(node_of, dict) else enumerate(node_of):
        members[node].append(str(vertex))
    ax = cactus_picture(pose(cactus.graph).graph, members, ax)
    ax.set_title(f"minimum cuts of weight {cactus.value:.12g}")
    return ax
