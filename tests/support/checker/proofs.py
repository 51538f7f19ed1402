"""Writing results and proofs by hand."""

import base64
import json
import re
import struct
import warnings
import zlib

import networkx as nx

import nx_stc
from nx_stc._verify.format import seal
from nx_stc._verify.proof import words as steps
from nx_stc._verify.reading import Terms

NUMBERS = vars(steps) | {"INSIDE": steps.ASSUME_INSIDE, "OUTSIDE": steps.ASSUME_OUTSIDE}
ABOUT_THE_PROBLEM = {"format_version", "graph", *Terms._fields}


def as_set(vertices):
    """The words of a set that is given as bits."""
    bounds = [b for b in range(vertices.bit_length() + 1) if (vertices ^ vertices << 1) >> b & 1]
    return [len(bounds), *bounds]


def words_of(text):
    """From steps by name, numbers, and sets such as {0 2}."""
    words = []
    for token in re.findall(r"\{.*?\}|\S+", text):
        if token[0] == "{":
            words += as_set(sum(1 << int(v) for v in token[1:-1].split()))
        else:
            words.append(NUMBERS[token] if token.isupper() else int(token) % 2**32)
    return words


def packed(words, times=1, before=()):
    """The words `before`, and then the others so many `times`."""
    start, body = (struct.pack(f"<{len(part)}I", *part) for part in (before, words))
    text = base64.b64encode(zlib.compress(start + body * times)).decode()
    return {"steps": text, "words": len(before) + len(words) * times}


def resealed(claims):
    claims["certificate"]["seal"] = seal(claims["certificate"], claims["lower"], claims["upper"])
    return claims


def claiming(G, lower, evidence, tree=None, **model):
    """A stored result with that bound and evidence. By default it has a poor tree, so that the tree
    does not give a false bound away."""
    with warnings.catch_warnings(action="ignore"):
        claims = nx_stc.solve(G, 0, **model).to_dict()
        trees = [tree] if tree else [claims["edges"], *(nx.dfs_edges(G, v) for v in list(G)[:9])]
        rated = [(_congestion(G, tree, model), tree) for tree in map(list, trees)]
    upper, tree = max(rated, key=lambda pair: pair[0])
    claims |= {"edges": tree, "lower": lower, "upper": upper, "optimal": lower == upper}
    certificate = {key: x for key, x in claims["certificate"].items() if key in ABOUT_THE_PROBLEM}
    claims |= {"certificate": certificate | evidence, "reason": "written by hand"}
    return resealed(json.loads(json.dumps(claims)))


def _congestion(G, tree, model):
    try:
        value = nx_stc.tree_congestion(G, tree, **model)
    except nx.NetworkXException:  # it is not allowed, or does not span
        return -1
    return value if value < float("inf") else -1


def _edges(pairs):
    return [tuple(map(int, pair)) for pair in pairs.split()] if isinstance(pairs, str) else pairs


def graph_of(pairs, **columns):
    """From edges such as "01 12", with a value or a list for each attribute."""
    edges = _edges(pairs)
    G = nx.Graph()
    G.add_nodes_from(sorted({v for edge in edges for v in edge}))
    for e, edge in enumerate(edges):
        values = {name: x[e] if isinstance(x, list) else x for name, x in columns.items()}
        G.add_edge(*edge, **{name: x for name, x in values.items() if x is not None})
    return G


def kernel(pairs, rooms, weights=1, included=(), traffic=(), **more):
    """`rooms` and `weights` are one number or a list."""
    edges = _edges(pairs)
    rooms, weights = (x if isinstance(x, list) else [x] * len(edges) for x in (rooms, weights))
    rows = [[*edge, weights[e], rooms[e], int(e in included)] for e, edge in enumerate(edges)]
    size = max(map(max, edges)) + 1
    return {"size": size, "edges": rows, "traffic": list(map(list, traffic)), **more}


def proving(kernel, text):
    """A graph, the keywords of its problem, and a result whose proof has that kernel and steps."""
    rows, n = kernel["edges"], kernel["size"]
    limit = max(0, *(room for *_, room, _ in rows))
    G, model = graph_of([row[:2] for row in rows]), {"weight": None}
    for u, v, weight, room, is_included in rows:
        if any(row[2:4] != [1, limit] for row in rows) or kernel["traffic"]:
            G[u][v].update(w=weight, t=weight + limit - room)
            model |= {"weight": "w", "tree_weight": "t"}
        if is_included:
            G[u][v]["part"], model["partition"] = "included", "part"
    if kernel["traffic"]:
        model["demands"] = kernel["traffic"]
    evidence = {"kind": "proof", "nodes": list(range(n)), "unit": ["1", "1"], **kernel}
    evidence |= packed(words_of(text))
    claims = claiming(G, limit + 1, evidence, **model)
    if claims["upper"] <= limit:  # a heavy leaf keeps the result's own tree from refuting it
        G.add_edge(0, n, w=limit + 1)
        claims = claiming(G, limit + 1, evidence, **model | {"weight": "w"})
        model["weight"] = "w"
    return G, model, claims


def whole_list(n, floor=1, edge=0, parent=None, region=None, is_mirrored=False):
    """A list that tries every subset of its region. A mirrored one leaves vertex 0 outside."""
    region = list(range(is_mirrored, n) if region is None else region)

    def branches(rest, inside):
        if rest:
            first, *rest = rest
            return f"INSIDE {first} {branches(rest, [*inside, first])} {branches(rest, inside)}"
        return f"ENCLOSED {inside[0]}" if 0 < len(inside) < n else "HEAVY"

    header = int(is_mirrored), floor, edge, n if parent is None else parent
    return (
        f"LIST {' '.join(map(str, header))} {{{' '.join(map(str, region))}}} {branches(region, [])}"
    )
