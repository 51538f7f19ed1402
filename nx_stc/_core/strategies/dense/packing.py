"""Showing that small branches cannot hold all the vertices, whatever the centroid.

Give each vertex a mass, of either sign. A head *holds* at most the mass of the heaviest light set
that it is in, or 0 if it heads no branch. A vertex is no centroid if its neighbours hold less than
the mass of all other vertices. Where branches have two vertices, that is Hall's condition.

A linear program finds the masses that rule out one centroid, if any do. They mostly rule out many.
"""

from collections.abc import Generator

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Floats, Ids, Weights
from nx_stc._core.search.problem import Problem, Steps
from nx_stc._core.strategies.dense.matrix import weight_matrix
from nx_stc._core.strategies.dense.patterns import Classes, ever_finer_classes
from nx_stc._core.strategies.dense.sizes import Sizes

_UNIT, _FINEST_GAP = 2**30, 5000
_MOST_REUSED = 30  # sets of masses, from other limits


def packing_steps(problem: Problem) -> Steps:
    """Coarse classes find the limit by halving. Finer ones are dearer, and go on from there."""
    graph, weights = problem.graph, problem.shared(weight_matrix)
    sizes = Sizes(graph, weights)
    yield 100_000 + 30 * graph.n**2
    if sizes.largest(problem.limit) > sizes.hereditary:
        yield from sizes.add_eigenvalue()
    known, stride = [np.ones(graph.n, np.int64)], problem.upper
    for class_of in ever_finer_classes(graph, weights):
        classes, ceiling = Classes(graph, weights, class_of), problem.upper
        yield 100_000 + 10 * graph.n**2
        while (low := problem.question.goal) <= (high := min(ceiling - 1, problem.limit)):
            limit = min(low + stride - 1, (low + high) // 2)
            if high - low < low // _FINEST_GAP:  # only the last step is worth taking
                limit = high
                if limit < problem.limit:
                    break
            most_members, masses = sizes.largest(limit), None
            if most_members <= sizes.hereditary:
                patterns = yield from classes.patterns(limit, most_members)
                if patterns is not None:
                    masses = yield from Packing(problem, classes, patterns).refutation(known)
            if masses is None:
                ceiling = limit
            else:
                evidence = {"classes": class_of, "masses": masses, "eigenvalue": sizes.eigenvalue}
                problem.prove(Bound(limit + 1, "packing", graph.vertices(), evidence))
                stride *= 4
        stride = 1 + (problem.upper - problem.question.goal) // 16


class Packing:
    """Of the `patterns` that are light within one limit."""

    def __init__(self, problem: Problem, classes: Classes, patterns: Ids) -> None:
        self._problem, self._classes, self._patterns = problem, classes, patterns
        self._columns = np.ascontiguousarray(patterns.T)
        self._rows: set[tuple[int, int]] = set()  # of the program: a head's class, and a pattern
        self._pass = 20_000 + 6 * patterns.size
        self._noise = np.random.default_rng(0)

    def refutation(self, known: list[Weights]) -> Generator[int, None, Weights | None]:
        """Rows of masses by class that rule out every centroid. `known` keeps them by vertex."""
        classes, used, untried = self._classes, [], known[-_MOST_REUSED:]
        left, promise = np.arange(len(classes.class_of)), np.full(len(classes.class_of), np.inf)
        while len(left):
            root = int(left[promise.argmax()])
            if untried:
                masses = np.zeros(len(classes.sizes), np.int64)
                masses[classes.class_of] = untried.pop()
            elif (found := (yield from self._against(root))) is not None:
                known.append((masses := found)[classes.class_of])
            else:
                self._problem.promising_centres.append(root)
                return None
            spare = classes.neighbours[left] @ self._holdings(masses) - masses @ classes.sizes
            spare += masses[classes.class_of[left]]
            if not (stays := spare >= 0).all():
                used.append(masses)
            promise = np.minimum(promise, spare / np.abs(masses).max(initial=1))
            left, promise = left[stays], promise[stays]
            yield self._pass + len(left) * len(masses)
        return np.array(used)

    def _holdings(self, masses: Weights) -> Weights:
        """Also give the program the heaviest pattern of each class."""
        totals = np.r_[masses, 0][self._columns].sum(axis=0)
        held, heaviest = np.zeros(len(masses) + 1, np.int64), np.full(len(masses) + 1, -1)
        for column in self._columns:
            np.maximum.at(held, column, totals)
        for column in self._columns:
            ties = self._noise.permutation(np.flatnonzero(totals == held[column]))
            heaviest[column[ties]] = ties
        self._rows.update((c, p) for c, p in enumerate(heaviest[:-1].tolist()) if p >= 0)
        return held[:-1]

    def _against(self, root: int) -> Generator[int, None, Weights | None]:
        """The program knows only some patterns, and gets those that its masses make too heavy."""
        heads, needed = self._classes.neighbours[root], self._classes.sizes.copy()
        needed[self._classes.class_of[root]] -= 1
        while (shares := (yield from self._best_masses(heads, needed))) is not None:
            masses, before = np.rint(shares * _UNIT).astype(np.int64), len(self._rows)
            is_refuted = heads @ self._holdings(masses) < needed @ masses
            yield self._pass
            if is_refuted or len(self._rows) == before:
                return masses if is_refuted else None
        return None

    def _best_masses(self, heads: Weights, needed: Weights) -> Generator[int, None, Floats | None]:
        """The variables are the masses, a 0 for the patterns' filling, and the holdings."""
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        count, rows = len(heads), sorted(row for row in self._rows if heads[row[0]])
        own, patterns = np.array(rows, int).reshape(-1, 2).T
        columns = np.c_[self._patterns[patterns], count + 1 + own]
        signs = np.tile([1.0] * self._patterns.shape[1] + [-1.0], len(rows))
        places = np.repeat(np.arange(len(rows)), columns.shape[1]), columns.ravel()
        solved = linprog(
            np.r_[-needed, 0, heads],
            coo_array((signs, places), (len(rows), 2 * count + 1)),
            np.zeros(len(rows)),
            bounds=[(-1, 1)] * count + [(0, 0)] + [(0, None)] * count,
            options={"time_limit": self._problem.budget.seconds_left()},
        )
        yield 1_000_000 + (solved.nit + 50) * (len(rows) + count) * 30
        return solved.x[:count] if solved.success and solved.fun < -1e-6 else None
