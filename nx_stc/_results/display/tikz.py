"""A tree as a TikZ picture, for a paper."""

import networkx as nx
import numpy as np

from nx_stc._common.types import Graph
from nx_stc._results.display.canvas import legible
from nx_stc._results.display.colours import heat_colour
from nx_stc._results.display.layout import given_coordinates, tree_layout
from nx_stc._results.display.view import TreeView
from nx_stc._results.outcome import Outcome

_MOST_EDGES = 5000  # TeX runs out of memory not far beyond
_MOST_LABELS, _CENTIMETRES = 40, 11
_ESCAPES = {ord(c): f"\\{c}" for c in "#$%&_{}"} | {ord(c): " " for c in "\n\r\t"}
_ESCAPES |= {
    ord(c): f"\\text{name}{{}}"
    for c, name in zip(
        "\\^~<>|", ("backslash", "asciicircum", "asciitilde", "less", "greater", "bar"), strict=True
    )
}


def tikz_picture(G: Graph, outcome: Outcome) -> str:
    """A whole document. Parallel edges are drawn as one, which is the tree's if it has one."""
    view, names = TreeView.of(outcome.problem, outcome.tree), outcome.problem.names.nodes
    links = view.links
    if links.m > _MOST_EDGES:
        raise ValueError(f"a TikZ picture may have at most {_MOST_EDGES:,} edges; use .pdf")
    coordinates = given_coordinates(outcome.problem.restated(G, {}), None)
    xy = coordinates.flattened() if coordinates else tree_layout(links, view.rooted)
    xy = (xy - xy.min(axis=0)) * _CENTIMETRES / (np.ptp(xy, axis=0).max() or 1)
    is_small, drawn = links.n <= _MOST_LABELS, nx.Graph()
    for v, (x, y) in enumerate(xy.tolist()):
        label = legible(str(names[v])).translate(_ESCAPES) if is_small else ""
        style = "draw, fill=white, rounded corners, inner sep=2pt" if is_small else "coordinate"
        drawn.add_node(v, pos=f"({x:.3f}, {y:.3f})", label=label, node_options=f"[{style}]")
    drawn.add_edges_from(links.ends()[view.left_out].tolist(), edge_options="[black!25]")
    for (u, v), heat, width in zip(
        links.ends()[view.edges].tolist(), view.heat.tolist(), view.rooted.thickness, strict=True
    ):
        red, green, blue = bytes.fromhex(heat_colour(heat / view.top_heat)[1:])
        colour = f"draw={{rgb,255:red,{red};green,{green};blue,{blue}}}"
        style = f"{colour}, line width={1 + 2 * width:.1f}pt"
        drawn.add_edge(u, v, edge_options=f"[{style}]")
        if is_small:
            text = view.label(heat).translate(_ESCAPES)
            drawn.edges[u, v].update(label=text, edge_label_options="[fill=white, inner sep=1pt]")
    keys = {"node_label": "label", "edge_label": "label"}
    return str(nx.to_latex(drawn, tikz_options="[font=\\scriptsize]", **keys))
