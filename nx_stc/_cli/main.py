"""Parsing the command line, and turning errors into one line and an exit code."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, NoReturn

import networkx as nx

import nx_stc
from nx_stc._cli import batch, feeder, generate, solving, verifying
from nx_stc._cli.options import BAD_INPUT, INTERRUPTED, cause_of, say

_EXPECTED = OSError, MemoryError, ValueError, ImportError, BrokenExecutor, nx.NetworkXException


class _Once(argparse.Action):
    """It stores a value, and adds its name to `options.given`. A second would replace the first."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        if self.dest in (given := vars(options).setdefault("given", set())):
            parser.error(f"{flag} is given twice, but can be used only once")
        given.add(self.dest)
        setattr(options, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could stop working when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        say(f"error: {message} (see {self.prog} --help)")
        raise SystemExit(BAD_INPUT)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _Parser(
        prog="nx-stc", description="Spanning-tree congestion: proved answers, good trees."
    )
    parser.add_argument("--version", action="version", version=f"nx-stc {nx_stc.__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in solving, verifying, feeder, batch, generate:
        module.add_commands(commands)
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # it was closed, as by `2>&-`
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    options = parser.parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        encoding = None if sys.stdout.isatty() else "utf-8"  # not the code page of Windows
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            status = options.run(options)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as after `| head`; Python would complain again when it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except _EXPECTED as error:
        file = getattr(error, "filename", None)
        say(f"error: {file}: {cause_of(error)}" if file else f"error: {cause_of(error)}")
    return BAD_INPUT
