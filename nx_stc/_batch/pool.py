"""Mapping a function over a stream, in order and in bounded memory, on any executor."""

import atexit
import concurrent.futures.thread  # noqa: F401  (its exit hook must be set before ours)
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from ctypes import c_byte
from itertools import islice
from typing import TypeVar

from nx_stc._common.cores import ALL_CORES
from nx_stc._solving.cluster import Executor, cores_of, plain_executor

Item = TypeVar("Item")
Image = TypeVar("Image")

_CHUNK_SECONDS = 0.1
_LARGEST_CHUNK = 256
_CHUNKS_PER_WORKER = 8  # enough that the others stay busy behind one slow graph
_MOST_WINDOWS_WORKERS = 61  # it cannot wait on more handles

#: For each stream that is under way, what gives up its work.
_give_ups: set[Callable[[], object]] = set()


def ordered_map(
    function: Callable[[Item], Image],
    items: Iterable[Item],
    executor: Executor | None,
    workers: int,
) -> Generator[Image, None, None]:
    """Without an `executor`, on local processes."""
    with ExitStack() as stack:
        workers = cores_of(executor) if workers == ALL_CORES else workers
        pending: deque[Future[tuple[list[Image], float]]] = deque()
        if executor is not None:
            executor = plain_executor(executor)
            stack.enter_context(_giving_up(lambda: [future.cancel() for future in list(pending)]))
        elif workers > 1:
            # Its workers exit instead. Python 3.11 trips over a cancelled future when they do.
            executor = stack.enter_context(_local_pool(workers))
        else:
            yield from map(function, items)
            return

        stream, size, is_drained, failure = iter(items), 1, False, None
        while pending or not is_drained:
            if pending and (
                is_drained or pending[0].done() or len(pending) >= _CHUNKS_PER_WORKER * workers
            ):
                while not pending[0].done():  # on Windows, an endless wait ignores Ctrl-C
                    wait([pending[0]], 0.1)
                images, seconds = pending.popleft().result()
                affordable = int(_CHUNK_SECONDS * len(images) / max(seconds, 1e-6))
                size = max(1, min(affordable, 2 * len(images), _LARGEST_CHUNK))
                yield from images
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


def _map_chunk(function: Callable[[Item], Image], chunk: list[Item]) -> tuple[list[Image], float]:
    started = time.monotonic()
    return list(map(function, chunk)), time.monotonic() - started


@contextmanager
def _giving_up(give_up: Callable[[], object]) -> Iterator[None]:
    """Call it if the stream is closed early, fails, or is left unfinished when Python exits."""
    _give_ups.add(give_up)
    try:
        yield
    except BaseException:
        give_up()
        raise
    finally:
        _give_ups.discard(give_up)


def _give_up_all() -> None:
    for give_up in list(_give_ups):
        give_up()


# Executors wait for their work before `atexit` runs. This is their own hook, last in and first out.
getattr(threading, "_register_atexit", atexit.register)(_give_up_all)
if hasattr(os, "register_at_fork"):  # a child must not give up its parent's streams
    os.register_at_fork(after_in_child=_give_ups.clear)


@contextmanager
def _local_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    if sys.platform == "win32":
        workers = min(workers, _MOST_WINDOWS_WORKERS)
    is_abandoned, has_started = (multiprocessing.RawValue("b", 0) for _ in range(2))
    flags = is_abandoned, has_started
    try:
        with (
            ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=flags) as pool,
            _giving_up(lambda: setattr(is_abandoned, "value", 1)),
        ):
            yield pool
    except (BrokenProcessPool, ConnectionError, EOFError) as error:
        if has_started.value or multiprocessing.get_start_method() == "fork":
            raise
        raise BrokenProcessPool(
            "the worker processes could not start. Each imports the main script, so put its work "
            'under `if __name__ == "__main__":`, or pass workers=1'
        ) from error


def _follow_parent(is_abandoned: c_byte, has_started: c_byte) -> None:
    """Exit at once when the parent gives up or is killed, even in the middle of a graph."""
    has_started.value = 1
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        while parent.is_alive() and not is_abandoned.value:
            parent.join(0.1)  # not sleep: a forked worker holds the parent's file locks
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
