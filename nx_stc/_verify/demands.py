"""The checker's own reading of demands, in each of the forms that `solve` takes."""

import json
import math
import numbers
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import networkx as nx

from nx_stc._verify.errors import VerificationError, require, shown
from nx_stc._verify.format import FORMAT_VERSION
from nx_stc._verify.graph import PlainGraph
from nx_stc._verify.reading import Terms, as_graph, plain_numbers, read_nodes

_AMOUNT_KEYS = {"weight", "amount", "demand", "traffic"}


def read_demands(G: Any, given: Any, is_duplex: bool = False) -> list[tuple[Any, Any, Any]]:
    """As rows (u, v, amount), with the nodes as `G` has them: 1.0 may have stood for 1.

    If it `is_duplex`, an undirected graph gives a row for each direction.
    """
    G = as_graph(G)
    own = {node: node for node in read_nodes(G)}
    if hasattr(G, "get_edgelist") and "name" in G.vertex_attributes():
        for v, name in enumerate(G.vs["name"]):  # in igraph, text is the name of a vertex
            if isinstance(name, str):
                own.setdefault(name, v)

    def node(name: object) -> Any:
        try:
            return own[name]
        except (KeyError, TypeError):
            message = f"a demand is at the node {shown(name)}, which is not in the graph"
            raise VerificationError(message) from None

    if origin := getattr(given, "_stc_origin", None):  # from `read_graph`, so its file decides
        given = origin.demands(given, _edges).among(list(own))
    elif hasattr(given, "itertuples"):  # a frame
        require(given.shape[0] == given.shape[1], "a frame of demands must be square")
        gaps = {"na_value": math.nan} if given.isna().any(axis=None) else {}  # as pandas 2 needs
        given = _entries(given.to_numpy(**gaps), list(given.index), list(given.columns))
    elif hasattr(given, "tocoo") or (getattr(given, "ndim", 0) == 2 and given.shape[1] != 3):
        nodes = read_nodes(G)
        require(
            given.shape == (len(nodes),) * 2, "the demands need a row and a column for each node"
        )
        given = _entries(given, nodes, nodes)
    if is_duplex and hasattr(given, "as_sent"):
        require((given := given.as_sent) is not None, "the demands have lost their directions")
    rows = [(node(u), node(v), amount) for u, v, amount in _rows(given)]
    if is_duplex and hasattr(given, "is_directed") and not given.is_directed():
        rows += [(v, u, amount) for u, v, amount in rows]
    return rows


def _entries(matrix: Any, senders: list[Any], receivers: list[Any]) -> list[tuple[Any, ...]]:
    """The row sends to the column."""
    matrix = matrix.tocsr() if hasattr(matrix, "tocoo") else matrix
    places = zip(*matrix.nonzero(), strict=True)
    return [
        (senders[i], receivers[j], matrix[i, j])
        for i, j in dict.fromkeys(places)
        if senders[i] != receivers[j]
    ]


def _edges(graph: Any) -> list[tuple[Any, Any, dict[Any, Any]]]:
    if isinstance(graph, nx.Graph):
        return list(graph.edges(data=True))
    names = graph.vs["name"] if "name" in graph.vertex_attributes() else read_nodes(graph)
    pairs = zip(graph.get_edgelist(), graph.es, strict=True)
    return [(names[u], names[v], edge.attributes()) for (u, v), edge in pairs]


def _rows(given: Any) -> Iterator[tuple[Any, ...]]:
    if isinstance(given, nx.Graph) or hasattr(given, "get_edgelist"):
        edges = _edges(given)
        keys = {key for _, _, data in edges for key in data if str(key).lower() in _AMOUNT_KEYS}
        values = {name: value for *_, data in edges for name, value in data.items()}
        if (key := _amounts_in_file(given)) not in values:
            key = next(iter(keys)) if len(keys) == 1 else "weight"
        has_others = keys or any(isinstance(x, numbers.Number) for x in values.values())
        require(key in values or not has_others, f"the graph of demands has no {key!r}")
        yield from ((u, v, data.get(key, 1)) for u, v, data in edges)
    elif hasattr(given, "id_to_key"):
        names = read_nodes(given)
        for u, v, amount in zip(*given.matrix.to_coo(), strict=True):
            if given.is_directed() or u <= v:
                yield names[u], names[v], amount
    elif isinstance(given, Mapping):
        for key, value in given.items():
            if isinstance(value, Mapping):
                yield from ((key, v, amount) for v, amount in value.items())
            else:
                if not (isinstance(key, tuple) and len(key) == 2):
                    raise VerificationError(f"the demand {shown(key)} is not a pair of nodes")
                yield *key, value
    elif _is_sequence(given):
        for row in given:
            parts = tuple(row) if _is_sequence(row) else ()
            if len(parts) != 3:
                raise VerificationError(f"the demand {shown(row)} is not (u, v, amount)")
            yield parts
    else:
        raise TypeError(
            "demands are a dict of pairs, triples (u, v, amount), a matrix or a graph, "
            f"not {shown(given)}"
        )


def _amounts_in_file(graph: Any) -> str | None:
    """The attribute that was named when the graph, or what it is a copy of, was read."""
    data = graph.graph if isinstance(graph, nx.Graph) else {x: graph[x] for x in graph.attributes()}
    return None if graph.is_directed() else json.loads(data.get("stc_file", "{}")).get("amounts")


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def named_scenarios(given: Any) -> dict[Any, Any]:
    """Of a list or a dict of demands, or of None."""
    if given is None or isinstance(given, Mapping):
        cases = dict(given or {})
    elif _is_sequence(given) and not isinstance(given, nx.Graph):
        cases = dict(enumerate(given))
    else:
        raise TypeError(f"scenarios must be a list or a dict of demands, not {shown(given)}")
    require(cases or given is None, "the list of scenarios is empty")
    return cases


def all_totals(graph: PlainGraph, terms: Terms) -> object:
    """Equal for terms with the same traffic, whatever the order and the names of the scenarios."""
    common = None if terms.demands is None else _totals(graph, terms.demands, terms.duplex)
    cases = (_totals(graph, rows, terms.duplex).items() for _, rows in terms.scenarios or ())
    return common, set(map(frozenset, cases))


def _totals(graph: PlainGraph, demands: Any, is_duplex: object) -> dict[tuple[int, ...], Fraction]:
    """What the rows of demands amount to. Those that cross no cut are left out."""
    amounts, are_floats = plain_numbers([amount for _, _, amount in demands], FORMAT_VERSION)
    totals: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for (u, v, _), amount in zip(demands, amounts, strict=True):
        if amount and (pair := [graph.vertex(u), graph.vertex(v)])[0] != pair[1]:
            key = tuple(pair if is_duplex else sorted(pair))
            totals[key] += Fraction(f"{amount:.14g}" if are_floats else amount)
    return totals
