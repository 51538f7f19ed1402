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
    rating: str | None = None

    def solve(self, **options):
        stated = {"initial_tree": self.initial_tree, "max_changes": self.max_changes}
        options = (
            {"time_limit": None, "partition": "status", "rating": self.rating} | stated | options
        )
        return nx_stc.least_loss_tree(self.G, self.sources, **options)

    def squares(self, tree):
        """|S|² of each line in each case, exactly; None unless each bus has one supply."""
        given = dict(self.G.nodes(data="load", default=0))
        cases = max((len(x) for x in given.values() if isinstance(x, list)), default=1)
        loads = {
            v: [(Fraction(repr(x.real)), Fraction(repr(x.imag))) for x in map(complex, own)]
            for v, load in given.items()
            for own in [load if isinstance(load, list) else [load] * cases]
        }
        left, squares = list(tree), {}
        for _ in range(len(self.G) - len(self.sources)):  # leaves hand their loads inwards
            ends = [v for edge in left for v in edge[:2]]
            leaf = next((v for v in ends if ends.count(v) == 1 and v not in self.sources), None)
            if leaf is None:
                return None
            left.remove(edge := next(edge for edge in left if leaf in edge[:2]))
            inner, squares[edge] = edge[edge[0] == leaf], [p * p + q * q for p, q in loads[leaf]]
            pairs = zip(loads[inner], loads[leaf], strict=True)
            loads[inner] = [(a + p, b + q) for (a, b), (p, q) in pairs]
        return None if left else squares

    def loss(self, tree):
        """None also if it breaks a rating."""
        if (squares := self.squares(tree)) is None:
            return None
        loss = Fraction(0)
        for edge, own in squares.items():
            data = self.G.edges[edge]
            if self.rating in data and max(own) > Fraction(repr(data[self.rating])) ** 2:
                return None
            loss += Fraction(repr(data["resistance"])) * sum(own) / len(own)
        return loss

    def trees(self):
        """The loss of each allowed one."""
        statuses = {tuple(edge): x for *edge, x in self.G.edges(keys=True, data="status")}
        fixed = [edge for edge, status in statuses.items() if status == "included"]
        free = [edge for edge, status in statuses.items() if status == "open"]
        losses = {}
        for more in combinations(free, len(self.G) - len(self.sources) - len(fixed)):
            tree = frozenset([*fixed, *more])
            opened = [edge for edge in self.initial_tree or () if edge in free and edge not in tree]
            is_near = self.max_changes is None or len(opened) <= self.max_changes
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


def operated_grid(seed, **sizes):
    """With ratings, several cases and a faulted line, each most of the time."""
    rng = random.Random(seed)
    kinds = rng.choice(list(RESISTANCES)), rng.choice(["real", "sparse", "complex", "generation"])
    grid, cases = random_grid(seed, kinds=kinds, **sizes), rng.choice([1, 2, 3])
    for v in grid.G if cases > 1 else ():
        if rng.random() < 0.8:
            grid.G.nodes[v]["load"] = rng.choices(LOADS[kinds[1]], k=cases)
    for *_, data in grid.G.edges(data=True):
        if rng.random() < 0.5:
            data["kva"] = rng.choice([0, 2, 3, 5, 5, 7.5, 10, 10, 15])
    if grid.initial_tree and grid.max_changes is not None and rng.random() < 0.5:
        grid.G.edges[rng.choice(grid.initial_tree)]["status"] = "excluded"
    is_rated = rng.random() < 0.8 and any(u != v and x for u, v, x in grid.G.edges(data="kva"))
    return grid._replace(rating="kva" if is_rated else None)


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
