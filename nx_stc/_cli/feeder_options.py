"""The flags with which ``feeder`` and ``verify`` read a feeder's tables."""

import argparse
import math

from nx_stc._cli.options import read_second_file
from nx_stc._feeders.tables.headings import OHMS, WATTS
from nx_stc._feeders.tables.tables import FeederTables, Units, read_feeder
from nx_stc._files.request import Request
from nx_stc._files.text import Text


def voltage(word: str) -> float:
    if not 1e-6 < (value := float(word)) < math.inf:
        raise ValueError(word)
    return value


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a feeder's tables")
    group.add_argument("--loads", metavar="FILE", help="a table of what each bus draws")
    group.add_argument("--loads-sheet", metavar="NAME", help="their sheet in an Excel workbook")
    group.add_argument(
        "--kv", type=voltage, metavar="KV", help="the line voltage, for losses in kW"
    )
    group.add_argument(
        "--units",
        nargs="+",
        action="extend",
        type=str.lower,
        choices=[*OHMS, *WATTS],
        default=[],
        metavar="UNIT",
        help="for columns whose names give none: ohm or mohm, and W, kW or MW",
    )


def read_tables(lines: Text, options: argparse.Namespace) -> FeederTables:
    if options.loads == options.file == "-":
        raise ValueError("the lines and the loads cannot both come from standard input")
    if any(len(kind.keys() & options.units) > 1 for kind in (OHMS, WATTS)):
        raise ValueError("--units takes one unit of resistance and one of power")
    loads = read_second_file(options, "loads", options.loads)
    units = Units(options.kv, options.units)
    request = Request(decimal=options.decimal, exact_names=options.exact_names)
    return read_feeder(lines, loads, units, request, options.scenario)
