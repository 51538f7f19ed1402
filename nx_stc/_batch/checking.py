"""Rechecking a whole census: each row against its graph, and that none is missing or doubled."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from nx_stc._batch.jobs import Job
from nx_stc._batch.many import GRAPH_ERRORS
from nx_stc._batch.pool import ordered_map
from nx_stc._batch.rows import graph_of
from nx_stc._batch.summary import Record
from nx_stc._common.cores import ALL_CORES
from nx_stc._common.types import Graph
from nx_stc._problem.model import PER_EDGE, ROWS, Model
from nx_stc._verify.check import Verification
from nx_stc._verify.errors import VerificationError, require

OPEN = "have bounds that hold, but do not meet"
_STATING = *ROWS, "feeder", "max_changes"


class Checked(NamedTuple):
    """Of one row. `value` is its stc, if that was rechecked; otherwise `doubt` says why not."""

    value: float | None = None
    doubt: str = ""
    remark: str = ""  # what the checker says of the problem


@dataclass(frozen=True)
class RowChecker:
    """All rows must state the problem of the `first` with a certificate."""

    reading: Record  # the options for reading the graphs
    first: Record
    verify: Callable[[Graph, Record], Verification]
    strict: bool

    def __call__(self, pair: tuple[Job, str]) -> Checked | VerificationError:
        job, line = pair
        try:
            return self._check(job, json.loads(line))
        except VerificationError as error:
            return VerificationError(f"row {job.position + 1}: {error}")
        except (*GRAPH_ERRORS, KeyError, RecursionError) as error:
            cause = f"it is no row of batch, or its graph cannot be read ({error!s:.200})"
            return VerificationError(f"row {job.position + 1}: {cause}")

    def _check(self, job: Job, row: Record) -> Checked:
        if (index := row["index"]) != job.position:
            fault = "is doubled" if index < job.position else "comes too soon: one is missing"
            raise VerificationError(f"the row of graph {index} {fault}")
        require(row["graph"] == job.name, "it is for another graph")
        if "certificate" not in row:
            require(not self.strict, "it has no certificate")
            return Checked(doubt="have no certificate")
        certificate = row["certificate"]
        is_alike = all(certificate.get(key) == self.first.get(key) for key in _STATING)
        require(is_alike, "it is for another problem than the rows before")
        G, _ = graph_of(
            job,
            self.reading | {"certify": True},
            Model(**{x: self.reading[x] for x in PER_EDGE if x in self.reading}),
        )
        verdict = self.verify(G, row)
        remark = verdict.message.partition(" holds.")[2]
        if not verdict:
            return Checked(doubt="have a bound without a proof")
        return Checked(row["upper"], "", remark) if row["optimal"] else Checked(None, OPEN, remark)


def check_census(
    jobs: Iterable[Job], lines: Iterable[str], checker: RowChecker
) -> tuple[Counter[float], Counter[str], str]:
    """The rechecked values, the doubts, and a remark on the problem. Or a VerificationError."""
    values, doubts, remark = Counter[float](), Counter[str](), ""
    with closing(ordered_map(checker, _pairs(jobs, lines), None, ALL_CORES)) as verdicts:
        for verdict in verdicts:
            if isinstance(verdict, VerificationError):
                raise verdict
            if verdict.value is None:
                doubts[verdict.doubt] += 1
            else:
                values[verdict.value] += 1
            remark = remark or verdict.remark
    return values, doubts, remark


def _pairs(jobs: Iterable[Job], lines: Iterable[str]) -> Iterator[tuple[Job, str]]:
    for count, (job, line) in enumerate(zip_longest(jobs, lines)):
        require(line is not None, f"the rows end after {count:,}, but there are more graphs")
        require(job is not None, f"there are more rows than the {count:,} graphs")
        yield job, line
