"""Writing graphs and trees."""

import csv
import gzip
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

import networkx as nx

from nx_stc._files.attributes import flattened, json_value, with_plain_numbers
from nx_stc._files.numbers import is_number
from nx_stc._files.reading import format_of_name, suffix_of
from nx_stc._inputs import Model
from nx_stc._result import load_tree


def write_tree(
    G: Any,
    tree: Any,
    path: Any,
    weight: Any = None,
    tree_weight: Any = None,
    *,
    capacity: Any = None,
    demands: Any = None,
    partition: Any = None,
    p: float = math.inf,
) -> None:
    """Write a spanning tree of `G`, with the ``congestion`` of each edge. Names become text.

    With capacities, each edge also gets what it ``carries``, and its ``utilisation`` in percent.

    Parameters
    ----------
    G : graph
    tree : Result, graph or iterable of edges
        A Result brings the weights and the model that it was solved for.
    path : path
        Its extension picks the format: .edges or .txt, .csv, .tsv, .graphml or .json, each
        optionally followed by .gz.
    """
    source, ids = load_tree(G, tree, weight, tree_weight, Model(capacity, demands, partition, p))
    names = list(map(str, source.nodes))
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text; relabel them")
    T = nx.Graph()
    T.add_nodes_from(zip(names, map(with_plain_numbers, source.node_data()), strict=True))
    ends = source.graph.tails[ids].tolist(), source.graph.heads[ids].tolist()
    loads, congestions = source.loads_and_congestions(ids)
    figures = [{"congestion": value} for value in congestions]
    if source.scale.capacities is not None:
        for own, load in zip(figures, loads, strict=True):
            own |= {"carries": load, "utilisation": round(100 * own["congestion"], 2)}
    for u, v, data, own in zip(*ends, source.edge_data(ids), figures, strict=True):
        T.add_edges_from([(names[u], names[v], own | with_plain_numbers(data) | own)])
    write_graph(T, path)


def output_format(path: Any) -> str:
    name = os.fsdecode(path)
    kind = "edgelist" if suffix_of(name) in ("", ".txt") else format_of_name(name)
    if kind not in ("edgelist", "csv", "graphml", "json") or name.endswith((".bz2", ".xz")):
        raise ValueError(f"cannot write {name}: use .edges, .txt, .csv, .tsv, .graphml or .json")
    return kind


def write_graph(G: nx.Graph, path: Any) -> None:
    kind = output_format(path)
    if kind in ("edgelist", "csv"):
        names = list(dict.fromkeys(key for *_, data in G.edges(data=True) for key in data))
        if kind == "edgelist":  # it has no way to leave a cell empty, or to hold text
            names = [
                name for name in names if all(is_number(str(w)) for *_, w in G.edges(data=name))
            ]
        rows = ((str(u), str(v), *map(data.get, names)) for u, v, data in G.edges(data=True))
        write_table(path, list(map(str, names)), rows, G.graph)
        return
    with replacing(path) as file:
        if kind == "json":
            document = nx.node_link_data(nx.relabel_nodes(G, str), edges="edges")
            json.dump(json_value(document), file, allow_nan=False)
            file.write("\n")
        else:
            file.write('<?xml version="1.0" encoding="utf-8"?>\n')
            file.writelines(f"{line}\n" for line in nx.generate_graphml(flattened(G)))


def write_table(
    path: Any, names: list[str], rows: Iterable[Sequence[Any]], graph_data: dict[str, Any]
) -> None:
    """Write rows of two names, then the values of the columns `names`."""
    header = ["source", "target", *(f"edge {n}" if n in ("source", "target") else n for n in names)]
    with replacing(path) as file:
        if output_format(path) == "csv":
            delimiter = "\t" if suffix_of(os.fsdecode(path)) == ".tsv" else ","
            writer = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(map(_guarded, header))
            writer.writerows(map(_guarded, row) for row in rows)
            return
        for key in "k", "gates", "ports":
            if key in graph_data:
                file.write(f"# {key} = {graph_data[key]}\n")
        file.write(f"# {' '.join('_'.join(name.split()) for name in header)}\n")
        file.writelines(" ".join(map(_word, row)) + "\n" for row in rows)


def _guarded(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula. `read_graph` undoes this."""
    is_risky = isinstance(cell, str) and re.match(r"'*[-=+@]", cell) and not is_number(cell)
    return f"'{cell}" if is_risky else cell


def _word(cell: Any) -> str:
    word = str(cell)
    if word.isalnum() or re.fullmatch(r"[-+\w.]+", word):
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
