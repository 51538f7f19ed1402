"""Stored scenarios and limits on changes that no honest solver would write."""

import networkx as nx
import pytest

import nx_stc
from nx_stc import VerificationError
from tests.support.checker.proofs import resealed

SQUARE = nx.cycle_graph(4)


def test_a_tree_may_have_the_stated_changes_and_no_more():
    model = {"demands": [(0, 3, 5), (0, 1, 1), (1, 2, 9)], "max_changes": 1}
    claims = nx_stc.solve(SQUARE, initial_tree=nx.path_graph(4), **model).to_dict()
    assert nx_stc.verify(SQUARE, claims)
    claims["certificate"]["max_changes"] = 0
    with pytest.raises(VerificationError, match="too many changes"):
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
    claims = nx_stc.solve(SQUARE, scenarios=[[(0, 1, 5)], [(0, 2, 3)]]).to_dict()
    assert nx_stc.verify(SQUARE, claims)
    claims["certificate"] |= edit
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(SQUARE, resealed(claims))
