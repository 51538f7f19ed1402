import io
import json
import random
from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import igraph_backend
import nx_stc
from nx_stc import reductions
from nx_stc._constructions.expansion import Expansion
from nx_stc._constructions.hardness import reduction
from nx_stc.generators import expand_double_weights, stc_reduction_graph
from tests.support.paths import DATA

WEIGHTS = {"weight": "weight", "tree_weight": "tree_weight"}
ROWS = [json.loads(line) for line in (DATA / "formulas.jsonl").open()]
SIX = ROWS[0]["clauses"]
TWELVE = reductions.random_m2p1n_formula(12, seed=1, planted=True)


def satisfies(assignment, clauses):
    return all(any(assignment[abs(x)] == (x > 0) for x in clause) for clause in clauses)


def a_model(clauses):
    """A satisfying assignment of the variables that matter, or None, by plain backtracking."""
    if not clauses:
        return {}
    for x in min(clauses, key=len):
        rest = a_model([[y for y in clause if y != -x] for clause in clauses if x not in clause])
        if rest is not None:
            return rest | {abs(x): x > 0}
    return None


@pytest.mark.parametrize(
    ("clauses", "degree", "k", "size", "expanded"),
    [
        (SIX, 4, 29, (50, 78), (44_306, 65_628)),
        (TWELVE, 4, 53, (100, 156), (328_516, 489_528)),
        (SIX, 3, 330, (110, 165), (8_170_078, 12_242_677)),
        (TWELVE, 3, 660, (220, 330), (66_651_960, 99_927_322)),
    ],
)
def test_sizes_and_degrees(clauses, degree, k, size, expanded):
    G = stc_reduction_graph(clauses, degree)
    assert (G.graph["k"], (len(G), G.number_of_edges())) == (k, size)
    assert max(d for _, d in G.degree(weight="weight")) == degree
    assert all({"role", "pos"} <= set(data) for _, data in G.nodes(data=True))
    layout = Expansion.of_blueprint(reduction(clauses, degree, False, None))
    assert (layout.n, layout.m) == expanded


def test_a_huge_expansion_is_refused_with_its_size():
    with pytest.raises(ValueError, match=r"8,170,078 nodes and 12,242,677 edges.*max_edges"):
        stc_reduction_graph(SIX, expand=True)


@pytest.mark.parametrize("degree", [3, 4])
@pytest.mark.parametrize("row", [row for row in ROWS if len(row["clauses"]) <= 16])
def test_solving_the_graph_decides_the_formula(row, degree):
    G = stc_reduction_graph(row["clauses"], degree)
    assert nx_stc.is_stc_k(G, G.graph["k"], **WEIGHTS) == row["satisfiable"]


@pytest.mark.parametrize("degree", [3, 4])
def test_a_solved_tree_decodes_to_a_satisfying_assignment(degree):
    G = stc_reduction_graph(TWELVE, degree)
    T = nx_stc.minimum_congestion_spanning_tree(G, **WEIGHTS)
    assert satisfies(reductions.tree_to_assignment(G, T), TWELVE)


@pytest.mark.parametrize("degree", [3, 4])
def test_every_tree_within_k_decodes_however_far_from_ours(degree):
    G, rng = stc_reduction_graph(TWELVE, degree), random.Random(0)
    T = reductions.assignment_to_tree(G, TWELVE.solution)
    assert nx_stc.tree_congestion(G, T, **WEIGHTS) == G.graph["k"]
    ours, edges = set(T.edges), list(G.edges)
    for step in range(2000):
        u, v = rng.choice(edges)
        old = rng.choice(list(nx.utils.pairwise(nx.shortest_path(T, u, v))))
        T.remove_edge(*old)
        T.add_edge(u, v)
        if nx_stc.tree_congestion(G, T, **WEIGHTS) > G.graph["k"]:
            T.remove_edge(u, v)
            T.add_edge(*old)
        if step % 20 == 0:
            assert satisfies(reductions.tree_to_assignment(G, T), TWELVE)
    assert len(ours - set(T.edges)) > 10


def test_the_expanded_degree_4_graph_carries_an_assignment_both_ways():
    G = igraph_backend.stc_reduction_graph(TWELVE, degree=4, expand=True)
    T = reductions.assignment_to_tree(G, TWELVE.solution)
    assert (G.maxdegree(), G.is_simple(), nx_stc.tree_congestion(G, T)) == (4, True, 53)
    assert satisfies(reductions.tree_to_assignment(G, T), TWELVE)


def test_expanding_afterwards_gives_the_same_graph():
    later = expand_double_weights(stc_reduction_graph(SIX, 4))
    assert nx.utils.graphs_equal(later, stc_reduction_graph(SIX, 4, expand=True))


def test_bad_assignments_trees_and_graphs_are_refused():
    G = stc_reduction_graph(TWELVE, 4)
    with pytest.raises(ValueError, match="does not satisfy clause 0"):
        reductions.assignment_to_tree(G, dict.fromkeys(range(1, 13), False))
    with pytest.raises(ValueError, match="variable 2"):
        reductions.assignment_to_tree(G, {1: True})
    with pytest.raises(nx.NetworkXError, match="more than k = 53"):
        reductions.tree_to_assignment(G, nx.bfs_edges(G, 0))
    with pytest.raises(nx.NetworkXError, match="does not come from"):
        reductions.assignment_to_tree(nx.path_graph(3), {})
    G.remove_edge(*next(iter(G.edges)))
    with pytest.raises(nx.NetworkXError, match="edited"):
        reductions.assignment_to_tree(G, TWELVE.solution)


@pytest.mark.parametrize(
    ("clauses", "message"),
    [
        ([], "no clauses"),
        ([[1, 0]], "clause 0, .* non-zero integers"),
        ([[1, -2]], "clause 0, .* is not 3 positive"),
        ([[1, 1]], "clause 0, .* repeats"),
        ([[1, 2], [1, 3]], "variable 1 is in two 2P-clauses"),
        ([[1, 2], [-1, -2]], "clauses 0 and 1 share"),
        (SIX[:-1], "variable 1 is in no 2N-clause"),
    ],
)
def test_the_validator_names_the_fault(clauses, message):
    with pytest.raises(ValueError, match=message):
        reductions.validate_m2p1n(clauses)


@given(st.sampled_from([12, 18, 120]), st.integers(0, 1000), st.booleans())
def test_random_formulas_are_valid_and_planted_ones_satisfied(n, seed, planted):
    formula = reductions.random_m2p1n_formula(n, seed, planted=planted)
    reductions.validate_m2p1n(formula)
    assert formula == reductions.random_m2p1n_formula(n, seed, planted=planted)
    assert satisfies(formula.solution, formula) if planted else formula.solution is None


@given(st.lists(st.lists(st.sampled_from([1, -1, 2, -2, 3, -4, 9]), max_size=6), max_size=5))
def test_conversion_carries_every_satisfying_assignment_both_ways(cnf):
    formula = reductions.cnf_to_m2p1n(cnf)
    reductions.validate_m2p1n(formula)
    variables = sorted({abs(x) for clause in cnf for x in clause})
    for values in product([False, True], repeat=len(variables)):
        if satisfies(assignment := dict(zip(variables, values, strict=True)), cnf):
            carried = formula.from_cnf_assignment(assignment)
            assert satisfies(carried, formula)
            assert satisfies(formula.to_cnf_assignment(carried), cnf)


@given(st.lists(st.lists(st.sampled_from([1, -1, 2, -2, 3, -3, 4]), max_size=5), max_size=7))
def test_conversion_keeps_satisfiability(cnf):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    formula, model, solver = reductions.cnf_to_m2p1n(cnf), cp_model.CpModel(), cp_model.CpSolver()
    truth = {abs(x): model.new_bool_var("") for clause in formula for x in clause}
    for clause in formula:
        model.add_bool_or([truth[x] if x > 0 else ~truth[-x] for x in clause])
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    is_satisfiable = solver.solve(model) == cp_model.OPTIMAL
    assert is_satisfiable == (a_model(cnf) is not None)
    if is_satisfiable:
        found = {x: bool(solver.value(variable)) for x, variable in truth.items()}
        assert satisfies(formula.to_cnf_assignment(found), cnf)


def test_dimacs_clauses_may_span_and_share_lines():
    text = "c comment\np cnf 3 3\n1 -2 0 2\n3 0\n-1 0\n%\n0\n"
    assert reductions.read_dimacs_cnf(io.StringIO(text)) == [[1, -2], [2, 3], [-1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0", "no header"),
        ("p cnf 2 1\n1 x 0", "line 2: expected an integer"),
        ("p cnf 2 1\n1 3 0", "line 2: variable 3"),
        ("p cnf 2 2\n1 2 0", "declares 2 clauses"),
    ],
)
def test_a_malformed_dimacs_file(text, message):
    with pytest.raises(ValueError, match=message):
        reductions.read_dimacs_cnf(io.StringIO(text))
