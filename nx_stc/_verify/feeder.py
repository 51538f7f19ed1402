"""The checker's own reading of a feeder, and of what a tree of it loses."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from nx_stc._verify.errors import VerificationError, require, shown
from nx_stc._verify.fields import Evidence, listed
from nx_stc._verify.format import fingerprint
from nx_stc._verify.graph import PlainGraph, initial_edges
from nx_stc._verify.reading import Terms, _hashable, describe, read_nodes

#: The real and the reactive power, for one case after another.
Power: TypeAlias = tuple[Any, ...]

_WORK_PER_LOAD = 30
_ROUNDED_SHARE = Fraction(1, 2**58)  # of all loads, for each bus: what a solver may round away


class Line(NamedTuple):
    """One that a tree may use. All sources count as the first."""

    u: int
    v: int
    resistance: Fraction
    is_fixed: bool


class PlainFeeder:
    """`lines` go by their places in `graph`, and `loads` are in multiples of `unit`.

    A line's resistance is divided by the number of cases, so that a loss is their mean. `initial`
    has the places of the lines that are closed at first; it is empty if changes have no limit.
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
        powers = _powers(G, graph, stated)
        self.width, self.lines = len(powers[0]), dict[int, Line]()
        for e, edge in enumerate(graph.edges):
            u, v = (self.source if x in self.sources else x for x in edge[:2])
            require(u != v or not edge.is_included, "an included line joins two sources")
            if u != v and edge.capacity != 0:
                self.lines[e] = Line(u, v, edge.w1 * graph.unit * 2 / self.width, edge.is_included)

        rows = ((v, v, *power) for v, power in enumerate(powers) if any(power))
        self.load_fingerprint = fingerprint(graph.keys, rows)
        exact = {x: Fraction(repr(x)) for x in {x for power in powers for x in power}}
        self.unit = Fraction(1, math.lcm(*{x.denominator for x in exact.values()}))
        units = {x: int(value / self.unit) for x, value in exact.items()}
        self.loads = [tuple(map(units.__getitem__, power)) for power in powers]
        self.ratings = _ratings(G, terms, certificate) if "rating" in stated else None

        self.max_changes, self.initial = 0, set[int]()
        self.description = f" The sources are {shown(stated['sources'])}."
        self.description += describe(G, terms, are_stored=True).replace("weights", "resistances", 1)
        if "load_values" in stated:
            self.description += " The loads are a list stored in the result, not the graph's."
        else:
            self.description += f" The loads are the attribute {shown(_hashable(stated['load']))}."
        if self.width > 2:
            self.description += f" The loss is the mean of {self.width // 2:,} cases."
        if self.ratings is not None:
            self.description += " The tree keeps the ratings, and only such trees count."
        if "max_changes" in stated:
            self.initial, self.max_changes = initial_edges(graph, stated)
            require(
                self.initial <= self.lines.keys(), "the initial tree has a line that must stay open"
            )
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

    def require_ratings(self, tree: set[int], tolerance: Fraction) -> None:
        if self.ratings is None:
            return
        totals = [sum(map(abs, column)) for column in zip(*self.loads, strict=True)]
        rounding = len(self.loads) * self.width * max(totals) * _ROUNDED_SHARE
        for e, flow in self.flows(tree).values():
            if (rating := self.ratings[e]) is not None:
                peak = max(p * p + q * q for p, q in zip(flow[::2], flow[1::2], strict=True))
                room = rating * (1 + tolerance) / self.unit + rounding
                require(peak <= room**2, "the tree has a line that carries more than its rating")

    def loss(self, tree: set[int]) -> Fraction:
        losses = (self.lines[e].resistance * dot(x, x) for e, x in self.flows(tree).values())
        return sum(losses) * self.unit**2


def plus(a: Power, b: Power, times: int = 1) -> Power:
    return tuple([x + times * y for x, y in zip(a, b, strict=True)])


def dot(a: Power, b: Power) -> Any:
    return sum(map(mul, a, b))


def _ratings(G: object, terms: Terms, certificate: Evidence) -> list[Any]:
    """They are read as capacities are; but a line with the rating 0 may be closed, if idle."""
    stated = certificate["feeder"]
    rated = Terms(terms.weight, capacity=stated["rating"])
    other = PlainGraph(G, rated, certificate["format_version"], stated["ratings"])
    require(other.fingerprint == stated["ratings"], "the result is for other ratings")
    return [edge.capacity for edge in other.edges]


def _powers(G: Any, graph: PlainGraph, stated: Evidence) -> list[tuple[float, ...]]:
    values: list[Any] = [None] * len(graph.keys)
    if "load_values" in stated:
        for name, *parts in listed(stated["load_values"], "the loads"):
            is_sound = all(type(x) in (int, float) for x in parts) and len(parts) % 2 == 0
            require(is_sound, "a load is malformed")
            values[graph.vertex(name)] = list(map(complex, parts[::2], parts[1::2]))
    elif hasattr(G, "get_edgelist"):
        values = [vertex.attributes().get(_hashable(stated["load"])) for vertex in G.vs]
    elif hasattr(G, "adjacency"):
        values = [G.nodes[node].get(_hashable(stated["load"])) for node in read_nodes(G)]
    counts = {len(value) for value in values if _has_cases(value)}
    require(len(counts) <= 1 and 0 not in counts, "the loads differ in their numbers of cases")
    count, powers = max(counts, default=1), []
    graph.allowance.spend(_WORK_PER_LOAD * count * len(values))
    for value in values:
        cases = list(value) if _has_cases(value) else [0 if value is None else value] * count
        for load in cases:
            is_number = isinstance(load, numbers.Complex | Decimal)
            if not is_number:
                raise VerificationError(f"the load {shown(load)} is not a number")
        powers.append(tuple(x for load in map(complex, cases) for x in (load.real, load.imag)))
        require(all(map(math.isfinite, powers[-1])), "a load is not finite")
    return powers


def _has_cases(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1
