"""What the commands share: flags, exit codes and messages."""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

from nx_stc._common.messages import tell
from nx_stc._files.demands import parse_demands
from nx_stc._files.formats import FORMATS
from nx_stc._files.reading import load_graph, showing_progress
from nx_stc._files.request import COMBINATIONS, REPEATS
from nx_stc._files.text import MAX_NODES, MAX_UNPACKED_BYTES, Text
from nx_stc._files.writing.replacing import may_write
from nx_stc._problem.model import PER_EDGE, ROWS, Model
from nx_stc._problem.sources.from_columns import ColumnGraph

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
    "pairs": {"metavar": "FILE"},
    "number": {"type": number},
    "switch": {"action": "store_true"},
}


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
    if one_graph:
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
        group.add_argument(flag, default=getattr(Model, name), help=words, **_FORMS[row.form])
    group.add_argument(
        "--amount", metavar="NAME", help="the column of the demands with their amounts"
    )


def add_search_flags(parser: argparse.ArgumentParser, time_limit: float | None) -> None:
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=time_limit,
        metavar="S",
        help=f"seconds of search for a graph, or inf (default: {time_limit or 'inf'})",
    )
    add_problem_flags(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="default: all cores")
    parser.add_argument("--seed", type=int, metavar="N", help="varies the search")
    parser.add_argument("--method", default="auto", metavar="NAME", help="auto, cp-sat or a plugin")


def add_gap_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gap", type=float, metavar="G", help="stop once upper <= (1 + G) * lower, such as 0.05"
    )


def attribute_names(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in PER_EDGE}


def read_input(options: argparse.Namespace, attributes: dict[str, Any]) -> ColumnGraph:
    names = (
        "repeats",
        "combine",
        "columns",
        "decimal",
        "encoding",
        "index",
        "max_nodes",
        "max_bytes",
    )
    settings = {name: getattr(options, name) for name in names} | attributes
    return load_graph(options.file, options.format, progress=sys.stderr.isatty(), **settings)


def read_demands(options: argparse.Namespace, nodes: list[str] | None) -> list[Any] | None:
    if options.demands is None:
        if options.amount is not None:
            raise ValueError("--amount names a column of the demands, so it needs --demands")
        return None
    if options.demands == options.file == "-":
        raise ValueError("the graph and the demands cannot both come from standard input")
    text = Text.read(
        options.demands, options.encoding, getattr(options, "max_bytes", MAX_UNPACKED_BYTES)
    )
    with showing_progress(text, sys.stderr.isatty()):
        demands = parse_demands(text, nodes, getattr(options, "decimal", None), options.amount)
    return demands.as_sent if options.duplex else demands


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
