"""What the commands share: flags, exit codes and messages."""

import argparse
import logging
import math
import sys
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

from nx_stc._common.cores import ALL_CORES
from nx_stc._common.messages import tell
from nx_stc._files.demands import demands_of, scenarios_of
from nx_stc._files.formats import FORMATS
from nx_stc._files.reading import load_graph, showing_progress
from nx_stc._files.request import COMBINATIONS, REPEATS, Request
from nx_stc._files.text import MAX_NODES, MAX_UNPACKED_BYTES, Text
from nx_stc._files.text.streams import FileFormatError
from nx_stc._files.writing.replacing import may_write
from nx_stc._problem.demands import FileDemands
from nx_stc._problem.model import PER_EDGE, ROWS, Model
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._solving.cluster import Executor
from nx_stc._solving.options import Options

Commands: TypeAlias = "argparse._SubParsersAction[Any]"

READING = *Request.__annotations__, "encoding", "max_nodes", "max_bytes"
NO, BAD_INPUT, UNDECIDED, INTERRUPTED = 1, 2, 3, 130


def printable(message: str) -> str:
    """One line, with any control characters from a file made harmless."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(message.split("\n")))


def say(message: str) -> None:
    tell(f"nx-stc: {printable(message)}")


def cause_of(error: Exception) -> str:
    if isinstance(error, MemoryError):  # from a kernel, its text is that of C++
        return "out of memory"
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


def number(word: str) -> int | float:
    value = int(word) if word.lstrip("-").isdecimal() else float(word)
    if value != value:
        raise ValueError(word)
    return value


def seconds(word: str) -> float | None:
    if (value := number(word)) < 0:
        raise ValueError(word)
    return None if value == math.inf else float(value)


_FORMS: dict[str, dict[str, Any]] = {
    "edges": {"metavar": "NAME"},
    "pairs": {"metavar": "FILE", "action": "append"},
    "number": {"type": number},
    "switch": {"action": "store_true"},
}


def add_names_flag(group: "argparse._ActionsContainer") -> None:
    words = "take names as they stand, even if two look like one"
    group.add_argument("--exact-names", action="store_true", help=words)


def add_file_flags(parser: argparse.ArgumentParser, *, one_graph: bool = True) -> None:
    parser.add_argument("file", metavar="FILE", help="a graph file, or - for standard input")
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--format",
        choices=list(FORMATS),
        metavar="NAME",
        help=f"{', '.join(FORMATS)}; by default told by content or extension",
    )
    group.add_argument("--encoding", metavar="NAME", help="the code page, if not UTF-8 or UTF-16")
    group.add_argument(
        "--repeats",
        choices=REPEATS,
        default="auto",
        help="links listed more than once: by the format's convention, once, or as parallel edges",
    )
    group.add_argument(
        "--combine",
        choices=COMBINATIONS,
        help="the weight of a link that counts once, from those of its listings",
    )
    add_names_flag(group)
    if one_graph:
        words = "whether a table's first row names its columns"
        group.add_argument("--header", action=argparse.BooleanOptionalAction, help=words)
        group.add_argument("--sheet", metavar="NAME", help="which sheet of an Excel workbook")
        group.add_argument(
            "--columns",
            nargs=2,
            metavar="COLUMN",
            help="those with a link's ends: names, or positions from 1",
        )
        group.add_argument(
            "--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma"
        )
        group.add_argument(
            "--index", type=int, metavar="I", help="which graph of a file with several, from 0"
        )
        for flag, default, what in (
            ("--max-nodes", MAX_NODES, "nodes that a header may claim"),
            ("--max-bytes", MAX_UNPACKED_BYTES, "bytes that an archive may unpack to"),
        ):
            group.add_argument(
                flag, type=int, default=default, metavar="N", help=f"the most {what} (%(default)s)"
            )


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the problem")
    for name, row in ROWS.items():
        words = f"the column or attribute with {row.help}" if name in PER_EDGE else row.help
        flag = f"--{name.replace('_', '-')}"
        if row.form in _FORMS:
            group.add_argument(flag, default=getattr(Model, name), help=words, **_FORMS[row.form])
    group.add_argument(
        "--amount", metavar="NAME", help="the column of the demands with their amounts"
    )
    words = "the column of the demands or loads that tells their cases apart"
    group.add_argument("--scenario", metavar="COLUMN", help=words)
    group.add_argument("--demands-sheet", metavar="NAME", help="their sheet in an Excel workbook")


_SEARCH_FLAGS: dict[str, dict[str, Any]] = {
    "gap": {"type": float, "metavar": "G", "help": "stop once upper <= (1 + G) * lower, as 0.05"},
    "workers": {"type": int, "default": ALL_CORES, "metavar": "N", "help": "default: all cores"},
    "seed": {"type": int, "metavar": "N", "help": "varies the search"},
    "method": {"default": "auto", "metavar": "NAME", "help": "auto, cp-sat or a plugin"},
    "verbose": {"action": "store_true", "help": "print each improvement, and who made it"},
}


def add_search_flags(parser: argparse.ArgumentParser, limit: float | None, but: str = "") -> None:
    """All `but` one, and the time `limit` with this default."""
    words = f"seconds of search for a graph, or inf (default: {limit or 'inf'})"
    parser.add_argument("--time-limit", type=seconds, default=limit, metavar="S", help=words)
    for name, settings in _SEARCH_FLAGS.items():
        if name != but:
            parser.add_argument(f"--{name}", **settings)


def search_options(options: argparse.Namespace) -> Options:
    return Options.of(vars(options) | {"progress": sys.stderr.isatty()})


def model_of(options: argparse.Namespace, traffic: Mapping[str, object] | None = None) -> Model:
    """Without its `traffic`, the model is only good for checking the other flags."""
    return Model.of(vars(options) | {"demands": None, **(traffic or {})}).checked()


def has_scenarios(options: argparse.Namespace) -> bool:
    return options.scenario is not None or len(options.demands or ()) > 1


def read_input(
    options: argparse.Namespace, attributes: Mapping[str, object] | None = None
) -> ColumnGraph:
    """With the `attributes` in use, by default those that the flags name."""
    settings = {x: getattr(options, x) for x in READING} | dict(attributes or {})
    settings["sheet"] = _own_sheet(options)
    return load_graph(options.file, progress=sys.stderr.isatty(), **settings)


def _own_sheet(options: argparse.Namespace) -> str | None:
    """``--sheet`` is for the first file, unless only a second one is a workbook."""
    files = options.file, *(vars(options).get("demands") or ()), vars(options).get("loads")
    first, *others = (str(name).lower().endswith((".xlsx", ".xlsm")) for name in files)
    return None if any(others) and not first else vars(options).get("sheet")


def read_first_file(options: argparse.Namespace) -> Text:
    return Text.read(options.file, options.encoding, sheet=_own_sheet(options))


def read_second_file(options: argparse.Namespace, flag: str, path: str) -> Text:
    given = vars(options)
    sheet = given[f"{flag}_sheet"] or (None if _own_sheet(options) else given.get("sheet"))
    max_bytes = given.get("max_bytes", MAX_UNPACKED_BYTES)
    try:
        return Text.read(path, options.encoding, max_bytes, None, sheet)
    except FileFormatError as error:
        raise FileFormatError(str(error).replace("sheet (--sheet)", f"--{flag}-sheet")) from None


def read_traffic(options: argparse.Namespace, nodes: list[str]) -> dict[str, object]:
    """The model's `demands` and `scenarios`."""
    paths = options.demands or []
    for flag in "amount", "scenario":
        if getattr(options, flag) is not None and not paths:
            raise ValueError(f"--{flag} names a column of the demands, so it needs --demands")
    if [options.file, *paths].count("-") > 1:
        raise ValueError("the graph and the demands cannot both come from standard input")
    decimal, cases = vars(options).get("decimal"), dict[str, FileDemands | None]()
    request = Request(weight=options.amount, decimal=decimal, exact_names=options.exact_names)
    for path in paths:
        text, prefix = read_second_file(options, "demands", path), f"{path}: " * (len(paths) > 1)
        with showing_progress(text, sys.stderr.isatty()):
            if options.scenario is None:
                found = {path: demands_of(text, nodes, request)}
            else:
                found = {
                    prefix + x: y for x, y in scenarios_of(text, request, options.scenario).items()
                }
        cases |= {name: x.as_sent if options.duplex else x for name, x in found.items()}
    if has_scenarios(options):
        return {"demands": None, "scenarios": cases}
    return {"demands": next(iter(cases.values()), None), "scenarios": None}


def check_destination(path: str, *sources: str | None) -> None:
    """Fail before the work, not after it."""
    if path == "-":
        return
    target = Path(path)
    if target.is_dir() or not target.parent.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder, or its folder does not exist")
    if not may_write(path):
        raise ValueError(f"cannot write {path}: it or its folder is read-only")
    for source in sources:
        if source and Path(source).is_file() and target.exists() and target.samefile(source):
            raise ValueError(f"will not overwrite the input file {source}")


def connected(address: str | None) -> AbstractContextManager[Executor | None]:
    if address is None:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask: run `python -m pip install distributed`"
        ) from None
    for name in "distributed", "distributed.client":  # they log tracebacks of what we report
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    return Client(address, timeout=10)
