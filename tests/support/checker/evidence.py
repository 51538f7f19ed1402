"""A small valid certificate of each kind."""

import json
from functools import cache

import networkx as nx

from tests.support.checker.proofs import claiming, graph_of, proving
from tests.support.checker.rules import VALID
from tests.support.paths import DATA

K4, SQUARE = "01 02 03 12 13 23", "01 12 23 03"
TRAFFIC = {"capacity": "c", "demands": [[0, 2, 6]]}


def rotation(G):
    """With the two arcs of each edge together."""
    _, drawn = nx.check_planarity(G)
    return [[v, u, drawn[v][u]["cw"]] for a, b in G.edges for v, u in ((a, b), (b, a))]


def pairs(G):
    return list(map(list, G.edges))


def by_hand():
    """By name: a graph, its model, the bound, and the evidence."""
    full, square = graph_of(K4), graph_of(SQUARE, c=2)
    nodes = {"nodes": [0, 1, 2, 3]}
    flows = [[(u == s) - (v == s) for u, v in full.edges] for s in full]
    centroid = {"masses": [1] * 4, "rate": 1, "senders": [0, 1, 2, 3], "flows": flows}
    nested = {"tokens": [0, 1, 2, 3], "rate": 1, "edges": pairs(square), "flow_sizes": [4, 1, 1]}
    nested |= {"flow_edges": [0, 1, 2, 3, 0, 3], "flows": [0, 1, 1, 0, 1, 1]}
    nested |= {"enclosure_sizes": [1], "enclosures": [0]}
    nearby = {"masses": [1] * 4, "scales": [[2, 4, 1]], "edges": pairs(full), "flow_sizes": [6] * 4}
    nearby |= {"flow_edges": [*range(6)] * 4, "flows": [x for flow in flows for x in flow]}
    dual = {"rotation": rotation(full), "outer": [0, 1], "stretches": [0, 1, 2]}
    product = {"coordinates": [[0, 0], [0, 1], [1, 1], [1, 0]], "profiles": [0, 1, 0] * 2}
    groups = {"split": 1, "group_profiles": [0, 4, 0] * 2}
    packing = {"classes": [0] * 6, "masses": [[1]], "eigenvalue": 0}
    routing = {"edges": pairs(square), "lengths": [1] * 4}
    cases = {
        "degree": (full, {}, 3, nodes),
        "flow": (full, {}, 3, {"nodes": [0, 1]}),
        "centroid": (full, {}, 3, nodes | centroid | {"edges": pairs(full)}),
        "nearby": (full, {}, 3, nodes | nearby),
        "dual": (full, {}, 3, nodes | dual),
        "product": (square, {}, 2, nodes | product),
        "product by groups": (square, {}, 2, nodes | product | groups),
        "product with a gap": (
            nx.path_graph([1, 2, 3, 0]),
            {},
            1,
            nodes | product | {"added": [[0, 1]]},
        ),
        "packing": (nx.octahedral_graph(), {}, 6, {"nodes": list(range(6))} | packing),
        "nested": (square, {}, 2, nodes | nested),
        "spectrum": (
            square,
            TRAFFIC,
            1.5,
            nodes | {"masses": [1, 0, 1, 0], "members": [0, 2], "eigenvalue": 1_900_000_000},
        ),
        "cut": (square, TRAFFIC, 1.5, nodes | {"inside": [0]}),
        "pair": (square, TRAFFIC, 3, nodes | {"ends": [0, 2]}),
        "routing": (square, TRAFFIC, 1.5, nodes | routing),
    }
    cases = {name: (*case[:3], case[3] | {"kind": name.split()[0]}) for name, case in cases.items()}
    parts = {
        "routing": (full, 6, {"edges": pairs(full), "lengths": [1] * 6}),
        "flows": (full, 9, {"pairs": [[0, 1], [1, 2], [2, 3]]}),
        "detours": (full, 9, {"reach": 16}),
    }
    for kind, (G, bound, part) in parts.items():
        evidence = {"kind": "sum", **nodes, "parts": [{"kind": kind, "size": 4, **part}]}
        cases[f"sum of {kind}"] = G, {"p": 1}, bound, evidence
    return cases


@cache
def _examples():
    found = {
        name: (G, json.dumps(claiming(G, bound, evidence, **model)))
        for name, (G, model, bound, evidence) in by_hand().items()
    }
    stored = json.loads((DATA / "results-v2.json").read_text())
    for kind in "dual_pursuit", "ring_pursuit":
        G = nx.node_link_graph(stored[kind]["graph"], edges="edges")
        found[kind] = G, json.dumps(stored[kind]["result"])
    for name in "masses", "demands":
        G, _, claims = proving(*VALID[name])
        found[f"proof with {name}"] = G, json.dumps(claims)
    return found


NAMES = [*by_hand(), "dual_pursuit", "ring_pursuit", "proof with masses", "proof with demands"]


def example(name):
    """A graph, and a fresh copy of a result of it."""
    G, text = _examples()[name]
    return G, json.loads(text)
