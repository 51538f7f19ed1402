"""Mapping a function over a stream, in order and in bounded memory, on any executor."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CHUNK_SECONDS = 0.1
_LARGEST_CHUNK = 256
_CHUNKS_PER_WORKER = 8  # enough that the others stay busy behind one slow graph


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Outcome], items: Iterable[Item], executor: Any, workers: int | None
) -> Iterator[Outcome]:
    """`executor` is a standard executor, a Dask client, or None for local processes."""
    with ExitStack() as stack:
        if hasattr(executor, "get_executor"):
            workers = workers or sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        workers = workers or core_count()
        if executor is None:
            if workers == 1:
                yield from map(function, items)
                return
            executor = stack.enter_context(_local_pool(workers))

        pending: deque[Future[tuple[list[Outcome], float]]] = deque()
        stack.callback(lambda: [future.cancel() for future in pending])
        stream, size, is_drained, failure = iter(items), 1, False, None
        while pending or not is_drained:
            if pending and (
                is_drained or pending[0].done() or len(pending) >= _CHUNKS_PER_WORKER * workers
            ):
                outcomes, seconds = pending.popleft().result()
                affordable = int(_CHUNK_SECONDS * len(outcomes) / max(seconds, 1e-6))
                size = max(1, min(affordable, 2 * len(outcomes), _LARGEST_CHUNK))
                yield from outcomes
                continue
            chunk: list[Item] = []
            try:
                chunk.extend(islice(stream, size))
            except Exception as error:  # it is raised after the items before it are done
                failure = error
            is_drained = len(chunk) < size
            if chunk:
                pending.append(executor.submit(_map_chunk, function, chunk))
        if failure is not None:
            raise failure


def _map_chunk(
    function: Callable[[Item], Outcome], chunk: list[Item]
) -> tuple[list[Outcome], float]:
    started = time.monotonic()
    return list(map(function, chunk)), time.monotonic() - started


@contextmanager
def _local_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    is_abandoned = multiprocessing.RawValue("b", 0)
    with ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=(is_abandoned,)) as pool:
        try:
            yield pool
        except BaseException:
            is_abandoned.value = 1
            raise


def _follow_parent(is_abandoned: Any) -> None:
    """Exit at once when the parent gives up or is killed, even in the middle of a graph."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        while parent.is_alive() and not is_abandoned.value:
            time.sleep(0.1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
