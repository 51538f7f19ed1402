"""Write docs/atlas.md. The censuses need nauty's geng and planarg."""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import igraph
import networkx as nx

import nx_stc

NETWORKX_NAMES = {
    "Bull": "bull",
    "Chvátal": "chvatal",
    "Davis southern women": "davis_southern_women",
    "Desargues": "desargues",
    "Diamond": "diamond",
    "Dodecahedron": "dodecahedral",
    "Florentine families": "florentine_families",
    "Frucht": "frucht",
    "Heawood": "heawood",
    "Hoffman–Singleton": "hoffman_singleton",
    "House": "house",
    "House X": "house_x",
    "Icosahedron": "icosahedral",
    "Karate club": "karate_club",
    "Krackhardt kite": "krackhardt_kite",
    "Les Misérables": "les_miserables",
    "Möbius–Kantor": "moebius_kantor",
    "Octahedron": "octahedral",
    "Pappus": "pappus",
    "Petersen": "petersen",
    "Sedgewick maze": "sedgewick_maze",
    "Tetrahedron": "tetrahedral",
    "Truncated cube": "truncated_cube",
    "Truncated tetrahedron": "truncated_tetrahedron",
    "Tutte": "tutte",
}
IGRAPH_NAMES = {
    **{name: name for name in ("Coxeter", "Folkman", "Franklin", "Herschel", "Levi", "McGee")},
    **{name: name for name in ("Meredith", "Nonline", "Robertson", "Thomassen", "Walther")},
    "Grötzsch": "Grotzsch",
    "No perfect matching": "Noperfectmatching",
    "Smallest cyclic group": "Smallestcyclicgroup",
    "Uniquely 3-colourable": "Uniquely3colorable",
}
#: With the shell command that writes the connected ones of order n.
CLASSES = {
    "All graphs": (range(3, 11), "{geng} -cq {n}"),
    "Planar graphs": (range(5, 11), "{geng} -cq {n} 0:{planar} | {planarg} -q"),
    "Cubic graphs": (range(4, 20, 2), "{geng} -cq -d3 -D3 {n}"),
}
HARD = "Q7", "Q8", "P5³"
INTRODUCTION = """# An atlas of values

All graphs are unweighted. `python -m benchmarks.atlas` writes this page. A range means that the
value is open. *Rechecked* says whether `verify` confirmed the lower bound, after `certify` where
need be; it confirmed every tree. We claim none of these values as new.
"""
PRODUCTS_NOTE = """\
Qd is the hypercube, Pn³ the n × n × n grid, and Kq^d the Hamming graph. Law (2009) showed that
stc(Qd) = 2^(d−1) fails for large d.
"""
CLASSES_NOTE = """\
The largest stc among the connected graphs of each order, from nauty's lists, and the first to have
it. *Rechecked* is about that graph; that none has more rests on the census's trees.
"""


def named_graphs() -> Iterator[tuple[str, nx.Graph]]:
    graphs = {title: getattr(nx, f"{name}_graph")() for title, name in NETWORKX_NAMES.items()}
    for title, name in IGRAPH_NAMES.items():
        graphs[title] = igraph.Graph.Famous(name).to_networkx()
    return iter(sorted(graphs.items()))


def products() -> Iterator[tuple[str, nx.Graph]]:
    yield from ((f"Q{d}", nx.hypercube_graph(d)) for d in range(3, 11))
    yield from ((f"P{n}³", nx.grid_graph([n] * 3)) for n in range(3, 8))
    for q, d in (3, 2), (4, 2), (5, 2), (6, 2), (7, 2), (3, 3), (4, 3), (5, 3), (3, 4):
        yield f"K{q}^{d}", reduce(nx.cartesian_product, [nx.complete_graph(q)] * d)


def value_of(G: nx.Graph, time_limit: float) -> tuple[str, str]:
    """The value or range, and whether its lower bound was rechecked."""
    result = nx_stc.solve(G, time_limit, workers=2)
    try:
        result = nx_stc.certify(G, result, 2 * time_limit, workers=2)
    except (nx_stc.TimeLimitExceeded, ValueError) as error:
        if isinstance(error, nx_stc.VerificationError):
            raise
    value = str(result.upper) if result.optimal else f"{result.lower}–{result.upper}"
    return value, "yes" if nx_stc.verify(G, result).lower_rechecked else "no"


def census(command: str, n: int) -> tuple[int, int, int, str]:
    """The number of graphs, their largest value, how many have it, and the first of those."""
    tools = {name: shutil.which(name) or f"nauty-{name}" for name in ("geng", "planarg")}
    batch = f"{shlex.quote(sys.executable)} -m nx_stc batch - --summary"
    line = f"set -o pipefail; {command.format(n=n, planar=3 * n - 6, **tools)} | {batch}"
    summary = json.loads(
        subprocess.run(["bash", "-c", line], check=True, stdout=subprocess.PIPE).stdout
    )
    assert not summary["open"] + summary["errors"]
    largest = max(summary["histogram"], key=int)
    return summary["graphs"], int(largest), summary["histogram"][largest], summary["extremes"][0]


def page(time_limit: float, hard_limit: float) -> Iterator[str]:
    def row(*cells: object) -> str:
        return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"

    def table(graphs: Iterator[tuple[str, nx.Graph]]) -> Iterator[str]:
        yield row("Graph", "Nodes", "Edges", "stc", "Rechecked") + "\n" + "|---" * 5 + "|"
        for name, G in graphs:
            limit = hard_limit if name in HARD else time_limit
            yield row(name, f"{len(G):,}", f"{G.number_of_edges():,}", *value_of(G, limit))

    yield INTRODUCTION
    yield "## Named graphs\n\nThose of NetworkX and igraph.\n"
    yield from table(named_graphs())
    yield f"\n## Products\n\n{PRODUCTS_NOTE}"
    hard = ", ".join(HARD)
    yield f"Each had {time_limit:g} s on two cores, but {hard} had {hard_limit:g} s.\n"
    yield from table(products())
    yield f"\n## Extremal graphs\n\n{CLASSES_NOTE}"
    titles = "Class", "Order", "Graphs", "Largest stc", "Reached by", "graph6", "Rechecked"
    yield row(*titles) + "\n" + "|---" * len(titles) + "|"
    for name, (orders, command) in CLASSES.items():
        for n in orders:
            count, largest, reached, text = census(command, n)
            value, is_rechecked = value_of(nx.from_graph6_bytes(text.encode()), time_limit)
            assert value == str(largest)
            yield row(name, n, f"{count:,}", largest, f"{reached:,}", f"`` {text} ``", is_rechecked)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=12)
    parser.add_argument("--hard-limit", type=float, default=100, help=", ".join(HARD))
    options, lines = parser.parse_args(), []
    for line in page(options.time_limit, options.hard_limit):
        print(line, flush=True)
        lines.append(line)
    (Path(__file__).parents[1] / "docs/atlas.md").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
