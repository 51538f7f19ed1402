"""Arrays, frames and functions as the parts of a problem."""

import io
import json
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import igraph_backend
import nx_stc

sparse = pytest.importorskip("scipy.sparse")
pd = pytest.importorskip("pandas")

NODES = list("cadb")
TRAFFIC = np.array([[9, 1, 0, 2], [0, 0, 4, 0], [8, 0, 0, 0], [16, 0, 0, 0]])
MATRICES = {
    "array": lambda: TRAFFIC,
    "floats": lambda: np.where(np.eye(4), np.nan, TRAFFIC).astype(np.float32),
    "masked": lambda: np.ma.masked_equal(np.where(TRAFFIC, TRAFFIC, 99), 99),
    "csr": lambda: sparse.csr_array(TRAFFIC),
    "dok": lambda: sparse.dok_array(TRAFFIC),
    "old coo": lambda: sparse.coo_matrix(TRAFFIC),
    "frame": lambda: pd.DataFrame(TRAFFIC, NODES, NODES).sort_index(),
    "nullable frame": lambda: pd.DataFrame(TRAFFIC, NODES, NODES).convert_dtypes(),
}


@pytest.mark.parametrize("convert", [nx.Graph, lambda G: igraph.Graph.TupleList(G.edges)])
@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_a_matrix_of_demands(matrix, convert):
    G = convert(nx.path_graph(NODES))
    result = nx_stc.solve(G, demands=matrix())
    assert list(nx_stc.edge_congestion(G, result.edges, demands=matrix()).values()) == [27, 30, 18]
    assert next(nx_stc.solve_many([G], demands=matrix(), workers=1)).upper == 30
    assert nx_stc.verify(G, result.to_dict(), demands=matrix()).lower_rechecked
    with pytest.raises(nx_stc.VerificationError, match="other demands"):
        nx_stc.verify(G, result, demands=2 * matrix())


def test_three_columns_stay_rows():
    rows = np.array([[0, 1, 2], [1, 2, 1], [0, 2, 2]])
    assert nx_stc.spanning_tree_congestion(nx.path_graph(4), demands=rows) == 4
    with pytest.warns(UserWarning, match=r"read as rows.*coo_array"):
        result = nx_stc.solve(G := nx.path_graph(3), demands=rows)
    assert (result.upper, nx_stc.verify(G, result, demands=rows).lower_rechecked) == (4, True)
    assert nx_stc.spanning_tree_congestion(G, demands=sparse.coo_array(rows)) == 5
    for matrix in np.ones((3, 3), int), np.array([[0, 1, 2], [1, 0, 1], [2, 1, 0]]), 9 * rows:
        with pytest.raises(ValueError, match="if it is a matrix"):
            nx_stc.solve(G, demands=matrix)


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        (np.ones((5, 5)), "shape|each node"),
        (sparse.csr_array(np.ones((4, 3))), "shape|each node"),
        (pd.DataFrame({"u": ["a"], "v": ["b"], "x": [1]}), "square"),
        (pd.DataFrame(TRAFFIC), "not in the graph"),
        (np.where(TRAFFIC, TRAFFIC, np.nan), "finite"),
    ],
)
def test_a_bad_matrix_of_demands(demands, message):
    G = nx.path_graph(NODES)
    with pytest.raises(ValueError, match=message):
        nx_stc.solve(G, demands=demands)
    with pytest.raises(nx_stc.VerificationError, match=message):
        nx_stc.verify(G, nx_stc.solve(G, demands=TRAFFIC), demands=demands)


WHEEL = nx.wheel_graph(7)
nx.set_edge_attributes(WHEEL, {edge: 1 + sum(edge) % 4 for edge in WHEEL.edges}, "weight")


@pytest.mark.parametrize("kind", ["csr_array", "coo_array", "lil_array", "dok_array", "csc_matrix"])
@pytest.mark.parametrize(
    "model", [{}, {"weight": "weight"}, {"capacity": "weight", "demands": {(1, 4): 5}}]
)
def test_a_sparse_array_is_a_graph(kind, model):
    A = getattr(sparse, kind)(nx.to_scipy_sparse_array(WHEEL))
    result = nx_stc.solve(A, **model)
    assert result.upper == nx_stc.spanning_tree_congestion(WHEEL, **model)
    assert (type(result.tree), result.tree.shape, result.tree.nnz) == (type(A), (7, 7), 12)
    assert all(result.tree.toarray()[u, v] == WHEEL[v][u]["weight"] for v, u in result.edges)
    for T in result.tree, sparse.triu(result.tree), result.edges:
        assert max(nx_stc.edge_congestion(A, T, **model).values()) == result.upper
    certified = nx_stc.certify(A, result.to_dict())
    assert nx_stc.verify(A, certified, strict=True, **model).lower_rechecked
    assert nx_stc.verify(WHEEL, certified).lower_rechecked
    assert nx_stc.solve(A, backend="stc_igraph", **model).upper == result.upper
    assert next(nx_stc.solve_many([A], workers=1, **model)).upper == result.upper


def test_a_sparse_array_in_the_other_functions(tmp_path):
    A = nx.to_scipy_sparse_array(nx.cycle_graph(4))
    assert nx_stc.average_stretch(A, nx_stc.low_stretch_spanning_tree(A)) == 1.5
    nx_stc.write_tree(A, nx_stc.tight_spanning_tree(A), tmp_path / "tree.csv")
    assert nx_stc.read_graph(tmp_path / "tree.csv").size("congestion") == 6


def test_a_sparse_array_must_be_symmetric():
    A = nx.to_scipy_sparse_array(WHEEL)
    for wrong in sparse.triu(A), A + sparse.triu(A), A[:3]:
        with pytest.raises(ValueError, match=r"symmetric|square"):
            nx_stc.solve(wrong)
        with pytest.raises(nx_stc.VerificationError, match=r"symmetric|square"):
            nx_stc.verify(wrong, nx_stc.solve(A))
    A.data[:] = 0
    with pytest.warns(UserWarning, match="stored zeros count as edges"):
        assert nx_stc.verify(A, nx_stc.solve(A)).message.startswith("The tree has congestion 3")


@pytest.mark.parametrize(
    "G",
    [
        list(WHEEL.edges),
        WHEEL.edges,
        np.array(WHEEL.edges),
        list(WHEEL.edges(data=True)),
        list(WHEEL.edges(data="weight")),
        nx.get_edge_attributes(WHEEL, "weight"),
        nx.to_dict_of_lists(WHEEL),
        nx.to_dict_of_dicts(WHEEL),
        nx.node_link_data(WHEEL, edges="links"),
        nx.to_numpy_array(WHEEL),
        nx.to_numpy_array(WHEEL).tolist(),
        nx.to_pandas_adjacency(WHEEL),
        nx.to_pandas_edgelist(WHEEL),
        pd.DataFrame(list(WHEEL.edges), columns=["u", "v"]),
        io.StringIO("\n".join(nx.generate_edgelist(WHEEL))),
    ],
    ids=lambda G: type(G).__name__,
)
def test_what_describes_a_graph_is_refused_with_the_line_that_converts_it(G):
    for call in nx_stc.solve, lambda G: nx_stc.verify(G, {}):
        with pytest.raises(TypeError, match="convert it with") as refusal:
            call(G)
    line = re.search(r"convert it with (.*\))", str(refusal.value))[1]
    assert nx.is_isomorphic(eval(line, globals() | {"G": G}), WHEEL)


def multigraph():
    G = nx.MultiGraph(WHEEL)
    G.add_weighted_edges_from([(2, 1, 7), (3, 3, 1)])
    return G


GRAPHS = {
    "networkx": lambda: WHEEL,
    "multigraph": multigraph,
    "igraph": lambda: igraph.Graph.from_networkx(multigraph()),
    "sparse": lambda: nx.to_scipy_sparse_array(WHEEL),
}


@pytest.mark.parametrize("role", ["weight", "tree_weight", "capacity"])
@pytest.mark.parametrize("make", GRAPHS.values(), ids=GRAPHS)
def test_a_function_gives_the_values_of_edges(make, role):
    G, model = make(), {role: lambda u, v, data: Fraction(int(data["weight"]))}
    result = pickle.loads(pickle.dumps(nx_stc.solve(G, **model)))
    assert result.upper == nx_stc.solve(G, **{role: "weight"}).upper
    assert nx_stc.tree_congestion(G, result.edges, **model) == result.upper
    stored = json.loads(json.dumps(nx_stc.certify(G, result.to_dict()).to_dict()))
    assert "a list stored in the result" in nx_stc.verify(G, stored, strict=True).message
    assert "those given" in nx_stc.verify(G, stored, **model).message
    with pytest.raises(nx_stc.VerificationError, match="other weights"):
        nx_stc.verify(G, stored, **{role: lambda u, v, data: 1 + u + v})
    stored["certificate"][role][0] += 1
    with pytest.raises(nx_stc.VerificationError, match="other weights"):
        nx_stc.verify(G, stored)


def test_a_function_through_the_backend_and_in_other_processes():
    def weight(u, v, data):
        return data["weight"]

    expected = nx_stc.solve(WHEEL, weight="weight").upper
    assert nx_stc.solve(WHEEL, weight=weight, backend="stc_igraph").upper == expected
    assert igraph_backend.solve(igraph.Graph.from_networkx(WHEEL), weights=weight).upper == expected
    with ProcessPoolExecutor(1) as pool:
        result, error = nx_stc.solve_many([WHEEL, 5], pool, weight=weight)
    assert (result.upper, type(error)) == (expected, TypeError)


def test_a_result_brings_the_values_of_its_function(tmp_path):
    G = nx.relabel_nodes(multigraph(), str)
    result = nx_stc.solve(G, weight=lambda u, v, data: 2 * data["weight"])
    reordered = nx.MultiGraph(list(G.edges(keys=True))[::-1])
    nx_stc.write_tree(reordered, result, tmp_path / "tree.csv")
    loads = nx.get_edge_attributes(nx_stc.read_graph(tmp_path / "tree.csv"), "congestion")
    assert max(loads.values()) == result.upper == 2 * nx_stc.solve(G, weight="weight").upper


def test_a_function_may_not_give_none():
    for G in WHEEL, igraph.Graph.from_networkx(WHEEL):
        with pytest.raises(ValueError, match=r"gives None for the edge \(0, 1\)"):
            nx_stc.solve(G, capacity=lambda u, v, data: None)
