"""Graphs and stopwatches for the benchmarks."""

import random
import resource
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np

import nx_stc


def timed(function: Callable[..., Any], *args: Any, **kwargs: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*args, **kwargs), time.perf_counter() - started


def in_new_process(function: Callable[..., Any], *args: Any) -> Any:
    """So that `peak_gigabytes` is that of one case."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def row(*cells: Any) -> None:
    name, *rest = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"{name:<30}" + "".join(f"{cell:>12}" for cell in rest), flush=True)


def folder_graphs(folder: Path, names: list[str]) -> Iterator[tuple[str, nx.Graph]]:
    for path in sorted(folder.iterdir()):
        if not names or path.stem in names:
            yield path.stem, nx_stc.read_graph(path)


def topohub_graphs() -> Iterator[tuple[str, nx.Graph]]:
    """Those of the Topology Zoo and SNDlib."""
    import topohub

    data = Path(topohub.__file__).parent / "data"
    for path in (*sorted(data.glob("topozoo/*.json")), *sorted(data.glob("sndlib/*.json"))):
        name = f"{path.parent.name}/{path.stem}"
        yield name, nx.node_link_graph(topohub.get(name), edges="edges")


def shuffled(n: int, edges: Any) -> igraph.Graph:
    """With vertices and edges in random order. A third column becomes the weight."""
    rng = np.random.default_rng(0)
    edges = rng.permutation(np.array(edges))
    G = igraph.Graph(n, rng.permutation(n)[edges[:, :2].astype(int)])
    if edges.shape[1] == 3:
        G.es["weight"] = edges[:, 2].tolist()
    return G


def generated(make: Callable[..., igraph.Graph], *args: Any, **kwargs: Any) -> igraph.Graph:
    random.seed(1)  # igraph draws from it
    G = make(*args, **kwargs)
    return shuffled(G.vcount(), G.get_edgelist())


def lattice(side: int, *, circular: bool) -> igraph.Graph:
    return generated(igraph.Graph.Lattice, [side, side], circular=circular)


def delaunay(n: int) -> igraph.Graph:
    """Of uniform points in a square."""
    return shuffled(n, mesh(n, 0))


def uniform_weights(rng: np.random.Generator, lengths: Any) -> Any:
    return rng.integers(1, 100, len(lengths))


def mesh(n: int, holes: int, weights: Callable[..., Any] | None = None, seed: int = 1) -> Any:
    """The edges of a Delaunay graph of about n points, without those in or across round holes."""
    from scipy.spatial import Delaunay

    rng = np.random.default_rng(seed)
    points = rng.random((n, 2))
    sides = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    edges = np.unique(np.sort(sides, axis=1), axis=0)
    for centre in rng.random((holes, 2)):
        is_inside = np.hypot(*(points - centre).T) < rng.uniform(0.1, 0.3) / holes**0.5
        edges = edges[~is_inside[edges].any(axis=1)]
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    return edges if weights is None else np.c_[edges, weights(rng, lengths).astype(int)]
