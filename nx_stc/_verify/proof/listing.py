"""Replaying the branching that shows a list of shores complete.

A *shore* is a set of vertices that is connected, as is the rest, whose cut has at most one included
edge, and which has at most half of the mass. A list *wants* the shores in its region that have its
floor for a size or more, a cut within its limit and, if it has a parent, a neighbour of the parent.

Invariant: each wanted shore is kept, or agrees with the assumptions, or would once one of those not
yet flipped is flipped and the later ones are undone. So in the end all are kept.
"""

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.needs import is_cramped, is_priced_out
from nx_stc._verify.proof.sides import FREE, INSIDE, OUTSIDE, Sides
from nx_stc._verify.proof.words import Words

#: Its vertices, the weight of its cut, and the included edge in that, or None.
Shore = tuple[int, int, int | None]


class Listing:
    """`beside[v]` gets the shores next to v. `parent` is None if the list serves all vertices.

    A list that `is_mirrored` wants shores anywhere. It puts one vertex outside and keeps both sides
    of each cut, so its inside is a shore or the rest of one, and may have any size and mass.
    """

    def __init__(self, kernel: Kernel, meter: Meter, words: Words) -> None:
        self._kernel, self._meter, n = kernel, meter, kernel.n
        self.is_mirrored = words.take_below(2, "a flag that is not 0 or 1") == 1
        self.floor = words.take()
        require(self.floor >= 1, "a list's floor must be at least 1")  # a lemma counts floor - 1
        self.limit = kernel.rooms[words.take_below(len(kernel.edges), "an unknown edge")]
        parent = words.take_below(n + 1, "an unknown parent")
        self.parent = None if parent == n else parent
        self.region = words.take_set()
        meter.spend(kernel.pass_work * kernel.set_work)
        self.sides = Sides(kernel, meter, self.region)
        if self.is_mirrored:
            is_whole = self.floor == 1 and self.parent is None and self.region.bit_count() == n - 1
            require(is_whole, "a mirrored list must be whole")
            self.region = kernel.everything
        self._whole = sum(kernel.sizes)
        self._largest = self._whole if self.is_mirrored or kernel.traffic else self._whole // 2
        self.beside: list[list[Shore]] = [[] for _ in range(n)]
        self.held_bytes = 0

    def replay(self, step: int, words: Words) -> bool:
        """Return whether the list is complete."""
        if step == steps.PATH:
            self.sides.follow_path(words)
        elif step == steps.ASSUME_INSIDE:
            self.sides.assume(words.take_vertex(), INSIDE)
        elif step == steps.ASSUME_OUTSIDE:
            self.sides.assume(words.take_vertex(), OUTSIDE)
        else:
            self._close(step, words)
            return not self.sides.backtrack()
        return False

    def _close(self, step: int, words: Words) -> None:
        """Each wanted shore that agrees with the assumptions must be kept by now."""
        if step == steps.HEAVY:
            require(self._is_heavy(), "a branch is given up too soon")
        elif step == steps.ENCLOSED:
            self._enclose(words.take_vertex())
        elif step == steps.PARAMETRIC:
            is_shown = is_priced_out(self._kernel, self.sides, words, *self._take_growth(words))
            require(is_shown, "a parametric flow leaves room for a shore")
        elif step == steps.PACKING:
            is_shown = is_cramped(self._kernel, self.sides, words, *self._take_growth(words))
            require(is_shown, "a packing leaves room for a shore")
        else:
            raise VerificationError(f"a list has the unknown step {step}")

    def _take_growth(self, words: Words) -> tuple[int, int, int]:
        """A side, the size that the other must still take, and the weight left for that."""
        require(
            (side := words.take()) in (INSIDE, OUTSIDE),
            "a parametric flow or a packing needs a side",
        )
        self._meter.spend(self._kernel.pass_work)
        least = self.floor if side == OUTSIDE else self._whole - self._largest
        return side, least - self.sides.sizes[3 - side], self.limit - self.sides.flow

    def _is_heavy(self) -> bool:
        kernel, sides = self._kernel, self.sides
        return (
            sides.flow > self.limit
            or sides.included > 1
            or min(self._largest, self._whole - sides.sizes[OUTSIDE]) < self.floor
            or (sides.inside_mass > kernel.half_mass and not self.is_mirrored)
            or (self.parent is not None and self._is_cut_off(self.parent))
            or self._has_too_much_demand()
        )

    def _is_cut_off(self, parent: int) -> bool:
        neighbors = self._kernel.network[parent]
        self._meter.spend(len(neighbors))
        return all(self.sides.of[v] == OUTSIDE for v in neighbors)

    def _has_too_much_demand(self) -> bool:
        sides = self.sides
        if sides.pulls is None:
            return False
        self._meter.spend(sides.pulls.row_work)
        spare_mass = None if self.is_mirrored else self._kernel.half_mass - sides.inside_mass
        return sides.pulls.exceed(self.limit - sides.flow, spare_mass)

    def _enclose(self, start: int) -> None:
        """The part is all that `start` reaches without the other side. A side is connected, so if
        the part lacks a vertex of its own, no shore agrees. Otherwise only edges between the sides
        may leave it. No bond holds a smaller cut, so the part is then all of one side."""
        kernel, of, sizes = self._kernel, self.sides.of, self.sides.sizes
        side = of[start]
        require(side != FREE and sizes[3 - side], "an enclosure needs both sides")
        part, seen, other, decided, work = [start], {start}, 3 - side, 0, 0
        for v in part:
            if of[v] != FREE:
                decided += kernel.sizes[v]
            work += len(neighbors := kernel.network[v])
            for u in neighbors:
                if u not in seen and of[u] != other:
                    seen.add(u)
                    part.append(u)
        self._meter.spend(work * kernel.set_work)
        if decided < sizes[side]:
            return
        members, heads = sum(1 << v for v in part), kernel.heads
        cut = [arc for v in part for arc in kernel.arcs[v] if of[heads[arc]] == other]
        require(all(of[heads[arc ^ 1]] != FREE for arc in cut), "an enclosure has a gap")
        if self.sides.included > 1:
            return
        weight = sum(kernel.weights[arc >> 1] for arc in cut)
        if (pulls := self.sides.pulls) is not None:
            free = [v for v in part if of[v] == FREE]
            self._meter.spend(len(free) * pulls.row_work)
            weight += pulls.demand_around(side == INSIDE, free)
        included = next((arc >> 1 for arc in cut if kernel.is_included[arc >> 1]), None)
        mass = sum(map(kernel.masses.__getitem__, part))
        if (side == INSIDE or self.is_mirrored) and mass <= kernel.half_mass:
            self._keep((members, weight, included), cut)
        if (side == OUTSIDE or self.is_mirrored) and kernel.mass - mass <= kernel.half_mass:
            self._keep((members ^ kernel.everything, weight, included), [arc ^ 1 for arc in cut])

    def _keep(self, shore: Shore, cut: list[int]) -> None:
        vertices, weight, _ = shore
        if weight <= self.limit and self._kernel.size(vertices) >= self.floor:
            self.held_bytes += self._meter.hold(self._kernel.set_bytes + 9 * len(cut))
            for v in set(map(self._kernel.heads.__getitem__, cut)):
                self.beside[v].append(shore)
