"""Solving a stream of graphs of any library."""

import pickle
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import networkx as nx

from nx_stc._batch.pool import ordered_map
from nx_stc._common.cores import ALL_CORES, core_count
from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._common.types import Graph
from nx_stc._problem.functions import evaluated
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.result import AnyResult, result_of
from nx_stc._solving.cluster import Executor
from nx_stc._solving.options import Options
from nx_stc._solving.plugins import Plugin
from nx_stc._solving.run import Run

#: What a bad graph raises.
GRAPH_ERRORS = (nx.NetworkXException, TypeError, ValueError, MemoryError)

Answer: TypeAlias = AnyResult | Exception


def options_for_each(keywords: Mapping[str, object]) -> Options:
    """A bad one is the caller's error, not that of every graph. The workers are for the stream."""
    Plugin.of(options := Options.of(keywords))
    return replace(options, workers=1, progress=False, executor=None)


def solve_each(
    graphs: Iterable[Graph], model: Model, options: Options, executor: Executor | None, workers: int
) -> Iterator[Answer]:
    solve = partial(_solve, options, model)
    if isinstance(executor, ThreadPoolExecutor):
        return ordered_map(solve, map(_snapshot, graphs), executor, workers)
    if executor is None and (core_count() if workers == ALL_CORES else workers) == 1:
        return ordered_map(solve, graphs, None, 1)
    return _solve_elsewhere(iter(graphs), model, options, executor, workers)


def _solve(options: Options, model: Model, G: Graph) -> Answer:
    try:
        return result_of(Run(options).minimise(pose(G, model)))
    except GRAPH_ERRORS as error:
        return error


def _snapshot(G: Graph) -> Graph:
    """Views cannot be pickled, and a generator may go on to edit the graph that it yielded."""
    if is_graphblas(G):
        return type(G)(G.matrix.dup(), key_to_id={key: v for v, key in G.id_to_key.items()})
    return G.copy() if isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G) else G


def _solve_elsewhere(
    graphs: Iterable[Graph], model: Model, options: Options, executor: Executor | None, workers: int
) -> Iterator[Answer]:
    """Graphs travel pickled one by one, so that one that cannot travel harms no other.

    A function for edge values stays here, and its values travel with each graph.
    """
    functions = {name: x for name, x in model.per_edge.items() if callable(x)}
    fallbacks = deque[bytes | Answer]()  # for each graph under way, its pickle or else its answer

    def pack(G: Graph) -> bytes | None:
        try:
            values = {name: evaluated(G, function) for name, function in functions.items()}
            fallbacks.append(packed := pickle.dumps((_snapshot(G), values)))
        except Exception:
            fallbacks.append(_solve(options, model, G))
            return None
        return packed

    remote = partial(
        _solve_packed, options, model.overridden(model.per_edge | dict.fromkeys(functions))
    )
    with closing(ordered_map(remote, map(pack, graphs), executor, workers)) as answers:
        for answer in answers:
            fallback = fallbacks.popleft()
            if answer is not None:
                yield pickle.loads(answer)
            elif isinstance(fallback, bytes):
                yield _solve(options, model, pickle.loads(fallback)[0])
            else:
                yield fallback


def _solve_packed(options: Options, model: Model, packed: bytes | None) -> bytes | None:
    """None if the graph or its answer cannot travel, as when a worker lacks the graph's class."""
    try:
        G, values = pickle.loads(packed or b"")
    except Exception:
        return None
    answer = _solve(options, replace(model, **values), G)
    with suppress(Exception):
        return pickle.dumps(answer)
    return None
