"""A graph as an edge list, CSV, GraphML or JSON, and a tree as a graph with its loads."""

import csv
import gzip
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from operator import pos
from pathlib import Path
from typing import Any, TextIO

from nx_stc._core.model.graph import Ids
from nx_stc._files.formats import format_of_name
from nx_stc._files.text.numbers import is_number
from nx_stc._files.text.streams import suffix_of
from nx_stc._files.writing.values import json_value, plain_value, scalar_columns
from nx_stc._inputs import Source
from nx_stc._inputs.feeder import FeederSource
from nx_stc._inputs.from_columns import ColumnGraph, values_of
from nx_stc._inputs.source import MISSING, gc_paused

_GRAPHML_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_XML_ESCAPES = {ord(c): f"&#{ord(c)};" for c in '&<>"\t\n\r'}
_BARE_WORD = re.compile(r"[-+\w.]+")
_FORMULA = re.compile(r"'*[-=+@]")


def loaded_tree(source: Source, ids: Ids) -> ColumnGraph:
    """The tree with its own attributes and its loads."""
    names = list(map(str, source.nodes))
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text; relabel them")
    columns = {name: values_of(values) for name, values in _figures(source, ids).items()}
    if isinstance(source, FeederSource):
        ids, source = source.kept[ids], source.lines
    for name, values in source.edge_columns(ids).items():
        plain = [value if value is MISSING else plain_value(value) for value in values]
        columns.setdefault(name, values_of(plain))
    node_data = {
        v: {key: plain_value(value) for key, value in data.items()}
        for v, data in enumerate(source.node_data())
        if data
    }
    tails, heads = source.graph.tails[ids], source.graph.heads[ids]
    return ColumnGraph(names, tails, heads, columns, node_data).in_networkx_order()


def _figures(source: Source, ids: Ids) -> dict[str, list[Any]]:
    if isinstance(source, FeederSource):
        flows, losses = source.flows_and_losses(ids)
        real, reactive = [x.real for x in flows], [x.imag for x in flows]
        return {"loss": losses, "real_flow": real, "reactive_flow": reactive}
    loads, congestions = source.loads_and_congestions(ids)
    figures = {"congestion": congestions}
    if source.scale.capacities is not None:
        figures |= {"carries": loads, "utilisation": [round(100 * x, 2) for x in congestions]}
    if source.graph.is_duplex:
        ends = ([str(source.nodes[v]) for v in end.tolist()] for end in source.busy_ends(ids))
        figures |= dict(zip(("busy_from", "busy_to"), ends, strict=True))
    return figures


def output_format(path: Any) -> str:
    name = os.fsdecode(path)
    kind = "edgelist" if suffix_of(name) in ("", ".txt") else format_of_name(name)
    if kind not in ("edgelist", "csv", "graphml", "json") or name.endswith((".bz2", ".xz")):
        raise ValueError(f"cannot write {name}: use .edges, .txt, .csv, .tsv, .graphml or .json")
    return kind


def write_graph(G: ColumnGraph, path: Any) -> None:
    kind = output_format(path)
    if kind in ("edgelist", "csv"):
        columns = {name: G.column(name, None) for name in G.columns}
        if kind == "edgelist":  # it has no way to leave a cell empty, or to hold text
            columns = {name: x for name, x in columns.items() if _are_numbers(x)}
        write_table(path, G.end_names(), columns, G.graph_data)
        return
    with replacing(path) as file, gc_paused():
        file.writelines(_node_link(G) if kind == "json" else _graphml(G))


def _are_numbers(values: list[Any]) -> bool:
    if set(map(type, values)) == {float}:
        return all(map(math.isfinite, values))
    return all(map(is_number, map(str, values)))


def _node_link(G: ColumnGraph) -> Iterator[str]:
    nodes = [
        json_value(G.node_data[v]) | {"id": name} if v in G.node_data else {"id": name}
        for v, name in enumerate(G.nodes)
    ]
    edges = [
        {str(key): json_value(value) for key, value in data.items()} | {"source": u, "target": v}
        for u, v, data in zip(*G.end_names(), G.edge_data(), strict=True)
    ]
    if G.keys is not None:
        for edge, key in zip(edges, G.keys.tolist(), strict=True):
            edge["key"] = key
    head = {"directed": False, "multigraph": G.keys is not None, "graph": json_value(G.graph_data)}
    yield json.dumps(head | {"nodes": nodes, "edges": edges}, allow_nan=False)
    yield "\n"


def _graphml(G: ColumnGraph) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    node_data = [G.node_data.get(v, {}) for v in range(len(G.nodes))]
    data: dict[str, list[str]] = {}
    keys = (f"d{i}" for i in count())
    for domain, rows in ("graph", [G.graph_data]), ("node", node_data), ("edge", G.edge_data()):
        data[domain] = [""] * len(rows)
        for (name, (kind, values)), key in zip(scalar_columns(rows).items(), keys, strict=False):
            yield (
                f'  <key id="{key}" for="{domain}" attr.name="{name.translate(_XML_ESCAPES)}" '
                f'attr.type="{_GRAPHML_TYPES[kind]}"/>\n'
            )
            for i, value in values.items():
                word = str(value).translate(_XML_ESCAPES) if kind is str else str(value).lower()
                data[domain][i] += f'<data key="{key}">{word}</data>'
    yield f'  <graph edgedefault="undirected">{data["graph"][0]}\n'
    names = [f'"{name.translate(_XML_ESCAPES)}"' for name in G.nodes]
    for name, inner in zip(names, data["node"], strict=True):
        yield f"    <node id={name}>{inner}</node>\n"
    for u, v, inner in zip(G.tails.tolist(), G.heads.tolist(), data["edge"], strict=True):
        yield f"    <edge source={names[u]} target={names[v]}>{inner}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def write_table(
    path: Any,
    ends: Iterable[Iterable[str]],
    columns: Mapping[Any, Sequence[Any]],
    graph_data: dict[str, Any],
) -> None:
    """Write a row for each edge: its two `ends`, then its values."""

    def rows(safe: Callable[[Any], Any], number: Callable[[Any], Any]) -> Iterator[Any]:
        values = (
            map(number if set(map(type, column)) <= {int, float} else safe, column)
            for column in columns.values()
        )
        return zip(*(map(safe, names) for names in ends), *values, strict=True)

    names = list(map(str, columns))
    header = ["source", "target", *(f"edge {n}" if n in ("source", "target") else n for n in names)]
    with replacing(path) as file:
        if output_format(path) == "csv":
            delimiter = "\t" if suffix_of(os.fsdecode(path)) == ".tsv" else ","
            writer = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(map(_guarded, header))
            writer.writerows(rows(_guarded, pos))
            return
        for key in "k", "gates", "ports":
            if key in graph_data:
                file.write(f"# {key} = {graph_data[key]}\n")
        file.write(f"# {' '.join('_'.join(name.split()) for name in header)}\n")
        file.writelines(" ".join(row) + "\n" for row in rows(_word, str))


def _guarded(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula. `read_graph` undoes this."""
    is_risky = isinstance(cell, str) and _FORMULA.match(cell) and not is_number(cell)
    return f"'{cell}" if is_risky else cell


def _word(cell: Any) -> str:
    word = str(cell)
    if word.isalnum() or _BARE_WORD.fullmatch(word):
        return word
    if "\n" in word or "\r" in word:
        raise ValueError(f"an edge list cannot hold the name {word!r}; write CSV or JSON")
    return '"' + word.replace('"', '""') + '"'


@contextmanager
def replacing(path: Any) -> Iterator[TextIO]:
    """Open `path` for text, so that a failure leaves what was there."""
    if path == "-":
        yield sys.stdout
        return
    target = Path(path)
    is_special = target.exists() and not target.is_file()
    target = target if is_special else target.resolve()
    partial = target if is_special else target.with_name(f".{target.name}.{os.getpid()}.partial")
    opener: Any = gzip.open if target.suffix == ".gz" else open
    try:
        with opener(partial, "wt", encoding="utf-8", newline="") as file:
            yield file
        if not is_special:
            partial.replace(target)
    finally:
        if not is_special:
            partial.unlink(missing_ok=True)
