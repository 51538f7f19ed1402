"""Time to proof on long thin rings and on random cubic graphs, all shuffled."""

import argparse
import random

import igraph
import networkx as nx

import nx_stc
from benchmarks.common import row, shuffled, timed


def damaged_torus(length: int, removed: int) -> igraph.Graph:
    edges = igraph.Graph.Lattice([4, length]).get_edgelist()
    return shuffled(4 * length, random.Random(1).sample(edges, len(edges) - removed))


def report(name: str, G: igraph.Graph, time_limit: float) -> None:
    result, seconds = timed(nx_stc.solve, G, time_limit, workers=2)
    row(name, result.lower, result.upper, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lengths", nargs="*", type=int, default=[1500, 15_000])
    parser.add_argument("--orders", nargs="*", type=int, default=[120])
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    row("graph", "lower", "upper", "seconds")
    for length in options.lengths:
        report(f"4 x {length} torus, damaged", damaged_torus(length, length // 25), length / 25)
    for n in options.orders:
        for seed in range(options.seeds):
            edges = list(nx.random_regular_graph(3, n, seed=seed).edges)
            report(f"cubic {n}, seed {seed}", shuffled(n, edges), 60)


if __name__ == "__main__":
    main()
