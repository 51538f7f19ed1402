import sys

import networkx as nx
import pytest

import nx_stc

PLUGIN = """
answer = None
def solve(n, edges, weights, tree_weights, **options):
    return answer
"""


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    (tmp_path / "my_solver.py").write_text(PLUGIN)
    info = tmp_path / "my_solver-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: my_solver\nVersion: 1.0\n")
    points = "[nx_stc.solvers]\nmine = my_solver:solve\nbroken = no_such_module:solve\n"
    (info / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path)
    yield __import__("my_solver")
    del sys.modules["my_solver"]


def test_a_plugin_is_found_by_name_and_credited(plugin):
    plugin.answer = [0, 1, 2], 3
    G = nx.complete_graph(4)
    result = nx_stc.solve(G, method="mine")
    assert (result.upper, result.optimal) == (3, True)
    assert "'mine'" in result.reason
    assert not nx_stc.verify(G, result).lower_rechecked


def test_an_unproved_tree_is_no_exact_answer(plugin):
    plugin.answer = [0, 1, 2], 0
    with pytest.raises(nx_stc.TimeLimitExceeded):
        nx_stc.spanning_tree_congestion(nx.complete_graph(4), method="mine")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (([0, 1, 3], 0), "cycle"),
        (([0, 1], 0), "not 3 edge ids"),
        (([0, 1, -1], 0), "out of range"),
        (([0, 1, 2], 4), "lower bound 4"),
        ((None, 2.5), "not an integer"),
        (3, "instead of"),
    ],
)
def test_a_wrong_answer_is_caught(plugin, answer, message):
    plugin.answer = answer
    with pytest.raises(nx.NetworkXAlgorithmError, match=f"'mine' returned .*{message}"):
        nx_stc.solve(nx.complete_graph(4), method="mine")


def test_a_broken_plugin_breaks_only_calls_that_name_it(plugin):
    with pytest.raises(ImportError, match="'broken' could not be loaded"):
        nx_stc.solve(nx.complete_graph(4), method="broken")
    assert nx_stc.spanning_tree_congestion(nx.complete_graph(4)) == 3


@pytest.mark.parametrize("text", [b"loose\n", b"[a]\nx = y:z\n[a]\n", b"[a]\nx\n", b"\xff\xfe"])
def test_another_packages_malformed_entry_points_break_nothing(plugin, tmp_path, text):
    (info := tmp_path / "a_stranger-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: a_stranger\nVersion: 1.0\n")
    (info / "entry_points.txt").write_bytes(text)
    plugin.answer = [0, 1, 2], 3
    assert nx_stc.spanning_tree_congestion(nx.complete_graph(4), method="mine") == 3


@pytest.mark.parametrize("model", [{"demands": {(0, 1): 1}}, {"capacity": "c"}, {"partition": "p"}])
def test_a_plugin_that_does_not_know_the_model_is_not_asked(plugin, model):
    G = nx.complete_graph(4)
    G[0][1].update(c=1, p="open")
    with pytest.raises(nx.NetworkXNotImplemented, match="'mine' does not take capacity"):
        nx_stc.solve(G, method="mine", **model)
