"""Each strategy for feeders, against every tree."""

import math
import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Problem, Question
from nx_stc._core.search.solver import first_tree
from nx_stc._core.strategies.exact.feeders.grid import Grid as SharedGrid
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._results.result import started
from tests.support.grids import Grid, close_to, grids, meshed, operated_grid, random_grid
from tests.support.harness import ROWS, solving_by
from tests.support.results import through_json

SEARCHES = "openings", "potentials"


def assert_least(grid, result):
    least = grid.least_loss()
    assert frozenset(result.edges) in grid.trees()
    assert result.upper == close_to(float(grid.loss(result.edges)))
    assert result.lower <= least * (1 + 1e-9)
    nx_stc.verify(grid.G, through_json(result))
    if result.optimal:
        assert result.upper == close_to(least)
    else:  # only where the loads are rounded, and the loss is next to nothing
        assert result._outcome.problem.loads.error > 0
        assert result.upper - least <= 1e-9 * max(grid.trees().values())


def largest_block(grid):
    source = FeederProblem.of(
        grid.G, Terms(grid.sources, rating=grid.rating), Model(partition="status")
    )
    source = started(source, grid.initial_tree, grid.max_changes)
    blocks = Decomposition(source.graph, *first_tree(objective_of(source.graph), source.start))
    graph, old_ids = blocks.block(block := int(blocks.sizes.argmax()))
    problem = Problem(graph, blocks.block_tree(block), old_ids, Question(None, Budget()))
    return problem, source.scale.value


@given(grids())
def test_the_solver_finds_the_least_loss(grid):
    result = grid.solve()
    assert_least(grid, result)
    assert sorted(result.edges + result.left_out) == sorted(grid.G.edges)


@pytest.mark.parametrize("name", SEARCHES)
@given(grid=grids(most_buses=9, most_ties=6))
def test_each_search_alone_finds_it(name, grid):
    with solving_by(ROWS[name]):
        result = grid.solve()
    if result.optimal or name == "potentials":  # the openings leave a block without cycles alone
        assert_least(grid, result)
    else:
        assert result.lower <= grid.least_loss() * (1 + 1e-9)


@given(grids(kinds=("even", "generation")))
def test_the_exchanges_alone_find_it(grid):
    if not grid.initial_tree or len(grid.G) == len(grid.sources):
        return
    grid = grid._replace(max_changes=9 if grid.max_changes is None else grid.max_changes)
    problem, value = largest_block(grid)  # with a limit on changes it is the whole graph
    least = grid.least_loss()
    for _ in zip(range(60), ROWS["exchanges"].steps(problem), strict=False):
        if value(problem.upper) <= least * (1 + 1e-9):
            break
    assert value(problem.upper) == close_to(least)


@pytest.mark.parametrize("names", [list(ROWS), ["potentials"], ["openings", "exchanges"]])
@given(seed=st.integers(0, 2**32))
def test_ratings_cases_and_faults_against_every_tree(names, seed):
    grid = operated_grid(seed, most_ties=6)
    try:
        with solving_by(*(ROWS[name] for name in dict.fromkeys([*names, "potentials"]))):
            result = grid.solve()
    except nx.NetworkXUnfeasible:
        assert not grid.trees()
    else:
        assert_least(grid, result)
        again = nx_stc.Result.from_dict(grid.G, through_json(result))
        assert again.to_dict() == result.to_dict()


@given(st.integers(0, 2**32))
def test_the_openings_alone_keep_the_ratings(seed):
    grid = operated_grid(seed, most_buses=9, most_ties=6)._replace(
        initial_tree=None, max_changes=None
    )
    if grid.trees() and len(grid.G) > len(grid.sources):
        best = {}
        for name in SEARCHES:
            problem, _ = largest_block(grid)
            for _ in ROWS[name].steps(problem):
                pass
            best[name] = problem.upper
        assert (
            best["openings"] == close_to(best["potentials"])
            or problem.graph.m == problem.graph.n - 1
        )


@pytest.mark.parametrize("seed", range(4))
def test_the_exchanges_alone_find_the_best_tree_within_tight_ratings(seed):
    grid = meshed(5, seed, [(0, 0), (4, 3)])
    squares = grid.squares(grid.solve().edges)
    for edge in sorted(squares, key=squares.get)[-3:]:
        grid.G.edges[edge]["kva"] = 0.8 * float(squares[edge][0]) ** 0.5
    grid = grid._replace(rating="kva")
    (problem, value), least = largest_block(grid), grid.solve()
    for _ in zip(range(400), ROWS["exchanges"].steps(problem), strict=False):
        pass
    assert least.optimal
    assert value(problem.upper) == pytest.approx(least.upper, rel=0.01)


def test_a_refusal_says_what_is_proved_and_which_line_is_in_the_way():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, 1.5, "kva")
    with pytest.raises(nx.NetworkXUnfeasible, match=r"proved.* line \(0, .\) carries 2, above 1.5"):
        nx_stc.least_loss_tree(G, 0, None, {1: 1, 2: 1, 3: 1}, rating="kva")
    with pytest.raises(nx.NetworkXAlgorithmError, match="one may exist") as error:
        nx_stc.least_loss_tree(G, 0, None, {1: 1, 2: 1, 3: 1}, rating="kva", time_limit=0)
    assert not isinstance(error.value, nx.NetworkXUnfeasible)


@pytest.mark.parametrize("low", [0.2, -1])
@pytest.mark.parametrize("seed", range(4))
def test_the_searches_agree_beyond_brute_force(seed, low):
    grid, losses = meshed(5, seed, [(0, 0), (4, 3)], low), []
    for name in SEARCHES:
        with solving_by(ROWS[name], ROWS["exchanges"]):
            result = grid.solve()
        assert result.optimal
        losses.append(result.upper)
    assert losses[0] == close_to(losses[1])


def test_the_electrical_flow_is_that_of_the_laplacian():
    grid = meshed(4, low=-1)
    G = nx.Graph((u, v, {"weight": 1 / r}) for u, v, r in grid.G.edges(data="resistance"))
    laplacian = nx.laplacian_matrix(G, list(grid.G)).toarray()[1:, 1:]
    loads = np.array([x for _, x in grid.G.nodes(data="load")][1:])
    least = np.vdot(loads, np.linalg.solve(laplacian, loads)).real
    problem, value = largest_block(grid)
    assert value(SharedGrid(problem).electrical.loss) == close_to(least)
    next(ROWS["potentials"].steps(problem))
    assert value(problem.question.bound.value) == pytest.approx(least, rel=1e-4)


def test_the_electrical_bound_is_tight_where_a_line_would_carry_nothing():
    G = nx.cycle_graph(5)
    result = nx_stc.least_loss_tree(G, 0, None, dict.fromkeys(G, 1 + 1j))
    assert (result.upper, result.left_out) == (20, [(2, 3)])
    assert nx_stc.verify(G, result, strict=True).lower_rechecked


def test_one_supply_for_each_junction_raises_the_bound():
    """Three equal lines to one load lose a third as much as the one that a tree may use."""
    G = nx.complete_bipartite_graph(2, 3)
    with solving_by(ROWS["potentials"]):
        result = nx_stc.least_loss_tree(G, 0, None, {1: 3}, gap=0.05)
    assert (result.upper, result.certificate["kind"]) == (18, "electrical")
    assert result.lower > 17
    assert nx_stc.verify(G, result, strict=True).lower_rechecked


@given(st.integers(0, 2**32), st.sampled_from(SEARCHES))
def test_the_searches_serve_the_2_norm_of_demands_from_one_node(seed, name):
    G, (source, *others), *_ = random_grid(seed, kinds=("zeros" if seed % 2 else "unequal", "real"))
    G.add_edges_from(((source, v) for v in others), resistance=0, status="included")
    for *_, data in G.edges(data=True):
        data["capacity"] = data["resistance"] ** -0.5 if data["resistance"] else math.inf
    demands = [(v, source, x) if v % 2 else (source, v, x) for v, x in G.nodes(data="load")]
    with solving_by(ROWS[name], *[ROWS["potentials"]] * (name == "openings")):
        result = nx_stc.solve(
            G, None, capacity="capacity", partition="status", demands=demands, p=2
        )
    assert result.optimal
    assert result.upper**2 == close_to(Grid(G, [source]).least_loss())
    nx_stc.verify(G, result)


@pytest.mark.parametrize(
    "model",
    [
        {"demands": [(0, 5, 1), (1, 7, 2)]},
        {"demands": [(0, 5, 1), (0, 7, 2)], "p": 3},
        {"demands": [(0, 5, 1), (0, 7, 2)], "weight": lambda *_: 1},
        {"demands": [(0, 5, 1), (0, 7, 2)], "tree_weight": lambda *_: 1},
    ],
)
def test_other_norms_are_not_taken_for_feeders(model):
    with solving_by(*(ROWS[name] for name in SEARCHES)):
        assert nx_stc.solve(nx.petersen_graph(), None, **{"p": 2} | model).lower == 0


def test_ties_do_not_multiply_the_search():
    """Doubled lines and rings without load each make many trees that lose the same."""
    grid = meshed(4)
    plain = grid.solve().upper
    grid.G.add_edges_from(list(grid.G.edges(data=True)))
    for i, (u, v) in enumerate(nx.grid_2d_graph(4, 4).edges):
        nx.add_path(grid.G, [u, (i, "a"), (i, "b"), v], resistance=50, status="open")
    result = grid.solve(time_limit=60)
    assert (result.optimal, result.upper) == (True, close_to(plain))


def test_two_workers_prove_the_same():
    grid = meshed(6, sources=[(0, 0), (5, 5), (0, 5)])
    one, two = grid.solve(), grid.solve(workers=2)
    assert (one.optimal, two.optimal, one.upper) == (True, True, close_to(two.upper))


@pytest.mark.parametrize("side", [12, 60])
@pytest.mark.parametrize("time_limit", [0, 0.5])
def test_a_large_mesh_gets_a_tree_and_a_bound_in_time(side, time_limit):
    grid, started = meshed(side), time.monotonic()
    result = grid.solve(time_limit=time_limit)
    assert time.monotonic() - started < time_limit + 3
    assert not result.optimal
    assert "electrical bound" in (x := nx_stc.verify(grid.G, result)).message or x.lower_rechecked
