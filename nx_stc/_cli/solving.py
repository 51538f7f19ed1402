"""``solve``, ``decide`` and ``verify``."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import nx_stc
from nx_stc._cli import options as common
from nx_stc._cli.feeder_options import add_table_flags, read_tables
from nx_stc._cli.interrupts import Interrupts
from nx_stc._cli.outputs import Outputs, add_picture_flags
from nx_stc._cli.summary import summary, unused_lines, verdict
from nx_stc._common.collector import gc_paused
from nx_stc._common.types import Tree
from nx_stc._files.reading import parse_graph
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.writing.graphs import output_format
from nx_stc._problem.model import PER_EDGE, ROWS
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._results.result import AnyResult, result_of
from nx_stc._results.stored import Claims
from nx_stc._solving.certifying import require_proof_system, with_proof_or_excuse
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run


def add_commands(commands: common.Commands) -> None:
    solve = commands.add_parser("solve", help="find the best tree and bounds")
    common.add_search_flags(solve, 10.0)
    _add_run_flags(solve)
    words = "replace at most so many links of --initial-tree"
    solve.add_argument("--max-changes", type=int, metavar="K", help=words)
    solve.set_defaults(run=_solve, k=None)

    decide = commands.add_parser("decide", help="is stc <= K? exit 0 yes, 1 no, 3 undecided")
    decide.add_argument("-k", type=common.number, required=True, metavar="K", help="the congestion")
    common.add_search_flags(decide, None, but="gap")
    _add_run_flags(decide)
    decide.set_defaults(run=_solve, max_changes=None)

    verify = commands.add_parser(
        "verify", help="recheck a result; exit 0 if it holds, 1 if not, 3 if its bound has no proof"
    )
    common.add_file_flags(verify)
    verify.add_argument(
        "result", metavar="RESULT.json", help="from solve or feeder on tables, by --json"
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


def _add_run_flags(parser: argparse.ArgumentParser) -> None:
    common.add_problem_flags(parser)
    words = "the tree in use: a file of its links, or a result of --json, whose bound is kept"
    parser.add_argument("--initial-tree", metavar="FILE", help=words)
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="save the search here, or go on from it"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, for a long proof")
    parser.add_argument("--json", action="store_true", help="print the result, for verify")
    parser.add_argument(
        "--output", metavar="TREE_FILE", help=".edges, .csv, .tsv, .graphml or .json"
    )
    parser.add_argument(
        "--certify", action="store_true", help="add a proof that verify can recheck"
    )
    add_picture_flags(parser)
    common.add_file_flags(parser)


def _read_tree(path: str, options: argparse.Namespace) -> Tree | Claims:
    text = Text.read(path, options.encoding)
    if text.content.lstrip().startswith("{") and '"certificate"' in text.content:
        return json.loads(text.content)
    T = parse_graph(replace(text, notes=[]), Request(exact_names=options.exact_names))
    return list(zip(*T.end_names(), strict=True))


def _solve(options: argparse.Namespace) -> int:
    """Or decide, if there is a `k`."""
    inputs = options.file, *(options.demands or ())
    outputs = Outputs(options, *inputs, options.checkpoint)
    if options.output:
        output_format(options.output)
    if options.checkpoint and options.checkpoint in (options.output, options.plot, options.report):
        raise ValueError("--checkpoint needs a file of its own")
    if options.certify:
        require_proof_system(
            options.p, common.has_scenarios(options), options.max_changes is not None
        )
    search, _ = common.search_options(options), common.model_of(options)  # before a long read
    G = common.read_input(options)
    model = common.model_of(options, common.read_traffic(options, G.nodes))
    initial = options.initial_tree and _read_tree(options.initial_tree, options)
    with common.connected(options.scheduler) as client:
        run = Run(replace(search, executor=client))
        problem = run.pose(G, model, initial, options.max_changes, may_mark=True)
        with Interrupts() as interrupts:
            return _answer(options, G, run, problem, outputs, interrupts)


def _answer(
    options: argparse.Namespace,
    G: ColumnGraph,
    run: Run,
    problem: UserProblem,
    outputs: Outputs,
    interrupts: Interrupts,
) -> int:
    with interrupts.calling(run.stop):
        if options.k is None:
            outcome, status = run.minimise(problem), 0
        else:
            answer, outcome = run.decide(problem, options.k)
            status = {True: 0, False: common.NO, None: common.UNDECIDED}[answer]
    result = result_of(outcome)
    if options.certify:
        result, failure = _certified(result, run.options, interrupts)
        status = failure or status
    outcome = replace(result._outcome, problem=problem)
    if options.json:
        lines: Iterable[str] = [json.dumps(result.to_dict())]
    else:
        lines = summary(outcome, run) if options.k is None else verdict(outcome, options.k, answer)
    is_whole = outputs.deliver(G, result, lines, problem)
    for line in unused_lines(outcome) if options.json or options.output == "-" else ():
        common.say(f"note: {line}")
    is_cut_short = options.k is None or status == common.UNDECIDED
    return (is_cut_short * interrupts.status or status) if is_whole else common.BAD_INPUT


def _certified(result: AnyResult, search: Options, interrupts: Interrupts) -> tuple[AnyResult, int]:
    """With the exit code. Whatever goes wrong, the tree is not lost."""

    def give_up() -> None:
        raise KeyboardInterrupt

    try:
        with interrupts.calling(give_up):
            result, excuse = with_proof_or_excuse(result, search)
    except KeyboardInterrupt:
        excuse = "interrupted"
    if excuse is None:
        return result, 0
    common.say(f"not certified: {excuse}")
    return result, common.UNDECIDED


def _verify(options: argparse.Namespace) -> int:
    text = Text.read(options.result)
    try:
        claims = json.loads(text.content)
        stored = {name: claims["certificate"].get(name) for name in PER_EDGE}
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        cause = "this is not a result of nx-stc solve --json, or of feeder on tables"
        raise text.error(None, cause) from None
    common.model_of(options)
    is_fixed = options.duplex or bool(options.demands or options.given & {*ROWS, "amount"})
    if options.unweighted and is_fixed:
        raise ValueError("--unweighted cannot go with flags that name weights or a model")
    is_feeder = "feeder" in claims["certificate"]
    if is_feeder != bool(options.loads):
        raise ValueError("--loads is needed for a result of nx-stc feeder, and for no other")
    if is_feeder and (options.unweighted or is_fixed):
        raise ValueError("a feeder's tables state its problem, so it takes no flags that name one")
    stated = None if is_fixed or options.unweighted else stored
    recheck = partial(_feeder_verdict, claims) if is_feeder else partial(_verdict, claims, stated)
    try:
        outcome = _with_either_names(recheck, options)
    except nx_stc.VerificationError as error:
        common.say(f"rejected: {error}")
        return common.NO
    print(common.printable(outcome.message))
    return 0 if outcome else common.UNDECIDED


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
