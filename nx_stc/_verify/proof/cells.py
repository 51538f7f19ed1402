"""Replaying the steps that show a subtree impossible, by its edges of little room alone.

An edge is *strict* if its room is within the list's limit, and otherwise *loose*. Cut a tree at its
strict edges. The root's *cell* is connected by loose edges, and the other vertices lie in disjoint
shores, each hanging from the cell by a strict edge. The lemma (root, region) says that no subtree
has that root and those vertices.
"""

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.words import Words


class Cells:
    def __init__(self, kernel: Kernel, listing: Listing) -> None:
        require(listing.is_mirrored, "cells need a mirrored list")
        self.known: set[tuple[int, int]] = set()
        self._loose: list[list[int]] = [[] for _ in range(kernel.n)]
        self._ways: list[tuple[int, int, int]] = []  # a strict edge's ends, and what it may carry
        for arc, inner in enumerate(kernel.heads):
            outer, room = kernel.heads[arc ^ 1], kernel.rooms[arc >> 1]
            if room <= listing.limit:
                for shore, weight, _ in listing.beside[outer]:
                    if shore >> inner & 1 and weight <= room:
                        self._ways += (outer, inner, shore), (inner, outer, listing.region ^ shore)
            elif room >= kernel.weights[arc >> 1]:
                self._loose[outer].append(inner)

    def replay_lemma(self, words: Words) -> None:
        root, region = words.take_vertex(), words.take_set()
        # What may still be in the cell, what must be, and the ways that are ruled out.
        states: list[tuple[int, int, set[tuple[int, int]]]] = [(region, 1 << root, set())]
        while states:
            (cell, anchors, tried), step, v = states[-1], words.take(), words.take_vertex()
            if step == steps.TRY:  # if this shore hangs from v, then v is in the cell
                tried.add((v, shore := words.take_set()))
                states.append((cell & ~shore, anchors | 1 << v, set()))
                require(len(states) <= words.n + 1, "a cell loses more shores than it has vertices")
            elif step == steps.END:  # v is out of reach, so it must be in one of the shores
                reached, barred = self._reach(root, cell), anchors | ~cell
                is_stranded = (cell & ~reached) >> v & 1 and all(
                    (outer, shore) in tried or (inner, shore) in self.known
                    for outer, inner, shore in self._ways
                    if not shore & barred and shore >> v & 1 and reached >> outer & 1
                )
                require(anchors & ~reached or is_stranded, "a cell is given up too soon")
                states.pop()
            else:
                raise VerificationError(f"a cell has the unknown step {step}")
        self.known.add((root, region))

    def _reach(self, root: int, cell: int) -> int:
        queue, reached = [root], 1 << root
        for v in queue:
            for u in self._loose[v]:
                if cell >> u & 1 and not reached >> u & 1:
                    reached |= 1 << u
                    queue.append(u)
        return reached
