"""Write docs/atlas.md. The censuses need nauty's geng and planarg."""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import igraph
import networkx as nx

import nx_stc

from .atlas_graphs import Named, cages, cubic_symmetric_graphs, named_graphs, products

#: With the shell command that writes the connected ones of order n.
CLASSES = {
    "All graphs": (range(3, 11), "{geng} -cq {n}"),
    "Planar graphs": (range(5, 11), "{geng} -cq {n} 0:{planar} | {planarg} -q"),
    "Cubic graphs": (range(4, 20, 2), "{geng} -cq -d3 -D3 {n}"),
}
#: An open graph of at most so many nodes has a chance to close, and gets the long limit.
MOST_NODES_FOR_LONG_LIMIT = 256

INTRODUCTION = """\
# An atlas of values

The spanning-tree congestion of well-known graphs, all unweighted. A range gives a lower bound and
the congestion of the best tree found: the value is open. We claim none of these values as new.

Each result went through [`certify` and `verify`](certificates.md). The column *Rechecked* says
whether `verify` confirmed the lower bound, from a proof and with code of its own. It confirmed
every tree. [The last section](#what-was-not-rechecked) lists the exceptions.

`python -m benchmarks.atlas` writes this page, on the machine of the [figures](figures.md). Each
graph has {short:g} s on two cores. One of at most {nodes} nodes that stays open then gets {long:g}
s, and a larger one a second try with another seed. `certify` has twice the longer time.
"""
SYMMETRIC_NOTE = """\
A graph is *symmetric* if its automorphisms take any directed edge to any other. These are all the
connected cubic ones with at most 128 nodes, by the census of Potočnik, Spiga and Verret. Their LCF
codes are in `benchmarks/lcf_codes.csv`; the Petersen and Coxeter graphs have none. The *girth* is
the length of a shortest cycle.
"""
CAGES_NOTE = """\
A *cage* is a regular graph with the fewest nodes for its degree and girth. These are the cubic
cages up to girth 12, but for those of girth 9, and two cages of higher degree.
"""
PRODUCTS_NOTE = """\
Qd is the hypercube, Pn³ the n × n × n grid, and Kq^d the Hamming graph. stc(Qd) is 2^(d−1)
up to d = 6, and less from there on in this table. Grids and tori of two dimensions have
[closed forms](known-results.md#closed-forms).
"""
CLASSES_NOTE = """\
The largest stc among the connected graphs of each order, from nauty's lists, and the first to have
it. *Rechecked* is about that graph; that none has more rests on the census's trees.
"""


@dataclass
class Values:
    """Solves, certifies and rechecks each graph once, though several tables may list it."""

    short_limit: float
    long_limit: float
    #: The name, the value or range, and the reason.
    not_rechecked: list[tuple[str, str, str]] = field(default_factory=list)
    _known: list[tuple[igraph.Graph, tuple[str, str]]] = field(default_factory=list)

    def of(self, name: str, G: nx.Graph) -> tuple[str, str]:
        """The value or range, and whether its lower bound was rechecked."""
        graph = igraph.Graph.from_networkx(G)
        for other, cells in self._known:
            if graph.isomorphic(other):
                return cells
        cells = self._compute(name, G)
        self._known.append((graph, cells))
        return cells

    def _compute(self, name: str, G: nx.Graph) -> tuple[str, str]:
        result = nx_stc.solve(G, self.short_limit, workers=2)
        if not result.optimal and len(G) <= MOST_NODES_FOR_LONG_LIMIT:
            result = nx_stc.solve(G, self.long_limit, workers=2)
        elif not result.optimal:
            other = nx_stc.solve(G, self.short_limit, workers=2, seed=1)
            result = min(result, other, key=lambda found: (found.upper, -found.lower))
        reason = "`verify` does not recheck this kind of bound"
        try:
            result = nx_stc.certify(G, result, 2 * self.long_limit, workers=2)
        except nx_stc.VerificationError:
            raise
        except nx_stc.TimeLimitExceeded:
            reason = "`certify` ran out of time"
        except ValueError:
            reason = "the proof is larger than [the format allows](proofs/format.md#limits)"
        value = str(result.upper) if result.optimal else f"{result.lower}–{result.upper}"
        if nx_stc.verify(G, result).lower_rechecked:
            return value, "yes"
        self.not_rechecked.append((name, value, reason))
        return value, "no"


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


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def header(*titles: str) -> str:
    return row(*titles) + "\n" + "|---" * len(titles) + "|"


def table(graphs: Iterable[Named], values: Values) -> Iterator[str]:
    yield header("Graph", "Nodes", "Edges", "stc", "Rechecked")
    for name, G in graphs:
        yield row(name, f"{len(G):,}", f"{G.number_of_edges():,}", *values.of(name, G))


def regular_table(graphs: Iterable[Named], values: Values) -> Iterator[str]:
    yield header("Nodes", "Degree", "Girth", "Automorphisms", "Name", "stc", "Rechecked")
    for name, G in graphs:
        graph = igraph.Graph.from_networkx(G)
        girth, automorphisms = graph.girth(), f"{graph.count_automorphisms():,}"
        title = name or f"Cubic, {len(G)} nodes, girth {girth}, {automorphisms} automorphisms"
        yield row(len(G), graph.maxdegree(), girth, automorphisms, name, *values.of(title, G))


def extremal_table(values: Values) -> Iterator[str]:
    yield header("Class", "Order", "Graphs", "Largest stc", "Reached by", "graph6", "Rechecked")
    for name, (orders, command) in CLASSES.items():
        for n in orders:
            count, largest, reached, text = census(command, n)
            code = f"`` {text} ``"
            value, is_rechecked = values.of(code, nx.from_graph6_bytes(text.encode()))
            assert value == str(largest)
            yield row(name, n, f"{count:,}", largest, f"{reached:,}", code, is_rechecked)


def exceptions(values: Values) -> Iterator[str]:
    if not values.not_rechecked:
        yield "Nothing: `verify` confirmed every lower bound on this page."
        return
    yield "These lower bounds rest on the solver's search alone.\n"
    yield header("Graph", "stc", "Why")
    yield from (row(*cells) for cells in values.not_rechecked)


def page(values: Values) -> Iterator[str]:
    yield INTRODUCTION.format(
        short=values.short_limit, long=values.long_limit, nodes=MOST_NODES_FOR_LONG_LIMIT
    )
    yield "## Named graphs\n\nThose of NetworkX and igraph.\n"
    yield from table(named_graphs(), values)
    yield f"\n## Cubic symmetric graphs\n\n{SYMMETRIC_NOTE}"
    yield from regular_table(cubic_symmetric_graphs(), values)
    yield f"\n## Cages\n\n{CAGES_NOTE}"
    yield from regular_table(cages(), values)
    yield f"\n## Products\n\n{PRODUCTS_NOTE}"
    yield from table(products(), values)
    yield f"\n## Extremal graphs\n\n{CLASSES_NOTE}"
    yield from extremal_table(values)
    yield "\n## What was not rechecked\n"
    yield from exceptions(values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=12)
    parser.add_argument("--long-limit", type=float, default=60)
    options, lines = parser.parse_args(), []
    for line in page(Values(options.time_limit, options.long_limit)):
        print(line, flush=True)
        lines.append(line)
    (Path(__file__).parents[1] / "docs/atlas.md").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
