"""The best tree within a few changes of the one in use."""

import math
import random
from contextlib import nullcontext
from itertools import islice

import igraph
import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import nx_stc
from nx_stc._cli.main import main
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.search.problem import Problem, Question
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.result import started
from tests.support.checker.proofs import resealed
from tests.support.harness import ROWS, solving_by
from tests.support.models import cases, with_changes, with_scenarios
from tests.support.results import through_json
from tests.support.strategies import array_graphs, blocks

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute")

SMALL = blocks(max_nodes=6) | array_graphs(max_nodes=8, max_edges=12, connected=False)
ANY_MODEL = cases(SMALL, duplex=None, may_be_plain=True) | with_scenarios(SMALL, duplex=None)
WHEEL, RIM = nx.wheel_graph(7), list(nx.path_graph(7).edges)


def keys(result):
    return [key for *_, key in result.edges]


@pytest.mark.parametrize("row", [None, "changes"])
@given(case=with_changes(ANY_MODEL))
def test_the_optimum_is_that_of_all_trees_within_the_limit(row, case):
    assume((optimum := case.optimum()) is not None)
    with solving_by(ROWS[row]) if row else nullcontext():
        result = nx_stc.solve(case.G, None, **case.keywords)
    assert result.lower == result.upper == float(optimum)
    assert case.congestion(keys(result)) == optimum
    stored = through_json(result)
    assert "Only trees count that replace" in str(nx_stc.verify(case.G, stored))
    assert through_json(nx_stc.Result.from_dict(case.G, stored)) == stored


@pytest.mark.parametrize("row", [None, "changes"])
@given(case=with_changes(cases(SMALL, may_be_plain=True)), p=st.sampled_from([1, 2, 3.5]))
def test_so_is_the_least_norm(row, case, p):
    assume((optimum := case.optimum(p)) is not None)
    with solving_by(ROWS[row]) if row else nullcontext():
        result = nx_stc.solve(case.G, None, p=p, **case.keywords)
    assert result.lower == result.upper == pytest.approx(optimum)
    assert case.congestion(keys(result), p) == pytest.approx(optimum)


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if row.needs != "block"])
@given(case=with_changes(ANY_MODEL), p=st.sampled_from([2, math.inf]))
def test_each_strategy_keeps_to_the_limit(name, case, p):
    p = math.inf if case.keywords.keys() & {"duplex", "scenarios"} else p
    assume((optimum := case.optimum(p)) is not None)
    with solving_by(ROWS[name]):
        result = nx_stc.solve(case.G, 0.01, p=p, workers=1, **case.keywords)
    assert result.lower <= optimum * (1 + 1e-9)
    assert result.upper == pytest.approx(float(case.congestion(keys(result), p)))


@pytest.mark.parametrize("seed", range(8))
def test_enough_changes_reach_the_best_of_all_trees(seed):
    G, rng = nx.random_regular_graph(3, 14, seed=seed), random.Random(seed)
    traffic = [[(*rng.sample(list(G), 2), rng.randint(1, 50)) for _ in range(20)] for _ in "ab"]
    model = {"scenarios": traffic, "duplex": seed % 2 == 0}
    with solving_by(ROWS["changes"]):
        result = nx_stc.solve(G, None, initial_tree=nx.dfs_edges(G), max_changes=8, **model)
    assert result.lower == result.upper == nx_stc.spanning_tree_congestion(G, **model)


def test_the_annealer_spends_its_changes_well():
    G = nx.random_regular_graph(4, 60, seed=1)
    start = {"initial_tree": list(nx.dfs_edges(G)), "max_changes": 2}
    optimum = nx_stc.solve(G, None, **start).upper
    problem = started(pose(G, Model(is_limited=True)), *start.values())
    search = Problem(problem.graph, problem.start, None, Question(None, Budget()))
    assert search.upper > optimum
    for _ in islice(ROWS["annealing"].steps(search), 2000):
        if search.upper == optimum:
            break
    assert search.upper == optimum


def test_a_failed_link_is_replaced_without_counting():
    G = nx.cycle_graph(5)
    G.add_edge(1, 2, status="excluded")
    start = {"initial_tree": nx.path_graph(5), "partition": "status"}
    result = nx_stc.solve(G, max_changes=0, **start)
    assert (result.optimal, result.left_out) == (True, [(1, 2)])
    with pytest.raises(nx.NetworkXError, match="excluded"):
        nx_stc.solve(G, **start)


def test_each_change_helps_a_wheel_and_igraph_takes_edge_ids():
    values = [nx_stc.solve(WHEEL, initial_tree=RIM, max_changes=k).upper for k in (0, 5)]
    assert values == [7, 3]
    G = igraph.Graph.from_networkx(WHEEL)
    assert nx_stc.solve(G, initial_tree=G.get_eids(RIM), max_changes=0).upper == 7


def test_a_stored_result_may_not_hide_a_change():
    claims = through_json(nx_stc.solve(WHEEL, initial_tree=RIM, max_changes=5))
    for change in (
        *({"max_changes": most} for most in (1, -1, 5.5, None)),
        {"initial_tree": [[0, 9]]},
        {"initial_tree": None},
    ):
        with pytest.raises(nx_stc.VerificationError):
            nx_stc.verify(WHEEL, resealed(claims | {"certificate": claims["certificate"] | change}))


def test_a_bound_among_few_trees_cannot_pass_for_a_bound_on_all():
    result = nx_stc.solve(WHEEL, initial_tree=RIM, max_changes=0)
    assert not nx_stc.verify(WHEEL, result)
    with pytest.raises(nx.NetworkXNotImplemented, match="limit on changes"):
        nx_stc.certify(WHEEL, result)
    assert nx_stc.solve(WHEEL, initial_tree=result).lower == 3


@pytest.mark.parametrize("most", [-1, 1.5, True, "2"])
def test_the_limit_is_a_whole_number_and_needs_a_tree(most):
    with pytest.raises(ValueError, match="max_changes must be"):
        nx_stc.solve(WHEEL, initial_tree=RIM, max_changes=most)
    with pytest.raises(ValueError, match="needs one"):
        nx_stc.solve(WHEEL, max_changes=1)


@pytest.mark.parametrize("name", ["now.edges", "now.csv", "now.graphml", "now.json", "result"])
def test_the_command_starts_from_any_tree_that_it_wrote(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(WHEEL, "wheel.edges", data=False)
    nx.write_edgelist(nx.Graph(RIM), "rim.edges", data=False)
    solve = ["solve", "wheel.edges", "--initial-tree"]
    saving = ["--json"] if name == "result" else ["--output", name]
    assert main([*solve, "rim.edges", "--max-changes", "0", *saving]) == 0
    (tmp_path / "result").write_text(capsys.readouterr().out)
    assert main([*solve, name, "--max-changes", "1", "--report", "report.html"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "congestion before: 7" in lines
    assert [x.count(" - ") for x in lines if x.startswith("links to switch")] == [1, 1]


@given(with_changes(ANY_MODEL))
def test_no_exchange_could_be_taken_back_for_nothing(case):
    assume((optimum := case.optimum()) is not None)
    tree = set(keys(nx_stc.solve(case.G, None, **case.keywords)))
    now = {key for *_, key in case.keywords["initial_tree"]}
    for other in map(set, case.trees()):
        if len(other - tree) == 1 and len(other & now) > len(tree & now):
            assert case.value(sorted(other)) > optimum
