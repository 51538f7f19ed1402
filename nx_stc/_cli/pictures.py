"""``--plot`` and ``--report``."""

import argparse
from pathlib import Path
from typing import Any

import nx_stc
from nx_stc._api.drawing import require_matplotlib
from nx_stc._api.reports import write_titled_report
from nx_stc._cli.options import check_destination


def add_picture_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="PICTURE", help=".png, .svg or .pdf")
    parser.add_argument("--report", metavar="FILE.html", help="a page to explore and to pass on")


class Pictures:
    """Made before the search, so that a bad destination fails at once."""

    def __init__(self, options: argparse.Namespace, *inputs: str | None) -> None:
        self._options = options
        for path in filter(None, (options.output, options.plot, options.report)):
            check_destination(path, *inputs)
        if options.report and Path(options.report).suffix.lower() not in (".html", ".htm"):
            raise ValueError(f"cannot write a report to {options.report}: use .html")
        self._figure = _new_figure(options.plot) if options.plot else None

    def write(self, G: Any, result: nx_stc.Result, unit: str = "") -> None:
        options = self._options
        if options.report:
            title = "" if options.file == "-" else Path(options.file).name
            write_titled_report(G, result, options.report, title=title, unit=unit)
        if self._figure is not None:
            nx_stc.draw(G, result, self._figure.add_subplot())
            self._figure.savefig(options.plot, dpi=150)


def _new_figure(path: str) -> Any:
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    if Path(path).suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise ValueError(f"cannot draw to {path}: use .png, .svg or .pdf")
    return figure
