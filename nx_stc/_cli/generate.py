"""``generate``."""

import argparse
from collections.abc import Callable, Iterator
from random import Random

import numpy as np

from nx_stc import reductions
from nx_stc._cli import options as common
from nx_stc._constructions import gadgets
from nx_stc._constructions.blueprint import IGRAPH_MAX_EDGES, NETWORKX_MAX_EDGES, Blueprint
from nx_stc._constructions.hardness import reduction
from nx_stc._constructions.tight import random_tight
from nx_stc._core.model.graph import Ids
from nx_stc._files.listing import numbered_nodes
from nx_stc._files.writing.graphs import output_format, write_graph, write_table
from nx_stc._files.writing.replacing import replacing
from nx_stc._problem.sources.from_columns import ColumnGraph, values_of
from nx_stc._problem.sources.source import MISSING


def add_commands(commands: common.Commands) -> None:
    kinds = commands.add_parser("generate", help="write one of the paper's graphs").add_subparsers(
        metavar="KIND", required=True
    )

    def add(
        name: str,
        summary: str,
        build: Callable[[argparse.Namespace], Blueprint] | None,
        *numbers: str,
    ) -> argparse.ArgumentParser:
        parser = kinds.add_parser(name, help=summary, description=summary)
        for number in numbers:
            parser.add_argument(number.lower(), metavar=number, type=int)
        parser.add_argument(
            "--output", default="-", metavar="FILE", help="default: standard output"
        )
        parser.set_defaults(run=_write_graph if build else _write_formula, build=build)
        return parser

    flower = add(
        "flower",
        "the flower gadget",
        lambda o: gadgets.flower(o.terminals, o.k, o.max_edges),
        "TERMINALS",
        "K",
    )
    wall = add("bottleneck", "the wall B(W)", lambda o: gadgets.bottleneck(o.w, o.max_edges), "W")
    double = add(
        "double-weight",
        "the gadget W(A, B)",
        lambda o: gadgets.double_weight(o.a, o.b, o.max_edges),
        "A",
        "B",
    )
    tight = add(
        "tight",
        "a random graph with edge connectivity and stc K",
        lambda o: random_tight(o.n, o.k, Random(o.seed), o.max_edges),
        "N",
        "K",
    )
    formula = add("formula", "a random (M2P1N) formula on N variables, as DIMACS CNF", None, "N")
    formula.add_argument("--planted", action="store_true", help="make it satisfiable")
    graph = add(
        "reduction", "the graph with stc <= k exactly if a formula is satisfiable", _reduction
    )
    graph.add_argument("file", metavar="CNF", help="a DIMACS CNF file, or - for standard input")
    graph.add_argument("--degree", type=int, choices=(3, 4), default=3)
    graph.add_argument("--expand", action="store_true", help="replace double weights by gadgets")
    for parser in tight, formula:
        parser.add_argument("--seed", type=int, metavar="N")
    for parser in flower, wall, double, tight, graph:
        parser.add_argument(
            "--max-edges", type=int, metavar="N", help="raise the limit on the size"
        )


def _reduction(options: argparse.Namespace) -> Blueprint:
    clauses = reductions.read_dimacs_cnf(options.file)
    try:
        reductions.validate_m2p1n(clauses)
    except ValueError as reason:
        common.say(f"note: converting the formula to (M2P1N) form, since {reason}")
        clauses = reductions.cnf_to_m2p1n(clauses)
    return reduction(clauses, options.degree, options.expand, options.max_edges)


def _write_graph(options: argparse.Namespace) -> int:
    common.check_destination(options.output, getattr(options, "file", None))
    kind = output_format(options.output)
    is_table = kind in ("edgelist", "csv")
    if options.max_edges is None:
        options.max_edges = IGRAPH_MAX_EDGES if is_table else NETWORKX_MAX_EDGES
    plan = options.build(options)
    if is_table:
        # Parallel edges must all run the same way, or a reader takes two for one link's directions.
        ends = np.sort(plan.ends, axis=1)
        write_table(options.output, kind, map(_as_names, ends.T), plan.edge_data, plan.graph_data)
    else:
        write_graph(_as_columns(plan), options.output, kind)
    return 0


def _as_names(vertices: Ids) -> Iterator[str]:
    for start in range(0, len(vertices), 2**16):
        yield from map(str, vertices[start : start + 2**16].tolist())


def _as_columns(plan: Blueprint) -> ColumnGraph:
    names, nodes = list(plan.node_data), zip(*plan.node_data.values(), strict=True)
    node_data = {
        v: {name: x for name, x in zip(names, row, strict=True) if x is not None}
        for v, row in enumerate(nodes)
    }
    columns = {
        name: values_of([MISSING if x is None else x for x in values])
        for name, values in plan.edge_data.items()
    }
    low, high = np.sort(plan.ends, axis=1).T
    G = ColumnGraph(numbered_nodes(plan.n, 0), low, high, columns, node_data, plan.graph_data)
    return G.take(np.lexsort((high, low)))


def _write_formula(options: argparse.Namespace) -> int:
    common.check_destination(options.output)
    formula = reductions.random_m2p1n_formula(options.n, options.seed, planted=options.planted)
    with replacing(options.output) as file:
        file.write(f"p cnf {options.n} {len(formula)}\n")
        file.writelines(" ".join(map(str, clause)) + " 0\n" for clause in formula)
    return 0
