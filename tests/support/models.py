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

    def trees(self):
        """Those that are allowed."""
        trees = brute_force.allowed_forests(self.edges, self.capacities, self.statuses)
        now = {key for *_, key in self.keywords.get("initial_tree", ())}
        now = {e for e in now if self.capacities[e] != 0 and self.statuses[e] != "excluded"}
        most = self.keywords.get("max_changes", math.inf)
        return (tree for tree in trees if len(now - set(tree)) <= most)

    def value(self, tree, p=math.inf):
        sets = (self.demands + more for more in self.keywords.get("scenarios", [[]]))
        each = (brute_force.ratios(self.edges, tree, self.capacities, x, self.duplex) for x in sets)
        return max(brute_force.norm(ratios, p) for ratios in each)

    def optimum(self, p=math.inf):
        """None if no tree is allowed."""
        return min((self.value(tree, p) for tree in self.trees()), default=None)

    def congestion(self, tree, p=math.inf):
        assert tuple(sorted(tree)) in self.trees()
        return self.value(tree, p)


def _demands(G, rng):
    for _ in range(rng.choice([1, len(G), len(G) ** 2])):
        u = rng.randrange(len(G))
        v = rng.choice(sorted(nx.node_connected_component(G, u)))
        yield u, v, rng.choice([0, 1, 2, rng.randint(1, 300)])


@st.composite
def with_scenarios(draw, graphs, **uses):
    case, rng = draw(cases(graphs, demands=True, **uses)), draw(st.randoms(use_true_random=True))
    case.keywords["scenarios"] = [list(_demands(case.G, rng)) for _ in range(rng.randint(1, 4))]
    if rng.random() < 0.7:
        case.demands.clear()
        del case.keywords["demands"]
    return case


@st.composite
def with_changes(draw, some_cases):
    """The initial tree has the included edges, where it can, and may have excluded ones."""
    case, rng = draw(some_cases), draw(st.randoms(use_true_random=True))
    G = case.G.copy()
    for *_, e, data in G.edges(keys=True, data=True):
        data["weight"] = rng.random() - (case.statuses[e] == "included")
    case.keywords["initial_tree"] = list(nx.minimum_spanning_edges(G, data=False))
    case.keywords["max_changes"] = rng.choice([0, 1, 1, 2, 2, 3])
    return case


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
        case.demands += _demands(G, rng)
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
