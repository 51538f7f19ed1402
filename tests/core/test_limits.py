"""The choice of limits, with a method whose answers and costs are made up."""

from itertools import islice

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_stc._core.search.limits import Attempt, LimitSearch
from tests.support.harness import array_graph, new_problem

GRAPH = array_graph(nx.cycle_graph(3))


def search(optimum, upper, cost=lambda limit: 1000, reach=10**18, **options):
    """The problem when the search has ended, the limits that it tried, and its work."""
    problem, tried = new_problem(GRAPH), []
    problem.upper = upper

    class Oracle(Attempt):
        def steps(self):
            tried.append(self.limit)
            for _ in range(20):
                yield cost(self.limit) // 20
            if self.limit > reach:
                self.is_hopeless = True
            elif self.limit < optimum:
                problem.refute(self.limit)
                self.is_refuted = True
            else:  # the least helpful tree
                problem.offer(problem.tree, self.limit)
                self.is_met = True

    work = sum(islice(LimitSearch(problem, Oracle, **options).steps(), 10**5))
    return problem, tried, work


@given(st.integers(0, 60), st.integers(0, 60), st.integers(0, 10**10), st.booleans())
def test_it_closes_any_gap_whatever_the_attempts_cost(optimum, gap, seed, halves):
    def cost(limit):
        return 10 ** (hash((seed, limit)) % 12)

    problem, _, _ = search(optimum, optimum + gap, cost, halves=halves)
    assert problem.question.bound.value == problem.upper == optimum


@given(st.integers(1, 200), st.integers(0, 200), st.booleans())
def test_a_method_with_a_short_reach_gives_the_best_bound_within_it(optimum, reach, halves):
    problem, _, _ = search(optimum, optimum + 50, reach=reach, halves=halves)
    assert problem.question.bound.value == min(optimum, reach + 1)


def test_an_optimal_tree_that_is_cheap_to_prove_takes_one_attempt():
    assert search(10**9, 10**9)[1] == [10**9 - 1]


def test_halving_meets_an_optimal_tree_of_fine_weights_in_a_few_attempts():
    assert len(search(10**9, 10**9, halves=True)[1]) <= 8


@pytest.mark.parametrize("optimum", [30, 3000, 3 * 10**9])
def test_where_work_grows_exponentially_it_takes_a_few_times_the_last_refutation(optimum):
    def cost(limit):
        return int(10 ** (12 * (limit + 1) / optimum))

    problem, _, work = search(optimum, optimum, cost)
    assert not problem.is_open
    assert work < 3 * cost(optimum - 1)


@pytest.mark.parametrize("k", [None, 5])
def test_attempts_that_take_no_work_still_end_their_turns_and_the_search(k):
    problem = new_problem(GRAPH, k)
    problem.upper = 10

    class Instant(Attempt):
        def steps(self):
            problem.refute(self.limit)
            self.is_refuted = True
            yield from ()

    assert len(list(islice(LimitSearch(problem, Instant).steps(), 5))) == 1
    assert not problem.is_open
