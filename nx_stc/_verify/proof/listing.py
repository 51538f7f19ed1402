"""Replaying the branching that shows a list of shores complete.

Suppose X is a shore: it and the rest are connected, its cut is within the list's limit and has at
most one included edge, and it has at most half of the mass. The proof says on which side each
vertex lies, both ways in turn, and each branch ends in a contradiction or with X known.
"""

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.words import MOST_MEMORY, Words

FREE, INSIDE, OUTSIDE = range(3)  # the other side is 3 - side

#: Its vertices, the weight of its cut, and the included edge in that, or None.
Shore = tuple[int, int, int | None]


class Listing:
    """`beside[v]` gets each shore next to v, in `region`, whose size is `floor` or more.

    If `hub` is a vertex, that holds for it alone. A list that `is_mirrored` puts one vertex outside
    and keeps both sides of each cut. It may not use the size or the mass of the inside.
    """

    def __init__(self, kernel: Kernel, words: Words) -> None:
        self._kernel, self._take, n = kernel, words.take, kernel.n
        self._take_signed, self._whole = words.take_signed, sum(kernel.sizes)
        self.is_mirrored, self.floor = words.take(), words.take()
        self.limit, self.hub, self.region = (
            kernel.rooms[words.take()],
            words.take(),
            words.take_set(),
        )
        self._entries = list(kernel.network[self.hub]) if self.hub < n else None
        self._sides = [FREE if self.region >> v & 1 else OUTSIDE for v in range(n)]
        self._sizes = [0, 0, kernel.size(~self.region)]
        self._most = self._whole if self.is_mirrored or kernel.has_demands else self._whole // 2
        if self.is_mirrored:
            is_whole = self.floor == 1 == n - self.region.bit_count() and self.hub >= n
            require(is_whole, "a mirrored list must be whole")
            self.region = (1 << n) - 1
        self.beside: list[list[Shore]] = [[] for _ in range(n)]
        self._memory = self._flow = self._included = self._mass = 0
        self._residual = [weight for weight in kernel.weights for _ in range(2)]
        self._pushes: list[tuple[list[int], int]] = []
        self._assumptions: list[tuple[int, bool, int, int]] = []
        self._replay()

    def _replay(self) -> None:
        while True:
            step = self._take()
            if step == steps.PATH:
                self._follow_path()
                continue
            if step in (steps.ASSUME_INSIDE, steps.ASSUME_OUTSIDE):
                self._assume(
                    self._take(), INSIDE if step == steps.ASSUME_INSIDE else OUTSIDE, False
                )
                continue
            if step == steps.HEAVY:
                require(self._is_heavy(), "a branch is given up too soon")
            elif step == steps.ENCLOSED:
                self._enclose(self._take())
            elif step == steps.PACKING:
                require(self._is_cramped(self._take()), "a packing leaves room for a shore")
            elif step == steps.DRAIN:
                require(self._is_drained(self._take()), "a drain leaves room for a shore")
            else:
                raise VerificationError(f"a list has the unknown step {step}")
            if not self._backtrack():
                return

    def _assume(self, v: int, side: int, is_second: bool) -> None:
        kernel, sides = self._kernel, self._sides
        require(sides[v] == FREE, "a vertex is given a side twice")
        self._assumptions.append((v, is_second, len(self._pushes), self._included))
        sides[v] = side
        self._sizes[side] += kernel.sizes[v]
        self._mass += kernel.masses[v] * (side == INSIDE)
        for arc in kernel.arcs[v]:
            if sides[kernel.heads[arc]] == 3 - side:
                self._included += kernel.is_included[arc >> 1]
                self._push([arc ^ (side == OUTSIDE)])

    def _backtrack(self) -> bool:
        """Go to the other side of the newest assumption that has one left."""
        residual, pushes = self._residual, self._pushes
        while self._assumptions:
            v, is_second, push_count, self._included = self._assumptions.pop()
            while len(pushes) > push_count:
                path, amount = pushes.pop()
                self._flow -= amount
                for arc in path:
                    residual[arc] += amount
                    residual[arc ^ 1] -= amount
            side, self._sides[v] = self._sides[v], FREE
            self._sizes[side] -= self._kernel.sizes[v]
            self._mass -= self._kernel.masses[v] * (side == INSIDE)
            if not is_second:
                self._assume(v, 3 - side, True)
                return True
        return False

    def _follow_path(self) -> None:
        """From the newest vertex to the other side."""
        arcs, heads, sides = self._kernel.arcs, self._kernel.heads, self._sides
        v = self._assumptions[-1][0]
        goal, is_backwards, path = 3 - sides[v], sides[v] == OUTSIDE, []
        for _ in sides:
            arc = arcs[v][self._take()]
            path.append(arc ^ is_backwards)
            v = heads[arc]
            if sides[v] == goal:
                break
        require(sides[v] == goal and len(set(path)) == len(path), "a path goes round in circles")
        require(self._push(path), "a path is full")

    def _push(self, path: list[int]) -> int:
        """Send all that fits from the inside to the outside."""
        residual = self._residual
        if amount := min(map(residual.__getitem__, path)):
            self._pushes.append((path, amount))
            self._flow += amount
            for arc in path:
                residual[arc] -= amount
                residual[arc ^ 1] += amount
        return amount

    def _is_heavy(self) -> bool:
        kernel = self._kernel
        return (
            self._flow > self.limit
            or self._included > 1
            or min(self._most, self._whole - self._sizes[OUTSIDE]) < self.floor
            or (self._entries is not None and all(self._sides[v] == OUTSIDE for v in self._entries))
            or (self._mass > kernel.half_mass and not self.is_mirrored)
            or (kernel.has_demands and self._flow + self._least_demand() > self.limit)
        )

    def _least_demand(self) -> int:
        """That between the sides; and each free vertex is cut off from one of them."""
        sides = self._sides
        to = [[0] * len(sides) for _ in range(3)]
        for v, side in enumerate(sides):
            if side != FREE:
                for u, amount in self._kernel.demands[v].items():
                    to[side][u] += amount
        rows = zip(sides, to[INSIDE], to[OUTSIDE], strict=True)
        return sum(min(a, b) if side == FREE else b * (side == INSIDE) for side, a, b in rows)

    def _enclose(self, start: int) -> None:
        """Only edges between the sides leave the part at `start`. No bond holds a smaller cut, so
        that part is all of one side: if it lacks a vertex of its side, there is no X."""
        kernel, sides, side = self._kernel, self._sides, self._sides[start]
        require(side != FREE and self._sizes[3 - side], "an enclosure needs both sides")
        part, members, decided, cut = [start], 1 << start, 0, []
        for v in part:
            decided += kernel.sizes[v] * (sides[v] != FREE)
            for arc in kernel.arcs[v]:
                u = kernel.heads[arc]
                if sides[u] == 3 - side:
                    require(sides[v] != FREE, "an enclosure has a gap")
                    cut.append(arc)
                elif not members >> u & 1:
                    members |= 1 << u
                    part.append(u)
        if decided < self._sizes[side]:
            return
        weight = sum(kernel.weights[arc >> 1] for arc in cut)
        if kernel.has_demands:
            pairs = (pair for v in part for pair in kernel.demands[v].items())
            weight += sum(amount for u, amount in pairs if not members >> u & 1)
        included = next((arc >> 1 for arc in cut if kernel.is_included[arc >> 1]), None)
        mass = sum(map(kernel.masses.__getitem__, part))
        if (side == INSIDE or self.is_mirrored) and mass <= kernel.half_mass:
            self._file((members, weight, included), cut)
        if (side == OUTSIDE or self.is_mirrored) and kernel.mass - mass <= kernel.half_mass:
            self._file((members ^ (1 << kernel.n) - 1, weight, included), [a ^ 1 for a in cut])

    def _file(self, shore: Shore, cut: list[int]) -> None:
        if shore[1] <= self.limit and self._kernel.size(shore[0]) >= self.floor:
            self._memory += 150 + shore[0].bit_length() // 7 + 9 * len(cut)
            require(self._memory <= MOST_MEMORY, "the proof lists more shores than may be kept")
            for v in set(map(self._kernel.heads.__getitem__, cut)):
                self.beside[v].append(shore)

    def _need(self, side: int) -> int:
        """The size of the free vertices that the side other than `side` must still take."""
        require(side in (INSIDE, OUTSIDE), "a drain or a packing needs a side")
        least = self.floor if side == OUTSIDE else self._whole - self._most
        return least - self._sizes[3 - side]

    def _is_drained(self, side: int) -> bool:
        """Free vertices send through the residuals into `side`. A cut weighs the flow and the
        residuals of its arcs, so the other side pays at least what its free vertices send."""
        kernel, sides, need = self._kernel, self._sides, self._need(side)
        shift, price = self._take_signed(), self._take()
        require(abs(shift) <= 64, "a drain's unit is out of range")
        up, down = max(shift, 0), max(-shift, 0)
        sent, free = [0] * kernel.n, [v for v, own in enumerate(sides) if own == FREE]
        for v in free:
            for arc in kernel.arcs[v]:
                u = kernel.heads[arc]
                if (sides[u] == side or (sides[u] == FREE and u > v)) and (
                    amount := self._take_signed()
                ):
                    residual = self._residual[arc ^ (side == INSIDE) ^ (amount < 0)]
                    if abs(amount) << down > residual << up:
                        raise VerificationError("a drain overflows")
                    sent[v] += amount
                    sent[u] -= amount
        unsent = sum(max(0, price * kernel.sizes[v] - sent[v]) for v in free)
        return price * need - unsent << down > self.limit - self._flow << up

    def _is_cramped(self, side: int) -> bool:
        """Free vertices form trees that hang from `side`. A cut weighs the flow and the residuals
        of its arcs, so the other side pays at least the least residual of each tree it enters."""
        kernel, sides = self._kernel, self._sides
        require(self._whole == kernel.n, "a packing needs equal masses")
        need = self._need(side)
        children: list[list[tuple[int, int]]] = [[] for _ in sides]
        for v, arcs in enumerate(kernel.arcs):
            if sides[v] == FREE and (choice := self._take()) < len(arcs):
                arc = arcs[choice]
                children[kernel.heads[arc]].append((v, self._residual[arc ^ (side == INSIDE)]))
        trees = []
        for root, offspring in enumerate(children):
            for child in offspring if sides[root] == side else ():
                tree = [child]
                for v, _ in tree:
                    tree += children[v]
                trees.append((len(tree), min(toll for _, toll in tree)))

        reach = sides.count(FREE) - sum(size for size, _ in trees)
        slack = max(0, self.limit - self._flow)
        for size, toll in sorted(trees, key=lambda tree: tree[1] * kernel.n**2 // tree[0]):
            reach += size if toll <= slack else size * slack // toll
            if (slack := slack - toll) < 0:
                break
        return reach < need
