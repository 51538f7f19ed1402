"""Confirming all that a replay believes: the invariants that its modules state."""

from itertools import pairwise

from nx_stc._verify.graph import components
from nx_stc._verify.proof.islands import IslandLemma
from nx_stc._verify.proof.lemmas import Lemma
from nx_stc._verify.proof.sides import INSIDE, OUTSIDE
from tests.support.checker.truth import members


def confirm(replay, truth):
    if replay.listing is not None:
        confirm_list(replay.listing, truth, is_open=replay.open is replay.listing)
    if replay.listing is not None and replay.open is replay.listing:
        confirm_flow(replay.listing.sides, truth)
    if isinstance(replay.open, Lemma):
        confirm_lemma_cases(replay.open, truth)
    for parent, region in replay.lemmas:
        assert not truth.ways_to_hang(parent, region), "a lemma is false"
    if isinstance(replay.open, IslandLemma):
        confirm_island_cases(replay.open, truth, replay.listing.limit)
    for root, region in replay.islands.known if replay.islands else ():
        assert not truth.layouts(root, region, replay.listing.limit), "an island lemma is false"
    if replay.clauses is not None:
        confirm_clauses(replay.clauses, truth)
    confirm_family(replay, truth)
    for orbit in components(replay.images):
        may_be_centroid = {bool(truth.ways_to_hang(v, truth.everything ^ 1 << v)) for v in orbit}
        masses = {truth.mass[1 << v] for v in orbit}
        assert len(may_be_centroid) == len(masses) == 1, "the vertices of an orbit differ"
    assert not (truth.solutions and replay.is_refuted()), "a kernel with a solution is refuted"


def confirm_list(listing, truth, is_open):
    sides = listing.sides
    assumed = [(v, sides.of[v] == INSIDE, is_flipped) for v, is_flipped, *_ in sides.assumptions]
    barred = sum(1 << v for v, side in enumerate(sides.of) if side == OUTSIDE)
    barred &= ~sum(1 << v for v, *_ in assumed)
    for X in truth.shores:
        if X & ~listing.region or truth.size[X] < listing.floor or truth.cut[X] > listing.limit:
            continue
        parents = {v for e in truth.crossing[X] for v in truth.edges[e][:2] if not X >> v & 1}
        shore = X, truth.cut[X], min(truth.crossing[X] & truth.fixed, default=None)
        if all(shore in listing.beside[v] for v in parents if listing.parent in (None, v)):
            continue
        inside = X ^ truth.everything if X & barred else X
        clashes = [
            is_flipped for v, is_inside, is_flipped in assumed if inside >> v & 1 != is_inside
        ]
        assert is_open, "a list lacks a shore"
        assert clashes[:1] != [True], "a list has passed over a shore"


def confirm_flow(sides, truth):
    assert min(sides.residual) >= 0, "an arc is overfilled"
    inside, outside = (
        sum(1 << v for v, own in enumerate(sides.of) if own == side) for side in (INSIDE, OUTSIDE)
    )
    assert (sides.sizes[INSIDE], sides.sizes[OUTSIDE]) == (truth.size[inside], truth.size[outside])
    assert sides.inside_mass == truth.mass[inside]
    for X in range(1 << truth.n):
        if X & inside == inside and not X & outside:
            leaving = (2 * e + (X >> truth.edges[e][1] & 1) for e in truth.crossing[X])
            assert sides.flow + sum(sides.residual[arc] for arc in leaving) == truth.edge_cut[X]
            assert sides.included <= len(truth.crossing[X] & truth.fixed)


def confirm_lemma_cases(lemma, truth):
    tried = [before.region ^ case.region for before, case in pairwise(lemma.cases)]

    def is_open_in(depth, way):
        candidates, taken = lemma.cases[depth].candidates, set(tried[:depth])
        return taken <= way and all(
            truth.size[X] < lemma.floor
            or set(truth.roots(lemma.parent, X)) <= {*candidates.get(X, ())}
            for X in way - taken
        )

    for way in truth.ways_to_hang(lemma.parent, lemma.region):
        depths = range(len(lemma.cases))
        assert any(is_open_in(depth, way) for depth in depths), "a lemma has lost a way to hang"


def confirm_island_cases(lemma, truth, limit):
    for island, parts in truth.layouts(lemma.root, lemma.region, limit):
        assert any(
            case.anchors | island == island
            and not island & ~case.rest
            and all(X & case.rest in (0, X) for _, X in parts)
            and parts.isdisjoint(case.tried)
            for case in lemma.cases
        ), "an island lemma has lost a layout"


def confirm_clauses(clauses, truth):
    formula = clauses.formula
    assert not (formula.is_refuted and truth.solutions), "the empty clause is false"
    kept = {frozenset(clause) for watched in formula.watchers.values() for clause in watched}
    for tree in truth.solutions[:: 1 + len(truth.solutions) // 40]:
        values = [e in tree for e in range(len(truth.edges) + len(truth.traffic))]
        values += [tree.get(e, 0) >> v & 1 for e in clauses.first_variable for v in range(truth.n)]
        true = {2 * x + (not value) for x, value in enumerate(values)}
        assert formula.true <= true, "a literal is false"
        assert not any(map(true.isdisjoint, kept)), "a clause is false"


def confirm_family(replay, truth):
    family = replay.family
    for X, arcs in family.branches[-1:]:
        assert sorted(arcs) == sorted(
            2 * e + (X >> truth.edges[e][1] & 1) for e in truth.crossing[X]
        )
    for parent, sets in enumerate(family.at):
        assert not any(parent in members(X) for X in sets)
        if replay.is_closed:
            subtrees = {X for X in truth.sides if truth.is_subtree(parent, X)}
            assert subtrees <= sets.keys(), "a closed family lacks a subtree"
