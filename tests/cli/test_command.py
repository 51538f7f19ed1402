import json
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support.signals import ctrl_c_after


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.petersen_graph(), "petersen.edges", data=False)
    nx.write_edgelist(nx.random_regular_graph(3, 400, seed=1), "hard.edges")

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_solve_prints_the_answer_and_writes_the_tree(run):
    status, out, err = run("solve petersen.edges --output tree.csv")
    assert (status, err) == (0, "")
    assert "stc = 5 (proved optimal)" in out
    assert nx.is_tree(nx_stc.read_graph("tree.csv"))


def test_a_certified_result_is_rechecked_in_full(run):
    status, out, _ = run("solve petersen.edges --certify --json")
    Path("result.json").write_text(out)
    assert status == 0
    assert run("verify petersen.edges result.json")[1].endswith("The lower bound 5 holds.\n")


def test_a_failure_to_certify_loses_nothing(run, monkeypatch):
    monkeypatch.setattr("nx_stc._solving.certifying._seconds_to_certify", lambda limit: 0)
    status, out, err = run("solve petersen.edges --certify --json")
    assert (status, json.loads(out)["upper"]) == (3, 5)
    assert "not certified" in err


def test_solve_reads_standard_input():
    command = [sys.executable, "-m", "nx_stc", "solve", "-", "--json", "--weight", "weight"]
    done = subprocess.run(command, input=b"1 2 4\n2 3 1\n1 3 1\n3 3 1\n", capture_output=True)
    result = json.loads(done.stdout)
    assert (result["nodes"], result["edge_count"], result["upper"]) == (3, 4, 5)
    assert ["1", "2"] in result["edges"]


def test_decide_answers_by_exit_code(run):
    problem = "problem: every link counts 1\n"
    assert run("decide petersen.edges -k 5")[:2] == (0, "yes: stc <= 5\n" + problem)
    assert run("decide petersen.edges -k 4")[:2] == (1, "no: stc > 4\n" + problem)
    assert run("decide hard.edges -k 40 --time-limit 0.1")[0] == 3


def test_verify_accepts_a_result_and_rejects_it_for_another_graph(run, tmp_path):
    (tmp_path / "result.json").write_text(run("solve petersen.edges --json")[1], "utf-16")
    status, out, _ = run("verify petersen.edges result.json")
    assert (status, "not rechecked" in out) == (3, True)
    status, _, err = run("verify petersen.edges result.json --strict")
    assert (status, "not rechecked" in err) == (1, True)
    (tmp_path / "proved.json").write_text(run("solve petersen.edges --json --certify")[1])
    assert run("verify petersen.edges proved.json --strict")[0] == 0
    status, _, err = run("verify hard.edges result.json")
    assert (status, "another graph" in err) == (1, True)


def test_the_summary_names_p_with_all_its_digits(run):
    assert "1.9999996-norm = " in run("solve petersen.edges --p 1.9999996")[1]


def test_running_out_of_memory_is_said_in_plain_words(run, monkeypatch):
    def fail(*_):
        raise MemoryError("std::bad_alloc")

    monkeypatch.setattr("nx_stc._solving.run.Run.minimise", fail)
    status, out, err = run("solve petersen.edges")
    assert (status, out, err.endswith("error: out of memory\n")) == (2, "", True)


def test_ctrl_c_keeps_the_best_tree(run):
    with ctrl_c_after(1):
        status, out, _ = run("solve hard.edges --time-limit inf --output tree.edges")
    assert (status, "not proved" in out) == (130, True)
    assert nx.is_tree(nx_stc.read_graph("tree.edges"))


@pytest.mark.parametrize(
    "line",
    [
        "",
        "solve",
        "solve missing.edges",
        "solve .",
        "solve petersen.edges --weight km",
        "solve petersen.edges --time-limit -1",
        "solve petersen.edges --workers 0",
        "solve petersen.edges --method magic",
        "solve petersen.edges --encoding rot13",
        "solve petersen.edges --output petersen.edges",
        "solve petersen.edges --output nowhere/tree.csv",
        "solve petersen.edges --output tree.docx",
        "solve petersen.edges --plot tree.docx",
        "decide petersen.edges -k nan",
        "verify petersen.edges petersen.edges",
        "batch missing.g6 --output rows.jsonl",
        "generate flower 2 9",
        "generate bottleneck 10000",
        "generate reduction petersen.edges",
    ],
)
def test_bad_input_is_one_line_and_exit_2(run, line, tmp_path):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("suffix", ["edges", "csv", "graphml", "json"])
@pytest.mark.parametrize(
    ("kind", "flags", "stc"),
    [
        ("flower 4 9", "--weight weight --tree-weight tree_weight", 4),
        ("bottleneck 4", "", 4),
        ("double-weight 2 3", "", 3),
        ("tight 30 4 --seed 1", "", 4),
    ],
)
def test_generated_files_solve_to_their_values(run, kind, flags, stc, suffix):
    assert run(f"generate {kind} --output g.{suffix}")[0] == 0
    assert f"stc = {stc} " in run(f"solve g.{suffix} {flags}")[1]


@pytest.mark.parametrize(("formula", "status"), [("6", 1), ("12 --planted", 0)])
def test_a_formula_becomes_a_graph_that_decides_it(run, tmp_path, formula, status):
    run(f"generate formula {formula} --seed 1 --output f.cnf")
    text = run("generate reduction f.cnf --degree 4")[1]
    (tmp_path / "g.edges").write_text(text)
    k = text.split("\n")[0].removeprefix("# k = ")
    assert run(f"decide g.edges -k {k} --weight weight --tree-weight tree_weight")[0] == status


def test_any_cnf_is_converted_with_a_note(run, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 2 1\n1 -2 0\n")
    status, out, err = run("generate reduction f.cnf")
    assert (status, out.startswith("# k = "), "converting" in err) == (0, True, True)


def test_verify_can_be_told_the_weights(run):
    Path("g.edges").write_text("a b 2\nb c 3\na c 4\n")
    Path("r.json").write_text(run("solve g.edges --weight weight --json")[1])
    assert "attribute 'weight'" in run("verify g.edges r.json")[1]
    assert run("verify g.edges r.json --weight weight")[0] == 0
    assert run("verify g.edges r.json --unweighted")[0] == 1
    assert run("verify g.edges r.json --unweighted --weight weight")[0] == 2


LINKS = "from,to,gbps,state\na,b,10,\nb,c,10,Included\nc,d,4,\nd,a,4,open\na,c,100,EXCLUDED\n"
MODEL = "--capacity gbps --partition state --demands demands.csv"


@pytest.mark.parametrize(
    "demands",
    [
        "from,to,amount\na,c,5\nc,a,1\nd,a,2\n",
        "a c 5\nc a 1\nd a 2\n",
        "id;from;to;Demand\n1;a;c;5,5\n2;a;c;0,5\n3;d;a;2\n",
        ",a,c,d\na,0,5,0\nc,1,0,0\nd,2,0,0\n",
        "node;d;a;c\na;;-;5\nc;;1\nd;;2\n",
        "a c d\na 0 5 0\nc 1 0 0\nd 2 0 0\n",
    ],
)
def test_the_model_from_files_to_a_checked_tree(run, demands):
    Path("links.csv").write_text(LINKS)
    Path("demands.csv").write_text(demands)
    status, out, _ = run(f"solve links.csv {MODEL} --output tree.csv")
    assert status == 0
    assert "utilisation = 0.6 (proved optimal)" in out
    assert re.search(r"busiest link: (a - b|b - c) carries 6(\.0)? of 10 \(60\.0%\)", out)
    T = nx_stc.read_graph("tree.csv")
    assert [T["a"]["d"][name] for name in ("carries", "congestion", "utilisation")] == [2, 0.5, 50]
    assert [run(f"decide links.csv {MODEL} -k {k}")[0] for k in (0.6, 0.59)] == [0, 1]
    Path("r.json").write_text(run(f"solve links.csv {MODEL} --json")[1])
    flags = "", MODEL, "--capacity gbps"
    assert [run(f"verify links.csv r.json {fixed}")[0] for fixed in flags] == [0, 0, 1]


def test_a_matrix_without_labels_needs_numbered_nodes(run):
    Path("demands.csv").write_text("0 0 3 0\n0 0 0 0\n4 0 0 0\n0 0 0 0\n")
    Path("g.edges").write_text("3 4\n1 2\n2 3\n")
    assert "congestion = 7 (proved" in run("solve g.edges --demands demands.csv")[1]
    Path("g.edges").write_text("a b\nb c\nc d\n")
    assert "does not say which node" in run("solve g.edges --demands demands.csv")[2]


@pytest.mark.parametrize(
    ("links", "demands", "message"),
    [
        (LINKS, "a x 1\n", "node 'x', which is not in the graph"),
        (LINKS, "from,to,amount\na,b,1\na,c,-2\n", "line 3"),
        (LINKS, "from,to,amount\na,b,1\na,c,\n", "has no amount"),
        (LINKS, "from,to,day,night\na,b,1,2\n", "could hold the amounts"),
        (LINKS + "b,d,1,fixed\n", "a b 1\n", "line 7: the link 'b'–'d' has state 'fixed'"),
        (LINKS + "b,a,20,\n", "a b 1\n", "gbps 10 and again with 20"),
        (LINKS + "b,a,10,excluded\n", "a b 1\n", "state 'open' and again with 'excluded'"),
        (LINKS + "d,e,0,\n", "a b 1\n", "but they are a cut"),
    ],
)
def test_a_bad_model_is_one_line(run, links, demands, message):
    Path("links.csv").write_text(links)
    Path("demands.csv").write_text(demands)
    status, _, err = run(f"solve links.csv {MODEL}")
    assert status == 2
    assert message in err.splitlines()[-1]


def test_a_batch_records_its_model_and_resumes_only_with_it(run):
    Path("in.g6").write_text("C~\nBw\nA_\n")
    Path("demands.csv").write_text("0 2 5\n")
    command = "batch in.g6 --workers 1 --output out.jsonl"
    assert run(f"{command} --demands demands.csv")[0] == 2
    assert run(f"{command} --demands demands.csv")[0] == 2  # resumed, the last is still bad
    rows = list(map(json.loads, Path("out.jsonl").read_text().splitlines()))
    assert [row["upper"] for row in rows] == [5, 5, None]
    assert "it was made with demands" in run(command)[2]


@pytest.mark.parametrize(
    ("links", "flags", "remark"),
    [
        ("a b\nc d\nd e\n", "", "the graph has 2 components, and each gets a tree of its own"),
        ("p edge 3 0\n", "", "the graph has no edges"),
        ("a a\n", "", "the graph has no edges but loops"),
        (
            "a b 0\nb c 1\nc a 1\n",
            "--capacity 3",
            "kept out of the tree for a capacity of 0: 1 link",
        ),
    ],
)
def test_the_summary_ends_with_what_may_surprise(run, links, flags, remark):
    Path("links").write_text(links)
    assert run(f"solve links {flags}")[1].splitlines()[-1] == remark


def test_a_batch_that_lacks_a_proof_is_no_success(run, monkeypatch):
    nx.write_graph6(nx.petersen_graph(), "in.g6")
    assert run("batch in.g6 --workers 1 --certify")[0] == 0
    monkeypatch.setattr("nx_stc._solving.certifying._seconds_to_certify", lambda limit: 0)
    for _ in "first", "resumed":
        status, _, err = run("batch in.g6 --workers 1 --certify --output out.jsonl")
        assert (status, "not certified: 1 graphs" in err) == (3, True)


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("solve petersen.edges", "--initial-tree petersen.edges"),
        ("solve petersen.edges", "--columns 1 2"),
        ("decide petersen.edges", "-k 5"),
        ("verify petersen.edges r.json", "--weight w"),
        ("feeder petersen.edges", "--loads petersen.edges"),
        ("batch petersen.edges", "--output out.jsonl"),
        ("generate tight 5 2", "--seed 1"),
    ],
)
def test_a_flag_that_is_given_twice_is_refused(run, command, flag):
    status, out, err = run(f"{command} {flag} {flag}")
    assert (status, out, f"{flag.split()[0]} is given twice" in err) == (2, "", True)


def test_a_flag_fixes_the_problem_even_with_its_default(run):
    Path("r.json").write_text(run("solve petersen.edges --json --p 1")[1])
    status, _, err = run("verify petersen.edges r.json --p inf")
    assert (status, "another p" in err) == (1, True)


@pytest.mark.parametrize(
    "line", ["tight 1000000000 3", "tight 30 4 --max-edges 115", "flower 9 9 --max-edges 35"]
)
def test_a_graph_past_the_limit_is_not_started(run, line):
    status, _, err = run(f"generate {line}")
    assert (status, "the graph would have" in err) == (2, True)
    assert "past the limit" in run("generate formula 6000000000")[2]
