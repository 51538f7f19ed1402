"""Each strategy alone, with capacities, demands and partitions."""

import json
import random
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import nx_stc
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Problem, Question
from nx_stc._core.search.solver import first_tree
from nx_stc._core.strategies.bounds.centroid.spectrum.masses import spectrum_steps
from nx_stc._core.strategies.bounds.routing.cuts import cut_steps, pair_steps
from nx_stc._core.strategies.bounds.routing.fractional import routing_steps
from nx_stc._core.strategies.trees.annealing.annealer import Annealer
from nx_stc._core.strategies.trees.annealing.rounds import AnnealingRounds
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import result_of
from tests.support import brute_force
from tests.support.exact import STRATEGIES
from tests.support.harness import BOUNDS, close
from tests.support.models import cases
from tests.support.strategies import array_graphs, blocks, sparse_block, to_multigraph

GENERAL_BOUNDS = {
    "cut": cut_steps,
    "pair": pair_steps,
    "routing": routing_steps,
    "spectrum": spectrum_steps,
    **BOUNDS,
}
SMALL = blocks(max_nodes=6) | array_graphs(max_nodes=6, max_edges=11)

pytestmark = pytest.mark.filterwarnings("ignore:no edge has the attribute 'c'")


def problem_of(G, weight=None, tree_weight=None, **model):
    source = pose(G, Model(weight, tree_weight, **model))
    graph = source.graph
    tree, _ = first_tree(objective_of(graph), None)
    return source, Problem(graph, tree, graph.vertices(), Question(None, Budget()))


def keys_of(source, tree):
    return [key for *_, key in source.edge_names(tree)]


def checked_bound(G, kind, **keywords):
    source, problem = problem_of(G, **keywords)
    if problem.is_open:
        for _ in islice(GENERAL_BOUNDS[kind](problem), 5 if kind == "cut" else 400):
            pass
    bound = problem.question.bound
    lower, upper = map(source.scale.value, (bound.value, problem.upper))
    claims = json.dumps(result_of(Outcome(source, problem.tree, lower, upper, bound)).to_dict())
    assert nx_stc.verify(G, json.loads(claims)).lower_rechecked or source.graph.m == 1
    return lower


@given(st.sets(st.integers(1, 10**6) | st.integers(1, 12), min_size=1, max_size=4), st.data())
def test_keys_order_ratios_exactly(values, data):
    values = (0, *sorted(values))
    capacities = Capacities.of(np.arange(len(values), dtype=np.int32), values)
    edges = np.arange(1, len(values))
    loads = np.array([data.draw(st.integers(0, 3)) * x // 2 for x in values[1:]])
    ratios = list(map(Fraction, loads.tolist(), values[1:]))
    for key, ratio in zip(capacities.keys(edges, loads), ratios, strict=True):
        assert capacities.least_ratio(Fraction(key, capacities.scale)) == ratio
        assert capacities.key_at_most(ratio) == capacities.key_at_least(ratio) == key
        assert (loads <= capacities.rooms(key, 10**9)[edges]).tolist() == [
            x <= ratio for x in ratios
        ]
        assert (loads <= capacities.rooms(key - 1, 10**9)[edges]).tolist() == [
            x < ratio for x in ratios
        ]


@pytest.mark.parametrize("strategy", STRATEGIES.values(), ids=STRATEGIES)
@given(case=cases(SMALL))
def test_each_exact_search_alone_finds_the_optimum(strategy, case):
    assume((optimum := case.optimum()) is not None)
    source, problem = problem_of(case.G, **case.keywords)
    lower, upper = close(problem, *strategy(problem))
    assert lower == upper
    assert case.congestion(keys_of(source, problem.tree)) == optimum


@pytest.mark.parametrize("name", ["bonds", "subsets"])
@given(case=cases(SMALL, demands=True, duplex=True))
def test_each_exact_search_that_knows_directions_finds_the_duplex_optimum(name, case):
    assume((optimum := case.optimum()) is not None)
    source, problem = problem_of(case.G, **case.keywords)
    lower, upper = close(problem, *STRATEGIES[name](problem))
    assert lower == upper
    assert case.congestion(keys_of(source, problem.tree)) == optimum


@given(cases(array_graphs(max_nodes=14, max_edges=30), demands=True, partition=False, duplex=True))
def test_the_annealer_keeps_the_true_loads_of_the_heavier_directions(case):
    source, problem = problem_of(case.G, **case.keywords | {"capacity": None})
    annealer = Annealer(source.graph, 1, np.ones(source.graph.m))
    annealer.trunk_share = 0.3
    annealer.start(problem.tree)
    for _ in range(5):
        annealer.anneal(50_000, 0.1 * annealer.best + 1, 1, 2, -1, Budget())
        tree = keys_of(source, annealer.best_tree())
        loads = brute_force.ratios(case.edges, tree, [1] * len(case.edges), case.demands, True)
        assert source.scale.loads([annealer.best]) == [max(loads)]


@given(cases(SMALL, duplex=None))
def test_the_annealer_alone_reaches_the_optimum_by_allowed_trees(case):
    assume((optimum := case.optimum()) is not None)
    source, problem = problem_of(case.G, **case.keywords)
    steps = islice(AnnealingRounds(problem).steps(), 5000)
    while source.scale.value(problem.upper) > float(optimum):
        next(steps)
    assert case.congestion(keys_of(source, problem.tree)) == optimum


@pytest.mark.parametrize("kind", GENERAL_BOUNDS)
@given(data=st.data())
def test_each_bound_is_sound_and_checkable(kind, data):
    is_plain = kind in BOUNDS.keys() - {"centroid", "nested"}
    graphs = blocks(max_nodes=7, planar="dual" in kind) if is_plain else SMALL
    case = data.draw(cases(graphs, demands=False if is_plain else None, duplex=None))
    assume((optimum := case.optimum()) is not None)
    assert checked_bound(case.G, kind, **case.keywords) <= float(optimum)


@pytest.mark.parametrize(
    ("kind", "G", "demands", "optimum"),
    [
        ("cut", nx.wheel_graph(6), [(0, v, 6) for v in range(1, 6)], 1.5),
        ("pair", nx.cycle_graph(6), [(0, 3, 5), (0, 1, 1), (1, 3, 1)], 1.5),
        ("routing", nx.wheel_graph(6), [(0, v, 6) for v in range(1, 6)], 1.5),
        ("centroid", nx.complete_graph(7), None, 1.5),
        ("spectrum", nx.cycle_graph(5), [(u, v, 1) for u in range(5) for v in range(u)], 1.5),
        ("dual", nx.grid_2d_graph(6, 6), None, 1.5),
    ],
)
def test_a_bound_is_tight(kind, G, demands, optimum):
    nx.set_edge_attributes(G, 4, "c")
    lower = checked_bound(G, kind, capacity="c", demands=demands)
    assert lower == optimum


@pytest.mark.parametrize("kind", sorted(BOUNDS.keys() - {"centroid", "nested"}))
def test_a_block_of_parallel_edges_is_left_to_the_other_bounds(kind):
    G = nx.MultiGraph([(0, 1, {"c": 4})] * 3)
    assert checked_bound(G, kind, capacity="c") == 0
    assert checked_bound(G, "pair", capacity="c") == 0.75


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_searches_agree_beyond_listing_all_trees(seed):
    rng = random.Random(seed)
    G = to_multigraph(sparse_block(rng.randint(11, 14), rng, double=False))
    fixed = rng.sample(list(nx.minimum_spanning_edges(G, data=False)), 2)
    nx.set_edge_attributes(G, dict.fromkeys(fixed, "included"), "p")
    nx.set_edge_attributes(G, {edge: rng.choice([10, 10, 25, 40]) for edge in G.edges}, "c")
    demands = [(*rng.sample(list(G), 2), rng.randint(1, 50)) for _ in range(30)]
    optima = set()
    for strategy in STRATEGIES.values():
        _, problem = problem_of(
            G, capacity="c", partition="p", demands=demands if seed % 3 else None
        )
        optima.update(close(problem, *strategy(problem)))
    assert len(optima) == 1


@pytest.mark.parametrize("unit", [1, 1000, 0.25, 1 / 3])
def test_the_spectrum_comes_close_under_even_traffic_in_any_unit(unit):
    G = nx.grid_2d_graph(7, 7)
    demands = [(u, v, unit) for u in G for v in G if u < v]
    optimum = 12 * 37 * unit  # four equal branches at the middle
    assert 0.99 * optimum <= checked_bound(G, "spectrum", demands=demands) <= optimum * (1 + 1e-9)


def test_the_spectrum_takes_one_group_of_traffic_or_its_busiest_nodes():
    G = nx.grid_2d_graph(8, 8)
    demands = [(u, v, 1) for u in G for v in G if u < v and sum(u) % 2 == sum(v) % 2]
    assert checked_bound(G, "spectrum", demands=demands) >= 8 * 24 * 0.97
    _, problem = problem_of(G, demands=demands)
    for _ in spectrum_steps(problem, most_members=40):
        pass
    assert 0 < np.count_nonzero(problem.question.bound.evidence["masses"]) <= 32


def test_the_spectrum_knows_that_a_heavy_node_cannot_be_split():
    """Some branch has two of the six heavy nodes; with fine masses it would have 1.25."""
    G = nx.grid_2d_graph(5, 5)
    heavy = [(0, 0), (0, 4), (4, 0), (4, 4), (0, 2), (4, 2)]
    demands = [(u, v, 100) for u in heavy for v in heavy if u < v]
    assert checked_bound(G, "spectrum", demands=demands) >= 0.99 * 800
