import inspect
import os
import subprocess
import sys
from importlib.metadata import entry_points

import igraph
import networkx as nx
import pytest

import igraph_backend
import nx_stc
from igraph_backend import _info
from nx_stc._api.dispatch import ALGORITHMS

FORMULA = nx_stc.reductions.random_m2p1n_formula(6, seed=1)
ARGUMENTS = {
    "bottleneck_gadget": (3,),
    "double_weight_gadget": (2, 3),
    "flower_gadget": (4, 9),
    "random_tight_graph": (12, 4, 1),
    "stc_reduction_graph": (FORMULA, 4),
}


def python(code, *flags, **environment):
    command = [sys.executable, *flags, "-c", code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout.strip()


def test_the_entry_points_and_the_function_list_agree():
    (backend,) = entry_points(group="networkx.backends", name="stc_igraph")
    (info,) = entry_points(group="networkx.backend_info", name="stc_igraph")
    assert set(info.load()()["functions"]) == set(vars(backend.load()))
    assert set(_info.ALGORITHMS) == set(ALGORITHMS)
    assert set(_info.GENERATORS) == set(ARGUMENTS)
    assert all(callable(getattr(igraph_backend, name)) for name in igraph_backend.__all__)


def test_importing_networkx_loads_none_of_us():
    code = "import sys, networkx; print({'igraph', 'nx_stc'} & set(sys.modules))"
    assert python(code, "-W", "error") == "set()"


@pytest.mark.parametrize("first", ["nx_stc", "igraph_backend", "networkx"])
def test_any_import_order_is_silent_and_the_environment_picks_the_backend(first):
    code = f"""
import {first}, sys, nx_stc, networkx as nx
print(nx.spanning_tree_congestion(nx.petersen_graph()), "igraph_backend._interface" in sys.modules)
"""
    assert python(code, "-W", "error", NETWORKX_BACKEND_PRIORITY="stc_igraph") == "5 True"


def test_names_are_added_to_networkx_but_never_replaced():
    assert nx.algorithms.is_stc_k is nx.is_stc_k is nx_stc.is_stc_k
    assert nx.generators.flower_gadget is nx.flower_gadget is nx_stc.generators.flower_gadget
    assert not any(hasattr(nx, name) for name in ("solve", "verify"))
    assert (
        python("import networkx as nx; nx.is_stc_k = 1; import nx_stc; print(nx.is_stc_k)") == "1"
    )


def test_networkx_own_tests_pass_with_us_as_the_priority(tmp_path):
    modules = [
        "networkx.algorithms.tree.tests.test_mst",
        "networkx.algorithms.connectivity.tests.test_cuts",
    ]
    arguments = [
        "-q",
        "-p",
        "no:cacheprovider",
        f"--rootdir={tmp_path}",
        "-c",
        os.devnull,
        "--pyargs",
        *modules,
    ]
    code = f"import nx_stc, pytest; raise SystemExit(pytest.main({arguments}))"
    assert " passed" in python(code, NETWORKX_BACKEND_PRIORITY="stc_igraph")


def test_every_algorithm_answers_the_same_through_the_backend():
    G, backend = nx.wheel_graph(6), {"backend": "stc_igraph"}
    T = nx.tight_spanning_tree(G, **backend)
    assert type(T) is nx.Graph
    assert nx.tree_congestion(G, T, **backend) == nx.minimum_cut_cactus(G, **backend).value == 3
    assert nx.edge_congestion(G, T, **backend) == nx.edge_congestion(G, T)
    assert nx.is_stc_k(G, k=3, **backend)
    assert nx_stc.verify(G, nx_stc.solve(G, **backend), **backend).lower_rechecked
    assert nx.utils.edges_equal(nx.expand_double_weights(G, **backend).edges, G.edges)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_generators_make_the_same_graph_in_igraph(name):
    generator, arguments = getattr(nx, name), ARGUMENTS[name]
    expected = generator(*arguments)
    with nx.config.backend_priority(generators=["stc_igraph"]):
        by_priority = generator(*arguments)
        assert type(generator(*arguments, create_using=nx.MultiGraph)) is nx.MultiGraph
    native = getattr(igraph_backend, name)(*arguments)
    for G in generator(*arguments, backend="stc_igraph"), by_priority, native:
        assert isinstance(G, igraph.Graph)
        assert sorted(G.get_edgelist()) == sorted(expected.edges())
        assert {key: G[key] for key in G.attributes()} == expected.graph
    assert nx_stc.is_stc_k(by_priority, 1000)
    assert nx.is_connected(by_priority, backend="networkx")


def test_networkx_test_mode_accepts_every_kind_of_answer(monkeypatch):
    monkeypatch.setattr(nx._dispatchable, "_is_testing", True)
    with nx.config(fallback_to_nx=True):
        graphs = nx.wheel_graph(6), nx.petersen_graph()
        with nx.config.backend_priority(algos=["stc_igraph"], generators=["stc_igraph"]):
            for name, arguments in ARGUMENTS.items():
                assert isinstance(getattr(nx, name)(*arguments), nx.Graph)
            assert nx.random_tight_graph(2, 1, 1).is_multigraph()
            assert len(nx.tight_spanning_tree(graphs[0])) == 6
            assert nx.tight_spanning_tree(graphs[1]) is None
    assert nx.tight_spanning_tree(graphs[1], backend="stc_igraph") is None


def test_converting_back_adds_no_attributes():
    H = nx.flower_gadget(3, 5, backend="stc_igraph")
    T = nx.minimum_congestion_spanning_tree(H, backend="networkx")
    expected = nx.flower_gadget(3, 5)
    assert T.nodes == expected.nodes
    assert all(data == expected.edges[u, v] for u, v, data in T.edges(data=True))


def test_each_function_shows_the_backends_note():
    notes = {name: x["additional_docs"] for name, x in _info.get_info()["functions"].items()}
    assert all(len(note) > 40 for note in notes.values())
    assert notes["is_stc_k"].splitlines()[-1] in nx.is_stc_k.__doc__


FUNCTIONS = [
    pytest.param(function, id=f"{module.__name__}.{name}")
    for module in (nx_stc, nx_stc.generators, nx_stc.reductions, igraph_backend)
    for name in module.__all__
    if callable(function := getattr(module, name)) and not inspect.isclass(function)
]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("backend", [{}, {"backend": "stc_igraph"}], ids=["", "backend"])
def test_a_typo_is_reported_against_the_function_that_was_called(function, backend):
    parameters = inspect.signature(function).parameters
    needed = [x for x in parameters.values() if x.default is x.empty and x.kind < x.KEYWORD_ONLY]
    backend = backend if "backend" in parameters else {}
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) got an unexpected .* 'wieght'"):
        function(*[nx.path_graph(2)] * len(needed), wieght=1, **backend)


def test_the_igraph_interface_takes_only_its_own_name_for_weights():
    with pytest.raises(TypeError, match=r"^solve\(\) got an unexpected keyword argument 'weight'"):
        igraph_backend.solve(igraph.Graph.Ring(3), weight="w")


def test_the_igraph_interface_takes_sequences_and_gives_ids():
    G, weights = igraph.Graph.Ring(4), [5, 1, 5, 5]
    result = igraph_backend.solve(G, weights=weights)
    assert (result.upper, result.edges) == (6, [0, 2, 3])
    assert igraph_backend.spanning_tree_congestion(G, weights) == 6
    assert not igraph_backend.is_stc_k(G, 5, weights)
    assert igraph_backend.minimum_congestion_spanning_tree(G, weights, None, False) == [0, 2, 3]
    assert igraph_backend.verify(G, igraph_backend.certify(G, result), weights=weights)
    assert igraph_backend.tree_congestion(G, result) == 6
    assert igraph_backend.edge_congestion(G, [0, 1, 2], weights) == {0: 10, 1: 6, 2: 10}
    assert igraph_backend.low_stretch_spanning_tree(G, [1, 9, 1, 1], False) == [0, 2, 3]
    assert igraph_backend.average_stretch(G, [0, 1, 2]) == 1.5
    assert igraph_backend.least_loss_tree(G, 0, [1] * 4, [0, 3, 1, 1]).left_out == [1]
    assert igraph_backend.minimum_cut_cactus(G, weights).value == 6
    assert igraph_backend.tight_spanning_tree(G, weights, return_tree=False) == [0, 2, 3]
    assert igraph_backend.expand_double_weights(G, [1] * 4, [3, 1, 1, 1]).vcount() == 16
