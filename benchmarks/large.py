"""Both bounds of large graphs against time, on two workers, beside 100 breadth-first trees."""

import argparse
import random
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np

import nx_stc
from benchmarks import common
from benchmarks.common import row, timed
from benchmarks.scoreboard import graphs as g
from benchmarks.scoreboard.instances import FAMILIES, WEIGHT, Case, cases
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from tests.support import classes

LARGE = {
    "torus 700²": Case(partial(g.lattice, 700, 700, circular=True)),
    "grid 70³": Case(partial(g.lattice, 70, 70, 70)),
    "grid 32³, damaged": Case(lambda: g.damaged(g.lattice(32, 32, 32), 0.03)),
    "tetrahedra": Case(partial(g.tetrahedra, 6000)),
    "Delaunay": Case(partial(common.mesh, 100_000, 0)),
    "Delaunay, weighted": Case(
        partial(common.mesh, 100_000, 0, common.uniform_weights), columns=WEIGHT
    ),
    "geometric": Case(partial(g.of_igraph, igraph.Graph.GRG, 100_000, 0.0054)),
    "scale-free": Case(partial(g.of_igraph, igraph.Graph.Barabasi, 250_000, 4)),
    "case6515rte": Case(partial(g.power_grid, "case6515rte")),
    "ACTIVSg70k": Case(partial(g.power_grid, "case_ACTIVSg70k")),
}


def _made(make: Any, *arguments: Any) -> Case:
    return Case(lambda: g.of_networkx(make(*arguments)))


CLASSES = {
    "G(1000, 0.3)": _made(nx.gnp_random_graph, 1000, 0.3, 1),
    "G(1000, 0.8)": _made(nx.gnp_random_graph, 1000, 0.8, 1),
    "K(100, 300, 400)": _made(nx.complete_multipartite_graph, 100, 300, 400),
    "Paley 401": _made(lambda: nx.Graph(nx.paley_graph(401))),
    "rook 30²": _made(lambda: nx.cartesian_product(*[nx.complete_graph(30)] * 2)),
    "Halin 200,000, a chord": _made(lambda: classes.halin_with_chord(200_000, random.Random(2))),
    "hub 50,000": _made(lambda: classes.planted_hub(50_000, random.Random(1), 4)),
    "cycle cubed 20,000": _made(nx.circulant_graph, 20_000, [1, 2, 3]),
    "Delaunay 5,000": FAMILIES["planar"]["Delaunay 5,000"],
    "grid 300²": FAMILIES["product"]["grid 300²"],
    **FAMILIES["lattices"],
}


def best_breadth_first(G: Any, keywords: dict[str, Any]) -> float:
    problem = pose(G, Model(**keywords))
    roots = random.Random(0).sample(range(problem.graph.n), min(100, problem.graph.n))
    return min(problem.value(breadth_first(problem.graph, root)[0]) for root in roots)


def graphs(folder: Path | None) -> dict[str, Case]:
    return LARGE | CLASSES if folder is None else {name: case for _, name, case in cases(folder)}


def large_case(folder: Path | None, name: str, numbering: int, times: list[float]) -> list[Any]:
    G, keywords = graphs(folder)[name].shuffled(numbering)
    result, seconds = timed(nx_stc.solve, G, times[-1], workers=2, **keywords)
    peak, log = common.peak_gigabytes(), result.log
    rows = (log[: np.searchsorted([row.seconds for row in log], time)][-1:] for time in times[:-1])
    bounds = [f"{row[0].lower}–{row[0].upper}" if row else "" for row in (*rows, [result])]
    return [G.ecount(), best_breadth_first(G, keywords), *bounds, seconds, peak]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="take its graph files instead")
    parser.add_argument("--classes", action="store_true", help="take textbook classes instead")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--numberings", type=int, default=1, help="so many runs of each graph")
    parser.add_argument("--times", nargs="+", type=float, default=[2, 5, 20, 60])
    options = parser.parse_args()
    times = sorted(options.times)
    row("graph", "edges", "best BFS", *(f"{time:g} s" for time in times), "seconds", "GB")
    names = graphs(options.folder) if options.folder else CLASSES if options.classes else LARGE
    for name in options.only or names:
        for numbering in range(options.numberings):
            row(name, *common.in_new_process(large_case, options.folder, name, numbering, times))


if __name__ == "__main__":
    main()
