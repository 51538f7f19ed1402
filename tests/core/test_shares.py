"""Who gets the work, when the solver has a strategy for bounds and a rival with the same share."""

from itertools import count, repeat

import networkx as nx
import pytest

from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.objective import Load
from nx_stc._core.search.log import Log
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.search.strategy import Strategy, work
from tests.support.harness import array_graph

TURN = 10**7
STC = 299  # of the complete graph on 300 vertices, whose first tree is a best one


def proving(values):
    def steps(problem):
        for value in values:
            problem.prove(Bound(value, "centroid"))
            yield TURN

    return steps


def turns_of(values, rivals_values, gives="bounds"):
    """Its number among the first 200 turns. The rival never fades."""
    budget, turns = Budget(), []

    class Turns(Log):
        def charge(self, strategy, work):
            turns.extend([strategy] * (work == TURN))
            if len(turns) == 200:
                budget.cancel()

    rows = [
        Strategy("tested", gives, proving(values), (Load,), patience=work(TURN)),
        Strategy("rival", "bounds", proving(rivals_values), (Load,)),
    ]
    graph = array_graph(nx.complete_graph(STC + 1))
    Solver(graph, Question(None, budget), rows, log=Turns()).run()
    return turns.count("tested")


def test_a_bound_that_keeps_rising_keeps_half_of_the_turns():
    assert turns_of(count(10), repeat(5)) == pytest.approx(100, abs=5)


def test_a_bound_that_stalls_gets_few_turns_but_never_starves():
    assert 5 <= turns_of(repeat(10), repeat(5)) <= 25


def test_a_bound_that_rises_far_behind_another_gets_few_turns():
    assert 2 <= turns_of(count(10), repeat(200)) <= 15


def test_a_bound_that_rises_again_gets_its_turns_back():
    assert turns_of((max(10, i) for i in count(2)), repeat(5)) > 40


def test_an_exact_search_keeps_its_turns_while_one_refutation_would_close_the_gap():
    assert turns_of(repeat(0), repeat(STC - 1), "proofs") > 80
    assert turns_of(repeat(0), repeat(STC // 2), "proofs") < 25
