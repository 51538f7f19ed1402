"""A search that has lost an allocation ends in MemoryError: no answer, no message, no abort."""

import os
import shutil
import subprocess
import sys
import threading
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import networkx as nx
import pytest

import nx_stc
from nx_stc._core.search import solver, threads
from nx_stc._core.strategies.exact import symmetry
from tests.support.harness import array_graph
from tests.support.paths import ROOT

HERE = Path(__file__).parent

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs LD_PRELOAD and /proc")


@pytest.fixture(scope="module")
def failing_new(tmp_path_factory):
    if not shutil.which("g++"):
        pytest.skip("no compiler")
    library = tmp_path_factory.mktemp("preload") / "failing_new.so"
    flags = ["-std=c++17", "-O1", "-shared", "-fPIC"]
    subprocess.run(["g++", *flags, HERE / "failing_new.cpp", "-o", library, "-ldl"], check=True)
    return {"LD_PRELOAD": str(library)}


def strained(*arguments, **environment):
    """The words of each line that it prints."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.core.memory.strained", *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return [tuple(line.split(maxsplit=1)) for line in done.stdout.splitlines()]


@on_linux
def test_a_failure_at_each_site_in_each_kernel_is_a_memory_error(failing_new):
    rows = strained("each_site", **failing_new)
    assert [kernel for status, kernel in rows if status != "0"] == []
    kernels = Path(nx_stc.__file__).parent.rglob(f"*{EXTENSION_SUFFIXES[0]}")
    allocating = {kernel.name for kernel in kernels if b"_Znwm" in kernel.read_bytes()}  # new
    assert allocating <= {Path(kernel).name for _, kernel in rows}


@on_linux
def test_a_failure_in_a_helper_thread_reaches_the_caller(failing_new):
    outcomes = set(strained("helper_threads", **failing_new))
    assert outcomes - {("9", "0")} == {("MemoryError", "1")}


@on_linux
@pytest.mark.parametrize(
    ("width", "workers", "optimum", "mebibytes"),
    [(4, 1, 15, range(2, 13, 2)), (5, 1, 19, [2, 7, 12]), (4, 3, 15, [2, 9, 36, 44])],
)
def test_a_full_address_space_gives_the_optimum_or_a_memory_error(
    width, workers, optimum, mebibytes
):
    rows = strained("address_space", width, workers, *mebibytes)
    assert len(rows) == len(mebibytes)
    assert set(rows) <= {(str(optimum), "0"), ("MemoryError", "0")}
    assert rows[0][0] == "MemoryError" or width == 4  # that one may fit in the heap's free space


@pytest.mark.parametrize("startable", [0, 1])
def test_a_search_goes_on_with_the_threads_that_can_be_started(startable, monkeypatch):
    start, asked = threading.Thread.start, []

    def start_a_few(thread):
        asked.append(thread)
        if len(asked) > startable:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_a_few)
    monkeypatch.setattr(solver, "_WORTH_THREADS", 0)
    assert nx_stc.spanning_tree_congestion(nx.tutte_graph(), workers=4) == 5
    assert [thread.is_alive() for thread in asked] == [False] * (startable + 1)


def test_without_room_no_thread_is_started_and_no_symmetry_is_used(monkeypatch):
    monkeypatch.setattr(threads, "_ROOM_FOR_A_THREAD", 2**62)
    monkeypatch.setattr(symmetry, "_ROOM_FOR_IGRAPH", 2**62)
    calls = []
    with threads.in_threads(2, lambda: calls.append("work"), lambda: calls.append("stop")):
        pass
    assert calls == ["stop"]
    assert symmetry.Symmetry(array_graph(nx.petersen_graph())).generators == []
