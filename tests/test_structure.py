"""The shape that docs/architecture.md describes."""

import ast
import inspect
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc._cli.main import main
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.objective import Load
from nx_stc._core.search.strategy import Strategy
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.model import ROWS
from nx_stc._verify.kinds import KINDS, Kind
from tests.support.paths import ROOT

PACKAGE = Path(nx_stc.__file__).parent
ARCHITECTURE = ROOT / "docs/architecture.md"
LAYERS = "kernels", "model", "cuts", "search", "strategies", "counting"


def imports():
    """Between the package's modules, wherever in a file they stand. Stubs only name types."""
    paths = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyx", ".pxd")]
    names = {
        path: ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in paths
    }
    G, modules = nx.DiGraph(), set(names.values())
    for path, name in names.items():
        pattern = r"^ *from (nx_stc[\w.]*) c?import (\([^)]*\)|.*)"
        for source, imported in re.findall(pattern, path.read_text("utf-8"), re.MULTILINE):
            for word in re.findall(r"\w+", imported):
                target = next(
                    x for x in (f"{source}.{word}", source, f"{source}.__init__") if x in modules
                )
                G.add_edge(name, target)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return G


def test_no_imports_go_round_in_a_circle():
    assert list(nx.simple_cycles(imports(), length_bound=8)) == []
    assert nx.is_directed_acyclic_graph(imports())


def test_each_folder_of_the_core_imports_only_those_below_it():
    def layer(name):
        _, top, folder, *_ = [*name.split("."), ""]
        return LAYERS.index(folder) if top == "_core" and folder in LAYERS else len(LAYERS)

    assert [(a, b) for a, b in imports().edges if layer(a) < layer(b)] == []


def test_each_layer_of_the_shell_imports_only_those_before_it_in_the_manual():
    table = ARCHITECTURE.read_text("utf-8").split("| Layer |")[1].split("\n\n")[0]
    rows = [re.findall(r"`(\w+)`", row.split("|")[1]) for row in table.splitlines()[2:]]
    rank = {name: place for place, names in enumerate(rows) for name in names}
    assert rank.keys() - {"igraph_backend"} == set(folders(PACKAGE)) | {"generators"}
    rank |= {"__init__": rank["_cli"] - 0.5, "__main__": rank["_cli"] + 0.5, "_cython_runtime": -1}
    pairs = {(a.split(".")[1], b.split(".")[1]) for a, b in imports().edges}
    assert [(a, b) for a, b in pairs if a != b and rank[a] <= rank[b]] == []


def folders(root):
    return [path.parent.name for path in root.glob("*/__init__.py")]


def test_the_tests_mirror_the_package_and_import_no_other_tests():
    mirrored = {name.lstrip("_") for name in folders(PACKAGE)}
    assert set(folders(ROOT / "tests")) == mirrored | {"igraph_backend", "support"}
    for path in (ROOT / "tests").rglob("*.py"):
        assert not re.search(r"^ *(from|import) tests\b.*\btest_", path.read_text("utf-8"), re.M)


def test_fewer_than_a_tenth_of_the_functions_have_any_in_their_types():
    paths = [*PACKAGE.rglob("*.py"), *PACKAGE.with_name("igraph_backend").glob("*.py")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    types = (f"{ast.unparse(node.args)} {ast.unparse(node.returns)}" for node in functions)
    assert sum(bool(re.search(r"\bAny\b", text)) for text in types) < len(functions) / 10


def test_each_strategy_has_a_name_of_its_own_and_is_in_the_manual():
    page = ARCHITECTURE.read_text("utf-8")
    names = Counter(row.name for row in STRATEGIES)
    assert [name for name, count in names.items() if count > 1 or f"`{name}`" not in page] == []


def test_the_manuals_examples_are_the_real_code():
    quotes = re.findall(r"```python\n# (\S+)\n(.*?)```", ARCHITECTURE.read_text("utf-8"), re.DOTALL)
    assert len(quotes) == 7
    for path, code in quotes:
        source = " ".join((PACKAGE / path).read_text("utf-8").split())
        assert " ".join(code.split()) in source


def test_a_new_bound_takes_a_function_a_row_and_a_rule(monkeypatch, tmp_path, capsys):
    """Every edge crosses some tree edge's cut, so the heaviest edge is a bound."""

    def steps(problem):
        graph, e = problem.graph, problem.graph.w1.argmax()
        ends = np.array([graph.tails[e], graph.heads[e]])
        problem.prove(Bound(int(graph.w1[e]), "heaviest", ends))
        yield graph.m

    def rule(graph, evidence, claim):
        u, v = graph.positions(evidence["nodes"])
        return graph.network[u][v]

    row = Strategy("heaviest-edge", "bounds", steps, (Load,), opens="graph")
    monkeypatch.setattr("nx_stc._solving.run.STRATEGIES", [row, *STRATEGIES])
    monkeypatch.setitem(KINDS, "heaviest", Kind("the edge from {0!r} to {1!r}", rule))
    (path := tmp_path / "path.edges").write_text("a b 2\nb c 7\n")
    assert main(["solve", str(path), "--weight", "weight", "--verbose"]) == 0
    out, err = capsys.readouterr()
    assert "the edge from 'b' to 'c'" in out
    assert re.search("7 +7 +heaviest-edge", err)
    G = nx_stc.read_graph(path, weight="weight")
    assert nx_stc.verify(G, nx_stc.solve(G, weight="weight"), strict=True).lower_rechecked


def test_each_row_of_the_model_is_a_keyword_and_a_flag_wherever_the_model_is_taken(capsys):
    names = "solve", "is_stc_k", "spanning_tree_congestion", "minimum_congestion_spanning_tree"
    for name in *names, "solve_many", "tree_congestion", "verify", "draw", "write_tree":
        assert inspect.signature(getattr(nx_stc, name)).parameters.keys() >= ROWS.keys(), name
    for command in "solve", "decide", "batch", "verify":
        with pytest.raises(SystemExit):
            main([command, "--help"])
        flags = set(re.findall(r"--([\w-]+)", capsys.readouterr().out))
        assert flags >= {name.replace("_", "-") for name in ROWS} - {"scenarios"}, command
