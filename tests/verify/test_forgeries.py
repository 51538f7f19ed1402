"""No edit of a certificate makes the checker accept a bound above the optimum."""

import copy
import random

import networkx as nx
import pytest

import nx_stc
from nx_stc import VerificationError
from tests.support.checker.forging import mutate
from tests.support.checker.proofs import resealed
from tests.support.harness import BOUNDS, array_graph, as_stored, bound_of

TIGHT = {
    "dual_pursuit": nx.tutte_graph(),
    "ring_pursuit": nx.tutte_graph(),
    "product": nx.grid_graph([5, 5], periodic=True),
}
EVIDENCE = {
    "dual_pursuit": ["rotation", "cells", "states"],
    "ring_pursuit": ["edges", "fuel", "cycle_sizes", "cycles", "fires", "cells", "states"],
    "product": ["coordinates", "profiles"],
}


def overclaimed(kind):
    """A result whose bound is one above the optimum, and whose tree is no better."""
    G, claims = as_stored(bound_of(array_graph(TIGHT[kind]), BOUNDS[kind]))
    tree = [(u, v, next(iter(G[u][v]))) for u, v in nx.dfs_edges(G, 0)]
    claims |= {"edges": tree, "upper": nx_stc.tree_congestion(G, tree), "optimal": False}
    nx_stc.verify(G, resealed(claims))
    claims["lower"] += 1
    assert claims["lower"] < claims["upper"]
    return G, claims


@pytest.mark.slow
@pytest.mark.parametrize("kind", TIGHT)
def test_mutated_evidence_never_proves_more_than_the_optimum(kind, examples):
    (G, original), rng = overclaimed(kind), random.Random(0)
    for _ in range(2 * examples):
        claims = copy.deepcopy(original)
        if kind == "ring_pursuit":
            claims["certificate"]["limit"] += rng.choice([0, 4])
        for _ in range(rng.randint(0, 4)):
            mutate(claims["certificate"][rng.choice(EVIDENCE[kind])], rng)
        with pytest.raises(VerificationError):
            nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize(
    ("kind", "forge", "message"),
    [
        ("dual_pursuit", lambda c: None, "the robber is caught"),
        ("dual_pursuit", lambda c: c["states"].clear(), "each cell needs a state"),
        ("ring_pursuit", lambda c: c.update(limit=c["limit"] + 4), "the robber is caught"),
        ("ring_pursuit", lambda c: c.update(fires=[3]), "do not generate"),
        ("ring_pursuit", lambda c: c.update(fuel=[40] * 69, limit=100), "proves the lower bound 3"),
        ("product", lambda c: c.update(profiles=[0, 2, 9, 9, 2, 0] * 2), "not concave"),
        ("product", lambda c: c.update(profiles=[0, 9, 9, 9, 9, 0] * 2), "lower bound 10"),
    ],
)
def test_each_forgery_fails_for_its_own_reason(kind, forge, message):
    G, claims = overclaimed(kind)
    forge(claims["certificate"])
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims))
