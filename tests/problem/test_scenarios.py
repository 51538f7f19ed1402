"""One tree for several sets of demands."""

import csv
import json
import random
from contextlib import nullcontext

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given

import igraph_backend
import nx_stc
from nx_stc._cli.main import main
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.solver import first_tree
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from tests.support.checker.proofs import resealed
from tests.support.harness import ROWS, solving_by
from tests.support.models import with_scenarios
from tests.support.results import through_json
from tests.support.strategies import array_graphs, blocks

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute")

SMALL = blocks(max_nodes=6) | array_graphs(max_nodes=7, max_edges=10, connected=False)
PATH, SHIFTS = (
    nx.path_graph("abc"),
    {"day": [("a", "c", 5)], "night": [("c", "b", 7), ("a", "b", 1)]},
)


@pytest.mark.parametrize("row", [None, "bonds", "subsets"])
@given(case=with_scenarios(SMALL, duplex=None))
def test_each_search_finds_the_optimum_of_all_trees(row, case):
    assume((optimum := case.optimum()) is not None)
    with solving_by(ROWS[row]) if row else nullcontext():
        result = nx_stc.solve(case.G, None, **case.keywords)
    assert result.lower == result.upper == float(optimum)
    assert case.congestion([key for *_, key in result.edges]) == optimum
    assert nx_stc.tree_congestion(case.G, result.edges, **case.keywords) == result.upper
    assert not nx_stc.is_stc_k(case.G, result.upper * 0.9999 - 1e-9, **case.keywords)
    stored = through_json(result)
    assert "scenarios given" in str(nx_stc.verify(case.G, stored, **case.keywords))
    assert through_json(nx_stc.Result.from_dict(case.G, stored)) == stored


@given(with_scenarios(SMALL, partition=False, duplex=None))
def test_floats_give_the_worst_case_too(case):
    assume(case.optimum() is not None)
    rng = random.Random(case.G.size())
    for demands in case.keywords["scenarios"]:
        demands[:] = [(u, v, amount * rng.random()) for u, v, amount in demands]
    result = nx_stc.solve(case.G, None, **case.keywords)
    assert result.lower == result.upper == pytest.approx(float(case.optimum()))
    assert "The tree has congestion" in str(nx_stc.verify(case.G, through_json(result)))


@pytest.mark.parametrize("name", ["cuts", "pairs", "routing", "spectrum", "centroid"])
@given(case=with_scenarios(blocks(max_nodes=6), duplex=None))
def test_each_bound_is_sound_and_checkable(name, case):
    assume((optimum := case.optimum()) is not None)
    with solving_by(ROWS[name]):
        result = nx_stc.solve(case.G, 0.02, workers=1, **case.keywords)
    assert result.lower <= float(optimum)
    assert nx_stc.verify(case.G, through_json(result)).lower_rechecked


@given(with_scenarios(array_graphs(max_nodes=14, max_edges=30), partition=False, duplex=None))
def test_the_annealer_keeps_the_true_loads_of_the_worst_cases(case):
    case.capacities = [1] * len(case.edges)
    problem = pose(case.G, Model.of(case.keywords | {"capacity": None}))
    annealer = Annealer(problem.graph, 1, np.ones(problem.graph.m))
    annealer.trunk_share = 0.3
    annealer.start(first_tree(objective_of(problem.graph), None)[0])
    for _ in range(5):
        annealer.anneal(50_000, 0.1 * annealer.best + 1, 1, 2, -1, Budget())
        tree = [key for *_, key in problem.edge_names(annealer.best_tree())]
        assert problem.scale.loads([annealer.best]) == [case.value(tree)]


@pytest.mark.parametrize("seed", range(8))
def test_the_exact_searches_agree_beyond_listing_all_trees(seed):
    G, rng, optima = nx.random_regular_graph(3, 12, seed=seed), random.Random(seed), set()
    cases = [[(*rng.sample(list(G), 2), rng.randint(1, 50)) for _ in range(20)] for _ in range(3)]
    for row in "bonds", "subsets":
        with solving_by(ROWS[row]):
            optima.add(nx_stc.spanning_tree_congestion(G, scenarios=cases, duplex=seed % 2 == 0))
    assert len(optima) == 1


def test_a_link_carries_its_own_worst_and_not_each_pair_s():
    assert list(nx_stc.edge_congestion(PATH, PATH, scenarios=SHIFTS).values()) == [5, 7]
    always = [("a", "c", 10)]
    assert nx_stc.tree_congestion(PATH, PATH, scenarios=SHIFTS, demands=always) == 17
    assert nx.spanning_tree_congestion(nx.path_graph(4), scenarios=np.ones((2, 4, 4), int)) == 8
    (result,) = nx_stc.solve_many([PATH], scenarios=SHIFTS, workers=1)
    assert result.upper == 7
    assert nx_stc.verify(PATH, result, strict=True)
    ring, cases = igraph.Graph.Ring(4), [[(0, 2, 3)], [(1, 3, 4)]]
    tree = igraph_backend.minimum_congestion_spanning_tree(ring, scenarios=cases)
    assert igraph_backend.tree_congestion(ring, tree, scenarios=cases) == 4


def test_a_result_holds_for_its_own_scenarios_in_any_order():
    result = nx_stc.solve(PATH, scenarios=SHIFTS)
    assert nx_stc.verify(PATH, result, scenarios=list(SHIFTS.values())[::-1])
    for other in {"scenarios": [SHIFTS["night"]]}, {"demands": SHIFTS["night"]}:
        with pytest.raises(nx_stc.VerificationError, match="other demands"):
            nx_stc.verify(PATH, result, **other)


def test_a_bound_may_use_the_demands_of_only_one_scenario():
    G, cases = nx.cycle_graph(6), [[(0, 3, 1)], [(0, 3, 5), (0, 1, 1), (1, 3, 1)]]
    with solving_by(ROWS["annealing"], ROWS["pairs"]):
        claims = through_json(nx_stc.solve(G, scenarios=cases))
    assert (claims["lower"], claims["certificate"]["scenario"]) == (6, 1)
    for forged in 0, 2, -1, True, [0, 1], None:
        certificate = claims["certificate"] | {"scenario": forged}
        with pytest.raises(nx_stc.VerificationError):
            nx_stc.verify(G, resealed(claims | {"certificate": certificate}))
    for change in {"scenarios": []}, {"scenarios": [[0, 5]]}, {"p": 2}:
        with pytest.raises(nx_stc.VerificationError):
            nx_stc.verify(G, resealed(claims | {"certificate": claims["certificate"] | change}))


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        ({"scenarios": []}, ValueError, "at least one"),
        ({"scenarios": PATH}, TypeError, "a list or a dict of demands"),
        ({"scenarios": [("a", "c", 5)]}, (TypeError, ValueError), "demand"),
        ({"scenarios": [[("a", "z", 5)]]}, ValueError, "'z'"),
        ({"scenarios": SHIFTS, "p": 2}, nx.NetworkXNotImplemented, "finite p"),
        ({"scenarios": SHIFTS, "method": "cp-sat"}, nx.NetworkXNotImplemented, "scenarios"),
    ],
)
def test_bad_scenarios_are_refused(model, error, message):
    with pytest.raises(error, match=message):
        nx_stc.solve(PATH, **model)


@pytest.mark.parametrize("is_one_file", [False, True])
def test_the_command_takes_several_files_or_a_column(is_one_file, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = {name: [f"{u},{v},{x}" for u, v, x in own] for name, own in SHIFTS.items()}
    files = {name: ["from,to,amount", *own] for name, own in rows.items()}
    files["all"] = ["shift,from,to,amount", *(f"{x},{y}" for x in rows for y in rows[x])]
    for name, lines in (files | {"links": ["from,to", "a,b", "b,c"]}).items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    flags = "all.csv --scenario shift" if is_one_file else "day.csv --demands night.csv"
    flags, night = ["--demands", *flags.split()], "night" if is_one_file else "night.csv"
    assert main(["solve", "links.csv", *flags, "--output", "tree.csv", "--report", "a.html"]) == 0
    assert f"carries 7, in the scenario {night}\n" in capsys.readouterr().out
    *_, row = csv.DictReader((tmp_path / "tree.csv").read_text().splitlines())
    assert (row["congestion"], row["scenario"]) == ("7", night)
    assert main(["solve", "links.csv", *flags, "--json"]) == 0
    (tmp_path / "result.json").write_text(capsys.readouterr().out)
    assert main(["verify", "links.csv", "result.json", *flags]) == 0
    assert main(["verify", "links.csv", "result.json", "--demands", "night.csv"]) == 1
    assert main(["decide", "links.csv", "-k", "6", *flags]) == 1
    assert main(["solve", "links.csv", *flags, "--certify"]) == 2


def test_a_batch_records_them(tmp_path, capsys):
    (graphs := tmp_path / "graphs.g6").write_bytes(nx.to_graph6_bytes(nx.path_graph(3)))
    (demands := tmp_path / "list.csv").write_text("hour,from,to,amount\n1,0,2,5\n2,0,2,3\n")
    assert main(["batch", str(graphs), "--demands", str(demands), "--scenario", "hour"]) == 0
    row = json.loads(capsys.readouterr().out)
    assert (row["upper"], len(row["options"]["scenarios"])) == (5, 2)
