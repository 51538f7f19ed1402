"""``solve`` and ``decide``."""

import argparse
import json
from collections.abc import Iterable
from dataclasses import replace

from nx_stc._cli import options as common
from nx_stc._cli.interrupts import Interrupts
from nx_stc._cli.outputs import Outputs, add_picture_flags
from nx_stc._cli.summary import summary, unused_lines, verdict
from nx_stc._common.types import Tree
from nx_stc._files.reading import parse_graph
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.writing.graphs import output_format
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
