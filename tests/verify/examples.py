"""The results in examples/proofs. `python -m tests.verify.examples` writes that folder anew."""

import json
import shutil
from functools import cache

import networkx as nx

import nx_stc
from tests.support.checker import rules
from tests.support.checker.proofs import (
    claiming,
    graph_of,
    kernel,
    packed,
    proving,
    resealed,
    words_of,
)
from tests.support.checker.rules import (
    EACH_EDGE_IS_OUT,
    NO_TREE,
    SQUARE,
    TOO_THIN,
    TRIANGLE,
    WORKED,
)
from tests.support.paths import EXAMPLES

FOLDER = EXAMPLES / "proofs"
NO_TRIANGLE = f"{EACH_EDGE_IS_OUT} SPAN {{0}}"


def reducing(G, lower, kernel, text=NO_TRIANGLE, tree=None, **model):
    """For a graph that is not its own kernel."""
    evidence = {"kind": "proof", "nodes": sorted(G), "unit": ["1", "1"]} | kernel
    claims = claiming(G, lower, evidence | packed(words_of(text)), tree, **model)
    return G, {"weight": None} | model, claims, text


def edited(seals=True, **changes):
    """The worked example, with other keys in the result or else in its certificate."""
    G, model, claims = proving(NO_TREE, WORKED)
    for key, value in changes.items():
        (claims if key in claims else claims["certificate"])[key] = value
    return G, model, resealed(claims) if seals else claims, WORKED


def reductions():
    """By name: a graph, its problem, a result, the steps, and the refusal if there is one."""
    square, triangle = graph_of(SQUARE), graph_of(TRIANGLE)
    doubled = nx.MultiGraph([*triangle.edges] * 2)
    floats = graph_of(TRIANGLE, w=0.25, c=2.5)
    fixed = graph_of(TRIANGLE, part=["excluded", "open", "open"])
    leafy = graph_of(f"{TRIANGLE} 23")
    quarters = TOO_THIN | {"unit": ["1", "4"]}
    return {
        "edges in series": (*reducing(square, 2, TOO_THIN), None),
        "parallel edges": (
            *reducing(doubled, 4, TOO_THIN | {"unit": ["2", "1"]}, tree=[(0, 1, 0), (0, 2, 1)]),
            None,
        ),
        "floats and capacities": (*reducing(floats, 0.2, quarters, weight="w", capacity="c"), None),
        "demand from a leaf": (
            *reducing(
                leafy,
                5,
                kernel(TRIANGLE, 4, 0, traffic=[(0, 2, 5)]) | {"nodes": [0, 1, 2]},
                "WATCH 1 OVERLOAD 1  2 1 3 LEARN 1 3 WATCH 0 OVERLOAD 0  2 1 3 SPAN {0} SPAN {2}",
                demands=[[0, 3, 5]],
            ),
            None,
        ),
        "kernel with too little room": (
            *reducing(square, 2, kernel(TRIANGLE, 0)),
            "lower bound than",
        ),
        "kernel with too much weight": (*reducing(square, 2, kernel(TRIANGLE, 1, 2)), "a weight"),
        "kernel with too large a unit": (
            *reducing(floats, 0.2, TOO_THIN, weight="w", capacity="c"),
            "overstates a weight",
        ),
        "kernel with invented traffic": (
            *reducing(triangle, 2, kernel(TRIANGLE, 1, traffic=[(0, 1, 1)])),
            "overstates a demand",
        ),
        "kernel that lacks an edge": (*reducing(triangle, 2, kernel("01 02", 1)), "other edges"),
        "kernel that merges a demand away": (
            *reducing(square, 2, TOO_THIN, weight="weight", demands=[[3, 1, 1]]),
            "does not reduce",
        ),
        "kernel that is no block": (
            *reducing(square, 2, kernel("01 12", 1) | {"nodes": [0, 1, 2]}),
            "not a block",
        ),
        "kernel that includes an excluded edge": (
            *reducing(
                fixed, 2, kernel(TRIANGLE, [-1, 1, 1], included=[0]), "SPAN {0}", partition="part"
            ),
            "includes an open edge",
        ),
        "result for another graph": (*edited(graph="0" * 64), "another graph"),
        "result with a broken seal": (*edited(seals=False, unit=["2", "2"]), "was edited"),
        "result with a wrong congestion": (*edited(upper=4, optimal=False), "congestion 3, not 4"),
        "result whose tree has a cycle": (*edited(edges=[[0, 1], [0, 2], [1, 2]]), "hold a cycle"),
        "result for other demands": (*edited(demands=[[0, 1, 1]]), "other demands"),
        "result with a bound as text": (*edited(lower="3"), "must be a number"),
    }


@cache
def documents():
    """By path."""
    cases = {name: (*proving(*case), case[1], None) for name, case in rules.VALID.items()}
    cases |= {name: (*proving(*case[:2]), *case[1:]) for name, case in rules.INVALID.items()}
    found = {}
    for name, (G, options, result, text, refusal) in (cases | reductions()).items():
        edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
        document = {"what": name, "refusal": refusal, "steps": text, "nodes": list(G)}
        document |= {"edges": list(edges), "options": options, "result": result}
        stem = name.replace(",", "").replace(" ", "_").lower()
        found[FOLDER / ("reject" if refusal else "accept") / f"{stem}.json"] = document
    return found


def verified(document):
    G = nx.MultiGraph() if len(document["edges"][0]) == 4 else nx.Graph()
    G.add_nodes_from(document["nodes"])
    G.add_edges_from(document["edges"])
    return nx_stc.verify(G, document["result"], strict=True, **document["options"])


if __name__ == "__main__":
    shutil.rmtree(FOLDER)
    for path, document in documents().items():
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
