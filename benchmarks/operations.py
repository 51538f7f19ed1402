"""Scenarios and few changes, on SNDlib's networks with their own demands."""

import argparse
from pathlib import Path

import networkx as nx
import numpy as np
import topohub

import nx_stc
from benchmarks.common import row, timed


def network(name: str, is_mixed: bool) -> nx.Graph:
    G = nx.node_link_graph(topohub.get(f"sndlib/{name}"), edges="edges")
    rates = np.random.default_rng(1).choice([10, 10, 40, 100] if is_mixed else [10], G.size())
    nx.set_edge_attributes(G, dict(zip(G.edges, rates.tolist(), strict=True)), "capacity")
    return G


def scenarios_of(G: nx.Graph, count: int) -> list[list[tuple[int, int, float]]]:
    """In each, every node is busier or quieter by a factor of its own, and so is every pair."""
    rng, cases = np.random.default_rng(2), []
    for _ in range(count):
        busy = dict(zip(G, rng.lognormal(0, 0.4, len(G)), strict=True))
        cases.append(
            [
                (u, v, round(amount * busy[u] * busy[v] * rng.lognormal(0, 0.3), 2))
                for u, sent in G.graph["demands"].items()
                for v, amount in sent.items()
            ]
        )
    return cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--scenarios", type=int, default=0)
    parser.add_argument("--max-changes", type=int, help="from the tree of least length")
    parser.add_argument("--most-nodes", type=int, default=1000)
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args()
    paths = sorted((Path(topohub.__file__).parent / "data/sndlib").glob("*.json"))
    kinds = [(is_mixed, duplex) for is_mixed in (False, True) for duplex in (False, True)]
    row("seconds, or upper / lower", "nodes", "equal", "duplex", "mixed", "duplex")
    for name in options.names or [path.stem for path in paths]:
        cells = []
        for is_mixed, duplex in kinds:
            if len(G := network(name, is_mixed)) > options.most_nodes:
                break
            model = {"capacity": "capacity", "duplex": duplex, "demands": G.graph["demands"]}
            if options.scenarios:
                model |= {"demands": None, "scenarios": scenarios_of(G, options.scenarios)}
            if options.max_changes is not None:
                now = nx.minimum_spanning_tree(G, "dist")
                model |= {"initial_tree": now, "max_changes": options.max_changes}
            result, seconds = timed(nx_stc.solve, G, options.time_limit, workers=2, **model)
            nx_stc.verify(G, result)
            cells.append(seconds if result.optimal else f"open {result.upper / result.lower:.3f}")
        else:
            row(name, len(G), *cells)


if __name__ == "__main__":
    main()
