"""Runs of small graphs, summaries and proofs in ``batch``."""

import json
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import nx_stc
from nx_stc._batch.jobs import RUN, read_jobs
from nx_stc._cli.main import main

ATLAS = nx.graph_atlas_g()[1:]
ODD_LINES = ["# a comment", "", "not a graph", ":Fa@x^", " C~ ", "C~~", "?"]


def graph6(G):
    return nx.to_graph6_bytes(G, header=False).decode().strip()


@pytest.fixture
def batch(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def batch(lines, flags=""):
        Path("in.g6").write_text("".join(f"{line}\n" for line in lines))
        workers = [] if "--workers" in flags else ["--workers", "1"]
        status = main(["batch", "in.g6", *workers, *flags.split()])
        assert status == (2 if "not a graph" in lines else 0)
        return capsys.readouterr().out.splitlines()

    return batch


def test_rows_of_runs_are_those_of_single_graphs_but_for_the_tree(batch):
    lines = [*map(graph6, ATLAS[::3]), graph6(nx.complete_graph(14)), "D\\{"]
    in_runs, singly = batch(lines), batch([f"{line} " for line in lines])
    for line, text, other in zip(lines, in_runs, map(json.loads, singly), strict=True):
        row = json.loads(text)
        assert text == json.dumps(row, separators=(",", ":"))
        assert list(row) == list(other)
        assert row | {"edges": None, "input": None} == other | {"edges": None, "input": None}
        G = nx.relabel_nodes(nx.from_graph6_bytes(line.encode()), str)
        assert nx_stc.tree_congestion(G, row["edges"]) == row["upper"]


def test_runs_keep_the_positions_and_lines_of_what_lies_between(tmp_path):
    lines = [*map(graph6, ATLAS[:600]), *ODD_LINES, graph6(nx.cycle_graph(15))] * 2
    (path := tmp_path / "in.g6").write_text("\r\n".join(lines))
    runs = list(read_jobs(path, None, None, in_runs=True))
    singles = [(*job[:2], job.name) for run in runs for job in run.singles()]
    assert singles == [(*job[:2], job.name) for job in read_jobs(path, None, None)]
    assert max(run.size for run in runs if run.format == RUN) > 30


@pytest.mark.parametrize("workers", [1, 2])
def test_the_summary_counts_what_the_rows_say(batch, workers):
    lines = [*map(graph6, ATLAS), *ODD_LINES]
    rows = list(map(json.loads, batch(lines)))
    (summary,) = map(json.loads, batch(lines, f"--summary --workers {workers}"))
    values = Counter(row["upper"] for row in rows if row["optimal"])
    assert summary == {
        "format_version": 1,
        "graphs": len(rows),
        "histogram": {str(value): count for value, count in values.items()},
        "open": 0,
        "errors": 3,
        "extremes": [row["graph"] for row in rows if row["upper"] == max(values)],
    }


def test_the_summary_has_open_graphs_and_at_most_a_hundred_extremes(batch):
    hard = graph6(nx.random_regular_graph(3, 400, seed=1))
    (summary,) = map(json.loads, batch([hard, *["Bw", "C~"] * 150], "--summary --time-limit 0.05"))
    assert (summary["open"], summary["histogram"]) == (1, {"2": 150, "3": 150})
    assert summary["extremes"] == ["C~"] * 100


def test_a_run_resumes_in_its_middle_and_old_rows_count_in_the_summary(batch):
    lines = list(map(graph6, ATLAS))
    summary = batch(lines, "--summary --output out.jsonl")
    whole = Path("out.jsonl").read_bytes()
    Path("out.jsonl").write_bytes(whole[: len(whole) * 9 // 10])
    assert batch(lines, "--summary --output out.jsonl") == summary
    assert Path("out.jsonl").read_bytes() == whole


def test_each_certified_row_is_a_result_that_verify_accepts(batch):
    graphs = [*ATLAS[150::12], nx.petersen_graph(), nx.complete_bipartite_graph(3, 3)]
    rows = list(map(json.loads, batch(map(graph6, graphs), "--certify")))
    assert sum(row["certificate"]["kind"] == "proof" for row in rows) > 2
    for G, row in zip(graphs, rows, strict=True):
        assert row["lower_rechecked"]
        assert nx_stc.verify(nx.relabel_nodes(G, str), row).lower_rechecked


def test_a_certified_row_of_an_edge_list_verifies_against_its_file(tmp_path, capsys):
    nx.write_edgelist(nx.petersen_graph(), path := tmp_path / "petersen.edges", data=False)
    assert main(["batch", str(path), "--certify", "--workers", "1"]) == 0
    row = json.loads(capsys.readouterr().out)
    assert row["certificate"]["kind"] == "proof"
    assert nx_stc.verify(nx_stc.read_graph(path), row).lower_rechecked


@pytest.mark.parametrize(("flags", "message"), [("--p 2", "p-norm"), ("--summary", "--output")])
def test_a_census_that_could_keep_no_proof_is_refused(flags, message, capsys):
    assert main(["batch", "-", "--certify", *flags.split()]) == 2
    assert message in capsys.readouterr().err
