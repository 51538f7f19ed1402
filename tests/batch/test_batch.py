import _thread
import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

import nx_stc
from nx_stc._batch import pool
from nx_stc._batch.jobs import Job
from nx_stc._batch.rows import Census
from nx_stc._cli.main import main
from tests.support.paths import DATA
from tests.support.signals import ctrl_c_after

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
    singly = graph6(ATLAS).replace(b"\n", b" \n")  # these are slow enough to be interrupted
    (folder / "in.g6").write_bytes(singly * 3 + graph6(ATLAS))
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


def test_a_generator_may_go_on_editing_its_graphblas_graph():
    G = pytest.importorskip("graphblas_algorithms").Graph.from_networkx(nx.path_graph(2))

    def states():
        for value in range(1, 7):
            G.matrix[0, 1] = G.matrix[1, 0] = value
            yield G

    with ThreadPoolExecutor(2) as threads:
        for executor in None, threads:
            results = nx_stc.solve_many(states(), executor, weight="w", workers=2)
            assert [result.upper for result in results] == [1, 2, 3, 4, 5, 6]


class Homebound:
    """It can be unpickled only in the process that made it."""

    def __init__(self, home=None):
        assert home in (None, os.getpid())

    def __reduce__(self):
        return Homebound, (os.getpid(),)


def test_a_graph_that_cannot_travel_is_solved_at_home():
    graphs = [nx.complete_graph(n) for n in range(2, 6)]
    graphs[1].graph["callback"], graphs[2].graph["pet"] = lambda: 0, Homebound()
    assert [result.upper for result in nx_stc.solve_many(graphs, workers=2)] == [1, 2, 3, 4]


def run_script(folder, text):
    (folder / "script.py").write_text(f"import multiprocessing, networkx as nx, nx_stc\n{text}")
    command = [sys.executable, str(folder / "script.py")]
    return subprocess.run(command, capture_output=True, text=True, timeout=200)


def test_an_abandoned_stream_does_not_hold_up_the_exit(tmp_path):
    text = """
if __name__ == "__main__":
    graphs = [nx.path_graph(2)] + [nx.random_regular_graph(3, 400, seed=1)] * 5
    results = nx_stc.solve_many(graphs, time_limit=None, workers=2)
    print(next(results).upper)
"""
    done = run_script(tmp_path, text)
    assert (done.returncode, done.stdout, done.stderr) == (0, "1\n", "")


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_script_without_a_main_guard_is_told_to_add_one(method, tmp_path):
    text = f"""
multiprocessing.set_start_method({method!r}, force=True)
print(list(nx_stc.solve_many([nx.path_graph(2)], workers=2)))
"""
    assert "so put its work under `if __name__" in run_script(tmp_path, text).stderr


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    sizes = []
    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        pool, "ProcessPoolExecutor", lambda size, **_: sizes.append(size) or ThreadPoolExecutor(1)
    )
    assert (list(pool.ordered_map(abs, [-1], None, 128)), sizes) == ([1], [61])


def test_a_wait_for_workers_ends_on_ctrl_c_as_windows_delivers_it():
    """There the handler only sets a flag, which wakes no thread."""
    is_over = threading.Event()
    with ThreadPoolExecutor(1) as threads:
        blocker = threads.submit(is_over.wait, 30)
        with ctrl_c_after(0.3, _thread.interrupt_main), pytest.raises(KeyboardInterrupt):
            list(pool.ordered_map(abs, [-1], threads, 1))
        is_over.set()
    assert blocker.result()


def test_notes_stay_on_their_own_rows_among_threads():
    jobs = [Job(i, 1, "edgelist", "a b\n" + "b a\n" * (i % 2)) for i in range(300)]
    options = dict.fromkeys(["weight", "tree_weight", "time_limit", "seed"])
    options |= {"repeats": "auto", "method": "auto"}
    with ThreadPoolExecutor(4) as threads:
        rows = map(json.loads, threads.map(lambda job: Census(options, None).solve(job)[0], jobs))
        owners = [[note.split(":")[0] for note in row["notes"]] for row in rows]
    assert owners == [[f"graph {i}"] * (i % 2) for i in range(300)]


def test_a_pipe_gets_a_row_for_each_graph_bad_ones_too():
    text = b"not a graph\n" + graph6([nx.petersen_graph()]) + b"\nIhe\n?\nC~"
    done = subprocess.run([*BATCH, "-"], input=text, capture_output=True)
    assert (done.returncode, b"3 graphs could not be solved" in done.stderr) == (2, True)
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


def test_a_second_run_leaves_the_output_to_the_first(tmp_path, capsys):
    (tmp_path / "in").write_bytes(graph6([nx.path_graph(2), nx.random_regular_graph(3, 400, 1)]))
    flags = [str(tmp_path / "in"), "--workers", "1", "--time-limit", "100", "--output"]
    (tmp_path / "link").symlink_to(tmp_path / "out")
    with subprocess.Popen([*BATCH, *flags, str(tmp_path / "out")]) as first:
        wait_for_rows(tmp_path / "out")
        status = main(["batch", *flags, str(tmp_path / "link")])
        first.kill()
    assert (status, "another run is writing" in capsys.readouterr().err) == (2, True)
    assert [row["upper"] for row in rows_of(tmp_path / "out")] == [1]


def test_output_of_format_1_resumes(tmp_path):
    stored = (DATA / "batch-v1.jsonl").read_bytes()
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


@pytest.mark.parametrize("mishap", ["closed", "killed"])
def test_a_cluster_that_loses_the_work_gives_one_line(mishap, tmp_path):
    distributed = pytest.importorskip("distributed")
    psutil = pytest.importorskip("psutil")
    (tmp_path / "in").write_bytes(graph6([nx.path_graph(2), nx.random_regular_graph(3, 400, 1)]))
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    settings |= {"n_workers": 1, "scheduler_kwargs": {"allowed_failures": 0}}
    with distributed.LocalCluster(**settings) as cluster:
        flags = ["--scheduler", cluster.scheduler_address, "--output", str(tmp_path / "out")]
        command = [*BATCH, str(tmp_path / "in"), "--time-limit", "100", *flags]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            wait_for_rows(tmp_path / "out")
            while not any(task.processing_on for task in list(cluster.scheduler.tasks.values())):
                time.sleep(0.01)
            time.sleep(1)  # for the worker to report that it has begun
            if mishap == "closed":
                cluster.close()
            else:
                psutil.Process(next(iter(cluster.workers.values())).pid).kill()
            errors = process.communicate(timeout=90)[1]
    assert (process.returncode, errors.count("\n")) == (2, 1), errors
    assert "the cluster lost the work" in errors
