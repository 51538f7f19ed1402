"""Making functions NetworkX dispatchables that also take other libraries' graphs."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import networkx as nx

from nx_stc._inputs import is_graphblas

Returned = TypeVar("Returned")

BACKEND = "stc_igraph"

#: The functions behind the dispatchables that take a graph, by dispatch name.
ALGORITHMS: dict[str, Callable[..., Any]] = {}


def algorithm(
    *, name: str | None = None, returns_graph: bool = False
) -> Callable[[Callable[..., Returned]], Callable[..., Returned]]:
    """Decorate a function whose first argument is the graph `G`."""

    def decorate(function: Callable[..., Returned]) -> Callable[..., Returned]:
        ALGORITHMS[name or function.__name__] = function
        dispatchable = nx._dispatchable(
            function, name=name, preserve_all_attrs=True, returns_graph=returns_graph
        )

        @wraps(dispatchable)
        def call(*args: Any, **kwargs: Any) -> Returned:
            # NetworkX would hand such a graph to its own backend, which lacks our functions.
            G = args[0] if args else kwargs.get("G")
            if is_graphblas(G) and kwargs.get("backend") in (None, "networkx", BACKEND):
                kwargs.pop("backend", None)
                return function(*args, **kwargs)
            return dispatchable(*args, **kwargs)

        return call

    return decorate
