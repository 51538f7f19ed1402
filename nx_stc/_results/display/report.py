"""A result as one HTML file, put together from the files in `page`."""

import base64
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from importlib import resources
from string import Template

from nx_stc._common.messages import counted, plural
from nx_stc._common.types import Graph, Node, Positions
from nx_stc._core.model.graph import Floats
from nx_stc._results.display.bottlenecks import why_overloaded
from nx_stc._results.display.chart import bounds_chart
from nx_stc._results.display.colours import HEAT, RED
from nx_stc._results.display.contents import MOST_NODES, Selection, contents
from nx_stc._results.display.layout import (
    Coordinates,
    given_coordinates,
    graph_layout,
    is_tangle,
    radial_layout,
)
from nx_stc._results.display.problem import unused_attributes
from nx_stc._results.display.verdict import Verdict, in_digits
from nx_stc._results.display.view import TreeView
from nx_stc._results.outcome import Outcome

_SCRIPTS = "network.js", "map.js", "table.js", "details.js", "main.js"
_MOST_BYTES = 4_900_000
_MOST_BYTES_OF_NAMES = 2_000_000
_MOST_PAIRS, _MOST_STEPS = 200_000, 2000


@dataclass(frozen=True, eq=False)
class Report:
    view: TreeView
    verdict: Verdict
    names: Sequence[Node]
    coordinates: Coordinates | None
    title: str
    remarks: Sequence[str]  # sentences that belong to the verdict

    def html(self) -> str:
        """With as many of the links left out and the demands as the size of the file allows."""
        most_pairs = _MOST_PAIRS
        while True:
            page = self._page(Selection.of(self.view, most_pairs))
            encoded = _encoded(page)
            if len(encoded) <= _MOST_BYTES or most_pairs < 1000:
                return encoded.decode()
            most_pairs = most_pairs * 2 // 3

    def _page(self, chosen: Selection) -> str:
        view, verdict, words = self.view, self.verdict, self.view.problem.words
        data = contents(view, chosen, self.names, self._layouts)
        data["colours"] = HEAT
        names = data["nodes"]["name"]
        data["nodes"]["name"] = short_names = _shortened(names)
        script = "\n".join(map(_page_file, _SCRIPTS))
        top = float(view.top_heat) * words.factor
        texts = {
            "title": self.title,
            "formula": verdict.formula,
            "sentence": verdict.sentence,
            "problem": " ".join([verdict.problem, *self.remarks]),
            "why": " ".join(f"{x[0].upper()}{x[1:]}." for x in why_overloaded(verdict.outcome)),
            "proof": f"{verdict.proof} {verdict.rechecking}",
            "facts": " ".join(self._facts()),
            "limits": " ".join(self._limits(chosen, short_names != names)),
            "heat_name": words.heat,
            "top_heat": f"{in_digits(100 * top, 4)}%"
            if view.is_utilisation
            else f"{in_digits(top)} {'kVA' * bool(words.unit)}",
            "heat": ", ".join(HEAT),
            "tree_colour": HEAT[-2],
            "red": RED,
            "to_add": "to close" if data["isFeeder"] else "to switch on",
            "to_remove": "to open" if data["isFeeder"] else "to switch off",
            "link": words.link,
            "node": words.node,
            "nodes": plural(words.node),
            "left_out": words.left_out,
            # The page's policy lets only this script run, whatever a name may hold.
            "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        }
        return Template(_page_file("page.html")).substitute(
            {key: escape(text) for key, text in texts.items()},
            style=_page_file("page.css"),
            advice=self._advice,
            full_mark=f'<b style="left: {100 / top:.2f}%">100%</b>' * data["hasOverloads"],
            chart=bounds_chart(verdict.outcome.log(), verdict),
            data=_as_json(data),
            script=script,
        )

    @cached_property
    def _advice(self) -> str:
        """As HTML, so that it needs no script and prints whole."""
        if (advice := self.verdict.outcome.advice) is None:
            return ""
        steps = [f"{step[0].upper()}{step[1:]}" for step in advice.steps[:_MOST_STEPS]]
        notes = [self.verdict.gain, *advice.remarks, *["Nothing needs switching."] * (not steps)]
        if more := len(advice.steps) - len(steps):
            notes.append(f"The last {counted(more, 'step')} are not in this report.")
        tag = "ol" if advice.is_ordered else "ul"
        items = "".join(f"<li>{escape(step[:500])}</li>" for step in steps)
        paragraphs = "".join(f"<p>{escape(note)}</p>" for note in notes)
        return (
            f'<section id="advice"><h2>What to do</h2>{paragraphs}<{tag}>{items}</{tag}></section>'
        )

    @cached_property
    def _layouts(self) -> dict[str, Floats]:
        """By the name of their button. The page opens with the first."""
        graph, radial = self.view.links, {"Radial": radial_layout(self.view.rooted)}
        if self.coordinates is not None:
            return {"Map": self.coordinates.flattened()} | radial
        xy = graph_layout(graph)
        return radial | {"Graph": xy} if is_tangle(xy, graph) else {"Graph": xy} | radial

    def _facts(self) -> Iterator[str]:
        view, graph, problem = self.view, self.view.links, self.view.problem
        words, taken = problem.words, f"{len(view.edges):,}"
        counts = counted(graph.n, words.node), counted(graph.m, words.link), taken
        yield "The graph has {} and {}, and the tree takes {} of them.".format(*counts)
        if loops := len(problem.names.loops):
            yield f"It also has {counted(loops, 'loop')}, which no tree uses."
        if (parts := graph.n - len(view.edges)) > 1:
            yield f"Each of its {counted(parts, words.part)} has a tree."

    def _limits(self, chosen: Selection, has_cut_names: bool) -> Iterator[str]:
        view, graph = self.view, self.view.links
        if graph.n > MOST_NODES:
            yield (
                f"With over {MOST_NODES:,} nodes, this report shows only the trunk and the busiest "
                f"links: {len(chosen.tree):,} of the tree's {len(view.edges):,}."
            )
        dropped = [
            f"{kept:,} of the {total:,} {what}"
            for kept, total, what in (
                (len(chosen.left_out), len(view.left_out), "links left out"),
                (
                    len(chosen.demands),
                    0 if graph.scenarios else graph.traffic.m - graph.m,
                    "demands",
                ),
            )
            if kept < total
        ]
        if dropped:
            yield f"It holds {' and '.join(dropped)}, those across the busiest links first."
            yield "The loads count all of them."
        if has_cut_names:
            yield "The longest names are shortened."
        if self.coordinates is not None and (guessed := self.coordinates.guessed):
            yield f"For want of coordinates, the place of {counted(guessed, 'node')} is made up."


def report_of(G: Graph, outcome: Outcome, pos: Positions | None = None, title: str = "") -> Report:
    given, names = outcome.problem.restated(G, {}), outcome.problem.names.nodes
    if given.identity() != outcome.problem.identity():
        raise ValueError("the result is for another graph: the nodes, edges or their values differ")
    remarks = [f"Not used: {unused}."] if (unused := unused_attributes(given)) else []
    places = given.names.vertices(names)
    if coordinates := given_coordinates(given, pos):
        coordinates = coordinates._replace(xy=coordinates.xy[places])
    if given.names.igraph_ids is not None:  # igraph keeps names in an attribute
        labels = [data.get("name") for data in given.source.node_data()]
        names = [v if labels[v] is None else labels[v] for v in places.tolist()]
    title = title or str(getattr(G, "name", "") or "A spanning tree, by nx-stc")
    view = TreeView.of(outcome.problem, outcome.tree)
    return Report(view, Verdict(outcome), names, coordinates, title, remarks)


def _as_json(data: object) -> str:
    """Without a `<`, so that no name can end the element that it stands in."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")  # JSON reads a surrogate back


def _shortened(names: list[str]) -> list[str]:
    """Names that would not fit lose their middle, since they tend to differ at an end."""
    kept = max(map(len, names)) // 2
    while len(_encoded(_as_json(names))) > _MOST_BYTES_OF_NAMES:
        kept = kept * 3 // 4
        names = [x if len(x) <= 2 * kept + 1 else f"{x[:kept]}…{x[-kept:]}" for x in names]
    return names


def _page_file(name: str) -> str:
    return resources.files(__package__).joinpath("page", name).read_text("utf-8")
