"""The forms that `demands` may take."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.libraries import is_frame, is_graphblas, is_igraph, is_sparse
from nx_stc._common.messages import warn_user
from nx_stc._common.types import Attributes, Demand, Demands, Node
from nx_stc._problem.file_facts import FileFacts
from nx_stc._problem.units import Unit

if TYPE_CHECKING:
    import igraph
    from scipy.sparse import sparray

Matrix: TypeAlias = "NDArray[Any] | sparray"

AMOUNT_NAMES = ("weight", "amount", "demand", "traffic")
_PASS_ROWS = "pass rows (u, v, amount), such as G.edges(data=NAME)"
MERGED_PAIRS = (
    "the demands were changed or copied after pairs that their file lists twice were merged; "
    "read it with repeats='keep' to count each listing"
)


class FileDemands(list[Demand]):
    """Triples from a file, which knows the `unit` of their amounts."""

    unit: Unit | None = None
    #: The same with the directions that the file gives, or both where it says that there is none.
    as_sent: "FileDemands | None" = None
    #: The same in the file's order, and with each pair as it is written.
    as_listed: "FileDemands | None" = None


class UndirectedDemands(list[Demand]):
    """The edges of an undirected graph."""


@dataclass(frozen=True)
class UnplacedDemands:
    """Their triples depend on the graph's nodes, as those of a matrix without labels do."""

    among: Callable[[list[Node]], list[Demand]]
    goes_by_names: bool = True  # in igraph, and not by the ids


def frozen_demands(demands: Any) -> list[Demand] | UnplacedDemands:
    """Any of the forms as it is now, fit for many graphs and for other processes."""
    if origin := getattr(demands, "_stc_origin", None):
        return origin.demands(demands, _edges)
    if is_sparse(demands) or (isinstance(demands, np.ndarray) and demands.ndim == 2):
        return UnplacedDemands(partial(_array_triples, demands.copy()), goes_by_names=False)
    if isinstance(demands, FileDemands | UndirectedDemands | UnplacedDemands):
        return demands
    is_graph = isinstance(demands, nx.Graph) or is_igraph(demands) or is_graphblas(demands)
    if not is_graph or demands.is_directed():
        return list(_triples(demands))
    if facts := FileFacts.of(demands):
        return _copied_demands(demands, facts)
    return UndirectedDemands(_triples(demands))


def _copied_demands(G: "nx.Graph | igraph.Graph", facts: FileFacts) -> FileDemands:
    """Of a copy of a graph from `read_graph`, which has the facts but no longer the file."""
    if facts.has_merged:
        raise ValueError(MERGED_PAIRS)
    name, triples = _graph_triples(G, facts.amounts)
    demands = FileDemands(triples)
    demands.unit = facts.units.get(str(name))
    return demands


def demand_triples(
    demands: Demands, nodes: Iterable[Node], names: Iterable[Node], is_duplex: bool = False
) -> list[Demand]:
    """Any of the forms as (u, v, amount), in a graph with these `nodes` and `names` for them.

    If it `is_duplex`, each goes from u to v.
    """
    frozen = frozen_demands(demands)
    if isinstance(frozen, UnplacedDemands):
        frozen = frozen.among(list(names if frozen.goes_by_names else nodes))
    return with_directions(frozen) if is_duplex else getattr(frozen, "as_listed", None) or frozen


def with_directions(triples: list[Demand]) -> list[Demand]:
    if isinstance(triples, UndirectedDemands):
        return triples + [(v, u, amount) for u, v, amount in triples]
    if not isinstance(triples, FileDemands):
        return triples
    if triples.as_sent is None:
        raise ValueError(
            "the graph of demands was changed, copied or merged, and has lost its file's "
            "directions; for duplex, pass it as it was read, or rows (u, v, amount) or a DiGraph"
        )
    return triples.as_sent


def _edges(G: "nx.Graph | igraph.Graph") -> list[tuple[Node, Node, Attributes]]:
    if isinstance(G, nx.Graph):
        return list(G.edges(data=True))
    names = G.vs["name"] if "name" in G.vertex_attributes() else range(G.vcount())
    return [(names[edge.source], names[edge.target], edge.attributes()) for edge in G.es]


def _graph_triples(
    G: "nx.Graph | igraph.Graph", name: Hashable = None
) -> tuple[Hashable, list[Demand]]:
    """With the name of the attribute that has the amounts."""
    edges = _edges(G)
    names = dict.fromkeys(key for *_, data in edges for key in data)
    known = [key for key in names if str(key).lower() in AMOUNT_NAMES]
    if name not in names:
        name = "weight" if "weight" in names or not known else known[0]
        if len(known) > 1 and (name != "weight" or FileFacts.of(G)):
            raise ValueError(f"any of {known} could hold the amounts; {_PASS_ROWS}")
    for u, v, data in edges:  # as in NetworkX, only a missing `weight` is 1
        if name not in data and (name != "weight" or any(map(_is_number, data.values()))):
            raise ValueError(
                f"the demand {(u, v)!r} has {list(data)}, but no {name!r}; name its amount so, or "
                + _PASS_ROWS
            )
    return name, [(u, v, data.get(name, 1)) for u, v, data in edges]


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Number)


def _array_triples(array: Matrix, nodes: list[Node]) -> list[Demand]:
    n = len(nodes)
    if array.shape[1] == 3 and not is_sparse(array):
        if array.shape == (n, n):
            advice = "if it is a matrix, pass scipy.sparse.coo_array(demands)"
            are_pairs = all(u != v and u in nodes and v in nodes for u, v, _ in array.tolist())
            if not (are_pairs and array.diagonal().any()):
                raise ValueError(f"a 3 × 3 array of demands holds rows (u, v, amount); {advice}")
            warn_user(f"the 3 × 3 array of demands is read as rows (u, v, amount); {advice}")
        return list(_triples(np.asarray(array)))
    if array.shape != (n, n):
        raise ValueError(
            f"an array of demands is a matrix of shape {(n, n)} in the order of the graph's nodes, "
            f"or rows (u, v, amount), but this one has shape {array.shape}"
        )
    return _matrix_triples(array, nodes, nodes)


def _matrix_triples(
    matrix: Matrix, senders: Sequence[Node], receivers: Sequence[Node]
) -> list[Demand]:
    if is_sparse(matrix):
        (matrix := matrix.tocoo(copy=True)).sum_duplicates()
        entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data, strict=True)
    else:
        matrix = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(matrix != 0)
        entries = zip(rows.tolist(), columns.tolist(), matrix[rows, columns], strict=True)
    triples = ((senders[i], receivers[j], amount) for i, j, amount in entries)
    return [(u, v, amount) for u, v, amount in triples if u != v]  # a diagonal may hold NaN


def _triples(demands: object) -> Iterator[Demand]:
    if isinstance(demands, nx.Graph) or is_igraph(demands):
        yield from _graph_triples(demands)[1]
    elif is_frame(demands):
        if demands.shape[0] != demands.shape[1]:
            raise ValueError(
                "a frame of demands is a square matrix with nodes for labels; "
                "pass rows (u, v, amount) as frame.itertuples(index=False)"
            )
        senders, receivers = demands.index.tolist(), demands.columns.tolist()
        # pandas 2 refuses a value for gaps in a frame of integers, which has none.
        gaps = {"na_value": np.nan} if demands.isna().any(axis=None) else {}
        yield from _matrix_triples(demands.to_numpy(**gaps), senders, receivers)
    elif is_graphblas(demands):
        tails, heads, amounts = demands.matrix.to_coo()
        for u, v, amount in zip(tails.tolist(), heads.tolist(), amounts, strict=True):
            if demands.is_directed() or u <= v:
                yield demands.id_to_key[u], demands.id_to_key[v], amount
    elif isinstance(demands, Mapping):
        for key, value in demands.items():
            if isinstance(value, Mapping):
                yield from ((key, v, amount) for v, amount in value.items())
            elif isinstance(key, tuple) and len(key) == 2:
                yield *key, value
            else:
                raise ValueError(f"the demand {key!r} is not a pair of nodes")
    elif isinstance(demands, Iterable) and not isinstance(demands, str | bytes):
        for demand in demands:
            is_row = isinstance(demand, Iterable) and not isinstance(demand, str)
            if len(parts := tuple(demand) if is_row else ()) != 3:
                raise ValueError(f"the demand {demand!r} is not (u, v, amount)")
            yield parts  # type: ignore[misc]
    else:
        raise TypeError(
            "demands are a dict of pairs, triples (u, v, amount), a matrix or a graph, "
            f"not {demands!r}"
        )
