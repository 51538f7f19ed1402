"""A model, nodes and edges as a certificate has them, and back."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_stc._common.libraries import is_sparse
from nx_stc._common.types import Column, Demand, Graph, Node, PerEdge
from nx_stc._core.model.graph import Ids
from nx_stc._problem.functions import EdgeValues
from nx_stc._problem.model import PER_EDGE, ROWS, Model
from nx_stc._problem.names import Names
from nx_stc._problem.sources import read
from nx_stc._verify.format import fingerprint, json_name, name_key, name_keys, spellings

#: Some keys of a certificate, with their values as JSON.
StoredKeys: TypeAlias = dict[str, Any]


def stored_model(names: Names, model: Model, columns: Mapping[str, Column | None]) -> StoredKeys:
    """With the graph's hash. `columns` has the values that each field of the edges gave."""
    keys: StoredKeys = {"weight": None, "tree_weight": None}
    for field, given in model.given().items():
        if field in PER_EDGE:
            keys[field] = stored_values(names, given, columns[field])
        elif ROWS[field].form == "cases":
            keys[field] = json_name([(name, list(rows)) for name, rows in given.items()])
        else:
            keys[field] = json_name(list(given) if ROWS[field].form == "pairs" else given)
    return keys | {"graph": graph_hash(names, [x for x in columns.values() if x is not None])}


def stored_values(names: Names, given: PerEdge, values: Column | None) -> object:
    """A name, or else the `values` that were solved with, since JSON has no other numbers."""
    if isinstance(given, Hashable):
        return json_name(given)
    stored = np.array(values, object)
    if names.igraph_ids is not None:  # its sequences also have a place for each loop
        stored = np.fromiter(given, object)
        stored[names.igraph_ids] = np.array(values, object)
    return json_name(stored.tolist())


def graph_hash(names: Names, columns: Iterable[Column]) -> str:
    arrays = names.tails, names.heads, *columns
    lists = (x.tolist() if isinstance(x, np.ndarray) else x for x in arrays)
    return fingerprint(name_keys(names.nodes), zip(*lists, strict=True))


def as_json(evidence: StoredKeys) -> StoredKeys:
    def plain(key: str, value: Any) -> object:
        if key == "parts":
            return list(map(as_json, value))
        return value if isinstance(value, str) else np.asarray(value).tolist()

    return {key: plain(key, value) for key, value in evidence.items()}


class StoredNames:
    """What the names in a result stand for in `G`, for which the checker has accepted it."""

    def __init__(self, G: Graph) -> None:
        self._source = read(G)
        self._names = self._source.names
        self._takes_functions = isinstance(G, nx.Graph) or is_sparse(G)
        self._vertex_of: dict[str, int] = {}
        for keys in spellings(self._names.nodes):  # an earlier one wins
            self._vertex_of = {key: v for v, key in enumerate(keys)} | self._vertex_of

    def node(self, name: object) -> Node:
        return self._names.nodes[self._vertex_of[name_key(name)]]

    def vertices(self, names: Iterable[object]) -> Ids:
        return np.array([self._vertex_of[name_key(name)] for name in names], np.int32)

    def edges(self, stored: Column) -> Column:
        """An igraph graph's go by id, or by their ends and a count if it was converted."""
        if not any(isinstance(name, list | tuple) for name in stored):
            return stored
        names, id_of, count = self._names, dict[object, int](), Counter[object]()
        for e, ends in enumerate(map(frozenset, np.c_[names.tails, names.heads].tolist())):
            id_of.setdefault((ends,), e)
            id_of[ends, name_key(count[ends] if names.keys is None else names.keys[e])] = e
            count[ends] += 1
        keys = (
            (
                frozenset(self._vertex_of[name_key(end)] for end in name[:2]),
                *map(name_key, name[2:]),
            )
            for name in stored
        )
        return names.edges(np.array([id_of[key] for key in keys], np.int32))

    def per_edge(self, stored: object) -> PerEdge:
        """A list is a name that was a tuple, a sequence, or the values that a function gave."""
        if type(stored) is not list or not self._takes_functions:
            return stored
        edges, name = self._names.edges(), hashable(stored)
        if len(edges) != len(stored) or name in self._source.attribute_names():
            return name
        return EdgeValues(zip(edges, stored, strict=True))

    def model(self, keys: StoredKeys, *more_names: object) -> Model:
        fields = {name: keys[name] for name in ROWS if keys.get(name) is not None}
        for name, stored in fields.items():
            if ROWS[name].form == "edges":
                fields[name] = self.per_edge(stored)
            elif ROWS[name].form == "pairs":
                fields[name] = self._demands(stored)
            elif ROWS[name].form == "cases":
                fields[name] = {hashable(key): self._demands(rows) for key, rows in stored}
        absent = *map(fields.get, PER_EDGE), *more_names
        return Model(**fields, absent=absent, is_limited="max_changes" in keys)

    def _demands(self, rows: Iterable[tuple[object, object, float]]) -> list[Demand]:
        return [(self.node(u), self.node(v), amount) for u, v, amount in rows]


def hashable(name: object) -> Hashable:
    return tuple(map(hashable, name)) if type(name) is list else name
