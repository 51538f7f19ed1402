"""Assembling a tree of congestion at most K from a catalogue of bonds.

Say that a region R *hangs* from a parent v if it splits into parts, each a shore X with a vertex r
next to v such that the cut of X plus the surcharge of vr is at most K, and X - r hangs from r. Then
stc <= K exactly when V - c hangs from some c. Take for c a centroid of the tree: every part at
every depth has at most half of the vertices, or of the mass, so is in the catalogue.

Each question is an exact cover problem. The search picks a vertex of R, tries each candidate part
that holds it, and remembers the answers. A question that takes long is pruned again, harder.
"""

import numpy as np

from cython.operator cimport dereference
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.strategies.exact.bond_cover.candidates cimport Candidate, Candidates, Region
from nx_stc._core.strategies.exact.bond_cover.catalogue cimport Shore, toggle, toggle_run
from nx_stc._core.strategies.exact.steps cimport DROP, END, LEMMA, TRY, emptied, write_list


cdef enum:
    UNKNOWN = -2
    IMPOSSIBLE = -1  # other verdicts are positions in `witnesses`


cdef enum:
    WHOLE = -1
    REST = -2  # of the region below; other questions are about the inside of a shore


cdef struct Question:
    Region region
    int subject
    int arc  # the next way to hang the top candidate
    size_t first_branch  # the candidates from here up hold the chosen vertex and are untried
    size_t first_word  # of the log
    int64_t opened_at
    int64_t prune_at


cdef struct Part:  # of a cover; -1 ends it
    int shore
    int arc


cdef class CoverSearch(Candidates):
    """Tries the centroids that it draws from `centroids`, which several searches may share.

    It ends `finished`, with `tree` if it found one, or `overflowed`. A question gets its first
    `patience` units of work without better prices, and without being remembered if it fails.

    If it `is_logging`, the catalogue's positions must be the vertices themselves.
    """

    cdef readonly object tree
    cdef object centroids
    cdef int64_t patience, byte_limit, verdict_bytes, failure_bytes
    cdef int solution
    cdef vector[Question] questions
    cdef vector[Part] witnesses
    cdef vector[int] lemmas  # the log of the questions that have failed
    cdef unordered_map[int64_t, int] verdicts
    cdef unordered_set[string] failures
    cdef string key  # of a region among the failures

    def __init__(
        self, catalogue, centroids, limit, int64_t byte_limit, int64_t patience=30_000,
        bint is_logging=False,
    ):
        super().__init__(catalogue, limit)
        self.centroids, self.solution = centroids, UNKNOWN
        self.byte_limit, self.patience, self.is_logging = byte_limit, patience, is_logging

    cdef int advance(self, int64_t turn_end) except -1 nogil:
        cdef int64_t held = self.stack.size() * sizeof(Candidate) + self.bounds.size() * sizeof(int)
        held += self.verdict_bytes + self.log.size() * sizeof(int)
        self.overflowed = held > self.byte_limit
        if self.overflowed or (self.questions.empty() and not self._open_next_centroid()):
            return 0
        cdef int64_t until = min(turn_end, self.work + 2_000_000)
        while self.work < until and not self.questions.empty():
            self._step(&self.questions.back())
        self.finished = self.solution >= 0

    cdef bint _open_next_centroid(self) except -1 with gil:
        centroid = next(self.centroids, None)
        self.finished = centroid is None
        if not self.finished and (self.is_logging or self._may_reach_all(centroid)):
            self._open(centroid, WHOLE)
        return not self.finished

    cdef bint _may_reach_all(self, int centroid) noexcept nogil:
        """Whether the shores beside it have enough vertices. A question would take a pass."""
        cdef int left = self.catalogue.n - 1, shore, i
        for shore in self.catalogue.beside[centroid]:
            for i in range(self.catalogue.shores[shore].first, self.catalogue.shores[shore].end, 2):
                left -= self.catalogue.bounds[i + 1] - self.catalogue.bounds[i]
                self.work += 3
                if left <= 0:
                    return True
        self.work += 200
        return False

    cdef conclude(self):
        if self.solution >= 0:
            self.tree = self._read_tree()

    def take_log(self):
        return emptied(self.lemmas)

    cdef int _step(self, Question* question) except -1 nogil:
        self.work += 30
        if question.region.first_bound == self.bounds.size():
            self._succeed()
        elif question.first_branch == self.stack.size():
            self._fail(question)
        elif self.work > question.prune_at:
            self._narrow(question, min((self.work - question.opened_at) // 2, 50_000_000))
        else:
            self._try_candidate(question, self.stack.back().shore)

    cdef int _narrow(self, Question* question, int64_t effort) except -1 nogil:
        self.prune(question.region, effort)
        question.first_branch = self.choose_branches(question.region)
        question.arc = self.offsets[question.region.parent]
        question.prune_at = self.work + 3 * (self.work - question.opened_at) + self.patience

    cdef int _try_candidate(self, Question* question, int shore) except -1 nogil:
        cdef int verdict
        while question.arc < self.offsets[question.region.parent + 1]:
            if self.can_hang(shore, question.arc):
                verdict = self._verdict(shore, self.neighbors[question.arc])
                if verdict == UNKNOWN:
                    self._open(self.neighbors[question.arc], shore)
                    return 0
                if verdict != IMPOSSIBLE:
                    self._log_shore(TRY, shore)
                    self._open(question.region.parent, REST)
                    return 0
            question.arc += 1
            self.work += 2
        self._log_shore(DROP, shore)
        self._drop_candidate()

    cdef inline int _log_shore(self, int step, int shore) except -1 nogil:
        cdef Shore* X = &self.catalogue.shores[shore]
        if self.is_logging:
            self.log.push_back(step)
            write_list(self.log, self.catalogue.bounds.data() + X.first, X.end - X.first)

    cdef inline int _verdict(self, int shore, int root) noexcept nogil:
        found = self.verdicts.find(<int64_t>shore << 32 | root)
        return UNKNOWN if found == self.verdicts.end() else dereference(found).second

    cdef inline void _drop_candidate(self) noexcept nogil:
        self.stack.pop_back()
        self.questions.back().arc = self.offsets[self.questions.back().region.parent]

    cdef int _open(self, int parent, int subject) except -1 nogil:
        cdef Region region = Region(parent, self.bounds.size(), self.stack.size())
        cdef size_t i
        cdef int bound
        if subject == REST:
            for i in range(self.questions.back().region.first_bound, region.first_bound):
                bound = self.bounds[i]
                self.bounds.push_back(bound)
            self._toggle_shore(region, self.stack.back().shore)
        else:
            if subject == WHOLE:
                self.bounds.push_back(0)
                self.bounds.push_back(self.catalogue.n)
            else:
                self._toggle_shore(region, subject)
            bound = self.catalogue.position[parent]
            toggle_run(self.bounds, region.first_bound, bound, bound + 1)
        self.questions.push_back(
            Question(region, subject, 0, self.stack.size(), self.log.size(), self.work, 0)
        )
        if self.is_logging and subject != REST:
            self.log.push_back(LEMMA)
            self.log.push_back(parent)
            i = region.first_bound
            write_list(self.log, self.bounds.data() + i, self.bounds.size() - i)
        if self.bounds.size() == region.first_bound:
            return 0
        if self.failures.empty() or not self._has_failed(region):
            self.gather(region, &(&self.questions.back() - 1).region if subject == REST else NULL)
            self._narrow(&self.questions.back(), 0)

    cdef inline int _toggle_shore(self, Region region, int shore) except -1 nogil:
        cdef Shore* X = &self.catalogue.shores[shore]
        cdef const int* runs = self.catalogue.bounds.data()
        toggle(self.bounds, region.first_bound, runs + X.first, runs + X.end)
        self.work += (self.bounds.size() - region.first_bound) // 4

    cdef int _set_key(self, Region region) except -1 nogil:
        cdef size_t size = (self.bounds.size() - region.first_bound) * sizeof(int)
        self.key.clear()
        self.key.append(<char*>&self.bounds[region.first_bound], size)
        self.key.append(<char*>&region.parent, sizeof(int))

    cdef bint _has_failed(self, Region region) except -1 nogil:
        self._set_key(region)
        return self.failures.count(self.key)

    cdef int _close(self, int verdict) except -3 nogil:
        """End the newest question; return its subject."""
        cdef Question question = self.questions.back()
        cdef int64_t asked
        self.questions.pop_back()
        self.bounds.resize(question.region.first_bound)
        self.stack.resize(question.region.first_candidate)
        if question.subject != REST:
            if verdict == IMPOSSIBLE:
                self.lemmas.insert(
                    self.lemmas.end(), self.log.begin() + question.first_word, self.log.end()
                )
            self.log.resize(question.first_word)
        if question.subject == WHOLE:
            self.solution = verdict
        elif question.subject != REST:
            asked = <int64_t>question.subject << 32 | question.region.parent
            self.verdicts.insert(pair[int64_t, int](asked, verdict))
            self.verdict_bytes += 48
        return question.subject

    cdef int _fail(self, Question* question) except -1 nogil:
        # Candidates are dropped only when in no cover, so the failure holds in any context.
        # That rests on the parts that did hang, which a proof does not show.
        if self.is_logging:
            self.log.push_back(END)
        elif question.subject == REST and self.work - question.opened_at > self.patience:
            if self.failure_bytes > self.byte_limit // 2:
                self.failures.clear()
                self.failure_bytes = 0
            self._set_key(question.region)
            self.failures.insert(self.key)
            self.failure_bytes += 80 + 4 * (self.bounds.size() - question.region.first_bound)
        if self._close(IMPOSSIBLE) == REST:
            self._drop_candidate()

    cdef int _succeed(self) except -1 nogil:
        cdef int witness = self.witnesses.size()
        while self._close(witness) == REST:
            self.witnesses.push_back(Part(self.stack.back().shore, self.questions.back().arc))
            self.verdict_bytes += sizeof(Part)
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
