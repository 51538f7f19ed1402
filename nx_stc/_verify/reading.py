"""The checker's own reading of a graph and its weights."""

import math
import numbers
from decimal import Decimal
from typing import Any, TypeAlias

import networkx as nx

from nx_stc._verify.errors import VerificationError, require
from nx_stc._verify.format import name_key

#: An edge's name, its ends u and v, its weight and its tree weight.
Row: TypeAlias = tuple[Any, int, int, Any, Any]

_SURE_DIGITS = {"float16": 3, "float32": 6}


def read_edges(G: Any, weight: Any, tree_weight: Any) -> tuple[list[Any], list[Row]]:
    """The nodes and the edges."""
    if hasattr(G, "get_edgelist"):
        light = _igraph_column(G, weight, [1] * G.ecount())
        columns = G.get_edgelist(), light, _igraph_column(G, tree_weight, light)
        edges = enumerate(zip(*columns, strict=True))
        return list(range(G.vcount())), [(e, u, v, w1, w2) for e, ((u, v), w1, w2) in edges]
    if not isinstance(G, nx.Graph):
        require(tree_weight in (None, weight), "a GraphBLAS graph has no tree weights")
        return [G.id_to_key[v] for v in range(G.matrix.nrows)], _matrix_rows(G, weight)
    weight, tree_weight = _hashable(weight), _hashable(tree_weight)
    index, rows = {node: v for v, node in enumerate(G)}, []
    for a, b, *key, data in G.edges(keys=True, data=True) if G.is_multigraph() else G.edges.data():
        u, v = sorted((index[a], index[b]))
        w1 = 1 if weight is None else data.get(weight, 1)
        w2 = w1 if tree_weight is None else data.get(tree_weight, w1)
        rows.append(((u, v, *map(name_key, key)), u, v, w1, w2))
    return list(index), rows


def _hashable(name: Any) -> Any:
    return tuple(map(_hashable, name)) if type(name) is list else name


def _igraph_column(G: Any, weights: Any, default: list[Any]) -> list[Any]:
    if weights is None or isinstance(weights, str):
        return G.es[weights] if weights in G.edge_attributes() else default
    require(not isinstance(weights, dict), "weights are an attribute name or a sequence")
    weights = list(weights)
    require(len(weights) == G.ecount(), f"there are {len(weights)} weights for {G.ecount()} edges")
    return weights


def _matrix_rows(G: Any, weight: Any) -> list[Row]:
    tails, heads, values = G.matrix.to_coo()
    if weight is None and G.is_multigraph():
        require(all(w >= 1 and w == int(w) for w in values), "multiplicities must be whole numbers")
        values = list(map(int, values))
    elif weight is None:
        values = [1] * len(values)
    cells = zip(tails.tolist(), heads.tolist(), values, strict=True)
    return [((u, v), u, v, w, w) for u, v, w in cells if u <= v]


def plain_weights(rows: list[Row], version: int) -> tuple[list[Row], bool]:
    """The rows with valid weights that are all `int` or all `float`, and whether the latter."""
    values = [w for row in rows for w in row[3:]]
    kinds = {kind for kind in set(map(type, values)) if kind.__name__ != "bool"}
    for kind in kinds:
        require(issubclass(kind, numbers.Real | Decimal), f"a weight is of type {kind.__name__}")
    is_float = not all(issubclass(kind, numbers.Integral) for kind in kinds)
    plain: list[Any] = list(map(float if is_float else int, values))
    if version > 1 and any(kind.__name__ in _SURE_DIGITS for kind in kinds):
        plain = _short_decimals(values) or plain
    rows = [(*row[:3], w1, w2) for row, w1, w2 in zip(rows, plain[::2], plain[1::2], strict=True)]
    for _, _, _, w1, w2 in rows:
        if not 0 <= w1 <= w2 < math.inf:
            raise VerificationError(
                f"an edge has the weight {w1} and the tree weight {w2}; weights must be finite and "
                "non-negative, and no tree weight below its weight"
            )
    return rows, is_float


def _short_decimals(values: list[Any]) -> list[float] | None:
    """Narrow floats as the short decimals that they were rounded from, if all of them were."""
    decimals = []
    for value in values:
        digits = _SURE_DIGITS.get(type(value).__name__)
        decimals.append(float(f"{float(value):.{digits}g}" if digits else value))
        if digits and type(value)(decimals[-1]) != value:
            return None
    return decimals


def describe_weights(G: Any, weight: Any, tree_weight: Any, *, are_stored: bool) -> str:
    """Sentences that say where the weights came from; none if every edge counts 1."""
    text = ""
    for what, given in ("weights", weight), ("tree weights", tree_weight):
        if given is None:
            continue
        if hasattr(G, "get_edgelist") and not isinstance(given, str):
            origin = "a list stored in the result, not the graph's" if are_stored else "those given"
        elif _has_attribute(G, given):
            origin = f"the attribute {_hashable(given)!r}"
        else:
            origin = f"the default, since no edge has the attribute {_hashable(given)!r}"
        text += f" The {what} are {origin}."
    return text


def _has_attribute(G: Any, name: Any) -> bool:
    if isinstance(G, nx.Graph):
        return any(_hashable(name) in data for *_, data in G.edges(data=True))
    return not hasattr(G, "get_edgelist") or name in G.edge_attributes()
