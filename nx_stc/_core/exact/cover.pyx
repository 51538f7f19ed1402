"""Assembling a tree of congestion at most K from a catalogue of bonds.

Say that a set R *hangs* from v if it splits into parts, each a shore X with a vertex r next to v
such that the cut of X plus the surcharge of vr is at most K, and X - r hangs from r. Then stc <= K
exactly when V - c hangs from some c. Take for c a centroid of the tree: every part at every depth
has at most n/2 vertices, so is in the catalogue.

Each question is an exact cover problem. The search picks the vertex of R with the fewest candidate
parts, favouring vertices that caused failures before, and tries each. Answers are remembered.

Prices prune. Group the candidates by one neighbour of v that each holds; parts are disjoint, so a
cover takes at most one of a group. For any vertex prices, then, the dearest candidates of the groups
must together be worth R, and a candidate that falls short of its group's dearest by more than the
surplus is in no cover. Equal prices give the counting bound. Better ones come from Gilbert's
algorithm for the distance of R from the fractional covers; they are rounded to integers before use,
so the test is exact however they were found.
"""

import numpy as np

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from nx_stc._core.budget cimport Budget
from nx_stc._core.exact.catalogue cimport Catalogue, Shore, toggle


cdef enum:
    UNKNOWN = -2
    IMPOSSIBLE = -1  # other verdicts are positions in `witnesses`


cdef enum:
    WHOLE = -1
    REST = -2  # other frames ask about a shore


cdef struct Candidate:
    int shore
    int group
    int64_t price


cdef struct Frame:  # the question whether a region hangs from `hub`
    int hub
    int subject
    int arc  # the next way to hang the last candidate
    size_t first_bound  # the region is bounds[first_bound:]
    size_t first_candidate
    size_t first_branch  # candidates[first_branch:] hold the chosen vertex and are untried
    int64_t opened_at
    int64_t reprice_at


cdef struct Part:  # of a cover; -1 ends it
    int shore
    int arc


cdef struct Position:
    int run_stop  # of the region's run through here, or 0
    int count
    int failures
    int64_t price_before
    double shortfall  # 1 minus how far the fractional cover covers it


cdef bint is_cheaper(const Candidate& a, const Candidate& b) noexcept nogil:
    return a.price < b.price or (a.price == b.price and a.shore < b.shore)


cdef class CoverSearch:
    """Tries the centroids that it draws from `centroids`, which several searches may share.

    It ends `finished`, with `tree` if it found one, or `overflowed`.
    """

    cdef readonly bint finished, overflowed
    cdef readonly object tree
    cdef Catalogue catalogue
    cdef object centroids
    cdef const int[::1] offsets, neighbors, edges
    cdef const int64_t[::1] surcharge
    cdef int64_t limit, work, byte_limit, memo_bytes
    cdef int solution
    cdef vector[Frame] frames
    cdef vector[int] bounds, dearest
    cdef vector[Candidate] candidates
    cdef vector[Position] at
    cdef vector[Part] witnesses
    cdef unordered_map[int64_t, int] verdicts
    cdef unordered_set[string] failed_regions

    def __init__(self, Catalogue catalogue, centroids, int64_t limit, int64_t byte_limit):
        self.catalogue, self.centroids = catalogue, centroids
        self.limit, self.byte_limit, self.solution = limit, byte_limit, UNKNOWN
        self.offsets, self.neighbors, self.edges = catalogue.graph.adjacency
        self.surcharge = catalogue.graph.surcharge
        self.at.resize(catalogue.n + 1)

    def run(self, int64_t work, Budget budget):
        """Search for about `work` units; return the units used."""
        cdef int64_t begin = self.work, until
        while self.work - begin < work and not self.finished and not budget.expired():
            if self.memo_bytes + <int64_t>self.candidates.size() * 16 > self.byte_limit:
                self.overflowed = True
                break
            if self.frames.empty():
                centroid = next(self.centroids, None)
                if centroid is None:
                    self.finished = True
                    break
                self._open(centroid, WHOLE)
            until = min(begin + work, self.work + 2_000_000)
            with nogil:
                while self.work < until and not self.frames.empty():
                    self._step()
            if self.solution >= 0:
                self.tree, self.finished = self._read_tree(), True
        return self.work - begin

    cdef void _step(self) noexcept nogil:
        cdef Frame* frame = &self.frames.back()
        self.work += 30
        if frame.first_bound == self.bounds.size():
            self._succeed()
        elif frame.first_branch == self.candidates.size():
            self._fail()
        elif self.work > frame.reprice_at:
            self._narrow((self.work - frame.opened_at) // 2)
        else:
            self._try_candidate(frame, self.candidates.back().shore)

    cdef void _try_candidate(self, Frame* frame, int shore) noexcept nogil:
        cdef int verdict
        while frame.arc < self.offsets[frame.hub + 1]:
            if self._can_hang(shore, frame.arc):
                verdict = self._verdict(shore, self.neighbors[frame.arc])
                if verdict == UNKNOWN:
                    self._open(self.neighbors[frame.arc], shore)
                    return
                if verdict != IMPOSSIBLE:
                    self._open(frame.hub, REST)
                    return
            frame.arc += 1
        self._drop_candidate()

    cdef inline bint _can_hang(self, int shore, int arc) noexcept nogil:
        cdef Shore* X = &self.catalogue.shores[shore]
        cdef int position = self.catalogue.position[self.neighbors[arc]], i = X.first
        while i < X.end and self.catalogue.bounds[i] <= position:
            i += 1
        return (i - X.first) % 2 and X.weight + self.surcharge[self.edges[arc]] <= self.limit

    cdef inline int _verdict(self, int shore, int root) noexcept nogil:
        found = self.verdicts.find(<int64_t>shore << 32 | root)
        return UNKNOWN if found == self.verdicts.end() else dereference(found).second

    cdef inline void _drop_candidate(self) noexcept nogil:
        self.candidates.pop_back()
        self.frames.back().arc = self.offsets[self.frames.back().hub]

    # Opening and closing questions

    cdef void _open(self, int hub, int subject) noexcept nogil:
        cdef size_t first_bound = self.bounds.size(), first = self.candidates.size(), i
        cdef int bound
        if subject == REST:
            for i in range(self.frames.back().first_bound, first_bound):
                bound = self.bounds[i]
                self.bounds.push_back(bound)
            self._toggle_shore(first_bound, self.candidates.back().shore)
        else:
            if subject == WHOLE:
                self.bounds.push_back(0)
                self.bounds.push_back(self.catalogue.n)
            else:
                self._toggle_shore(first_bound, subject)
            toggle(self.bounds, first_bound, self.catalogue.position[hub])
            toggle(self.bounds, first_bound, self.catalogue.position[hub] + 1)
        self.frames.push_back(
            Frame(hub, subject, self.offsets[hub], first_bound, first, first, self.work, 0)
        )
        if self.bounds.size() > first_bound and not self._failed_before():
            self._gather_candidates()
            self._narrow(0)

    cdef inline void _toggle_shore(self, size_t first_bound, int shore) noexcept nogil:
        cdef int i
        for i in range(self.catalogue.shores[shore].first, self.catalogue.shores[shore].end):
            toggle(self.bounds, first_bound, self.catalogue.bounds[i])

    cdef string _region_key(self) noexcept nogil:
        cdef Frame* frame = &self.frames.back()
        cdef size_t size = (self.bounds.size() - frame.first_bound) * sizeof(int)
        cdef string key = string(<char*>&self.bounds[frame.first_bound], size)
        key.append(<char*>&frame.hub, sizeof(int))
        return key

    cdef inline bint _failed_before(self) noexcept nogil:
        return not self.failed_regions.empty() and self.failed_regions.count(self._region_key())

    cdef Frame _close(self, int verdict) noexcept nogil:
        cdef Frame frame = self.frames.back()
        self.frames.pop_back()
        self.bounds.resize(frame.first_bound)
        self.candidates.resize(frame.first_candidate)
        if frame.subject == WHOLE:
            self.solution = verdict
        elif frame.subject != REST:
            self.verdicts[<int64_t>frame.subject << 32 | frame.hub] = verdict
            self.memo_bytes += 64
        return frame

    cdef void _fail(self) noexcept nogil:
        # Candidates are dropped only when in no cover, so the failure holds in any context.
        cdef Frame* frame = &self.frames.back()
        if frame.subject == REST and self.work - frame.opened_at > 20_000:
            if self.failed_regions.size() > <size_t>(self.byte_limit >> 10):
                self.failed_regions.clear()
            self.failed_regions.insert(self._region_key())
        if self._close(IMPOSSIBLE).subject == REST:
            self._drop_candidate()

    cdef void _succeed(self) noexcept nogil:
        cdef int witness = self.witnesses.size()
        while self._close(witness).subject == REST:
            self.witnesses.push_back(Part(self.candidates.back().shore, self.frames.back().arc))
            self.memo_bytes += sizeof(Part)
        self.witnesses.push_back(Part(-1, -1))

    cdef _read_tree(self):
        cdef vector[int] pending = vector[int](1, self.solution)
        cdef Part* part
        tree = []
        while not pending.empty():
            part = &self.witnesses[pending.back()]
            pending.pop_back()
            while part.shore >= 0:
                tree.append(self.edges[part.arc])
                pending.push_back(self._verdict(part.shore, self.neighbors[part.arc]))
                part += 1
        return np.array(tree, np.int32)

    # Candidates of the newest question

    cdef void _gather_candidates(self) noexcept nogil:
        cdef Frame* frame = &self.frames.back()
        cdef uint64_t elsewhere = ~self.catalogue.sketch(
            &self.bounds[frame.first_bound], self.bounds.data() + self.bounds.size()
        )
        cdef Candidate candidate
        cdef int shore, arc
        cdef size_t i
        self._mark_region(True)
        if frame.subject == REST:
            for i in range((frame - 1).first_candidate, frame.first_candidate):
                candidate = self.candidates[i]
                if self._lies_in_region(candidate.shore, elsewhere):
                    self.candidates.push_back(candidate)
            self.work += 8 * (frame.first_candidate - (frame - 1).first_candidate)
        else:
            for shore in self.catalogue.beside[frame.hub]:
                if self._lies_in_region(shore, elsewhere):
                    for arc in range(self.offsets[frame.hub], self.offsets[frame.hub + 1]):
                        self.work += 10
                        if self._can_hang(shore, arc):
                            self.candidates.push_back(
                                Candidate(shore, arc - self.offsets[frame.hub], 0)
                            )
                            break
            self.work += 5 * self.catalogue.beside[frame.hub].size()
        self._mark_region(False)

    cdef void _mark_region(self, bint is_marked) noexcept nogil:
        cdef size_t i
        cdef int p
        for i in range(self.frames.back().first_bound, self.bounds.size(), 2):
            self.work += self.bounds[i + 1] - self.bounds[i]
            for p in range(self.bounds[i], self.bounds[i + 1]):
                self.at[p].run_stop = self.bounds[i + 1] if is_marked else 0

    cdef inline bint _lies_in_region(self, int shore, uint64_t elsewhere) noexcept nogil:
        cdef Shore* X = &self.catalogue.shores[shore]
        cdef int i
        if X.sketch & elsewhere:
            return False
        for i in range(X.first, X.end, 2):
            if self.at[self.catalogue.bounds[i]].run_stop < self.catalogue.bounds[i + 1]:
                return False
        return True

    cdef void _narrow(self, int64_t effort) noexcept nogil:
        """Spend about `effort` units on prices, then choose the vertex to branch on."""
        cdef Frame* frame = &self.frames.back()
        cdef int64_t begin = self.work
        cdef size_t i
        cdef int p
        for i in range(frame.first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i], self.bounds[i + 1]):
                self.at[p].shortfall = 1
        while self._drop_cheap_candidates() and self.work - begin < min(effort, 50_000_000):
            if not self._improve_prices():
                break
        frame.arc = self.offsets[frame.hub]
        self._choose_branches()
        frame.reprice_at = self.work + 3 * (self.work - frame.opened_at) + 100_000

    cdef bint _drop_cheap_candidates(self) noexcept nogil:
        """Apply the price test; return whether any candidate is left."""
        cdef Frame* frame = &self.frames.back()
        cdef int64_t total = 0, surplus, price
        cdef size_t i, kept = frame.first_candidate
        cdef int p, j
        for i in range(frame.first_bound, self.bounds.size(), 2):
            self.work += 8 * (self.bounds[i + 1] - self.bounds[i])
            for p in range(self.bounds[i], self.bounds[i + 1]):
                self.at[p].price_before = total
                total += <int64_t>(self.at[p].shortfall * 1048576)
            self.at[self.bounds[i + 1]].price_before = total

        cdef vector[int64_t] best
        best.resize(self.offsets[frame.hub + 1] - self.offsets[frame.hub])
        self.dearest.assign(best.size(), -1)
        cdef const int* bounds = self.catalogue.bounds.data()
        cdef Candidate* candidate
        cdef Shore* X
        for i in range(frame.first_candidate, self.candidates.size()):
            candidate, price = &self.candidates[i], 0
            X = &self.catalogue.shores[candidate.shore]
            for j in range(X.first, X.end, 2):
                price += self.at[bounds[j + 1]].price_before - self.at[bounds[j]].price_before
            candidate.price = price
            if price > best[candidate.group]:
                best[candidate.group], self.dearest[candidate.group] = price, candidate.shore
        self.work += 25 * (self.candidates.size() - frame.first_candidate) + 2 * best.size()

        surplus = -total
        for price in best:
            surplus += price
        for i in range(frame.first_candidate, self.candidates.size()):
            if best[self.candidates[i].group] - self.candidates[i].price <= surplus:
                self.candidates[kept] = self.candidates[i]
                kept += 1
        self.candidates.resize(kept)
        return kept > frame.first_candidate

    cdef bint _improve_prices(self) noexcept nogil:
        """Move the fractional cover towards the dearest candidates; False if that is no gain."""
        cdef size_t first_bound = self.frames.back().first_bound, i
        cdef double gain = 0, distance = 0, direction, share
        cdef int p, shore
        self._clear_counts()
        for shore in self.dearest:
            if shore >= 0:
                self._count_shore(shore)
        self._sum_counts()
        for i in range(first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i], self.bounds[i + 1]):
                direction = self.at[p].count - 1 + self.at[p].shortfall
                gain += direction * self.at[p].shortfall
                distance += direction * direction
        if gain < 1e-6:
            return False
        share = min(1.0, gain / distance)
        for i in range(first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i], self.bounds[i + 1]):
                self.at[p].shortfall -= share * (self.at[p].count - 1 + self.at[p].shortfall)
        return True

    cdef void _choose_branches(self) noexcept nogil:
        cdef Frame* frame = &self.frames.back()
        cdef size_t i
        cdef int chosen = self.bounds.back() - 1, p, j
        cdef Shore* X
        frame.first_branch = self.candidates.size()
        if frame.first_branch == frame.first_candidate:
            return
        self._clear_counts()
        for i in range(frame.first_candidate, self.candidates.size()):
            self._count_shore(self.candidates[i].shore)
        self._sum_counts()
        for i in range(frame.first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i], self.bounds[i + 1]):
                if self._urgency(p) > self._urgency(chosen):
                    chosen = p
        if self.at[chosen].count == 0:
            self.at[chosen].failures += 1
            return
        for i in range(self.candidates.size() - frame.first_candidate, 0, -1):
            X = &self.catalogue.shores[self.candidates[frame.first_candidate + i - 1].shore]
            j = X.first
            while j < X.end and self.catalogue.bounds[j] <= chosen:
                j += 1
            if (j - X.first) % 2:
                frame.first_branch -= 1
                self._swap(frame.first_candidate + i - 1, frame.first_branch)
        self.work += 30 * (self.candidates.size() - frame.first_candidate)
        sort(self.candidates.begin() + frame.first_branch, self.candidates.end(), is_cheaper)

    cdef inline void _swap(self, size_t i, size_t j) noexcept nogil:
        cdef Candidate first = self.candidates[i]
        self.candidates[i] = self.candidates[j]
        self.candidates[j] = first

    cdef inline double _urgency(self, int p) noexcept nogil:
        return (1.0 + self.at[p].failures) / (self.at[p].count + 1e-12)

    cdef void _clear_counts(self) noexcept nogil:
        cdef size_t i
        cdef int p
        for i in range(self.frames.back().first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i], self.bounds[i + 1] + 1):
                self.at[p].count = 0

    cdef inline void _count_shore(self, int shore) noexcept nogil:
        cdef int j
        for j in range(self.catalogue.shores[shore].first, self.catalogue.shores[shore].end, 2):
            self.at[self.catalogue.bounds[j]].count += 1
            self.at[self.catalogue.bounds[j + 1]].count -= 1

    cdef void _sum_counts(self) noexcept nogil:
        cdef size_t i
        cdef int p
        for i in range(self.frames.back().first_bound, self.bounds.size(), 2):
            for p in range(self.bounds[i] + 1, self.bounds[i + 1]):
                self.at[p].count += self.at[p - 1].count
