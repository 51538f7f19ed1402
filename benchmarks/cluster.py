"""One hard proof on Dask clusters of one and two workers, and the speed-up to expect on many.

For many workers, each shift is run here and timed. A clock of its own then says when it would have
ended on a cluster that takes `--latency` seconds to send a shift and to bring it back.
"""

import argparse
import heapq
import time
from concurrent import futures
from types import SimpleNamespace
from unittest.mock import patch

import networkx as nx
from distributed import Client, LocalCluster

import nx_stc
from benchmarks.common import row, timed
from nx_stc._core.search import pieces


class Simulated(futures.Executor):
    """It poses as a Dask client. `now` also runs on while the caller works."""

    def __init__(self, cores: int, latency: float) -> None:
        self._free_at, self._latency, self._ends = [0.0] * cores, latency, {}
        self._lead, self.sizes = -time.perf_counter(), []

    @property
    def now(self) -> float:
        return time.perf_counter() + self._lead

    def nthreads(self) -> dict[str, int]:
        return {"all": len(self._free_at)}

    def get_executor(self, *, pure: bool) -> "Simulated":
        return self

    def submit(self, function, *arguments):
        answer, seconds = timed(function, *arguments)
        self._lead -= seconds
        end = max(self.now + self._latency / 2, heapq.heappop(self._free_at)) + seconds
        heapq.heappush(self._free_at, end)
        self.sizes.append(seconds)
        (future := futures.Future()).set_result(answer)
        self._ends[future] = end + self._latency / 2
        return future

    def wait(self, pending, timeout, _):
        self._lead += max(0, min(min(map(self._ends.get, pending)) - self.now, timeout))
        return SimpleNamespace(done=[x for x in pending if self._ends[x] <= self.now])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=180, help="of a random cubic graph")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--many", type=int, default=64)
    parser.add_argument("--latency", type=float, default=0.02)
    options = parser.parse_args()
    G = nx.random_regular_graph(3, options.nodes, seed=options.seed)
    tree = nx_stc.solve(G, 5, workers=2).tree  # the proof is timed, not the luck with trees
    row("workers", "stc", "seconds", "speed-up")
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    times = []
    for workers in 1, 2:
        with LocalCluster(n_workers=workers, **local) as cluster, Client(cluster) as client:
            result, seconds = timed(nx_stc.solve, G, None, initial_tree=tree, executor=client)
        times.append(seconds)
        row(workers, result.upper, seconds, times[0] / seconds)
    many = Simulated(options.many, options.latency)
    with patch.object(pieces.futures, "wait", many.wait):
        result = nx_stc.solve(G, None, initial_tree=tree, executor=many)
    row(f"{options.many}, simulated", result.upper, many.now, times[0] / many.now)
    total, longest = sum(many.sizes), max(many.sizes)
    print(f"{len(many.sizes):,} shifts of {total:.0f} s in all, the longest {longest:.2f} s")


if __name__ == "__main__":
    main()
