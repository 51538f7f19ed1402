"""Small annotated graphs in one style: trees are dark, cuts are red, and chosen nodes are blue."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

DARK, PALE, RED, BLUE, GOLD = "#24323f", "#b9c1c9", "#d1342f", "#9cc9f0", "#f5c542"
Edge = tuple[Any, Any]
Places = Mapping[Any, tuple[float, float]]


@contextmanager
def panels(name: str, count: int, width: float = 3.1, height: float = 3.0) -> Iterator[list[Axes]]:
    """A row of axes, saved as `name` beside this file."""
    figure = Figure(figsize=(count * width, height), layout="constrained")
    yield list(figure.subplots(1, count, squeeze=False)[0])
    figure.savefig(Path(__file__).parent / f"{name}.png", dpi=85)


def sketch(
    ax: Axes,
    G: nx.Graph,
    places: Places,
    title: str,
    tree: Iterable[Edge] = (),
    red: Iterable[Edge] = (),
    inside: Iterable[Hashable] = (),
    gold: Iterable[Hashable] = (),
    numbers: Mapping[Edge, Any] | None = None,
    has_names: bool = True,
) -> None:
    thick, marked = nx.Graph(list(tree)), nx.Graph(list(red))
    for u, v in G.edges:
        is_thick = thick.has_edge(u, v)
        colour = RED if marked.has_edge(u, v) else DARK if is_thick else PALE
        line(ax, [places[u], places[v]], color=colour, linewidth=3.5 if is_thick else 1.5)
    for (u, v), number in (numbers or {}).items():
        (x, y), (far_x, far_y) = places[u], places[v]
        label(ax, ((x + far_x) / 2, (y + far_y) / 2), number)
    fills = dict.fromkeys(inside, BLUE) | dict.fromkeys(gold, GOLD)
    for v in G:
        size = 330 if has_names else 70
        ax.scatter(*places[v], size, fills.get(v, "white"), edgecolors=DARK, zorder=4)
        if has_names:
            ax.text(*places[v], str(v), ha="center", va="center_baseline", zorder=5)
    ax.set_title(title, fontsize=10.5)
    ax.set_aspect("equal")
    ax.margins(0.12)
    ax.axis("off")


def line(ax: Axes, points: Iterable[tuple[float, float]], **style: Any) -> None:
    ax.plot(*zip(*points, strict=True), **style)


def label(ax: Axes, place: tuple[float, float], text: Any, colour: str = DARK) -> None:
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
    ax.text(*place, str(text), ha="center", va="center", color=colour, bbox=box, zorder=3)


def cut(G: nx.Graph, inside: Iterable[Hashable]) -> list[Edge]:
    return list(nx.edge_boundary(G, set(inside)))


def pairs(text: str) -> list[Edge]:
    """The edges ab and bc for "ab bc"."""
    return [(u, v) for u, v in text.split()]
