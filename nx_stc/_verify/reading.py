"""The checker's own reading of a graph and its weights."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import networkx as nx

from nx_stc._verify.errors import VerificationError, require, shown
from nx_stc._verify.fields import WHOLE
from nx_stc._verify.format import name_key, norm_name

_USUAL_WEIGHTS = "weight", "tree_weight", "resistance"
_SURE_DIGITS = {"float16": 3, "float32": 6}


class Terms(NamedTuple):
    """Where a problem's numbers come from: attribute names or lists, and demands as triples."""

    weight: Any = None
    tree_weight: Any = None
    capacity: Any = None
    demands: Any = None
    partition: Any = None
    p: Any = None  # for infinity
    duplex: Any = None  # or True, and then each demand goes from its first node to its second
    scenarios: Any = None  # pairs of a name and more demands

    @property
    def has_demands(self) -> bool:
        return self.demands is not None or self.scenarios is not None


class Edges(NamedTuple):
    """A list for each of: the edges' names, their ends u and v, their weights and tree weights."""

    names: list[Any]
    tails: list[int]
    heads: list[int]
    light: list[Any]
    heavy: list[Any]


def as_graph(G: Any) -> Any:
    """`G` itself, or a NetworkX graph with the stored entries of a sparse array."""
    if hasattr(G, "is_directed"):
        return G
    if not hasattr(G, "tocoo"):
        raise TypeError(f"expected a graph, not {type(G).__name__}")
    require(G.ndim == 2 and G.shape[0] == G.shape[1], "the matrix is not square")
    stored = G.tocoo()
    entries: dict[tuple[int, int], Any] = {}
    for u, v, value in zip(stored.row.tolist(), stored.col.tolist(), stored.data, strict=True):
        entries[u, v] = entries[u, v] + value if (u, v) in entries else value
    graph = nx.empty_graph(G.shape[0])
    for (u, v), value in sorted(entries.items()):
        mirror = entries.get((v, u))
        require(
            mirror == value or (mirror != mirror and value != value), "the matrix is asymmetric"
        )
        graph.add_edge(u, v, weight=value)
    return graph


def read_nodes(G: Any) -> list[Any]:
    if hasattr(G, "get_edgelist"):
        return list(range(G.vcount()))
    if hasattr(G, "id_to_key"):
        return [G.id_to_key[v] for v in range(G.matrix.nrows)]
    return list(G.nodes)


def read_edges(G: Any, nodes: list[Any], terms: Terms) -> Edges:
    names: list[Any]
    if hasattr(G, "get_edgelist"):
        names, ends = list(range(G.ecount())), G.get_edgelist()
    elif hasattr(G, "columns"):  # from a file, with the names that NetworkX would give
        vertex = list(range(len(nodes)))  # one object for each, which keeps them in the cache
        pairs = zip(G.tails.tolist(), G.heads.tolist(), strict=True)
        ends = names = [
            (vertex[u], vertex[v]) if u < v else (vertex[v], vertex[u]) for u, v in pairs
        ]
        if G.keys is not None:
            names = [(*pair, str(key)) for pair, key in zip(ends, G.keys.tolist(), strict=True)]
    elif isinstance(G, nx.Graph):
        index = {node: v for v, node in enumerate(nodes)}
        ends = names = [
            (*sorted((index[a], index[b])), *map(name_key, key)) for a, b, *key in G.edges
        ]
    else:
        require(terms.tree_weight in (None, terms.weight), "a GraphBLAS graph has no tree weights")
        tails, heads, _ = (column.tolist() for column in G.matrix.to_coo())
        ends = names = [(u, v) for u, v in zip(tails, heads, strict=True) if u <= v]
    is_silent = terms.weight is None and terms.has_demands
    light = read_column(G, terms.weight, [int(not is_silent)] * len(names))
    if hasattr(G, "matrix") and G.is_multigraph() and terms.weight is None and not is_silent:
        counts = read_column(G, "count", light)
        require(all(w >= 1 and w == int(w) for w in counts), "multiplicities must be whole numbers")
        light = list(map(int, counts))
    heavy = read_column(G, terms.tree_weight, light)
    return Edges(names, [end[0] for end in ends], [end[1] for end in ends], light, heavy)


def read_column(G: Any, given: Any, defaults: list[Any]) -> list[Any]:
    """The value on each edge, in the order of `read_edges`."""
    if given is None:
        return defaults
    if callable(given):
        if hasattr(G, "get_edgelist"):
            edges = [(edge.source, edge.target, edge.attributes()) for edge in G.es]
        else:
            require(isinstance(G, nx.Graph), "a function needs a NetworkX, igraph or SciPy graph")
            edges = G.edges(data=True)
        return [0 if u == v else given(u, v, data) for u, v, data in edges]
    if _is_values(G, given):
        stored = iter(given)
        return [0 if is_loop else next(stored) for is_loop in _loops(G)]
    if isinstance(G, nx.Graph):
        pairs = zip(G.edges(data=True), defaults, strict=True)
        name = _hashable(given)
        return [data.get(name, default) for (_, _, data), default in pairs]
    if hasattr(G, "columns"):
        values = G.column(_hashable(given), ...)
        return [default if x is ... else x for x, default in zip(values, defaults, strict=True)]
    if hasattr(G, "matrix"):
        return [w for u, v, w in zip(*G.matrix.to_coo(), strict=True) if u <= v]
    if isinstance(given, str):
        return G.es[given] if given in G.edge_attributes() else defaults
    require(not isinstance(given, dict), "edge values are an attribute name or a sequence")
    values = list(given)
    require(len(values) == G.ecount(), f"there are {len(values)} values for {G.ecount()} edges")
    return values


def _is_values(G: object, given: object) -> bool:
    """Whether a stored list has a function's value for each edge but loops, and is not a name."""
    if type(given) is not list or not (isinstance(G, nx.Graph) or hasattr(G, "columns")):
        return False
    return len(given) == _loops(G).count(False) and not _has_attribute(G, given)


def _loops(G: Any) -> list[bool]:
    if hasattr(G, "columns"):
        return (G.tails == G.heads).tolist()
    return [u == v for u, v in (G.edges() if isinstance(G, nx.Graph) else G.get_edgelist())]


def _hashable(name: object) -> Any:
    return tuple(map(_hashable, name)) if type(name) is list else name


def plain_numbers(values: list[Any], version: int) -> tuple[list[Any], bool]:
    """Valid values that are all `int` or all `float`, and whether the latter."""
    kinds = {kind for kind in set(map(type, values)) if kind.__name__ != "bool"}
    for kind in kinds:
        require(issubclass(kind, numbers.Real | Decimal), f"a value is of type {kind.__name__}")
    is_float = not all(issubclass(kind, numbers.Integral) for kind in kinds)
    plain: list[Any] = list(map(float if is_float else int, values))
    if version > 1 and any(kind.__name__ in _SURE_DIGITS for kind in kinds):
        plain = _short_decimals(values) or plain
    require(all(0 <= x < math.inf for x in plain), "values must be finite and non-negative")
    require(is_float or max(plain, default=0) in WHOLE, "an integer has more than 63 bits")
    return plain, is_float


def plain_capacities(values: list[Any], version: int) -> list[Any]:
    """With None for no limit."""
    limited = {e: x for e, x in enumerate(values) if x is not None and x != math.inf}
    plain = dict(zip(limited, plain_numbers(list(limited.values()), version)[0], strict=True))
    return list(map(plain.get, range(len(values))))


def plain_status(value: object) -> str:
    status = "open" if value is None else str(getattr(value, "name", value)).strip().lower()
    if status not in ("", "open", "included", "excluded"):
        raise VerificationError(f"{shown(value)} is no part of a partition")
    return status or "open"


def plain_power(p: Any) -> float | None:
    """With None for the maximum."""
    is_number = isinstance(p, numbers.Real | Decimal) and p == p
    require(is_number and p >= 1, f"p must be a number, at least 1, not {shown(p)}")
    return float(p) if p < 1e300 else None


def _short_decimals(values: list[Any]) -> list[float] | None:
    """Narrow floats as the short decimals that they were rounded from, if all of them were."""
    decimals = []
    for value in values:
        digits = _SURE_DIGITS.get(type(value).__name__)
        decimals.append(float(f"{float(value):.{digits}g}" if digits else value))
        if digits and type(value)(decimals[-1]) != value:
            return None
    return decimals


def describe(G: object, terms: Terms, *, are_stored: bool) -> str:
    """Sentences that say where the numbers came from; none for plain stc without weights."""
    text = ""
    names = "weights are", "tree weights are", "capacities are", "demands are", "partition is"
    for what, given in zip(names, terms[: len(names)], strict=True):
        if given is None:
            continue
        is_sequence = hasattr(G, "get_edgelist") and not isinstance(given, str)
        if given is terms.demands or is_sequence or callable(given) or _is_values(G, given):
            origin = "a list stored in the result, not the graph's" if are_stored else "those given"
        elif _has_attribute(G, given):
            origin = f"the attribute {_hashable(given)!r}"
        else:
            origin = f"the default, since no edge has the attribute {_hashable(given)!r}"
        text += f" The {what} {origin}."
    if terms.scenarios is not None:
        origin = "stored in the result" if are_stored else "given"
        text += f" Each link's worst counts, of the {len(terms.scenarios):,} scenarios {origin}."
    text += " Each link's heavier direction counts." if terms.duplex else ""
    return text if terms.p is None else f"{text} Congestion is the {norm_name(terms.p)}."


def require_attributes(G: object, terms: Terms) -> None:
    """A misspelt name would let the result of another problem pass."""
    weights = [x for x in terms[:2] if not (isinstance(x, str) and x in _USUAL_WEIGHTS)]
    for name in *weights, terms.capacity, terms.partition:
        if isinstance(name, str) and not _has_attribute(G, name) and not all(_loops(G)):
            known = shown(list(dict.fromkeys(_attributes(G))))
            raise VerificationError(f"no edge has the attribute {name!r}; the edges have {known}")


def _has_attribute(G: object, name: object) -> bool:
    """In a GraphBLAS graph, any name selects the values."""
    return hasattr(G, "matrix") or _hashable(name) in _attributes(G)


def _attributes(G: Any) -> Iterable[Any]:
    """With repeats, so that a search for one ends at the first edge that has it."""
    if isinstance(G, nx.Graph):
        return (name for *_, data in G.edges(data=True) for name in data)
    return G.columns if hasattr(G, "columns") else G.edge_attributes()
