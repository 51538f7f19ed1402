"""What a search returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Ids
from nx_stc._core.search.log import Improvement
from nx_stc._problem.problem import Advice, UserProblem
from nx_stc._verify.kinds import KINDS


@dataclass(frozen=True, eq=False)
class Outcome:
    """The `tree` is worth `upper` in the user's units, and `bound` proves `lower`."""

    problem: UserProblem
    tree: Ids
    lower: float
    upper: float
    bound: Bound
    rows: Sequence[Improvement] = ()  # in the core's units

    @property
    def is_optimal(self) -> bool:
        return self.lower == self.upper

    @property
    def reason(self) -> str:
        bound, nodes = self.bound, self.problem.names.nodes
        ends = bound.evidence.get("ends", slice(2))
        pair = [] if bound.vertices is None else [nodes[v] for v in bound.vertices[ends]]
        return KINDS[bound.kind].reason.format(*pair, **bound.evidence)

    @cached_property
    def advice(self) -> Advice | None:
        return self.problem.advice(self.tree)

    def log(self) -> list[Improvement]:
        *earlier, last = self.rows or [Improvement(0.0, 0, 0, "stored")]
        value, rows = self.problem.scale.value, dict[tuple[float, float], Improvement]()
        for seconds, lower, upper, strategy in earlier:  # rounded weights may put them a hair off
            bounds = min(value(lower), self.lower), max(value(upper), self.upper)
            rows.setdefault(bounds, Improvement(seconds, *bounds, strategy))
        rows.setdefault((self.lower, self.upper), last._replace(lower=self.lower, upper=self.upper))
        return list(rows.values())
