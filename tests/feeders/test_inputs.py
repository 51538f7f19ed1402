"""What `least_loss_tree` takes and refuses, and what takes its result."""

import csv
import pickle
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pytest

import igraph_backend
import nx_stc
from tests.support.grids import meshed
from tests.support.results import through_json

LINES = [("north", "a", 1), ("a", "b", 2), ("b", "c", 1), ("c", "south", 4), ("a", "c", 3)]
LOADS = {"a": 2 + 1j, "b": 1, "c": 1}
SOURCES = ["north", "south"]
LEAST = 16  # north feeds a and b, and south feeds c
START = [("north", "a"), ("a", "b"), ("b", "c")]


def village(kind=nx.Graph, **statuses):
    G = kind()
    G.add_weighted_edges_from(LINES, "resistance")
    nx.set_node_attributes(G, LOADS, "load")
    for status, edges in statuses.items():
        nx.set_edge_attributes(G, dict.fromkeys(edges, status), "status")
    return G


def test_the_result_is_a_forest_with_one_source_in_each_tree():
    result = nx_stc.least_loss_tree(G := village(), SOURCES)
    assert (result.lower, result.upper, result.optimal) == (LEAST, LEAST, True)
    assert sorted(map(sorted, result.left_out)) == [["a", "c"], ["b", "c"]]
    assert [len(part & {*SOURCES}) for part in nx.connected_components(result.tree)] == [1, 1]
    assert result.tree.nodes["a"] == G.nodes["a"]
    assert result.log[-1][1:3] == (LEAST, LEAST)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    "arguments",
    [
        {"resistance": lambda u, v, data: data["resistance"]},
        {"load": LOADS},
        {"load": {"a": np.complex128(2 + 1j), "b": Decimal(1), "c": np.int8(1), "north": 99}},
        {"sources": np.array(["south", "north", "south"])},
        {"initial_tree": nx.Graph(START), "max_changes": 1},
        {"initial_tree": START, "max_changes": 10**30},
        {"backend": "stc_igraph"},
        {"gap": 0, "seed": 3, "workers": 2, "progress": True},
    ],
)
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_other_ways_to_say_the_same(arguments, kind):
    arguments = {"sources": SOURCES} | arguments
    result = nx_stc.least_loss_tree(G := village(kind), **arguments)
    assert (result.upper, result.optimal) == (LEAST, True)
    assert f"has the loss {LEAST}" in nx_stc.verify(G, through_json(result)).message


def test_a_node_that_is_a_tuple_is_one_source():
    G = nx.grid_2d_graph(2, 2)
    assert nx.least_loss_tree(G, (0, 0), None, {(1, 1): 2}).upper == 8


def test_igraph_takes_names_ids_and_sequences():
    G = igraph.Graph.TupleList([*LINES, ("a", "a", 1), ("a", "b", 9)], edge_attrs="resistance")
    G.vs["load"] = [LOADS.get(name) for name in G.vs["name"]]
    for result in (
        nx_stc.least_loss_tree(G, SOURCES),
        igraph_backend.least_loss_tree(G, [0, 4], G.es["resistance"], G.vs["load"]),
        igraph_backend.least_loss_tree(
            G, SOURCES, load=LOADS, initial_tree=[0, 1, 2], max_changes=1
        ),
    ):
        assert (result.upper, result.edges, sorted(result.left_out)) == (
            16,
            [0, 1, 3],
            [2, 4, 5, 6],
        )
        assert result.tree.ecount() == 3
        igraph_backend.verify(G, through_json(result))
    start = G.subgraph_edges([0, 6, 2], delete_vertices=False)  # with the worse of two lines
    assert nx_stc.least_loss_tree(G, SOURCES, initial_tree=start, max_changes=0).edges == [0, 2, 6]


def test_a_sparse_array_holds_the_resistances():
    pytest.importorskip("scipy")
    A = nx.to_scipy_sparse_array(village(), weight="resistance")
    result = nx_stc.least_loss_tree(A, [0, 4], "weight", [0, 2 + 1j, 1, 1, 0])
    assert (result.upper, result.tree.nnz) == (LEAST, 6)
    nx_stc.verify(A, through_json(result))


def test_a_line_named_by_its_ends_is_the_best_that_is_allowed():
    G = nx.MultiGraph()
    for ohms, status in (5, "open"), (1, "excluded"), (2, "open"):
        G.add_edge(0, 1, resistance=ohms, status=status)
    options = {"partition": "status", "initial_tree": [(0, 1)], "max_changes": 0}
    assert nx_stc.least_loss_tree(G, 0, load={1: 1}, **options).edges == [(0, 1, 2)]


def test_without_time_the_result_is_no_worse_than_the_start():
    best = (grid := meshed(6)).solve()
    assert grid.solve(initial_tree=best.tree, time_limit=0).upper == best.upper


def test_generation_cancels_a_load_exactly():
    G, loads = nx.path_graph(4), {1: 0.1, 2: 0.2, 3: -0.3}
    result = nx_stc.least_loss_tree(G, 0, lambda u, v, _: 1e30 * (u == 0), loads)
    assert (result.upper, result.optimal) == (0, True)
    assert nx_stc.verify(G, result).lower_rechecked


def test_a_lone_source_loses_nothing():
    result = nx_stc.least_loss_tree(G := nx.empty_graph(2), [0, 1], load={0: 5})
    assert (result.upper, result.optimal, result.edges) == (0, True, [])
    assert nx_stc.verify(G, through_json(result)).lower_rechecked


def test_a_mistyped_load_is_a_warning():
    with pytest.raises(ValueError, match="no node has the attribute 'kw'; the nodes have 'load'"):
        nx_stc.least_loss_tree(village(), SOURCES, load="kw")


def resisting(ohms):
    return {"resistance": lambda u, v, data: ohms if {u, v} == {"a", "b"} else 1}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"sources": "east"}, nx.NodeNotFound, "source 'east'"),
        ({"sources": []}, ValueError, "at least one source"),
        ({"resistance": "ohms"}, ValueError, r"line \('north', 'a'\) has no resistance 'ohms'"),
        (resisting(-1), ValueError, r"line \('a', 'b'\) has resistance -1"),
        (resisting(1j), ValueError, r"line \('a', 'b'\) has resistance 1j"),
        (resisting(np.nan), ValueError, "has resistance nan"),
        (resisting(1e-200), ValueError, "must be 0 or from"),
        ({"load": {"d": 1}}, ValueError, "load at 'd'"),
        ({"load": {"a": "5"}}, ValueError, "bus 'a' has load '5'"),
        ({"load": {"a": complex(1, np.nan)}}, ValueError, "bus 'a' has load"),
        ({"load": {"a": 10**400}}, ValueError, "bus 'a' has load"),
        ({"load": {"a": 1e-200}}, ValueError, "smaller unit"),
        ({"load": [1, 2, 3, 4, 5]}, TypeError, "node attribute or a dict"),
        ({"max_changes": 1}, ValueError, "needs one"),
        ({"initial_tree": START, "max_changes": -1}, ValueError, "max_changes must"),
        ({"initial_tree": START, "max_changes": 1.5}, ValueError, "max_changes must"),
        ({"initial_tree": START[:2]}, nx.NetworkXError, "do not supply the bus 'c'"),
        ({"initial_tree": [*START, ("c", "south")]}, nx.NetworkXError, "join two sources"),
        ({"initial_tree": [*START, ("c", "a")]}, nx.NetworkXError, "closes a cycle"),
        ({"initial_tree": [("north", "b")]}, nx.NetworkXError, "not in G"),
    ],
)
@pytest.mark.filterwarnings("ignore:no edge has")
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        nx_stc.least_loss_tree(village(), **{"sources": SOURCES} | arguments)


@pytest.mark.parametrize(
    ("statuses", "message"),
    [
        ({"excluded": [("a", "b"), ("b", "c")]}, "supplies the bus 'b'"),
        ({"included": [("a", "b"), ("b", "c"), ("a", "c")]}, "included lines .* close a cycle"),
        ({"included": [("north", "a"), ("a", "c"), ("c", "south")]}, "join two sources"),
        ({"included": [("a", "c")]}, "lacks the included"),
        ({"excluded": [("a", "b")]}, "has the excluded"),
    ],
)
def test_rules_that_cannot_be_kept_are_named(statuses, message):
    with pytest.raises(nx.NetworkXException, match=message):
        nx_stc.least_loss_tree(village(**statuses), SOURCES, partition="status", initial_tree=START)


def test_a_directed_graph_and_an_included_line_between_sources_are_refused():
    with pytest.raises(nx.NetworkXNotImplemented):
        nx_stc.least_loss_tree(village(nx.DiGraph), SOURCES)
    with pytest.raises(nx.NetworkXUnfeasible, match=r"\('north', 'a'\) join two sources"):
        nx_stc.least_loss_tree(village(included=START[:1]), ["north", "a"], partition="status")


@pytest.mark.parametrize("suffix", [".csv", ".edges", ".graphml", ".json"])
def test_the_tree_is_written_with_its_flows(suffix, tmp_path):
    result = nx_stc.least_loss_tree(G := village(), SOURCES, initial_tree=START, max_changes=1)
    nx_stc.write_tree(G, result, path := tmp_path / f"tree{suffix}")
    if suffix == ".csv":
        first = next(csv.DictReader(path.read_text().splitlines()))
        assert [float(first[x]) for x in ("loss", "real_flow", "reactive_flow")] == [10, 3, 1]
    assert nx_stc.read_graph(path).number_of_edges() == 3
    with pytest.raises(ValueError, match="takes no weights"):
        nx_stc.write_tree(G, result, path, weight="resistance")


def test_the_picture_shows_open_lines_and_sources():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = nx_stc.draw(G := village(), nx_stc.least_loss_tree(G, SOURCES), figure.add_subplot())
    shown = {x.get_label(): x for x in ax.collections}
    assert (len(shown["open line"].get_segments()), len(shown["source"].get_offsets())) == (2, 2)
    assert ax.get_title() == "loss = 16"


def test_certify_keeps_an_electrical_bound_and_refuses_a_search():
    grid = meshed(5)
    near = grid.solve(gap=0.2)
    assert near.certificate["kind"] == "electrical"
    again = nx_stc.certify(grid.G, through_json(near))
    assert (again.lower, again.edges) == (near.lower, near.edges)
    assert nx_stc.verify(grid.G, again, strict=True).lower_rechecked
    with pytest.raises(nx.NetworkXNotImplemented, match="no checkable proof"):
        nx_stc.certify(grid.G, through_json(grid.solve()))


def test_a_load_at_a_source_does_not_coarsen_the_others():
    G = nx.Graph([(0, 1, {"resistance": 4})])
    result = nx_stc.least_loss_tree(G, 0, load={0: -1180868.3279673131, 1: 1.7882618483023679e-09})
    assert (result.optimal, result.upper) == (True, pytest.approx(4 * 1.7882618483023679e-09**2))
    assert nx_stc.verify(G, result)
