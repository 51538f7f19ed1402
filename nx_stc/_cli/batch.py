"""``batch``."""

import argparse
import logging
import math
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import chain, islice
from typing import Any

from nx_stc._batch import census
from nx_stc._batch.many import check_options, with_progress
from nx_stc._batch.pool import ordered_map
from nx_stc._cli import options as common
from nx_stc._files.request import Request

_RECORDED = "time_limit", "weight", "tree_weight", "seed", "method", "repeats"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("batch", help="solve many graphs, one JSON line each")
    common.add_search_flags(parser, 10.0)
    parser.add_argument("--output", metavar="OUT.jsonl", help="a file to write, or to resume")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to solve on")
    common.add_file_flags(parser, one_graph=False)
    parser.set_defaults(run=_batch)


def _batch(options: argparse.Namespace) -> int:
    check_options(options.time_limit, options.workers, options.method)
    Request(repeats=options.repeats, combine=options.combine)  # checks that they go together
    recorded = {name: getattr(options, name) for name in _RECORDED}
    demands = common.read_demands(options, None)
    model = {"capacity": options.capacity, "partition": options.partition}
    model["combine"] = options.combine
    model["demands"] = None if demands is None else census.hash_of_demands(demands)
    model["p"] = options.p if options.p < math.inf else None
    recorded |= {name: value for name, value in model.items() if value is not None}
    input_hash = census.hash_of_input(options.file)
    jobs = census.read_jobs(options.file, options.format, options.encoding)
    jobs = chain(list(islice(jobs, 1)), jobs)  # unreadable input fails before any output is made
    with ExitStack() as stack:
        client = stack.enter_context(_connect(options.scheduler)) if options.scheduler else None
        output: Any = sys.stdout.buffer
        done = 0
        if options.output not in (None, "-"):
            common.check_destination(options.output, options.file, options.demands)
            output = stack.enter_context(open(options.output, "a+b"))
            _lock(output)
            if done := census.resume(output, jobs, recorded, input_hash):
                common.say(f"resuming after {done:,} graphs")
        solve = partial(census.solve_job, options=recorded, input_hash=input_hash, demands=demands)
        mapped: Any = ordered_map(solve, jobs, client, options.workers)
        rows = stack.enter_context(closing(mapped))
        if client is not None:
            rows = _blaming_the_cluster(rows)
        if sys.stderr.isatty() and not output.isatty():
            rows = with_progress(rows, done=done)
        bad = 0
        for row in rows:
            output.write(row.encode())
            output.flush()
            bad += '"upper":null,' in row
    if bad:
        common.say(f"note: {bad:,} graphs could not be solved; their rows say why")
    return 0


def _blaming_the_cluster(rows: Iterator[str]) -> Iterator[str]:
    """Dask reports lost work in many kinds of exception. A ValueError is about the input."""
    from asyncio import CancelledError

    try:
        yield from rows
    except ValueError:
        raise
    except (Exception, CancelledError) as error:
        raise BrokenExecutor(
            f"the cluster lost the work ({type(error).__name__}: {error}); "
            "the same command resumes --output"
        ) from error


def _lock(file: Any) -> None:
    """Two runs that append to one file would double its rows."""
    with suppress(ImportError):  # Windows
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise ValueError(f"another run is writing {file.name}") from None
        except OSError:
            pass  # a file system without locks


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask: run `python -m pip install distributed`"
        ) from None
    for name in "distributed", "distributed.client":  # they log tracebacks of what we report
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    return Client(address, timeout=10)
