"""Small feeders, and every tree of them by a method of its own."""

import random
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import pytest
from hypothesis import strategies as st

import nx_stc

RESISTANCES = {
    "even": [1, 2, 3, 5, 8],
    "zeros": [0, 0, 0, 1, 4],
    "decimals": [0.0922, 0.493, 0.3661, 0.0005, 2.0],
    "unequal": [1e-12, 1e-6, 1e-3, 1, 1e3, 1e9],
    "extreme": [0, 1e-40, 1, 1, 1e40],
}
LOADS = {
    "real": [1, 2, 3, 7],
    "sparse": [0, 0, 0, 5],
    "complex": [0, 3 + 1j, 1 + 2j, 0.1 + 0.7j, 2],
    "generation": [-4, -1 + 1j, 0, 1, 2 - 1j, 3 + 1j],
    "cancelling": [0.1, 0.2, -0.3, 1e6, -1e6],
    "long": [1 / 3, 2 / 7 + 1j / 9, -100 / 7, 1e-5 / 3],
}


class Grid(NamedTuple):
    G: nx.MultiGraph
    sources: list
    initial_tree: list | None = None
    max_changes: int | None = None

    def solve(self, **options):
        stated = {"initial_tree": self.initial_tree, "max_changes": self.max_changes}
        options = {"time_limit": None, "partition": "status"} | stated | options
        return nx_stc.least_loss_tree(self.G, self.sources, **options)

    def loss(self, tree):
        """Exactly; None unless each bus has one supply. Leaves hand their loads inwards."""
        exact = {v: complex(x) for v, x in self.G.nodes(data="load", default=0)}
        loads = {v: [Fraction(repr(x.real)), Fraction(repr(x.imag))] for v, x in exact.items()}
        left, loss = list(tree), Fraction(0)
        for _ in range(len(self.G) - len(self.sources)):
            ends = [v for edge in left for v in edge[:2]]
            leaf = next((v for v in ends if ends.count(v) == 1 and v not in self.sources), None)
            if leaf is None:
                return None
            left.remove(edge := next(edge for edge in left if leaf in edge[:2]))
            (p, q), inner = loads[leaf], loads[edge[edge[0] == leaf]]
            loss += Fraction(repr(self.G.edges[edge]["resistance"])) * (p * p + q * q)
            inner[:] = inner[0] + p, inner[1] + q
        return None if left else loss

    def trees(self):
        """The loss of each allowed one."""
        statuses = {tuple(edge): x for *edge, x in self.G.edges(keys=True, data="status")}
        fixed = [edge for edge, status in statuses.items() if status == "included"]
        free = [edge for edge, status in statuses.items() if status == "open"]
        losses = {}
        for more in combinations(free, len(self.G) - len(self.sources) - len(fixed)):
            tree = frozenset([*fixed, *more])
            is_near = (
                self.max_changes is None or len({*self.initial_tree} - tree) <= self.max_changes
            )
            if is_near and (loss := self.loss(tree)) is not None:
                losses[tree] = loss
        return losses

    def least_loss(self):
        return float(min(self.trees().values()))


def random_grid(seed, most_buses=8, most_ties=5, kinds=None):
    """With everything that the model has, some of the time."""
    rng = random.Random(seed)
    resistances, loads = kinds or (rng.choice(list(RESISTANCES)), rng.choice(list(LOADS)))
    buses = rng.sample(range(n := rng.randint(most_buses // 2, most_buses)), n)
    count, G = rng.choice([1, 1, 2, 3]), nx.MultiGraph()
    G.add_nodes_from((v, {"load": rng.choice(LOADS[loads])}) for v in range(n))
    has_rules, tree = rng.random() < 0.4, []
    for i in range(count, n):
        status = "included" if has_rules and rng.random() < 0.3 else "open"
        u, v = sorted((buses[i], rng.choice(buses[max(0, i - 3) : i])))
        tree.append((u, v, G.add_edge(u, v, status=status)))
    for _ in range(rng.randint(1, most_ties)):
        status = "excluded" if has_rules and rng.random() < 0.2 else "open"
        G.add_edge(*rng.choices(buses, k=2), status=status)
    for *_, data in G.edges(data=True):
        data["resistance"] = rng.choice(RESISTANCES[resistances])
    start = (tree, rng.choice([None, 0, 1, 1, 2])) if rng.random() < 0.5 else ()
    return Grid(G, buses[:count], *start)


def grids(**sizes):
    return st.integers(0, 2**32).map(lambda seed: random_grid(seed, **sizes))


def meshed(side, seed=0, sources=((0, 0),), low=0.2):
    """A square grid with random lines and loads, which draw at least `low`."""
    rng, G = random.Random(seed), nx.MultiGraph(nx.grid_2d_graph(side, side))
    for *_, data in G.edges(data=True):
        data.update(resistance=round(rng.uniform(0.1, 1), 3), status="open")
    for v in G:
        G.nodes[v]["load"] = complex(round(rng.uniform(low, 2), 2), round(rng.uniform(low, 1), 2))
    return Grid(G, list(sources))


def close_to(value):
    return pytest.approx(value, rel=1e-9, abs=0)
