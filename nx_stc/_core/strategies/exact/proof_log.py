"""Writing down a refutation, in the format of docs/proofs.md."""

import base64
import zlib
from enum import IntEnum

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Weights
from nx_stc._core.model.restriction import Restriction, cut_rooms
from nx_stc._core.search.problem import MOST_PROVED_VERTICES

MOST_BYTES, MOST_WORDS, MOST_MEMORY = 2**28, 2**30, 2**32  # of the format
_WORK_PER_WORD = 40


class Step(IntEnum):
    """Those that Python code writes; steps.pxd has those of the kernels."""

    LIST = 1
    LEMMA = 8
    TRY = 9
    DROP = 10
    END = 13
    SYMMETRY = 14
    ISLAND = 15
    CLOSED = 21


def set_words(vertices: int) -> list[int]:
    """A set, given as bits, by the bounds of its runs."""
    changes, bounds = vertices ^ vertices << 1, []
    while changes:
        bounds.append(changes.bit_length() - 1)
        changes ^= 1 << bounds[-1]
    return [len(bounds), *bounds]


class ProofLog:
    def __init__(self, restriction: Restriction, masses: Weights | None = None) -> None:
        self._restriction, self._masses = restriction, masses
        self._packer = zlib.compressobj()
        self._packed = bytearray()
        self._count = 0
        self._rooms = cut_rooms(restriction.graph, restriction.limit)

    @property
    def is_too_large(self) -> bool:
        return (
            len(self._packed) > 0.99 * MOST_BYTES  # the packer holds some back
            or self._count > MOST_WORDS
            or self._restriction.graph.n > MOST_PROVED_VERTICES
        )

    def write(self, words: bytes | list[int]) -> int:
        """Return the work that it took."""
        array = np.frombuffer(words, np.intc) if isinstance(words, bytes) else np.array(words)
        self._packed += self._packer.compress(array.astype("<i4").tobytes())
        self._count += len(array)
        return _WORK_PER_WORD * len(array)

    def open_list(
        self,
        region: int,
        *,
        is_mirrored: bool,
        floor: int = 1,
        parent: int | None = None,
        limit: int | None = None,
    ) -> None:
        """The format names the list's `limit` by an edge with that room; by default the most."""
        rooms = self._rooms if limit is None else np.where(self._rooms <= limit, self._rooms, -2)
        parent = self._restriction.graph.n if parent is None else parent
        self.write([Step.LIST, is_mirrored, floor, int(rooms.argmax()), parent, *set_words(region)])

    def bound(self) -> Bound:
        """Without its value, and without the unit and the rest of the block."""
        graph, _, _, vertices = self._restriction
        included = np.zeros(graph.m, bool) if graph.included is None else graph.included
        demands = graph.demands
        evidence = {
            "size": graph.n,
            "edges": np.c_[graph.ends(), graph.w1, self._rooms, included],
            "traffic": [] if demands is None else np.c_[demands.ends(), demands.w1],
            "words": self._count,
            "steps": base64.b64encode(self._packed + self._packer.flush()).decode(),
        }
        if self._masses is not None and self._masses.max() > 1:
            evidence["masses"] = self._masses
        return Bound(0, "proof", vertices, evidence)
