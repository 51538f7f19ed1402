"""Total stretch, on small graphs and on large grids."""

import argparse
from typing import Any

import networkx as nx

import nx_stc
from benchmarks import common
from benchmarks.common import row, timed

SMALL = {
    **{f"grid {n} x {n}": nx.grid_2d_graph(n, n) for n in (8, 10, 20)},
    "hypercube Q6": nx.hypercube_graph(6),
    "Les Misérables": nx.les_miserables_graph(),
}


def small_cases(seeds: int) -> None:
    row("total stretch in 2 s", "lower", *(f"seed {seed}" for seed in range(seeds)))
    for name, G in SMALL.items():
        results = [nx_stc.solve(G, 2, p=1, seed=seed) for seed in range(seeds)]
        row(name, results[0].lower, *(result.upper for result in results))
    graphs = (nx.gnm_random_graph(14, m, seed=m) for m in range(14, 92, 7))
    seconds = (timed(nx_stc.spanning_tree_congestion, G, p=p)[1] for G in graphs for p in (1, 1.5))
    print(f"14 nodes: proved in at most {max(seconds):.2f} s")


def large_case(side: int, time_limit: float) -> list[Any]:
    G = common.lattice(side, circular=False)
    T, seconds = timed(nx_stc.low_stretch_spanning_tree, G, time_limit=time_limit, workers=2)
    peak = common.peak_gigabytes()
    return [G.ecount(), nx_stc.average_stretch(G, T), seconds, peak]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    small_cases(options.seeds)
    row("shuffled grid", "edges", "stretch", "seconds", "GB")
    for side, time_limit in (512, 60), (708, 20):
        row(f"{side} x {side}", *common.in_new_process(large_case, side, time_limit))


if __name__ == "__main__":
    main()
