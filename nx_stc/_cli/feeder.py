"""``feeder``: which lines to open and to close, from two tables or a pandapower network."""

import argparse
import json
import math
import sys
from collections.abc import Iterable
from typing import Any

import nx_stc
from nx_stc._api.reconfiguring import make_plan
from nx_stc._batch.pool import core_count
from nx_stc._cli import options as common
from nx_stc._cli.feeder_options import add_table_flags, read_tables
from nx_stc._cli.pictures import Pictures, add_picture_flags
from nx_stc._cli.solving import first_interrupt_calls
from nx_stc._files.feeders.sheet import bus_name
from nx_stc._files.feeders.tables import FeederTables
from nx_stc._files.text import Text
from nx_stc._files.writing.graphs import loaded_tree, output_format, replacing, write_graph
from nx_stc._inputs import Model
from nx_stc._inputs.feeder import FeederTerms
from nx_stc._pandapower.power_flow import import_pandapower
from nx_stc._run import Run
from nx_stc._switching import from_present_state


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("feeder", help="find the lines to open for the least loss")
    add = parser.add_argument
    add("file", metavar="LINES", help="a table of lines, or a network saved by pandapower as JSON")
    add("--source", nargs="+", action="extend", metavar="BUS", help="the substations")
    add_table_flags(parser)
    add("--encoding", metavar="NAME", help="the code page, if not UTF-8 or UTF-16")
    add("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")
    add("--max-changes", type=int, metavar="K", help="open at most this many lines")
    add("--time-limit", type=common.seconds, default=10.0, metavar="S", help="or inf (default: 10)")
    common.add_gap_flag(parser)
    add("--workers", type=int, metavar="N", help="default: all cores")
    add("--seed", type=int, metavar="N", help="varies the search")
    add("--verbose", action="store_true", help="print each improvement, and who made it")
    add("--json", action="store_true", help="print the result, for verify; or a network's plan")
    add(
        "--output",
        metavar="FILE",
        help="the closed lines with their flows; or the switched network",
    )
    add_picture_flags(parser)
    parser.set_defaults(run=_feeder)


def _feeder(options: argparse.Namespace) -> int:
    pictures = Pictures(options, options.file, options.loads)
    search = {
        "workers": core_count() if options.workers is None else options.workers,
        "progress": sys.stderr.isatty(),
        **{name: getattr(options, name) for name in ("seed", "gap", "verbose")},
    }
    text = Text.read(options.file, options.encoding)
    solve = _network if text.content.lstrip().startswith("{") else _tables
    G, result, status = solve(text, options, search)
    pictures.write(G, result, " MW" if solve is _network else _unit(options))
    return status


def _unit(options: argparse.Namespace) -> str:
    """Of the losses of a feeder from tables."""
    return "" if options.kv is None else " kW"


def _tables(
    text: Text, options: argparse.Namespace, search: dict[str, Any]
) -> tuple[Any, nx_stc.Result, int]:
    if not (options.loads and options.source):
        raise ValueError("a table of lines needs --loads FILE and --source BUS")
    if options.output:
        output_format(options.output)
    tables = read_tables(text, options)
    G, sources, fault = tables.graph, list(map(bus_name, options.source)), None
    terms = FeederTerms(sources, "loss_factor", "load", max_changes=options.max_changes)
    model = Model(partition=tables.partition, feeder=terms)
    if tables.closed is not None:
        model, fault = from_present_state(G, model, tables.closed)
    elif options.max_changes is not None:
        raise ValueError("--max-changes counts from the present state, so it needs a column status")
    if fault:
        common.say(f"note: the present state is not radial, so it has no loss to compare: {fault}")
    run = Run(G, model, options.time_limit, **search)
    with first_interrupt_calls(run.stop) as interrupts:
        run.search()
    if options.json:
        print(json.dumps(run.result().to_dict()))
    elif options.output != "-":
        _print_tree(tables, run, _unit(options))
    if options.output:
        write_graph(loaded_tree(run.source, run.tree), options.output)
    return G, run.result(), common.INTERRUPTED if interrupts else 0


def _print_tree(tables: FeederTables, run: Run, unit: str) -> None:
    G, source = tables.graph, run.source
    print(f"{len(G)} buses, {len(tables.labels)} lines")
    if source.start is not None:
        print(f"loss before: {source.congestion(source.start):.6g}{unit}")
    print(f"loss after: {run.upper:.6g}{unit} ({_standing(run.result(), unit, 1)})")
    now = set(tables.labels if tables.closed is None else tables.closed)
    then = {x for u, v, key in source.edge_names(run.tree) for x in ((u, v, key), (v, u, key))}
    _print_lines("open", (x for edge, x in tables.labels.items() if edge in now - then))
    if tables.closed is not None:
        _print_lines("close", (x for edge, x in tables.labels.items() if edge in then - now))
    if not unit:
        print("losses are in the tables' units, as resistance × |load|²; --kv gives them in kW")


def _standing(result: nx_stc.Result, unit: str, factor: float) -> str:
    if result.optimal:
        return "proved least"
    return f"not proved least; no tree loses less than {factor * result.lower:.6g}{unit}"


def _print_lines(verb: str, labels: Iterable[str]) -> None:
    print(common.printable(f"lines to {verb}: {', '.join(labels) or 'none'}"))


def _network(
    text: Text, options: argparse.Namespace, search: dict[str, Any]
) -> tuple[Any, nx_stc.Result, int]:
    for flag in "loads", "source", "kv", "units":
        if getattr(options, flag):
            raise ValueError(f"--{flag} is for tables; a pandapower network has its own")
    if options.output and not options.output.lower().endswith(".json"):
        raise ValueError(f"cannot write {options.output}: a network is saved as .json")
    plan = make_plan(_read_network(text), options.max_changes, options.time_limit, **search)
    before = None if math.isnan(plan.loss_before) else plan.loss_before
    if options.json:
        keys = {name: getattr(plan, name) for name in ("to_open", "to_close", "violations")}
        keys |= {"loss_before": before, "loss_after": plan.loss_after}
        print(json.dumps(keys | {"result": plan.result.to_dict()}))
    else:
        lines = plan.net.line
        print(f"{len(plan.net.bus)} buses, {len(lines)} lines")
        if before is not None:
            print(f"loss before: {1000 * before:.6g} kW by the AC power flow")
        print(f"loss after: {1000 * plan.loss_after:.6g} kW by the AC power flow")
        standing = _standing(plan.result, " kW", 1000)
        print(f"best tree in the model: {1000 * plan.result.upper:.6g} kW ({standing})")
        for verb, indices in ("open", plan.to_open), ("close", plan.to_close):
            labels = (f"{lines.from_bus[i]} - {lines.to_bus[i]} (line {i})" for i in indices)
            _print_lines(verb, labels)
    if options.output:
        with replacing(options.output) as file:
            file.write(import_pandapower().to_json(plan.net))
    return plan.graph, plan.result, common.NO if plan.violations else 0


def _read_network(text: Text) -> Any:
    if "pandapowerNet" not in text.content:
        raise text.error(None, "this JSON is not a network saved by pandapower")
    pandapower = import_pandapower()
    try:
        net = pandapower.from_json_string(text.content, convert=True)
    except Exception as error:  # it has no error class of its own
        raise text.error(None, f"pandapower cannot read it: {error}") from None
    if not isinstance(net, pandapower.pandapowerNet):
        raise text.error(None, "this JSON is not a network saved by pandapower")
    return net
