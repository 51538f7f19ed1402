"""An order of switching in which no bus loses its supply."""

from collections.abc import Callable, Iterator

import numpy as np

from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.graph import ArrayGraph, Mask
from nx_stc._feeders.switching.circuit import State
from nx_stc._feeders.switching.search import exchanged
from nx_stc._problem.feasibility import cycle_in

#: A line to close, and then one to open.
Step = tuple[int | None, int | None]

_MOST_COMPARED = 12  # lines to close, for one step


def steps_between(
    graph: ArrayGraph, source: int, now: State, goal: State, excess: Callable[[State], float]
) -> list[Step]:
    """`goal` is a tree. Of the steps that could be next, one with the least `excess` is taken.

    First the lines open that no supply needs. Then closing a line either supplies a dark part, or
    makes a cycle; and as `goal` has none, some line of that cycle is still to be opened.
    """
    is_wanted, steps = ~_marked(graph, goal), list[Step]()
    for line in _needless(graph, source, ~_marked(graph, now), is_wanted):
        steps.append((None, line))
        now = exchanged(now, None, line)
    while options := list(_next_steps(graph, source, ~_marked(graph, now), is_wanted)):
        steps.append(min(options, key=lambda x: (excess(exchanged(now, *x)), x[1] is not None)))
        now = exchanged(now, *steps[-1])
    return steps


def _marked(graph: ArrayGraph, lines: State) -> Mask:
    return np.isin(np.arange(graph.m), lines)


def _is_live(graph: ArrayGraph, source: int, is_closed: Mask) -> Mask:
    parts = component_labels(graph.edge_graph(is_closed))
    return parts == parts[source]


def _needless(graph: ArrayGraph, source: int, is_closed: Mask, is_wanted: Mask) -> list[int]:
    """Those in dark parts, which so come back in small pieces; and one of each cycle."""
    is_leaving, is_live = is_closed & ~is_wanted, _is_live(graph, source, is_closed)[graph.tails]
    order = np.r_[np.flatnonzero(is_closed & is_wanted), np.flatnonzero(is_leaving & is_live)]
    is_leaving[greedy_forest(graph.n, graph.tails, graph.heads, order.astype(np.int32))] = False
    return np.flatnonzero(is_leaving).tolist()


def _next_steps(graph: ArrayGraph, source: int, is_closed: Mask, is_wanted: Mask) -> Iterator[Step]:
    is_live, forest = _is_live(graph, source, is_closed), np.flatnonzero(is_closed).astype(np.int32)
    tails, heads = is_live[graph.tails], is_live[graph.heads]
    for line in np.flatnonzero(is_wanted & ~is_closed & (tails | heads))[:_MOST_COMPARED].tolist():
        if tails[line] != heads[line]:
            yield line, None
        else:
            cycle = cycle_in(graph, forest, line)
            yield from ((line, other) for other in cycle[~is_wanted[cycle]].tolist())


def step_in_words(step: Step, label: Callable[[int], str]) -> str:
    pairs = zip(("close", "open"), step, strict=True)
    return ", then ".join(f"{verb} {label(line)}" for verb, line in pairs if line is not None)
