"""The rows of ``nx-stc batch``. They hold no times, so that runs can be compared."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass

import networkx as nx

from nx_stc._batch.graph6_runs import solve_run
from nx_stc._batch.jobs import RUN, Job
from nx_stc._batch.many import GRAPH_ERRORS
from nx_stc._batch.summary import MOST_EXTREMES, Record, Summary
from nx_stc._common.types import Demand, Graph
from nx_stc._files.readers.graph6 import graph6_graph
from nx_stc._files.reading import parse_graph
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._problem.model import PLAIN, Model
from nx_stc._problem.problem import pose
from nx_stc._results.result import result_of
from nx_stc._solving.certifying import with_proof_or_excuse
from nx_stc._solving.options import Options
from nx_stc._solving.run import Run
from nx_stc._verify.check import check

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Census:
    """`options` are those that each row records."""

    options: Record
    input_hash: str | None
    model: Model = PLAIN
    wants_rows: bool = True
    wants_extremes: bool = False

    @property
    def takes_runs(self) -> bool:
        is_plain = not self.model.given() and "certify" not in self.options
        return is_plain and self.options["method"] == "auto" and self.options["time_limit"] != 0

    def solve(self, job: Job) -> tuple[bytes, Summary]:
        """The job's lines of JSON, and their summary."""
        ending = {"options": self.options, "input": self.input_hash}
        if job.format == RUN:
            row_end = _line(ending)[1:] if self.wants_rows else None
            rows, counts, extremes = solve_run(job.content, job.position, row_end, MOST_EXTREMES)
            return rows, Summary(job.size, Counter(counts), 0, extremes, max(counts))
        row = {"format_version": FORMAT_VERSION, "index": job.position, "graph": job.name}
        try:
            self._fill(row, job)
        except GRAPH_ERRORS as error:
            message = str(error) or repr(error)
            row |= {"lower": None, "upper": None, "optimal": False, "error": message}
        return _line(row | ending) if self.wants_rows else b"", self.summary_of(row, job)

    def summary_of(self, row: Record, job: Job) -> Summary:
        return Summary.of_row(row, job.content.strip() if self.wants_extremes else "")

    def _fill(self, row: Record, job: Job) -> None:
        options = self.options
        G, notes = graph_of(job, options, self.model)
        row |= {} if notes is None else {"notes": notes}
        search = Options.of(options)
        outcome = Run(search).minimise(problem := pose(G, self.model))
        row |= {
            "nodes": len(problem.names.nodes),
            "edge_count": problem.names.edge_count,
            "lower": outcome.lower,
            "upper": outcome.upper,
            "optimal": outcome.is_optimal,
            "edges": [[str(u), str(v), *key] for u, v, *key in problem.edge_names(outcome.tree)],
        }
        if "certify" in options:  # with these keys, a row is a result that `verify` accepts
            result, excuse = with_proof_or_excuse(result_of(outcome), search)
            row["lower_rechecked"] = check(G, stored := result.to_dict(), None).lower_rechecked
            row |= {} if excuse is None else {"not_certified": excuse}
            row["certificate"] = stored["certificate"]


def graph_of(job: Job, options: Record, model: Model) -> tuple[Graph, list[str] | None]:
    """As a census with these `options` reads it, and the reader's notes."""
    if job.format == "graph6":
        G = graph6_graph(Text("the input", ""), job.line, job.content)
        has_names = model.has_demands or "certify" in options
        return nx.relabel_nodes(G, str) if has_names else G, None  # as a file names them
    text = Text(f"graph {job.position}", job.content, notes=[])
    keys = (*model.per_edge, "repeats", "combine", "exact_names")
    request = Request(job.format, **{x: options[x] for x in keys if x in options})
    return parse_graph(text, request), text.notes


def _line(row: Record) -> bytes:
    return json.dumps(row, separators=(",", ":")).encode() + b"\n"


def hash_of_demands(demands: list[Demand]) -> str:
    return hashlib.sha256(json.dumps(sorted(demands)).encode()).hexdigest()[:16]
