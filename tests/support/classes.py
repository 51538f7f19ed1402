"""Random members of graph classes from the literature."""

import networkx as nx


def two_cliques(n, rng):
    """A sixth of the nodes of one clique each see a prefix of the other: a cochain graph."""
    G = nx.disjoint_union(nx.complete_graph(n // 2), nx.complete_graph(n - n // 2))
    reaches = (rng.randrange(1, n // 6) for _ in range(n // 6))
    G.add_edges_from((v, n // 2 + u) for v, reach in enumerate(reaches) for u in range(reach))
    return G


def halin_with_chord(n, rng):
    """A Halin graph of degree at most 3 has stc 3. One more edge joins two near nodes."""
    G, free = nx.empty_graph(1), [0, 0, 0]
    for v in range(1, n):
        i = rng.randrange(len(free))
        G.add_edge(free[i], v)
        free[i : i + 1] = v, v
    nx.add_cycle(G, [v for v in nx.dfs_preorder_nodes(G, 0) if G.degree(v) == 1])
    near = nx.single_source_shortest_path_length(G, u := rng.randrange(n), 4)
    G.add_edge(u, rng.choice([v for v, steps in near.items() if steps > 1]))
    return G


def planted_hub(n, rng, k):
    """Small trees hang from one hub, and chords are added while their congestion is at most k."""
    ancestry = [set()]
    G = nx.empty_graph(1)
    while (top := len(G)) < n:
        for v in range(top, top + rng.randint(1, 4)):
            G.add_edge(v, parent := rng.randrange(top, v) if v > top else 0)
            ancestry.append({v} | ancestry[parent])
    loads = dict.fromkeys(G, 1)
    for most_degree in [2] * 4 + [k] * 4:
        ends = [v for v in G if v and loads[v] < k and G.degree(v) <= most_degree]
        rng.shuffle(ends)
        for u, v in zip(ends[::2], ends[1::2], strict=False):
            path = ancestry[u] ^ ancestry[v]
            if not G.has_edge(u, v) and all(loads[x] < k for x in path):
                G.add_edge(u, v)
                loads.update({x: loads[x] + 1 for x in path})
    return G
