"""Large sets of a mesh have heavy cuts, by a few dozen flows' worth of evidence.

Put 2^k *tokens* on the vertices, and split them in halves, and each half again, down to pairs. In
each part, let each token of the first half send one unit to the second half. If a set has a of the
first half's tokens and b of the second's, that flow crosses its cut with |a - b| or more. By
Harper's theorem on the hypercube, these add up to at least the number of edges that leave the first
s corners of a k-cube, where s is all the set's tokens. That is about s · log2(2^k / s).

The flows are electrical, and edges that carry too much get more resistance, round by round. Floats
only steer: the bound is computed from flows in whole numbers.
"""

from collections.abc import Callable, Generator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import ArrayGraph, Floats, Ids, Weights
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.bounds.centroid.holdings import Shape, bottleneck
from nx_stc._core.strategies.bounds.centroid.nested.currents import Currents
from nx_stc._core.strategies.bounds.centroid.nested.parts import Splitter
from nx_stc._core.strategies.bounds.centroid.region import hardest_region, usage

# Tuned on meshes in three dimensions.
_REGIONS = 4_000, 30_000, 250_000  # edges; the small ones give an early bound
_MOST_ENTRIES = 10_000_000  # of all flows; the checker then takes about ten seconds
_ENOUGH_TOKENS, _VERTICES_PER_TOKEN = 16_000, 4  # with few, the flows crowd around each
_MARGINS = np.maximum(1.5, 3 * 0.9 ** np.arange(32))
_ROUNDS = (4, 4), (6, 6), (6, 6, 6), (8, 8, 8, 8)  # between proofs, for one set of tokens each
_ROUGH, _FINE = 0.1, 2e-3  # the tolerances of a round, and of one that ends in a proof
_ZEAL, _LEAST_CONDUCTANCE = 1.5, 1 / 300
_UNITS = 2**12  # of flow on a typical edge that is full


class Nesting(NamedTuple):
    """The domain of part i is ``edges[starts[i]:starts[i + 1]]``."""

    tokens: Ids
    starts: Ids
    edges: Ids


def nested_steps(problem: Problem, regions: tuple[int, ...] = _REGIONS) -> Steps:
    if not (edges := np.count_nonzero(problem.graph.traffic.w1)):
        return
    for size in *(size for size in regions[:-1] if 3 * size < edges), regions[-1]:
        region, vertices = yield from _compactly_numbered(problem, *hardest_region(problem, size))
        whole = problem.graph.traffic.degrees[vertices]
        mass = region.degrees * (region.degrees / whole) ** 4  # little on the region's rim
        digits = max(min(region.n, _ENOUGH_TOKENS), region.n // _VERTICES_PER_TOKEN).bit_length()
        for rounds in _ROUNDS[: None if size == regions[-1] else 1]:
            if not (nesting := (yield from _nest(problem, region, mass, digits, _MARGINS))):
                return
            strain = yield from _balance(problem, region, vertices, nesting, rounds)
            mass = mass / np.sqrt(strain)  # off the peninsulas


def harper(total: int) -> Shape:
    """The fewest edges that leave from `mass` to half of the `total` corners of a cube."""
    rises = total.bit_length() - 1 - 2 * np.bitwise_count(np.arange(total // 2)).astype(np.int64)
    table = np.minimum.accumulate(np.r_[0, rises.cumsum()][::-1])[::-1]
    return lambda mass: table[mass]


def _nest(
    problem: Problem, region: ArrayGraph, mass: Floats, digits: int, margins: Floats
) -> Generator[int, None, Nesting | None]:
    """None if the domains grow too large, as in an expander."""
    reached = np.floor(np.r_[0, mass.cumsum()] / mass.sum() * 2**digits + 0.5)
    tokens = np.repeat(region.vertices(), np.diff(reached).astype(np.int64))
    splitter = Splitter(region, tokens, margins, min(_MOST_ENTRIES, 4 * digits * region.m))
    while not (splitter.finished or splitter.overflowed):
        yield 20_000 + splitter.run(problem.quantum, problem.budget)
    return None if splitter.overflowed else Nesting(splitter.tokens, *splitter.domains())


def _compactly_numbered(
    problem: Problem, region: ArrayGraph, vertices: Ids
) -> Generator[int, None, tuple[ArrayGraph, Ids]]:
    """As `Currents` wants it: the vertices in the order of a nesting, and heavy edges first."""
    yield 100_000 + 300 * problem.graph.traffic.m
    digits, no_margins = region.n.bit_length(), np.ones(len(_MARGINS))
    order = region.vertices()
    if nesting := (yield from _nest(problem, region, np.ones(region.n), digits, no_margins)):
        order = np.argsort(np.unique(nesting.tokens, return_index=True)[1]).astype(np.int32)
    region = region.renumbered(np.argsort(order).astype(np.int32))
    by_weight = np.lexsort((np.minimum(region.tails, region.heads), -region.w1))
    return region.edge_graph(by_weight), vertices[order]


def _balance(
    problem: Problem, region: ArrayGraph, vertices: Ids, nesting: Nesting, rounds: tuple[int, ...]
) -> Generator[int, None, Floats]:
    """Prove a bound after each number of `rounds`. Return how hard each vertex was to reach."""
    tokens, starts, edges = nesting
    masses = np.bincount(vertices[tokens], minlength=problem.graph.n)
    narrowest = yield from bottleneck(problem, masses, harper(len(tokens)))
    currents, weights = Currents(region, tokens, (starts, edges)), region.w1 / region.w1.max()
    favour, aim = np.ones(region.m), np.inf
    for count in rounds if len(edges) and narrowest.ratio else ():
        for tolerance in *[_ROUGH] * (count - 1), _FINE:
            currents.load[:], currents.strain[:] = 0, 0
            terms = weights * favour, tolerance, problem.budget
            yield from _for_each_part(problem, len(tokens) - 1, currents.send, *terms)
            fullness = currents.load / weights + 1e-300
            if aim == np.inf:
                aim = np.quantile(fullness, 0.9)
            else:  # a little below those that have been held back already
                aim = min(1.05 * aim, 0.95 * np.average(fullness, weights=1 / favour - 0.99))
            aim = max(aim, 0.5 * fullness.max())
            favour = (favour * (fullness / aim).clip(0.5, 3) ** -_ZEAL).clip(_LEAST_CONDUCTANCE, 1)
        typical = max(1e-3, np.median(weights) * fullness.max())
        rate, amounts = int(_UNITS / typical) + 1, np.zeros(len(edges), np.int64)
        yield from _for_each_part(problem, len(tokens) - 1, currents.round_off, rate, amounts)
        load = np.zeros(region.m, np.int64)
        np.add.at(load, edges, np.abs(amounts))
        evidence = partial(_evidence, region, vertices, nesting, rate, amounts)
        narrowest.prove(problem, Fraction(rate) / usage(load, region.w1), "nested", evidence)
        yield 100_000 + 20 * len(edges)
    return _spread(currents.strain, tokens, region.n)


def _for_each_part(
    problem: Problem, parts: int, go_on: Callable[..., tuple[int, int]], *terms: object
) -> Steps:
    part = 0
    while part < parts:
        part, used = go_on(part, problem.quantum, *terms)
        yield 20_000 + used


def _spread(strain: Floats, tokens: Ids, n: int) -> Floats:
    """From the tokens to all vertices, by their numbers; about 1."""
    order = np.argsort(tokens, kind="stable")
    strain = np.nan_to_num(np.interp(np.arange(n), tokens[order], strain[order]), posinf=0)
    return (strain / (strain.mean() or 1)).clip(0.1, 100)


def _evidence(
    region: ArrayGraph, vertices: Ids, nesting: Nesting, rate: int, amounts: Weights
) -> dict[str, object]:
    is_used = amounts != 0
    return {
        "tokens": vertices[nesting.tokens],
        "rate": rate,
        "edges": vertices[region.ends()],
        "flow_sizes": np.diff(np.r_[0, is_used.cumsum()][nesting.starts]),
        "flow_edges": nesting.edges[is_used],
        "flows": amounts[is_used],
    }
