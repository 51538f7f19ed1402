"""``solve``, ``decide`` and ``verify``."""

import argparse
import json
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx

import nx_stc
from nx_stc._api.drawing import require_matplotlib
from nx_stc._batch.pool import core_count
from nx_stc._cli import options as common
from nx_stc._files.text import Text
from nx_stc._files.writing import output_format
from nx_stc._run import Run


def add_commands(commands: Any) -> None:
    solve = commands.add_parser("solve", help="find the best tree and bounds")
    common.add_search_flags(solve, 10.0)
    solve.add_argument("--json", action="store_true", help="print the result, for verify")
    solve.add_argument(
        "--output", metavar="TREE_FILE", help=".edges, .csv, .tsv, .graphml or .json"
    )
    solve.add_argument("--plot", metavar="PICTURE", help=".png, .svg or .pdf")
    common.add_file_flags(solve)
    solve.set_defaults(run=_solve)

    decide = commands.add_parser("decide", help="is stc <= K? exit 0 yes, 1 no, 3 undecided")
    decide.add_argument("-k", type=common.number, required=True, metavar="K", help="the congestion")
    common.add_search_flags(decide, None)
    common.add_file_flags(decide)
    decide.set_defaults(run=_decide)

    verify = commands.add_parser("verify", help="recheck a result; exit 0 if it holds, 1 if not")
    common.add_file_flags(verify)
    verify.add_argument("result", metavar="RESULT.json", help="from solve --json")
    verify.add_argument("--weight", metavar="NAME", help="default: the one that the result names")
    verify.add_argument("--tree-weight", metavar="NAME", help="the same for tree weights")
    verify.add_argument("--unweighted", action="store_true", help="refuse a result with weights")
    verify.set_defaults(run=_verify)


def _start(options: argparse.Namespace) -> tuple[nx.Graph, Run]:
    G = common.read_input(options, options.weight, options.tree_weight)
    if options.weight is None and any("weight" in data for *_, data in G.edges(data=True)):
        common.say("note: the file's weights are ignored; --weight weight uses them")
    workers = core_count() if options.workers is None else options.workers
    weights = options.weight, options.tree_weight
    return G, Run(
        G, *weights, options.time_limit, options.seed, workers, options.method, sys.stderr.isatty()
    )


def _solve(options: argparse.Namespace) -> int:
    for path in filter(None, (options.output, options.plot)):
        common.check_destination(path, options.file)
    if options.output:
        output_format(options.output)
    figure = _new_figure(options.plot) if options.plot else None
    G, run = _start(options)
    with _first_interrupt_calls(run.stop if options.method == "auto" else None) as interrupts:
        run.search()
    result = run.result()
    if options.json:
        print(json.dumps(result.to_dict()))
    elif options.output != "-":
        print(f"{len(G)} nodes, {G.number_of_edges()} edges")
        if result.optimal:
            print(f"stc = {result.upper} (proved optimal)")
        else:
            print(
                f"{result.lower} <= stc <= {result.upper} (not proved; try a longer --time-limit)"
            )
        print(f"lower bound: {result.reason}")
    if options.output:
        nx_stc.write_tree(G, result, options.output)
    if figure is not None:
        nx_stc.draw(G, result, figure.add_subplot())
        figure.savefig(options.plot, dpi=150)
    return common.INTERRUPTED if interrupts else 0


def _new_figure(path: str) -> Any:
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    if Path(path).suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise ValueError(f"cannot draw to {path}: use .png, .svg or .pdf")
    return figure


@contextmanager
def _first_interrupt_calls(stop: Callable[[], None] | None) -> Iterator[list[int]]:
    """Let Ctrl-C end the search without losing its tree. A second one interrupts as usual."""
    interrupts: list[int] = []
    previous = signal.getsignal(signal.SIGINT)

    def handle(number: int, frame: Any) -> None:
        if interrupts or stop is None:
            raise KeyboardInterrupt
        interrupts.append(number)
        stop()

    signal.signal(signal.SIGINT, handle)
    try:
        yield interrupts
    finally:
        signal.signal(signal.SIGINT, previous)


def _decide(options: argparse.Namespace) -> int:
    _, run = _start(options)
    try:
        answer = run.decide(options.k)
    except nx_stc.TimeLimitExceeded:
        print(f"undecided: {run.lower} <= stc <= {run.upper}")
        return common.UNDECIDED
    print(f"yes: stc <= {options.k}" if answer else f"no: stc > {options.k}")
    return 0 if answer else common.NO


def _verify(options: argparse.Namespace) -> int:
    text = Text.read(options.result)
    try:
        claims = json.loads(text.content)
        weights = [claims["certificate"][key] for key in ("weight", "tree_weight")]
    except (KeyError, TypeError, ValueError, RecursionError):
        raise text.error(None, "this is not a result of nx-stc solve --json") from None
    fixed = {"weight": options.weight, "tree_weight": options.tree_weight}
    if options.unweighted and any(fixed.values()):
        raise ValueError("--unweighted cannot go with --weight or --tree-weight")
    if options.unweighted or any(fixed.values()):
        weights = list(fixed.values())
    else:
        fixed = {}
    G = common.read_input(options, *(name if isinstance(name, str) else None for name in weights))
    try:
        print(nx_stc.verify(G, claims, **fixed))
    except nx_stc.VerificationError as error:
        common.say(f"rejected: {error}")
        return common.NO
    return 0
