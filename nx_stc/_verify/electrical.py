"""Rechecking the electrical bound on a feeder's loss, in exact numbers.

Each block is fed through one bus, and passes on the same power at each of its other buses in every
tree. Its *junctions* are those other buses that have three or more lines in it. A *chain* is a path
of lines from one junction or feeding bus to the next. In a tree a chain either has one open line,
or feeds the junction at one end; and just one chain feeds each junction.

Invariant: for any potentials and prices, and any price of a change that is not negative, the
payments in `electrical_bound` add up to at most 0 in every allowed tree. So the least that each
chain can cost with its payments is a lower bound. The numbers may be any finite floats, and a bus
that is not listed has zeros. The work is near-linear in the graph and its loads. Ratings only
rule out trees, so the bound holds with them too.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx

from nx_stc._verify.errors import require
from nx_stc._verify.feeder import PlainFeeder, Power, dot, plus
from nx_stc._verify.fields import Evidence, listed, real


class Block(NamedTuple):
    """`loads` has all buses but `root`, which feeds it. `lines` has the places at each bus."""

    root: int
    loads: dict[int, Power]
    lines: dict[int, list[int]]


def electrical_bound(feeder: PlainFeeder, evidence: Evidence, grain: Fraction) -> Fraction:
    """Each chain's cost is rounded down to a multiple of `grain`, which keeps the sum short."""
    names, rows = listed(evidence["nodes"], "`nodes`"), listed(evidence["potentials"], "potentials")
    require(len(names) == len(rows), "each node needs a row of potentials")
    potentials: dict[int, Power] = {}
    prices: dict[int, Fraction] = {}
    for v, row in zip(map(feeder.graph.vertex, names), rows, strict=True):
        require(v not in prices, "a node has two rows of potentials")
        is_whole = len(listed(row, "a row of potentials")) == feeder.width + 1
        require(is_whole, f"a row of potentials has {feeder.width + 1} numbers")
        *parts, price = map(_finite, row)
        potentials[v], prices[v] = tuple(x / feeder.unit for x in parts), price / feeder.unit**2
    change_price = Fraction(real(evidence["change_price"], 0, "the price of a change"))
    change_price, grain = change_price / feeder.unit**2, grain / feeder.unit**2

    total, nothing = -change_price * feeder.max_changes, (0,) * feeder.width
    for block in _blocks(feeder):
        if len(block.lines[block.root]) == 1:  # a bridge
            ((e,), (power,)) = block.lines[block.root], block.loads.values()
            total += feeder.lines[e].resistance * dot(power, power)
            continue
        junctions = [v for v in block.loads if len(block.lines[v]) > 2]
        powers = block.loads.values()
        own = {v: (potentials.get(v, nothing), prices.get(v, 0)) for v in junctions}
        total += sum(2 * dot(own[v][0], block.loads[v]) + own[v][1] for v in junctions)
        least, most = (
            tuple(sum(side(0, x) for x in column) for column in zip(*powers, strict=True))
            for side in (min, max)
        )
        for buses, lines in _chains(feeder, block, {block.root, *junctions}):
            cost = min(_costs(feeder, block, buses, lines, own, change_price, least, most))
            total += cost // grain * grain
    return max(Fraction(0), total * feeder.unit**2)


def _finite(value: Any) -> Fraction:
    is_finite = type(value) in (int, float) and abs(value) < 1e300
    require(is_finite, "a potential or price must be a number of size below 1e300")
    return Fraction(value)


def _blocks(feeder: PlainFeeder) -> Iterator[Block]:
    """Without needless parallel lines: a tree could swap such a one for a line that is kept, at no
    more loss and with no more changes. Only a rating could forbid that."""
    bundles = defaultdict(list)
    for e, line in feeder.lines.items():
        bundles[frozenset(line[:2])].append(e)

    def rank(e: int) -> tuple[Any, ...]:
        return not feeder.lines[e].is_fixed, feeder.lines[e].resistance, e not in feeder.initial

    def needed(bundle: list[int]) -> set[int]:
        if feeder.ratings is not None and not any(feeder.lines[e].is_fixed for e in bundle):
            return set(bundle)
        return {min(bundle, key=rank), *feeder.initial.intersection(bundle)}

    kept = {ends: needed(bundle) for ends, bundle in bundles.items()}
    flows = feeder.flows(min(bundle) for bundle in kept.values())
    for pairs in nx.biconnected_component_edges(nx.Graph(map(tuple, kept))):
        places, lines = {e for pair in pairs for e in kept[frozenset(pair)]}, defaultdict(list)
        for e in places:
            for v in feeder.lines[e][:2]:
                lines[v].append(e)
        loads = {v: flows[v][1] for v in lines if v in flows and flows[v][0] in places}
        (root,) = lines.keys() - loads.keys()
        for v in loads:
            e, flow = flows[v]
            if (parent := sum(feeder.lines[e][:2]) - v) != root:
                loads[parent] = plus(loads[parent], flow, -1)
        yield Block(root, loads, lines)


def _chains(
    feeder: PlainFeeder, block: Block, ends: set[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """The buses and the lines of each, in order."""
    walked: set[int] = set()
    for start in ends:
        for first in block.lines[start]:
            if first in walked:
                continue
            buses, lines = [start], [first]
            while (v := sum(feeder.lines[lines[-1]][:2]) - buses[-1]) not in ends:
                buses.append(v)
                lines.append(sum(block.lines[v]) - lines[-1])
            walked.add(lines[-1])
            yield [*buses, v], lines


def _costs(
    feeder: PlainFeeder,
    block: Block,
    buses: list[int],
    lines: list[int],
    junctions: dict[int, tuple[Power, Any]],
    change_price: Fraction,
    least: Power,
    most: Power,
) -> Iterator[Fraction]:
    """The least that a chain costs in each of its states. Its first line carries the flow x.

    A line that feeds a junction carries that bus's load and those of some others. So its flow is
    between the sum of the block's negative loads, `least`, and that of its positive ones, `most`.
    """
    nothing, parts = (0,) * feeder.width, range(feeder.width)
    delivered: list[Power] = [nothing]  # before each line
    for v in buses[1:-1]:
        delivered.append(plus(delivered[-1], block.loads[v]))
    resistances = [feeder.lines[e].resistance for e in lines]
    tail, head = (junctions.get(v, (nothing, 0))[0] for v in (buses[0], buses[-1]))

    # The cost is the loss, plus 2 tail·x, less 2 head·(x - delivered): a·|x|² - 2 b·x + c.
    pairs = list(zip(resistances, delivered, strict=True))
    a = sum(resistances)
    b = [sum(r * x[j] for r, x in pairs) + head[j] - tail[j] for j in parts]
    c = sum(r * dot(x, x) for r, x in pairs) + 2 * dot(head, delivered[-1])

    def cost(j: int, x: Any) -> Fraction:
        return x * (a * x - 2 * b[j])

    for e, x in zip(lines, delivered, strict=True):
        if not feeder.lines[e].is_fixed:
            yield c + sum(map(cost, parts, x)) + change_price * (e in feeder.initial)
    for v, sign, offset in (buses[0], -1, nothing), (buses[-1], 1, delivered[-1]):
        if v in junctions:
            total = c - junctions[v][1]
            for j, load in enumerate(block.loads[v]):
                taken = least[j] + max(0, load), most[j] + min(0, load)
                low, high = sorted(offset[j] + sign * x for x in taken)
                best = b[j] / a if a else math.copysign(math.inf, 1 if b[j] > 0 else -1)
                total += cost(j, min(max(best, low), high))
            yield total
