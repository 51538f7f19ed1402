"""Giving a result a proof that can be rechecked."""

import math
import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from nx_stc._api.dispatch import algorithm
from nx_stc._common.messages import progress_bar
from nx_stc._core.kernels.budget import Budget
from nx_stc._core.model.blocks import label_blocks
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.objective import objective_of
from nx_stc._core.search.problem import Question
from nx_stc._core.search.solver import Solver
from nx_stc._core.strategies.table import STRATEGIES
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.scale import TOLERANCE
from nx_stc._results.result import Result, TimeLimitExceeded, reason_for
from nx_stc._results.stored import load_result
from nx_stc._solving.run import check_time_limit, check_workers
from nx_stc._verify.check import check
from nx_stc._verify.errors import VerificationError

_DECIMAL_ERROR = Fraction(1, 10**13)  # the checker reads a float as 14 digits


@algorithm(name="certify_spanning_tree_congestion", converts=False)
def certify(
    G: Any,
    result: Result | Mapping[str, Any],
    time_limit: float | None = None,
    workers: int = 1,
    progress: bool = False,
) -> Result:
    """Return `result` with a certificate of its lower bound that :func:`verify` can recheck.

    A *certificate* is the evidence that no tree goes below the bound. Most bounds come with one,
    and such a result is returned as it is. A bound that rests on exhaustive search does not, so
    the search is run once more, and each step is written down.

    Parameters
    ----------
    G : graph
        The graph that was solved.
    result : Result or dict
        A result of `G`, or its :meth:`Result.to_dict` in any format version. Its bounds and tree
        are kept.
    time_limit : float, optional
        Seconds for the search. By default there is no limit.
    workers : int, default 1
        The number of threads. Each tries its own kind of proof.
    progress : bool, default False
        Whether to show the time that has passed.

    Returns
    -------
    Result
        With the same bounds and tree, and a `certificate` that can be rechecked.

    Raises
    ------
    TimeLimitExceeded
        If time runs out. Its `result` is the one given.
    VerificationError
        If `result` does not hold for `G`, its lower bound included.
    NetworkXNotImplemented
        If the bound is on a p-norm or a feeder's loss, and rests on exhaustive search.
    ValueError
        If the proof would be larger than the format allows, or float weights span too wide a
        range for one.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.petersen_graph()
    >>> result = nx_stc.solve(G)
    >>> nx_stc.verify(G, result).lower_rechecked
    False
    >>> print(nx_stc.verify(G, nx_stc.certify(G, result)))
    The tree has congestion 5. The lower bound 5 holds.
    """
    check_time_limit(time_limit)
    check_workers(workers)
    started = time.monotonic()
    check(G, result, None)
    loaded = result if isinstance(result, Result) else load_result(G, result)
    seconds = None if time_limit is None else float(time_limit) - (time.monotonic() - started)
    return with_proof(loaded, seconds, int(workers), progress)


def require_proof_system(p: float) -> None:
    if p < math.inf:
        raise nx.NetworkXNotImplemented(
            "a search for the least p-norm or loss has no checkable proof"
        )


def with_proof_or_excuse(
    result: Result, time_limit: float | None, workers: int, progress: bool
) -> tuple[Result, str | None]:
    """For the command, which keeps the tree when it gets no proof. A false bound still raises."""
    try:
        return with_proof(result, _seconds_to_certify(time_limit), workers, progress), None
    except VerificationError:
        raise
    except (TimeLimitExceeded, ValueError) as error:
        return result, str(error)
    except MemoryError:
        return result, "out of memory"


def _seconds_to_certify(time_limit: float | None) -> float | None:
    """Logging, on one worker, may take a few times as long as the search."""
    return None if time_limit is None else max(60, 10 * time_limit)


def with_proof(result: Result, seconds: float | None, workers: int, progress: bool) -> Result:
    """`result` is known to be about its graph."""
    if result._bound.is_checkable:
        return result
    source, tree, lower = result._source, result._tree_ids, result.lower
    require_proof_system(source.graph.p)
    if not lower:
        return _with_bound(result, Bound(0, "none"))
    with (
        progress_bar(bar_format="certifying [{elapsed}]", leave=False)
        if progress
        else nullcontext() as meter
    ):
        budget = Budget(seconds, None if meter is None else meter.refresh)
        question = Question(_limit_below(source, lower), budget, needs_proof=True)
        tree = Solver(source.graph, question, STRATEGIES, tree, workers).run()
    if question.is_refuted:
        bound = question.bound
        return _with_bound(result, _completed(source, bound) if bound.kind == "proof" else bound)
    if objective_of(source.graph).value(tree) > question.goal:
        raise TimeLimitExceeded(result)
    if (better := source.value(tree)) < lower:
        raise VerificationError(f"the lower bound {lower} is false: a tree has congestion {better}")
    raise ValueError("these float weights span too wide a range for a proof; round them")


def _with_bound(result: Result, bound: Bound) -> Result:
    return replace(result, reason=reason_for(result._source, bound), _bound=bound)


def _limit_below(source: UserProblem, lower: float) -> int:
    """The checker forgives a float the whole tolerance, and a search takes half of it."""
    scale = source.scale
    if scale.is_float or scale.capacities is not None:
        return scale.units_within(Fraction(lower) / Fraction(1 + 0.75 * TOLERANCE))
    return scale.units_within(Fraction(math.ceil(lower) - 1))


def _completed(source: UserProblem, proof: Bound) -> Bound:
    """With its unit, and the vertices of its block that were merged away."""
    graph, scale = source.graph, source.scale
    assert proof.vertices is not None
    _, labels = label_blocks(graph)
    a, b = (labels[(graph.tails == v) | (graph.heads == v)] for v in proof.vertices[:2])
    merged = np.setdiff1d(graph.ends()[labels == np.intersect1d(a, b)], proof.vertices)
    unit = scale.unit if scale.is_exact else scale.unit * (1 - _DECIMAL_ERROR)
    evidence = {"unit": list(map(str, unit.as_integer_ratio())), **proof.evidence}
    return replace(proof, vertices=np.r_[proof.vertices, merged], evidence=evidence)
