"""Bounds, time to proof, and the ratio to CP-SAT, for the graphs of a folder or built-in ones."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median

import networkx as nx

import nx_stc
from benchmarks.common import folder_graphs, row, timed, topohub_graphs


def built_in_graphs() -> Iterator[tuple[str, nx.Graph]]:
    """Of 20 to 50 nodes."""
    import topohub

    yield "dodecahedron", nx.dodecahedral_graph()
    yield "Desargues", nx.desargues_graph()
    yield "Tutte", nx.tutte_graph()
    yield "hypercube Q5", nx.hypercube_graph(5)
    yield "karate club", nx.karate_club_graph()
    yield "grid 5x6", nx.grid_2d_graph(5, 6)
    for degree, n in (3, 24), (3, 50), (4, 20), (4, 40):
        yield f"{degree}-regular, {n}", nx.random_regular_graph(degree, n, seed=1)
    for n, m in (20, 50), (30, 90):
        yield f"G({n}, {m})", nx.gnm_random_graph(n, m, seed=1)
    for name in "sndlib/germany50", "sndlib/giul39", "sndlib/norway", "topozoo/AttMpls":
        yield name, nx.node_link_graph(topohub.get(name), edges="edges")


def everyday_cases() -> None:
    seconds = [timed(nx_stc.spanning_tree_congestion, G)[1] for _, G in topohub_graphs()]
    print(f"{len(seconds)} topohub networks proved, the slowest in {max(seconds):.3f} s")
    value, proof = timed(
        nx_stc.spanning_tree_congestion, nx.hypercube_graph(6), time_limit=600, workers=2
    )
    print(f"hypercube Q6: {value}, proved in {proof:.1f} s")
    for name, G, runs in (
        ("Petersen", nx.petersen_graph(), 101),
        ("ladder", nx.ladder_graph(50_000), 3),
    ):
        typical = median(timed(nx_stc.spanning_tree_congestion, G)[1] for _ in range(runs))
        print(f"{name}, {len(G):,} nodes: {1000 * typical:.2f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("names", nargs="*", help="the files to take, without extension")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--cp-sat-limit", type=float, default=10, help="0 to skip the baseline")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    if not options.folder:
        everyday_cases()

    row("graph", "nodes", "edges", "lower", "upper", "seconds", "CP-SAT", "ratio")
    ratios, gaps = [], []
    graphs = folder_graphs(options.folder, options.names) if options.folder else built_in_graphs()
    for name, G in graphs:
        result, seconds = timed(nx_stc.solve, G, options.time_limit, workers=options.workers)
        nx_stc.verify(G, result)
        gaps.append(result.upper / result.lower if result.upper else 1)
        baseline = []
        if options.cp_sat_limit and result.optimal:
            limits = {"time_limit": options.cp_sat_limit, "workers": options.workers}
            other, other_seconds = timed(nx_stc.solve, G, method="cp-sat", **limits)
            assert other.lower <= result.upper <= other.upper
            ratios.append(other_seconds / seconds)
            mark = "" if other.optimal else ">"
            baseline = [f"{mark}{other_seconds:.2f}", f"{mark}{ratios[-1]:.0f}"]
        row(name, len(G), G.number_of_edges(), result.lower, result.upper, seconds, *baseline)
    print(f"geometric mean of upper / lower: {geometric_mean(gaps):.2f}")
    if ratios:
        print(
            f"geometric mean of the ratio, CP-SAT's time being capped: {geometric_mean(ratios):.0f}"
        )


if __name__ == "__main__":
    main()
