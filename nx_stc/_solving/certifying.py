"""Giving a result a proof that can be rechecked."""

import math
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np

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
from nx_stc._results.result import AnyResult, TimeLimitExceeded
from nx_stc._solving.options import Options
from nx_stc._verify.errors import VerificationError

_DECIMAL_ERROR = Fraction(1, 10**13)  # the checker reads a float as 14 digits


def require_proof_system(p: float, has_scenarios: bool, is_limited: bool = False) -> None:
    searches = {
        "for the least p-norm or loss": p < math.inf,
        "with scenarios": has_scenarios,
        "with a limit on changes": is_limited,
    }
    for what in filter(searches.get, searches):
        raise nx.NetworkXNotImplemented(f"a search {what} has no checkable proof")


def with_proof_or_excuse(result: AnyResult, options: Options) -> tuple[AnyResult, str | None]:
    """For the command, which keeps the tree when it gets no proof. A false bound still raises."""
    try:
        seconds = _seconds_to_certify(options.time_limit)
        return with_proof(result, replace(options, time_limit=seconds)), None
    except VerificationError:
        raise
    except (TimeLimitExceeded, ValueError) as error:
        return result, str(error)
    except MemoryError:
        return result, "out of memory"


def _seconds_to_certify(time_limit: float) -> float:
    """Logging, on one worker, may take a few times as long as the search."""
    return max(60, 10 * time_limit)


def with_proof(result: AnyResult, options: Options) -> AnyResult:
    """`result` is known to be about its graph."""
    if result._outcome.bound.is_checkable:
        return result
    problem, tree, lower = result._outcome.problem, result._outcome.tree, result.lower
    require_proof_system(
        problem.graph.p, bool(problem.graph.scenarios), bool(problem.graph.changes)
    )
    if not lower:
        return _with_bound(result, Bound(0, "none"))
    style = {"bar_format": "certifying [{elapsed}]", "leave": False}
    with progress_bar(**style) if options.progress else nullcontext() as meter:
        budget = Budget(options.time_limit, None if meter is None else meter.refresh)
        question = Question(_limit_below(problem, lower), budget, needs_proof=True)
        tree = Solver(problem.graph, question, STRATEGIES, tree, options.workers).run()
    if question.is_refuted:
        bound = question.bound
        return _with_bound(result, _completed(problem, bound) if bound.kind == "proof" else bound)
    if objective_of(problem.graph).value(tree) > question.goal:
        raise TimeLimitExceeded(result)
    if (better := problem.value(tree)) < lower:
        raise VerificationError(f"the lower bound {lower} is false: a tree has congestion {better}")
    raise ValueError("these float weights span too wide a range for a proof; round them")


def _with_bound(result: AnyResult, bound: Bound) -> AnyResult:
    outcome = replace(result._outcome, bound=bound)
    return replace(result, reason=outcome.reason, _parts=(outcome, result._made[1]))


def _limit_below(problem: UserProblem, lower: float) -> int:
    """The checker forgives a float the whole tolerance, and a search takes half of it."""
    scale = problem.scale
    if scale.is_float or scale.capacities is not None:
        return scale.units_within(Fraction(lower) / Fraction(1 + 0.75 * TOLERANCE))
    return scale.units_within(Fraction(math.ceil(lower) - 1))


def _completed(problem: UserProblem, proof: Bound) -> Bound:
    """With its unit, and the vertices of its block that were merged away."""
    graph, scale = problem.graph, problem.scale
    assert proof.vertices is not None
    _, labels = label_blocks(graph)
    a, b = (labels[(graph.tails == v) | (graph.heads == v)] for v in proof.vertices[:2])
    merged = np.setdiff1d(graph.ends()[labels == np.intersect1d(a, b)], proof.vertices)
    unit = scale.unit if scale.is_exact else scale.unit * (1 - _DECIMAL_ERROR)
    evidence = {"unit": list(map(str, unit.as_integer_ratio())), **proof.evidence}
    return replace(proof, vertices=np.r_[proof.vertices, merged], evidence=evidence)
