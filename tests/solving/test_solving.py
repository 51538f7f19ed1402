import dataclasses
import pickle
import threading

import networkx as nx
import pytest
from hypothesis import given, settings

import nx_stc
from nx_stc._core.search import solver
from nx_stc._solving import watching
from nx_stc._solving.options import Options
from tests.support import brute_force
from tests.support.marks import needs_ortools
from tests.support.paths import DATA
from tests.support.signals import ctrl_c_after
from tests.support.strategies import array_graphs, blocks, to_multigraph

HARD = nx.random_regular_graph(3, 400, seed=1)


@pytest.mark.parametrize("method", ["auto", pytest.param("cp-sat", marks=needs_ortools)])
class TestEveryMethod:
    @pytest.fixture
    def imported(self, method):
        """A plugin's import could take all of a short time limit, or meet a Ctrl-C."""
        nx_stc.solve(nx.cycle_graph(3), method=method)

    @given(graph=array_graphs(connected=False))
    def test_agrees_with_listing_all_trees(self, method, graph):
        edges, G = brute_force.edges_of(graph), to_multigraph(graph)
        optimum = brute_force.stc(edges)
        options = {"weight": "w1", "tree_weight": "w2", "method": method}
        result = nx_stc.solve(G, None, **options)
        assert (result.lower, result.upper, result.optimal) == (optimum, optimum, True)
        assert brute_force.congestion(edges, [key for *_, key in result.edges]) == optimum
        assert nx_stc.is_stc_k(G, optimum, **options) is True
        assert nx_stc.is_stc_k(G, optimum - 1, **options) is False
        nx_stc.verify(G, result)

    @settings(max_examples=30)
    @given(graph=array_graphs())
    def test_float_weights_give_the_scaled_optimum(self, method, graph):
        G, optimum = to_multigraph(graph), brute_force.optimum(graph) / 7
        for *_, data in G.edges(data=True):
            data.update(w1=data["w1"] / 7, w2=data["w2"] / 7)
        options = {"weight": "w1", "tree_weight": "w2", "method": method}
        assert nx_stc.spanning_tree_congestion(G, **options) == pytest.approx(optimum, rel=1e-12)
        assert nx_stc.is_stc_k(G, optimum, **options)
        assert not nx_stc.is_stc_k(G, optimum - 1e-5, **options)

    def test_out_of_time_the_exact_functions_raise_with_the_bounds(self, method):
        for function, *k in [
            (nx_stc.spanning_tree_congestion,),
            (nx_stc.minimum_congestion_spanning_tree,),
            (nx_stc.is_stc_k, 40),
        ]:
            with pytest.raises(nx_stc.TimeLimitExceeded, match="<= stc <=") as caught:
                function(HARD, *k, time_limit=0.05, method=method)
            result = pickle.loads(pickle.dumps(caught.value)).result
            assert result.lower < result.upper == nx_stc.tree_congestion(HARD, result.tree)

    @pytest.mark.usefixtures("imported")
    def test_progress_shows_the_bounds(self, method, capsys):
        nx_stc.solve(HARD, 0.7, method=method, progress=True)
        assert "<= stc <=" in capsys.readouterr().err

    @pytest.mark.usefixtures("imported")
    @pytest.mark.parametrize("workers", [1, 2])
    def test_ctrl_c_ends_a_search(self, method, workers):
        threads = threading.active_count()
        with ctrl_c_after(0.5), pytest.raises(KeyboardInterrupt):
            nx_stc.solve(HARD, 20, method=method, workers=workers)
        assert threading.active_count() == threads


@given(blocks(max_nodes=10))
def test_denser_blocks_agree_with_the_subset_recurrence(graph):
    assert nx_stc.spanning_tree_congestion(to_multigraph(graph), "w1", "w2") == brute_force.optimum(
        graph
    )


@needs_ortools
def test_agrees_with_cp_sat_on_every_connected_graph_up_to_six_nodes():
    graphs = [G for G in nx.graph_atlas_g()[1:209] if nx.is_connected(G)]
    assert len(graphs) == 143
    for G in graphs:
        assert nx_stc.spanning_tree_congestion(G) == nx_stc.spanning_tree_congestion(
            G, method="cp-sat"
        )


@pytest.mark.parametrize("workers", [1, 2, 8])
@pytest.mark.parametrize(
    ("G", "expected"),
    [
        (nx.complete_graph(30), 29),
        (nx.complete_multipartite_graph(1, 3, 4), 5),
        (nx.complete_multipartite_graph(2, 3, 4), 9),
        (nx.complete_bipartite_graph(6, 8), 12),
        (nx.grid_2d_graph(6, 6), 6),
        (nx.grid_2d_graph(5, 9), 5),
        (nx.grid_2d_graph(4, 40), 5),
        (nx.grid_2d_graph(6, 9), 7),
        (nx.grid_2d_graph(5, 7, periodic=True), 10),
        (nx.wheel_graph(50), 3),
        (nx.ladder_graph(3000), 3),
        (nx.petersen_graph(), 5),
        (nx.heawood_graph(), 6),
        (nx.dodecahedral_graph(), 6),
        (nx.desargues_graph(), 6),
        (nx.tutte_graph(), 5),
        (nx.hypercube_graph(4), 8),
        (nx.hypercube_graph(5), 16),
        (nx.karate_club_graph(), 12),
    ],
)
def test_known_values(G, expected, workers, monkeypatch):
    monkeypatch.setattr(solver, "_WORTH_THREADS", 0)  # or these would end before any start
    assert nx_stc.spanning_tree_congestion(G, workers=workers) == expected


def test_two_workers_take_turns_in_two_threads(monkeypatch):
    threads, take_turn = set(), solver.Solver._take_turn

    def noting(self, agenda):
        threads.add(threading.get_ident())
        return take_turn(self, agenda)

    monkeypatch.setattr(solver.Solver, "_take_turn", noting)
    assert nx_stc.spanning_tree_congestion(nx.random_regular_graph(3, 70, seed=1), workers=2) == 9
    assert len(threads) == 2


def test_a_small_graph_with_countless_light_bonds_takes_little_work(monkeypatch):
    G = nx_stc.read_graph(DATA / "slow17.edges", repeats="keep")
    solvers, run = [], solver.Solver.run
    monkeypatch.setattr(solver.Solver, "run", lambda s: solvers.append(s) or run(s))
    assert nx_stc.spanning_tree_congestion(G, "weight", "tree_weight") == 127700
    assert solvers[0].log.work.total() < 300_000_000


def test_a_later_block_can_refute_while_the_most_congested_is_out_of_reach():
    G = nx.disjoint_union(HARD, nx.complete_bipartite_graph(3, 3))
    nx.set_edge_attributes(G, {edge: 10 for edge in G.edges if edge[0] >= 400}, "w")
    assert nx_stc.is_stc_k(G, 39, "w") is False


def test_a_proof_gives_the_same_tree_each_time():
    G = nx.random_regular_graph(3, 60, seed=1)
    assert nx_stc.solve(G, None).edges == nx_stc.solve(G, None).edges
    assert nx_stc.solve(G, None, seed=5).edges == nx_stc.solve(G, None, seed=5).edges


@pytest.mark.parametrize("time_limit", [0, 0.05])
def test_the_result_is_never_worse_than_the_initial_tree(time_limit):
    good = nx_stc.solve(HARD, 0.3)
    assert nx_stc.solve(HARD, time_limit, initial_tree=good.tree).upper <= good.upper


def test_without_a_limit_it_warns_once_and_points_to_solve(monkeypatch):
    monkeypatch.setattr(watching, "WARN_AFTER_SECONDS", 0)
    with pytest.warns(RuntimeWarning, match=r"<= stc <= .*nx_stc.solve") as caught:
        nx_stc.spanning_tree_congestion(nx.random_regular_graph(3, 80, seed=1))
    assert [warning.filename for warning in caught] == [__file__]


def test_a_result_is_frozen_readable_and_unmoved_by_later_edits():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, 2, "w")
    result = nx_stc.solve(G, weight="w")
    nx.set_edge_attributes(G, 9, "w")
    G.clear()
    assert [w for *_, w in result.tree.edges(data="w")] == [2, 2, 2]
    assert repr(result).startswith("Result(lower=4, upper=4, optimal=True, reason=")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.lower = 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"workers": 0}, "workers"),
        ({"method": "magic"}, "unknown method 'magic'; choose from 'auto', .*'cp-sat'"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        nx_stc.solve(nx.path_graph(3), **options)


def test_k_may_be_any_real_number():
    G = nx.petersen_graph()
    answers = [nx_stc.is_stc_k(G, k) for k in (-1, 4.999, 5.0, 10**400, float("inf"))]
    assert answers == [False, False, True, True, True]
    with pytest.raises(TypeError, match="k must be a number"):
        nx_stc.is_stc_k(G, "5")


def test_minus_one_worker_means_all_cores(monkeypatch):
    monkeypatch.setattr("nx_stc._solving.options.core_count", lambda: 3)
    assert Options.of({"workers": -1}).workers == 3
    G = nx.petersen_graph()
    assert nx_stc.verify(G, nx_stc.certify(G, nx_stc.solve(G, workers=-1), workers=-1))
    assert [result.upper for result in nx_stc.solve_many([G, G], workers=-1)] == [5, 5]
    with pytest.raises(ValueError, match="or -1 for all"):
        nx_stc.solve(G, workers=-2)
