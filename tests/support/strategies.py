"""Small random graphs for Hypothesis."""

import networkx as nx
from hypothesis import strategies as st

from nx_stc._core.model.instance import Instance


@st.composite
def array_graphs(draw, *, max_nodes=7, max_edges=12, connected=True, simple=False, double=True):
    """Unweighted, weighted (zeros too) or double-weighted Instances on two or more nodes."""
    rng = draw(st.randoms(use_true_random=True))
    n = rng.randint(max(2, max_nodes // 2 - 1), max_nodes)
    pairs = [(rng.randrange(v), v) for v in range(1, n)] if connected else []
    extra = max(rng.randint(0, max_edges - len(pairs)) for _ in range(2))
    pairs += [tuple(sorted(rng.sample(range(n), 2))) for _ in range(extra)]
    if simple:
        pairs = sorted(set(pairs))
    return _with_random_weights(n, pairs, rng, double)


def _with_random_weights(n, pairs, rng, double, ranges=((1, 1), (1, 1), (0, 2), (1, 4), (1, 1000))):
    label = rng.sample(range(n), n)
    pairs = [(label[u], label[v]) for u, v in rng.sample(pairs, len(pairs))]
    low, high = rng.choice(ranges)
    w1 = [rng.randint(low, high) for _ in pairs]
    surcharges = rng.choice([[0], [0], [0, 0, 1, high, 5 * high]]) if double else [0]
    return Instance.from_edges(n, pairs, w1, [w + rng.choice(surcharges) for w in w1])


def to_multigraph(graph):
    """The MultiGraph whose keys are the edge ids, with the attributes `w1` and `w2`."""
    G = nx.empty_graph(graph.n, create_using=nx.MultiGraph)
    for e in range(graph.m):
        u, v = int(graph.tails[e]), int(graph.heads[e])
        G.add_edge(u, v, key=e, w1=int(graph.w1[e]), w2=int(graph.w2[e]))
    return G


@st.composite
def blocks(draw, *, max_nodes=9, planar=False, double=True):
    """Simple 2-connected Instances, as the strategies get them."""
    rng = draw(st.randoms(use_true_random=True))
    n = rng.randint(max(3, max_nodes // 2), max_nodes)
    G = nx.cycle_graph(rng.randint(3, n))
    while len(G) < n:  # ears keep it 2-connected
        u, v = rng.choice(list(G.edges)) if planar else rng.sample(list(G), 2)
        nx.add_path(G, [u, len(G), v])
    for _ in range(rng.randint(0, rng.choice([n, 2 * n, 3 * n if n < 12 else n]))):
        if not G.has_edge(*(edge := rng.sample(range(n), 2))):
            G.add_edge(*edge)
            if planar and not nx.is_planar(G):
                G.remove_edge(*edge)
    return _with_random_weights(n, list(G.edges), rng, double)


@st.composite
def dense_blocks(draw, *, max_nodes):
    rng = draw(st.randoms(use_true_random=True))
    n = rng.randint(max_nodes // 2, max_nodes)
    G = nx.gnp_random_graph(n, rng.uniform(0.5, 1), seed=rng)
    nx.add_cycle(G, range(n))
    return _with_random_weights(n, list(G.edges), rng, True, ((1, 1), (1, 1), (1, 3), (90, 100)))


def sparse_block(n, rng, *, double, planar=False):
    """A cycle with 2n/5 chords: beyond brute force, but quick for the exact searches."""
    G = nx.cycle_graph(n)
    for _ in range(n * (3 if planar else 1)):
        u = rng.randrange(n)
        v = (u + rng.randint(2, rng.choice([5, n // 2]))) % n
        if G.number_of_edges() < 1.4 * n and not G.has_edge(u, v):
            G.add_edge(u, v)
            if planar and not nx.is_planar(G):
                G.remove_edge(u, v)
    return _with_random_weights(n, list(G.edges), rng, double, ranges=((1, 1), (2, 4), (10, 25)))


@st.composite
def products(draw, *, max_nodes):
    """Cartesian products of two or three connected graphs."""
    rng = draw(st.randoms(use_true_random=True))
    G = nx.empty_graph(1)
    for is_last in False, rng.random() < 0.5, True:
        room = max_nodes // len(G) // (1 if is_last else 2)
        if room >= 2:
            n = rng.randint(2, room)
            factor = nx.gnp_random_graph(n, rng.random(), seed=rng)
            factor.add_edges_from((rng.randrange(v), v) for v in range(1, n))
            G = nx.convert_node_labels_to_integers(nx.cartesian_product(G, factor))
    return _with_random_weights(len(G), list(G.edges), rng, double=True)
