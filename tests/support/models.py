"""Small random problems with capacities, demands and partitions."""

import math
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from tests.support import brute_force
from tests.support.strategies import to_multigraph

CAPACITIES = [
    [1, 2, 3],
    [5],
    [3, 7, 11, 13, None],
    [0, 4, 4, 4, 10],
    [Fraction(1, 10), Fraction(25, 10), 40],
    list(range(900, 1000)),
]


@dataclass
class Case:
    """`keywords` state on `G` the problem that the lists describe. Its edge keys are their ids."""

    G: nx.MultiGraph
    keywords: dict
    edges: list
    capacities: list
    demands: list
    statuses: list

    @property
    def duplex(self):
        return self.keywords.get("duplex", False)

    def optimum(self, p=math.inf):
        return brute_force.general_optimum(
            self.edges, self.capacities, self.demands, self.statuses, p, self.duplex
        )

    def congestion(self, tree, p=math.inf):
        assert tuple(sorted(tree)) in brute_force.allowed_forests(
            self.edges, self.capacities, self.statuses
        )
        return brute_force.norm(
            brute_force.ratios(self.edges, tree, self.capacities, self.demands, self.duplex), p
        )


@st.composite
def cases(
    draw, graphs, capacity=None, demands=None, partition=None, may_be_plain=False, duplex=False
):
    """Each keyword is used if True, and half of the time if None."""
    graph, rng = draw(graphs), draw(st.randoms(use_true_random=True))
    capacity, demands, partition = (
        rng.random() < 0.5 if use is None else use for use in (capacity, demands, partition)
    )
    G, edges = to_multigraph(graph), brute_force.edges_of(graph)
    case = Case(G, {}, edges, [1] * graph.m, [], ["open"] * graph.m)
    if demands and rng.random() < 0.6:
        case.edges = [(u, v, 0, 0) for u, v, *_ in edges]
    else:
        case.keywords = {"weight": "w1", "tree_weight": "w2"}
    if demands:
        for _ in range(rng.choice([1, graph.n, graph.n**2])):
            u = rng.randrange(graph.n)
            v = rng.choice(sorted(nx.node_connected_component(G, u)))
            case.demands.append((u, v, rng.choice([0, 1, 2, rng.randint(1, 300)])))
        case.keywords["demands"] = case.demands
        if duplex or (duplex is None and rng.random() < 0.5):
            case.keywords["duplex"] = True
    if capacity or not (demands or partition or may_be_plain):
        values = rng.choice(CAPACITIES)
        case.capacities, case.keywords["capacity"] = [rng.choice(values) for _ in edges], "c"
    if partition:
        case.statuses = rng.choices(["open", "included", "excluded"], [6, 1, 1], k=graph.m)
        case.keywords["partition"] = "p"
    for *_, e, data in G.edges(keys=True, data=True):
        data["p"] = nx.EdgePartition[case.statuses[e].upper()]
        if (value := case.capacities[e]) is not None:
            data["c"] = float(value) if isinstance(value, Fraction) else value
        elif e == 0:  # some edge must have the attribute
            data["c"] = math.inf
    return case
