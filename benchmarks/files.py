"""The command on big edge lists with text names and weights, against igraph's Read_Ncol.

Times are multiples of Read_Ncol's on the same links, and leave out the second of search.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import igraph
import numpy as np

from benchmarks.common import in_new_process, row, timed

SEARCH_SECONDS = 1


def random_links(lines: int) -> tuple[Any, Any]:
    """Of average degree 8, with 99 different weights."""
    rng = np.random.default_rng(0)
    ends = np.unique(np.sort(rng.integers(0, lines // 4, (lines, 2))), axis=0)
    return rng.permutation(ends), rng.integers(1, 100, len(ends)) / 10


def grid_links(lines: int) -> tuple[Any, Any]:
    """Twice the nodes, and hardly two weights alike."""
    rng, side = np.random.default_rng(0), round((lines / 2) ** 0.5)
    ends = np.array(igraph.Graph.Lattice([side, side], circular=False).get_edgelist())
    return rng.permutation(ends), rng.uniform(1, 1000, len(ends)).round(4)


def write_files(links: Any, lines: int, folder: Path) -> float:
    """Write the links as an edge list and as CSV, and return the seconds of Read_Ncol."""
    ends, weights = links(lines)
    pairs = zip(ends.tolist(), weights.tolist(), strict=True)
    text = "".join(f"node{u} node{v} {weight}\n" for (u, v), weight in pairs)
    (folder / "graph.edges").write_text(text)
    (folder / "graph.csv").write_text("source,target,weight\n" + text.replace(" ", ","))
    return timed(igraph.Graph.Read_Ncol, str(folder / "graph.edges"), directed=False)[1]


def command(folder: Path, line: str) -> tuple[float, float]:
    """The seconds and the peak gigabytes. What it prints goes to a file named for the command."""
    words = line.format(folder).split()
    with open(folder / words[0], "w") as output:
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "nx_stc", *words], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"nx-stc {line} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="*", type=int, default=[10**5, 10**6])
    search = f"--weight weight --time-limit {SEARCH_SECONDS}"
    cases = {
        "--output": f"solve {{0}}/graph.edges {search} --output {{0}}/tree.edges",
        "--output, CSV": f"solve {{0}}/graph.csv {search} --output {{0}}/tree.csv",
        "--json": f"solve {{0}}/graph.edges {search} --json",
        "verify": "verify {0}/graph.edges {0}/solve",
    }
    row("", "lines", "Read_Ncol", "seconds", "ratio", "GB")
    for lines in parser.parse_args().lines:
        for name, links in ("random", random_links), ("grid", grid_links):
            with tempfile.TemporaryDirectory() as folder:
                baseline = in_new_process(write_files, links, lines, Path(folder))
                for case, line in cases.items():
                    seconds, gigabytes = command(Path(folder), line)
                    seconds -= SEARCH_SECONDS * line.startswith("solve")
                    row(f"{name} {case}", lines, baseline, seconds, seconds / baseline, gigabytes)


if __name__ == "__main__":
    main()
