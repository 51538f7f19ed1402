"""Time and memory on huge graphs: evaluating a tree, and expanding the degree-3 reduction."""

from typing import Any

import networkx as nx

import igraph_backend
import nx_stc
from benchmarks import common
from benchmarks.common import row, timed


def resident_gigabytes(field: str) -> float:
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(field)) / 1e6


def measured(function: Any, *args: Any, **kwargs: Any) -> tuple[Any, float, float]:
    """The value, the seconds, and the peak memory beyond what was in use. Linux only."""
    with open("/proc/self/clear_refs", "w") as reset:
        reset.write("5")
    before = resident_gigabytes("VmRSS")
    return *timed(function, *args, **kwargs), resident_gigabytes("VmHWM") - before


def evaluate(side: int, library: str) -> list[Any]:
    G = common.lattice(side, circular=True)
    T, edges = G.spanning_tree(), G.ecount()
    if library == "NetworkX":
        G, T = nx.Graph(G.get_edgelist()), nx.Graph(T.get_edgelist())
    return [edges, *measured(nx_stc.tree_congestion, G, T)[1:]]


def expand() -> list[Any]:
    formula = nx_stc.reductions.random_m2p1n_formula(6, seed=1)
    G, *cost = measured(igraph_backend.stc_reduction_graph, formula, expand=True)
    return [G.ecount(), *cost]


def main() -> None:
    row("", "edges", "seconds", "extra GB")
    for side, library in (708, "igraph"), (708, "NetworkX"), (2237, "igraph"):
        row(f"tree_congestion, {library}", *common.in_new_process(evaluate, side, library))
    row("degree-3 expansion, igraph", *common.in_new_process(expand))


if __name__ == "__main__":
    main()
