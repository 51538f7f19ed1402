"""Least loss: MATPOWER's feeders, generated ones and pandapower's, or the feeders of a folder.

A folder has NAME_lines.csv and NAME_loads.csv. The table FOLDER.tsv beside it has the columns
name, kv and sources. The baseline is the search for any p-norm, at p = 2 and without the strategies
for feeders. It gets the apparent powers, and its tree is judged by the true loss.
"""

import argparse
import csv
import math
import random
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import networkx as nx

import nx_stc
from benchmarks.common import in_new_process, peak_gigabytes, row, timed
from benchmarks.scoreboard import graphs as g
from nx_stc._core.model.objective import Loss
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._feeders.tables.tables import Units, read_feeder
from nx_stc._files.request import Request
from nx_stc._files.text import Text

Feeder = tuple[str, nx.MultiGraph, list[Any]]  # with its name and sources


def built(name: str, lines: Any, loads: Any) -> Feeder:
    G = nx.MultiGraph((int(u), int(v), {"loss_factor": r}) for u, v, r in lines.tolist())
    nx.set_node_attributes(G, dict(enumerate(loads.tolist())), "load")
    return name, G, [0]


def feeders(folder: Path | None) -> Iterator[Feeder]:
    if folder is None:
        for case in "case33bw", "case118zh", "case136ma":
            yield built(case, g.feeder_resistances(case), g.feeder_powers(case))
        for n, ties in (400, 35), (400, 60), (10_000, 260):
            yield built(f"town {n:,}, {ties} ties", g.town(n, ties), g.town_powers(n))
        return
    with folder.with_suffix(".tsv").open(encoding="utf-8") as file:
        for entry in csv.DictReader(file, delimiter="\t"):
            texts = (Text.read(folder / f"{entry['name']}_{x}.csv") for x in ("lines", "loads"))
            tables = read_feeder(*texts, Units(float(entry["kv"])), Request())
            yield entry["name"], tables.graph, entry["sources"].split()


def solved(G: nx.MultiGraph, sources: list[Any], seconds: float, **more: Any) -> nx_stc.Result:
    options = {"time_limit": seconds, "workers": 2} | more
    return nx_stc.least_loss_tree(G, sources, "loss_factor", **options)


def measured(G: nx.MultiGraph, sources: list[Any], seconds: float) -> list[Any]:
    started = time.process_time()
    result, elapsed = timed(solved, G, sources, seconds)
    used, peak = time.process_time() - started, peak_gigabytes()
    nx_stc.verify(G, result)
    return [result.upper, f"{result.upper / result.lower:.4f}", elapsed, used, peak]


def slowest_redrawn(G: nx.MultiGraph, sources: list[Any], seconds: float, count: int) -> Any:
    """Each load becomes the mean size times a random number; a third of the buses generate."""
    mean, slowest = sum(abs(x) for _, x in G.nodes(data="load")) / len(G), 0.0
    for rng in map(random.Random, range(count)):
        loads = {v: mean * complex(rng.uniform(-1, 2), rng.uniform(-0.3, 1)) for v in G}
        result, elapsed = timed(solved, G, sources, seconds, load=loads)
        if not result.optimal:
            return "open"
        slowest = max(slowest, elapsed)
    return slowest


def baseline(G: nx.MultiGraph, sources: list[Any], seconds: float) -> tuple[float, float]:
    """Its tree's loss, and its time."""
    H, joined = nx.MultiGraph(), {v: v for v in G} | dict.fromkeys(sources, sources[0])
    for u, v, key, r in G.edges(keys=True, data="loss_factor"):
        H.add_edge(joined[u], joined[v], (u, v, key), capacity=r**-0.5 if r else math.inf)
    demands = {sources[0]: {v: abs(G.nodes[v]["load"]) for v in H}}
    model = {"capacity": "capacity", "demands": demands, "p": 2}
    with (
        patch(
            "nx_stc._solving.run.STRATEGIES", [x for x in STRATEGIES if Loss not in x.objectives]
        ),
        patch("nx_stc._core.strategies.table.is_a_feeder", lambda problem: False),
    ):
        result, elapsed = timed(nx_stc.solve, H, seconds, workers=2, **model)
    tree = [key for *_, key in result.edges]
    return solved(G, sources, seconds, initial_tree=tree, max_changes=0).upper, elapsed


def networks() -> None:
    import pandapower.networks

    row("network", "MW before", "MW after", "seconds")
    for name in "case33bw", "mv_oberrhein":
        plan, seconds = timed(nx_stc.reconfigure, getattr(pandapower.networks, name)())
        row(name, f"{plan.loss_before:.5f}", f"{plan.loss_after:.5f}", seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--redraws", type=int, default=0, help="also try so many random loads")
    parser.add_argument("--baseline", action="store_true", help="add its loss and time, over ours")
    options = parser.parse_args()
    more = ["redrawn"] * bool(options.redraws) + ["base loss", "base time"] * options.baseline
    row("feeder", "loss", "over lower", "seconds", "CPU", "GB", *more)
    for name, *feeder in feeders(options.folder):
        if options.only and name not in options.only:
            continue
        loss, *cells = in_new_process(measured, *feeder, options.time_limit)
        if options.redraws:
            cells.append(slowest_redrawn(*feeder, options.time_limit, options.redraws))
        if options.baseline:
            other, seconds = baseline(*feeder, options.time_limit)
            cells += [f"{other / loss:.4f}", seconds / cells[1]]
        row(name, f"{loss:.7g}", *cells)
    if options.folder is None:
        networks()


if __name__ == "__main__":
    main()
