"""The library's entry to a census."""

import math
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from typing import Any

import networkx as nx

from nx_stc._api.solving import solve
from nx_stc._batch.pool import core_count, ordered_map
from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._common.messages import progress_bar
from nx_stc._problem.functions import evaluated
from nx_stc._problem.model import Model
from nx_stc._results.result import Result
from nx_stc._solving.plugins import load_solver
from nx_stc._solving.run import check_time_limit, check_workers
from nx_stc._solving.watching import check_gap

#: What a bad graph raises.
GRAPH_ERRORS = (nx.NetworkXException, TypeError, ValueError, MemoryError)


def solve_many(
    graphs: Iterable[Any],
    executor: Any = None,
    *,
    time_limit: float | None = 10.0,
    weight: Any = None,
    tree_weight: Any = None,
    capacity: Any = None,
    demands: Any = None,
    duplex: bool = False,
    partition: Any = None,
    p: float = math.inf,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "auto",
    progress: bool = False,
    gap: float | None = None,
) -> Iterator[Result | Exception]:
    """Yield the result of :func:`solve` for each of many graphs, in order.

    Graphs are drawn only a little ahead of the results, so the stream may be endless. One that
    cannot be pickled is solved in the caller's process.

    Parameters
    ----------
    graphs : iterable of graphs
        Each as in :func:`spanning_tree_congestion`.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to solve. By default, in local processes.
    time_limit : float or None, default 10
        Seconds for each graph.
    weight, tree_weight, capacity, demands, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`. It is the same for every graph.
    seed, method, gap : optional
        As in :func:`solve`, for each graph.
    workers : int, optional
        The number of processes, not threads; by default one for each core. With 1, the caller's
        own process is used.
    progress : bool, default False
        Whether to show a progress bar.

    Yields
    ------
    Result or Exception
        One for each graph. A bad graph yields its exception, and does not stop the others.

    Raises
    ------
    TypeError
        If `graphs` is a single graph.
    ValueError
        If `time_limit`, `workers`, `method`, `gap` or `p` has a bad value.

    Notes
    -----
    Where Python does not fork its processes (Windows, macOS, and Linux from Python 3.14), a script
    must make this call under ``if __name__ == "__main__":``.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> graphs = [nx.complete_graph(n) for n in range(2, 6)]
    >>> [result.upper for result in nx_stc.solve_many(graphs, workers=1)]
    [1, 2, 3, 4]
    """
    check_options(time_limit, workers, method, gap)
    model = Model.of(locals()).checked()
    if hasattr(graphs, "is_directed") or is_sparse(graphs):
        raise TypeError("solve_many takes an iterable of graphs, not one graph")
    options = model.given() | {"seed": seed, "method": method}
    function = partial(_solve_one, time_limit=time_limit, gap=gap, **options)
    if isinstance(executor, ThreadPoolExecutor):
        results = ordered_map(function, map(_snapshot, graphs), executor, workers)
    elif executor is None and (workers or core_count()) == 1:
        results = ordered_map(function, graphs, None, 1)
    else:
        results = _solve_elsewhere(function, iter(graphs), executor, workers)
    return (
        _with_progress(results, len(graphs) if isinstance(graphs, Sized) else None)
        if progress
        else results
    )


def check_options(
    time_limit: float | None, workers: int | None, method: str, gap: float | None
) -> None:
    """A bad option is the caller's error, not that of every graph."""
    check_time_limit(time_limit)
    check_gap(gap)
    check_workers(1 if workers is None else workers)
    if method != "auto":
        load_solver(method)


def _with_progress(items: Iterable[Any], total: int | None) -> Iterator[Any]:
    yield from progress_bar(items, total=total, unit=" graphs")


def _snapshot(G: Any) -> Any:
    """Views cannot be pickled, and a generator may go on to edit the graph that it yielded."""
    if is_graphblas(G):
        return type(G)(G.matrix.dup(), key_to_id={key: v for v, key in G.id_to_key.items()})
    return G.copy() if isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G) else G


def _solve_elsewhere(
    function: "partial[Any]", graphs: Iterable[Any], executor: Any, workers: int | None
) -> Iterator[Any]:
    """Graphs travel pickled one by one, so that one that cannot travel harms no other.

    A function for edge values stays here, and its values travel with each graph.
    """
    givers = {name: x for name, x in function.keywords.items() if callable(x)}
    fallbacks: deque[Any] = deque()  # for each graph under way, its pickle or else its outcome

    def pack(G: Any) -> bytes | None:
        try:
            values = {name: evaluated(G, giver) for name, giver in givers.items()}
            fallbacks.append(packed := pickle.dumps((_snapshot(G), values)))
        except Exception:
            fallbacks.append(function(G))
            return None
        return packed

    remote = partial(_solve_packed, partial(function, **dict.fromkeys(givers)))
    answers: Any = ordered_map(remote, map(pack, graphs), executor, workers)
    with closing(answers):
        for answer in answers:
            fallback = fallbacks.popleft()
            if answer is not None:
                yield pickle.loads(answer)
            else:
                yield (
                    function(pickle.loads(fallback)[0]) if isinstance(fallback, bytes) else fallback
                )


def _solve_packed(function: Callable[..., Any], packed: bytes | None) -> bytes | None:
    """None if the graph or its outcome cannot travel, as when a worker lacks the graph's class."""
    if packed is None:
        return None
    try:
        G, values = pickle.loads(packed)
    except Exception:
        return None
    outcome = function(G, **values)
    with suppress(Exception):
        return pickle.dumps(outcome)
    return None


def _solve_one(G: Any, **options: Any) -> Result | Exception:
    try:
        return solve(G, **options)
    except GRAPH_ERRORS as error:
        return error
