"""Names for what users pass: graphs, trees, weights and demands.

The graphs of other libraries are described by a method, so that none need be imported.
"""

import os
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from random import Random
from types import EllipsisType
from typing import IO, Any, Protocol, TypeAlias, TypeVar

import networkx as nx
import numpy as np
from numpy.typing import NDArray


class OtherGraph(Protocol):
    """A graph of igraph or graphblas_algorithms."""

    def is_directed(self) -> bool: ...


class SparseArray(Protocol):
    """One of SciPy's, as an adjacency matrix."""

    def tocoo(self) -> object: ...


Graph: TypeAlias = nx.Graph | OtherGraph | SparseArray
#: Where a tree comes back in the class of its graph.
GraphT = TypeVar("GraphT", bound=Graph)

Node: TypeAlias = Hashable
#: Each as (u, v), as (u, v, key) or as its id, whichever is the way of its graph.
Edges: TypeAlias = list[Any]
Tree: TypeAlias = Graph | Iterable[Sequence[object] | int]

#: Those of a node, an edge or a graph, by name.
Attributes: TypeAlias = Mapping[Any, Any]
#: A value for each edge or node, which no one has checked yet.
Column: TypeAlias = Sequence[Any] | NDArray[Any]
#: Weights, capacities and the like: an attribute's name, f(u, v, data), or igraph's sequence.
PerEdge: TypeAlias = Hashable | Callable[[Any, Any, Attributes], object] | Collection[Any] | None

#: (u, v, amount).
Demand: TypeAlias = tuple[Any, Any, Any]
#: Rows; a dict of pairs, or of dicts; a square array or frame; or a graph.
Demands: TypeAlias = Iterable[Any] | Graph | None
#: Several sets of demands, by name or in order.
Scenarios: TypeAlias = Mapping[Any, Demands] | Iterable[Demands] | None

#: The default of a keyword that a result can supply, since None is a value like any other.
NotGiven: TypeAlias = EllipsisType
CreateUsing: TypeAlias = type[nx.Graph] | nx.Graph | None
Seed: TypeAlias = int | Random | np.random.RandomState | np.random.Generator | None
#: "-" is standard input or output.
FilePath: TypeAlias = str | os.PathLike[str]
Readable: TypeAlias = FilePath | IO[str] | IO[bytes]
#: Two coordinates for each node.
Positions: TypeAlias = Mapping[Any, Sequence[float] | NDArray[Any]] | Column
