"""``feeder``: which lines to open and to close, from two tables or a pandapower network."""

import argparse
import json
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np

from nx_stc._cli import options as common
from nx_stc._cli.feeder_options import add_table_flags, read_tables
from nx_stc._cli.interrupts import Interrupts
from nx_stc._cli.outputs import Outputs, add_picture_flags
from nx_stc._feeders.feeder import FeederProblem, Setting
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.saved import network_as_json, read_network
from nx_stc._feeders.plans import Plan, line_with_ends, make_plan
from nx_stc._feeders.tables.tables import FeederTables
from nx_stc._feeders.terms import Terms
from nx_stc._files.readers.names import plain_names
from nx_stc._files.text import Text
from nx_stc._files.text.foreign import refuse_foreign
from nx_stc._files.writing.graphs import output_format
from nx_stc._files.writing.replacing import replacing
from nx_stc._problem.model import Model
from nx_stc._results.result import AnyResult, result_of
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser("feeder", help="find the lines to open for the least loss")
    add = parser.add_argument
    add("file", metavar="LINES", help="a table of lines, or a network saved by pandapower as JSON")
    add("--source", nargs="+", action="extend", metavar="BUS", help="the substations")
    add_table_flags(parser)
    add("--encoding", metavar="NAME", help="the code page, if not UTF-8 or UTF-16")
    add("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")
    add("--sheet", metavar="NAME", help="which sheet of an Excel workbook has the lines")
    common.add_names_flag(parser)
    add("--scenario", metavar="COLUMN", help="the column of the loads that tells their cases apart")
    for flag, what in ("--keep-open", "open, such as a faulted one"), ("--keep-closed", "closed"):
        words = f"the indices of a network's lines to leave {what}"
        add(flag, nargs="*", action="extend", type=int, metavar="LINE", help=words)
    add("--max-changes", type=int, metavar="K", help="open at most this many lines")
    common.add_search_flags(parser, 10.0, but="method")
    add("--json", action="store_true", help="print the result, for verify; or a network's plan")
    add(
        "--output",
        metavar="FILE",
        help="the closed lines with their flows; or the switched network",
    )
    add_picture_flags(parser)
    parser.set_defaults(run=_feeder)


def _feeder(options: argparse.Namespace) -> int:
    outputs = Outputs(options, options.file, options.loads)
    search = common.search_options(options)
    text = common.read_first_file(options)
    solve = _network if text.content.lstrip().startswith("{") else _tables
    return solve(text, options, search, outputs)


def _tables(text: Text, options: argparse.Namespace, search: Options, outputs: Outputs) -> int:
    refuse_foreign(text)
    if not (options.loads and options.source):
        raise ValueError("a table of lines needs --loads FILE and --source BUS")
    if options.keep_open is not None or options.keep_closed is not None:
        raise ValueError("in a table, the columns switchable and in_service keep a line as it is")
    if options.output:
        output_format(options.output)
    tables = read_tables(text, options)
    run = Run(search)
    G, fault = tables.graph, None
    sources = options.source if options.exact_names else plain_names(options.source)
    terms = Terms(sources, "loss_factor", rating=tables.rating)
    problem = FeederProblem.of(G, terms, Model(partition=tables.partition))
    edges = [x if x in tables.labels else (x[1], x[0], x[2]) for x in problem.names.edges()]
    voltage = "" if options.kv is None else f"{options.kv:g} kV"
    problem = replace(problem, setting=Setting(voltage, 1, [tables.labels[x] for x in edges]))
    if tables.closed is not None:
        closed = set(tables.closed)
        problem = replace(
            problem, closed=np.flatnonzero([x in closed for x in edges]).astype(np.int32)
        )
        problem, fault = problem.from_present_state(tables.closed, options.max_changes)
    elif options.max_changes is not None:
        raise ValueError("--max-changes counts from the present state, so it needs a column status")
    if fault:
        common.say(f"note: the present state is not radial, so it has no loss to compare: {fault}")
    unit = "" if options.kv is None else " kW"
    with Interrupts() as interrupts:
        try:
            with interrupts.calling(run.stop):
                result = result_of(run.minimise(problem))
        except nx.NetworkXAlgorithmError as error:  # no tree keeps the ratings
            common.say(str(error))
            is_proved = isinstance(error, nx.NetworkXUnfeasible)
            return interrupts.status or (common.NO if is_proved else common.UNDECIDED)
        summary = _tree_summary(tables, problem, result, unit)
        lines = [json.dumps(result.to_dict())] if options.json else summary
        if not outputs.deliver(G, result, lines, problem):
            return common.BAD_INPUT
    return interrupts.status


def _tree_summary(
    tables: FeederTables, problem: FeederProblem, result: AnyResult, unit: str
) -> Iterator[str]:
    yield f"{len(tables.graph)} buses, {len(tables.labels)} lines"
    if (start := problem.in_use) is not None and len(start) == len(result.edges):
        yield f"loss before: {problem.value(start):.6g}{unit}"
        for overload in problem.overloads(start)[:1]:
            yield common.printable(f"overloaded before: {overload}")
    yield f"loss after: {result.upper:.6g}{unit} ({_standing(result, unit, 1)})"
    now = set(tables.labels if tables.closed is None else tables.closed)
    then = {x for u, v, key in result.edges for x in ((u, v, key), (v, u, key))}
    labels = tables.labels.items()
    yield _lines_to("open", (x for edge, x in labels if edge in now and edge not in then))
    if tables.closed is not None:
        yield _lines_to("close", (x for edge, x in labels if edge in then and edge not in now))
        yield from _numbered(result)
    if not unit:
        yield "losses are in the tables' units, as resistance × |load|²; --kv gives them in kW"


def _numbered(result: AnyResult) -> Iterator[str]:
    advice = result._outcome.advice
    for i, step in enumerate(advice.steps if advice else (), 1):
        yield common.printable(f"step {i}: {step}")


def _standing(result: AnyResult, unit: str, factor: float) -> str:
    if result.optimal:
        return "proved least"
    return f"not proved least; no tree loses less than {factor * result.lower:.6g}{unit}"


def _lines_to(verb: str, labels: Iterable[str]) -> str:
    return common.printable(f"lines to {verb}: {', '.join(labels) or 'none'}")


def _network(text: Text, options: argparse.Namespace, search: Options, outputs: Outputs) -> int:
    for flag in "loads", "source", "kv", "units", "scenario":
        if getattr(options, flag):
            raise ValueError(f"--{flag} is for tables; a pandapower network has its own")
    if options.output and not options.output.lower().endswith(".json"):
        raise ValueError(f"cannot write {options.output}: a network is saved as .json")
    net = read_network(text)
    with Interrupts() as interrupts:
        began = time.monotonic()
        network = Network(net, None, options.keep_open, options.keep_closed)
        plan = make_plan(network, options.max_changes, search, began, interrupts.calling)
        lines = [_as_json(plan)] if options.json else _plan_summary(plan)
        if not outputs.deliver(plan.graph, plan.result, lines, partial(_save, plan)):
            return common.BAD_INPUT
    return interrupts.status or (common.NO if plan.violations else 0)


def _as_json(plan: Plan) -> str:
    names = "to_open", "to_close", "steps", "unsupplied", "violations", "notes"
    keys = {name: getattr(plan, name) for name in names}
    before = None if math.isnan(plan.loss_before) else plan.loss_before
    keys |= {"loss_before": before, "loss_after": plan.loss_after}
    return json.dumps(keys | {"result": plan.result.to_dict()})


def _plan_summary(plan: Plan) -> Iterator[str]:
    lines = plan.net.line
    yield f"{len(plan.net.bus)} buses, {len(lines)} lines"
    if not math.isnan(plan.loss_before):
        yield f"loss before: {1000 * plan.loss_before:.6g} kW by the AC power flow"
    yield f"loss after: {1000 * plan.loss_after:.6g} kW by the AC power flow"
    standing = _standing(plan.result, " kW", 1000)
    yield f"loss in the model: {1000 * plan.result.upper:.6g} kW ({standing})"
    for verb, indices in ("open", plan.to_open), ("close", plan.to_close):
        yield _lines_to(verb, (line_with_ends(plan.net, i) for i in indices))
    yield from _numbered(plan.result)
    if plan.unsupplied:
        yield f"buses without a supply: {', '.join(map(str, plan.unsupplied))}"
    yield from plan.notes


def _save(plan: Plan, path: str) -> None:
    with replacing(path) as file:
        file.write(network_as_json(plan.net))
