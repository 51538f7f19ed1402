"""The searches that write proofs, one at a time."""

from nx_stc._core.model.objective import Load, Utilisation
from nx_stc._core.search.strategy import Strategy
from tests.support.checker.proofs import resealed
from tests.support.harness import solving_by, steps_of
from tests.support.results import through_json

PROVERS = ["bonds", "largest-part", "clauses", "strict-edges", "growth"]
WEIGHTS = {"weight": "w1", "tree_weight": "w2"}


def only(prover):
    def steps(problem):
        yield from steps_of(prover, problem)
        assert not problem.is_open

    return solving_by(Strategy(prover, "proofs", steps, (Load, Utilisation)))


def unproved(result):
    """As if a plugin had given the bound."""
    claims = through_json(result)
    kept = "format_version", "weight", "tree_weight", "capacity", "demands", "partition", "graph"
    certificate = {key: value for key, value in claims["certificate"].items() if key in kept}
    return resealed(claims | {"certificate": certificate | {"kind": "plugin", "solver": "x"}})
