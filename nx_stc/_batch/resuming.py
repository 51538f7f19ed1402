"""Going on with a file of rows."""

import json
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO

from nx_stc._batch.jobs import Job
from nx_stc._batch.rows import FORMAT_VERSION, Census
from nx_stc._batch.summary import Summary

_ROW_START = b'{"format_version":'


def resume(file: BinaryIO, jobs: Iterator[Job], census: Census) -> tuple[Summary, Iterator[Job]]:
    """The summary of the rows that `file` has, and the jobs that are left.

    A last row that was cut short is removed, but only once all before it have matched.
    """

    def refusal(reason: str) -> ValueError:
        return ValueError(
            f"cannot resume {file.name}: {reason}; delete it or choose another output"
        )

    options, input_hash = census.options, census.input_hash
    summary, drawn = Summary(), deque[Job]()
    size = 0
    file.seek(0)
    for line in file:
        if not line.endswith(b"\n") and _ROW_START.startswith(line[: len(_ROW_START)]):
            break
        try:
            row = json.loads(line)
            version, stored = row["format_version"], (row["index"], row["graph"])
            old_options, old_hash = dict(row["options"]), row["input"]
            bounds = {"optimal": row["optimal"], "upper": row["upper"]}
            bounds["lower_rechecked"] = row.get("lower_rechecked")
        except (KeyError, TypeError, ValueError):
            raise refusal(f"its line {summary.graphs + 1} is not a row of nx-stc batch") from None
        if version != FORMAT_VERSION:
            raise refusal(f"it has format version {version}, not {FORMAT_VERSION}")
        for key in options | old_options:
            if old_options.get(key) != (value := options.get(key)):
                raise refusal(f"it was made with {key} {old_options.get(key)}, not {value}")
        if not drawn and (job := next(jobs, None)):
            drawn.extend(job.singles())
        if not drawn or stored != (drawn[0].position, drawn[0].name):
            raise refusal(f"it was made from different input, at graph {summary.graphs}")
        if old_hash and input_hash and old_hash != input_hash:
            raise refusal("it was made from different input")
        summary.extend(census.summary_of(bounds, drawn.popleft()))
        size += len(line)
    file.truncate(size)
    return summary, chain(drawn, jobs)
