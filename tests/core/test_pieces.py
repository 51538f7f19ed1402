"""A search that is cut into pieces, stopped anywhere or sent away, has the same answer."""

import json
import pickle
from concurrent.futures import Future
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_stc._core.search import limits, pieces
from nx_stc._core.search.limits import LimitSearch
from nx_stc._core.strategies.exact import nesting
from nx_stc._core.strategies.exact.bond_cover.attempt import BondAttempt
from nx_stc._core.strategies.exact.largest_part import listing, weighing
from nx_stc._core.strategies.exact.largest_part.attempt import LargestPartAttempt
from nx_stc._core.strategies.exact.largest_part.large_shores import LargeShoreLister
from tests.support import brute_force
from tests.support.harness import array_graph, close, new_problem
from tests.support.strategies import blocks


@pytest.fixture(autouse=True, scope="module")
def short_turns():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "NOTE_SECONDS", 0)
        patch.setattr(nesting, "_TURN", 0)
        patch.setattr(listing, "_TURN", 1000)
        for name in "_WORTH_SENDING", "_WORTH_SPLITTING":
            patch.setattr(pieces, name, 0)
        patch.setattr(pieces, "_SHORTEST_SHIFT", 30_000)
        yield


def shores(lister, steps=None):
    turns = iter(lambda: None if lister.finished else lister.next_shore(1)[1], None)
    return [shore for shore in islice(turns, steps) if shore]


@given(blocks(max_nodes=10), st.data())
def test_the_pieces_that_are_left_have_each_shore_that_is_left_once(graph, data):
    limit = data.draw(st.integers(0, int(graph.w1.sum())))
    parent = data.draw(st.sampled_from([None, 0]))
    terms = graph, np.ones(graph.n, np.int64), 2**graph.n - 1 - (parent == 0), parent, 1, limit
    found, waiting = [], [[]]
    while waiting:
        lister = LargeShoreLister(*terms, piece=waiting.pop())
        found += shores(lister, data.draw(st.integers(4, 12)))
        waiting += lister.pieces()
    assert sorted(found) == sorted(shores(LargeShoreLister(*terms)))


def run_with_restarts(graph, k, kind, turns):
    """Each run keeps only the notes of the last, as JSON. Return the last problem, and the runs."""
    notes = {}
    for runs in range(1, 10_000):
        problem = new_problem(graph, k)
        problem.notes = notes = json.loads(json.dumps(notes))
        for _ in islice(LimitSearch(problem, kind).steps(), int(turns * 1.1**runs)):
            pass
        if not problem.is_open:
            return problem, runs
    raise AssertionError("it never ends")


@pytest.mark.parametrize("kind", [LargestPartAttempt, BondAttempt])
@given(graph=blocks(max_nodes=9), turns=st.integers(1, 20), is_weighed=st.booleans())
def test_a_search_that_is_stopped_again_and_again_is_right(kind, graph, turns, is_weighed):
    optimum = brute_force.optimum(graph)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weighing, "_MOST_PASSES", 12 * is_weighed)
        assert run_with_restarts(graph, optimum, kind, turns)[0].upper == optimum
        assert run_with_restarts(graph, optimum - 1, kind, turns)[0].question.is_refuted


@pytest.mark.parametrize("passes", [0, 12])
def test_a_search_goes_on_where_it_was_stopped(passes, monkeypatch):
    monkeypatch.setattr(weighing, "_MOST_PASSES", passes)
    graph = array_graph(nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5))  # Tutte's 8-cage has stc 8
    whole = sum(1 for _ in LimitSearch(new_problem(graph, 7), LargestPartAttempt).steps())
    problem, runs = run_with_restarts(graph, 7, LargestPartAttempt, whole // 8)
    assert problem.question.is_refuted
    assert 2 < runs < 10


class Elsewhere:
    """It pickles all that it is sent, and fails after `most` shifts."""

    def __init__(self, most):
        self.left = most

    def __bool__(self):
        return self.left > 0

    def cores(self):
        return 3

    def submit(self, function, *arguments):
        future, self.left = Future(), self.left - 1
        future.set_result(function(*pickle.loads(pickle.dumps(arguments))) if self else None)
        return future

    def answer(self, future):
        return future.result()


@settings(max_examples=60)
@given(blocks(max_nodes=9), st.sampled_from([3, 10, 10**9]), st.booleans())
def test_a_cluster_gives_the_optimum_even_if_it_fails(graph, most, is_weighed):
    problem = new_problem(graph)
    problem.question.cluster = Elsewhere(most)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weighing, "_MOST_PASSES", 12 * is_weighed)
        close(problem, LimitSearch(problem, LargestPartAttempt).steps())
    assert problem.upper == problem.question.bound.value == brute_force.optimum(graph)


@pytest.mark.parametrize("seed", range(4))
def test_a_cluster_agrees_with_one_worker_beyond_brute_force(seed):
    graph = array_graph(nx.random_regular_graph(3, 40, seed=seed))
    problems = new_problem(graph), new_problem(graph)
    cluster = problems[0].question.cluster = Elsewhere(10**9)
    for problem, kind in zip(problems, (LargestPartAttempt, BondAttempt), strict=True):
        close(problem, LimitSearch(problem, kind).steps())
    assert len({x for problem in problems for x in (problem.upper, problem.question.goal)}) == 1
    assert cluster.left < 10**9 - 10
