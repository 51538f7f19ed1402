"""The paper's algorithm at 100,000 and a million edges, and the cactus against igraph."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import igraph

import igraph_backend
from benchmarks import common
from benchmarks.common import row, timed
from tests.support import families

Case = tuple[igraph.Graph, int, bool]


def family(make: Callable[[int], Any], edges: int) -> Case:
    """`make` takes a size, in which its number of edges is about linear."""
    instance = make(edges * 1000 // len(make(1000).edges))
    return common.shuffled(instance.n, instance.edges), instance.k, instance.answer


def regular(degree: int, edges: int) -> Case:
    return common.generated(igraph.Graph.K_Regular, edges // degree * 2, degree), degree, False


def torus(edges: int) -> Case:
    return common.lattice(round((edges / 2) ** 0.5), circular=True), 4, False


def doubled_cycle(edges: int) -> Case:
    n = edges // 2
    return common.shuffled(n, [(v, (v + 1) % n) for v in range(n)] * 2), 4, True


CASES: dict[str, Callable[[int], Case]] = {
    "torus": torus,
    "doubled cycle": doubled_cycle,
    **{f"{degree}-regular": partial(regular, degree) for degree in (3, 4, 20)},
    "wheel": partial(family, families.wheel),
    "weighted chain": partial(family, families.weighted_chain),
}
for answer, word in (True, "yes"), (False, "no"):
    MAKERS = {
        shape: partial(families.blocked_cactus, 4, shape, answer=answer)
        for shape in families.SHAPES_ANY_K + families.SHAPES_EVEN_K
    }
    MAKERS["nested cliques"] = partial(families.nested_cliques, 3, answer=answer)
    MAKERS["nested rings"] = partial(families.nested_rings, 4, length=5, answer=answer)
    CASES |= {f"{name}, {word}": partial(family, make) for name, make in MAKERS.items()}


def decide(name: str) -> list[float]:
    times = []
    for edges, runs in (100_000, 5), (1_000_000, 1):
        G, k, expected = CASES[name](edges)
        weights = "weight" if G.is_weighted() else None
        outcomes = [timed(igraph_backend.is_stc_k, G, k, weights) for _ in range(runs)]
        assert all(found == expected for found, _ in outcomes)
        times.append(sum(seconds for _, seconds in outcomes) / runs)
    return [*times, times[1] / times[0], common.peak_gigabytes()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    names = parser.parse_args().names
    row("is_stc_k, seconds", "100,000", "1,000,000", "ratio", "GB")
    for name in names or CASES:
        row(name, *common.in_new_process(decide, name))
    if not names:
        G = common.lattice(100, circular=True)
        ours = timed(lambda: igraph_backend.minimum_cut_cactus(G).graph)[1]
        theirs = timed(G.mincut_value)[1]
        print(
            f"100x100 torus: cactus {ours:.3f} s, mincut_value {theirs:.1f} s, {theirs / ours:.0f}x"
        )


if __name__ == "__main__":
    main()
