"""Running one strategy alone."""

import json
import random
from contextlib import contextmanager

import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.kernels.embedding import rotation_system
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.instance import Instance
from nx_stc._core.search.problem import Problem, Question
from nx_stc._core.strategies.bounds.centroid.nested.flows import nested_steps
from nx_stc._core.strategies.bounds.pursuit.ring_pursuit import ring_pursuit_steps
from nx_stc._core.strategies.bounds.routing.relaxation import on_loads
from nx_stc._core.strategies.plane import Plane
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._results.outcome import Outcome
from nx_stc._results.result import result_of
from tests.support.strategies import to_multigraph

ROWS = {row.name: row for row in STRATEGIES}
#: By their kinds of certificate. The rings also run on planar blocks.
BOUNDS = {
    "dual": ROWS["stretches"].steps,
    "dual_pursuit": ROWS["dual-pursuit"].steps,
    "ring_pursuit": on_loads(ring_pursuit_steps),
    "product": ROWS["product"].steps,
    "centroid": ROWS["centroid"].steps,
    "nested": nested_steps,
}


def steps_of(name, problem):
    """Whether or not its row applies."""
    return ROWS[name].steps(problem)


@contextmanager
def solving_by(*rows):
    """Public calls then have only these strategies, after the bounds that open a graph."""
    opening = [row for row in STRATEGIES if row.opens and row.name != "small"]
    with pytest.MonkeyPatch.context() as patch:
        for module in "nx_stc._solving.run", "nx_stc._solving.certifying", "nx_stc._solving.tight":
            patch.setattr(f"{module}.STRATEGIES", [*opening, *rows])
        yield


def array_graph(G):
    """With its vertices and edges shuffled."""
    rng = np.random.default_rng(0)
    edges = rng.permutation(list(nx.convert_node_labels_to_integers(G).edges))
    return Instance.from_edges(len(G), rng.permutation(len(G))[edges])


def dual_of(graph):
    return Plane(graph, rotation_system(graph)).dual


def new_problem(graph, k=None):
    tree = breadth_first(graph, 0)[0]
    return Problem(graph, tree, graph.vertices(), Question(k, Budget()))


def close(problem, *workers):
    """Give the workers turns until the problem is closed."""
    while problem.is_open:
        for steps in workers:
            if problem.is_open:
                next(steps)
    return problem.question.bound.value, problem.upper


def outcome(steps):
    """What a generator of turns returns."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def tasks_of(problem):
    rows = (row for row in STRATEGIES if row.takes(problem.objective))
    return [task for row in rows if not row.opens for task in row.tasks(problem, workers=1)]


def each_strategy(graph, turns, needs_proof=False):
    """The problem after each strategy has had it alone, since one would keep the others out."""
    for place in range(len(tasks_of(new_problem(graph)))):
        problem = new_problem(graph)
        problem.spent, problem.question.needs_proof = 8_000_000, needs_proof
        task = tasks_of(problem)[place]
        for _ in range(turns):
            if not problem.is_open or task.take_turn() is None:
                break
            assert task.strategy.urgency(problem) * task.fading() > 0
        yield problem


def bound_of(graph, steps):
    """The problem after a bound has run to its end."""
    problem = new_problem(graph)
    for _ in steps(problem):
        pass
    return problem


def as_stored(problem):
    """The problem's graph, and its state as a stored result."""
    graph, bound = problem.graph, problem.question.bound
    G = to_multigraph(graph)
    source = pose(G, Model("w1", "w2"))
    tree = source.tree_ids(zip(graph.tails[problem.tree], graph.heads[problem.tree], strict=True))
    result = result_of(Outcome(source, tree, bound.value, problem.upper, bound))
    return G, json.loads(json.dumps(result.to_dict()))


def checked(problem):
    """The bound, once the checker has reproduced it."""
    assert nx_stc.verify(*as_stored(problem)).lower_rechecked
    return problem.question.bound.value


def shuffled(G, seed=0):
    rng, H = random.Random(seed), type(G)()
    H.add_nodes_from(rng.sample(list(G), len(G)))
    H.add_edges_from(rng.sample(list(G.edges(data=True)), G.number_of_edges()))
    return H


def proved(G, **model):
    """The optimum's result, with a proof that is rechecked."""
    result = nx_stc.solve(G, time_limit=None, workers=1, **model)
    assert result.optimal
    assert nx_stc.verify(G, nx_stc.certify(G, result)).lower_rechecked
    return result
