"""Witnesses, and runs that go on from a result, from a checkpoint or on a cluster."""

import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import igraph
import networkx as nx
import pytest
from hypothesis import assume, given, settings

import igraph_backend
import nx_stc
from nx_stc._cli.main import main
from nx_stc._core.search import pieces
from nx_stc._verify.format import seal
from tests.support.models import cases
from tests.support.strategies import array_graphs

DATA = Path(__file__).parents[1] / "data"
PETERSEN = nx.petersen_graph()
CUBIC = nx.random_regular_graph(3, 140, seed=1)  # its stc is 18, after a few seconds


@settings(max_examples=40)
@given(cases(array_graphs(max_nodes=7, max_edges=11), may_be_plain=True))
def test_either_answer_has_a_witness(case):
    assume((optimum := case.optimum()) is not None and 0 < optimum < float("inf"))
    assert nx_stc.solve(case.G, k=optimum, **case.keywords).upper == pytest.approx(float(optimum))
    no = nx_stc.solve(case.G, k=optimum * 0.999, **case.keywords)
    assert no.lower > optimum * 0.999
    assert nx_stc.verify(case.G, nx_stc.certify(case.G, no))


def test_an_easy_question_about_a_hard_graph_ends_without_the_optimum():
    G = nx.random_regular_graph(3, 400, seed=1)
    yes, no = nx_stc.solve(G, None, k=70), nx_stc.solve(G, None, k=10)
    assert yes.lower < yes.upper <= 70
    assert 10 < no.lower < no.upper


@settings(max_examples=40)
@given(cases(array_graphs(max_nodes=7, max_edges=11), may_be_plain=True))
def test_a_result_or_a_checkpoint_brings_both_bounds_in_any_model(tmp_path_factory, case):
    assume(case.optimum() is not None)
    path = tmp_path_factory.mktemp("run") / "checkpoint"
    first = nx_stc.solve(case.G, checkpoint=path, **case.keywords)
    stored = json.loads(json.dumps(first.to_dict()))
    for source in {"initial_tree": first}, {"initial_tree": stored}, {"checkpoint": path}:
        again = nx_stc.solve(case.G, 0, **source, **case.keywords)
        assert (again.lower, again.upper) == (first.lower, first.upper)
        assert bool(nx_stc.verify(case.G, again)) >= bool(nx_stc.verify(case.G, first))


@pytest.mark.parametrize("p", [1, 2.5])
def test_a_norm_keeps_its_bound_too(p):
    first = nx_stc.solve(PETERSEN, p=p)
    assert nx_stc.solve(PETERSEN, 0, p=p, initial_tree=first).optimal
    assert not nx_stc.is_stc_k(PETERSEN, first.upper * 0.99, p=p, initial_tree=first, time_limit=0)


def test_a_proof_is_kept_for_the_same_graph_in_another_order():
    proved = nx_stc.certify(PETERSEN, nx_stc.solve(PETERSEN))
    G = nx.Graph(reversed(list(PETERSEN.edges)))
    for initial in proved, proved.to_dict():
        again = nx_stc.solve(G, 0, initial_tree=initial)
        assert again.optimal
        assert nx_stc.verify(G, again)


def test_another_problem_takes_only_the_tree():
    first = nx_stc.solve(PETERSEN)
    thinner = nx.restricted_view(PETERSEN, [], first.left_out[:3])
    for initial in first, first.to_dict():
        result = nx_stc.solve(thinner, initial_tree=initial)
        assert result.upper == nx_stc.spanning_tree_congestion(thinner) < 5
        assert nx_stc.solve(PETERSEN, initial_tree=initial, demands={(0, 1): 1}).lower == 1
    with pytest.raises(nx.NetworkXError, match="G does not have"):
        nx_stc.solve(nx.path_graph(3), initial_tree=first.to_dict())


def forged():
    """It claims that a bad tree is optimal."""
    stored = nx_stc.solve(PETERSEN).to_dict()
    tree = list(nx.dfs_edges(PETERSEN))
    value = nx_stc.tree_congestion(PETERSEN, tree)
    stored |= {"edges": tree, "lower": value, "upper": value}
    stored["certificate"]["seal"] = seal(stored["certificate"], value, value)
    return stored


def test_a_stored_bound_without_evidence_is_marked_or_left_aside():
    assert nx_stc.spanning_tree_congestion(PETERSEN, initial_tree=forged()) == 5
    assert nx_stc.is_stc_k(PETERSEN, 5, initial_tree=nx_stc.Result.from_dict(PETERSEN, forged()))
    honest = nx_stc.solve(PETERSEN, initial_tree=nx_stc.solve(PETERSEN).to_dict())
    assert "stored result" in honest.reason
    assert "not rechecked" in str(nx_stc.verify(PETERSEN, honest))
    assert nx_stc.verify(PETERSEN, nx_stc.certify(PETERSEN, honest))
    assert nx_stc.spanning_tree_congestion(PETERSEN, initial_tree=honest) == 5


def test_a_stored_bound_that_is_false_is_refused():
    with pytest.raises(nx_stc.VerificationError, match="is false"):
        nx_stc.solve(PETERSEN, initial_tree=forged())
    stored = forged()
    stored["certificate"]["kind"] = "degree"
    with pytest.raises(nx_stc.VerificationError, match="proves the lower bound 3"):
        nx_stc.solve(PETERSEN, initial_tree=stored)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[1, 2]", "no checkpoint"),
        (lambda text: text.replace('"lower": 5', '"lower": 4'), "edited"),
        (lambda text: text.replace('version": 1,', 'version": 2,'), "format version 2"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_left_alone(tmp_path, spoil, cause):
    nx_stc.solve(PETERSEN, checkpoint=(path := tmp_path / "run"))
    path.write_text(text := spoil(path.read_text()))
    with pytest.raises(ValueError, match=cause):
        nx_stc.solve(PETERSEN, checkpoint=path)
    assert path.read_text() == text


def test_a_checkpoint_serves_only_its_own_problem(tmp_path):
    nx_stc.solve(PETERSEN, checkpoint=(path := tmp_path / "run"))
    text = path.read_text()
    for G, model in (
        (nx.wheel_graph(10), {}),
        (PETERSEN, {"p": 2}),
        (PETERSEN, {"demands": {(0, 1): 2}}),
    ):
        with pytest.raises(ValueError, match="another graph or problem"):
            nx_stc.solve(G, checkpoint=path, **model)
    assert path.read_text() == text
    with pytest.raises(ValueError, match="writable"):
        nx_stc.solve(PETERSEN, checkpoint=tmp_path / "nowhere" / "run")


def test_a_checkpoint_of_the_first_format_goes_on(tmp_path):
    (path := tmp_path / "run").write_bytes((DATA / "checkpoint-v1.json").read_bytes())
    saved = json.loads(path.read_text())
    G = nx.LCF_graph(70, [-29, -19, -13, 13, 21, -27, 27, 33, -13, 13, 19, -21, -33, 29], 5)
    assert nx_stc.solve(G, 0, checkpoint=path).lower == saved["result"]["lower"]
    assert nx_stc.spanning_tree_congestion(G, checkpoint=path) == nx_stc.spanning_tree_congestion(G)


def test_the_igraph_functions_go_on_too(tmp_path):
    G = igraph.Graph.Famous("Petersen")
    first = igraph_backend.solve(G, checkpoint=tmp_path / "run")
    for source in {"initial_tree": first}, {"checkpoint": tmp_path / "run"}:
        tree = igraph_backend.minimum_congestion_spanning_tree(G, time_limit=0, **source)
        assert igraph_backend.tree_congestion(G, tree) == 5


@pytest.mark.slow
def test_a_run_that_is_killed_keeps_its_exact_search(tmp_path):
    G, path = nx.random_regular_graph(3, 200, seed=1), tmp_path / "run"
    nx.write_edgelist(G, tmp_path / "G.edges", data=False)
    command = [sys.executable, "-m", "nx_stc", "decide", str(tmp_path / "G.edges"), "-k", "25"]
    command += ["--checkpoint", str(path), "--workers", "1"]

    def note():
        blocks = json.loads(path.read_text())["progress"] if path.exists() else {}
        return next(iter(blocks.values()), {}).get("largest-part")

    with subprocess.Popen(command) as process:
        while not note() and process.poll() is None:
            time.sleep(0.1)
        process.kill()
    before = note()
    assert subprocess.run([*command, "--time-limit", "3"], check=False).returncode == 3
    assert note()["limit"] == before["limit"] == 25
    assert note()["pace"][0] >= before["pace"][0] > 0


def test_decide_gives_its_witness(tmp_path, capsys):
    nx.write_edgelist(PETERSEN, file := tmp_path / "G.edges", data=False)
    assert main(["decide", str(file), "-k", "5", "--output", str(tmp_path / "T.edges")]) == 0
    assert capsys.readouterr().out.startswith("yes: stc <= 5")
    assert len(nx_stc.read_graph(tmp_path / "T.edges").edges) == 9
    assert main(["decide", str(file), "-k", "4", "--json", "--certify"]) == 1
    (result := tmp_path / "no.json").write_text(
        json.dumps(json.loads(capsys.readouterr().out), indent=1)
    )
    assert main(["verify", str(file), str(result)]) == 0
    assert (
        main(["decide", str(file), "-k", "4", "--initial-tree", str(result), "--time-limit", "0"])
        == 1
    )


def test_an_executor_that_fails_costs_only_time(monkeypatch):
    monkeypatch.setattr(pieces, "_WORTH_SENDING", 0)
    (executor := ThreadPoolExecutor(1)).shutdown()
    with pytest.warns(RuntimeWarning, match="executor failed"):
        assert nx_stc.spanning_tree_congestion(CUBIC, executor=executor, time_limit=300) == 18
    with pytest.raises(TypeError, match="executor must be"):
        nx_stc.solve(PETERSEN, executor="localhost:8786")


@pytest.mark.slow
def test_a_proof_on_a_cluster_survives_the_loss_of_a_worker():
    distributed, psutil = map(pytest.importorskip, ("distributed", "psutil"))
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        is_over, killed = threading.Event(), []

        def kill_a_busy_worker():
            while not (killed or is_over.wait(0.005)):
                for worker in list(cluster.scheduler.workers.values()):
                    if worker.processing and not killed:
                        psutil.Process(worker.pid).kill()
                        killed.append(worker)

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        with distributed.Client(cluster) as client:
            result = nx_stc.solve(CUBIC, 300, executor=client)
        is_over.set()
        killer.join()
    assert (result.lower, result.upper, len(killed)) == (18, 18, 1)
