"""The small problem that a proof refutes."""

from collections import Counter, defaultdict

from nx_stc._verify.errors import require
from nx_stc._verify.fields import WHOLE, Evidence, rows, whole, wholes
from nx_stc._verify.graph import Network, is_connected, join
from nx_stc._verify.limits import MOST_VERTICES
from nx_stc._verify.proof.pulls import Lanes

_ROOMS, _MASSES = range(-1, WHOLE.stop), range(1, 2**32)


class Kernel:
    """A *solution* is a spanning tree with the included edges, each cut within its edge's room.

    Edge e has the arcs 2e and 2e + 1. A tree's *centroid* is a vertex at which no branch has more
    than half of the mass. A set's *size* is its mass too, unless there are demands. If it
    `is_duplex`, a cut has twice the demands of its heavier direction, in place of both directions.
    """

    def __init__(self, evidence: Evidence, is_duplex: bool = False) -> None:
        n = self.n = whole(evidence["size"], WHOLE, "the proof's size")
        require(2 <= n <= MOST_VERTICES, f"a proof has 2 to {MOST_VERTICES:,} vertices")
        vertices, self.everything = range(n), (1 << n) - 1
        columns = vertices, vertices, WHOLE, _ROOMS, range(2)
        self.edges = rows(evidence["edges"], columns, "the proof's edges")
        self.traffic = rows(evidence["traffic"], (vertices, vertices, WHOLE), "the proof's demands")
        self.sizes = list(wholes(evidence.get("masses", [1] * n), _MASSES, "the proof's masses"))
        require(len(self.sizes) == n, "the proof needs a mass for each vertex")
        require(all(u != v for u, v, *_ in self.edges + self.traffic), "the proof has a loop")

        self.arcs: list[list[int]] = [[] for _ in vertices]
        self.heads: list[int] = []
        self.network: Network = {v: defaultdict(int) for v in vertices}
        for u, v, weight, _, _ in self.edges:
            require(v not in self.network[u], "the proof repeats an edge")
            join(self.network, u, v, weight)
            self.arcs[u].append(len(self.heads))
            self.arcs[v].append(len(self.heads) + 1)
            self.heads += v, u
        require(is_connected(self.network), "the proof's graph is not connected")
        _, _, self.weights, self.rooms, self.is_included = zip(*self.edges, strict=True)

        self.demands: Network = {v: defaultdict(int) for v in vertices}
        self.sent: Counter[tuple[int, int]] = Counter()
        for u, v, amount in self.traffic:
            join(self.demands, u, v, amount)
            if is_duplex:
                self.sent[u, v] += amount
        degrees = [sum([*self.network[v].values(), *self.demands[v].values()]) for v in vertices]
        self.total = sum(degrees) // 2 + sum(self.sent.values())  # no cut is heavier
        self.lanes = Lanes(self.demands, self.sent, degrees) if self.traffic else None
        self.masses = degrees if self.traffic else self.sizes
        self.mass = sum(self.masses)
        self.half_mass = self.mass // 2
        self._digits = [
            int("".join(str(size >> i & 1) for size in reversed(self.sizes)), 2)
            for i in range(max(self.sizes).bit_length())
        ]

        # For the meter: a pass over the kernel, a look at a set, and the memory of a set.
        self.pass_work = n + len(self.edges) + len(self.traffic)
        self.set_work, self.set_bytes = 1 + n // 1024, 150 + n // 7

    def size(self, vertices: int) -> int:
        return sum((vertices & digit).bit_count() << i for i, digit in enumerate(self._digits))
