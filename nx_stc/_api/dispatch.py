"""Making functions NetworkX dispatchables that also take other libraries' graphs."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

import networkx as nx

from nx_stc._common.libraries import is_graphblas, is_igraph, is_sparse
from nx_stc._problem.sources.conversions import refuse_convertible

Function = TypeVar("Function", bound=Callable[..., object])

BACKEND = "stc_igraph"

#: The functions behind the dispatchables that take a graph, by dispatch name.
ALGORITHMS: dict[str, Callable[..., object]] = {}


class NoGraph:
    """The backend's None: NetworkX's checks insist that `returns_graph` always means a graph."""

    __networkx_backend__ = BACKEND


def algorithm(
    *, name: str | None = None, returns_graph: bool = False, converts: bool = True
) -> Callable[[Function], Function]:
    """Decorate a function whose first argument is the graph `G`.

    Unless it `converts`, an igraph graph stays one under ``backend="networkx"``, so that its edge
    ids keep their meaning.
    """

    def decorate(function: Function) -> Function:
        ALGORITHMS[name or function.__name__] = function
        dispatchable = nx._dispatchable(
            function, name=name, preserve_all_attrs=True, returns_graph=returns_graph
        )

        @wraps(dispatchable)
        def call(*args: object, **kwargs: object) -> object:
            # NetworkX would hand a GraphBLAS graph to its own backend, which lacks our functions.
            G = args[0] if args else kwargs.get("G")
            is_dispatched = hasattr(G, "__networkx_backend__") and hasattr(G, "is_directed")
            if not (is_dispatched or is_igraph(G) or is_sparse(G)):
                refuse_convertible(G)
            is_kept = is_graphblas(G) or is_sparse(G) or (not converts and is_igraph(G))
            if is_kept and kwargs.get("backend") in (None, "networkx", BACKEND):
                kwargs.pop("backend", None)
                return function(*args, **kwargs)
            answer = dispatchable(*args, **kwargs)
            return None if isinstance(answer, NoGraph) else answer

        return cast(Function, call)

    return decorate
