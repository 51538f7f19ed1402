"""Redraw the pictures of the bounds and of the proof format: ``python docs/images/methods.py``."""

import math

import networkx as nx
from sketch import BLUE, DARK, RED, cut, label, line, pairs, panels, sketch

import nx_stc

WHEEL = nx.Graph(pairs("ha hb hc hd he ab bc cd de ea"))
WHEEL_PLACES = {"h": (0.0, 0.0)} | {
    v: (math.sin(0.4 * math.pi * i), math.cos(0.4 * math.pi * i)) for i, v in enumerate("abcde")
}
STAR, PATH = pairs("ha hb hc hd he"), pairs("ha ab bc cd de")
CUBE = nx.convert_node_labels_to_integers(nx.hypercube_graph(3))
CUBE_PLACES = {
    v: ((2 * (v & 1) - 1) * (1 if v & 4 else 2.2), (1 - (v & 2)) * (1 if v & 4 else 2.2))
    for v in CUBE
}
DIAMOND = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)])
DIAMOND_PLACES = {0: (-1, 0), 1: (1, 0), 2: (0, 1.1), 3: (0, -1.1)}
TRIANGLE_PLACES = {0: (-1, 0), 1: (1, 0), 2: (0, 1.6)}


def wheel() -> None:
    with panels("wheel", 3) as (graph, path, star):
        sketch(graph, WHEEL, WHEEL_PLACES, "The graph")
        loads = nx_stc.edge_congestion(WHEEL, PATH)
        title = "A path: congestion 6\n(the cut of a–b is red)"
        sketch(path, WHEEL, WHEEL_PLACES, title, PATH, cut(WHEEL, "ha"), "ha", numbers=loads)
        loads = nx_stc.edge_congestion(WHEEL, STAR)
        sketch(star, WHEEL, WHEEL_PLACES, "A star: congestion 3", STAR, numbers=loads)


def leaf_and_flow() -> None:
    with panels("bounds/leaf", 1) as (ax,):
        sketch(ax, WHEEL, WHEEL_PLACES, "The leaf e sends 3", PATH, cut(WHEEL, "e"), "e")
    G = nx.Graph((end, v) for end in "st" for v in "abcd")
    places = {"s": (-2, 1.5), "t": (2, 1.5)} | {v: (0, 3 - i) for i, v in enumerate("abcd")}
    with panels("bounds/flow", 1, 3.6) as (ax,):
        tree = pairs("sa sb at ct dt")
        sketch(ax, G, places, "All four paths cross the cut of s–a", tree, cut(G, "sb"), "sb")


def kernel() -> None:
    core = pairs("ac ad bc bd cd")
    places = {"a": (0, 2), "b": (2, 2), "c": (0, 0), "d": (2, 0), "x": (1, 3), "y": (1, 2.1)}
    places |= {"p": (3.3, 0.8), "q": (3.3, -0.3)}
    with panels("bounds/kernel", 2) as (before, after):
        G = nx.Graph(core + pairs("ax xb ay yb dp pq qd"))
        sketch(before, G, places, "A graph", inside="abcd")
        G = nx.Graph([*core, ("a", "b")])
        sketch(after, G, places, "Its kernel on a, b, c, d", inside=G, numbers={("a", "b"): 2})


def centroid() -> None:
    tree = [(0, 1), (1, 3), (1, 5), (0, 2), (2, 6), (0, 4), (6, 7)]
    with panels("bounds/centroid", 1, 3.6, 3.4) as (ax,):
        title = "The centroid 0, and a branch\nof three nodes with its cut"
        sketch(ax, CUBE, CUBE_PLACES, title, tree, cut(CUBE, {1, 3, 5}), {1, 3, 5}, [0])
    with panels("bounds/nested", 3) as axes:
        for ax, bit, title in zip(axes, (4, 2, 1), ("1 part", "2 parts", "4 parts"), strict=True):
            used = [(u, v) for u, v in CUBE.edges if u ^ v == bit]
            senders = [v for v in CUBE if not v & bit]
            sketch(ax, CUBE, CUBE_PLACES, f"{title} of {2 * bit} tokens", used, inside=senders)


def product() -> None:
    G = nx.grid_2d_graph(4, 4)
    sets = {
        "A set": {(1, 1), (1, 2), (2, 2), (2, 3), (3, 2)},
        "Pushed down": {(1, 0), (1, 1), (2, 0), (2, 1), (3, 0)},
        "Pushed left": {(0, 0), (1, 0), (2, 0), (0, 1), (1, 1)},
    }
    with panels("bounds/product", 3) as axes:
        for ax, (name, inside) in zip(axes, sets.items(), strict=True):
            lines = sum(len({v[axis] for v in inside}) for axis in (0, 1))
            title = f"{name}: {lines} lines are cut"
            sketch(ax, G, {v: v for v in G}, title, (), cut(G, inside), inside, has_names=False)


def stretches() -> None:
    G = nx.grid_2d_graph(5, 5)
    places = {v: v for v in G}
    comb = [(u, v) for u, v in G.edges if u[0] == v[0] or u[1] == 2]
    with panels("bounds/stretches", 2, 4, 4) as (cycle, path):
        inside = {v for v in G if v[0] < 2}
        title = "A cut is a cycle of the dual"
        sketch(cycle, G, places, title, comb, cut(G, inside), inside, has_names=False)
        around = [(1.5, -0.5), (1.5, 4.5), (-0.6, 4.5), (-0.6, -0.5), (1.5, -0.5)]
        line(cycle, around, color=RED, linestyle=":")
        crossed = {((1, y), (2, y)): text for y, text in enumerate(["4+1+0", "3+1+1", "2+1+2"])}
        sketch(path, G, places, "From the face F to the bottom", red=crossed, has_names=False)
        line(path, [(0, 4), (4, 4)], color=BLUE, linewidth=7, zorder=1)
        line(path, [(1.5, 2.5), (1.5, -0.5)], color=RED, linestyle=":")
        label(path, (1.5, 2.5), "F")
        label(path, (2, 4.35), "the stretch S")
        for ((_, y), _), text in crossed.items():
            label(path, (2.15, y - 0.28), text, RED)


def pursuit() -> None:
    with panels("bounds/pursuit", 2, 3.4, 3.3) as axes:
        for ax, post, robber in zip(axes, ((1, 0), (0, 2)), (7, 5), strict=True):
            far = [edge for edge in CUBE.edges if not set(edge) & set(post)]
            state = set(CUBE) - set(post)
            title = f"The cop goes from {post[0]} to {post[1]};\nthe robber runs to {robber}"
            sketch(ax, CUBE, CUBE_PLACES, title, [post], inside=state, gold=[robber])
            for edge in far:
                line(ax, (CUBE_PLACES[v] for v in edge), color=BLUE, linewidth=4)

    G = nx.grid_2d_graph(5, 6)
    post = (2, 2), (2, 3)
    first = list(nx.utils.pairwise([(1, 2), (2, 2), (3, 2), (3, 3), (2, 3), (1, 3)], cyclic=True))
    bridges = [((2, 1), (2, 2)), ((2, 3), (2, 4))]
    squares = [(0, 2), (3, 2), (1, 1), (2, 1), (1, 3), (2, 3)]
    sides = (G.subgraph([(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]) for x, y in squares)
    second = nx.compose_all(sides)
    second.remove_edges_from(first)
    stages = [
        ("Loss 1: the first ring", [post], first),
        ("Loss 3: a ring with two bridges", [post, *first], list(second.edges)),
    ]
    with panels("bounds/ring", 2, 3.4, 3.8) as axes:
        for ax, (title, burnt, ring) in zip(axes, stages, strict=True):
            sketch(ax, G, {v: v for v in G}, title, burnt, ring, has_names=False)
            label(ax, (2, 2.5), "e")
        for (x, y), _ in bridges:
            label(axes[1], (x, y + 0.5), "b", RED)


def traffic() -> None:
    G = nx.Graph(pairs("ab bc cd da"))
    places = {"a": (0, 1), "b": (1, 1), "c": (1, 0), "d": (0, 0)}
    capacities = dict(zip(pairs("ab bc cd da"), (10, 2, 10, 4), strict=True))
    with panels("bounds/cut", 1) as (ax,):
        sketch(ax, G, places, "a sends 8 to c", red=cut(G, "ab"), inside="ab", numbers=capacities)
    with panels("bounds/pair", 1) as (ax,):
        sketch(ax, G, places, "The widest path", pairs("ad dc"), inside="ac", numbers=capacities)
    G = nx.Graph((end, v) for end in "st" for v in "abc")
    places = {"s": (0, 1.4), "t": (0, -1.4), "a": (-1.5, 0), "b": (0.35, 0.3), "c": (1.5, -0.3)}
    with panels("bounds/routing", 1, 3.4) as (ax,):
        sketch(ax, G, places, "Six links, four demands (dotted)", G.edges)
        for edge in pairs("st ab bc ac"):
            line(ax, (places[v] for v in edge), color=RED, linestyle=":", linewidth=2)


def norms() -> None:
    with panels("bounds/norms", 3) as (routing, flows, detours):
        ones = dict.fromkeys(WHEEL.edges, 1)
        sketch(routing, WHEEL, WHEEL_PLACES, "routing: the lengths", numbers=ones)
        threes = dict.fromkeys(STAR, 3)
        sketch(flows, WHEEL, WHEEL_PLACES, "flows: five pairs", STAR, numbers=threes)
        costs = dict.fromkeys(WHEEL.edges, 2) | dict.fromkeys(STAR, 1)
        sketch(detours, WHEEL, WHEEL_PLACES, "detours: what each edge pays", STAR, numbers=costs)


def feeder() -> None:
    G = nx.Graph(pairs("sa aj sj sb bj"))
    places = {"s": (-1.4, 0), "j": (1.4, 0), "a": (0, 1), "b": (0, -1)}
    with panels("bounds/feeder", 2) as (meshed, radial):
        flows = dict.fromkeys(G.edges, 0.75) | {("s", "j"): 1.5}
        sketch(meshed, G, places, "All closed: loss 4.5", G.edges, (), "j", "s", flows)
        tree = pairs("sa sj sb")
        sketch(radial, G, places, "A best tree: loss 9", tree, (), "j", "s", {("s", "j"): 3})


def proofs() -> None:
    with panels("proofs/diamond", 3) as (graph, flow, kept):
        numbers = {edge: f"edge {i}" for i, edge in enumerate(DIAMOND.edges)}
        sketch(graph, DIAMOND, DIAMOND_PLACES, "The graph", numbers=numbers)
        title = "Three paths from 0 to 1"
        sketch(flow, DIAMOND, DIAMOND_PLACES, title, red=DIAMOND.edges, inside=[0], gold=[1])
        title = "{2} has a cut of 2"
        sketch(kept, DIAMOND, DIAMOND_PLACES, title, red=cut(DIAMOND, [2]), inside=[2])

    with panels("proofs/hanging", 2) as (tight, roomy):
        title = "Room 2: no branch holds 1"
        sketch(tight, DIAMOND, DIAMOND_PLACES, title, [(0, 2), (0, 3)], (), [2, 3], [0])
        title, tree = "Room 3: {1, 2} and {3} hang", [(0, 1), (1, 2), (0, 3)]
        sketch(roomy, DIAMOND, DIAMOND_PLACES, title, tree, (), [1, 2, 3], [0])

    with panels("proofs/family", 1) as (ax,):
        title, inside = "The union {0, 2, 3} has a cut of 3", [0, 2, 3]
        sketch(ax, DIAMOND, DIAMOND_PLACES, title, [(0, 2), (0, 3)], cut(DIAMOND, inside), inside)

    triangle = nx.cycle_graph(3)
    with panels("proofs/parametric", 1) as (ax,):
        amounts = {(2, 0): 1, (2, 1): 1}
        title = "2 passes 1 to each\nvertex of the outside"
        sketch(ax, triangle, TRIANGLE_PLACES, title, red=amounts, gold=[0, 1], numbers=amounts)
    with panels("proofs/clauses", 2) as (overload, span):
        title = "OVERLOAD: two paths from 0 to 1"
        sketch(overload, triangle, TRIANGLE_PLACES, title, [(0, 1)], triangle.edges, [0], [1])
        title = "SPAN: a tree must leave {0}"
        sketch(span, triangle, TRIANGLE_PLACES, title, red=cut(triangle, [0]), inside=[0])

    G = nx.Graph(pairs("ab bc ca de bd cf ce ef"))
    places = {"a": (0, 0.8), "b": (1, 1.6), "c": (1, 0), "d": (2.4, 1.8), "e": (3.2, 1)}
    with panels("proofs/islands", 1, 4.2) as (ax,):
        tree, title = pairs("ab ac de bd cf"), "An island and two parts"
        sketch(ax, G, places | {"f": (2.4, -0.2)}, title, tree, pairs("bd cf"), "bc", "a")
        label(ax, (1.7, 2.0), "strict", RED)
        label(ax, (0.2, 1.4), "loose", DARK)


if __name__ == "__main__":
    for draw in wheel, leaf_and_flow, kernel, centroid, product, stretches:
        draw()
    for draw in pursuit, traffic, norms, feeder, proofs:
        draw()
