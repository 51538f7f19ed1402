"""What the scoreboard solves, by family."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import igraph
import networkx as nx
import numpy as np

import nx_stc
from benchmarks.common import mesh, uniform_weights
from benchmarks.scoreboard import graphs as g
from nx_stc.generators import random_tight_graph
from tests.support import classes

SHORT, MEDIUM, LONG = 3e9, 8e9, 20e9  # units of work; LONG is about ten seconds on two workers


class Case(NamedTuple):
    """`columns` are the keywords of `solve` that the numbers after an edge's ends are for.

    It is solved under so many `numberings`, and the worst bounds count.
    With `loads` it is a feeder, whose source is vertex 0 and whose column is the resistance.
    Each of the `scenarios` scales the demands at random. `max_changes` count from a breadth-first
    tree.
    """

    edges: Callable[[], Any]
    work: float = SHORT
    columns: tuple[str, ...] = ()
    demands: Callable[[], Any] | None = None
    p: float = math.inf
    numberings: int = 1
    duplex: bool = False
    loads: Callable[[], Any] | None = None
    scenarios: int = 0
    max_changes: int | None = None

    def shuffled(self, numbering: int) -> tuple[igraph.Graph, dict[str, Any]]:
        """The graph with its vertices and edges in a random order, and the keywords."""
        rng = np.random.default_rng(numbering)
        edges = rng.permutation(self.edges())
        new_id = rng.permutation(int(edges[:, :2].max()) + 1)
        names = self.columns if self.loads is None else ("resistance",)
        keywords = dict(zip(names, edges[:, 2:].T.tolist(), strict=True))
        if self.demands is not None:
            demands = self.demands()
            keywords["demands"] = np.c_[new_id[demands[:, :2]], demands[:, 2]].tolist()
            keywords["duplex"] = self.duplex
        if self.scenarios:
            rows = keywords.pop("demands")
            factors = np.random.default_rng(0).integers(1, 6, (self.scenarios, len(rows), 1))
            keywords["scenarios"] = [(rows * x ** [0, 0, 1]).tolist() for x in factors]
        if self.loads is not None:
            loads = dict(zip(new_id.tolist(), self.loads(), strict=True))
            keywords |= {"sources": int(new_id[0]), "load": loads}
        return igraph.Graph(len(new_id), new_id[edges[:, :2].astype(int)]), keywords | {"p": self.p}


WEIGHT, DOUBLE, CAPACITY = ("weight",), ("weight", "tree_weight"), ("capacity",)


def _topohub(name: str) -> Any:
    return g.of_networkx(g.topohub(name))


def _uniform(edges: Any) -> Any:
    return g.with_column(edges, lambda rng, m: rng.integers(1, 100, m))


def _light(edges: Any, odds: float) -> Any:
    return g.with_column(
        edges, lambda rng, m: np.where(rng.random(m) < odds, 1, rng.integers(500, 1000, m))
    )


def _surcharged(edges: Any) -> Any:
    light = g.with_column(edges, lambda rng, m: rng.integers(1, 5, m))
    return g.with_column(light, lambda rng, m: light[:, 2] + rng.choice([0, 0, 5, 15], m))


def _mixed(edges: Any) -> Any:
    return g.with_column(edges, lambda rng, m: rng.choice([10, 10, 40, 100], m))


def _feeder_norm(case: str, p: float) -> Case:
    lines, loads = partial(g.feeder_lines, case), partial(g.feeder_loads, case)
    return Case(lines, columns=CAPACITY, demands=loads, p=p)


FAMILIES: dict[str, dict[str, Case]] = {
    "small": {
        "G(14, 40)": Case(lambda: g.gnm(14, 40)),
        "G(17, 90) weighted": Case(lambda: _uniform(g.gnm(17, 90)), columns=WEIGHT),
        "G(18, 60), gravity": Case(
            lambda: _mixed(g.gnm(18, 60)), columns=CAPACITY, demands=lambda: g.gravity_traffic(18)
        ),
        "Tutte": Case(lambda: g.of_networkx(nx.tutte_graph())),
        "germany50": Case(lambda: _topohub("sndlib/germany50")),
    },
    "cubic": {
        "cubic 60": Case(lambda: g.regular(3, 60)),
        "cubic 120": Case(lambda: g.regular(3, 120), MEDIUM),
        "cubic 200": Case(lambda: g.regular(3, 200), MEDIUM),
        "cubic 1,000": Case(lambda: g.regular(3, 1000), MEDIUM),
    },
    "dense": {
        "G(30, 90)": Case(lambda: g.gnm(30, 90)),
        "4-regular 50": Case(lambda: g.regular(4, 50)),
        "Hoffman–Singleton": Case(lambda: g.of_networkx(nx.hoffman_singleton_graph()), MEDIUM),
        "G(100, 400)": Case(lambda: g.gnm(100, 400)),
    },
    "very dense": {
        "G(300, 0.5)": Case(lambda: g.of_networkx(nx.gnp_random_graph(300, 0.5, 1))),
        "G(200, 0.3)": Case(lambda: g.of_networkx(nx.gnp_random_graph(200, 0.3, 1))),
        "K(86, 174), damaged": Case(
            lambda: g.damaged(g.of_networkx(nx.complete_bipartite_graph(86, 174)), 0.001)
        ),
        "two cliques 300": Case(lambda: g.of_networkx(classes.two_cliques(300, Random(1)))),
        "rook 12 × 16": Case(
            lambda: g.of_networkx(nx.cartesian_product(*map(nx.complete_graph, (12, 16))))
        ),
    },
    "small K": {
        "Halin 20,000, a chord": Case(
            lambda: g.of_networkx(classes.halin_with_chord(20_000, Random(2)))
        ),
        "hub 20,000": Case(
            lambda: g.of_networkx(classes.planted_hub(20_000, Random(1), 4)), MEDIUM
        ),
        "cycle cubed 5,000": Case(
            lambda: g.of_networkx(nx.circulant_graph(5000, [1, 2, 3])), MEDIUM
        ),
    },
    "edge-connected": {
        "K200": Case(lambda: g.of_networkx(nx.complete_graph(200))),
        "tight 20,000": Case(lambda: g.of_networkx(random_tight_graph(20_000, 4, seed=1))),
    },
    "planar": {
        "Delaunay 1,000": Case(lambda: mesh(1000, 0), MEDIUM),
        "mesh 3,000, holes": Case(lambda: mesh(3000, 10, uniform_weights), MEDIUM, WEIGHT),
        "Delaunay 5,000": Case(lambda: mesh(5000, 0, seed=7), MEDIUM),
        "grid 150², damaged": Case(lambda: g.damaged(g.lattice(150, 150), 0.002)),
        "Delaunay 100,000": Case(lambda: mesh(100_000, 0), MEDIUM),
    },
    "product": {
        "hypercube Q7": Case(lambda: g.lattice(*[2] * 7)),
        "torus 30²": Case(lambda: g.lattice(30, 30, circular=True)),
        "grid 10³": Case(lambda: g.lattice(10, 10, 10)),
        "grid 300²": Case(lambda: g.lattice(300, 300), MEDIUM),
        "torus 250 × 300": Case(lambda: g.lattice(250, 300, circular=True)),
    },
    "thin": {
        "torus 3 × 1,000, damaged": Case(
            lambda: g.damaged(g.lattice(3, 1000, circular=True), 0.01), MEDIUM
        ),
        "torus 4 × 300, damaged": Case(
            lambda: g.damaged(g.lattice(4, 300, circular=True), 0.005), MEDIUM
        ),
        "strip 3 × 500 weighted": Case(lambda: _uniform(g.lattice(3, 500)), columns=WEIGHT),
    },
    "road-like": {
        "world backbone": Case(lambda: _topohub("backbone/world"), MEDIUM),
        "roads 2,000": Case(lambda: g.roads(2000), MEDIUM),
        "roads 20,000": Case(lambda: g.roads(20_000), MEDIUM),
        "geometric 10,000": Case(lambda: g.of_igraph(igraph.Graph.GRG, 10_000, 0.017)),
    },
    "power": {
        "case300": Case(lambda: g.power_grid("case300")),
        "case1354pegase": Case(lambda: g.power_grid("case1354pegase"), MEDIUM),
        "case3120sp": Case(lambda: g.power_grid("case3120sp"), LONG),
        "ACTIVSg25k": Case(lambda: g.power_grid("case_ACTIVSg25k"), MEDIUM),
    },
    "high degree": {
        "Les Misérables": Case(lambda: g.of_networkx(nx.les_miserables_graph())),
        "AS 3356": Case(lambda: _topohub("caida/2024-08/3356")),
        "clustered 3,000": Case(lambda: g.of_networkx(nx.powerlaw_cluster_graph(3000, 3, 0.5, 1))),
        "communities, worst of 3": Case(lambda: g.communities(12_000, 8), 1.5e9, numberings=3),
        "scale-free, at once": Case(lambda: g.of_igraph(igraph.Graph.Barabasi, 100_000, 3), 3e7),
        "scale-free 100,000": Case(lambda: g.of_igraph(igraph.Graph.Barabasi, 100_000, 3), MEDIUM),
    },
    "3D meshes": {
        "grid 8³, damaged": Case(lambda: g.damaged(g.lattice(8, 8, 8), 0.03)),
        "tetrahedra of 500": Case(lambda: g.tetrahedra(500)),
        "tetrahedra, worst of 3": Case(lambda: g.tetrahedra(1500), 2e9, numberings=3),
        "grid 32³, damaged": Case(lambda: g.damaged(g.lattice(32, 32, 32), 0.03), MEDIUM),
        "grid 7³": Case(lambda: g.lattice(7, 7, 7)),
        "grid 24³": Case(lambda: g.lattice(24, 24, 24), MEDIUM),
    },
    "lattices": {
        "torus 50², less an edge": Case(lambda: g.lattice(50, 50, circular=True)[1:]),
        "Q7 less an edge": Case(lambda: g.lattice(*[2] * 7)[1:]),
        "king's graph 20²": Case(lambda: g.kings(20)),
        "triangular torus 24²": Case(lambda: g.triangular_torus(24)),
        "circulant 500": Case(lambda: g.of_networkx(nx.circulant_graph(500, [1, 22]))),
    },
    "uneven weights": {
        "cubic 70 weighted": Case(lambda: _uniform(g.regular(3, 70)), columns=WEIGHT),
        "4-regular 60, half light": Case(lambda: _light(g.regular(4, 60), 0.5), columns=WEIGHT),
        "G(30, 150), most light": Case(lambda: _light(g.gnm(30, 150), 0.8), columns=WEIGHT),
        "four sites, capacities": Case(lambda: g.sites(4, 12), columns=CAPACITY),
        "case1354pegase rated": Case(
            lambda: g.power_grid("case1354pegase", rated=True), MEDIUM, WEIGHT
        ),
    },
    "double weights": {
        "unsatisfiable, 12": Case(lambda: g.reduction(12, seed=3), columns=DOUBLE),
        "satisfiable, 30": Case(lambda: g.reduction(30, seed=1), columns=DOUBLE),
        "cubic 60 surcharged": Case(lambda: _surcharged(g.regular(3, 60)), columns=DOUBLE),
    },
    "traffic": {
        "cost266 traffic": Case(
            lambda: _topohub("sndlib/cost266"), demands=lambda: g.sndlib_traffic("cost266")
        ),
        "germany50 traffic": Case(
            lambda: _topohub("sndlib/germany50"),
            LONG,
            demands=lambda: g.sndlib_traffic("germany50"),
        ),
        "Gabriel 100, gravity": Case(
            lambda: _mixed(_topohub("gabriel/100/0")),
            columns=CAPACITY,
            demands=lambda: g.gravity_traffic(100),
        ),
        "cost266 duplex": Case(
            lambda: _topohub("sndlib/cost266"),
            demands=lambda: g.sndlib_traffic("cost266"),
            duplex=True,
        ),
        "cost266, 4 scenarios": Case(
            lambda: _topohub("sndlib/cost266"),
            demands=lambda: g.sndlib_traffic("cost266"),
            scenarios=4,
        ),
        "germany50, 3 changes": Case(
            lambda: _topohub("sndlib/germany50"),
            demands=lambda: g.sndlib_traffic("germany50"),
            max_changes=3,
        ),
        "TataNld, gravity": Case(
            lambda: _topohub("topozoo/TataNld"), 1e9, demands=lambda: g.gravity_traffic(143)
        ),
        "roads 600, trips": Case(
            lambda: _mixed(g.roads(600)), 2e9, CAPACITY, lambda: g.trips(g.roads(600), 60)
        ),
        "cubic 500, traffic": Case(
            lambda: g.regular(3, 500), 1e9, demands=lambda: g.random_traffic(500, 300)
        ),
        "AS 7018, capacities": Case(lambda: _mixed(_topohub("caida/2024-08/7018")), 1e9, CAPACITY),
        "Delaunay 300, capacities": Case(lambda: _mixed(mesh(300, 0)), columns=CAPACITY),
        "Delaunay 2,000, traffic": Case(
            lambda: _mixed(mesh(2000, 0)),
            columns=CAPACITY,
            demands=lambda: g.random_traffic(2000, 20_000),
        ),
    },
    "norms": {
        "G(16, 50), p = 1.5": Case(lambda: g.gnm(16, 50), p=1.5),
        "case33bw, p = 2": _feeder_norm("case33bw", 2),
        "case118zh, p = 2": _feeder_norm("case118zh", 2),
        "case33bw, p = 3": _feeder_norm("case33bw", 3),
        "case118zh, p = 3": _feeder_norm("case118zh", 3),
        "case300, p = 3": Case(lambda: g.power_grid("case300"), p=3),
        "grid 100², p = 1": Case(lambda: g.lattice(100, 100), p=1),
    },
    "feeders": {
        "case118zh": Case(
            lambda: g.feeder_resistances("case118zh"), loads=lambda: g.feeder_powers("case118zh")
        ),
        "town 400": Case(lambda: g.town(400, 60), loads=lambda: g.town_powers(400)),
        "town 300, generation": Case(
            lambda: g.town(300, 18), loads=lambda: g.town_powers(300, 0.4)
        ),
        "town 3,000, meshed": Case(
            lambda: g.town(3000, 1000), 1e9, loads=lambda: g.town_powers(3000)
        ),
        "town 5,000": Case(lambda: g.town(5000, 150), loads=lambda: g.town_powers(5000)),
    },
}


def _file_edges(path: Path) -> Any:
    G = nx_stc.read_graph(path)
    return g.of_networkx(G, "weight") if nx.is_weighted(G) else g.of_networkx(G)


def cases(folder: Path | None) -> Iterator[tuple[str, str, Case]]:
    """With their families and names. A folder is a family, and its graphs' weights are used."""
    if folder is None:
        for family, members in FAMILIES.items():
            yield from ((family, *member) for member in members.items())
        return
    for path in sorted(folder.iterdir()):
        columns = WEIGHT if nx.is_weighted(nx_stc.read_graph(path)) else ()
        yield folder.name, path.stem, Case(partial(_file_edges, path), LONG, columns)
