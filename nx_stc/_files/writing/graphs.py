"""A graph as an edge list, CSV, GraphML or JSON, and a tree as a graph with its loads."""

import csv
import json
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count
from operator import pos
from typing import Any

import numpy as np

from nx_stc._common.collector import gc_paused
from nx_stc._core.model.graph import Ids
from nx_stc._files.formats import format_of_name
from nx_stc._files.layout.cells import FORMULA
from nx_stc._files.text.numbers import is_number
from nx_stc._files.text.streams import suffix_of
from nx_stc._files.writing.replacing import Destination, replacing
from nx_stc._files.writing.values import NOT_IN_XML, json_value, plain_value, scalar_columns
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.sources.from_columns import ColumnGraph, values_of

_GRAPHML_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_XML_ESCAPES = {ord(c): f"&#{ord(c)};" for c in '&<>"\t\n\r'}
_BARE_WORD = re.compile(r"[-+\w.]+")

#: The attributes of each edge. Unlike columns, they take no room for those that an edge lacks.
Rows = Sequence[Mapping[Any, Any]]


def write_loaded_tree(problem: UserProblem, tree: Ids, path: Destination, kind: str = "") -> None:
    """With its loads and its own attributes. By default `path` tells the `kind` of file."""
    kind, names = kind or output_format(path), list(map(str, problem.names.nodes))
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text; relabel them")
    links, edges = problem.source, problem.link_ids(tree)
    ends = np.sort(problem.links.ends()[edges])
    order = np.argsort(ends[:, 0], kind="stable")  # as NetworkX lists them
    with gc_paused():
        figures = {name: values_of(x) for name, x in problem.figures(tree[order]).items()}
        rows = links.edge_data(edges[order])
        node_data = {
            v: {key: plain_value(value) for key, value in data.items()}
            for v, data in enumerate(links.node_data())
            if data
        }
        G = ColumnGraph(names, ends[order, 0], ends[order, 1], figures, node_data)
        if kind in ("edgelist", "csv"):
            write_table(path, kind, G.end_names(), _table_columns(G, rows, kind), {})
        else:
            write_graph(G, path, kind, rows)


def _table_columns(G: ColumnGraph, rows: Rows, kind: str) -> dict[Any, list[Any]]:
    """An edge list has no way to leave a cell empty, or to hold text."""
    columns = {name: values.tolist() for name, values in G.columns.items()}
    for name in dict.fromkeys(chain.from_iterable(rows)):
        if name not in columns and (kind == "csv" or all(name in row for row in rows)):
            columns[name] = [plain_value(row.get(name)) for row in rows]
    return {name: x for name, x in columns.items() if kind == "csv" or _are_numbers(x)}


def output_format(path: Destination) -> str:
    name = os.fsdecode(path)
    kind = "edgelist" if suffix_of(name) in ("", ".txt") else format_of_name(name)
    if kind not in ("edgelist", "csv", "graphml", "json") or name.lower().endswith((".bz2", ".xz")):
        raise ValueError(f"cannot write {name}: use .edges, .txt, .csv, .tsv, .graphml or .json")
    return kind


def write_graph(G: ColumnGraph, path: Destination, kind: str, more: Rows = ()) -> None:
    """As JSON or GraphML. The edges may have `more` attributes than their columns."""
    with replacing(path) as file, gc_paused():
        rows = G.edge_data()
        for row, others in zip(rows, more, strict=False):
            for name, value in others.items():
                row.setdefault(name, plain_value(value))
        file.writelines(_node_link(G, rows) if kind == "json" else _graphml(G, rows))


def _are_numbers(values: list[Any]) -> bool:
    if set(map(type, values)) == {float}:
        return all(map(math.isfinite, values))
    return all(map(is_number, map(str, values)))


def _node_link(G: ColumnGraph, edge_data: Rows) -> Iterator[str]:
    nodes = [
        json_value(G.node_data[v]) | {"id": name} if v in G.node_data else {"id": name}
        for v, name in enumerate(G.nodes)
    ]
    edges = [
        {str(key): json_value(value) for key, value in data.items()} | {"source": u, "target": v}
        for u, v, data in zip(*G.end_names(), edge_data, strict=True)
    ]
    if G.keys is not None:
        for edge, key in zip(edges, G.keys.tolist(), strict=True):
            edge["key"] = key
    head = {"directed": False, "multigraph": G.keys is not None, "graph": json_value(G.graph_data)}
    yield json.dumps(head | {"nodes": nodes, "edges": edges}, allow_nan=False)
    yield "\n"


def _graphml(G: ColumnGraph, edge_data: Rows) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    node_data = [G.node_data.get(v, {}) for v in range(len(G.nodes))]
    data: dict[str, list[str]] = {}
    keys = (f"d{i}" for i in count())
    for domain, rows in ("graph", [G.graph_data]), ("node", node_data), ("edge", edge_data):
        data[domain] = [""] * len(rows)
        for (name, (kind, values)), key in zip(scalar_columns(rows).items(), keys, strict=False):
            yield (
                f'  <key id="{key}" for="{domain}" attr.name="{_xml(name)}" '
                f'attr.type="{_GRAPHML_TYPES[kind]}"/>\n'
            )
            for i, value in values.items():
                word = _xml(str(value)) if kind is str else str(value).lower()
                data[domain][i] += f'<data key="{key}">{word}</data>'
    yield f'  <graph edgedefault="undirected">{data["graph"][0]}\n'
    names = [f'"{_xml(name)}"' for name in G.nodes]
    for name, inner in zip(names, data["node"], strict=True):
        yield f"    <node id={name}>{inner}</node>\n"
    for u, v, inner in zip(G.tails.tolist(), G.heads.tolist(), data["edge"], strict=True):
        yield f"    <edge source={names[u]} target={names[v]}>{inner}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _xml(text: str) -> str:
    if NOT_IN_XML.search(text):
        raise ValueError(f"GraphML cannot hold the control character in {text!r:.60}; write JSON")
    return text.translate(_XML_ESCAPES)


def write_table(
    path: Destination,
    kind: str,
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
        if kind == "csv":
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
    if cell is None or isinstance(cell, int | float):
        return cell
    text = str(cell)
    return f"'{text}" if FORMULA.match(text) and not is_number(text) else text


def _word(cell: Any) -> str:
    word = str(cell)
    if word.isalnum() or _BARE_WORD.fullmatch(word):
        return word
    if "\n" in word or "\r" in word:
        raise ValueError(f"an edge list cannot hold the name {word!r}; write CSV or JSON")
    return '"' + word.replace('"', '""') + '"'
