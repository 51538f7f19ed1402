"""The exact searches, one at a time."""

import numpy as np

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.strategies.exact.bond_cover.attempt import BondAttempt
from nx_stc._core.strategies.exact.bond_cover.bonds import BondLister
from nx_stc._core.strategies.exact.bond_cover.catalogue import Catalogue
from nx_stc._core.strategies.exact.bond_cover.cover import CoverSearch
from nx_stc._core.strategies.exact.clause_learning.descent import clause_steps
from nx_stc._core.strategies.exact.subsets.filling import subset_steps
from tests.support.harness import steps_of

FOREVER = 10**15


def bond_search(problem, workers=1):
    shared = LimitSearch(problem, BondAttempt)
    return [shared.steps() for _ in range(workers)]


STRATEGIES = {
    "bonds": bond_search,
    "clauses": lambda problem: [clause_steps(problem)],
    "subsets": lambda problem: [subset_steps(problem)],
}
WITHOUT_DEMANDS = STRATEGIES | {
    "largest part": lambda problem: [steps_of("largest-part", problem)],
    "growth": lambda problem: [steps_of("growth", problem)],
}


def catalogue_of(graph, limit):
    catalogue, order = Catalogue(graph, 0), np.arange(graph.n, dtype=np.int32)
    BondLister(graph, order, iter(range(1, graph.n)), limit).run(FOREVER, catalogue, Budget())
    return catalogue


def covered(graph, limit, patience):
    centroids = iter(range(graph.n))
    cover = CoverSearch(catalogue_of(graph, limit), centroids, limit, 2**30, patience)
    cover.run(FOREVER, Budget())
    assert cover.finished
    return cover.tree
