"""What a result says besides its evidence, and how the caller may fix the problem."""

import gc
import math
import sys
from decimal import Decimal
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

import igraph_backend
import nx_stc
from nx_stc import VerificationError
from tests.support.checker.evidence import K4, SQUARE, example
from tests.support.checker.proofs import claiming, graph_of, resealed

UNPROVED = {"kind": "search"}


def edited(claims, **changes):
    claims = claims | changes
    return resealed(claims | {"optimal": claims["lower"] == claims["upper"]})


@pytest.mark.parametrize("key", ["lower", "upper"])
@pytest.mark.parametrize("value", ["3", "1e999999999", True, None, [3], -1, math.nan, math.inf])
def test_a_bound_is_a_number(key, value):
    G, claims = example("degree")
    with pytest.raises(VerificationError, match=f"`{key}` must be a number, at least 0"):
        nx_stc.verify(G, claims | {key: value})


@pytest.mark.parametrize("version", [0, 7, True, 3.0, "3"])
@pytest.mark.parametrize("is_inner", [False, True])
def test_a_version_is_a_known_integer(version, is_inner):
    G, claims = example("degree")
    (claims["certificate"] if is_inner else claims)["format_version"] = version
    with pytest.raises(VerificationError, match="we read 1 to 6"):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("p", [0.5, True, "1", math.inf, math.nan])
def test_a_stored_p_is_a_finite_number(p):
    G, claims = example("sum of flows")
    claims["certificate"]["p"] = p
    with pytest.raises(VerificationError, match="p must be a number, at least 1"):
        nx_stc.verify(G, resealed(claims))


@pytest.mark.parametrize("p", [0.5, "1", math.nan, Decimal("NaN")])
def test_a_given_p_is_a_number(p):
    with pytest.raises(ValueError, match="p must be a number, at least 1"):
        nx_stc.verify(*example("sum of flows"), p=p)


def test_a_given_p_must_be_the_results():
    assert nx_stc.verify(*example("sum of flows"), p=Decimal(1)).lower_rechecked
    for p in math.inf, 1e300:
        assert nx_stc.verify(*example("degree"), p=p).lower_rechecked
    for name, p in ("sum of flows", 2), ("sum of flows", None), ("degree", 1):
        with pytest.raises(VerificationError, match="another p"):
            nx_stc.verify(*example(name), p=p)


@pytest.mark.parametrize(("p", "name"), [(1.9999996, "1.9999996-norm"), (2, "2-norm")])
def test_the_verdict_names_p_with_all_its_digits(p, name):
    G = graph_of(K4)
    assert nx_stc.verify(G, nx_stc.solve(G, p=p)).message.endswith(f"Congestion is the {name}.")


@pytest.mark.parametrize(
    ("weights", "model", "is_exact"),
    [
        ([10**12, 10**12], {}, True),
        ([2**60, 1], {}, True),
        ([10**12, 10**12], {"p": 1}, True),
        ([2**58, 2**59], {"p": 1}, True),
        ([2**50 - 2, 1], {"p": 1}, True),
        ([2**50 - 2, 1], {"p": 1, "demands": [(0, 0, 5)]}, True),
        ([2**50 - 1, 1], {"p": 1}, False),
        ([2**50 - 2, 1], {"p": 1, "demands": [(0, 1, 1)]}, False),
        ([10**12, 10**12], {"p": 2}, False),
        ([1e12, 1e12], {}, False),
        ([10**12, 10**12], {"capacity": "c"}, False),
    ],
)
def test_the_problem_alone_decides_how_numbers_are_compared(weights, model, is_exact):
    G, model = graph_of("01 12", w=weights, c=1), {"weight": "w", **model}
    G.add_node(3)
    claims = nx_stc.solve(G, **model).to_dict()
    assert type(claims["upper"]) is (int if is_exact else float)
    assert nx_stc.verify(G, claims, **model).lower_rechecked
    nearly = edited(claims, upper=claims["upper"] * (1 + 5e-10))
    if is_exact:
        with pytest.raises(VerificationError, match="the tree has congestion"):
            nx_stc.verify(G, nearly, **model)
    else:
        assert nx_stc.verify(G, nearly, **model).lower_rechecked
    with pytest.raises(VerificationError, match="the tree has congestion"):
        nx_stc.verify(G, edited(claims, upper=claims["upper"] * (1 + 2e-9)), **model)


def test_weights_that_are_all_0_are_compared_exactly():
    G = graph_of(K4, w=0)
    assert nx_stc.verify(G, nx_stc.solve(G, weight="w", p=1)).message.startswith(
        "The tree has congestion 0. The lower bound 0 "
    )


def test_the_tree_is_a_list():
    G, claims = example("degree")
    with pytest.raises(VerificationError, match="edges must be a list"):
        nx_stc.verify(G, claims | {"edges": iter(claims["edges"])})


def test_an_integer_bound_gets_no_tolerance():
    G, claims = example("flow")
    assert claims["upper"] > claims["lower"] == 3
    with pytest.raises(VerificationError, match="proves the lower bound 3, not"):
        nx_stc.verify(G, edited(claims, lower=3 + 1e-12))


@pytest.mark.parametrize("field", ["edges", "nodes", "weight", "demands", "unknown"])
def test_deeply_nested_names_are_refused(field):
    G, claims = example("degree")
    name = [0]
    for _ in range(10**6):  # newer Pythons go as deep as the stack allows
        name = [name]
    if field == "edges":
        claims["edges"][0] = [name, 1]
    else:
        claims["certificate"][field] = {"nodes": [name, 1], "demands": [[name, 1, 1]]}.get(
            field, name
        )
    with pytest.raises(VerificationError, match="nested too deeply"):
        nx_stc.verify(G, claims)


def test_a_message_stays_short_whatever_the_result_holds():
    G, claims = example("degree")
    with pytest.raises(VerificationError, match=r"^the graph has no node .{0,50}$"):
        nx_stc.verify(G, claims | {"edges": [["x" * 10**6, 1]]})


@pytest.mark.parametrize("kind", ["search", "tight", "blocks", "plugin"])
def test_strict_refuses_a_bound_that_is_not_rechecked(kind):
    G = graph_of(K4)
    claims = claiming(G, 3, {"kind": kind})
    assert not nx_stc.verify(G, claims).lower_rechecked
    with pytest.raises(VerificationError, match=r"lower bound 3 rests on .* not rechecked"):
        nx_stc.verify(G, claims, strict=True)


def test_strict_works_on_each_backend():
    G, H = nx.petersen_graph(), igraph.Graph.Famous("Petersen")
    for verify, graph, more in (
        (nx_stc.verify, G, {"backend": "stc_igraph"}),
        (igraph_backend.verify, H, {}),
    ):
        with pytest.raises(VerificationError, match="not rechecked"):
            verify(graph, result := nx_stc.solve(graph), strict=True, **more)
        assert verify(graph, nx_stc.certify(graph, result), strict=True, **more).lower_rechecked


def as_graphblas(G):
    return pytest.importorskip("graphblas_algorithms").Graph.from_networkx(G, weight="weight")


TRAFFIC = nx.Graph([(0, 2, {"weight": 6}), (1, 3, {"weight": 1})])
FORMS = {
    "rows": lambda: [(0, 2, 6), (3, 1, 1)],
    "idle rows": lambda: iter([(0, 2, 2), (2, 0, 4), (3, 1, 1), (1, 1, 9), (0, 1, 0)]),
    "array": lambda: np.array([(0, 2, 6), (3, 1, 1)], float),
    "pairs": lambda: {(0, 2): 6, (1, 3): np.int8(1)},
    "nested": lambda: {0: {2: 6}, 3: {1: 1}},
    "graph": lambda: nx.Graph([(0, 2, {"weight": 6}), (1, 3)]),
    "digraph": lambda: nx.DiGraph([(0, 2, {"weight": 5}), (2, 0), (1, 3)]),
    "igraph": lambda: igraph.Graph([(0, 2), (1, 3)], edge_attrs={"weight": [6, 1]}),
    "named igraph": lambda: igraph.Graph(
        [(0, 1)] * 6 + [(2, 3)], vertex_attrs={"name": [0, 2, 1, 3]}
    ),
    "graphblas": lambda: as_graphblas(TRAFFIC),
    "directed graphblas": lambda: pytest.importorskip("graphblas_algorithms").DiGraph.from_networkx(
        nx.DiGraph([(2, 0, {"weight": 4}), (0, 2, {"weight": 2}), (1, 3, {"weight": 1})]),
        weight="weight",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_checker_reads_each_form_of_demands_as_the_solver_does(form):
    G = graph_of(SQUARE)
    result = nx_stc.solve(G, demands=FORMS[form]())
    assert result.upper == 7
    for claims in result, nx_stc.solve(G, demands=TRAFFIC):
        assert "demands are those given" in nx_stc.verify(G, claims, demands=FORMS[form]()).message
    with pytest.raises(VerificationError, match="other demands"):
        nx_stc.verify(G, nx_stc.solve(G, demands=[(0, 2, 6), (1, 2, 1)]), demands=FORMS[form]())


def test_on_an_igraph_graph_a_demand_may_name_its_vertices():
    G = igraph.Graph([(0, 1), (1, 2), (2, 3)], vertex_attrs={"name": ["a", "b", "a", 7]})
    result = nx_stc.solve(G, demands={("a", "b"): 2})
    assert nx_stc.verify(G, result, demands={("a", 1): 2}).lower_rechecked
    del G.vs["name"]
    assert nx_stc.verify(G, result, demands={(0, 1): 2}).lower_rechecked
    G.vs["name"] = [7] * 4
    with pytest.raises(VerificationError, match="node 7, which is not in the graph"):
        nx_stc.verify(G, result, demands={(7, 1): 2})


@pytest.mark.parametrize(
    ("demands", "error", "message"),
    [
        ([(0, 9, 1)], ValueError, "node 9, which is not in the graph"),
        ([([0], 1, 1)], ValueError, "not in the graph"),
        ([(0, 1)], ValueError, r"not \(u, v, amount\)"),
        ([(0, 1, 2, 3)], ValueError, r"not \(u, v, amount\)"),
        (["012"], ValueError, r"not \(u, v, amount\)"),
        ([5], ValueError, r"not \(u, v, amount\)"),
        ({0: 1}, ValueError, "not a pair"),
        ({"01": 1}, ValueError, "not a pair"),
        ({(0, 1, 2): 1}, ValueError, "not a pair"),
        ({(0,): 1}, ValueError, "not a pair"),
        ([(0, 1, -1)], ValueError, "non-negative"),
        ([(0, 1, 2**63)], ValueError, "63 bits"),
        ("file.csv", TypeError, "demands are a dict"),
        (None, ValueError, "other demands"),
    ],
)
def test_bad_demands_get_a_clear_error(demands, error, message):
    with pytest.raises(error, match=message):
        nx_stc.verify(*example("pair"), capacity="c", demands=demands)


@pytest.mark.parametrize("fixed", [{}, {"capacity": "c", "demands": [(0, 2, 6)]}])
@pytest.mark.parametrize("amount", ["1e999999999", "6", math.inf, 10**99])
def test_a_stored_amount_is_a_number_of_ordinary_size(amount, fixed):
    G, claims = example("pair")
    claims["certificate"]["demands"][0][2] = amount
    with pytest.raises(VerificationError, match=r"of type str|finite|63 bits"):
        nx_stc.verify(G, resealed(claims), **fixed)


def test_verify_runs_none_of_the_solvers_code():
    G, claims = example("pair")
    files = set()
    gc.collect()  # or it might finish an earlier search's generators
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        nx_stc.verify(G, claims, capacity="c", demands={(0, 2): 6}, p=math.inf)
    finally:
        sys.setprofile(None)
    root = Path(nx_stc.__file__).parent
    used = {Path(name).relative_to(root).as_posix() for name in files if name.startswith(str(root))}
    outside = {name for name in used if not name.startswith("_verify/")}
    plumbing = {"_api/dispatch.py", "_common/collector.py", "_common/libraries.py"}
    assert outside == {"_api/verification.py", *plumbing}


@pytest.mark.parametrize(
    ("G", "model", "tree", "message"),
    [
        (graph_of("01 02 12", c=[0, 1, 1]), {"capacity": "c"}, "01 02", "an excluded edge"),
        (
            graph_of("01 02 12", x=["included", "", ""]),
            {"partition": "x"},
            "02 12",
            "lacks an included",
        ),
        (graph_of("01 23"), {}, "01", "does not span"),
        (graph_of("01 02 12"), {}, "01 02 12", "hold a cycle"),
    ],
)
def test_the_tree_must_be_allowed(G, model, tree, message):
    claims = claiming(G, 0, UNPROVED, **model)
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, claims | {"edges": list(graph_of(tree).edges)})


def test_a_demand_must_have_a_path_unless_it_is_0():
    G = graph_of("01 23")
    claims = claiming(G, 0, UNPROVED, demands=[(0, 1, 1)])
    claims["certificate"]["demands"].append([0, 2, 0])
    nx_stc.verify(G, resealed(claims))
    claims["certificate"]["demands"].append([0, 2, 1])
    with pytest.raises(VerificationError, match="joins two components"):
        nx_stc.verify(G, resealed(claims))


def test_what_is_no_undirected_graph_or_no_result_is_refused():
    G, claims = example("degree")
    for fixed in {}, {"demands": []}:
        with pytest.raises(TypeError, match="expected a graph"):
            nx_stc.verify.orig_func(list(G.edges), claims, **fixed)
    with pytest.raises(VerificationError, match="directed"):
        nx_stc.verify(nx.DiGraph(G.edges), claims)
    with pytest.raises(VerificationError, match="expected a Result"):
        nx_stc.verify(G, [claims])


@pytest.mark.parametrize(
    ("change", "fixed", "message"),
    [
        ({"duplex": 1}, {}, "`duplex` must be true"),
        ({"demands": None}, {}, "`duplex` must be true"),
        ({"p": 2}, {}, "`duplex` must be true"),
        ({}, {"demands": [(0, 2, 6)]}, "is for duplex"),
    ],
)
def test_duplex_goes_with_demands_and_the_maximum(change, fixed, message):
    claims = claiming(G := graph_of(SQUARE), 0, UNPROVED, demands=[(0, 2, 6)], duplex=True)
    claims["certificate"] |= change
    with pytest.raises(VerificationError, match=message):
        nx_stc.verify(G, resealed(claims), **fixed)


def test_the_caller_may_name_only_attributes_that_exist():
    claims = claiming(G := graph_of(SQUARE), 0, {"kind": "none"})
    assert nx_stc.verify(G, claims, weight="weight")
    with pytest.raises(VerificationError, match="no edge has the attribute 'kms'"):
        nx_stc.verify(G, claims, weight="kms")
    G = nx.Graph([(0, 0)])
    assert nx_stc.verify(G, nx_stc.solve(G), weight="kms")
    G, ones = igraph.Graph.Ring(3), np.ones(3, int)
    assert nx_stc.verify(G, nx_stc.solve(G), weight=ones)
