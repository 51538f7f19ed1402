"""Telling whose graph this is, without importing anything."""

import sys
from typing import TYPE_CHECKING, TypeGuard

if TYPE_CHECKING:
    import graphblas_algorithms
    import igraph
    from pandas import DataFrame
    from scipy.sparse import sparray


def is_igraph(G: object) -> TypeGuard["igraph.Graph"]:
    # Whoever holds an igraph graph has imported igraph; the others need not pay for it.
    return "igraph" in sys.modules and isinstance(G, sys.modules["igraph"].Graph)


def is_graphblas(G: object) -> TypeGuard["graphblas_algorithms.Graph"]:
    package = sys.modules.get("graphblas_algorithms")
    return package is not None and isinstance(G, package.Graph)


def is_sparse(array: object) -> TypeGuard["sparray"]:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(array)


def is_frame(table: object) -> TypeGuard["DataFrame"]:
    return "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame)
