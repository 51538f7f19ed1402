"""Nothing is lost: not the old file, and not the tree."""

import csv
import errno
import gzip
import io
import json
import os
import signal
import stat
import subprocess
import sys
import tracemalloc
from pathlib import Path
from xml.dom import minidom

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.interrupts import Interrupts
from nx_stc._cli.main import main
from nx_stc._files.writing.replacing import replacing
from tests.support.paths import EXAMPLES

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")
FLAGS = {"--output": "t.csv", "--report": "t.html", "--plot": "t.png"}
FEEDER = ["feeder", str(EXAMPLES / "feeder-lines.csv"), "--source", "north", "south"]
FEEDER += ["--loads", str(EXAMPLES / "feeder-loads.csv")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.petersen_graph(), "petersen.edges", data=False)
    nx.write_edgelist(nx.random_regular_graph(3, 400, seed=1), "hard.edges", data=False)


def started(line, **settings):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-m", "nx_stc", *line.split()], **pipes | settings)


def all_flags():
    pytest.importorskip("matplotlib")
    return [word for pair in FLAGS.items() for word in pair]


@pytest.mark.parametrize("command", [["solve", "petersen.edges"], FEEDER], ids=lambda x: x[0])
def test_a_full_disk_keeps_the_old_files_and_prints_the_tree(command, monkeypatch, capsys):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    for path in FLAGS.values():
        Path(path).write_text("old")
    before = sorted(os.listdir())
    monkeypatch.setattr(os, "fsync", fail)
    assert main([*command, *all_flags()]) == 2
    out, err = capsys.readouterr()
    assert sorted(os.listdir()) == before
    for path in FLAGS.values():
        assert Path(path).read_text() == "old"
        assert f"cannot write {path}: No space left on device" in err
    printed = nx_stc.read_graph(io.StringIO(out[out.index('"source"') :]), "csv")
    assert nx.is_forest(printed)
    assert printed.number_of_edges() == (9 if command[0] == "solve" else 11)


def test_one_failure_costs_no_other_file_and_leaves_the_json_whole(capsys):
    Path("g.csv").write_text("from,to\na\x1bb,c\nc,d\nd,a\x1bb\n")
    pytest.importorskip("matplotlib")
    assert main(["solve", "g.csv", "--json", "--output", "t.graphml", "--plot", "t.svg"]) == 2
    out, err = capsys.readouterr()
    assert "cannot write t.graphml: GraphML cannot hold the control character in 'a\\x1bb'" in err
    assert (len(json.loads(out)["edges"]), os.path.exists("t.graphml")) == (2, False)
    assert r"a\x1bb" in minidom.parse("t.svg").toxml()


def test_an_error_in_python_names_the_file():
    G = nx.path_graph(2)
    with pytest.raises(FileNotFoundError, match=r"'nowhere.t\.csv'"):
        nx_stc.write_tree(G, G, Path("nowhere", "t.csv"))


@posix
def test_a_file_keeps_its_permissions_and_its_links():
    Path("private.csv").touch(0o640)
    Path("t.csv").symlink_to("private.csv")
    with replacing("t.csv") as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o640
        file.write("new")
    assert (Path("t.csv").is_symlink(), Path("private.csv").read_text()) == (True, "new")
    assert stat.S_IMODE(os.stat("private.csv").st_mode) == 0o640
    with replacing("new.csv"):
        Path("plain").touch()
    assert os.stat("new.csv").st_mode == os.stat("plain").st_mode


def test_a_read_only_file_is_refused_before_the_search(monkeypatch, capsys):
    Path("t.csv").write_text("old")
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "t.csv")
    assert main(["solve", "hard.edges", "--time-limit", "inf", "--output", "t.csv"]) == 2
    assert "read-only" in capsys.readouterr().err
    with pytest.raises(PermissionError, match=r"t\.csv"):
        nx_stc.write_tree(G := nx.path_graph(2), G, "t.csv")
    assert Path("t.csv").read_text() == "old"


def test_of_two_writers_the_later_wins_whole():
    with replacing(name := "t" * 250) as first:
        first.write("first " * 10_000)
        with replacing(name) as second:
            second.write("second")
        assert Path(name).read_text() == "second"
    assert Path(name).read_text() == "first " * 10_000


@posix
def test_a_log_behind_dev_stdout_is_added_to():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        started("solve petersen.edges --output /dev/stdout", stdout=log).communicate()
    assert Path("log").read_text().startswith("earlier\n# source target congestion\n")


def test_a_packed_file_has_its_own_name():
    nx_stc.write_tree(G := nx.path_graph(2), G, "t.csv.GZ")
    packed = Path("t.csv.GZ").read_bytes()
    assert (packed[10:16], gzip.decompress(packed)[:8]) == (b"t.csv\0", b'"source"')


@pytest.mark.parametrize("name", ["\t=1+1", "\r=1", " =1+1", "\tx", "＝1", "'\t=1", "@x", "-a"])
def test_no_cell_is_a_formula(name):
    G = nx.Graph([("a", name, {name: name, "path": Path(name)})])
    nx_stc.write_tree(G, G, "t.csv")
    with open("t.csv", newline="", encoding="utf-8") as file:
        assert [x for row in csv.reader(file) for x in row].count(f"'{name}") == 4
    nx_stc.write_tree(G := nx.path_graph(["a", "b", "c", name]), G, "t.csv")
    assert set(nx_stc.read_graph("t.csv")) == {*"abc", name.replace("\r", "\n")}


@pytest.mark.parametrize("path", ["t.json", "t.graphml", "t.edges"])
def test_attributes_that_few_edges_have_take_no_room_on_the_others(path):
    G = nx.Graph((v, v + 1, {f"a{v}": 1}) for v in range(2000))
    tracemalloc.start()
    nx_stc.write_tree(G, G, path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000**2 / 4


def test_files_are_written_though_nobody_reads_what_is_printed():
    process = started(f"solve hard.edges --time-limit 0.2 --verbose --json {' '.join(all_flags())}")
    process.stdout.close()
    process.stderr.close()
    process.wait()
    assert all(map(os.path.getsize, FLAGS.values()))


def test_standard_output_is_utf_8_whatever_the_code_page():
    Path("g.edges").write_text("Łódź Zürich\n", "utf-8")
    for flags in "", "--output -":
        process = started(f"solve g.edges {flags}", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
        assert "Łódź".encode() in process.communicate()[0]


def test_latex_gets_no_names(capsys):
    pytest.importorskip("matplotlib")
    assert main(["solve", "petersen.edges", "--plot", "t.pgf"]) == 2
    assert "use .png, .svg, .pdf or .tex" in capsys.readouterr().err


@posix
@pytest.mark.parametrize(
    ("name", "flags"),
    [("SIGTERM", ""), ("SIGHUP", "--certify"), ("SIGTERM", "--method cp-sat"), ("SIGINT", "")],
)
def test_a_signal_keeps_the_best_tree(name, flags):
    if "cp-sat" in flags:
        pytest.importorskip("ortools")
        nx.write_edgelist(nx.random_regular_graph(3, 100, seed=1), "hard.edges", data=False)
    process = started(f"solve hard.edges --time-limit inf --verbose --output t.csv {flags}")
    process.stderr.readline()
    process.send_signal(number := getattr(signal, name))
    assert b"not proved" in process.communicate()[0]
    assert process.returncode == 128 + number
    assert nx.is_tree(nx_stc.read_graph("t.csv"))


@posix
def test_a_signal_leaves_a_question_undecided():
    process = started("decide hard.edges -k 40 --verbose")
    process.stderr.readline()
    process.terminate()
    assert (process.communicate()[0][:10], process.returncode) == (b"undecided:", 143)


@posix
def test_only_a_second_ctrl_c_gives_up():
    stops, ignored = [], signal.signal(signal.SIGHUP, signal.SIG_IGN)
    with Interrupts() as interrupts, interrupts.calling(lambda: stops.append(1)):
        for number in signal.SIGHUP, signal.SIGTERM, signal.SIGTERM:
            signal.raise_signal(number)
        assert (stops, interrupts.status) == ([1], 143)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGHUP, ignored) == signal.SIG_IGN


@posix
@pytest.mark.parametrize("descriptor", [1, 2])
def test_a_closed_stream_changes_no_answer(descriptor):
    for line in "decide petersen.edges -k 5", "solve petersen.edges --output t.csv":
        assert started(line, preexec_fn=lambda: os.close(descriptor)).wait() == 0
    assert nx.is_tree(nx_stc.read_graph("t.csv"))
