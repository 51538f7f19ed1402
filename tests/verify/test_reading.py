"""The checker's own reading of graphs, values and names."""

import io
import math
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc import VerificationError
from nx_stc._files.reading import load_graph
from nx_stc._verify.demands import read_demands
from nx_stc._verify.format import FORMAT_VERSION, json_name, seal, spellings
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.reading import Terms, as_graph, describe, plain_numbers
from tests.support.checker.proofs import graph_of

PATH = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"w": [2, 3]})


def read(G, **model):
    return PlainGraph(G, Terms(**model), FORMAT_VERSION)


def weights(G, **model):
    return [edge.w1 for edge in read(G, **model).edges]


def as_graphblas(values, kind="Graph"):
    package = pytest.importorskip("graphblas_algorithms")
    matrix = pytest.importorskip("graphblas").Matrix
    return getattr(package, kind)(matrix.from_coo([0, 1, 0], [1, 0, 0], values))


def test_a_graphblas_graph_has_its_values_and_its_loops():
    G = as_graphblas([5, 5, 7])
    assert (weights(G), weights(G, weight="any"), read(G).edge_count) == ([1], [5], 2)
    with pytest.raises(VerificationError, match="no tree weights"):
        read(G, weight="a", tree_weight="b")


def test_a_graphblas_multigraph_has_multiplicities():
    G = as_graphblas([2, 2, 1], "MultiGraph")
    assert (weights(G), weights(G, demands=[])) == ([2], [0])
    assert read(as_graphblas([0.5, 0.5, 1], "MultiGraph"), weight="any").is_float
    for count in 0, 1.5:
        with pytest.raises(VerificationError, match="multiplicities must be whole"):
            read(as_graphblas([count, count, 1], "MultiGraph"))


def test_with_demands_the_edges_weigh_nothing_unless_a_weight_is_named():
    G = graph_of("01 12", w=[2, None], count=5)
    assert [weights(G), weights(G, demands=[]), weights(G, weight="w", demands=[])] == [
        [1, 1],
        [0, 0],
        [2, 1],
    ]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"weight": [1]}, "1 values for 2 edges"),
        ({"weight": [1, 1, 1]}, "3 values for 2 edges"),
        ({"weight": {0: 1, 1: 1}}, "an attribute name or a sequence"),
        ({"partition": ["open", "ajar"]}, "'ajar' is no part"),
        ({"demands": {}}, "must be a list"),
    ],
)
def test_bad_values_are_refused(model, message):
    with pytest.raises(VerificationError, match=message):
        read(PATH, **model)


def test_an_infinite_capacity_is_no_limit():
    assert [edge.capacity for edge in read(PATH, capacity=[math.inf, 0.1]).edges] == [
        None,
        Fraction(1, 10),
    ]


def test_narrow_floats_are_short_decimals_if_all_of_them_are():
    tenth, third = np.float32(0.1), np.float32(1 / 3)
    assert plain_numbers([tenth, Fraction(1, 3)], 2) == ([0.1, 1 / 3], True)
    assert plain_numbers([tenth, third], 2) == ([float(tenth), float(third)], True)


def test_the_verdict_says_where_the_numbers_came_from():
    def origin(G, weight):
        return describe(G, Terms(weight), are_stored=True)

    assert origin(PATH, "w") == " The weights are the attribute 'w'."
    assert "no edge has the attribute 'x'" in origin(PATH, "x")
    assert "no edge has the attribute 7" in origin(nx.path_graph(2), 7)
    assert origin(as_graphblas([5, 5, 7]), "any") == " The weights are the attribute 'any'."


def test_names_that_json_lacks_go_by_their_repr():
    assert json_name([2.5, math.inf, Fraction(1, 2)]) == [2.5, "inf", "Fraction(1, 2)"]
    assert json_name((None, "None")) == [None, "None"]
    claims = nx_stc.solve(nx.path_graph(2)).to_dict()
    with pytest.raises(VerificationError, match="cannot be told apart"):
        nx_stc.verify(nx.Graph([(math.inf, "inf")]), claims)


def test_a_seal_takes_any_kind_of_float_at_its_value():
    assert seal({}, np.float64(1.5), np.float64(2)) == seal({}, 1.5, 2) != seal({}, 1, 2)


def from_file(text, **settings):
    return nx_stc.read_graph(io.StringIO(f"from,to,amount\n{text}"), "csv", **settings)


def test_each_form_of_demands_has_its_rows():
    sparse, G = pytest.importorskip("scipy.sparse"), nx.path_graph(2)
    for matrix in np.array([[0, 5], [0, 0]]), sparse.csr_array([[0, 5], [0, 0]]):
        assert read_demands(G, matrix) == [(0, 1, 5)]
    for directed in nx.DiGraph([(0, 1, {"weight": 5})]), [(0, 1, 5)]:
        assert read_demands(G, directed, is_duplex=True) == [(0, 1, 5)]
    assert read_demands(nx.path_graph(3), sparse.eye_array(3, k=2)) == [(0, 2, 1)]
    merged = from_file("a,b,5", repeats="merge")
    assert read_demands(merged, merged) == [("a", "b", 5)]
    with pytest.raises(VerificationError, match="lost their directions"):
        read_demands(merged, merged, is_duplex=True)


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        (np.ones((1, 1)), "a row and a column for each node"),
        (np.ones((4, 4)), "a row and a column for each node"),
        (nx.Graph([(0, 1, {"gbps": 5})]), "has no 'weight'"),
        (nx.Graph([(0, 1, {"amount": "5", "traffic": "7"})]), "has no 'weight'"),
    ],
)
def test_demands_in_doubt_are_refused(demands, message):
    with pytest.raises(VerificationError, match=message):
        read_demands(nx.path_graph(2), demands)


def test_a_frame_of_demands_is_square():
    with pytest.raises(VerificationError, match="must be square"):
        read_demands(nx.path_graph(2), pytest.importorskip("pandas").DataFrame([[0, 5]]))


@pytest.mark.parametrize(
    ("demand", "is_float"), [((0, 1, 0.0), 0), ((1, 1, 0.5), 0), ((0, 1, 0.5), 1)]
)
def test_only_a_float_that_is_sent_makes_all_floats(demand, is_float):
    assert read(graph_of("01"), demands=[demand]).is_float == is_float


def test_a_matrix_is_square_and_symmetric():
    sparse = pytest.importorskip("scipy.sparse")
    for value in 2, math.nan:
        assert list(as_graph(sparse.coo_array([[0, value], [value, 0]])).edges) == [(0, 1)]
    for rows, message in [
        ([1, 1], "not square"),
        ([[0, 1]], "not square"),
        ([[0, 1], [2, 0]], "asymmetric"),
        ([[0, 1], [math.nan, 0]], "asymmetric"),
    ]:
        with pytest.raises(VerificationError, match=message):
            as_graph(sparse.coo_array(rows))
    for rows in [[0, math.nan], [0, 0]], [[0, 0], [math.nan, 0]]:
        with pytest.raises(VerificationError, match="asymmetric"):
            as_graph(sparse.coo_array(rows))


def test_a_list_has_the_values_of_a_function_unless_it_is_a_name():
    G, columns = graph_of("01 12"), load_graph(io.StringIO("a b\nb c"))
    assert weights(G, weight=[4, 5]) == weights(columns, weight=[4, 5]) == [4, 5]
    assert weights(G, weight=[4, 5, 6]) == [1, 1]
    assert weights(igraph.Graph([(0, 0), (0, 1)]), weight=[4, 5]) == [5]
    with pytest.raises(VerificationError, match="1 values for 2 edges"):
        weights(igraph.Graph([(0, 0), (0, 1)]), weight=[5])
    for given in [4, 5], lambda u, v, data: 1:
        assert "are those given" in describe(G, Terms(given), are_stored=False)
    nx.set_edge_attributes(G, 7, (4, 5))
    assert weights(G, weight=[4, 5]) == [7, 7]
    with pytest.raises(VerificationError, match="a function needs"):
        weights(columns, weight=lambda u, v, data: 1)


def test_no_spelling_makes_two_nodes_one():
    assert list(spellings([1, "1"])) == [["1", '"1"']]
    assert list(spellings([1, "(2, 3)"])) == [
        ["1", '"(2, 3)"'],
        ['"1"', '"(2, 3)"'],
        ["1", "[2, 3]"],
    ]
