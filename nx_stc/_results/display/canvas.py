"""Lines, dots and labels on Matplotlib's axes, which is imported only when it is needed."""

from collections import Counter
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Indices, Mask
from nx_stc._files.writing.values import NOT_IN_XML

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection

Which: TypeAlias = Ids | Indices | Mask | slice | list[int]


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError(
            "pictures need Matplotlib: run `python -m pip install matplotlib`"
        ) from None


class Canvas:
    def __init__(self, ax: "Axes | None", graph: ArrayGraph, xy: Floats) -> None:
        require_matplotlib()
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        self.ax, self._xy, self._ends = ax, xy, graph.ends()
        self.scale = float(np.clip(3.2 / graph.n**0.28, 0.1, 1))  # finer lines for more nodes

        # Parallel edges fan out, so that each can be seen.
        start = xy[np.minimum(graph.tails, graph.heads)]
        end = xy[np.maximum(graph.tails, graph.heads)]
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

    def edges(self, which: Which, linewidth: float, **style: Any) -> "LineCollection":
        from matplotlib.collections import LineCollection

        lines = LineCollection(list(self._curves[which]), linewidth=linewidth * self.scale, **style)
        self.ax.add_collection(lines)
        return lines

    def arrows(self, edges: Ids, tails: Ids, **style: Any) -> None:
        """At the middle of each of these edges, away from its tail."""
        curves, middles = self._curves[edges], self._middles(edges)
        along = curves[:, 0] + curves[:, -1] - 2 * self._xy[tails]
        along /= np.hypot(*along.T).clip(1e-300)[:, None]
        shape: dict[str, Any] = {
            "headwidth": 4,
            "headlength": 5,
            "headaxislength": 4.5,
            "width": 0.035 * self.scale,
        }
        size: dict[str, Any] = {
            "units": "inches",
            "scale_units": "inches",
            "scale": 5.7 / self.scale,
        }
        self.ax.quiver(*middles.T, *along.T, angles="xy", pivot="mid", **shape, **size, **style)

    def nodes(self, which: Which, size: float, **style: Any) -> None:
        if len(points := self._xy[which]):
            self.ax.scatter(
                points[:, 0], points[:, 1], s=20 * size * self.scale**3, zorder=5, **style
            )

    def label(self, names: list[str]) -> None:
        """Each in the widest angle between its node's edges."""
        for v, (name, point) in enumerate(zip(names, self._xy, strict=True)):
            way = self._xy[self._ends[(self._ends == v).any(axis=1)].sum(axis=1) - v] - point
            angles = np.sort(np.arctan2(way[:, 1], way[:, 0])) if len(way) else np.array([-2.4])
            gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
            x, y = np.cos(angle := (angles + gaps / 2)[gaps.argmax()]), np.sin(angle)
            sides = {
                "ha": "left" if x > 0.4 else "right" if x < -0.4 else "center",
                "va": "bottom" if y > 0.4 else "top" if y < -0.4 else "center",
            }
            self._write(
                legible(name), point, xytext=(7 * x, 7 * y), textcoords="offset points", **sides
            )

    def label_edges(self, edges: Ids, texts: list[str]) -> None:
        for text, middle in zip(texts, self._middles(edges), strict=True):
            self._write(text, middle, ha="center", va="center", fontweight="bold")

    def _write(self, text: str, point: Floats, **style: Any) -> None:
        """On white, so that no edge hides it."""
        box = {"boxstyle": "round,pad=0.12", "color": "white", "alpha": 0.85, "linewidth": 0}
        self.ax.annotate(
            text, tuple(point), fontsize=8, parse_math=False, zorder=6, bbox=box, **style
        )

    def _middles(self, edges: Ids) -> Floats:
        curves = self._curves[edges]
        return (curves[:, curves.shape[1] // 2] + curves[:, ~(curves.shape[1] // 2)]) / 2

    def finish(self) -> "Axes":
        self.ax.set_aspect("equal", adjustable="datalim")
        self.ax.margins(0.08)  # for the names
        self.ax.autoscale_view()
        self.ax.set_axis_off()
        if self.ax.get_legend_handles_labels()[0]:
            legend = self.ax.legend(
                loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=8
            )
            for entry in legend.get_texts():
                entry.set_parse_math(False)
        return self.ax


def legible(name: str) -> str:
    """No font has a control character, and no SVG file may."""
    return NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], name)
