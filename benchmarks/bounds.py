"""Lower bounds against the tree, early and late, and the time to recheck them.

With a folder: its graphs, weighted if they have weights. Without: planar graphs and products.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import igraph
import networkx as nx
import numpy as np

import nx_stc
from benchmarks import common
from benchmarks.common import row, timed


def euclidean(rng: np.random.Generator, lengths: Any) -> Any:
    return 1 + 1e6 * lengths


def mesh(n: int, holes: int, weights: Any = None) -> igraph.Graph:
    return common.shuffled(n, common.mesh(n, holes, weights, seed=7))


def lattice(*sides: int, circular: bool) -> igraph.Graph:
    return common.generated(igraph.Graph.Lattice, list(sides), circular=circular)


GENERATED = {
    **{
        f"mesh-{holes}-holes-{name}": partial(mesh, 5000, holes, weights)
        for holes in (0, 10)
        for name, weights in (
            ("unit", None),
            ("uniform", common.uniform_weights),
            ("euclidean", euclidean),
        )
    },
    "delaunay": partial(common.delaunay, 100_000),
    "delaunay-weighted": partial(common.delaunay, 100_000, weighted=True),
    **{f"Q{d}": partial(lattice, *[2] * d, circular=False) for d in (7, 8, 10)},
    **{f"torus-{a}x{b}": partial(lattice, a, b, circular=True) for a, b in ((30, 30), (5, 200))},
    **{f"grid-{side}^3": partial(lattice, side, side, side, circular=False) for side in (5, 10)},
    "K3^4": partial(lattice, 3, 3, 3, 3, circular=True),
}


def graphs(folder: Path | None, names: list[str]) -> Iterator[tuple[str, igraph.Graph]]:
    if folder is None:
        yield from ((name, GENERATED[name]()) for name in names or GENERATED)
        return
    for name, G in common.folder_graphs(folder, names):
        edges = nx.convert_node_labels_to_integers(G).edges(data="weight")
        is_weighted = nx.is_weighted(G)
        yield name, common.shuffled(len(G), [e if is_weighted else e[:2] for e in edges])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--early", type=float, default=2)
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    row("graph", "edges", "early", "lower", "upper", "ratio", "seconds", "verify", "kind")
    ratios = []
    for name, G in graphs(options.folder, options.only):
        solve = partial(nx_stc.solve, G, weight="weight" if G.is_weighted() else None, workers=2)
        early = solve(options.early).lower
        result, seconds = timed(solve, options.time_limit)
        ratios.append(result.upper / result.lower)
        bounds = early, result.lower, result.upper, f"{ratios[-1]:.3f}"
        checking = timed(nx_stc.verify, G, result)[1]
        row(name, G.ecount(), *bounds, seconds, checking, " " + result.certificate["kind"])
    print(f"geometric mean of upper / lower: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
