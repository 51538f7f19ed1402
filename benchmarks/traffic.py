"""Capacities and demands: SNDlib against CP-SAT, gravity traffic, roads, and a large network."""

import argparse
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import igraph
import networkx as nx
import numpy as np
import topohub

import nx_stc
from benchmarks import common
from benchmarks.common import row, timed
from benchmarks.scoreboard import graphs as g

GRAVITY = "gabriel/75/0", "gabriel/100/0", "topozoo/TataNld", "gabriel/300/0"


def sndlib(names: list[str], time_limit: float, cp_sat_limit: float, duplex: bool) -> None:
    row("network", "nodes", "edges", "lower", "upper", "seconds", "CP-SAT", "ratio")
    paths = sorted((Path(topohub.__file__).parent / "data/sndlib").glob("*.json"))
    proved, ratios = 0, []
    for name in names or [path.stem for path in paths]:
        G = nx.node_link_graph(topohub.get(f"sndlib/{name}"), edges="edges")
        options = {"demands": G.graph["demands"], "duplex": duplex, "workers": 2}
        result, seconds = timed(nx_stc.solve, G, time_limit, **options)
        nx_stc.verify(G, result)
        proved += result.optimal
        baseline = []
        if cp_sat_limit and result.optimal and not duplex:
            other, other_seconds = timed(nx_stc.solve, G, cp_sat_limit, method="cp-sat", **options)
            assert other.lower <= result.upper <= other.upper
            ratios.append(other_seconds / seconds)
            mark = "" if other.optimal else ">"
            baseline = [f"{mark}{other_seconds:.2f}", f"{mark}{ratios[-1]:.0f}"]
        bounds = (f"{bound:.10g}" for bound in (result.lower, result.upper))
        row(name, len(G), G.number_of_edges(), *bounds, seconds, *baseline)
    print(f"{proved} proved")
    if ratios:
        print(
            f"geometric mean of the ratio, CP-SAT's time being capped: {geometric_mean(ratios):.0f}"
        )


def gaps(cases: Iterable[tuple[str, Any, dict[str, Any]]], time_limit: float) -> None:
    row("network", "lower", "upper", "ratio", "seconds", "verify")
    ratios = []
    for name, G, model in cases:
        result, seconds = timed(nx_stc.solve, G, time_limit, workers=2, **model)
        ratios.append(result.upper / result.lower)
        bounds = (f"{bound:.6g}" for bound in (result.lower, result.upper))
        row(name, *bounds, ratios[-1], seconds, timed(nx_stc.verify, G, result)[1])
    print(f"geometric mean of upper / lower: {geometric_mean(ratios):.2f}")


def gravity_cases() -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for name in GRAVITY:
        edges = g.of_networkx(g.topohub(name))
        G = igraph.Graph(edges.tolist())
        model = {"demands": g.gravity_traffic(G.vcount()).tolist()}
        yield f"{name}, equal", G, model
        mixed = np.random.default_rng(1).choice([10, 10, 40, 100], len(edges)).tolist()
        yield f"{name}, mixed", G, model | {"capacity": mixed}


def road_cases(folder: Path) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Each NAME_trips.tntp with its NAME_net.tntp. A road's two directions add up."""
    for trips in sorted(folder.glob("*_trips.tntp")):
        name = trips.name.removesuffix("_trips.tntp")
        with warnings.catch_warnings(action="ignore"):
            G = nx_stc.read_graph(folder / f"{name}_net.tntp", capacity="capacity", combine="sum")
            demands = nx_stc.read_graph(trips)
        yield name, G, {"capacity": "capacity", "demands": demands}


def large_case(time_limit: float) -> list[Any]:
    """A Delaunay graph of 10,000 points, with three capacities and demands between random pairs."""
    G, rng = common.delaunay(10_000), np.random.default_rng(1)
    G.es["capacity"] = rng.choice([1000, 4000, 10_000], G.ecount(), p=[0.5, 0.3, 0.2]).tolist()
    pairs, amounts = rng.integers(G.vcount(), size=(100_000, 2)), rng.integers(1, 10, 100_000)
    model = {"capacity": "capacity", "demands": np.c_[pairs, amounts].tolist()}
    result, seconds = timed(nx_stc.solve, G, time_limit, workers=2, **model)
    peak = common.peak_gigabytes()
    roots = rng.choice(G.vcount(), 100, replace=False).tolist()
    baseline = min(
        nx_stc.tree_congestion(G, shortest_path_tree(G, root), **model) for root in roots
    )
    return [result.lower, result.upper, baseline, seconds, peak, timed(nx_stc.verify, G, result)[1]]


def shortest_path_tree(G: igraph.Graph, root: int) -> list[int]:
    """With lengths inverse to capacities, as routers set them."""
    lengths = 1 / np.array(G.es["capacity"])
    return [
        path[-1] for path in G.get_shortest_paths(root, weights=lengths, output="epath") if path
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="SNDlib networks; or gravity, or large")
    parser.add_argument("--roads", type=Path, metavar="FOLDER", help="take its TNTP files instead")
    parser.add_argument("--duplex", action="store_true", help="for SNDlib")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--cp-sat-limit", type=float, default=10, help="0 to skip the baseline")
    options = parser.parse_args()
    if options.roads:
        gaps(road_cases(options.roads), options.time_limit)
    elif options.names == ["gravity"]:
        gaps(gravity_cases(), options.time_limit)
    elif options.names == ["large"]:
        row("100,000 demands", "lower", "upper", "best SPT", "seconds", "GB", "verify")
        row("10,000 nodes", *common.in_new_process(large_case, options.time_limit))
    else:
        sndlib(options.names, options.time_limit, options.cp_sat_limit, options.duplex)


if __name__ == "__main__":
    main()
