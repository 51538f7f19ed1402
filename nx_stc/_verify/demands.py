"""The checker's own reading of demands, in each of the forms that `solve` takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import networkx as nx

from nx_stc._verify.errors import VerificationError, shown
from nx_stc._verify.format import FORMAT_VERSION, name_key
from nx_stc._verify.reading import plain_numbers, read_nodes, require_graph


def read_demands(G: Any, given: Any) -> list[tuple[Any, Any, Any]]:
    """As rows (u, v, amount), with the nodes as `G` has them: 1.0 may have stood for 1."""
    require_graph(G)
    own = {node: node for node in read_nodes(G)}
    if hasattr(G, "get_edgelist") and "name" in G.vertex_attributes():
        for v, name in enumerate(G.vs["name"]):  # in igraph, text is the name of a vertex
            if isinstance(name, str):
                own.setdefault(name, v)

    def node(name: Any) -> Any:
        try:
            return own[name]
        except (KeyError, TypeError):
            message = f"a demand is at the node {shown(name)}, which is not in the graph"
            raise VerificationError(message) from None

    return [(node(u), node(v), amount) for u, v, amount in _rows(given)]


def _rows(given: Any) -> Iterator[tuple[Any, ...]]:
    if isinstance(given, nx.Graph):
        yield from given.edges(data="weight", default=1)
    elif hasattr(given, "get_edgelist"):
        names = given.vs["name"] if "name" in given.vertex_attributes() else read_nodes(given)
        for edge in given.es:
            yield names[edge.source], names[edge.target], edge.attributes().get("weight", 1)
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
            f"demands are a dict of pairs, triples (u, v, amount) or a graph, not {shown(given)}"
        )


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def totals_by_pair(demands: Any) -> dict[frozenset[str], Fraction] | None:
    """What rows of demands amount to. Those that cross no cut are left out."""
    if demands is None:
        return None
    amounts, are_floats = plain_numbers([amount for _, _, amount in demands], FORMAT_VERSION)
    totals: dict[frozenset[str], Fraction] = defaultdict(Fraction)
    for (u, v, _), amount in zip(demands, amounts, strict=True):
        if amount and len(pair := frozenset((name_key(u), name_key(v)))) == 2:
            totals[pair] += Fraction(f"{amount:.14g}" if are_floats else amount)
    return totals
