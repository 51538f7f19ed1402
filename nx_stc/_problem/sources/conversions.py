"""How to convert what describes a graph, but is not taken as one."""

import io
import numbers
import os
from collections.abc import Collection, Iterable, Mapping, Set

from nx_stc._common.libraries import is_frame

_CONVERSIONS = {
    "graph_tool": "nx.MultiGraph(G.get_edges().tolist())",
    "graphblas": "graphblas_algorithms.Graph(G)",
    "networkit": "networkit.nxadapter.nk2nx(G)",
    "pandapower": "pandapower.topology.create_nxgraph(G)",
    "rustworkx": "nx.MultiGraph(list(G.edge_list()))",
    "sage": "G.networkx_graph()",
    "torch_geometric": "torch_geometric.utils.to_networkx(G, to_undirected=True)",
}


def refuse_convertible(G: object) -> None:
    """If `G` describes a graph in a form that is not taken, give the line that converts it."""
    if line := _conversion(G):
        raise TypeError(f"expected a graph, not {type(G).__name__}; convert it with {line}")


def _conversion(G: object) -> str | None:
    packages = (kind.__module__.partition(".")[0] for kind in type(G).__mro__)
    if line := next(filter(None, map(_CONVERSIONS.get, packages)), None):
        return line
    if is_frame(G):
        if set(G.index) == set(G.columns):
            return "nx.from_pandas_adjacency(G)"
        ends = ["source", "target"] if {"source", "target"} <= set(G.columns) else G.columns[:2]
        names, has_values = ", ".join(map(repr, ends)), len(G.columns) > 2 or None
        return f"nx.from_pandas_edgelist(G, {names}, {has_values}, nx.MultiGraph)"
    if isinstance(G, str | bytes | os.PathLike | io.IOBase):
        return "nx_stc.read_graph(G)"
    if isinstance(G, Mapping) and not isinstance(G, Set):
        if "nodes" in G and ("edges" in G or "links" in G):
            return f"nx.node_link_graph(G, edges={'edges' if 'edges' in G else 'links'!r})"
        if all(type(key) is tuple and isinstance(x, numbers.Number) for key, x in G.items()):
            return "nx.Graph((*edge, {'weight': x}) for edge, x in G.items())"
        return "nx.Graph(G)"
    if not isinstance(G, Iterable) or hasattr(G, "is_directed") or getattr(G, "ndim", 2) != 2:
        return None
    if isinstance(G, Collection) and len(G) and isinstance(first := next(iter(G)), Collection):
        if len(first) == len(G) and not isinstance(first, tuple):
            return "nx.from_numpy_array(np.asarray(G)), if it is an adjacency matrix"
        if len(first) == 3 and isinstance([*first][2], numbers.Number):
            return "nx.Graph((u, v, {'weight': x}) for u, v, x in G)"
    return "nx.from_edgelist(G)"
