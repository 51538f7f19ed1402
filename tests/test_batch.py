import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from pathlib import Path

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main

ATLAS = nx.graph_atlas_g()[1:]
BATCH = [sys.executable, "-m", "nx_stc", "batch"]


def graph6(graphs):
    return b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs)


def rows_of(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def wait_for_rows(path):
    deadline = time.monotonic() + 120
    while not (path.exists() and path.stat().st_size):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def census(tmp_path_factory):
    """An input file, and the output of a serial run on it."""
    folder = tmp_path_factory.mktemp("census")
    (folder / "in.g6").write_bytes(graph6(ATLAS) * 5)
    main(["batch", str(folder / "in.g6"), "--workers", "1", "--output", str(folder / "out")])
    return str(folder / "in.g6"), (folder / "out").read_bytes()


@pytest.mark.parametrize("workers", [1, 2])
def test_solve_many_keeps_order_and_gives_a_bad_graph_its_own_place(workers):
    graphs = [nx.complete_graph(5), nx.DiGraph(), nx.petersen_graph().subgraph(range(5)), None]
    good, directed, view, nothing = nx_stc.solve_many(graphs, workers=workers)
    assert (good.upper, view.upper, nx.is_tree(view.tree)) == (4, 2, True)
    assert (type(directed), type(nothing)) == (nx.NetworkXNotImplemented, TypeError)


def test_solve_many_shows_progress(capsys):
    list(nx_stc.solve_many(ATLAS[:3], workers=1, progress=True))
    assert "3/3" in capsys.readouterr().err


def test_solve_many_streams_on_any_executor():
    endless = (nx.cycle_graph(3 + i % 5) for i in count())
    with ThreadPoolExecutor(2) as executor:
        results = nx_stc.solve_many(endless, executor)
        assert [len(result.tree) for result in islice(results, 7)] == [3, 4, 5, 6, 7, 3, 4]
        results.close()


def test_a_pipe_gets_a_row_for_each_graph_bad_ones_too():
    text = b"not a graph\n" + graph6([nx.petersen_graph()]) + b"\nIhe\n?\nC~"
    done = subprocess.run([*BATCH, "-"], input=text, capture_output=True, check=True)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(row["index"], row["upper"]) for row in rows] == list(
        enumerate([None, 5, None, None, 3])
    )
    assert "line 4" in rows[2]["error"]


@pytest.mark.parametrize(
    ("text", "uppers"),
    [
        ("1: 2\n2: 1\n\n1: 2 3\n2: 1 3\n3: 1 2\n", [1, 2]),
        (
            '{"nodes": [0, 1], "edges": [{"source": 0, "target": 1}]}\n{"nodes": [0], "edges": []}',
            [1, 0],
        ),
        ("".join(f"{u} {v}\n" for u, v in nx.petersen_graph().edges), [5]),
        ("", []),
    ],
)
def test_other_formats(text, uppers, tmp_path):
    (tmp_path / "in").write_text(text)
    assert (
        main(["batch", str(tmp_path / "in"), "--workers", "1", "--output", str(tmp_path / "out")])
        == 0
    )
    assert [row["upper"] for row in rows_of(tmp_path / "out")] == uppers


def test_a_killed_run_resumes_with_no_row_lost_or_doubled(census, tmp_path):
    source, expected = census
    command = [*BATCH, source, "--workers", "2", "--output", str(tmp_path / "out")]
    with subprocess.Popen(command) as process:
        wait_for_rows(tmp_path / "out")
        process.kill()
    written = (tmp_path / "out").read_bytes()
    assert len(written) < len(expected)
    (tmp_path / "out").write_bytes(written[:-9])  # as if killed within a row
    subprocess.run(command, check=True)
    assert (tmp_path / "out").read_bytes() == expected


def test_output_of_format_1_resumes(tmp_path):
    stored = (Path(__file__).parent / "data/batch-v1.jsonl").read_bytes()
    (tmp_path / "out").write_bytes(stored)
    (tmp_path / "in").write_text("C~\nIheA@GUAo\nBw\n")
    assert (
        main(["batch", str(tmp_path / "in"), "--workers", "1", "--output", str(tmp_path / "out")])
        == 0
    )
    assert (tmp_path / "out").read_bytes().startswith(stored)
    assert [row["upper"] for row in rows_of(tmp_path / "out")] == [3, 5, 2]


@pytest.mark.parametrize(
    ("text", "flags", "old", "message"),
    [
        ("C~\nBw\n", ["--time-limit", "1"], None, "made with time_limit 10.0, not 1.0"),
        ("Bw\nC~\n", [], None, "different input"),
        ("C~\nBw\nBw\n", [], None, "different input"),
        ("C~\nBw\n", [], "my notes", "not a row"),
    ],
)
def test_it_refuses_to_resume_another_run(text, flags, old, message, tmp_path, capsys):
    source, output = tmp_path / "in", tmp_path / "out"
    arguments = ["batch", str(source), "--workers", "1", "--output", str(output)]
    source.write_text("C~\nBw\n")
    main(arguments)
    output.write_text(before := old or output.read_text()[:-5])
    source.write_text(text)
    assert main(arguments + flags) == 2
    assert message in capsys.readouterr().err
    assert output.read_text() == before


def test_a_dask_cluster_that_loses_a_worker_gives_the_rows_of_a_serial_run(census, tmp_path):
    distributed = pytest.importorskip("distributed")
    psutil = pytest.importorskip("psutil")
    source, expected = census
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        flags = ["--scheduler", cluster.scheduler_address, "--output", str(tmp_path / "out")]
        with subprocess.Popen([*BATCH, source, *flags]) as process:
            wait_for_rows(tmp_path / "out")
            psutil.Process(next(iter(cluster.workers.values())).pid).kill()
            assert (tmp_path / "out").stat().st_size < len(expected)
        assert process.returncode == 0
        with distributed.Client(cluster) as client:
            assert [r.upper for r in nx_stc.solve_many([nx.petersen_graph()] * 2, client)] == [5, 5]
    assert (tmp_path / "out").read_bytes() == expected
