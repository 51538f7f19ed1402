"""A writer of proofs that has no idea what it is doing, and keeps what the checker lets through.

It proposes steps that look plausible in the checker's state, so that it gets deep into a proof, and
tries to close a case before it tries to split one. Any word may be swapped for a wild one.
"""

import pickle
import random
from collections import Counter
from itertools import chain, repeat

import networkx as nx

from nx_stc import VerificationError
from nx_stc._verify.limits import Meter
from nx_stc._verify.proof import words as steps
from nx_stc._verify.proof.islands import IslandLemma
from nx_stc._verify.proof.kernel import Kernel
from nx_stc._verify.proof.lemmas import Lemma
from nx_stc._verify.proof.listing import Listing
from nx_stc._verify.proof.replay import Replay
from nx_stc._verify.proof.sides import FREE, INSIDE, OUTSIDE
from nx_stc._verify.proof.words import Words
from tests.support.checker.beliefs import confirm
from tests.support.checker.proofs import as_set
from tests.support.checker.truth import Truth, members, subsets, trees_of

LARGEST = 2**32 - 1
ATTEMPTS = {"lemmas": 1200, "islands": 600, "clauses": 400, "family": 150}
SYMMETRIC = [
    nx.cycle_graph(5),
    nx.complete_graph(4),
    nx.wheel_graph(6),
    nx.complete_bipartite_graph(2, 3),
    nx.complete_bipartite_graph(3, 3),
    nx.circular_ladder_graph(3),
    nx.cubical_graph(),
]


def random_kernel(rng, is_duplex=False):
    """Its rooms are such that it barely has a solution, or barely has none."""
    if rng.random() < 0.2:
        G = rng.choice(SYMMETRIC)
    else:
        G = nx.random_labeled_tree(rng.choice([2, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 8]), seed=rng)
        G.add_edges_from(rng.sample(list(G), 2) for _ in range(rng.randint(1, 8)))
    n = len(G)
    weights = rng.choice([[1], [1], [0, 1, 2], [1, 2, 3, 4], [1, 2**31, 2**33]])
    edges = [[*rng.sample(edge, 2), rng.choice(weights), 0, 0] for edge in G.edges]
    rng.shuffle(edges)
    evidence = {"size": n, "edges": edges, "traffic": []}
    if is_duplex or rng.random() < 0.25:
        pairs = (rng.sample(range(n), 2) for _ in range(rng.randint(1, n)))
        evidence["traffic"] = [[*pair, rng.choice([0, *weights])] for pair in pairs]
    if rng.random() < 0.25:
        evidence["masses"] = rng.choices(rng.choice([[1, 2], [1, 2, 5], [1, LARGEST]]), k=n)
    for edge in edges if rng.random() < 0.2 else ():
        edge[4] = int(rng.random() < 0.25)
    surcharges = rng.choices(rng.choice([[0], [0], [0, 0, 1], [0, 1, 2, 3], [0, 4]]), k=len(edges))
    rows = edges + evidence["traffic"]
    cuts = [sum(x for u, v, x, *_ in rows if (X >> u ^ X >> v) & 1) for X in range(1 << n)]
    for X in range(1 << n if is_duplex else 0):
        cuts[X] += abs(sum(x * ((X >> u & 1) - (X >> v & 1)) for u, v, x in evidence["traffic"]))
    loads = (max(cuts[X] + surcharges[e] for e, X in tree.items()) for tree in trees_of(n, edges))
    limit = min(loads) + rng.choice([-1, -1, 0, 0, 0, 1, 3])
    for edge, surcharge in zip(edges, surcharges, strict=True):
        edge[3] = max(-1, limit - surcharge) if rng.random() < 0.97 else -1
    return evidence


class SharedKernel(Kernel):
    """It never changes, so a saved state need not copy it."""

    current = None

    def __reduce__(self):
        return getattr, (SharedKernel, "current")


class Writer:
    """`accepted` counts the steps that passed, by what was open and their number."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.evidence = random_kernel(rng, is_duplex := seed % 8 == 7)
        self.truth, kernel = Truth(self.evidence, is_duplex), SharedKernel(self.evidence, is_duplex)
        self.replay = Replay(kernel, Meter(kernel.pass_work))
        self.n, self.m = kernel.n, len(kernel.edges)
        self.system = rng.choice(["lemmas"] * 4 + ["islands", "clauses", "family"])
        self.wildness = rng.choice([0, 0.02, 0.1])
        self.accepted, self.words = Counter(), []

    def write(self):
        """Raise AssertionError if the checker comes to believe anything false."""
        SharedKernel.current = self.replay.kernel
        saved = pickle.dumps(self.replay)
        attempts = ATTEMPTS[self.system]
        while attempts > 0:
            attempts -= 0.25 if isinstance(self.replay.open, Listing) else 1  # lists are long
            if isinstance(self.replay.open, Lemma | IslandLemma) and self.rng.random() < 0.15:
                self.replay.open = None  # a false lemma would never be left
                saved = pickle.dumps(self.replay)
            context, taken = type(self.replay.open).__name__, []
            proposal = chain(map(self.maybe_wild, self.propose()), map(self.word, repeat(self.n)))
            words = Words((taken.append(x % 2**32) or taken[-1] for x in proposal), self.n)
            try:
                self.replay.replay(words.take(), words)
            except VerificationError:
                self.replay = pickle.loads(saved)
                continue
            self.words += taken
            self.accepted[context, taken[0]] += 1
            confirm(self.replay, self.truth)
            if self.replay.open is None and self.replay.is_refuted():
                self.accepted["refuted", self.system] += 1
                return
            saved = pickle.dumps(self.replay)

    def word(self, largest):
        """Up to `largest` as a rule, where the ends are likely; but it may be any."""
        rng, within = self.rng, self.rng.randint(0, max(0, largest))
        wild = rng.choice([largest + 1, LARGEST, 2**31, 2**31 - 1, rng.getrandbits(32)])
        return rng.choice([0, 1, largest, within, within, within, within, wild])

    def maybe_wild(self, word):
        if self.rng.random() >= self.wildness:
            return word
        return self.rng.choice([word + 1, word - 1, self.word(self.n), self.word(steps.PARAMETRIC)])

    def vertex(self):
        return self.word(self.n - 1)

    def vertices(self, *likely):
        """A set: one of those given, as a rule."""
        rng, everything = self.rng, self.truth.everything
        if likely and rng.random() < 0.8:
            return rng.choice(likely)
        return rng.choice(
            [0, everything, 1 << rng.randrange(self.n), *[rng.getrandbits(self.n)] * 5]
        )

    def propose(self):
        proposers = {Listing: self.list_step, Lemma: self.lemma_step, IslandLemma: self.island_step}
        if (opened := self.replay.open) is not None:
            return proposers[type(opened)](opened)
        return getattr(
            self, self.system if self.rng.random() < 0.97 else self.rng.choice(list(ATTEMPTS))
        )()

    def new_list(self, is_mirrored):
        rng, n, truth = self.rng, self.n, self.truth
        widest = truth.rooms.index(max(truth.rooms))
        edge = widest if self.system == "lemmas" and rng.random() < 0.8 else self.word(self.m - 1)
        if is_mirrored and rng.random() < 0.8:
            return [steps.LIST, 1, 1, edge, n, *as_set(truth.everything ^ 1 << rng.randrange(n))]
        floor = rng.choice([0, 1, 1, self.word(3), self.word(truth.size[-1] // 2)])
        parent = rng.choice([n, self.word(n)])
        region = self.vertices(truth.everything, truth.everything & ~(1 << parent % (n + 1)))
        return [steps.LIST, is_mirrored, floor, edge, parent, *as_set(region)]

    def lemmas(self):
        rng, listing = self.rng, self.replay.listing
        if rng.random() < 0.04:
            return [steps.SYMMETRY, *self.symmetry()]
        if listing is None or rng.random() < 0.03:
            return self.new_list(int(rng.random() < 0.3))
        parent = self.vertex() if listing.parent is None or rng.random() < 0.1 else listing.parent
        whole = listing.region & ~(1 << parent % self.n)
        X, Y = rng.choices([X for X, *_ in listing.beside[parent % self.n]] or [0], k=2)
        hanging = [R for R in subsets(whole) if self.truth.ways_to_hang(parent % self.n, R)] or [0]
        likely = whole, X, X | Y, whole & ~X, whole & X & ~Y, *rng.choices(hanging, k=4)
        return [steps.LEMMA, parent, *as_set(self.vertices(*likely))]

    def symmetry(self):
        """Of the bare graph as a rule, whatever its weights."""
        G = nx.Graph(edge[:2] for edge in self.truth.edges)
        images = [
            image for image, _ in zip(nx.vf2pp_all_isomorphisms(G, G), range(12), strict=False)
        ]
        if self.rng.random() < 0.2:
            return self.rng.choices(range(self.n), k=self.n)
        return list(map(self.rng.choice(images).get, range(self.n)))

    def list_step(self, listing):
        rng, of = self.rng, listing.sides.of
        free = [v for v in range(self.n) if of[v] == FREE]
        if not free and rng.random() < 0.7:
            return [rng.choice([steps.HEAVY, steps.ENCLOSED, steps.ENCLOSED]), self.vertex()]
        step = rng.choice([*range(steps.ASSUME_INSIDE, steps.PACKING + 1), steps.PARAMETRIC])
        if step in (steps.ASSUME_INSIDE, steps.ASSUME_OUTSIDE):
            return [step, rng.choice(free) if free and rng.random() < 0.9 else self.vertex()]
        if step == steps.PATH and listing.sides.assumptions:
            v, choices = listing.sides.assumptions[-1].vertex, []
            for _ in range(self.n + 1):
                choices.append(rng.randrange(len(self.truth.links(v))))
                _, v = self.truth.links(v)[choices[-1]]
            return [step, *choices]
        side = rng.choice([INSIDE, OUTSIDE])
        if step == steps.PACKING:
            return [step, side, *(self.word(len(self.truth.links(v)) - 1) for v in free)]
        return (
            [step, side, *self.parametric(listing.sides, side)]
            if step == steps.PARAMETRIC
            else [step]
        )

    def parametric(self, sides, side):
        rng, of = self.rng, sides.of
        shift = rng.choice([0, 0, 0, 0, 1, 2, -1, -30, 64, -64, 65])
        price = rng.choice([self.word(3), self.word(max(sides.residual) % LARGEST)])
        amounts = []
        for v in (v for v in range(self.n) if of[v] == FREE):
            for e, u in self.truth.links(v):
                if of[u] == side or (of[u] == FREE and u > v):
                    arc = 2 * e + (self.truth.edges[e][1] == v) ^ (side == INSIDE)
                    most, least = (int(sides.residual[a] * 2**shift) for a in (arc, arc ^ 1))
                    likely = [most] * 6 if of[u] == side else [0, 0, 1, -1, most, -least]
                    amounts.append(rng.choice([*likely * 4, most + 1, -least - 1, least, -most]))
        return [shift, price, *amounts]

    def lemma_step(self, lemma):
        rng, case = self.rng, lemma.cases[-1]
        step = rng.choice(
            [steps.END, steps.END, steps.TRY, steps.DROP] * 2 + [steps.COUNT, steps.PRICES]
        )
        if step == steps.PRICES:
            prices = rng.choice([[0, 1], [-1, 0, 1, 2], [1, 1, 2, -(2**31), 2**31 - 1]])
            return [step, *rng.choices(prices, k=self.n)]
        return [step, *as_set(self.vertices(*case.candidates))]

    def islands(self):
        if self.replay.listing is None or self.rng.random() < 0.03:
            return self.new_list(int(self.rng.random() < 0.9))
        region = self.vertices(self.truth.everything, self.vertices(*sorted(self.truth.sides)))
        return [
            steps.ISLAND,
            self.rng.choice([*members(region) * 3, self.vertex()]),
            *as_set(region),
        ]

    def island_step(self, lemma):
        rng, ways = self.rng, self.replay.islands.ways
        if rng.random() < 0.8:
            return [steps.END, self.vertex()]
        fitting = [way for way in ways if not way[2] & ~lemma.cases[-1].rest] or ways
        outer, _, part = rng.choice(fitting) if fitting else (0, 0, 0)
        return [steps.TRY, rng.choice([outer] * 5 + [self.vertex()]), *as_set(self.vertices(part))]

    def clauses(self):
        rng, links = self.rng, self.truth.edges + self.truth.traffic
        watched = list(self.replay.clauses.first_variable) if self.replay.clauses else []
        step = rng.choice([steps.WATCH, steps.SPAN, *[steps.OVERLOAD, steps.LEARN] * 3])
        if step == steps.SPAN:
            return [step, *as_set(self.vertices())]
        if step == steps.LEARN:
            largest = 2 * rng.choice([len(links), len(links) + self.n * len(watched)]) - 1
            return [step, size := self.word(3), *(self.word(largest) for _ in range(min(size, 5)))]
        if step == steps.WATCH or not watched:
            return [step, self.word(self.m - 1)]
        proposal = [step, rng.choice(watched)]
        inside = self.vertices() if rng.random() < 0.7 else None  # paths out of one set add up
        crossing = [
            f for f, (u, v, *_) in enumerate(links) if inside and (inside >> u ^ inside >> v) & 1
        ]
        for f in rng.sample(crossing, len(crossing)):
            proposal += [next(v for v in links[f][:2] if not inside >> v & 1), 1, f]
        for _ in range(6):
            v = rng.randrange(self.n)
            proposal += [v, length := rng.choice([1, 1, 2, 3, self.word(self.n - 1)])]
            for _ in range(min(length, self.n)):
                proposal.append(rng.choice([f for f, link in enumerate(links) if v in link[:2]]))
                v ^= links[proposal[-1]][0] ^ links[proposal[-1]][1]
        return proposal

    def family(self):
        rng, family, truth = self.rng, self.replay.family, self.truth
        if rng.random() < 0.3:
            return [steps.CLOSED]
        number = {X: i for i, (X, _) in enumerate(family.branches)}
        for _ in range(30):  # as a rule, a union that the family still lacks
            root = rng.randrange(self.n)
            (e, parent), union, parts = rng.choice(truth.links(root)), 1 << root, []
            for X in rng.sample(list(family.at[root]), rng.randint(0, len(family.at[root]))):
                if not X & (union | 1 << parent) or rng.random() < 0.02:
                    union |= X
                    parts.append(number[X])
            is_lacking = truth.edge_cut[union] <= truth.rooms[e] and union not in family.at[parent]
            if is_lacking or rng.random() < 0.002:
                return [steps.BRANCH, root, parent, len(parts), *parts]
        return [steps.CLOSED]
