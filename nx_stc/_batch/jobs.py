"""The rows of ``nx-stc batch``: reading their graphs, solving them, and resuming a file of them."""

import hashlib
import json
from collections.abc import Iterator
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import networkx as nx

from nx_stc._batch.many import GRAPH_ERRORS
from nx_stc._files.formats import format_by_mark, format_of_name, recognise
from nx_stc._files.readers.graph6 import GRAPH6_LINE, graph6_graph
from nx_stc._files.readers.planar_code import adjacency_lists
from nx_stc._files.reading import parse_graph
from nx_stc._files.request import Request
from nx_stc._files.streams import PLANAR_CODE, open_text, source_name
from nx_stc._files.text import MAX_UNPACKED_BYTES, Text
from nx_stc._run import Run

FORMAT_VERSION = 1
_ROW_START = b'{"format_version":'
_LONGEST_LINE = 2**26
_LONGEST_QUOTED = 200
_HEAD_LINES = 5


class Job(NamedTuple):
    position: int
    line: int
    format: str | None
    content: str

    @property
    def name(self) -> str:
        """The graph's own text if that is short, and otherwise a hash of it."""
        if self.format == "graph6" and len(self.content) <= _LONGEST_QUOTED:
            return self.content
        # Stored rows have hashed the first lines without their margins.
        *head, rest = self.content.split("\n", _HEAD_LINES)
        content = "\n".join([*map(_stripped, head), rest])
        return "sha256:" + hashlib.sha256(content.encode(errors="backslashreplace")).hexdigest()


def read_jobs(source: Any, format: str | None, encoding: str | None) -> Iterator[Job]:
    text = Text(source_name(source), "", notes=[])
    with open_text(source, encoding, None, format) as stream:
        for position, piece in enumerate(_pieces(text, stream, format)):
            yield Job(position, *piece)


def _pieces(text: Text, stream: Any, format: str | None) -> Iterator[tuple[int, str | None, str]]:
    """The line, format and text of each graph.

    graph6 and JSON have a graph to a line, adjacency lists to a paragraph, others to a file.
    """
    start = stream.readline(len(PLANAR_CODE))
    if start == PLANAR_CODE:
        return ((1, "planar_code", graph) for graph in adjacency_lists(text, stream, start))
    raw = _bounded_lines(text, stream, start)
    head = list(islice(raw, _HEAD_LINES))
    lines = enumerate(map(_stripped, chain(head, raw)), 1)
    format = format or _format(text.name, list(map(_stripped, head)))
    if format == "graph6" or (format == "json" and _is_json_lines(head)):
        return ((number, format, line) for number, line in lines if line and line[0] != "#")
    if format == "adjacency":
        groups = (list(group) for filled, group in groupby(lines, lambda x: bool(x[1])) if filled)
        return ((group[0][0], format, "\n".join(line for _, line in group)) for group in groups)
    parts, size = ["\n".join(head), "\n"], 0
    for part in iter(lambda: stream.read(2**20), ""):
        parts.append(part)
        if (size := size + len(part)) > MAX_UNPACKED_BYTES:
            raise text.error(None, f"a graph may take at most {MAX_UNPACKED_BYTES:,} bytes")
    text.content = "".join(parts)
    found = recognise(text.readable(), Request(format))
    is_default = found == "edgelist" and found not in (format, format_of_name(text.name))
    return iter([(1, None if is_default else found, text.content)])


def _bounded_lines(text: Text, stream: Any, start: str) -> Iterator[str]:
    first = start if start.endswith("\n") else start + stream.readline(_LONGEST_LINE)
    rest = iter(lambda: stream.readline(_LONGEST_LINE), "")
    for number, line in enumerate(chain(filter(None, [first]), rest), 1):
        if len(line) >= _LONGEST_LINE:
            raise text.error(number, f"a line may have at most {_LONGEST_LINE:,} characters")
        yield line.strip("\n\ufeff\x1a")


def _stripped(line: str) -> str:
    return line.strip().strip("\ufeff\x1a")


def _format(name: str, head: list[str]) -> str | None:
    """The format if the file may hold many graphs. One bad line must not disguise graph6."""
    filled = [line for line in head if line and line[0] != "#"]
    by_name = format_of_name(name)
    if by_name == "graph6" or not any(head):
        return "graph6"
    detected = format_by_mark(Text(name, "\n".join(head)).readable())
    if detected in ("json", "adjacency"):
        return detected
    is_graph6 = detected not in ("gml", "pajek") and any(map(GRAPH6_LINE.fullmatch, filled))
    return "graph6" if is_graph6 and by_name is None else None


def _is_json_lines(head: list[str]) -> bool:
    return all(line.startswith("{") and line.endswith("}") for line in map(_stripped, head[:1]))


def solve_job(
    job: Job, options: dict[str, Any], input_hash: str | None, demands: Any = None
) -> str:
    """The row of one graph, as a line of JSON. It holds no times, so that runs can be compared."""
    row: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "index": job.position,
        "graph": job.name,
    }
    weights = options["weight"], options["tree_weight"]
    capacity, partition = options.get("capacity"), options.get("partition")
    try:
        if job.format == "graph6":
            G = graph6_graph(Text("the input", ""), job.line, job.content)
            G = G if demands is None else nx.relabel_nodes(G, str)  # as a file names them
        else:
            text = Text(f"graph {job.position}", job.content, notes=[])
            merging = options["repeats"], options.get("combine")
            G = parse_graph(text, Request(job.format, *weights, capacity, partition, *merging))
            row["notes"] = text.notes
        settings = {
            name: options[name] for name in ("time_limit", "seed", "method", "p") if name in options
        }
        run = Run(G, *weights, **settings, capacity=capacity, demands=demands, partition=partition)
        run.search()
    except GRAPH_ERRORS as error:
        row |= {"lower": None, "upper": None, "optimal": False, "error": str(error) or repr(error)}
    else:
        row |= {
            "nodes": len(run.source.nodes),
            "edge_count": run.source.edge_count,
            "lower": run.lower,
            "upper": run.upper,
            "optimal": run.lower == run.upper,
            "edges": [[str(u), str(v), *key] for u, v, *key in run.source.edge_names(run.tree)],
        }
    return json.dumps(row | {"options": options, "input": input_hash}, separators=(",", ":")) + "\n"


def hash_of_demands(demands: list[Any]) -> str:
    return hashlib.sha256(json.dumps(sorted(demands)).encode()).hexdigest()[:16]


def hash_of_input(source: str) -> str | None:
    """A pipe has none, and is compared graph by graph instead."""
    if source == "-" or not Path(source).is_file():
        return None
    with open(source, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def resume(
    file: BinaryIO, jobs: Iterator[Job], options: dict[str, Any], input_hash: str | None
) -> int:
    """Draw from `jobs` those that `file` has rows for, and return their number.

    A last row that was cut short is removed, but only once all before it have matched.
    """

    def refusal(reason: str) -> ValueError:
        return ValueError(
            f"cannot resume {file.name}: {reason}; delete it or choose another output"
        )

    count = size = 0
    file.seek(0)
    for line in file:
        if not line.endswith(b"\n") and _ROW_START.startswith(line[: len(_ROW_START)]):
            break
        try:
            row = json.loads(line)
            version, stored = row["format_version"], (row["index"], row["graph"])
            old_options, old_hash = dict(row["options"]), row["input"]
        except (KeyError, TypeError, ValueError):
            raise refusal(f"its line {count + 1} is not a row of nx-stc batch") from None
        if version != FORMAT_VERSION:
            raise refusal(f"it has format version {version}, not {FORMAT_VERSION}")
        for key in options | old_options:
            if old_options.get(key) != (value := options.get(key)):
                raise refusal(f"it was made with {key} {old_options.get(key)}, not {value}")
        job = next(jobs, None)
        if job is None or stored != (job.position, job.name):
            raise refusal(f"it was made from different input, at graph {count}")
        if old_hash and input_hash and old_hash != input_hash:
            raise refusal("it was made from different input")
        count, size = count + 1, size + len(line)
    file.truncate(size)
    return count
