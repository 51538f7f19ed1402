"""Stored scenarios and limits on changes that no honest solver would write."""

import networkx as nx
import pytest

import nx_stc
from nx_stc import VerificationError
from tests.support.checker.proofs import resealed

SQUARE = nx.cycle_graph(4)
DAY, NIGHT = [(0, 1, 5)], [(0, 2, 3)]


def test_a_tree_may_have_the_stated_changes_and_no_more():
    model = {"demands": [(0, 3, 5), (0, 1, 1), (1, 2, 9)], "max_changes": 1}
    claims = nx_stc.solve(SQUARE, initial_tree=nx.path_graph(4), **model).to_dict()
    assert nx_stc.verify(SQUARE, claims)
    claims["certificate"]["max_changes"] = 0
    with pytest.raises(VerificationError, match="too many changes"):
        nx_stc.verify(SQUARE, resealed(claims))
    claims["certificate"]["initial_tree"] = {}
    with pytest.raises(VerificationError, match="must be a list"):
        nx_stc.verify(SQUARE, resealed(claims))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"scenario": -2}, "the scenario must be"),
        ({"scenario": 2}, "the scenario must be"),
        ({"scenarios": []}, "scenarios is empty"),
        ({"scenarios": "ab"}, "the scenarios"),
        ({"scenarios": [[0, "ab"]]}, "a scenario"),
        ({"p": 2}, "cannot go with p"),
    ],
)
def test_spoilt_scenarios_are_refused(edit, message):
    claims = nx_stc.solve(SQUARE, scenarios=[DAY, NIGHT]).to_dict()
    assert nx_stc.verify(SQUARE, claims)
    claims["certificate"] |= edit
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(SQUARE, resealed(claims))


def test_a_result_answers_only_its_own_scenarios():
    result = nx_stc.solve(SQUARE, scenarios=[DAY, NIGHT])
    for same in [NIGHT, DAY], {"day": DAY, "night": NIGHT}:
        assert nx_stc.verify(SQUARE, result, scenarios=same)
    for other in [DAY], [DAY, [(0, 2, 4)]], {"both": DAY + NIGHT}:
        with pytest.raises(VerificationError, match="other demands"):
            nx_stc.verify(SQUARE, result, scenarios=other)


@pytest.mark.parametrize(
    ("scenarios", "error", "message"),
    [
        ([], VerificationError, "scenarios is empty"),
        ({}, VerificationError, "scenarios is empty"),
        (SQUARE, TypeError, "a list or a dict of demands"),
        ("day", TypeError, "a list or a dict of demands"),
    ],
)
def test_what_is_no_list_of_scenarios_is_refused(scenarios, error, message):
    result = nx_stc.solve(SQUARE, demands=DAY)
    with pytest.raises(error, match=message):
        nx_stc.verify(SQUARE, result, demands=DAY, scenarios=scenarios)
