"""``method="cp-sat"``: a constraint model, as a baseline and a check that shares no ideas.

Root the tree at vertex 0. Each other vertex chooses the edge to its parent, and has a variable for
each vertex being below it. The edge above v is loaded by the edges and demands with just one end
below v.
"""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import numpy as np

from nx_stc._common.types import Column
from nx_stc._core.kernels.budget import OutOfTime
from nx_stc._core.model.graph import Ids, Weights

try:
    from ortools.sat.python import cp_model
except ImportError as error:
    raise ImportError("it needs OR-Tools: run `python -m pip install ortools`") from error

# CP-SAT claims false optima on large numbers: its presolve from about 32 bits, the rest by 60.
_PRESOLVE_BITS, _SAFE_BITS = 30, 44


def solve(
    n: int,
    edges: Ids,
    weights: Weights,
    tree_weights: Weights,
    *,
    k: int | None,
    time_limit: float | None,
    seed: int,
    workers: int,
    demands: Column = (),
    amounts: Column = (),
    included: Column = (),
    excluded: Column = (),
    **_: object,
) -> tuple[list[int] | None, int]:
    deadline = time.monotonic() + (float("inf") if time_limit is None else time_limit)
    surcharges = tree_weights - weights
    weights = np.r_[weights, np.array(amounts, np.int64)]
    # Rounding the weights down keeps the lower bound valid.
    shift = max(0, int(weights.sum() + surcharges.max()).bit_length() - _SAFE_BITS)
    ends, w1, surcharge = (
        edges.tolist(),
        (weights >> shift).tolist(),
        (surcharges >> shift).tolist(),
    )
    model = cp_model.CpModel()
    highest = sum(w1) + max(surcharge)
    load = model.new_int_var(0, highest if k is None else min(k >> shift, highest), "")
    ways_up: list[list[tuple[int, int, cp_model.IntVar]]] = [[] for _ in range(n)]
    is_included, is_excluded = (np.isin(range(len(ends)), ids) for ids in (included, excluded))
    for e, (a, b) in enumerate(ends):
        ways = {child: model.new_bool_var("") for child in (a, b) if child and not is_excluded[e]}
        for child, chosen in ways.items():
            ways_up[child].append((e, a ^ b ^ child, chosen))
        if is_included[e]:
            model.add_exactly_one(ways.values())
    pairs = ends + np.array(demands).tolist()
    loads = [(pair, weight) for pair, weight in zip(pairs, w1, strict=True) if weight]

    for v in range(1, n):
        if time.monotonic() > deadline:
            return None, 0
        below = _subtree(model, v, ways_up)
        crosses = [model.new_bool_var("") for _ in loads]
        for crossing, ((a, b), _) in zip(crosses, loads, strict=True):
            model.add_bool_or([crossing, below[a], ~below[b]])
            model.add_bool_or([crossing, ~below[a], below[b]])
        terms = [*crosses, *(chosen for _, _, chosen in ways_up[v]), load]
        factors = [*(weight for _, weight in loads), *(surcharge[e] for e, _, _ in ways_up[v]), -1]
        model.add(cp_model.LinearExpr.weighted_sum(terms, factors) <= 0)
    if k is None:
        model.minimize(load)

    solver = cp_model.CpSolver()
    solver.parameters.cp_model_presolve = highest.bit_length() <= _PRESOLVE_BITS
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_time_in_seconds = max(0, deadline - time.monotonic())
    status = _solve_interruptibly(solver, model)
    if status == cp_model.INFEASIBLE and k is not None:
        return None, k + 1
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, 0
    tree = [e for ways in ways_up for e, _, chosen in ways if solver.value(chosen)]
    if k is not None:
        return tree, 0
    if status == cp_model.OPTIMAL:
        return tree, solver.value(load) << shift
    return tree, max(0, solver.response_proto.inner_objective_lower_bound) << shift


def _subtree(
    model: cp_model.CpModel, v: int, ways_up: list[list[tuple[int, int, cp_model.IntVar]]]
) -> list[cp_model.IntVar]:
    below = [model.new_bool_var("") for _ in ways_up]
    model.add_exactly_one(chosen for _, _, chosen in ways_up[v])
    model.add_bool_and([below[v], ~below[0]])
    for child, ways in enumerate(ways_up):
        for _, parent, chosen in ways:
            if child == v:
                model.add_implication(chosen, ~below[parent])  # this also forbids cycles
            else:
                model.add_bool_or([~chosen, below[child], ~below[parent]])
                model.add_bool_or([~chosen, ~below[child], below[parent]])
    return below


def _solve_interruptibly(solver: cp_model.CpSolver, model: cp_model.CpModel) -> object:
    """CP-SAT would swallow Ctrl-C, so it runs in a thread while this one waits for the signal."""
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(solver.solve, model)
        try:
            with suppress(OutOfTime):  # the command was told to stop, and wants the best so far
                while not future.done():  # an endless wait can miss a signal as it begins
                    wait([future], 0.05)
        finally:
            while not future.done():
                solver.stop_search()
                wait([future], 0.05)
        return future.result()
