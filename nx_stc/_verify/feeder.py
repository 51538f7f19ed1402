"""The checker's own reading of a feeder, and of what a tree of it loses."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from nx_stc._verify.errors import require, shown
from nx_stc._verify.fields import WHOLE, Evidence, listed, whole
from nx_stc._verify.format import fingerprint
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.reading import Terms, _hashable, describe, read_nodes

#: The real and the reactive power.
Power: TypeAlias = tuple[Any, Any]


class Line(NamedTuple):
    """One that a tree may use. All sources count as the first."""

    u: int
    v: int
    resistance: Fraction
    is_fixed: bool


class PlainFeeder:
    """`lines` go by their places in `graph`, and `loads` are in multiples of `unit`.

    `initial` has the places of the initial tree; it is empty if changes have no limit.
    """

    def __init__(self, G: object, certificate: Evidence) -> None:
        stated, partition = certificate["feeder"], certificate.get("partition")
        terms = Terms(stated["resistance"], partition=partition)
        self.graph = graph = PlainGraph(
            G, terms, certificate["format_version"], certificate["graph"]
        )
        sources = list(map(graph.vertex, listed(stated["sources"], "the sources")))
        require(sources, "a feeder needs a source")
        self.source, self.sources = sources[0], set(sources)
        self.lines: dict[int, Line] = {}
        for e, edge in enumerate(graph.edges):
            u, v = (self.source if x in self.sources else x for x in edge[:2])
            require(u != v or not edge.is_included, "an included line joins two sources")
            if u != v and edge.capacity != 0:
                self.lines[e] = Line(u, v, edge.w1 * graph.unit, edge.is_included)

        powers = _powers(G, graph, stated)
        rows = ((v, v, *power) for v, power in enumerate(powers) if any(power))
        self.load_fingerprint = fingerprint(graph.keys, rows)
        exact = {x: Fraction(repr(x)) for x in {x for power in powers for x in power}}
        self.unit = Fraction(1, math.lcm(*{x.denominator for x in exact.values()}))
        units = {x: int(value / self.unit) for x, value in exact.items()}
        self.loads = [(units[p], units[q]) for p, q in powers]

        self.max_changes, self.initial = 0, set[int]()
        self.description = f" The sources are {shown(stated['sources'])}."
        self.description += describe(G, terms, are_stored=True).replace("weights", "resistances", 1)
        if "load_values" in stated:
            self.description += " The loads are a list stored in the result, not the graph's."
        else:
            self.description += f" The loads are the attribute {shown(_hashable(stated['load']))}."
        if "max_changes" in stated:
            self.max_changes = whole(stated["max_changes"], WHOLE, "the limit on changes")
            self.initial = self.tree(stated["initial_tree"], "the initial tree")
            self.description += (
                f" Only trees count that open at most {self.max_changes} of the lines of an "
                "initial tree, which is stored in the result."
            )

    def tree(self, names: object, what: str) -> set[int]:
        """The places of these lines, if they give each bus one supply within the rules."""
        places = list(map(self.graph.place, listed(names, f"the lines of {what}")))
        require(all(e in self.lines for e in places), f"{what} has a line that must stay open")
        buses = len(self.loads) - len(self.sources)
        is_radial = len(places) == buses == len(self.flows(places))
        require(is_radial, f"{what} does not give each bus just one supply")
        tree = set(places)
        fixed = (e for e, line in self.lines.items() if line.is_fixed)
        require(tree.issuperset(fixed), f"{what} lacks an included line")
        require(len(self.initial - tree) <= self.max_changes, f"{what} has too many changes")
        return tree

    def flows(self, places: Iterable[int]) -> dict[int, tuple[int, Power]]:
        """For each bus that these lines reach, the line that feeds it and the power in that."""
        at: list[list[int]] = [[] for _ in self.loads]
        for e in places:
            for v in self.lines[e][:2]:
                at[v].append(e)
        order, way_in = [self.source], {self.source: (-1, -1)}
        for v in order:
            for e in at[v]:
                if (u := self.lines[e].u + self.lines[e].v - v) not in way_in:
                    way_in[u] = e, v
                    order.append(u)
        below = list(self.loads)
        for v in reversed(order[1:]):
            below[way_in[v][1]] = plus(below[way_in[v][1]], below[v])
        return {v: (way_in[v][0], below[v]) for v in order[1:]}

    def loss(self, tree: set[int]) -> Fraction:
        losses = (self.lines[e].resistance * dot(x, x) for e, x in self.flows(tree).values())
        return sum(losses) * self.unit**2


def plus(a: Power, b: Power, times: int = 1) -> Power:
    return a[0] + times * b[0], a[1] + times * b[1]


def dot(a: Power, b: Power) -> Any:
    return a[0] * b[0] + a[1] * b[1]


def _powers(G: Any, graph: PlainGraph, stated: Evidence) -> list[tuple[float, float]]:
    values: list[Any] = [None] * len(graph.keys)
    if "load_values" in stated:
        for name, p, q in listed(stated["load_values"], "the loads"):
            require(type(p) in (int, float) and type(q) in (int, float), "a load is malformed")
            values[graph.vertex(name)] = complex(p, q)
    elif hasattr(G, "get_edgelist"):
        values = [vertex.attributes().get(_hashable(stated["load"])) for vertex in G.vs]
    elif hasattr(G, "adjacency"):
        values = [G.nodes[node].get(_hashable(stated["load"])) for node in read_nodes(G)]
    powers = []
    for value in values:
        is_number = value is None or isinstance(value, numbers.Complex | Decimal)
        require(is_number, f"the load {shown(value)} is not a number")
        power = complex(value or 0)
        require(math.isfinite(power.real) and math.isfinite(power.imag), "a load is not finite")
        powers.append((power.real, power.imag))
    return powers
