"""``solve``, ``decide`` and ``verify``."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from typing import Any

import nx_stc
from nx_stc._api.certifying import require_proof_system, with_proof_or_excuse
from nx_stc._batch.pool import core_count
from nx_stc._cli import options as common
from nx_stc._cli.bottlenecks import why_it_does_not_fit
from nx_stc._cli.feeder_options import add_table_flags, read_tables
from nx_stc._cli.interrupts import Interrupts
from nx_stc._cli.outputs import Outputs, add_picture_flags
from nx_stc._common.collector import gc_paused
from nx_stc._files.text import Text
from nx_stc._files.writing.graphs import output_format
from nx_stc._problem.loads import busy_ends, loads_and_congestions
from nx_stc._problem.model import PER_EDGE, ROWS, Model
from nx_stc._problem.problem import pose
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._results.display.problem import has_traffic, problem_in_words, unused_attributes
from nx_stc._solving.run import Run

_HOW_TO_USE = "see --weight, --tree-weight, --capacity and --partition"


def add_commands(commands: Any) -> None:
    solve = commands.add_parser("solve", help="find the best tree and bounds")
    common.add_search_flags(solve, 10.0)
    common.add_gap_flag(solve)
    solve.add_argument("--json", action="store_true", help="print the result, for verify")
    solve.add_argument(
        "--output", metavar="TREE_FILE", help=".edges, .csv, .tsv, .graphml or .json"
    )
    solve.add_argument("--certify", action="store_true", help="add a proof that verify can recheck")
    add_picture_flags(solve)
    common.add_file_flags(solve)
    solve.set_defaults(run=_solve)

    decide = commands.add_parser("decide", help="is stc <= K? exit 0 yes, 1 no, 3 undecided")
    decide.add_argument("-k", type=common.number, required=True, metavar="K", help="the congestion")
    common.add_search_flags(decide, None)
    common.add_file_flags(decide)
    decide.set_defaults(run=_decide, gap=None)
    for searching in solve, decide:
        searching.add_argument(
            "--verbose", action="store_true", help="print each improvement, and who made it"
        )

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


def _start(options: argparse.Namespace) -> tuple[ColumnGraph, Run]:
    Model.of(vars(options) | {"demands": None}).checked()  # before a large file is read
    attributes = common.attribute_names(options)
    G = common.read_input(options, attributes)
    demands = common.read_demands(options, G.nodes)
    return G, Run(
        lambda: pose(G, Model.of(vars(options) | {"demands": demands})),
        time_limit=options.time_limit,
        seed=options.seed,
        workers=core_count() if options.workers is None else options.workers,
        method=options.method,
        progress=sys.stderr.isatty(),
        gap=options.gap,
        verbose=options.verbose,
    )


def _busiest_link(run: Run) -> str:
    source, tree = run.source, run.tree
    loads, congestions = loads_and_congestions(source.graph, source.scale, tree)
    i = congestions.index(max(congestions))
    (u, v, *_), sign = source.names.describe(tree[i]), "-"
    if source.graph.is_duplex:
        (u, v), sign = source.names.pairs(*busy_ends(source.graph, tree))[i], "->"
    line = f"busiest link: {u} {sign} {v} carries {loads[i]}"
    if source.scale.capacities is None:
        return line
    capacity = source.scale.capacities.originals[tree[i]]
    return line + (
        ", without a limit" if capacity is None else f" of {capacity} ({congestions[i]:.1%})"
    )


def _explanation(run: Run, limit: float) -> Iterator[str]:
    if run.source.graph.p == math.inf and len(run.tree) and limit >= 0:
        for line in why_it_does_not_fit(run.source, run.tree, run.bound, limit):
            yield common.printable(line)


def _remarks(run: Run) -> Iterator[str]:
    """What would surprise a user whose file was not meant as it was read."""
    source = run.source
    if not len(run.tree):
        yield f"the graph has no edges{' but loops' * bool(source.names.edge_count)}"
    elif (components := len(source.names.nodes) - len(run.tree)) > 1:
        yield f"the graph has {components} components, and each gets a tree of its own"
    if source.scale.capacities and (closed := source.scale.capacities.originals.count(0)):
        yield f"kept out of the tree for a capacity of 0: {closed} link{'s' * (closed > 1)}"


def _solve(options: argparse.Namespace) -> int:
    outputs = Outputs(options, options.file, options.demands)
    if options.output:
        output_format(options.output)
    if options.certify:
        require_proof_system(options.p)
    G, run = _start(options)
    with Interrupts() as interrupts:
        with interrupts.calling(run.stop):
            run.search()
        result, status = run.result(), 0
        if options.certify:
            result, status = _certified(result, options, interrupts)
        lines = [json.dumps(result.to_dict())] if options.json else _summary(run, result, options)
        is_whole = outputs.deliver(G, result, lines, run.source)
    if (options.json or options.output == "-") and (unused := unused_attributes(run.source)):
        common.say(f"note: not used: {unused}; {_HOW_TO_USE}")
    return (interrupts.status or status) if is_whole else common.BAD_INPUT


def _summary(run: Run, result: nx_stc.Result, options: argparse.Namespace) -> Iterator[str]:
    yield f"{len(run.source.names.nodes)} nodes, {run.source.names.edge_count} edges"
    measure = run.source.words.measure
    bounds = f"{result.lower} <= {measure} <= {result.upper}"
    if result.optimal:
        yield f"{measure} = {result.upper} (proved optimal)"
    elif run.is_within_gap:
        yield f"{bounds} (within the gap)"
    else:
        cause = "interrupted" if run.is_stopped else "try a longer --time-limit"
        yield f"{bounds} (not proved; {cause})"
    yield f"lower bound: {result.reason}"
    if len(run.tree):
        yield common.printable(_busiest_link(run))
    if options.capacity is not None and has_traffic(run.source) and result.lower > 1:
        yield from _explanation(run, 1)
    yield from _problem(run)
    yield from _remarks(run)


def _problem(run: Run) -> Iterator[str]:
    yield common.printable(f"problem: {problem_in_words(run.source)}")
    if unused := unused_attributes(run.source):
        yield common.printable(f"not used: {unused}; {_HOW_TO_USE}")


def _certified(
    result: nx_stc.Result, options: argparse.Namespace, interrupts: Interrupts
) -> tuple[nx_stc.Result, int]:
    """With the exit code. Whatever goes wrong, the tree is not lost."""

    def give_up() -> None:
        raise KeyboardInterrupt

    workers, progress = options.workers or core_count(), sys.stderr.isatty()
    try:
        with interrupts.calling(give_up):
            result, excuse = with_proof_or_excuse(result, options.time_limit, workers, progress)
    except KeyboardInterrupt:
        excuse = "interrupted"
    if excuse is None:
        return result, 0
    common.say(f"not certified: {excuse}")
    return result, common.UNDECIDED


def _decide(options: argparse.Namespace) -> int:
    _, run = _start(options)
    measure = run.source.words.measure
    try:
        with Interrupts() as interrupts, interrupts.calling(run.stop):
            answer = run.decide(options.k)
    except nx_stc.TimeLimitExceeded:
        lines = [f"undecided: {run.lower} <= {measure} <= {run.upper}"]
        status = interrupts.status or common.UNDECIDED
    else:
        lines = [f"yes: {measure} <= {options.k}" if answer else f"no: {measure} > {options.k}"]
        status = 0 if answer else common.NO
        if not answer and (options.capacity or options.demands):
            lines += _explanation(run, options.k)
    print(*lines, *_problem(run), sep="\n")
    return status


def _verify(options: argparse.Namespace) -> int:
    text = Text.read(options.result)
    try:
        claims = json.loads(text.content)
        stored = {name: claims["certificate"].get(name) for name in PER_EDGE}
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        cause = "this is not a result of nx-stc solve --json, or of feeder on tables"
        raise text.error(None, cause) from None
    Model.of(vars(options) | {"demands": None}).checked()
    fixed = common.attribute_names(options)
    is_fixed = options.duplex or bool(options.given & {*ROWS, "amount"})
    if options.unweighted and is_fixed:
        raise ValueError("--unweighted cannot go with flags that name weights or a model")
    is_feeder = "feeder" in claims["certificate"]
    if is_feeder != bool(options.loads):
        raise ValueError("--loads is needed for a result of nx-stc feeder, and for no other")
    if is_feeder and (options.unweighted or is_fixed):
        raise ValueError("a feeder's tables state its problem, so it takes no flags that name one")
    try:
        if is_feeder:
            verdict = _feeder_verdict(options, claims)
        elif options.unweighted or is_fixed:
            G = common.read_input(options, fixed)
            fixed |= {"demands": common.read_demands(options, G.nodes), "p": options.p}
            verdict = _verdict(G, claims, options, duplex=options.duplex, **fixed)
        else:
            G = common.read_input(options, {k: x for k, x in stored.items() if isinstance(x, str)})
            verdict = _verdict(G, claims, options)
    except nx_stc.VerificationError as error:
        common.say(f"rejected: {error}")
        return common.NO
    print(common.printable(verdict.message))
    return 0 if verdict else common.UNDECIDED


def _verdict(
    G: ColumnGraph, claims: dict[str, Any], options: argparse.Namespace, **model: object
) -> nx_stc.Verification:
    with gc_paused():  # and with sorted edges, the checker jumps less through memory
        settings = {"progress": sys.stderr.isatty(), "strict": options.strict}
        return nx_stc.verify(G.in_networkx_order(), claims, **settings, **model)


def _feeder_verdict(options: argparse.Namespace, claims: dict[str, Any]) -> nx_stc.Verification:
    tables = read_tables(Text.read(options.file, options.encoding), options)
    verdict = nx_stc.verify(tables.graph, claims, strict=options.strict)
    certificate, feeder = claims["certificate"], claims["certificate"]["feeder"]
    names = feeder["resistance"], feeder.get("load"), certificate.get("partition")
    if names != ("loss_factor", "load", tables.partition) or "load_values" in feeder:
        raise nx_stc.VerificationError("the result is not for the columns of these tables")
    return verdict
