"""Solving a stream of graphs of any library."""

import pickle
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias, cast

import networkx as nx

from nx_stc._batch.graph6_runs import small_value
from nx_stc._batch.pool import ordered_map
from nx_stc._common.cores import ALL_CORES, core_count
from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._common.types import Graph
from nx_stc._core.model.bound import Bound
from nx_stc._files.readers.graph6 import graph6_graph
from nx_stc._files.text import Text
from nx_stc._problem.functions import evaluated
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.result import AnyResult, Parts, Result, result_of
from nx_stc._solving.cluster import Executor
from nx_stc._solving.options import Options
from nx_stc._solving.plugins import Plugin
from nx_stc._solving.run import Run
from nx_stc._verify.kinds import KINDS

#: What a bad graph raises.
GRAPH_ERRORS = (nx.NetworkXException, TypeError, ValueError, MemoryError)

_SEARCHED = KINDS["search"].reason

Answer: TypeAlias = AnyResult | Exception


def options_for_each(keywords: Mapping[str, object]) -> Options:
    """A bad one is the caller's error, not that of every graph. The workers are for the stream."""
    Plugin.of(options := Options.of(keywords))
    return replace(options, workers=1, progress=False, executor=None)


def solve_each(
    given: Iterable[Graph | str | bytes],
    model: Model,
    options: Options,
    executor: Executor | None,
    workers: int,
) -> Iterator[Answer]:
    """Of a small graph in graph6 only the value is found, and the rest when it is asked for."""
    is_plain = not model.given() and options.method == "auto"
    solve, codes = partial(_solve, options, model, is_plain), deque[str]()
    graphs = _noting_codes(given, codes)
    if isinstance(executor, ThreadPoolExecutor):
        answers = ordered_map(solve, map(_snapshot, graphs), executor, workers)
    elif executor is None and (core_count() if workers == ALL_CORES else workers) == 1:
        answers = ordered_map(solve, graphs, None, 1)
    else:
        answers = _solve_elsewhere(graphs, model, options, is_plain, executor, workers)
    with closing(answers):
        for answer in answers:
            code = codes.popleft()
            if type(answer) is int:
                yield Result(answer, answer, True, _SEARCHED, partial(_in_full, code))
            else:
                yield cast(Answer, answer)


def _noting_codes(
    graphs: Iterable[Graph | str | bytes], codes: deque[str]
) -> Iterator[Graph | str]:
    for given in graphs:
        G = given.decode("latin-1") if isinstance(given, bytes) else given
        codes.append(G if isinstance(G, str) else "")
        yield G


def _decoded(G: Graph | str) -> Graph:
    return graph6_graph(Text("the text", ""), 1, G.strip()) if isinstance(G, str) else G


def _solve(options: Options, model: Model, is_plain: bool, G: Graph | str) -> Answer | int:
    if is_plain and isinstance(G, str) and (value := small_value(G.strip() + "\n")) is not None:
        return value
    try:
        return result_of(Run(options).minimise(pose(_decoded(G), model)))
    except GRAPH_ERRORS as error:
        return error


def _in_full(code: str) -> Parts:
    outcome = Run(Options()).minimise(pose(_decoded(code)))
    return result_of(replace(outcome, bound=Bound(outcome.bound.value, "search")))._made


def _snapshot(G: Graph | str) -> Graph | str:
    """Views cannot be pickled, and a generator may go on to edit the graph that it yielded."""
    if is_graphblas(G):
        return type(G)(G.matrix.dup(), key_to_id={key: v for v, key in G.id_to_key.items()})
    return G.copy() if isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G) else G


def _solve_elsewhere(
    graphs: Iterable[Graph | str],
    model: Model,
    options: Options,
    is_plain: bool,
    executor: Executor | None,
    workers: int,
) -> Generator[Answer | int, None, None]:
    """Graphs travel pickled one by one, so that one that cannot travel harms no other.

    A function for edge values stays here, and its values travel with each graph.
    """
    functions = {name: x for name, x in model.per_edge.items() if callable(x)}
    fallbacks = deque[bytes | str | Answer | int]()  # for each graph: as it travels, or its answer
    solve = partial(_solve, options, model, is_plain)

    def pack(G: Graph | str) -> bytes | str | None:
        if isinstance(G, str) and not functions:
            fallbacks.append(G)
            return G
        try:
            G = _decoded(G)
            values = {name: evaluated(G, function) for name, function in functions.items()}
            fallbacks.append(packed := pickle.dumps((_snapshot(G), values)))
        except Exception:
            fallbacks.append(solve(G))
            return None
        return packed

    sent = model.overridden(model.per_edge | dict.fromkeys(functions))
    remote = partial(_solve_packed, options, sent, is_plain)
    with closing(ordered_map(remote, map(pack, graphs), executor, workers)) as answers:
        for answer in answers:
            fallback = fallbacks.popleft()
            if answer is not None:
                yield answer if isinstance(answer, int) else pickle.loads(answer)
            elif isinstance(fallback, bytes | str):
                yield solve(fallback if isinstance(fallback, str) else pickle.loads(fallback)[0])
            else:
                yield fallback


def _solve_packed(
    options: Options, model: Model, is_plain: bool, packed: bytes | str | None
) -> bytes | int | None:
    """None if the graph or its answer cannot travel, as when a worker lacks the graph's class."""
    try:
        G, values = (packed, {}) if isinstance(packed, str) else pickle.loads(packed or b"")
    except Exception:
        return None
    answer = _solve(options, replace(model, **values) if values else model, is_plain, G)
    with suppress(Exception):
        return answer if isinstance(answer, int) else pickle.dumps(answer)
    return None
