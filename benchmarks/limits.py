"""How far a call overruns its time limit, and its peak memory, on awkward shapes."""

import argparse
from typing import Any

import igraph
import numpy as np

import igraph_backend
from benchmarks import common
from benchmarks.common import row, timed
from tests.support.awkward import SHAPES


def run(shape: Any, size: int, limits: list[float], workers: int) -> list[Any]:
    edges = np.array(shape(size))
    G = igraph.Graph(int(edges[:, :2].max()) + 1, edges[:, :2])
    options = {"weights": edges[:, 2], "tree_weights": edges[:, 3], "workers": workers}
    overrun = max(timed(igraph_backend.solve, G, limit, **options)[1] - limit for limit in limits)
    return [len(edges), max(0.0, overrun), common.peak_gigabytes()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=25_000)
    parser.add_argument("--time-limits", nargs="+", type=float, default=[1, 5])
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    settings = options.size, options.time_limits, options.workers
    row("shape", "edges", "overrun", "GB")
    rows = []
    for shape in SHAPES:
        rows.append(common.in_new_process(run, shape, *settings))
        row(shape.__name__, *rows[-1])
    row("worst", *map(max, zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
