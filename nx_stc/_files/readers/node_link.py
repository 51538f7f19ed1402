"""JSON with a list of nodes and a list of links, as from NetworkX, D3 and Cytoscape."""

import json
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias

from nx_stc._files.listing import Links, Listing, fits_in_columns
from nx_stc._files.readers.tables import read_table
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from nx_stc._files.text.workbooks import as_csv

#: Of any shape. What does not fit raises one of the errors that `read_json` catches.
Json: TypeAlias = Any


def read_json(text: Text, request: Request) -> Listing:
    try:
        document = json.loads(text.content, strict=False)
        if records := _records(document):
            keys = list(dict.fromkeys(chain.from_iterable(records)))
            if not fits_in_columns(len(records), len(keys), sum(map(len, records))):
                raise ValueError("its records have too many different keys")
            rows = as_csv([keys, *(map(record.get, keys) for record in records)])
            table = Text(f"{text.name}, as a table", "".join(rows), notes=text.notes, delimiter=",")
            return read_table(table, replace(request, header=True))
        if isinstance(document, list):
            document = _from_cytoscape(document)
        elif "adjacencyList" in document:  # from House of Graphs
            lists = document["adjacencyList"]
            pairs = [{"source": u, "target": v} for u, row in enumerate(lists) for v in row]
            listing = _listing(text, {"nodes": range(len(lists)), "edges": pairs}, request)
            return replace(listing, is_two_way=True)
        elif "nodes" not in document and "elements" in document:
            document = document | _from_cytoscape(document["elements"])
        elif _holds_elements(document):
            document = document | _from_cytoscape(document)
        elif "adjacency" in document and not {"links", "edges"} & set(document):
            document = document | _from_adjacency(document)
        return _listing(text, document, request)
    except FileFormatError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        detail = f"missing {error}" if isinstance(error, KeyError) else str(error)
        raise text.error(None, f"not valid node-link JSON: {detail[:200]}") from None


def _records(document: Json) -> list[Json]:
    """A list of links without one of nodes, by itself or as the only one in a dict."""
    if isinstance(document, dict):
        lists = [x for x in document.values() if isinstance(x, list)]
        document = lists[0] if len(lists) == 1 and not {"nodes", "elements"} & set(document) else []
    are_records = all(isinstance(x, dict) and "data" not in x for x in document)
    return document if are_records else []


def _holds_elements(document: Json) -> bool:
    """Cytoscape.js keeps the ends of an edge, and the id of a node, under `data`."""
    first = next(iter(document.get("edges") or document["nodes"]), None)
    has_data = isinstance(first, dict) and "data" in first and not {"source", "id"} & set(first)
    return has_data and "links" not in document


def _from_cytoscape(elements: Json) -> Json:
    if isinstance(elements, list):
        groups: dict[str, list[Any]] = {"nodes": [], "edges": []}
        for x in elements:
            groups["edges" if {"source", "target"} <= set(x["data"]) else "nodes"].append(x)
        elements = groups
    return {
        "nodes": [node.get("position", {}) | node["data"] for node in elements["nodes"]],
        "edges": [edge["data"] for edge in elements.get("edges", [])],
    }


def _from_adjacency(document: Json) -> Json:
    """NetworkX's `adjacency_data` lists an undirected link at both ends."""
    edges = []
    for node, row in zip(document["nodes"], document["adjacency"], strict=True):
        for entry in map(dict, row):
            edges.append({"source": node["id"], "target": entry.pop("id")} | entry)
    return {"edges": edges, "directed": True}


def _listing(text: Text, document: Json, request: Request) -> Listing:
    nodes = [dict(node) if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    edges = list(map(dict, document["links" if "links" in document else "edges"]))
    ends = [edge.pop(end) for edge in edges for end in ("source", "target")]
    links = Links()
    for i, data in enumerate(nodes):
        # Without ids, D3 refers to nodes by position or by name.
        is_named = (
            "id" not in data
            and "name" in data
            and ends
            and isinstance(ends[0], str)
            and not ends[0].isdecimal()
        )
        name = _name(data["name"] if is_named else data.pop("id", i))
        if links.add_node(name, data) != i:
            raise text.error(None, f"two nodes have the id {name!r}")
    vertices = [links.index.get(_name(end), -1) for end in ends]
    if -1 in vertices:
        at = vertices.index(-1)
        is_positional = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
        if not is_positional or set(vertices) != {-1}:
            raise text.error(
                None, f"link {at // 2} ends at {_name(ends[at])!r}, which is not among the nodes"
            )
        vertices = ends
    has_mirror = document.get("directed") is not False
    for u, v, data in zip(vertices[::2], vertices[1::2], edges, strict=True):
        data.pop("key", None)
        if isinstance(data.get("data"), dict):  # as rustworkx nests them
            data = data.pop("data") | data
        links.add(u, v, data, has_mirror=has_mirror)
    listing = links.listing(text, request.used)
    listing.is_simple = document.get("multigraph") is False
    return listing


def _name(value: object) -> str:
    return (
        value if isinstance(value, str) else str(value) if type(value) is int else json.dumps(value)
    )
