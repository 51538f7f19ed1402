"""Telling whose graph this is, without importing anything."""

import sys
from typing import Any

import numpy as np


def is_igraph(G: Any) -> bool:
    # Whoever holds an igraph graph has imported igraph; the others need not pay for it.
    return "igraph" in sys.modules and isinstance(G, sys.modules["igraph"].Graph)


def is_graphblas(G: Any) -> bool:
    package = sys.modules.get("graphblas_algorithms")
    return package is not None and isinstance(G, package.Graph)


def is_sparse(array: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(array)


def is_frame(table: Any) -> bool:
    return "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame)


def sparse_entries(matrix: Any) -> tuple[Any, Any, Any]:
    """The row, column and value of each stored entry, row by row."""
    (matrix := matrix.tocoo(copy=True)).sum_duplicates()
    order = np.lexsort((matrix.col, matrix.row))
    return (
        matrix.row[order].astype(np.int32),
        matrix.col[order].astype(np.int32),
        matrix.data[order],
    )
