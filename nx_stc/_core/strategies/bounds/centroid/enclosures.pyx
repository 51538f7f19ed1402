"""Finding sets of vertices that cannot hold a tree's centroid.

Root a tree at its centroid. The subtree below an edge has at most the mass that the edge *holds*.
Each path from the centroid first leaves a set around it at some neighbour of the set, and each
neighbour hangs by one edge. So if the neighbours' best edges hold less than the mass outside, the
set is an *enclosure*: the centroid is not in it.

A good set around a vertex is a minimum cut, in a flow from it to all the mass. Each vertex is
split into an entry and an exit, with room between them for what its best edge holds. The flow is
first tried in small balls, whose rims take any amount.
"""

import numpy as np

from libc.stdint cimport int64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.resumable cimport Resumable

cdef int FIRST_BALL = 24, BALL_GROWTH = 6, MOST_BALL = 10_000  # in vertices
cdef int64_t MOST_ARCS = 8_000_000  # at the members of all enclosures, for the checker to look at


cdef struct Link:  # of the flow's network, whose nodes are 2v for an entry and 2v + 1 for an exit
    int head
    int following  # at the same tail, or -1; the link back is the one with the last bit flipped
    int64_t room


cdef struct Node:
    int first_link
    int next_link
    int level
    int64_t thirst  # the mass that it has yet to get
    int64_t offered  # to it, on the current path
    int64_t left  # of that


cdef class Encloser(Resumable):
    """Covers `centres` with enclosures, in order. It has `overflowed` while it is stuck at one.

    Edge e holds ``holdings[grades[e]]``. The holdings may fall between runs, but must not rise.
    """

    cdef const int[::1] grades, centres
    cdef const int64_t[::1] masses, holdings
    cdef int64_t total, arcs_kept
    cdef readonly int position
    cdef vector[char] is_covered
    cdef vector[int] place, ball, inside, queue, members, sizes
    cdef vector[int64_t] best_hold
    cdef vector[Link] links
    cdef vector[Node] nodes

    def __init__(self, graph, grades, masses, centres):
        super().__init__(graph)
        self.grades, self.masses, self.centres = grades, masses, centres
        self.total = masses.sum()
        self.is_covered.resize(graph.n)
        self.best_hold.resize(graph.n)
        self.place.assign(graph.n, -1)

    def hold(self, holdings):
        self.holdings, self.overflowed = holdings, False

    def encloses_next(self, bint is_alone):
        """Whether the centre that it was stuck at has an enclosure now; and the work."""
        cdef int64_t begin = self.work
        cdef bint is_found
        with nogil:
            is_found = self._enclose(self.centres[self.position], is_alone)
        return is_found, self.work - begin

    def enclosures(self):
        """Those of several vertices: their sizes, and their members one after another."""
        return np.array(self.sizes, np.int32), np.array(self.members, np.int32)

    cdef int take_step(self) except -1 nogil:
        cdef int centre = self.centres[self.position], v
        self.work += 5
        if not self.is_covered[centre]:
            if not self._enclose(centre, False):
                self.overflowed = True
                return 0
            if self.inside.size() > 1:
                self.sizes.push_back(self.inside.size())
                for v in self.inside:
                    self.members.push_back(v)
                    self.is_covered[v] = True
                    self.arcs_kept += self.offsets[v + 1] - self.offsets[v]
        self.position += 1
        self.finished = self.position == self.centres.shape[0]

    cdef bint _enclose(self, int centre, bint is_alone) except -1 nogil:
        """Leave the enclosure in `inside`."""
        cdef int size = FIRST_BALL
        self.inside.assign(1, centre)
        if self._is_enclosure():
            return True
        cdef bint is_last = is_alone or self.arcs_kept > MOST_ARCS
        while not is_last:
            is_last = not self._lay_links(centre, min(size, MOST_BALL)) or size >= MOST_BALL
            if self._is_cut_off() and self._is_enclosure():
                return True
            size *= BALL_GROWTH
        return False

    cdef inline int64_t _held(self, int arc) noexcept nogil:
        """A vertex cannot hang by an edge that holds less than its own mass."""
        cdef int64_t holding = self.holdings[self.grades[self.edges[arc]]]
        return holding if self.masses[self.neighbors[arc]] <= holding else 0

    cdef bint _is_enclosure(self) noexcept nogil:
        cdef int64_t lacking = self.total, held
        cdef int v, arc
        for v in self.inside:
            lacking -= self.masses[v]
            self.best_hold[v] = self.total
        for v in self.inside:
            self.work += 10 + 6 * (self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                held = self._held(arc) - self.best_hold[self.neighbors[arc]]
                if held > 0 and lacking > 0:
                    lacking -= held
                    self.best_hold[self.neighbors[arc]] += held
        for v in self.inside:
            self.best_hold[v] = 0
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                self.best_hold[self.neighbors[arc]] = 0
        return lacking > 0

    cdef bint _lay_links(self, int centre, int size) except -1 nogil:
        """Among the `size` vertices nearest to `centre`; return whether they have a rim."""
        cdef int done = 0, v, u, arc
        cdef int64_t held
        self.ball.clear()
        self.links.clear()
        self.nodes.clear()
        self._add_vertex(centre)
        while done < min(size, <int>self.ball.size()):
            v = self.ball[done]
            self.nodes[2 * done + 1].thirst = self.masses[v]
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                if held := self._held(arc):
                    u = self.neighbors[arc]
                    if self.place[u] < 0:
                        self._add_vertex(u)
                    self._add_link(2 * done + 1, 2 * self.place[u], held)
                    self.best_hold[u] = max(self.best_hold[u], held)
            done += 1
        for v in self.ball:
            self._add_link(2 * self.place[v], 2 * self.place[v] + 1, self.best_hold[v])
            self.place[v], self.best_hold[v] = -1, 0
        self.work += 8 * self.links.size()
        return done < <int>self.ball.size()

    cdef inline int _add_vertex(self, int v) except -1 nogil:
        self.place[v] = self.ball.size()
        self.ball.push_back(v)
        self.nodes.push_back(Node(-1, -1, 0, 0, 0, 0))
        self.nodes.push_back(Node(-1, -1, 0, self.total, 0, 0))

    cdef inline int _add_link(self, int tail, int head, int64_t room) except -1 nogil:
        self.links.push_back(Link(head, self.nodes[tail].first_link, room))
        self.links.push_back(Link(tail, self.nodes[head].first_link, 0))
        self.nodes[tail].first_link = self.links.size() - 2
        self.nodes[head].first_link = self.links.size() - 1

    cdef bint _is_cut_off(self) except -1 nogil:
        """Dinic's algorithm. If less than all the mass gets out, leave the cut's side `inside`."""
        cdef int64_t lacking = self.total
        cdef int x
        while lacking and self._find_levels():
            lacking -= self._push(lacking)
        self.inside.clear()
        for x in self.queue:
            if x % 2:
                self.inside.push_back(self.ball[x // 2])
        return lacking > 0

    cdef bint _find_levels(self) except -1 nogil:
        """Return whether a thirsty node can be reached."""
        cdef size_t done = 0
        cdef bint is_thirsty = False
        cdef int x, i
        for x in range(<int>self.nodes.size()):
            self.nodes[x].level, self.nodes[x].next_link = -1, self.nodes[x].first_link
        self.nodes[1].level = 0
        self.queue.assign(1, 1)
        while done < self.queue.size():
            x = self.queue[done]
            done += 1
            is_thirsty |= self.nodes[x].thirst > 0
            i = self.nodes[x].first_link
            while i >= 0:
                if self.links[i].room and self.nodes[self.links[i].head].level < 0:
                    self.nodes[self.links[i].head].level = self.nodes[x].level + 1
                    self.queue.push_back(self.links[i].head)
                i = self.links[i].following
        self.work += 10 * self.links.size()
        return is_thirsty

    cdef int64_t _push(self, int64_t amount) except -1 nogil:
        """Depth first up the levels, where each node drinks what it can. Return what was drunk."""
        cdef Node* node = &self.nodes[1]
        cdef Link* link
        cdef int64_t drunk
        node.offered = node.left = amount
        self.queue.assign(1, 1)
        while True:
            drunk = min(node.left, node.thirst)
            node.thirst -= drunk
            node.left -= drunk
            if node.left and node.next_link >= 0:
                link = &self.links[node.next_link]
                if link.room and self.nodes[link.head].level == node.level + 1:
                    amount, node = min(node.left, link.room), &self.nodes[link.head]
                    node.offered = node.left = amount
                    self.queue.push_back(link.head)
                    self.work += 10
                else:
                    node.next_link = link.following
                continue
            drunk, amount = node.offered - node.left, node.left
            self.queue.pop_back()
            if self.queue.empty():
                return drunk
            node = &self.nodes[self.queue.back()]
            node.left -= drunk
            self.links[node.next_link].room -= drunk
            self.links[node.next_link ^ 1].room += drunk
            if amount:  # the node beyond can pass on no more
                node.next_link = self.links[node.next_link].following
