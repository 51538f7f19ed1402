"""``batch``."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, suppress
from itertools import chain, islice
from typing import BinaryIO

from nx_stc._batch.jobs import hash_of_input, read_jobs
from nx_stc._batch.many import options_for_each
from nx_stc._batch.picking import Picker
from nx_stc._batch.pool import Image, ordered_map
from nx_stc._batch.resuming import resume
from nx_stc._batch.rows import Census, hash_of_demands
from nx_stc._batch.summary import Summary
from nx_stc._cli import options as common
from nx_stc._common.messages import progress_bar
from nx_stc._files.request import Request
from nx_stc._files.writing.replacing import replacing_bytes
from nx_stc._solving.certifying import require_proof_system

_RECORDED = "time_limit", "weight", "tree_weight", "seed", "method", "repeats"


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser("batch", help="solve many graphs, one JSON line each")
    common.add_search_flags(parser, 10.0, but="verbose")
    common.add_problem_flags(parser)
    parser.add_argument("--output", metavar="OUT.jsonl", help="a file to write, or to resume")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to solve on")
    parser.add_argument("--summary", action="store_true", help="print a histogram instead of rows")
    parser.add_argument("--certify", action="store_true", help="add a rechecked proof to each row")
    words = "write the graphs whose stc is in this range, such as 4, :3, 5: or 4:6, and no rows"
    parser.add_argument("--pick", type=_range, metavar="RANGE", help=words)
    common.add_file_flags(parser, one_graph=False)
    parser.set_defaults(run=_batch)


def _range(word: str) -> tuple[float, float]:
    first, colon, last = word.partition(":")
    try:
        least = common.number(first) if first or not colon else 0
        most = common.number(last) if last else math.inf if colon else least
    except ValueError:
        least, most = 1, 0
    if not least <= most or least == math.inf:
        raise argparse.ArgumentTypeError(f"{word!r} is no range such as 4, :3, 5: or 4:6")
    return least, most


def _pick(options: argparse.Namespace) -> int:
    for flag in "summary", "certify", "gap":
        if getattr(options, flag) not in (None, False):
            raise ValueError(f"--pick writes graphs, so it cannot go with --{flag}")
    census, path, status = _census(options, wants_rows=False), options.output or "-", 0
    common.check_destination(path, options.file, *options.demands or ())
    jobs = read_jobs(options.file, options.format, options.encoding, in_runs=census.takes_runs)
    first = list(islice(jobs, 1))
    if any(job.format == "planar_code" for job in first):
        raise ValueError("--pick cannot write planar_code; give it graph6, as from plantri -g")
    pick = Picker(census, *options.pick).pick
    with (
        common.connected(options.scheduler) as client,
        replacing_bytes(path) as output,
        closing(ordered_map(pick, chain(first, jobs), client, options.workers)) as picks,
    ):
        for picked in picks if client is None else _blaming_the_cluster(picks):
            output.write(picked.text)
            output.flush()
            if picked.doubt is not None:
                common.say(f"{'error' if picked.is_bad else 'undecided'}: {picked.doubt}")
                status = common.BAD_INPUT if picked.is_bad else status or common.UNDECIDED
    return status


def _batch(options: argparse.Namespace) -> int:
    if options.pick is not None:
        return _pick(options)
    has_file = options.output not in (None, "-")
    census = _census(options, wants_rows=has_file or not options.summary)
    jobs = read_jobs(options.file, options.format, options.encoding, in_runs=census.takes_runs)
    jobs = chain(list(islice(jobs, 1)), jobs)  # unreadable input fails before any output is made
    with ExitStack() as stack:
        client = stack.enter_context(common.connected(options.scheduler))
        output: BinaryIO = sys.stdout.buffer
        summary = Summary()
        if has_file:
            common.check_destination(options.output, options.file, *options.demands or ())
            output = stack.enter_context(open(options.output, "a+b"))
            _lock(output)
            summary, jobs = resume(output, jobs, census)
            if summary.graphs:
                common.say(f"resuming after {summary.graphs:,} graphs")
        mapped = ordered_map(census.solve, jobs, client, options.workers)
        outcomes = stack.enter_context(closing(mapped))
        meter = None
        if sys.stderr.isatty() and not (census.wants_rows and output.isatty()):
            meter = stack.enter_context(progress_bar(initial=summary.graphs, unit=" graphs"))
        for rows, part in outcomes if client is None else _blaming_the_cluster(outcomes):
            output.write(rows)
            output.flush()
            summary.extend(part)
            if meter is not None:
                meter.update(part.graphs)
    if options.summary:
        print(json.dumps(summary.to_dict()))
    if summary.uncertified:
        common.say(f"not certified: {summary.uncertified:,} graphs; their rows say why")
    if summary.errors:
        reasons = "their rows say why" if census.wants_rows else "--output gives the reasons"
        common.say(f"error: {summary.errors:,} graphs could not be solved; {reasons}")
        return common.BAD_INPUT
    return common.UNDECIDED if summary.uncertified else 0


def _census(options: argparse.Namespace, wants_rows: bool) -> Census:
    options_for_each(vars(options))
    Request(repeats=options.repeats, combine=options.combine)  # checks that they go together
    if options.certify:
        require_proof_system(options.p, common.has_scenarios(options))
        if not wants_rows:
            raise ValueError("--certify with --summary needs --output, to keep the proofs")
    model = common.model_of(options, common.read_traffic(options, []))
    flags = "combine", "certify", "gap", "exact_names"
    given = model.given() | {name: getattr(options, name) for name in flags}
    if "demands" in given:
        given["demands"] = hash_of_demands(given["demands"])
    if "scenarios" in given:
        given["scenarios"] = [hash_of_demands(demands) for demands in given["scenarios"].values()]
    recorded = {name: getattr(options, name) for name in _RECORDED}
    recorded |= {name: x for name, x in given.items() if x is not None and x is not False}
    return Census(recorded, hash_of_input(options.file), model, wants_rows, options.summary)


def _blaming_the_cluster(rows: Iterator[Image]) -> Iterator[Image]:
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


def _lock(file: BinaryIO) -> None:
    """Two runs that append to one file would double its rows."""
    from filelock import lock_descriptor

    with suppress(OSError):  # a file system without locks
        if not lock_descriptor(file.fileno(), blocking=False):
            raise ValueError(f"another run is writing {file.name}")
