"""The gap, the log, the edges left out, and --verbose."""

import json
import math
import pickle
import random
from itertools import pairwise

import igraph
import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc._cli.main import main
from nx_stc._core.search.log import Log
from nx_stc._problem import weights
from tests.support.harness import ROWS
from tests.support.models import cases
from tests.support.strategies import array_graphs, blocks, to_multigraph

HARD = nx.random_regular_graph(3, 400, seed=1)

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute 'c'")


def assert_sound_log(result):
    assert result.log[-1][1:3] == (result.lower, result.upper)
    for before, after in pairwise(result.log):
        assert before.seconds <= after.seconds
        assert before.lower <= after.lower <= after.upper <= before.upper
        assert before[1:3] != after[1:3]
    assert {row.strategy for row in result.log} <= {*ROWS, "first-tree", "merges", "bridges"}


@pytest.mark.parametrize("p", [math.inf, 1, 2])
@given(case=cases(array_graphs(connected=False), may_be_plain=True), gap=st.floats(0, 1))
def test_the_gap_is_met_by_true_bounds_and_every_row_of_the_log_is_true(p, case, gap):
    assume((optimum := case.optimum(p)) is not None)
    result = nx_stc.solve(case.G, None, p=p, gap=gap, **case.keywords)
    assert result.upper <= (1 + gap) * result.lower
    assert result.lower * (1 - 1e-10) <= optimum <= result.upper * (1 + 1e-10)
    assert_sound_log(result)
    nx_stc.verify(case.G, result)


@given(blocks(), st.floats(0, 0.5))
def test_coarsely_rounded_weights_still_meet_the_gap(graph, gap):
    G, rng = to_multigraph(graph), random.Random(graph.m)
    for *_, data in G.edges(data=True):
        data["w"] = rng.uniform(1, 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weights, "_LOAD_BITS", 9)
        result, whole = (nx_stc.solve(G, None, weight="w", gap=x) for x in (gap, None))
    assert result.upper <= (1 + gap) * result.lower or result.lower == whole.lower
    assert_sound_log(result)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("p", [math.inf, 1])
def test_a_gap_ends_a_search_that_has_no_proof_in_sight(p, workers):
    result = nx_stc.solve(HARD, None, p=p, gap=1.5, workers=workers)
    assert result.lower < result.upper <= 2.5 * result.lower
    assert_sound_log(result)


def test_it_stops_at_the_first_row_within_the_gap():
    *_, before, last = nx_stc.solve(HARD, None, gap=1.5).log
    assert before.upper > 2.5 * before.lower
    assert last._fields == ("seconds", "lower", "upper", "strategy")


@pytest.mark.parametrize("gap", [-0.1, math.nan, math.inf, "5%"])
def test_a_bad_gap_is_refused_at_once(gap):
    for call in nx_stc.solve, lambda G, gap: nx_stc.solve_many([G], gap=gap):
        with pytest.raises(ValueError, match="gap must be"):
            call(HARD, gap=gap)


def test_every_interface_takes_a_gap():
    results = [
        *nx_stc.solve_many([HARD], time_limit=None, gap=9, workers=1),
        *nx_stc.solve_many([HARD], time_limit=None, gap=9, workers=2),
        nx_stc.solve(HARD, None, gap=9, backend="stc_igraph"),
        igraph_backend.solve(igraph.Graph(list(HARD.edges)), None, gap=9),
    ]
    assert all(x.lower < x.upper <= 10 * x.lower and len(x.log) > 1 for x in results)


def test_the_log_names_the_strategies_and_is_not_stored():
    G = nx.petersen_graph()
    result = nx_stc.solve(G)
    assert [row[1:] for row in result.log] == [
        (0, 5, "first-tree"),
        (3, 5, "degree"),
        (5, 5, "small"),
    ]
    assert "log" not in (stored := result.to_dict())
    assert pickle.loads(pickle.dumps(result)).log == nx_stc.certify(G, result).log == result.log
    assert nx_stc.certify(G, stored).log == [(0, 5, 5, "stored")]


def test_a_long_log_is_thinned_but_keeps_its_ends():
    log = Log()
    for lower in range(10_001):
        log.improve(lower, 10**5, "any")
    assert 1000 <= len(log.rows) <= 2000
    assert (log.rows[0].lower, log.rows[-1].lower) == (0, 10_000)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_the_tree_and_the_edges_left_out_are_all_the_edges(kind):
    G = kind([*nx.petersen_graph().edges, (0, 1), (4, 4), (4, 4), (10, 11)])
    result = nx_stc.solve(G)
    assert sorted(result.edges + result.left_out) == sorted(G.edges)
    G.remove_edges_from(result.left_out)
    assert nx.utils.graphs_equal(G, result.tree)


def test_igraph_names_the_edges_left_out_by_id():
    result = igraph_backend.solve(igraph.Graph([(0, 0), (0, 1), (1, 2), (2, 0), (0, 1)]))
    assert sorted(result.edges + result.left_out) == [0, 1, 2, 3, 4]


@pytest.fixture
def hard_file(tmp_path):
    nx.write_edgelist(HARD, path := tmp_path / "hard.edges", data=False)
    return str(path)


def test_the_command_prints_the_log_and_the_shares_to_standard_error(hard_file, capsys):
    flags = "--gap", "1.5", "--time-limit", "inf", "--workers", "1"
    assert main(["solve", hard_file, *flags, "--verbose", "--json"]) == 0
    out, err = capsys.readouterr()
    rows, shares = (part.splitlines() for part in err.split("share of the work:\n"))
    stored = json.loads(out)
    assert rows[0].split() == ["seconds", "lower", "upper", "strategy"]
    assert rows[-1].split()[1:3] == [str(stored["lower"]), str(stored["upper"])]
    assert sum(float(line.split("%")[0]) for line in shares) == pytest.approx(100, abs=1)
    assert any(line.endswith("annealing") for line in shares)
    assert main(["solve", hard_file, *flags]) == 0
    assert "(within the gap)" in capsys.readouterr().out


def test_decide_can_be_watched_too(hard_file, capsys):
    assert main(["decide", hard_file, "-k", "2", "--verbose"]) == 1
    assert capsys.readouterr().err.splitlines()[-1].endswith("degree")


def test_batch_records_its_gap(hard_file, capsys):
    assert main(["batch", hard_file, "--gap", "9", "--time-limit", "inf", "--workers", "1"]) == 0
    row = json.loads(capsys.readouterr().out)
    assert row["lower"] < row["upper"] <= 10 * row["lower"]
    assert row["options"]["gap"] == 9
