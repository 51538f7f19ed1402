"""Handing over what a search found: ``--output``, ``--report``, ``--plot`` and standard output."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING

import networkx as nx

import nx_stc
from nx_stc._cli.options import cause_of, check_destination, say
from nx_stc._files.writing.graphs import write_loaded_tree
from nx_stc._files.writing.replacing import replacing, replacing_bytes
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._results.display.canvas import require_matplotlib
from nx_stc._results.display.report import report_of
from nx_stc._results.display.tikz import tikz_picture
from nx_stc._results.display.verdict import Verdict
from nx_stc._results.result import AnyResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_picture_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="PICTURE", help=".png, .svg, .pdf or .tex")
    parser.add_argument("--report", metavar="FILE.html", help="a page to explore and to pass on")


class Outputs:
    """Made before the search, so that a bad destination fails at once."""

    def __init__(self, options: argparse.Namespace, *inputs: str | None) -> None:
        self._options = options
        for path in filter(None, (options.output, options.plot, options.report)):
            check_destination(path, *inputs)
        if options.report and Path(options.report).suffix.lower() not in (".html", ".htm"):
            raise ValueError(f"cannot write a report to {options.report}: use .html")
        is_tex = Path(options.plot or "").suffix.lower() == ".tex"
        self._figure = _new_figure(options.plot) if options.plot and not is_tex else None

    def deliver(
        self,
        G: nx.Graph | ColumnGraph,
        result: AnyResult,
        lines: Iterable[str],
        output: UserProblem | Callable[[str], None],
    ) -> bool:
        """Write the files, and only then print the `lines`, since their reader may be gone.

        ``--output`` is the result's tree in the `output`, or else what that function writes.
        Return whether all was written. If not, the tree is printed.
        """
        options, tree = self._options, result._outcome.tree
        save = output if callable(output) else partial(write_loaded_tree, output, tree)
        title = "" if options.file == "-" else Path(options.file).name

        def report(path: str) -> None:
            page = report_of(G, result._outcome, None, title).html()
            with replacing(path) as file:
                file.write(page)

        jobs = [
            (options.output, save),
            (options.report, report),
            (options.plot, partial(self._plot, G, result)),
        ]
        successes = [_attempt(write, path) for path, write in jobs if path and path != "-"]
        if options.json or options.output != "-":
            for line in lines:
                print(line)
        if options.output == "-":
            save("-")
        elif not (all(successes) or options.json or callable(output)):
            write_loaded_tree(output, tree, "-", "csv")  # which holds any name
        return all(successes)

    def _plot(self, G: nx.Graph | ColumnGraph, result: AnyResult, path: str) -> None:
        if self._figure is None:
            with replacing(path) as file:
                file.write(tikz_picture(G, result._outcome))
            return
        axes = nx_stc.draw(G, result, self._figure.add_subplot())
        advice = result._outcome.advice
        if advice and advice.judge:  # the title would have the loss in the model
            lines = Verdict(result._outcome).gain, *advice.remarks
            axes.set_title("\n".join(shorten(line, 100) for line in lines), fontsize=9)
        with replacing_bytes(path) as file:
            self._figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)


def _attempt(write: Callable[[str], None], path: str) -> bool:
    try:
        write(path)
    except Exception as error:  # whatever it is, it must not cost the tree or the other files
        say(f"error: cannot write {path}: {cause_of(error)}")
        return False
    return True


def _new_figure(path: str) -> "Figure":
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    kinds = figure.canvas.get_supported_filetypes().keys() - {"pgf"}  # it hands the names to LaTeX
    if Path(path).suffix[1:].lower() not in kinds:
        raise ValueError(f"cannot draw to {path}: use .png, .svg, .pdf or .tex")
    return figure
