"""The library's entry to a census."""

import math
from collections.abc import Iterable, Iterator, Sized

from nx_stc._batch.many import Answer, options_for_each, solve_each
from nx_stc._common.cores import ALL_CORES
from nx_stc._common.libraries import is_sparse
from nx_stc._common.messages import progress_bar
from nx_stc._common.types import (
    Demands,
    GraphT,
    PerEdge,
    Scenarios,
)
from nx_stc._problem.model import Model
from nx_stc._results.result import Result
from nx_stc._solving.cluster import Executor


def solve_many(
    graphs: Iterable[GraphT | str | bytes],
    executor: Executor | None = None,
    *,
    time_limit: float | None = 10.0,
    weight: PerEdge = None,
    tree_weight: PerEdge = None,
    capacity: PerEdge = None,
    demands: Demands = None,
    scenarios: Scenarios = None,
    duplex: bool = False,
    partition: PerEdge = None,
    p: float = math.inf,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "auto",
    progress: bool = False,
    gap: float | None = None,
) -> Iterator[Result[GraphT] | Exception]:
    """Yield the result of :func:`solve` for each of many graphs, in order.

    Graphs are drawn only a little ahead of the results, so the stream may be endless. One that
    cannot be pickled is solved in the caller's process.

    Parameters
    ----------
    graphs : iterable of graphs, str or bytes
        Each as in :func:`spanning_tree_congestion`, or a line of graph6 or sparse6. Lines are far
        quicker for small graphs. Their trees are NetworkX graphs on the nodes 0 to n − 1.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to solve. By default, in local processes.
    time_limit : float or None, default 10
        Seconds for each graph.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`. It is the same for every graph.
    seed, method, gap : optional
        As in :func:`solve`, for each graph.
    workers : int, optional
        The number of processes, not threads; by default, or with -1, one for each core. With
        1, the caller's own process is used.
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
    if hasattr(graphs, "is_directed") or is_sparse(graphs) or isinstance(graphs, str | bytes):
        raise TypeError("solve_many takes an iterable of graphs, not one graph")
    workers = ALL_CORES if workers is None else workers
    results = solve_each(
        graphs, Model.of(locals()).checked(), options_for_each(locals()), executor, workers
    )
    return (
        _with_progress(results, len(graphs) if isinstance(graphs, Sized) else None)
        if progress
        else results
    )


def _with_progress(results: Iterable[Answer], total: int | None) -> Iterator[Answer]:
    yield from progress_bar(results, total=total, unit=" graphs")
