"""The graphs of the atlas, each with the name that it has there."""

import csv
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import igraph
import networkx as nx

Named = tuple[str, nx.Graph]

NETWORKX_NAMES = {
    "Bull": "bull",
    "Chvátal": "chvatal",
    "Davis southern women": "davis_southern_women",
    "Desargues": "desargues",
    "Diamond": "diamond",
    "Dodecahedron": "dodecahedral",
    "Florentine families": "florentine_families",
    "Frucht": "frucht",
    "Heawood": "heawood",
    "Hoffman–Singleton": "hoffman_singleton",
    "House": "house",
    "House X": "house_x",
    "Icosahedron": "icosahedral",
    "Karate club": "karate_club",
    "Krackhardt kite": "krackhardt_kite",
    "Les Misérables": "les_miserables",
    "Möbius–Kantor": "moebius_kantor",
    "Octahedron": "octahedral",
    "Pappus": "pappus",
    "Petersen": "petersen",
    "Sedgewick maze": "sedgewick_maze",
    "Tetrahedron": "tetrahedral",
    "Truncated cube": "truncated_cube",
    "Truncated tetrahedron": "truncated_tetrahedron",
    "Tutte": "tutte",
}
IGRAPH_NAMES = {
    **{name: name for name in ("Coxeter", "Folkman", "Franklin", "Herschel", "Levi", "McGee")},
    **{name: name for name in ("Meredith", "Nonline", "Robertson", "Thomassen", "Walther")},
    "Grötzsch": "Grotzsch",
    "No perfect matching": "Noperfectmatching",
    "Smallest cyclic group": "Smallestcyclicgroup",
    "Uniquely 3-colourable": "Uniquely3colorable",
}
#: The fewest nodes of a regular graph, by its degree and girth.
CAGE_ORDERS = {
    **{(3, 3): 4, (3, 4): 6, (3, 5): 10, (3, 6): 14, (3, 7): 24, (3, 8): 30},
    **{(3, 10): 70, (3, 11): 112, (3, 12): 126, (4, 5): 19, (7, 5): 50},
}


def named_graphs() -> Iterator[Named]:
    graphs = {title: getattr(nx, f"{name}_graph")() for title, name in NETWORKX_NAMES.items()}
    for title, name in IGRAPH_NAMES.items():
        graphs[title] = igraph.Graph.Famous(name).to_networkx()
    return iter(sorted(graphs.items()))


def products() -> Iterator[Named]:
    yield from ((f"Q{d}", nx.hypercube_graph(d)) for d in range(3, 11))
    yield from ((f"P{n}³", nx.grid_graph([n] * 3)) for n in range(3, 8))
    for q, d in (3, 2), (4, 2), (5, 2), (6, 2), (7, 2), (3, 3), (4, 3), (5, 3), (3, 4):
        yield f"K{q}^{d}", reduce(nx.cartesian_product, [nx.complete_graph(q)] * d)


def cubic_symmetric_graphs() -> list[Named]:
    graphs = [(name, G) for name, G in _regular_graphs() if _degree(G) == 3 and _is_symmetric(G)]
    return sorted(graphs, key=lambda named: (len(named[1]), nx.girth(named[1])))


def cages() -> list[Named]:
    def kind(G: nx.Graph) -> tuple[int, int]:
        return _degree(G), nx.girth(G)

    graphs = [(name, G) for name, G in _regular_graphs() if CAGE_ORDERS.get(kind(G)) == len(G)]
    return sorted(graphs, key=lambda named: kind(named[1]))


def _regular_graphs() -> Iterator[Named]:
    """Those of lcf_codes.csv, and four that have no LCF code."""
    with Path(__file__).with_name("lcf_codes.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            n, shifts = int(row["nodes"]), [int(shift) for shift in row["shifts"].split()]
            G = nx.LCF_graph(n, shifts, n // len(shifts))
            assert (_degree(G), nx.girth(G)) == (3, int(row["girth"])), row
            yield row["name"], G
    yield "Petersen", nx.petersen_graph()
    yield "Hoffman–Singleton", nx.hoffman_singleton_graph()
    for name in "Coxeter", "Robertson":
        yield name, igraph.Graph.Famous(name).to_networkx()


def _degree(G: nx.Graph) -> int:
    (degree,) = {degree for _, degree in G.degree}
    return degree


def _is_symmetric(G: nx.Graph) -> bool:
    """Whether the automorphisms take one directed edge to every other."""
    graph = igraph.Graph.from_networkx(G)
    moves = nx.Graph(
        ((u, v), (image[u], image[v]))
        for image in graph.automorphism_group()
        for u, v in graph.as_directed().get_edgelist()
    )
    return bool(moves) and nx.is_connected(moves)
