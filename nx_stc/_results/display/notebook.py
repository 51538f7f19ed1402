"""A few lines and a small picture, for a notebook. It has no script, which a notebook may strip."""

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from nx_stc._common.types import Attributes
from nx_stc._core.model.graph import Floats
from nx_stc._results.display.colours import GREY, RED, heat_colour
from nx_stc._results.display.layout import coordinates_in, radial_layout, tree_layout
from nx_stc._results.display.verdict import Verdict
from nx_stc._results.display.view import TreeView
from nx_stc._results.outcome import Outcome

MOST_FOR_COORDINATES = 50_000  # they come from the tree as a graph, which is slow to build
_MOST_DRAWN = 600
_WIDTH, _HEIGHT, _MARGIN = 320, 220, 8


def summary(outcome: Outcome, node_data: Sequence[Attributes]) -> str:
    """`node_data` may have coordinates, or be empty."""
    view, verdict = TreeView.of(outcome.problem, outcome.tree), Verdict(outcome)
    graph = view.links
    sizes = f"Nodes: {graph.n:,}. Edges: {graph.m:,}, of which {len(view.edges):,} in the tree."
    if len(view.edges) > _MOST_DRAWN:
        sizes += " The picture shows its trunk."
    texts = verdict.sentence, verdict.problem, verdict.proof, sizes
    lines = "".join(f"<p>{escape(text)}</p>" for text in texts)
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1em;align-items:center">'
        f'<svg width="{_WIDTH}" height="{_HEIGHT}" style="background:#fff" stroke-linecap="round">'
        f"{''.join(_lines(view, _positions(view, node_data)))}</svg>"
        f'<div style="max-width:32em"><b>{escape(verdict.formula)}</b>{lines}</div></div>'
    )


def _positions(view: TreeView, node_data: Sequence[Attributes]) -> Floats:
    graph = view.links
    if coordinates := coordinates_in(node_data, graph):
        return coordinates.flattened()
    is_small = graph.n <= _MOST_DRAWN  # a cell's output should not keep its reader waiting
    return tree_layout(graph, view.rooted) if is_small else radial_layout(view.rooted)


def _lines(view: TreeView, xy: Floats) -> Iterator[str]:
    """The edges left out if they are few, the tree from its twigs up, and its busiest edge."""
    if not len(view.edges):
        return
    ends, drawn = view.links.ends(), view.rooted.trunk(_MOST_DRAWN)[::-1]
    seen = xy[ends[view.edges[np.r_[drawn, view.busiest(1)]]].ravel()]
    spans = np.ptp(seen, axis=0) / [_WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN]
    middle = seen.min(axis=0) / 2 + seen.max(axis=0) / 2
    points = (xy - middle) * [1, -1] / (spans.max() or 1) + [_WIDTH / 2, _HEIGHT / 2]

    def line(edge: int, colour: str, width: float) -> str:
        path = "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*points[ends[edge]].ravel())
        return f'<path d="{path}" stroke="{colour}" stroke-width="{width:.1f}"/>'

    if len(ends) <= _MOST_DRAWN:
        yield from (line(edge, GREY, 0.6) for edge in view.left_out)
    widths = (1.8 if len(drawn) < 100 else 0.8) + 3 * view.rooted.thickness
    colours = map(heat_colour, view.heat[drawn] / view.top_heat)
    yield from map(line, view.edges[drawn], colours, widths[drawn])
    yield from (line(view.edges[i], RED, widths[i] + 1) for i in view.busiest(1))
