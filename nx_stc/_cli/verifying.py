"""``verify``, of one result or of a census."""

import argparse
import io
import json
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import nx_stc
from nx_stc._batch.checking import OPEN, RowChecker, check_census
from nx_stc._batch.jobs import read_jobs
from nx_stc._cli import options as common
from nx_stc._cli.feeder_options import add_table_flags, read_tables
from nx_stc._common.collector import gc_paused
from nx_stc._files.text import Text
from nx_stc._files.text.streams import unpacked
from nx_stc._problem.model import PER_EDGE, ROWS
from nx_stc._results.stored import Claims


def add_commands(commands: common.Commands) -> None:
    verify = commands.add_parser(
        "verify", help="recheck a result; exit 0 if it holds, 1 if not, 3 if its bound has no proof"
    )
    common.add_file_flags(verify)
    verify.add_argument(
        "result", metavar="RESULT.json", help="by --json, or the rows of batch --certify"
    )
    common.add_problem_flags(verify)
    verify.add_argument(
        "--unweighted", action="store_true", help="refuse all but plain, unweighted stc"
    )
    verify.add_argument(
        "--strict", action="store_true", help="refuse a lower bound that cannot be rechecked"
    )
    add_table_flags(verify)
    verify.set_defaults(run=_verify)


def _verify(options: argparse.Namespace) -> int:
    common.model_of(options)
    is_fixed = options.duplex or bool(options.demands or options.given & {*ROWS, "amount"})
    if options.unweighted and is_fixed:
        raise ValueError("--unweighted cannot go with flags that name weights or a model")
    try:
        if _has_rows(options.result):
            return _verify_census(options, is_fixed)
        return _verify_result(options, is_fixed)
    except nx_stc.VerificationError as error:
        common.say(f"rejected: {error}")
        return common.NO


def _lines(path: str) -> Iterator[str]:
    with unpacked(path) as (file, _):
        yield from filter(str.strip, io.TextIOWrapper(file, "utf-8-sig", "replace"))


def _has_rows(path: str) -> bool:
    """Only a row has an index. A pipe can be read only once, and is taken for a single result."""
    first = next(_lines(path), "") if Path(path).is_file() else ""
    try:
        return '"index"' in first and "index" in json.loads(first)
    except (ValueError, RecursionError):
        return False


def _verify_census(options: argparse.Namespace, is_fixed: bool) -> int:
    """The graphs are read as the flags say, and for the attributes that the rows name."""
    certified = next((line for line in _lines(options.result) if '"certificate"' in line), "{}")
    try:
        first = dict(json.loads(certified).get("certificate", {}))
    except (AttributeError, TypeError, ValueError, RecursionError):
        raise nx_stc.VerificationError("the first row with a certificate is damaged") from None
    terms: dict[str, Any] = {}
    names = {name: first.get(name) for name in PER_EDGE}
    if is_fixed or options.unweighted:
        names = {name: getattr(options, name) for name in PER_EDGE}
        terms = {name: vars(options).get(name) for name in ROWS} | common.read_traffic(options, [])
    reading = {name: getattr(options, name) for name in ("repeats", "combine", "exact_names")}
    reading |= {name: x for name, x in names.items() if isinstance(x, str)}
    jobs = read_jobs(options.file, options.format, options.encoding)
    checker = RowChecker(
        reading, first, partial(nx_stc.verify, strict=options.strict, **terms), options.strict
    )
    values, doubts, remark = check_census(jobs, _lines(options.result), checker)
    print(f"Each of the {values.total() + doubts.total():,} graphs has one row.")
    if values:
        counts = ", ".join(f"{count:,} with {value}" for value, count in sorted(values.items()))
        print(common.printable(f"The values of {values.total():,} hold: {counts}.{remark}"))
    for doubt, count in doubts.items():
        print(f"{count:,} {doubt}.")
    return common.UNDECIDED if doubts.keys() - {OPEN} else 0


def _verify_result(options: argparse.Namespace, is_fixed: bool) -> int:
    text = Text.read(options.result)
    try:
        claims = json.loads(text.content)
        stored = {name: claims["certificate"].get(name) for name in PER_EDGE}
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        cause = "this is not a result of nx-stc solve --json, or of feeder on tables"
        raise text.error(None, cause) from None
    is_feeder = "feeder" in claims["certificate"]
    if is_feeder != bool(options.loads):
        raise ValueError("--loads is needed for a result of nx-stc feeder, and for no other")
    if is_feeder and (options.unweighted or is_fixed):
        raise ValueError("a feeder's tables state its problem, so it takes no flags that name one")
    stated = None if is_fixed or options.unweighted else stored
    recheck = partial(_feeder_verdict, claims) if is_feeder else partial(_verdict, claims, stated)
    verdict = _with_either_names(recheck, options)
    print(common.printable(verdict.message))
    return 0 if verdict else common.UNDECIDED


def _with_either_names(
    recheck: Callable[[argparse.Namespace], nx_stc.Verification], options: argparse.Namespace
) -> nx_stc.Verification:
    """A result does not say whether its names are exact, and before version 1.2 all were."""
    try:
        return recheck(options)
    except ValueError as error:
        is_of_names = re.search("another graph|--exact-names", str(error))
        if options.exact_names or not (is_of_names and Path(options.file).is_file()):
            raise
    return recheck(argparse.Namespace(**vars(options) | {"exact_names": True}))


def _verdict(
    claims: Claims, stored: Claims | None, options: argparse.Namespace
) -> nx_stc.Verification:
    """With the attributes that the result has `stored`, or else those that the flags state."""
    G = common.read_input(options, {k: x for k, x in (stored or {}).items() if isinstance(x, str)})
    model: dict[str, Any] = {}
    if stored is None:
        model = {name: vars(options).get(name) for name in ROWS}
        model |= common.read_traffic(options, G.nodes)
    with gc_paused():  # and with sorted edges, the checker jumps less through memory
        G, progress = G.in_networkx_order(), sys.stderr.isatty()
        return nx_stc.verify(G, claims, progress=progress, strict=options.strict, **model)


def _feeder_verdict(claims: Claims, options: argparse.Namespace) -> nx_stc.Verification:
    tables = read_tables(common.read_first_file(options), options)
    verdict = nx_stc.verify(tables.graph, claims, strict=options.strict)
    certificate, feeder = claims["certificate"], claims["certificate"]["feeder"]
    names = feeder["resistance"], feeder.get("load"), certificate.get("partition")
    if names != ("loss_factor", "load", tables.partition) or "load_values" in feeder:
        raise nx_stc.VerificationError("the result is not for the columns of these tables")
    if certificate["format_version"] > 4 and feeder.get("rating") != tables.rating:
        raise nx_stc.VerificationError("the result is not for the ratings of these tables")
    return verdict
