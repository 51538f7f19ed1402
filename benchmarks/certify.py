"""The size of proofs and their times, for the graphs of a folder or those of topohub."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import networkx as nx

import nx_stc
from benchmarks.common import folder_graphs, row, timed, topohub_graphs
from nx_stc._verify.limits import Meter


class WatchedMeter(Meter):
    """`peak` is the largest share of its words or its work that the newest proof had used."""

    peak = 0.0

    def __init__(self, kernel_size: int) -> None:
        super().__init__(kernel_size)
        self._earned = Meter(kernel_size)

    def earn(self, byte_count: int) -> None:
        self._earned.held = self.held
        self._earned.earn(byte_count)
        super().earn(byte_count)

    def spend(self, work: int) -> None:
        super().spend(work)
        left = min(self.words / self._earned.words, self.work / self._earned.work)
        WatchedMeter.peak = max(WatchedMeter.peak, 1 - left)


def percent_of_limits(G: nx.Graph, claims: Any) -> float:
    WatchedMeter.peak = 0.0
    with patch("nx_stc._verify.proof.replay.Meter", WatchedMeter):
        nx_stc.verify(G, claims)
    return 100 * WatchedMeter.peak


def measure(G: nx.Graph, time_limit: float) -> tuple[Any, ...] | None:
    """The kind, the kilobytes, the seconds to solve, certify and verify, and how much of the
    checker's limits it takes; None if it is open."""
    result, solving = timed(nx_stc.solve, G, time_limit)
    if not result.optimal:
        return None
    certified, certifying = timed(nx_stc.certify, G, result)
    text = json.dumps(certified.to_dict())
    verdict, checking = timed(nx_stc.verify, G, json.loads(text))
    assert verdict.lower_rechecked
    used = percent_of_limits(G, json.loads(text))
    return certified.certificate["kind"], len(text) / 1e3, solving, certifying, checking, used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("names", nargs="*", help="the files to take, without extension")
    parser.add_argument("--time-limit", type=float, default=1, help="to solve, with one worker")
    options = parser.parse_args()
    graphs: Iterator[tuple[str, nx.Graph]]
    graphs = folder_graphs(options.folder, options.names) if options.folder else topohub_graphs()
    row("graph", "kind", "kB", "solve", "certify", "verify", "% of limit")
    rows = []
    for name, G in graphs:
        if cells := measure(G, options.time_limit):
            rows.append(cells)
            if options.folder:
                row(name, *cells)
    proofs = [cells[1:] for cells in rows if cells[0] == "proof"]
    print(f"{len(rows)} graphs rechecked, {len(proofs)} of them by a proof")
    row("the largest", "", *map(max, zip(*proofs, strict=True)))
    if proofs:
        ratios = (median(cells[i] / cells[1] for cells in proofs) for i in (2, 3))
        row("median ratio to solving", "", "", "", *ratios)


if __name__ == "__main__":
    main()
