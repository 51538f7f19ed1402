"""``batch --pick``: a filter for the graphs whose stc is in a range."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nx_stc._batch.graph6_runs import pick_run
from nx_stc._batch.jobs import RUN, Job
from nx_stc._batch.many import GRAPH_ERRORS
from nx_stc._batch.rows import Census, graph_of
from nx_stc._problem.problem import pose
from nx_stc._problem.scale import TOLERANCE
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run

_BEYOND_SMALL = 1000  # any stc of a small graph


class Picked(NamedTuple):
    """The `text` of the graphs in the range; or which one is in `doubt`."""

    text: bytes = b""
    doubt: str | None = None
    is_bad: bool = False


@dataclass(frozen=True)
class Picker:
    census: Census
    least: float
    most: float

    def pick(self, job: Job) -> Picked:
        if job.format == RUN:
            least, most = (min(max(x, -1), _BEYOND_SMALL) for x in (self.least, self.most))
            return Picked(pick_run(job.content, math.ceil(least), math.floor(most)))
        try:
            answer = self._is_in_range(job)
        except GRAPH_ERRORS as error:
            return Picked(doubt=f"graph {job.position}: {error}", is_bad=True)
        if answer is None:
            return Picked(doubt=f"graph {job.position}, {job.name}")
        ending = "\n\n" if job.format == "adjacency" else "\n"
        text = (job.content.rstrip("\n") + ending).encode(errors="surrogateescape")
        return Picked(text if answer else b"")

    def _is_in_range(self, job: Job) -> bool | None:
        """None if time runs out. Each end of the range is one decision."""
        options, model = self.census.options, self.census.model
        run = Run(Options.of(options))
        problem = pose(graph_of(job, options, model)[0], model)
        is_within = self.most == math.inf or run.decide(problem, self.most, is_bare=False)[0]
        if is_within is False or self.least <= 0:
            return is_within
        below, scale = Fraction(self.least), problem.scale
        if scale.is_float or scale.has_float_norm or scale.capacities:
            below /= Fraction(1 + 2 * TOLERANCE)  # a decision itself tolerates half of that
        else:
            below = Fraction(math.ceil(below) - 1)
        is_below = run.decide(problem, below, is_bare=False)[0]
        return False if is_below else None if is_below is None else is_within
